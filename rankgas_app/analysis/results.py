"""The numbers that an analysis leads to, each computed when first asked for."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import rankgas_core as rg
from rankgas_app import examples
from rankgas_app.analysis import Analysis, Scenario
from rankgas_core.forecasting.backtest import LEAST_PERIODS, refit_interval
from rankgas_core.progress import Progress
from rankgas_core.reading import Reading, interpret

_QUICK_HESSIAN = 2e8  # entries × items
_QUICK_BACKTEST = 80_000  # entries × refits


def read(analysis: Analysis) -> Reading:
    second = analysis.covariate_source
    return interpret(analysis.source.content, analysis.reading, second.content if second else None)


def compare(analysis: Analysis, data: rg.Rankings) -> rg.Comparison:
    return rg.compare(data, analysis.choices.models, **analysis.choices.options)


def has_quick_errors(fit: rg.Fit) -> bool:
    """Whether intervals for all strengths take seconds rather than minutes."""
    size = len(fit.data.entries.item) * len(fit.data.items)
    return fit.model == "adaptive" or fit.penalty > 0 or size <= _QUICK_HESSIAN


def has_quick_backtest(data: rg.Rankings) -> bool:
    return len(data.periods) >= LEAST_PERIODS and len(data.entries.item) <= 2 * _QUICK_BACKTEST


def points_since(data: rg.Rankings, first: str, points: Sequence[float]) -> dict[str, float]:
    """What each item has scored from that period on."""
    results = data.to_frame().dropna()
    results = results[results["period"].isin(data.periods[data.periods.index(first) :])]
    scored = results["place"].astype(int).map(dict(enumerate(points, start=1))).groupby(results["item"]).sum()
    return {str(item): float(total) for item, total in scored.items() if total}


@dataclass(frozen=True, eq=False)
class Results:
    analysis: Analysis
    reading: Reading
    comparison: rg.Comparison

    @classmethod
    def of(cls, analysis: Analysis) -> "Results":
        reading = read(analysis)
        return cls(analysis, reading, compare(analysis, reading.rankings))

    @property
    def data(self) -> rg.Rankings:
        return self.reading.rankings

    @property
    def credit(self) -> str:
        return examples.credit(self.analysis.source)

    @property
    def notes(self) -> tuple[str, ...]:
        return (*self.data.notes, *self.comparison.notes)

    @property
    def fit(self) -> rg.Fit:
        """The chosen model, or else the best."""
        return self.comparison.get(self.analysis.choices.shown or "") or self.comparison.best

    @property
    def long_run_fit(self) -> rg.Fit:
        """The chosen model, or else the best that has a long-run strength, which is what "of all time" asks for."""
        lasting = {
            name: fit
            for name, fit in self.comparison.items()
            if fit.converged and (name == "static" or (name == "mean-reverting" and (fit.half_life or 0) < 1e4))
        }
        return rg.Comparison(lasting).best if lasting and self.analysis.choices.shown is None else self.fit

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

    def orders(self) -> rg.Comparison:
        choices = self.analysis.choices
        return rg.compare_orders(
            self.data, effect=choices.effect, penalty=choices.penalty, restricted=choices.restricted
        )

    def refit_every(self, effort: int = 1) -> int:
        """An interval between refits that keeps a backtest to a few seconds, times `effort`."""
        return refit_interval(self.data, effort * max(_QUICK_BACKTEST // len(self.data.entries.item), 3))

    def backtest(self, refit_every: int, progress: Progress | None = None) -> rg.Backtest:
        choices = self.analysis.choices
        return rg.backtest(self.data, choices.models, **choices.options, refit_every=refit_every, progress=progress)
