"""The search for the highest peak of the likelihood, which may have several."""

import math
from typing import NamedTuple

import numpy as np

from rankgas_core.arrays import Bools, Floats
from rankgas_core.estimation import stationarity
from rankgas_core.estimation.optimiser import minimise
from rankgas_core.model.likelihood import Form, Likelihood
from rankgas_core.model.panel import Panel

CONVERGED_BELOW = 1e-3  # no parameter is further from its own best value than this part of a standard error
_AIM_BELOW = 5e-5
_ROUGH = 0.3  # is near enough for a fit that serves only as a start
_SAME_LOSS = 1e-7
_LARGE = 200_000  # entries, above which one start that converges is trusted, to save time
_WORK = 3e8  # entries × evaluations that one climb may spend
_ALPHAS, _PHIS = (0.03, 0.1, 0.3, 1.0), (0.3, 0.7, 0.95)
_NEARBY = (1.1, 0.9, 1.25, 0.75, 1.05, 0.95)  # times α


class Peak(NamedTuple):
    form: Form
    theta: Floats  # levels (summing to 0), standardised β, α, φ
    loss: float
    converged: bool
    held: Bools  # on a bound, or left out of the model
    evaluations: int
    period_loglik: Floats
    has_rivals: bool = False  # other starts led to other peaks


class Search:
    """Finds and remembers the peaks of one panel, so that each model starts from those nested in it."""

    def __init__(self, panel: Panel, usable: Bools, *, restricted: bool = True, thorough: bool = True) -> None:
        self.panel, self.usable, self.restricted = panel, usable, restricted
        self.thorough = thorough and len(panel.entries) < _LARGE
        self.tolerance = _AIM_BELOW if thorough else CONVERGED_BELOW / 2
        self.budget = int(min(max(_WORK / len(panel.entries), 300), 5000 if thorough else 400))
        self._fixed_part = sum(panel.mean_x.shape)
        self._peaks: dict[Form, Peak] = {}

    def peak(self, form: Form) -> Peak:
        if form not in self._peaks:
            likelihood = Likelihood(self.panel, form)
            is_static = form.p == form.q == 0
            self._peaks[form] = (
                self.climb(likelihood, np.zeros(likelihood.size)) if is_static else self._best_peak(likelihood)
            )
        return self._peaks[form]

    def climb(self, likelihood: Likelihood, start: Floats, tolerance: float | None = None) -> Peak:
        """The peak above one start."""
        form, n_items = likelihood.form, likelihood.n_items
        lower, upper = np.full(likelihood.size, -np.inf), np.full(likelihood.size, np.inf)
        lower[n_items : self._fixed_part][~self.usable] = upper[n_items : self._fixed_part][~self.usable] = 0.0
        phis = slice(self._fixed_part + form.p, None)
        if self.restricted:
            lower[self._fixed_part : self._fixed_part + min(form.p, 1)] = 0.0
            lower[phis], upper[phis] = -stationarity.EDGE, stationarity.EDGE
        space = _Stationary(likelihood, phis) if self.restricted and form.q > 1 else _Plain(likelihood)
        found = minimise(
            space.loss,
            space.curvature,
            space.enter(start),
            (lower, upper),
            tolerance=tolerance or self.tolerance,
            budget=self.budget,
        )
        held = (found.point <= lower) | (found.point >= upper)
        held[phis] = held[phis].any()
        theta = space.leave(found.point)
        if form.q and not theta[self._fixed_part : phis.start].any() and not (form.carried and self.usable.any()):
            theta[phis], held[phis] = 0.0, True  # with nothing to carry on, φ could be anything
        theta[:n_items] -= theta[:n_items].sum() / n_items
        # The optimiser's last look was at the peak.
        period_loglik = likelihood.panel.periods["loglik"].copy()
        return Peak(form, theta, found.loss, found.steepness < CONVERGED_BELOW, held, found.evaluations, period_loglik)

    def _best_peak(self, likelihood: Likelihood) -> Peak:
        form, static = likelihood.form, self._static_start(likelihood.form.penalty)
        fewer_lags = [form._replace(p=form.p - 1)] * (form.p > 1) + [form._replace(q=form.q - 1)] * (form.q > 1)
        peaks = [self.climb(likelihood, self._widen(self.peak(nested), form)) for nested in fewer_lags]
        for start in self._starts(likelihood, static.theta):
            if self.thorough or not any(peak.converged for peak in peaks):
                peaks.append(self.climb(likelihood, start))

        # Never less than a nested model reaches. The random walk is the limit of φ → 1, unless covariates are carried.
        nested_peaks = [static]
        persists = self.thorough or _highest(peaks).theta[-1] > 0.9
        if form.p and form.q == 1 and persists and not (form.carried and self.usable.any()):
            nested_peaks.insert(0, self.peak(form._replace(p=1, q=0, walks=True)))
        for nested_peak in nested_peaks:
            left_to_gain = _SAME_LOSS if nested_peak.converged else _ROUGH**2 * likelihood.size
            if nested_peak.loss - left_to_gain < _highest(peaks).loss:
                peaks.insert(0, self.climb(likelihood, self._widen(nested_peak, form)))

        # A rival differs in more than whether there are dynamics at all.
        best = _highest(peaks)
        has_rivals = any(peak.loss > best.loss + 0.01 and not peak.held[self._fixed_part :].any() for peak in peaks)
        if has_rivals and form.p and self.thorough:
            best = self._look_around(likelihood, best, sum(peak.evaluations for peak in peaks))
        return best._replace(has_rivals=has_rivals)

    def _static_start(self, penalty: float) -> Peak:
        form = Form(penalty=penalty)
        if self.thorough or form in self._peaks:
            return self.peak(form)
        return self.climb(Likelihood(self.panel, form), np.zeros(self._fixed_part), _ROUGH)

    def _look_around(self, likelihood: Likelihood, best: Peak, spent: int) -> Peak:
        """Try other values of α near the best peak, for as long as that is cheap."""
        for factor in _NEARBY:
            if spent * len(self.panel.entries) > _WORK / 20:
                break
            start = best.theta.copy()
            start[self._fixed_part] *= factor
            nearby = self.climb(likelihood, start)
            spent += nearby.evaluations
            if nearby.converged:
                best = _highest([best, nearby])
        return best

    def _widen(self, nested: Peak, form: Form) -> Floats:
        """A nested model's peak as a point of `form`."""
        alpha, phi = np.zeros(form.p), np.zeros(form.q)
        alpha[: nested.form.p], phi[: nested.form.q] = np.split(nested.theta[self._fixed_part :], [nested.form.p])
        if nested.form.walks:
            phi[:1] = stationarity.EDGE
        return np.concatenate((nested.theta[: self._fixed_part], alpha, phi))

    def _starts(self, likelihood: Likelihood, static: Floats) -> list[Floats]:
        """From the static fit: for each of a few φ the best of a few α (each α, for the random walk), best first."""
        form, n_items = likelihood.form, likelihood.n_items
        alphas = _ALPHAS if self.thorough or not form.q else (0.2,)
        if form.q:
            groups = [[(alpha, phi) for alpha in alphas] for phi in _PHIS]
        else:
            groups = [[(alpha, float(form.walks))] for alpha in alphas]

        def judged(alpha: float, phi: float, beta_factor: float) -> tuple[float, Floats]:
            theta = np.zeros(likelihood.size)
            theta[: self._fixed_part] = static
            theta[n_items : self._fixed_part] *= beta_factor
            theta[self._fixed_part : self._fixed_part + min(form.p, 1)] = alpha
            theta[self._fixed_part + form.p :][:1] = phi
            loss = likelihood.loss(theta)
            return math.inf if math.isnan(loss) else loss, theta

        # A carried covariate that persists adds up to β / (1 − φ), which is what the static fit measured.
        echoes = form.carried and self.usable.any() and self.thorough
        best = [
            min(
                (judged(alpha, phi, factor) for alpha, phi in group for factor in (1.0, 1.0 - phi)[: 1 + echoes]),
                key=lambda start: start[0],
            )
            for group in groups
        ]
        return [theta for _, theta in sorted(best, key=lambda start: start[0])][:3]


def _highest(peaks: list[Peak]) -> Peak:
    """Among equals, the first that converged."""
    lowest = min(peak.loss for peak in peaks)
    return max((peak for peak in peaks if peak.loss <= lowest + _SAME_LOSS), key=lambda peak: peak.converged)


class _Plain:
    """The likelihood over its own parameters."""

    def __init__(self, likelihood: Likelihood) -> None:
        self.loss, self.curvature = likelihood.loss, likelihood.curvature
        self.enter = self.leave = np.copy


class _Stationary:
    """The likelihood with partial autocorrelations in place of φ, which makes the stationary region a box."""

    def __init__(self, likelihood: Likelihood, phis: slice) -> None:
        self.likelihood, self.phis = likelihood, phis

    def enter(self, theta: Floats) -> Floats:
        return np.concatenate((theta[: self.phis.start], stationarity.to_partial(theta[self.phis])))

    def leave(self, point: Floats) -> Floats:
        return np.concatenate((point[: self.phis.start], stationarity.from_partial(point[self.phis])[0]))

    def loss(self, point: Floats, gradient: Floats) -> float:
        phi, jacobian = stationarity.from_partial(point[self.phis])
        value = self.likelihood.loss(np.concatenate((point[: self.phis.start], phi)), gradient)
        gradient[self.phis] = gradient[self.phis] @ jacobian
        return value

    def curvature(self, point: Floats) -> Floats:
        return self.likelihood.curvature(self.leave(point))
