"""The chances of the next ranking."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import permutations
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd
from scipy import special

from rankgas_core.arrays import Floats, Ints
from rankgas_core.errors import OptionError
from rankgas_core.forecasting import places as exact
from rankgas_core.forecasting.outlook import Outlook, look_ahead
from rankgas_core.forecasting.scenario import Scenario
from rankgas_core.phrases import positions
from rankgas_core.randomness import generator

if TYPE_CHECKING:
    from rankgas_core.estimation.fit import Fit

_PODIUM = 3
_MOST_IN_ANY_ORDER = 12


@dataclass(frozen=True, eq=False, repr=False)
class Forecast:
    """Exact chances given the strengths; with parameter uncertainty, their mean over draws of the parameters.

    Tables list the field from the strongest down.
    """

    fit: Fit
    field: tuple[str, ...]
    uncertainty: bool
    seed: int
    _scenario: Scenario
    _strengths: Floats
    _draws: Floats  # one row of strengths for each draw of the parameters

    @classmethod
    def of(
        cls,
        fit: Fit,
        field: Sequence[str] | None,
        future: Mapping[str, Mapping[str, float]],
        *,
        uncertainty: bool,
        seed: int,
    ) -> Forecast:
        rng = generator(seed)
        scenario = Scenario.of(fit.data, fit.covariates, field, future)
        everyone = np.arange(len(scenario.field))
        strengths = fit.projection(scenario.items, 1, None).strengths(scenario.next_x, everyone)[0]
        order = np.lexsort((np.array(scenario.field), -strengths))
        scenario, strengths = scenario.reordered(order), strengths[order]
        draws = strengths[None]
        if uncertainty:
            count = 400 if len(order) <= 50 else 100
            draws = fit.projection(scenario.items, count, rng).strengths(scenario.next_x, everyone)
        return cls(fit, scenario.field, uncertainty, seed, scenario, strengths, draws)

    @property
    def notes(self) -> tuple[str, ...]:
        return self._scenario.notes

    @property
    def chances(self) -> pd.DataFrame:
        """Items × strength, win, podium, expected_rank, and odds: the fair decimal odds of a win."""
        win = exact.win_chances(self._draws).mean(axis=0)
        with np.errstate(divide="ignore", over="ignore"):
            odds = 1.0 / win
        columns = {"strength": self._strengths, "win": win, "podium": self._podium}
        return pd.DataFrame({**columns, "expected_rank": self._expected_ranks, "odds": odds}, index=self._index)

    @property
    def sampling_error(self) -> float:
        """The largest standard error that drawing the parameters leaves in a win chance; 0 without uncertainty."""
        if not self.uncertainty:
            return 0.0
        pairs = exact.win_chances(self._draws).reshape(-1, 2, len(self.field)).mean(axis=1)
        return float(pairs.std(axis=0, ddof=1).max() / np.sqrt(len(pairs)))

    @property
    def places(self) -> pd.DataFrame:
        """Items × places."""
        return self.first_places(len(self.field))

    def first_places(self, count: int) -> pd.DataFrame:
        """The first columns of `places`, which are much quicker to get for a large field."""
        self._check_count(count)
        chances = self._places if count >= len(self.field) or len(self.field) <= 50 else self._first_places(count)
        columns = pd.RangeIndex(1, chances.shape[1] + 1, name="place")
        return pd.DataFrame(chances, index=self._index, columns=columns).iloc[:, :count]

    def top(self, count: int) -> pd.Series:
        """The chance of one of the first `count` places."""
        return self.first_places(count).sum(axis=1).clip(upper=1.0).rename(f"top {count}")

    def last(self, count: int) -> pd.Series:
        """The chance of one of the last `count` places."""
        self._check_count(count)
        return self.places.iloc[:, -count:].sum(axis=1).clip(upper=1.0).rename(f"last {count}")

    def rank_range(self, level: float = 0.8) -> pd.DataFrame:
        """The best and the worst place of the central range that holds at least this chance."""
        if not 0 < level < 1:
            raise OptionError(f"The level is {level}. Give a number between 0 and 1, such as 0.8.")
        cumulative = self._places.cumsum(axis=1)[:, :-1]
        tails = {"best": (1.0 - level) / 2.0, "worst": (1.0 + level) / 2.0}
        return pd.DataFrame({name: 1 + (cumulative < tail).sum(axis=1) for name, tail in tails.items()}, self._index)

    def head_to_head(self, item: str, rival: str) -> float:
        """The chance that `item` finishes ahead of `rival`."""
        a, b = self._positions([item, rival])
        return float(special.expit(self._draws[:, a] - self._draws[:, b]).mean())

    def order_probability(self, order: Sequence[str], *, any_order: bool = False) -> float:
        """The chance that these items take the first places, as listed or in any order."""
        items = self._positions(order)
        if any_order and len(items) > _MOST_IN_ANY_ORDER:
            raise OptionError(f"At most {_MOST_IN_ANY_ORDER} items can be taken in any order. Name fewer.")
        return float((exact.set_chance if any_order else exact.order_chance)(self._draws, items).mean())

    def likeliest_podiums(self, count: int = 10) -> pd.DataFrame:
        """Columns first, second, third and probability."""
        self._check_count(count)
        size = min(_PODIUM, len(self.field))
        # A weaker item has at least `count` better replacements in any podium.
        podiums = np.array(list(permutations(range(min(len(self.field), count + size - 1)), size)))
        wins = exact.win_chances(self._draws)[:, podiums]
        left = np.maximum(1.0 - (wins.cumsum(axis=2) - wins), wins + 1e-300)
        podiums = podiums[np.argsort(-(wins / left).prod(axis=2).mean(axis=0), kind="stable")[:count]]
        table = pd.DataFrame(np.array(self.field, dtype=object)[podiums], columns=["first", "second", "third"][:size])
        return table.assign(probability=[exact.order_chance(self._draws, podium).mean() for podium in podiums])

    def ahead(
        self,
        horizon: int,
        *,
        points: Sequence[float] = (),
        standings: Mapping[str, float] | None = None,
        paths: int = 4000,
    ) -> Outlook:
        """Simulate `horizon` periods, each result feeding back into the strengths.

        With `points` for the first places, and the `standings` so far, it also says who wins the season.
        """
        start = np.zeros(len(self.field))
        start[self._positions(list(standings or {}))] = list((standings or {}).values())
        return look_ahead(self, horizon, paths, np.array(points, dtype=np.float64), start)

    def __repr__(self) -> str:
        return self.chances.to_string(float_format="{:.3f}".format, max_rows=30)

    def _repr_html_(self) -> str:
        return self.chances.to_html(float_format="{:.3f}".format, max_rows=30)

    @property
    def _index(self) -> pd.Index:
        return pd.Index(self.field, name="item")

    @cached_property
    def _places(self) -> Floats:
        return self._first_places(len(self.field))

    @cached_property
    def _podium(self) -> Floats:
        if len(self.field) <= _PODIUM:
            return np.ones(len(self.field))
        return np.asarray(np.minimum(self._first_places(_PODIUM).sum(axis=1), 1.0))

    @cached_property
    def _expected_ranks(self) -> Floats:
        return np.asarray(np.mean([exact.expected_ranks(strengths) for strengths in self._draws], axis=0))

    def _first_places(self, count: int) -> Floats:
        total = exact.place_chances(self._draws[0], count)
        for strengths in self._draws[1:]:
            total += exact.place_chances(strengths, count)
        return total / len(self._draws)

    def _positions(self, items: Sequence[str]) -> Ints:
        found = positions(items, self.field, "in the field")
        if len(set(found)) < len(found):
            raise OptionError("An item can take only one place. Name each item once.")
        return np.array(found, dtype=np.int64)

    @staticmethod
    def _check_count(count: int) -> None:
        if count < 1:
            raise OptionError(f"The count is {count}. Give a whole number of at least 1.")
