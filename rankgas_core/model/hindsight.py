"""Strengths that use later results too: the backward pass of a Kalman smoother, for each item by itself."""

import numpy as np

from rankgas_core.arrays import Floats, Ints, Records
from rankgas_core.model.panel import Panel

_FLEETING = 0.5  # form that keeps less than this from one period to the next cannot be told from luck


def later_news(scores: Floats, information: Floats, alpha: float, phi: float) -> Floats:
    """Periods × items: what its own and the later results add to each strength of the paper's models.

    Their filter is a Kalman filter whose gain has settled: it adds α / φ times the score, and then keeps φ of the sum.
    """
    phi = min(max(phi, 0.0), 1.0)
    gain = max(alpha, 0.0) / max(phi, _FLEETING)
    news, later = np.zeros_like(scores), np.zeros(scores.shape[1])
    for t in range(len(scores) - 1, -1, -1):
        # The share of a doubt that the result settles, which cannot exceed the whole.
        settled = gain * information[t]
        later = news[t] = gain * scores[t] / np.maximum(settled, 1.0) + phi * np.maximum(1.0 - settled, 0.0) * later
    return news


def smoothed_beliefs(history: Records, cell_before: Ints, panel: Panel, settings: Records) -> Floats:
    """Periods × items: level plus form in the adaptive model, NaN before an item's first cell (Rauch, Tung, Striebel).

    `history` is the belief after each cell, and `cell_before` each item's latest cell before each period, or −1.
    """
    fade, smoothed = np.array([1.0, settings["phi1"]]), np.full(cell_before.shape, np.nan)
    later = np.full((cell_before.shape[1], 2), np.nan)
    for t in range(len(cell_before) - 1, -1, -1):
        cell, period = cell_before[t].copy(), panel.periods[t]
        own = np.arange(period["first_cell"], period["last_cell"], dtype=np.int64)
        cell[panel.cells["item"][own]] = own
        seen = np.flatnonzero(cell >= 0)
        belief = history[cell[seen]]
        mean, variance = _aged(belief, t - belief["time"], settings)
        _, next_variance = _aged(belief, t + 1 - belief["time"], settings)
        # A newcomer starts afresh until it is known, so what came later says nothing about it.
        surprise = np.nan_to_num(later[seen] - fade * mean) * belief["is_known"][:, None]
        pull = np.linalg.solve(next_variance + 1e-12 * np.eye(2), surprise[:, :, None])
        later[seen] = mean + ((variance * fade) @ pull)[:, :, 0]
        smoothed[t, seen] = later[seen].sum(axis=1)
    return smoothed


def _aged(belief: Records, elapsed: Floats, settings: Records) -> tuple[Floats, Floats]:
    """The mean and the covariance of level and form, so many periods on."""
    fade = settings["phi1"] ** elapsed
    level = belief["level_variance"] + settings["level_drift"] * elapsed
    form = fade**2 * (belief["form_variance"] - settings["form_variance"]) + settings["form_variance"]
    covariance = np.column_stack((level, *[fade * belief["covariance"]] * 2, form)).reshape(-1, 2, 2)
    return np.column_stack((belief["level"], fade * belief["form"])), covariance
