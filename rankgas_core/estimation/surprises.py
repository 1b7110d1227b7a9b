"""The results that the strengths least expected."""

import numpy as np
import pandas as pd

from rankgas_core.arrays import Bools, Floats
from rankgas_core.forecasting.places import expected_ranks
from rankgas_core.rankings import Rankings

_SHORTLIST = 500


def surprises(data: Rankings, strengths: Floats, scores: Floats, count: int) -> pd.DataFrame:
    """A ratio, because 1st instead of 8th is bigger news than 41st instead of 48th."""
    place, is_ranked = data.entries.mean_places(len(data.items))
    in_contention = ~np.isnan(place)
    in_contention[: 1 + data.timeline.index(data.periods[0])] = False
    # The best that an unranked item can have done; it is a surprise only if even that falls short.
    n_ranked = np.bincount(data.entries.periods(), data.entries.place > 0, len(place))
    just_out = n_ranked / np.maximum(np.diff(data.entries.period_start), 1) + 1
    place = np.where(is_ranked, place, just_out[:, None])

    def size(place: Floats, expected: Floats, ranked: Bools) -> Floats:
        ratio = np.log((place + 2.0) / (expected + 2.0))
        return np.where(ranked, np.abs(ratio), np.maximum(ratio, 0.0))

    # Exact expected ranks cost a field's size each, so the order of the strengths draws up a shortlist.
    (first, last), (best, worst) = (_spans(values, in_contention) for values in (-strengths.round(6), place))
    # A result that the order of the strengths foretold is no surprise, however open the contest was.
    cells, rough = np.flatnonzero(in_contention & ((last < best) | (first > worst))), (first + last) / 2.0
    cells = cells[np.argsort(-size(place, rough, is_ranked).ravel()[cells], kind="stable")[: max(_SHORTLIST, count)]]
    period, item = np.divmod(cells, len(data.items))
    expected = np.array(
        [
            expected_ranks(strengths[t, in_contention[t]], of=strengths[t, [i]])[0]
            for t, i in zip(period, item, strict=True)
        ],
        dtype=np.float64,
    )
    table = pd.DataFrame(
        {
            "period": np.array(data.timeline, dtype=object)[period],
            "item": np.array(data.items, dtype=object)[item],
            "place": np.where(is_ranked, place, np.nan)[period, item],
            "unranked": ~is_ranked[period, item],
            "expected_rank": expected,
            "score": scores[period, item],
        }
    )
    order = np.argsort(-size(place[period, item], expected, is_ranked[period, item]), kind="stable")
    return table.iloc[order[:count]].reset_index(drop=True)


def _spans(values: Floats, in_contention: Bools) -> tuple[Floats, Floats]:
    """Within each period, the first and the last of the ranks that equal values share, from the lowest up."""
    table = pd.DataFrame(np.where(in_contention, values, np.nan))
    return table.rank(axis=1, method="min").to_numpy(), table.rank(axis=1, method="max").to_numpy()
