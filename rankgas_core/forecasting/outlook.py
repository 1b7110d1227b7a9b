"""Several periods ahead, by simulated paths."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import NamedTuple, TypeAlias

import numpy as np
import pandas as pd

from rankgas_core.arrays import Floats, Ints
from rankgas_core.entries import UNRANKED
from rankgas_core.errors import OptionError
from rankgas_core.phrases import positions
from rankgas_core.progress import Progress
from rankgas_core.randomness import generator
from rankgas_core.rankings import Rankings

FORMULA_1_POINTS = (25.0, 18.0, 15.0, 12.0, 10.0, 8.0, 6.0, 4.0, 2.0, 1.0)
_QUANTILES = (0.05, 0.25, 0.5, 0.75, 0.95)
_POINTS_QUANTILES = (0.1, 0.5, 0.9)
_BALLOT_ENTRIES = 4e7  # beyond which fewer ballots a period are simulated than the data has, but never fewer than 8
_MOST_ENTRIES = 2e8


@dataclass(frozen=True, eq=False, repr=False)
class Outlook:
    """`chances` is items × title (at least one win), expected_wins, and with a points table, season, expected_points
    and possible (whether the points still allow the season). Each chance has its sampling error in `…_se`.

    `fan` has a row for each (step, item), with quantiles of the strength going into that step and the chance to win it.
    With a points table, `points` has such rows too, with quantiles of the total after the step.
    """

    horizon: int
    paths: int
    chances: pd.DataFrame
    fan: pd.DataFrame
    points: pd.DataFrame | None = None

    def __repr__(self) -> str:
        return self.chances.to_string(float_format="{:.3f}".format, max_rows=30)

    def _repr_html_(self) -> str:
        return self.chances.to_html(float_format="{:.3f}".format, max_rows=30)


class Pattern(NamedTuple):
    """What each simulated period looks like."""

    paths: int
    place: Ints  # that a ranking gives out, as in `Entries`
    rankings: int
    weight: float  # of them all
    is_season: bool


class Step(NamedTuple):
    strengths: Floats  # paths × items, going into the period
    win: Floats
    order: Ints  # paths × places: the result
    finishers: Ints | None = None  # on each path, how many of the order finish; None for all


Simulate: TypeAlias = Callable[[Pattern, np.random.Generator], Iterator[Step]]


def look_ahead(
    simulate: Simulate,
    data: Rankings,
    field: Sequence[str],
    *,
    horizon: int,
    paths: int,
    points: Floats,
    standings: Mapping[str, float],
    seed: int,
    misses_next: Sequence[str] = (),
    progress: Progress | None = None,
) -> Outlook:
    """Whoever has `standings` and is not in the field keeps them. Those in `misses_next` join after the first step."""
    n_items = len(field)
    if horizon < 1 or paths < 2 or horizon * paths * n_items > _MOST_ENTRIES:
        raise OptionError(
            f"{horizon:,} periods on {paths:,} paths cannot be simulated. Give at least 1 period and 2 paths, and keep "
            f"periods × paths × items below {_MOST_ENTRIES:,.0f}."
        )
    names = list(dict.fromkeys((*field, *standings)))
    positions(names[n_items:], (*field, *data.items), "in the field or in these rankings")
    start = np.array([standings.get(name, 0.0) for name in names], dtype=np.float64)
    if not np.isfinite(np.concatenate((points, start))).all():
        raise OptionError("The points table and the standings must hold numbers only.")
    is_late = np.isin(np.arange(n_items), positions(misses_next, field, "in the field"))
    if is_late.all():
        raise OptionError("The whole field cannot miss the next period. Name fewer.")
    place, n_rankings, weight = _usual_period(data, n_items)
    n_rankings = min(n_rankings, max(int(_BALLOT_ENTRIES / (horizon * paths * n_items)), 8))
    steps = simulate(Pattern(paths, place, n_rankings, weight, bool(len(points))), generator(seed, 1))
    by_place = np.concatenate((points, np.zeros(n_items)))[:n_items] * (place != UNRANKED)
    scoring = min(len(points), n_items)
    rows, wins, totals = np.arange(paths), np.zeros((paths, len(names))), np.tile(start, (paths, 1))
    fan, running = [], []
    for done, (strengths, win, order, finishers) in enumerate(islice(steps, horizon), start=1):
        scores = np.broadcast_to(
            np.arange(n_items) < (n_items if finishers is None else finishers[:, None]), order.shape
        )
        if done == 1 and is_late.any():
            takes_part = ~is_late[order]
            order, scores = order[takes_part].reshape(paths, -1), scores[takes_part].reshape(paths, -1)
            win = np.bincount(order[:, 0], minlength=n_items) / paths
        fan.append(np.vstack((np.quantile(strengths, _QUANTILES, axis=0), win)).T)
        wins[rows, order[:, 0]] += 1
        if scoring:
            totals[rows[:, None], order[:, :scoring]] += (scores * by_place[: order.shape[1]])[:, :scoring]
            running.append(np.quantile(totals, _POINTS_QUANTILES, axis=0, method="nearest").T)
        if progress:
            progress(done, horizon)

    columns = {**_with_error("title", np.minimum(wins, 1.0)), "expected_wins": wins.mean(axis=0)}
    if scoring:
        # Level on points, the most wins among the events left decide; level on those too, the season is shared.
        leads = np.isclose(totals, totals.max(axis=1, keepdims=True), rtol=1e-12)
        leads &= wins == np.where(leads, wins, -1).max(axis=1, keepdims=True)
        columns |= _with_error("season", leads / leads.sum(axis=1, keepdims=True))
        columns["expected_points"] = totals.mean(axis=0)
        starts = np.concatenate((horizon - is_late, np.zeros(len(names) - n_items)))
        # Anyone can fail to score.
        most, least = start + starts * max(by_place.max(), 0.0), start + starts * min(by_place.min(), 0.0)
        columns["possible"] = most >= least.max()
    return Outlook(
        horizon,
        paths,
        pd.DataFrame(columns, index=pd.Index(names, name="item")),
        _by_step(fan, field, _QUANTILES, "win"),
        _by_step(running, names, _POINTS_QUANTILES) if scoring else None,
    )


def _by_step(steps: Sequence[Floats], items: Sequence[str], quantiles: Sequence[float], *more: str) -> pd.DataFrame:
    index = pd.MultiIndex.from_product((range(1, len(steps) + 1), items), names=("step", "item"))
    return pd.DataFrame(np.vstack(steps), index=index, columns=[*(f"{q:.0%}" for q in quantiles), *more])


def _with_error(name: str, outcomes: Floats) -> dict[str, Floats]:
    return {name: outcomes.mean(axis=0), f"{name}_se": outcomes.std(axis=0, ddof=1) / np.sqrt(len(outcomes))}


def _usual_period(data: Rankings, n_items: int) -> tuple[Ints, int, float]:
    """The places that a future ranking gives out, and the number and total weight of a period's rankings."""
    entries = data.entries
    latest = entries.ranking_periods() == entries.ranking_periods()[-1]
    n_ranked = np.count_nonzero(entries.place[entries.ranking_start[-2] :]) if data.missing == "unranked" else n_items
    place = np.arange(1, n_items + 1)
    return np.where(place <= n_ranked, place, UNRANKED), int(latest.sum()), float(entries.weight[latest].sum())
