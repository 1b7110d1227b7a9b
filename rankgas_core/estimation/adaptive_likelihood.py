"""The adaptive model's one-step-ahead likelihood, its weak prior, and their peak."""

from functools import lru_cache
from typing import NamedTuple

import numpy as np
from scipy import special

from rankgas_core.arrays import Bools, Floats, Records
from rankgas_core.estimation.optimiser import Minimum, minimise
from rankgas_core.model.adaptive import BELIEF, SETTING_NAMES, SETTINGS, AdaptiveFilter
from rankgas_core.model.panel import Panel

_STEP = 1e-7
_REACH = 6.0  # prior standard deviations


class _Prior(NamedTuple):
    """Normal on the scale that `link` undoes."""

    link: np.ufunc
    mean: float
    spread: float


_PRIORS = {
    "level_variance": _Prior(np.exp, 0.0, 1.5),
    "level_drift": _Prior(np.exp, -5.0, 2.0),
    "form_variance": _Prior(np.exp, -1.0, 1.5),
    "phi1": _Prior(special.expit, 1.5, 1.5),
    "newcomer": _Prior(np.positive, -0.3, 1.0),
    "from_bottom": _Prior(special.expit, 0.0, 1.5),
    "confidence": _Prior(np.exp, 0.0, 0.3),
}


def natural(point: Floats) -> Floats:
    """Standardised β and then the settings, from a point (or rows of them) whose prior is standard normal."""
    values = point.copy()
    for j, name in enumerate(SETTING_NAMES, start=-len(SETTING_NAMES)):
        link, mean, spread = _PRIORS[name]
        values[..., j] = link(mean + spread * point[..., j])
    return values


def split(values: Floats) -> tuple[Floats, Records]:
    """Rows of natural values as β and settings."""
    beta, settings = np.split(np.atleast_2d(values), [-len(SETTING_NAMES)], axis=1)
    return beta, settings.copy().view(SETTINGS)[:, 0]


class AdaptiveLikelihood:
    """For one thread."""

    def __init__(self, panel: Panel, *, waits: bool) -> None:
        self.panel = panel.copy()
        self.filter = AdaptiveFilter(*self.panel[:4], waits=waits)
        self.size = panel.cell_x.shape[1] + len(SETTING_NAMES)

    def run(self, point: Floats, *history: Records) -> Records:
        """The final beliefs."""
        beta, settings = split(natural(point))
        beliefs = np.zeros(len(self.panel.mean_x), dtype=BELIEF)
        self.filter.run(settings, self.panel.cell_x @ beta[0], beliefs, *history)
        return beliefs

    def by_period(self, point: Floats) -> Floats:
        self.run(point)
        return np.array(self.panel.periods["loglik"])

    def loss(self, point: Floats) -> float:
        return float(0.5 * point @ point - self.by_period(point).sum())

    def peak(self, usable: Bools) -> Minimum:
        reach = np.where(np.append(usable, [True] * len(SETTING_NAMES)), _REACH, 0.0)

        @lru_cache(maxsize=2)
        def by_period_with_slopes(*point: float) -> tuple[Floats, Floats]:
            centre = self.by_period(np.array(point))
            moved = np.array([self.by_period(point + step) for step in _STEP * np.eye(self.size)])
            return centre, (moved - centre) / _STEP

        def loss(point: Floats, gradient: Floats) -> float:
            loglik, slopes = by_period_with_slopes(*point)
            gradient[:] = point - slopes.sum(axis=1)
            return float(0.5 * point @ point - loglik.sum())

        def curvature(point: Floats) -> Floats:
            """The spread of the periods' own gradients stands in for it."""
            return np.asarray(1.0 + (by_period_with_slopes(*point)[1] ** 2).sum(axis=1))

        return minimise(loss, curvature, np.zeros(self.size), (-reach, reach), tolerance=2e-3, budget=200)

    @staticmethod
    def on_bound(point: Floats) -> Bools:
        return np.abs(point) >= _REACH
