"""A league's season, played out many times from today's table."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd
from scipy import sparse, special

from rankgas_core.arrays import Floats, Ints
from rankgas_core.errors import OptionError
from rankgas_core.forecasting.league import League
from rankgas_core.phrases import positions

_LUCK_VARIANCE = 2.9  # of the normal distribution that is closest to the logistic
_AT_ONCE, _MOST_MATCHES = 2_000_000, 2e8  # paths × matches
_USUAL_MARGIN = 1.7


@dataclass(frozen=True, eq=False, repr=False)
class Season:
    """`table` is in today's order: played, won, drawn, lost, scored, difference, points, then left, title,
    expected_points, the central 80% of the final points from low_points to high_points, and the best_place and
    worst_place that the points still allow. `places` is items × final places, and `matches` those left to play.
    """

    name: str
    points: tuple[float, ...]  # for a win, a draw and a loss
    paths: int
    table: pd.DataFrame
    places: pd.DataFrame
    matches: pd.DataFrame
    notes: tuple[str, ...]

    def __repr__(self) -> str:
        return self.table.to_string(float_format="{:.3f}".format)

    def _repr_html_(self) -> str:
        return self.table.to_html(float_format="{:.3f}".format)


def play_out(
    league: League,
    matches: pd.DataFrame,
    doubts: Floats,
    points: Sequence[float],
    standings: Mapping[str, float],
    paths: int,
    rng: np.random.Generator,
) -> Season:
    """Level on points, the difference of the scores decides, and then the scores themselves."""
    worth = _checked(points, standings, paths, len(matches))
    table, n_teams = league.table(), len(league.teams)
    so_far = table[["won", "drawn", "lost"]].to_numpy() @ worth
    so_far[positions(standings, league.teams, "in this season")] = list(standings.values())
    sides = np.column_stack([table.index.get_indexer(pd.Index(matches[side])) for side in ("home_team", "away_team")])
    won, drawn, lost = _outcomes(sides, matches[["home", "away"]].to_numpy(), doubts, n_teams, paths, rng)
    final = so_far + worth[0] * won + worth[1] * drawn + worth[2] * lost

    scored, difference = table[["scored", "difference"]].fillna(0.0).to_numpy().T
    margins = np.abs(league.scores @ [1.0, -1.0])
    margin = margins[margins > 0].mean() if (margins > 0).any() else _USUAL_MARGIN
    by_margins = margin * (won - lost + 0.6 * np.sqrt(won + lost) * rng.standard_normal(won.shape))
    keys = (rng.random(won.shape), np.broadcast_to(-scored, won.shape), -difference - by_margins, -final.round(9))
    cell = np.lexsort(keys) * n_teams + np.arange(n_teams)
    places = np.bincount(cell.ravel(), minlength=n_teams**2).reshape(n_teams, n_teams) / paths

    left = np.bincount(sides.ravel(), minlength=n_teams)
    most, least = so_far + left * worth.max(), so_far + left * worth.min()
    is_settled = (left == 0) & (left[:, None] == 0) & (so_far == so_far[:, None])
    beats = is_settled & (
        (difference > difference[:, None]) | (difference == difference[:, None]) & (scored > scored[:, None])
    )
    out_of_reach = (least > most[:, None]) | beats  # the column's side is surely above the row's
    low, high = np.quantile(final, (0.1, 0.9), axis=0, method="inverted_cdf")
    table = table.assign(
        points=so_far,
        left=left,
        title=places[:, 0],
        expected_points=final.mean(axis=0),
        low_points=low,
        high_points=high,
        best_place=1 + out_of_reach.sum(axis=1),
        worst_place=n_teams - out_of_reach.sum(axis=0),
    )
    order = np.lexsort((-final.mean(axis=0), -scored, -difference, -so_far))
    by_place = pd.DataFrame(places, table.index, pd.RangeIndex(1, n_teams + 1, name="place")).iloc[order]
    return Season(league.name, tuple(worth.tolist()), paths, table.iloc[order], by_place, matches, league.notes)


def _checked(points: Sequence[float], standings: Mapping[str, float], paths: int, n_matches: int) -> Floats:
    worth = np.array([*points, 0.0][:3] if len(points) == 2 else points, dtype=np.float64)
    if len(worth) != 3 or not np.isfinite([*worth, *standings.values()]).all() or worth[0] <= worth[2]:
        raise OptionError("Give the points for a win, a draw and a loss, such as 3, 1, 0, and standings as numbers.")
    if paths < 2 or paths * n_matches > _MOST_MATCHES:
        raise OptionError(
            f"{n_matches:,} matches on {paths:,} paths cannot be simulated. Give at least 2 paths, and keep matches × "
            f"paths below {_MOST_MATCHES:,.0f}."
        )
    return worth


def _outcomes(
    sides: Ints, wins: Floats, doubts: Floats, n_teams: int, paths: int, rng: np.random.Generator
) -> tuple[Floats, Floats, Floats]:
    """Paths × teams: the matches won, drawn and lost.

    Each match keeps exactly its forecast chances, but on a path a side is better or worse than thought in all of them.
    """
    spread, match = np.zeros(n_teams), np.arange(len(sides))
    spread[sides] = np.sqrt(doubts)
    scale = np.sqrt(_LUCK_VARIANCE + doubts.sum(axis=1))
    above, below = -scale * special.ndtri(wins[:, 0]), scale * special.ndtri(wins[:, 1])
    home, away = (sparse.csr_array((np.ones(len(side)), (match, side)), (len(side), n_teams)) for side in sides.T)
    won, lost = np.zeros((2, paths, n_teams))
    for rows in np.array_split(np.arange(paths), paths * len(sides) // _AT_ONCE + 1):
        errors = spread * rng.standard_normal((len(rows), n_teams))
        luck = np.sqrt(_LUCK_VARIANCE) * rng.standard_normal((len(rows), len(sides)))
        performance = errors[:, sides[:, 0]] - errors[:, sides[:, 1]] + luck
        home_won, away_won = 1.0 * (performance > above), 1.0 * (performance < below)
        won[rows], lost[rows] = home_won @ home + away_won @ away, away_won @ home + home_won @ away
    return won, np.bincount(sides.ravel(), minlength=n_teams) - won - lost, lost
