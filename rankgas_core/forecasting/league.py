"""The current season of a list of matches: who is in it, what has been played, and what is left."""

from collections import Counter
from itertools import permutations
from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy import sparse
from scipy.sparse import csgraph

from rankgas_core.arrays import Bools, Floats, Ints
from rankgas_core.errors import OptionError
from rankgas_core.matches import Fixture, Matches
from rankgas_core.notes import Note
from rankgas_core.phrases import counted
from rankgas_core.rankings import Rankings

_MOST_IN_ROUND_ROBIN, _MOST_SIDES = 30, 400
_MOST_GOALS, _FEW_DRAWS = 15, 0.05  # in a usual match of football; as a share of the matches
_NEARLY_ALL = 0.95  # of the pairings, since a match may be void or a play-off repeat one


class League(NamedTuple):
    name: str  # of the season; empty if the file names none
    teams: tuple[str, ...]
    sides: Ints  # of the matches played, among the teams
    share: Floats
    scores: Floats
    to_play: tuple[Fixture, ...]
    notes: tuple[Note, ...]

    @classmethod
    def of(cls, data: Rankings, round_robin: bool | None) -> "League":
        matches, season, teams = data.matches, data.current_season, data.next_field
        assert matches is not None
        is_current = (matches.season == season) & ~matches.is_play_off
        sides = pd.Index(teams).get_indexer(pd.Index(data.items))[matches.sides[is_current]]
        fixtures = [fixture for fixture in data.fixtures if fixture.season == season]
        has_reached_play_offs = bool(matches.is_play_off[matches.season == season].any())
        has_play_offs = any((*matches.is_play_off[matches.season >= season - 1], *(f.is_play_off for f in fixtures)))
        is_all_listed = bool(fixtures) or has_reached_play_offs
        fixtures = [fixture for fixture in fixtures if not fixture.is_play_off]
        pairs = Counter((teams[a], teams[b]) for a, b in sides.tolist())
        pairs.update((fixture.home, fixture.away) for fixture in fixtures)
        if len(teams) > _MOST_SIDES or (sides < 0).any() or (not matches.seasons and _span(data) > 400):
            raise OptionError("These matches do not fall into seasons, so there is no table to play out.", "no-season")
        if _are_apart(teams, list(pairs)):
            words = "The sides of this season play in groups that never meet, so there is no one table. Keep one group."
            raise OptionError(words, "no-season", see=["where"])
        has_grounds = bool(matches.is_at_home.any())
        missing = _missing_pairings(teams, pairs, has_grounds) if len(teams) <= _MOST_IN_ROUND_ROBIN else None
        if round_robin is None:
            may_go_on = missing is not None and not has_reached_play_offs
            round_robin = may_go_on and _looks_double(matches, season, len(teams), pairs, bool(fixtures))
        if round_robin and missing is None:
            words = "This season cannot be a double round robin: it has too many sides, or a pairing that repeats."
            raise OptionError(f"{words} Add its fixtures as rows without a result.", "no-season")
        if not round_robin and not is_all_listed and missing != []:
            words = "The file does not say what is left of the season. Add its fixtures as rows without a result."
            raise OptionError(words, "no-season")
        added = [Fixture(home, away, has_grounds, season=season) for home, away in missing or ()] * round_robin
        words = (
            f"The season is taken to be a double round robin of {len(teams)} sides, which adds "
            f"{counted(len(added), 'pairing')} that the file does not list."
        )
        notes = [Note("round-robin", words)] * bool(added)
        if has_play_offs:
            notes.append(Note("play-offs", "The table is that of the regular season, without the play-offs."))
        appearances = Counter(side for pair in (*pairs.elements(), *(each[:2] for each in added)) for side in pair)
        if max(appearances.values()) > min(appearances.values()):
            words = (
                f"The sides end this season with from {min(appearances.values())} to {max(appearances.values())} "
                "matches each. Check that no fixture is missing, and that no play-off or cup tie is among them."
            )
            notes.append(Note("uneven-season", words, "check"))
        name = matches.seasons[season] if season < len(matches.seasons) else ""
        shares, scores = data.shares_of_wins[is_current], matches.scores[is_current]
        return cls(name, teams, sides, shares, scores, (*fixtures, *added), tuple(notes))

    def table(self) -> pd.DataFrame:
        """Teams × played, won, drawn, lost, and with scores, scored and difference."""

        def total(values: Floats | Bools) -> Floats:
            return np.bincount(self.sides.ravel(), values.ravel(), len(self.teams)).astype(np.float64)

        shares, scores = np.column_stack((self.share, 1.0 - self.share)), np.nan_to_num(self.scores)
        counts = {"played": shares >= 0, "won": shares == 1, "drawn": shares == 0.5, "lost": shares == 0}
        table = pd.DataFrame({name: total(each) for name, each in counts.items()}, pd.Index(self.teams, name="item"))
        unknown = np.nan if len(scores) and np.isnan(self.scores).all() else 0.0
        return table.astype(int).assign(
            scored=total(scores) + unknown, difference=total(scores - scores[:, ::-1]) + unknown
        )


def usual_points(data: Rankings, has_draws: bool) -> tuple[float, float, float]:
    """Football's, unless the sport has high scores, rare draws or a board. There a draw is half a win."""
    assert data.matches is not None
    if not has_draws:
        return 1, 0, 0
    totals, is_drawn = data.matches.scores.sum(axis=1), data.shares_of_wins == 0.5
    scores_high = np.isfinite(totals).any() and np.nanmean(totals) > _MOST_GOALS
    seldom_draws = len(is_drawn) >= 100 and is_drawn.mean() < _FEW_DRAWS
    return (1, 0.5, 0) if scores_high or seldom_draws or data.matches.is_board_game else (3, 1, 0)


def _span(data: Rankings) -> float:
    return 0.0 if data.days is None else float(data.days[-1] - data.days[0])


def _are_apart(teams: tuple[str, ...], pairs: list[tuple[str, str]]) -> bool:
    """Only once enough has been played or listed for a single league to hang together."""
    if len(pairs) < 2 * len(teams):
        return False
    home, away = (pd.Index(teams).get_indexer(pd.Index(names)) for names in zip(*pairs, strict=True))
    graph = sparse.coo_array((np.ones(len(pairs)), (home, away)), shape=(len(teams), len(teams)))
    return bool(csgraph.connected_components(graph, directed=False)[0] > 1)


def _missing_pairings(
    teams: tuple[str, ...], pairs: Counter[tuple[str, str]], has_grounds: bool
) -> list[tuple[str, str]] | None:
    """Of a double round robin; None if the season cannot be one."""
    every = Counter(pair if has_grounds else (min(pair), max(pair)) for pair in permutations(teams, 2))
    listed = pairs if has_grounds else Counter((min(pair), max(pair)) for pair in pairs.elements())
    return None if listed - every else list((every - listed).elements())


def _looks_double(
    matches: Matches, season: int, n_teams: int, pairs: Counter[tuple[str, str]], has_fixtures: bool
) -> bool:
    """As the season before was, if there is a whole one; or else unless the fixtures complete a single round robin."""
    before = matches.sides[(matches.season == season - 1) & ~matches.is_play_off]
    if len(before):
        count = len(np.unique(before))
        share = len(np.unique(before, axis=0)) / (count * (count - 1))
        # The first season of a file may be only the end of one.
        if share >= _NEARLY_ALL or matches.season[0] < season - 1 or abs(share - 0.5) < 0.01:
            return bool(share >= _NEARLY_ALL and len(before) * _NEARLY_ALL <= count * (count - 1))
    is_single = len({frozenset(pair) for pair in pairs}) == pairs.total() == n_teams * (n_teams - 1) // 2
    return not (has_fixtures and is_single)
