"""A fit of one of the paper's three models."""

from dataclasses import dataclass
from typing import Self

import numpy as np
import pandas as pd

from rankgas_core.arrays import Bools, Floats, Ints
from rankgas_core.caching import cached_property
from rankgas_core.estimation import stationarity
from rankgas_core.estimation.fit import Estimates, Fit, half_life
from rankgas_core.estimation.given import coefficient_names
from rankgas_core.estimation.inference import Inference
from rankgas_core.model.hindsight import later_news
from rankgas_core.model.likelihood import Likelihood
from rankgas_core.model.projection import Parameters, Recursion
from rankgas_core.notes import Note

_BAND_DRAWS = 200
_MOST_NUMBERS = 2e7  # in one batch of replayed paths
_LONG_RUN = 100  # periods of a typical item
_ERRATIC = 1.3
_NO_FORM = (
    "These intervals assume that form never lasts, and are too narrow if it does: in simulations with lasting form "
    "(φ = 0.9), only about half of the 95% intervals held the truth."
)
_FEW_PERIODS = (
    "These intervals may be too narrow, since over few periods a spell of form looks like lasting strength: in "
    "simulations of 20 to 30 periods with φ = 0.9, only about 70% of the 95% intervals held the truth."
)


@dataclass(frozen=True, eq=False, repr=False)
class PaperFit(Fit):
    _inference: Inference

    @property
    def df(self) -> float:
        peak = self._inference.peak
        return len(peak.theta) - 1 - int((~self.usable).sum() + peak.fixed.sum()) - self._inference.shrinkage

    @property
    def penalised_loglik(self) -> float:
        return -self._inference.peak.loss

    @property
    def half_life(self) -> float | None:
        return half_life(self._parameters().phi[0]) if self.model == "mean-reverting" else None

    @property
    def ultimate_basis(self) -> str:
        return "mean strength" if self.model == "random-walk" else "long-run strength"

    @property
    def omega(self) -> pd.DataFrame:
        estimate, se = self.omega_with_errors()
        return pd.DataFrame({"estimate": estimate, "se": se}, index=pd.Index(self.data.items, name="item"))

    def omega_with_errors(self) -> tuple[Floats, Floats]:
        theta, n_items = self._inference.peak.theta, len(self.data.items)
        variance = np.diag(self._own_covariance())[-n_items:]
        return (1.0 - theta[self._phis_in_omega].sum()) * theta[:n_items], np.sqrt(np.maximum(variance, 0.0))

    @property
    def _phis_in_omega(self) -> Ints:
        """ω is the level times 1 less the sum of these."""
        peak = self._inference.peak
        return np.arange(len(peak.theta) - peak.form.q * peak.form.carried, len(peak.theta))

    def _own_covariance(self) -> Floats:
        """By the delta method, on each side in turn."""
        peak, n_items, phis = self._inference.peak, len(self.data.items), self._phis_in_omega
        rest, free_phis = 1.0 - peak.theta[phis].sum(), phis[~peak.held[phis]]
        covariance = self._inference.covariance
        for _ in range(2):
            of_omega = rest * covariance[:n_items] - np.outer(peak.theta[:n_items], covariance[free_phis].sum(axis=0))
            covariance = np.vstack((covariance[n_items:] * self._units[:, None], of_omega)).T
        return covariance

    @property
    def limits(self) -> tuple[Floats, Floats]:
        form, names = self._inference.peak.form, np.array(self.estimates.names)
        most = np.where((names == "phi1") & (form.q == 1) & self.specification.restricted, 1.0, np.inf)
        return np.where((names == "alpha1") & self.specification.restricted, 0.0, -most), most

    @cached_property
    def _units(self) -> Floats:
        """What turns the coefficients of the parameter vector into the data's own units."""
        form = self._inference.peak.form
        return np.concatenate((1.0 / self._inference.panel.x_unit, np.ones(form.p + form.q)))

    @cached_property
    def estimates(self) -> Estimates:
        peak, n_items = self._inference.peak, len(self.data.items)
        names = coefficient_names(self.specification, self.data.covariates)
        used = np.array([*self.usable, *[True] * (peak.form.p + peak.form.q)], dtype=bool)
        values = np.where(used, peak.theta[n_items:] * self._units, np.nan)
        return Estimates(names, values, (peak.held & ~peak.fixed)[n_items:] & used, peak.fixed[n_items:])

    @cached_property
    def errors(self) -> Floats:
        return self._inference.coefficient_errors * self._units

    @cached_property
    def _scores(self) -> Floats:
        return self._scores_at(self._inference.peak.theta[None], np.arange(len(self.data.items)))[:, 0]

    @cached_property
    def _strengths(self) -> Floats:
        return self.beginning(1).replay(self.covariates.dense(), self._scores)[:, 0]

    @cached_property
    def _hindsight(self) -> Floats:
        parameters = self._parameters()
        alpha, phi = float(parameters.alpha.sum()), float(parameters.phi.sum())
        return self._strengths + later_news(self._scores, self._information(), alpha, phi)

    def _information(self) -> Floats:
        """Periods × items. Like the score, it is the mean over the period's rankings."""
        panel, peak = self._inference.panel, self._inference.peak
        information = np.zeros_like(self._scores)
        information[panel.cell_periods(), panel.cells["item"]] = Likelihood(panel, peak.form).information(peak.theta)
        return np.asarray(information / np.maximum(panel.periods["weight"], 1e-300)[:, None])

    @cached_property
    def _dispersion(self) -> float:
        """How many times larger the scores are than the model expects."""
        expected = float(self._information().sum())
        weights = self._inference.panel.periods["weight"]
        return float(np.sqrt((self._scores**2).sum(axis=1) @ weights / expected)) if expected > 0 else 1.0

    @property
    def interval_notes(self) -> tuple[Note, ...]:
        """`benchmarks.inference` measures the coverage that is quoted here."""
        notes = []
        if len(self.data.periods) > 1 and self.model == "static":
            notes.append(Note("narrow-intervals", _NO_FORM, "check"))
        elif self.model != "static" and np.median(self._contention.sum(axis=0)) <= _LONG_RUN:
            notes.append(Note("narrow-intervals", _FEW_PERIODS, "check"))
        if self._dispersion > _ERRATIC:
            words = (
                f"The results stray {self._dispersion:.1f} times as far from the {self.model} model as it expects, as "
                "when the voters of a period echo each other. Its standard errors may be too small by as much."
            )
            notes.append(Note("overdispersed", words, "check"))
        return tuple(notes)

    @cached_property
    def _ultimate(self) -> Floats:
        if self.model != "random-walk":
            return self._inference.peak.theta[: len(self.data.items)]
        return self._mean_strengths(self._strengths)

    @cached_property
    def _ultimate_covariance(self) -> Floats:
        inference, n_items = self._inference, len(self.data.items)
        if self.model != "random-walk":
            return inference.covariance[:n_items, :n_items]
        # The delta method, by forward differences.
        likelihood, theta = Likelihood(inference.panel, inference.peak.form), inference.peak.theta
        cells = likelihood.panel.cells
        contends = self._contention[inference.panel.cell_periods(), cells["item"]]
        item = cells["item"][contends].astype(np.int64)
        x, counts = inference.panel.cell_x[contends], np.bincount(item, minlength=n_items)
        immediate = not inference.peak.form.carried

        def mean_strengths(point: Floats) -> Floats:
            likelihood.loss(point)
            above_level = cells["deviation"][contends] + immediate * (x @ point[n_items : n_items + x.shape[1]])
            means = point[:n_items] + np.bincount(item, above_level, n_items) / counts
            return np.asarray(means - means.mean())

        centre = mean_strengths(theta)
        slopes = np.array([mean_strengths(theta + 1e-6 * (np.arange(len(theta)) == j)) for j in range(len(theta))])
        slopes = (slopes - centre) / 1e-6
        covariance = slopes.T @ np.nan_to_num(inference.covariance) @ slopes
        is_lost = np.isnan(np.diag(inference.covariance)[:n_items])
        covariance[is_lost] = covariance[:, is_lost] = np.nan
        return np.asarray(covariance)

    @cached_property
    def _contention(self) -> Bools:
        contends = np.zeros((len(self.data.timeline), len(self.data.items)), dtype=bool)
        contends[self.data.entries.periods(), self.data.entries.item] = True
        return contends

    def _mean_strengths(self, strengths: Floats) -> Floats:
        """Over the periods in which each item was in contention, less what covariates add to all items alike."""
        usual = self.covariates.usual @ self._parameters().beta[0]
        common = np.cumsum(usual) if self._inference.peak.form.carried else usual
        means = np.mean(strengths - common[:, None], axis=0, where=self._contention)
        return np.asarray(means - means.mean())

    def _strength_errors(self, items: Ints, rng: np.random.Generator) -> Floats:
        strengths = self._replay(self._draws(_BAND_DRAWS, rng), items)[1]
        # From the quartiles, since a draw with φ near 1 can run far away.
        lower, upper = np.quantile(strengths, [0.25, 0.75], axis=1)
        return np.asarray((upper - lower) / 1.349)

    def ultimate_after(self, refit: Self, rng: np.random.Generator) -> Floats:
        strengths = pd.Series(refit._ultimate, index=refit.data.items).reindex(self.data.items).to_numpy()
        # A resample may lack some items, and is centred on the others.
        return np.asarray(strengths + np.nanmean(self._ultimate - strengths))

    def _causes(self, item: int) -> tuple[Floats, Floats]:
        parameters, scores = self._parameters(), self._scores[:, item]
        effect = self.covariates.dense()[:, item] @ parameters.beta[0]
        echoes = parameters.carried and self.model != "static"
        return np.convolve(scores, parameters.alpha[0])[: len(scores) - 1], effect[1:] if echoes else np.diff(effect)

    def beginning(self, paths: int) -> Recursion:
        thetas = np.tile(self._inference.peak.theta, (paths, 1))
        return Recursion(self._parameters(thetas), self.covariates.dense().mean(axis=0), self.specification.ties)

    def projection(
        self, items: Ints, paths: int, rng: np.random.Generator | None, *, shrunk: bool = False
    ) -> Recursion:
        thetas = self._inference.peak.theta[None] if rng is None else self._draws(min(paths, 400), rng, shrunk=shrunk)
        batches = np.array_split(thetas, 1 + int(len(thetas) * len(items) * len(self.data.timeline) / _MOST_NUMBERS))
        state = np.concatenate([self._replay(batch, items)[0].state for batch in batches if len(batch)], axis=1)
        repeated = np.arange(paths) % len(thetas)
        projection = Recursion(self._parameters(thetas[repeated], items), np.empty(0), self.specification.ties)
        projection.state = state[:, repeated]
        return projection

    def _replay(self, thetas: Floats, items: Ints) -> tuple[Recursion, Floats]:
        """The state after the last period and the strengths (periods × paths × items). A newcomer had usual values."""
        x = np.where(items[:, None] >= 0, self.covariates.dense()[:, items], self.covariates.usual[:, None])
        recursion = Recursion(self._parameters(thetas, items), x.mean(axis=0))
        return recursion, recursion.replay(x, self._scores_at(thetas, items))

    def _scores_at(self, thetas: Floats, items: Ints) -> Floats:
        """Periods × paths × items."""
        likelihood = Likelihood(self._inference.panel, self._inference.peak.form)
        column = np.full(len(self.data.items), -1)
        column[items[items >= 0]] = np.flatnonzero(items >= 0)
        cells = likelihood.panel.cells
        wanted = np.flatnonzero(column[cells["item"]] >= 0)
        period, item = likelihood.panel.cell_periods()[wanted], column[cells["item"][wanted]]
        scores = np.zeros((len(self.data.timeline), len(thetas), len(items)))
        for path, theta in enumerate(thetas):
            likelihood.loss(theta)
            scores[period, path, item] = cells["score"][wanted]
        return scores

    def _parameters(self, thetas: Floats | None = None, items: Ints | None = None) -> Parameters:
        form, n_items = self._inference.peak.form, len(self.data.items)
        thetas = self._inference.peak.theta[None] if thetas is None else thetas
        level = thetas[:, :n_items]
        if items is not None:
            level = np.column_stack((level, level[:, self._latecomers].mean(axis=1)))[:, items]
        splits = np.cumsum([len(self.usable), form.p])
        beta, alpha, phi = np.split(thetas[:, n_items:] * self._units, splits, axis=1)
        return Parameters.of(level, beta, alpha, phi, carried=form.carried, walks=form.walks)

    @cached_property
    def _latecomers(self) -> Ints:
        """The items that a newcomer is taken to be like: the latest third to arrive after the first period, or all."""
        debut = self.data.entries.debuts(len(self.data.items))
        late = debut[debut > debut.min()]
        return np.flatnonzero(debut >= (np.quantile(late, 2 / 3, method="lower") if len(late) else 0))

    def _draws(self, count: int, rng: np.random.Generator, *, shrunk: bool = False) -> Floats:
        thetas, form = self._inference.draw(count, rng), self._inference.peak.form
        if shrunk and not self.penalty:
            thetas = self._inference.shrink(thetas, len(self.data.items), rng)
        if self.specification.restricted:
            first_alpha = len(self.data.items) + len(self.usable)
            alphas, phis = thetas[:, first_alpha:][:, : min(form.p, 1)], thetas[:, first_alpha + form.p :]
            np.maximum(alphas, 0.0, out=alphas)
            for phi in phis:
                phi[:] = stationarity.from_partial(stationarity.to_partial(phi))[0]
        return thetas
