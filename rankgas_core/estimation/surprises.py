"""The results that the strengths least expected, and whether one surprise foretells another."""

import math

import numpy as np
import pandas as pd

from rankgas_core.arrays import Bools, Floats, Ints
from rankgas_core.entries import UNRANKED
from rankgas_core.estimation.careers import decided
from rankgas_core.forecasting.places import expected_ranks
from rankgas_core.model.cells import NO_CELL, Cells
from rankgas_core.rankings import Rankings

_SHORTLIST = 500


def surprises(data: Rankings, cells: Cells, strengths: Floats, scores: Floats, count: int) -> pd.DataFrame:
    """A ratio, because 1st instead of 8th is bigger news than 41st instead of 48th."""
    cell, contest, place, is_ranked = _results(data, cells)
    strength = strengths[cell]

    def size(place: Floats, expected: Floats, ranked: Bools) -> Floats:
        ratio = np.log((place + 2.0) / (expected + 2.0))
        return np.where(ranked, np.abs(ratio), np.maximum(ratio, 0.0))

    # Exact expected ranks cost a field's size each, so the order of the strengths draws up a shortlist.
    (first, last), (best, worst) = (_spans(values, contest) for values in (-strength.round(6), place))
    # A result that the order of the strengths foretold is no surprise, however open the contest was.
    rows = np.flatnonzero((cells.period[cell] > cells.period[cell[0]]) & ((last < best) | (first > worst)))
    rough = size(place, (first + last) / 2.0, is_ranked)[rows]
    # Among equals, as all upsets in matches are, the score tells the greater.
    rows = rows[np.lexsort((-np.abs(scores[cell[rows]]), -rough))[: max(_SHORTLIST, count)]]
    fields = zip(rows, *np.searchsorted(contest, (contest[rows], contest[rows] + 1)), strict=True)
    expected = np.array([expected_ranks(strength[a:b], of=strength[[row]])[0] for row, a, b in fields], dtype=float)
    table = pd.DataFrame(
        {
            "period": np.array(data.timeline, dtype=object)[cells.period[cell[rows]]],
            "item": np.array(data.items, dtype=object)[cells.item[cell[rows]]],
            "place": np.where(is_ranked, place, np.nan)[rows],
            "unranked": ~is_ranked[rows],
            "expected_rank": expected,
            "score": scores[cell[rows]],
        }
    )
    order = np.argsort(-size(place[rows], expected, is_ranked[rows]), kind="stable")
    return table.iloc[order[:count]].reset_index(drop=True)


def _results(data: Rankings, cells: Cells) -> tuple[Ints, Ints, Floats, Bools]:
    """The cell, contest (ascending), place and whether it is one. A contest is a ranking, or a period of ballots.

    An unranked item has the best place that it can have had; it is a surprise only if even that falls short.
    """
    entries, ranking = data.entries, data.entries.rankings()
    is_ranked = entries.place != UNRANKED
    n_ranked = np.bincount(ranking, is_ranked)
    if cells.contends.sum() == len(ranking):
        place = np.where(is_ranked, entries.place, n_ranked[ranking] + 1.0)
        kept = decided(entries)[ranking] | ~decided(entries).any()
        return cells.of_entries[kept], ranking[kept], place[kept], is_ranked[kept]
    left_over = (n_ranked + 1 + np.diff(entries.ranking_start)) / 2
    cell, weight = np.flatnonzero(cells.contends), entries.weight[ranking]
    weights, sums, ranked = (
        np.bincount(cells.of_entries, values)[cell]
        for values in (weight, weight * np.where(is_ranked, entries.place, left_over[ranking]), is_ranked)
    )
    period = cells.period[cell]
    just_out = np.bincount(entries.ranking_periods(), n_ranked)[period] / np.diff(entries.period_start)[period] + 1
    return cell, period, np.where(ranked > 0, sums / weights, just_out), ranked > 0


def _spans(values: Floats, contest: Ints) -> tuple[Ints, Ints]:
    """Within each contest, the first and the last of the ranks that equal values share, from the lowest up."""
    order = np.lexsort((values, contest))
    opens = np.flatnonzero((np.diff(values[order], prepend=np.nan) != 0) | (np.diff(contest, prepend=-1) != 0))
    sizes, spans = np.diff(opens, append=len(order)), np.empty((2, len(order)), dtype=np.int64)
    before = opens - np.searchsorted(contest, contest[opens])
    spans[:, order] = np.repeat((before + 1, before + sizes), sizes, axis=1)
    return spans[0], spans[1]


def autocorrelation(cells: Cells, scores: Floats, lags: int, reach: float) -> pd.DataFrame:
    rows = {}
    for lag in range(1, min(lags, cells.n_periods - 1) + 1):
        later = cells.find(cells.period + lag, cells.item)
        both = (later != NO_CELL) & (scores * scores[later] != 0)
        if both.any():
            early, late = scores[both], scores[later[both]]
            size = math.sqrt((early**2).sum() * (late**2).sum())
            rows[lag] = (early * late).sum() / size, reach * math.sqrt(((early * late) ** 2).sum()) / size
    table = pd.DataFrame(list(rows.values()), index=list(rows), columns=["autocorrelation", "bound"], dtype=float)
    return table.rename_axis("lag")
