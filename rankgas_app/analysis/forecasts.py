"""The forecast that an analysis asks for, and its track record."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import rankgas_core as rg
from rankgas_app.analysis import Analysis, Scenario
from rankgas_core.forecasting.backtest import LEAST_PERIODS, refit_interval
from rankgas_core.progress import Progress

_QUICK_BACKTEST = 80_000  # entries × refits


def has_quick_backtest(data: rg.Rankings) -> bool:
    return len(data.periods) >= LEAST_PERIODS and len(data.entries.item) <= 2 * _QUICK_BACKTEST


def points_since(data: rg.Rankings, first: str, points: Sequence[float]) -> dict[str, float]:
    """What each item has scored from that period on."""
    results = data.to_frame().dropna()
    results = results[results["period"].isin(data.periods[data.periods.index(first) :])]
    scored = results["place"].astype(int).map(dict(enumerate(points, start=1))).groupby(results["item"]).sum()
    return {str(item): float(total) for item, total in scored.items() if total}


@dataclass(frozen=True, eq=False)
class Forecasts:
    analysis: Analysis
    data: rg.Rankings
    comparison: Callable[[], rg.Comparison]

    @property
    def fit(self) -> rg.Fit:
        fits = self.comparison()
        return fits.get(self.analysis.choices.shown or "") or fits.best

    @cached_property
    def forecast(self) -> rg.Forecast:
        return self.fit.forecast(**self.analysis.scenario.options)

    @property
    def is_what_if(self) -> bool:
        return self.analysis.scenario.field is not None or bool(self.analysis.scenario.set)

    @cached_property
    def baseline(self) -> rg.Forecast:
        """The forecast without the scenario's field and covariates."""
        plain: Scenario = replace(self.analysis.scenario, field=None, set={})
        return self.fit.forecast(**plain.options) if self.is_what_if else self.forecast

    @cached_property
    def outlook(self) -> rg.Outlook:
        scenario = self.analysis.scenario
        return self.forecast.ahead(scenario.horizon, points=scenario.points, standings=scenario.standings)

    def refit_every(self, effort: int = 1) -> int:
        """An interval between refits that keeps a backtest to a few seconds, times `effort`."""
        return refit_interval(self.data, effort * max(_QUICK_BACKTEST // len(self.data.entries.item), 3))

    def backtest(self, refit_every: int, progress: Progress | None = None) -> rg.Backtest:
        choices = self.analysis.choices
        return rg.backtest(self.data, choices.models, **choices.options, refit_every=refit_every, progress=progress)
