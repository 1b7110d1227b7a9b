"""The uncertainty of a peak, from differences of the exact gradient."""

from concurrent.futures import ThreadPoolExecutor

import numpy as np
from scipy import linalg
from scipy.sparse.linalg import LinearOperator, cg

from rankgas_core.arrays import Bools, Floats, Ints
from rankgas_core.caching import cached_property
from rankgas_core.estimation.search import Peak
from rankgas_core.model.likelihood import Likelihood
from rankgas_core.model.panel import Panel
from rankgas_core.threads import one_blas_thread

_STEP = 1e-6  # in scaled units, in which the Hessian's diagonal is about 1
_FLAT = 1e-7  # a scaled curvature that cannot be told from 0
_FEW_ITEMS = 150  # up to here the whole Hessian is as cheap as solving for a few of its columns
_WORTH_THREADS = 2e6  # entries × columns


class Inference:
    """The inverse Hessian of the penalised loss over the parameters that are not held, with the levels summing to 0."""

    def __init__(self, panel: Panel, peak: Peak) -> None:
        self.panel, self.peak, self.n_items = panel, peak, len(panel.mean_x)

    @cached_property
    @one_blas_thread()
    def covariance(self) -> Floats:
        """Over the whole parameter vector; NaN for a parameter that is held, or along which the peak is flat."""
        hessian = _ScaledHessian(self.panel, self.peak)
        free = np.flatnonzero(~self.peak.held)
        if len(self.panel.entries) * len(free) < _WORTH_THREADS:
            rows = hessian.rows(free)
        else:
            halves = (hessian, _ScaledHessian(self.panel, self.peak))
            with ThreadPoolExecutor(2) as pool:
                rows = np.concatenate(list(pool.map(_ScaledHessian.rows, halves, np.array_split(free, 2))))
        scale = hessian.scale[free]
        inverse, is_lost = invert(rows[:, free])
        inverse *= np.outer(scale, scale)
        for of_levels in (inverse[: self.n_items], inverse.T[: self.n_items]):
            of_levels -= of_levels.sum(axis=0) / self.n_items
        inverse[is_lost] = inverse[:, is_lost] = np.nan
        covariance = np.full((len(self.peak.theta),) * 2, np.nan)
        covariance[free[:, None], free] = inverse
        return covariance

    @cached_property
    def coefficient_errors(self) -> Floats:
        """The standard errors of standardised β, α and φ."""
        n_items = self.n_items
        # With a penalty the degrees of freedom need the whole matrix anyway.
        if n_items <= _FEW_ITEMS or self.peak.form.penalty:
            return np.sqrt(np.diag(self.covariance)[n_items:])
        errors = np.full(len(self.peak.theta), np.nan)
        free = n_items + np.flatnonzero(~self.peak.held[n_items:])
        if len(free):
            hessian = _ScaledHessian(self.panel, self.peak)
            inverse, is_lost = invert(hessian.profile(free))
            errors[free] = np.where(is_lost, np.nan, np.sqrt(np.diag(inverse)) * hessian.scale[free])
        return errors[n_items:]

    @cached_property
    def shrinkage(self) -> float:
        """The degrees of freedom that the penalty takes away: tr[(H + penalty)⁻¹ · penalty]."""
        penalty = self.peak.form.penalty
        if not penalty:
            return 0.0
        # A level with no curvature of its own, or none that can be measured, is set by the penalty alone.
        taken = np.nan_to_num(2.0 * penalty * np.diag(self.covariance)[: self.n_items], nan=0.0)
        return float(np.clip(taken, 0.0, 1.0).sum())

    @cached_property
    @one_blas_thread()
    def _root(self) -> Floats:
        covariance = np.nan_to_num(self.covariance)
        spread = np.sqrt(np.diag(covariance))
        unit = np.where(spread > 0, spread, 1.0)
        values, vectors = linalg.eigh(covariance / np.outer(unit, unit))
        # The symmetric root, which does not depend on the signs that the eigenvectors happen to take.
        return np.asarray((vectors * np.sqrt(np.maximum(values, 0.0))) @ vectors.T * spread)

    def draw(self, count: int, rng: np.random.Generator) -> Floats:
        """Parameter vectors from the normal approximation, in mirrored pairs."""
        noise = rng.standard_normal(((count + 1) // 2, len(self.peak.theta))) @ self._root
        return np.asarray(self.peak.theta + np.stack((noise, -noise), axis=1).reshape(-1, noise.shape[1])[:count])

    def shrink(self, draws: Floats, n_items: int, rng: np.random.Generator) -> Floats:
        """Draws as under a normal prior on the levels, with the spread that their errors leave (Matheron's rule)."""
        with_levels = (self._root.T @ self._root)[:n_items]
        noise = np.trace(with_levels) / (n_items - 1)
        # The spread cannot be told from 0 more closely than its own error.
        variance = max(self.peak.theta[:n_items].var(ddof=1) - noise, noise / np.sqrt(n_items), 1e-12)
        gain = np.linalg.solve(with_levels[:, :n_items] + variance * np.eye(n_items), with_levels)
        return np.asarray(draws - rng.normal(draws[:, :n_items], np.sqrt(variance)) @ gain)


def invert(hessian: Floats) -> tuple[Floats, Bools]:
    """The inverse of a scaled Hessian over the directions in which it curves, and the parameters that lie in others."""
    hessian = (hessian + hessian.T) / 2.0
    hessian[~np.isfinite(hessian)] = 0.0
    factor, failed = linalg.lapack.dpotrf(hessian)
    if not failed and np.diag(factor).min() ** 2 > _FLAT:
        upper = linalg.lapack.dpotri(factor)[0]
        return upper + upper.T - np.diag(upper.diagonal()), np.zeros(len(hessian), dtype=bool)
    values, vectors = linalg.eigh(hessian)
    curves = values > _FLAT
    inverse = (vectors[:, curves] / values[curves]) @ vectors[:, curves].T
    return inverse, (vectors[:, ~curves] ** 2).sum(axis=1) > 1e-3


class _ScaledHessian:
    """Products with the Hessian at a peak, for one thread. A term for the levels' sum makes it invertible."""

    def __init__(self, panel: Panel, peak: Peak) -> None:
        self.likelihood, self.theta = Likelihood(panel, peak.form), peak.theta
        self.gradient = np.empty(len(peak.theta))
        self.scale = 1.0 / np.sqrt(np.fmax(self.likelihood.curvature(peak.theta, self.gradient), 1e-6))
        self.shift = np.where(np.arange(len(peak.theta)) < self.likelihood.n_items, 1.0 / self.scale, 0.0)
        self.shift /= np.linalg.norm(self.shift)

    def rows(self, indices: Ints) -> Floats:
        gradients, theta = np.empty((len(indices), len(self.theta))), self.theta.copy()
        for gradient, j in zip(gradients, indices.tolist(), strict=True):
            theta[j] += _STEP * self.scale[j]
            self.likelihood.loss(theta, gradient)
            theta[j] = self.theta[j]
        return np.asarray((gradients - self.gradient) * self.scale / _STEP + np.outer(self.shift[indices], self.shift))

    @one_blas_thread()
    def profile(self, coefficients: Ints) -> Floats:
        """The Hessian over some coefficients with the levels at their best for each value: a Schur complement."""
        n_items = self.likelihood.n_items

        def times(vector: Floats) -> Floats:
            move, gradient = np.zeros(len(self.theta)), np.empty(len(self.theta))
            move[:n_items], step = vector, _STEP / max(float(np.abs(vector).max()), 1e-300)
            self.likelihood.loss(self.theta + step * move * self.scale, gradient)
            product = (gradient - self.gradient) * self.scale / step + self.shift * (self.shift @ move)
            return np.asarray(product[:n_items])

        rows = self.rows(coefficients)
        over_levels = LinearOperator((n_items, n_items), matvec=times, dtype=np.float64)
        solved = np.array([cg(over_levels, row[:n_items], rtol=1e-5, maxiter=2 * n_items)[0] for row in rows])
        return np.asarray(rows[:, coefficients] - rows[:, :n_items] @ solved.T)
