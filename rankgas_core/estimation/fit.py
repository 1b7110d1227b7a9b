"""What every fitted model can tell."""

from __future__ import annotations

import math
from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from html import escape
from typing import NamedTuple, Self

import numpy as np
import pandas as pd
from scipy import special

from rankgas_core.arrays import Bools, Floats, Ints
from rankgas_core.caching import cached_property
from rankgas_core.errors import OptionError
from rankgas_core.estimation import stationarity
from rankgas_core.estimation.careers import careers, record
from rankgas_core.estimation.latex import to_latex
from rankgas_core.estimation.quasi_errors import quasi_variances
from rankgas_core.estimation.surprises import surprises
from rankgas_core.forecasting.fitted import forecast_of
from rankgas_core.forecasting.forecast import Forecast
from rankgas_core.model.covariates import Covariates
from rankgas_core.model.projection import Projection
from rankgas_core.model.specification import Model, Specification
from rankgas_core.notes import Note, Remedy
from rankgas_core.phrases import positions
from rankgas_core.randomness import generator
from rankgas_core.rankings import Rankings

COVARIATE_RUNS_AWAY = "a covariate's coefficient grows without limit. Leave that covariate out."
NO_CLEAN_PEAK = (
    "its likelihood has no clean peak on these rankings, as can happen when they barely move, so its figures are only "
    "the best that were found. Prefer another model."
)


class Estimates(NamedTuple):
    names: tuple[str, ...]
    values: Floats
    on_bound: Bools
    fixed: Bools


@dataclass(frozen=True, eq=False, repr=False)
class Fit(ABC):
    """A fitted model. A strength is the one going into a period, from the results before it.

    Standard errors are computed on first use. Members that docs/reference.md does not list serve the package itself.
    """

    data: Rankings
    specification: Specification
    penalty: float
    converged: bool
    notes: tuple[Note, ...]
    covariates: Covariates
    _period_loglik: Floats
    usable: Bools  # of each covariate

    @property
    def model(self) -> Model:
        return self.specification.model

    @property
    def loglik(self) -> float:
        """The log-likelihood, without any penalty."""
        return float(self._period_loglik.sum())

    @property
    @abstractmethod
    def df(self) -> float:
        """The number of free parameters; under a penalty, the effective number."""

    @property
    def aic(self) -> float:
        return 2.0 * self.df - 2.0 * self.loglik

    @property
    def bic(self) -> float:
        """With the number of rankings as the sample size."""
        return math.log(max(self.data.n_rankings, 1.0)) * self.df - 2.0 * self.loglik

    @property
    @abstractmethod
    def half_life(self) -> float | None:
        """The periods after which half of a change in form is gone; None for a model in which it does not fade."""

    @property
    @abstractmethod
    def ultimate_basis(self) -> str:
        """What the ultimate ranking sorts by, in words."""

    @property
    def coefficients(self) -> pd.DataFrame:
        """Estimate, se, z, p, a 95% interval (lower, upper), on_bound and fixed. NaN is an error not to be had."""
        names, estimate, on_bound, fixed = self.estimates
        se = self.errors
        z, (lower, upper) = estimate / se, self._interval(normal_reach(0.95))
        columns = {"estimate": estimate, "se": se, "z": z, "p": 2.0 * special.ndtr(-np.abs(z))}
        return pd.DataFrame(
            {**columns, "lower": lower, "upper": upper, "on_bound": on_bound, "fixed": fixed},
            index=pd.Index(names, name="coefficient"),
        )

    @property
    @abstractmethod
    def omega(self) -> pd.DataFrame:
        """The paper's ω of each item, as estimate and se. The adaptive model has none."""

    @property
    def covariance(self) -> pd.DataFrame:
        """Of the coefficients and then each `omega[item]`. NaN for one that has no standard error."""
        names = pd.Index([*self.estimates.names, *(f"omega[{item}]" for item in self.omega.index)], name="coefficient")
        return pd.DataFrame(self._own_covariance(), index=names, columns=names.rename(None))

    @property
    def strengths(self) -> pd.DataFrame:
        """Periods × items, gaps included."""
        return self._by_period(self._strengths)

    @property
    def hindsight(self) -> pd.DataFrame:
        """Periods × items: the strength in each period as judged from all results, its own and the later ones too."""
        return self._by_period(self._hindsight)

    @property
    def scores(self) -> pd.DataFrame:
        """Periods × items: the gradient of the log-likelihood, positive where an item did better than expected."""
        return self._by_period(self._scores)

    @property
    def loglik_by_period(self) -> pd.Series:
        """For the periods that have a ranking."""
        ranked = np.diff(self.data.entries.period_start) > 0
        return pd.Series(self._period_loglik[ranked], index=pd.Index(self.data.periods, name="period"), name="loglik")

    def ultimate_ranking(self, level: float | None = 0.95) -> pd.DataFrame:
        """Items from the best down: rank, strength, se, lower, upper, appearances and wins.

        A `level` of None spares the intervals. `interval_notes` says how far they can be trusted.
        """
        strength = pd.Series(self._ultimate, index=pd.Index(self.data.items, name="item"))
        table = pd.DataFrame({"rank": strength.round(5).rank(method="min", ascending=False).astype(int)})
        table["strength"] = strength
        if level is not None:
            table["se"] = np.sqrt(np.diag(self._ultimate_covariance))
            reach = normal_reach(level) * table["se"]
            table["lower"], table["upper"] = strength - reach, strength + reach
        return table.join(record(self.data)).sort_values(["rank", "item"])

    @property
    def interval_notes(self) -> tuple[Note, ...]:
        """Why the standard errors and intervals may be too narrow on these rankings, if they may."""
        return ()

    @property
    def careers(self) -> pd.DataFrame:
        """Items from the best career down, by their strengths in hindsight.

        Columns: rank, appearances, wins, deserved_wins (the sum of its win chances), gap_se (how far luck moves its gap
        in wins to the first item), peak, peak_from and peak_to. The peak is its mean win chance over its best run of √n
        periods, n being the longest career; there is none if results move no strength.
        """
        return self._careers.copy()

    @cached_property
    def _careers(self) -> pd.DataFrame:
        has_peaks = bool(np.nanmax(np.abs(self._hindsight - self._strengths)) > 1e-9)
        return careers(self.data, self._hindsight, has_peaks=has_peaks)

    @property
    def quasi_errors(self) -> pd.DataFrame:
        """The ultimate ranking with errors that serve for any pair: that of a lead is about √(a² + b²).

        Columns: strength, quasi_se, lower and upper, and misfit. Two items differ at about the 5% level where these
        intervals do not overlap. `misfit` is the most by which the error of one of the item's leads is off, as a share.
        """
        variances, misfit = self._quasi_variances
        table = self.ultimate_ranking(None)[["strength"]]
        table["quasi_se"] = pd.Series(np.sqrt(variances), self.data.items)
        reach = normal_reach(0.95) * table["quasi_se"] / math.sqrt(2.0)
        table["lower"], table["upper"] = table["strength"] - reach, table["strength"] + reach
        return table.assign(misfit=pd.Series(misfit, self.data.items))

    @cached_property
    def _quasi_variances(self) -> tuple[Floats, Floats]:
        return quasi_variances(self._ultimate_covariance)

    def lead(self, item: str, over: str) -> tuple[float, float]:
        """How far one item is ahead of another in the ultimate ranking, and the standard error of that."""
        a, b = self._positions([item, over])
        covariance = self._ultimate_covariance
        variance = covariance[a, a] + covariance[b, b] - 2.0 * covariance[a, b]
        return float(self._ultimate[a] - self._ultimate[b]), float(np.sqrt(np.maximum(variance, 0.0)))

    def bands(self, items: Sequence[str], level: float = 0.95, seed: int = 0) -> pd.DataFrame:
        """The uncertainty of some trajectories. Periods × (`lower` or `upper`, item)."""
        chosen = self._positions(items)
        reach = normal_reach(level) * self._strength_errors(chosen, generator(seed))
        centre = self.strengths.iloc[:, chosen]
        return pd.concat({"lower": centre - reach, "upper": centre + reach}, axis=1)

    def moves(self, item: str) -> pd.DataFrame:
        """Why an item's strength going into each period differs from that going into the one before.

        The change is the sum of the result (of the period before), the covariates and the pull to the long-run level.
        """
        (i,) = self._positions([item])
        strength = self._strengths[:, i]
        change, (result, covariates) = np.diff(strength), self._causes(i)
        pull = np.round(change - result - covariates, 12) + 0.0
        return pd.DataFrame(
            {"strength": strength[1:], "change": change, "result": result, "pull": pull, "covariates": covariates},
            index=pd.Index(self.data.timeline[1:], name="period"),
        )

    def surprises(self, count: int = 10) -> pd.DataFrame:
        """The results furthest from the rank that the strengths led one to expect, by the ratio of the two.

        The first period holds none, nor is a place one that the order of the strengths foretold. Columns: period, item,
        place (the mean over the period's rankings), unranked, expected_rank and score.
        """
        return surprises(self.data, self._strengths, self._scores, count)

    def score_autocorrelation(self, lags: int = 10) -> pd.DataFrame:
        """Pooled over the items, with the `bound` that it should stay within 95% of the time if the model is right."""
        rows = {}
        for lag in range(1, min(lags, len(self._scores) - 1) + 1):
            early, late = self._scores[:-lag], self._scores[lag:]
            products = early * late
            both = products != 0
            if both.any():
                size = math.sqrt((early[both] ** 2).sum() * (late[both] ** 2).sum())
                rows[lag] = products.sum() / size, normal_reach(0.95) * math.sqrt((products**2).sum()) / size
        table = pd.DataFrame(list(rows.values()), index=list(rows), columns=["autocorrelation", "bound"], dtype=float)
        return table.rename_axis("lag")

    def forecast(
        self,
        *,
        field: Sequence[str] | None = None,
        set: Mapping[str, Mapping[str, float]] | None = None,
        uncertainty: bool = False,
        seed: int = 0,
    ) -> Forecast:
        """The next period. `field` may name newcomers, and `set` gives future covariates as {item: {column: value}}."""
        return forecast_of(self, field, set or {}, uncertainty=uncertainty, seed=seed)

    def summary(self) -> str:
        table = self.coefficients.drop(columns=["on_bound", "fixed"])
        parts = [self._headline(), table.to_string(float_format="{:.3f}".format, na_rep="-") if len(table) else ""]
        return "\n\n".join(filter(None, (*parts, *self.notes)))

    def to_latex(self) -> str:
        """The coefficients as a LaTeX table."""
        return to_latex({self.model: self})

    def __repr__(self) -> str:
        return f"<Fit: {self._headline()}>"

    def _repr_html_(self) -> str:
        table = self.coefficients.to_html(float_format="{:.3f}".format, na_rep="–")
        return f"<p>{escape(self._headline())}</p>{table}" + "".join(f"<p>{escape(note)}</p>" for note in self.notes)

    def _headline(self) -> str:
        verdict = "" if self.converged else ", NOT CONVERGED"
        return f"{self.model} model, log-likelihood {self.loglik:.3f}, AIC {self.aic:.3f}{verdict}"

    def _by_period(self, values: Floats) -> pd.DataFrame:
        index, columns = pd.Index(self.data.timeline, name="period"), pd.Index(self.data.items, name="item")
        return pd.DataFrame(values, index=index, columns=columns, copy=True)

    def _interval(self, reach: float) -> tuple[Floats, Floats]:
        return self.estimates.values - reach * self.errors, self.estimates.values + reach * self.errors

    def _positions(self, items: Sequence[str]) -> Ints:
        return np.array(positions(items, self.data.items, "an item of these rankings"), dtype=np.int64)

    @property
    @abstractmethod
    def limits(self) -> tuple[Floats, Floats]:
        """The least and the most that each coefficient can be."""

    @cached_property
    @abstractmethod
    def estimates(self) -> Estimates: ...

    @cached_property
    @abstractmethod
    def errors(self) -> Floats: ...

    @cached_property
    @abstractmethod
    def _strengths(self) -> Floats: ...

    @abstractmethod
    def _own_covariance(self) -> Floats: ...

    @cached_property
    @abstractmethod
    def _hindsight(self) -> Floats: ...

    @cached_property
    @abstractmethod
    def _scores(self) -> Floats: ...

    @cached_property
    @abstractmethod
    def _ultimate(self) -> Floats: ...

    @cached_property
    @abstractmethod
    def _ultimate_covariance(self) -> Floats: ...

    @abstractmethod
    def _strength_errors(self, items: Ints, rng: np.random.Generator) -> Floats:
        """Periods × items."""

    @abstractmethod
    def ultimate_after(self, refit: Self, rng: np.random.Generator) -> Floats:
        """What a refit to resampled rankings says about the ultimate strengths of this fit's items."""

    @abstractmethod
    def _causes(self, item: int) -> tuple[Floats, Floats]:
        """The parts of each move of the item's strength that came from its results, and from covariates."""

    @abstractmethod
    def beginning(self, paths: int) -> Projection:
        """All items before the first period."""

    @abstractmethod
    def projection(
        self, items: Ints, paths: int, rng: np.random.Generator | None, *, shrunk: bool = False
    ) -> Projection:
        """Some items after the last period, −1 being a newcomer. With `rng`, each path draws its own parameters.

        Draws that are `shrunk` allow for the leader's lead being partly the luck that made it the leader.
        """


def not_converged(model: Model, failure: str, *remedies: Remedy) -> Note:
    return Note("not-converged", f"The {model} model did not converge: {failure}", "serious", remedies)


def normal_reach(level: float) -> float:
    """How many standard errors an interval reaches to each side."""
    if not 0 < level < 1:
        raise OptionError(f"The level is {level}. Give a number between 0 and 1, such as 0.95.")
    return float(special.ndtri((1.0 + level) / 2.0))


def half_life(phi: Floats) -> float:
    """From the slowest root of the autoregression."""
    rate = stationarity.rate(phi)
    return math.inf if rate >= 1 else -math.log(2.0) / math.log(rate) if rate else 0.0
