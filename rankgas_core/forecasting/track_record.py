"""The result of a backtest."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Literal

import numpy as np
import pandas as pd

from rankgas_core.arrays import Floats
from rankgas_core.forecasting.baselines import BASELINES
from rankgas_core.forecasting.judging import MEASURES, Verdict
from rankgas_core.phrases import positions

_BIN_EDGES = np.array([0.0, 0.02, 0.05, 0.1, 0.2, 0.3, 0.45, 0.6, 0.8, 1.0])


@dataclass(frozen=True, eq=False, repr=False)
class Backtest:
    """One-step-ahead forecasts of `periods`, by each model and by the baselines `last result` and `equal strengths`.

    Gain is the log-likelihood of a ranking minus that under equal strengths, so 0 is guessing.
    """

    periods: tuple[str, ...]
    refit_every: int
    notes: tuple[str, ...]
    _items: tuple[str, ...]
    _verdicts: Mapping[str, Sequence[Verdict]]

    @property
    def models(self) -> tuple[str, ...]:
        """Without the baselines."""
        return tuple(name for name in self._verdicts if name not in BASELINES)

    @property
    def table(self) -> pd.DataFrame:
        """Means over the periods, best first: gain, gain_se, pair_accuracy, brier_win, brier_podium and rank_error."""
        means = [self._measures(name)[:, 1:].mean(axis=0) for name in self._verdicts]
        table = pd.DataFrame(means, index=list(self._verdicts), columns=list(MEASURES[1:]))
        table.insert(1, "gain_se", [self.lead(name, "equal strengths")[1] for name in self._verdicts])
        return table.rename_axis("model").sort_values("gain", ascending=False, kind="stable")

    def by_period(self, model: str) -> pd.DataFrame:
        """The log-likelihood and each measure, then the favourite against the winners, with their chances."""
        verdicts = self._of(model)
        index = pd.Index(self.periods, name="period")
        return pd.DataFrame(self._measures(model), index=index, columns=list(MEASURES)).assign(
            favourite=[self._items[verdict.favourite] if verdict.favourite >= 0 else "" for verdict in verdicts],
            favourite_chance=[verdict.favourite_chance for verdict in verdicts],
            winner=[", ".join(self._items[i] for i in verdict.winners) for verdict in verdicts],
            winner_chance=[verdict.winner_chance for verdict in verdicts],
            favourite_won=[verdict.favourite in verdict.winners for verdict in verdicts],
        )

    def lead(self, model: str, over: str) -> tuple[float, float]:
        """How much more one model gained than another, and the standard error of that, period by period."""
        difference = (self._measures(model) - self._measures(over))[:, MEASURES.index("gain")]
        return float(difference.mean()), float(difference.std(ddof=1) / np.sqrt(len(difference)))

    def calibration(self, model: str, event: Literal["win", "podium"] = "win") -> pd.DataFrame:
        """Forecasts grouped by their chance: its mean (`forecast`), how often it `happened`, and the `count`."""
        (which,) = positions([event], ("win", "podium"), "an event")
        events = np.concatenate([verdict.events for verdict in self._of(model)])
        weight, chance, outcome = events[:, [0, 1 + 2 * which, 2 + 2 * which]].T
        group = np.searchsorted(_BIN_EDGES[1:-1], chance)
        count, forecast, happened = (np.bincount(group, weight * values) for values in (1.0, chance, outcome))
        used = count > 0
        columns = {"forecast": forecast[used] / count[used], "happened": happened[used] / count[used]}
        return pd.DataFrame({**columns, "count": count[used]})

    def __repr__(self) -> str:
        return self.table.to_string(float_format="{:.3f}".format)

    def _repr_html_(self) -> str:
        return self.table.to_html(float_format="{:.3f}".format)

    def _measures(self, model: str) -> Floats:
        return np.array([verdict.measures for verdict in self._of(model)])

    def _of(self, model: str) -> Sequence[Verdict]:
        positions([model], list(self._verdicts), "in this backtest")
        return self._verdicts[model]
