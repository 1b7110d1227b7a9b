"""The peak of a likelihood in a few parameters, on a scale on which their prior is standard normal."""

import math
from collections.abc import Callable
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from rankgas_core.arrays import Floats
from rankgas_core.estimation.optimiser import Minimum, minimise

_STEP = 1e-7
_LEAST_GAIN, _SHARE_OF_LOSS = 0.01, 5e-6  # of a step, below which a rough search ends
_MOST_STEPS, _LONGEST_STEP = 25, 2.0


class Prior(NamedTuple):
    """Normal on the scale that `link` undoes."""

    link: np.ufunc
    mean: float
    spread: float

    def at(self, point: float) -> float:
        return float(self.link(self.mean + self.spread * point))


def posterior_peak(
    logliks: Callable[[Floats], Floats], start: Floats, bounds: tuple[Floats, Floats], *, roughly: bool
) -> Minimum:
    """`logliks` gives that of each period, whose gradients' spread stands in for the curvature.

    `roughly` stops where a further step would gain next to nothing, which is close enough for forecasting.
    """
    free = np.flatnonzero(bounds[0] < bounds[1])

    @lru_cache(maxsize=4)
    def at(*point: float) -> Floats:
        return logliks(np.array(point))

    @lru_cache(maxsize=2)
    def slopes_at(*point: float) -> Floats:
        slopes = np.zeros((len(point), len(at(*point))))
        for j in free:
            slopes[j] = (logliks(point + _STEP * np.eye(len(point))[j]) - at(*point)) / _STEP
        return slopes

    def loss(point: Floats, gradient: Floats | None = None) -> float:
        if gradient is not None:
            gradient[:] = point - slopes_at(*point).sum(axis=1)
        return float(0.5 * point @ point - at(*point).sum())

    if roughly:
        return _few_steps(loss, lambda point: slopes_at(*point), np.clip(start, *bounds), bounds)
    return minimise(
        loss, lambda point: 1.0 + (slopes_at(*point) ** 2).sum(axis=1), start, bounds, tolerance=2e-3, budget=200
    )


def _few_steps(
    loss: Callable[[Floats], float], slopes_at: Callable[[Floats], Floats], point: Floats, bounds: tuple[Floats, Floats]
) -> Minimum:
    """BFGS from the curvature of Berndt, Hall, Hall and Hausman, with a search along each line by values alone.

    A gradient costs a pass for each parameter, so it pays to get the most out of each.
    """
    value, slopes, steps = loss(point), slopes_at(point), 0
    gradient, spread = point - slopes.sum(axis=1), slopes - slopes.mean(axis=1, keepdims=True)
    curvature, enough = np.eye(len(point)) + spread @ spread.T, _LEAST_GAIN + _SHARE_OF_LOSS * abs(value)
    while steps < _MOST_STEPS:
        moves = ~(((point <= bounds[0]) & (gradient >= 0)) | ((point >= bounds[1]) & (gradient <= 0)))
        direction, steps = np.zeros(len(point)), steps + 1
        direction[moves] = -np.linalg.solve(curvature[np.ix_(moves, moves)], gradient[moves])
        direction /= max(np.abs(direction).max() / _LONGEST_STEP, 1.0)
        reached, trial, length = _along(loss, point, value, direction, float(gradient @ direction), bounds)
        gain, step, point, value = value - reached, trial - point, trial, reached
        if gain < enough:
            return Minimum(point, value, 0.0, steps)
        change = point - slopes_at(point).sum(axis=1) - gradient
        gradient = gradient + change
        if steps == 1:
            curvature = np.eye(len(point)) + spread @ spread.T / length
        if step @ change > 0:
            pushed = curvature @ step
            curvature += np.outer(change, change) / (step @ change) - np.outer(pushed, pushed) / (step @ pushed)
    return Minimum(point, value, float(np.sqrt(2.0 * gain)), steps)


def _along(
    loss: Callable[[Floats], float],
    point: Floats,
    value: float,
    direction: Floats,
    slope: float,
    bounds: tuple[Floats, Floats],
) -> tuple[float, Floats, float]:
    """The lowest of a few lengths that parabolas suggest: its loss, its point and its length."""
    best, length = (value, point, 1.0), 1.0
    for _ in range(5):
        trial = np.clip(point + length * direction, *bounds)
        reached = loss(trial)
        if reached < best[0]:
            best = reached, trial, length
        bend = reached - value - slope * length
        factor = (
            0.2 if not math.isfinite(bend) else min(max(-0.5 * slope * length / bend, 0.2), 4.0) if bend > 0 else 4.0
        )
        if best[0] < value and (0.6 < factor < 1.5 or reached > best[0]):
            break
        length *= factor
    return best
