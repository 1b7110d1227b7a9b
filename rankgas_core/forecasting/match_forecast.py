"""The chances of matches to come, and of the season that they make up."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NoReturn, Protocol, cast

import numpy as np
import pandas as pd

from rankgas_core.arrays import Floats
from rankgas_core.caching import cached_property
from rankgas_core.errors import OptionError
from rankgas_core.forecasting.forecast import Forecast
from rankgas_core.forecasting.league import League, usual_points
from rankgas_core.forecasting.season import Season, play_out
from rankgas_core.matches import Fixture
from rankgas_core.phrases import positions
from rankgas_core.randomness import generator

OUTCOMES = ["home", "draw", "away"]


class Oracle(Protocol):
    def chances(self, fixtures: Sequence[Fixture]) -> Floats:
        """Fixtures × OUTCOMES."""

    def lasting_doubts(self, fixtures: Sequence[Fixture]) -> Floats:
        """Fixtures × sides: the variance, in log odds, of the side's mean strength over all of these."""


class _NoOrder:
    """Stands for whatever only a ranking of the whole field has."""

    def __getattr__(self, name: str) -> NoReturn:
        raise AttributeError(name) if name.startswith("__") else self.refusal()

    def __call__(self, *arguments: object) -> NoReturn:
        raise self.refusal()

    @staticmethod
    def refusal() -> OptionError:
        return OptionError("Matches have no podium and no order of the field. Ask for the matches or the season.")


_NO_ORDER = _NoOrder()


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class MatchForecast(Forecast):
    sides: tuple[str, ...]
    has_draws: bool
    oracle: Oracle
    scenario: Any = _NO_ORDER
    distribution: Any = _NO_ORDER
    simulate: Any = _NO_ORDER

    @property
    def field(self) -> tuple[str, ...]:
        return self.sides

    @cached_property
    def newcomer(self) -> float:
        return 0.0

    @property
    def reasons(self) -> pd.DataFrame:
        raise OptionError("A forecast of matches is not split into reasons. Its chances hold each side's strength.")

    @property
    def sampling_error(self) -> float:
        return 0.0

    @property
    def chances(self) -> pd.DataFrame:
        """Items × strength, and win, draw and lose against the middle of the field on neutral ground."""
        middle = self.field[len(self.field) // 2]
        chances = self.oracle.chances([self._fixture(side, middle, neutral=True) for side in self.field])
        return pd.DataFrame(
            np.column_stack((self.strengths, chances)), self._index, ["strength", "win", "draw", "lose"]
        )

    @property
    def matches(self) -> pd.DataFrame:
        """The fixtures: home_team, away_team, the chances home, draw and away, period, and neutral."""
        return self._tabled(self.data.fixtures)

    def match(self, home: str, away: str, *, neutral: bool = False) -> pd.Series:
        """The chances home, draw and away if these two met now."""
        known = list(dict.fromkeys((*self.field, *self.data.items)))
        if len(set(positions([home, away], known, "a side in these matches"))) < 2:
            raise OptionError(f"“{home}” cannot play itself. Name two sides.")
        return pd.Series(self.oracle.chances([self._fixture(home, away, neutral=neutral)])[0], index=OUTCOMES)

    def head_to_head(self, item: str, rival: str) -> float:
        """The chance that `item` wins on neutral ground."""
        return float(self.match(item, rival, neutral=True)["home"])

    def season(
        self,
        *,
        points: Sequence[float] | None = None,
        standings: Mapping[str, float] | None = None,
        round_robin: bool | None = None,
        paths: int = 10_000,
    ) -> Season:
        """Play the season out from today's table, with `points` for a win, a draw and a loss.

        `standings` replace the points so far, as after a deduction. With `round_robin`, all the pairings of a double
        round robin that the file lacks are played too; by default that is so where the season looks like one.
        """
        league = League.of(self.data, round_robin)
        fixtures, points = league.to_play, usual_points(self.data, self.has_draws) if points is None else points
        doubts = self.oracle.lasting_doubts(fixtures) if fixtures else np.empty((0, 2))
        return play_out(league, self._tabled(fixtures), doubts, points, standings or {}, paths, generator(self.seed, 1))

    def __repr__(self) -> str:
        return self._overview.to_string(float_format="{:.3f}".format, max_rows=30)

    def _repr_html_(self) -> str:
        return self._overview.to_html(float_format="{:.3f}".format, max_rows=30)

    @property
    def _overview(self) -> pd.DataFrame:
        return self.matches if self.data.fixtures else self.chances

    def _fixture(self, home: str, away: str, *, neutral: bool) -> Fixture:
        has_grounds = cast(Any, self.data.matches).is_at_home.any()
        return Fixture(home, away, bool(has_grounds and not neutral), season=self.data.current_season)

    def _tabled(self, fixtures: Sequence[Fixture]) -> pd.DataFrame:
        table = pd.DataFrame([(each.home, each.away) for each in fixtures], columns=["home_team", "away_team"])
        table[OUTCOMES] = self.oracle.chances(fixtures) if fixtures else np.empty((0, 3))
        return table.assign(
            period=[each.period for each in fixtures], neutral=[not each.is_at_home for each in fixtures]
        )
