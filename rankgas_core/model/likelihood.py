"""The penalised likelihood of the paper's models as a function of one vector: levels, β, α, φ."""

from typing import Any, NamedTuple

import numpy as np

from rankgas_core.arrays import Floats, Records
from rankgas_core.model import plackett_luce
from rankgas_core.model.compiled import kernel, subkernel
from rankgas_core.model.panel import Panel
from rankgas_core.model.recursion import Filter, sweep, sweep_back
from rankgas_core.model.specification import Specification

_NO_GRADIENT = np.empty(0)


class Form(NamedTuple):
    """The shape of a recursion."""

    p: int = 0
    q: int = 0  # free autoregressive lags: none for the random walk
    walks: bool = False
    carried: bool = True
    penalty: float = 0.0

    @classmethod
    def of(cls, specification: Specification, penalty: float) -> "Form":
        lags = {"static": (0, 0), "random-walk": (1, 0)}
        p, q = lags.get(specification.model, (specification.p, specification.q))
        walks = specification.model == "random-walk"
        return cls(int(p), int(q), walks, specification.effect == "carried", float(penalty))


class Likelihood:
    """A panel and a form, with the scratch space of one thread. Its panel holds the record of the latest call."""

    def __init__(self, panel: Panel, form: Form) -> None:
        self.panel, self.form = panel.copy(), form
        self.n_items, self.n_covariates = panel.mean_x.shape
        self.size = self.n_items + self.n_covariates + form.p + form.q
        # Plain tuples, which numba recognises five times faster than named ones.
        self._arrays = (tuple(form), tuple(self.panel), tuple(Filter.of(panel, max(form.p, form.q, 1))))

    def loss(self, theta: Floats, gradient: Floats = _NO_GRADIENT) -> float:
        """The penalty minus the log-likelihood. Fills `gradient` if given."""
        return _loss(theta, gradient, *self._arrays)

    def curvature(self, theta: Floats, gradient: Floats = _NO_GRADIENT) -> Floats:
        """A positive stand-in for the diagonal of the loss's Hessian, good enough to scale by."""
        self.loss(theta, gradient)
        out = np.zeros(self.size)
        _curvature(out, np.zeros((3, self.n_items)), *self._arrays)
        return out

    def level_hessian(self, theta: Floats) -> Floats:
        """Minus the Hessian of the static model's log-likelihood over the levels."""
        self.loss(theta)
        out = np.zeros((self.n_items, self.n_items))
        _level_hessian(self.panel.rankings, self.panel.entries, np.zeros(self.n_items), out)
        return out


@subkernel
def _fill_jumps(lags: Records, jumps: Floats) -> None:
    """Powers of the companion matrix, and zeros for the derivatives by them."""
    for g, k, j in np.ndindex(jumps.shape[1:]):
        power = 1.0 * (k == j)
        if g:
            power = lags[k].phi * jumps[0, g - 1, 0, j] + (jumps[0, g - 1, k + 1, j] if k + 1 < len(lags) else 0.0)
        jumps[0, g, k, j] = 0.0 if abs(power) < 1e-100 else power  # subnormal numbers are slow
        jumps[1, g, k, j] = 0.0


@subkernel
def _jumps_back(lags: Records, jumps: Floats) -> None:
    for step, k, j in np.ndindex(jumps.shape[1] - 1, len(lags), len(lags)):
        g = jumps.shape[1] - 1 - step
        lags[k].by_phi += jumps[1, g, k, j] * jumps[0, g - 1, 0, j]
        jumps[1, g - 1, 0, j] += lags[k].phi * jumps[1, g, k, j]
        if k + 1 < len(lags):
            jumps[1, g - 1, k + 1, j] += jumps[1, g, k, j]


@subkernel
def _fill_start(beta: Floats, mean_x: Floats, lags: Records, rest: float, state: Floats) -> None:
    """Carried covariates hold an item β·x̄ / (1 − Σφ) off its level on average, and that is where it starts."""
    for i, m in np.ndindex(mean_x.shape):
        tail = 1.0 - rest
        for k in range(len(lags)):
            state[k, i] += beta[m] * mean_x[i, m] / rest * tail
            tail -= lags[k].phi


@subkernel
def _start_back(beta: Floats, mean_x: Floats, lags: Records, rest: float, adjoint: Floats, by_beta: Floats) -> None:
    for i, m in np.ndindex(mean_x.shape):
        by_start, by_tails, tail = 0.0, 0.0, 1.0 - rest
        for k in range(len(lags)):
            by_start += adjoint[k, i] * tail
            tail -= lags[k].phi
        by_beta[m] += by_start * mean_x[i, m] / rest
        for k in range(len(lags)):
            by_tails += adjoint[k, i]
            lags[k].by_phi += beta[m] * mean_x[i, m] / rest * (by_tails + by_start / rest)


@subkernel
def _zero(rows: Floats) -> None:
    for k, i in np.ndindex(rows.shape):
        rows[k, i] = 0.0


@kernel
def _loss(theta: Floats, gradient: Floats, form: Any, panel_arrays: Any, filter_arrays: Any) -> float:
    p, q, walks, carried, penalty = form
    panel, filter_ = Panel(*panel_arrays), Filter(*filter_arrays)
    lags, state, mean_x = filter_.lags, filter_.state, panel.mean_x
    n_items, alphas = len(mean_x), len(theta) - p - q
    rest = 1.0
    for k in range(len(lags)):
        lags[k].alpha = theta[alphas + k] if k < p else 0.0
        lags[k].phi = theta[alphas + p + k] if k < q else 1.0 * walks
        lags[k].by_alpha = lags[k].by_phi = 0.0
        rest -= lags[k].phi
    _fill_jumps(lags, filter_.jumps)
    _zero(state)
    if carried and q:
        _fill_start(theta[n_items:], mean_x, lags, rest, state)
    total = -sweep(theta, 1.0 * carried, panel, filter_)

    if len(gradient):
        _zero(state)
        for j in range(len(gradient)):
            gradient[j] = 0.0
        sweep_back(1.0 * carried, panel, filter_, gradient)
        _jumps_back(lags, filter_.jumps)
        if carried and q:
            _start_back(theta[n_items:], mean_x, lags, rest, state, gradient[n_items:])
        for k in range(p + q):
            gradient[alphas + k] = lags[k].by_alpha if k < p else lags[k - p].by_phi

    # The levels sum to 0 by convention, so the penalty takes them about their mean.
    mean = 0.0
    for i in range(n_items):
        mean += theta[i] / n_items
    for j in range(len(theta)):
        away = theta[j] - mean if j < n_items else 0.0
        total += penalty * away * away
        if len(gradient):
            gradient[j] = 2.0 * penalty * away - gradient[j]
    return total


@kernel
def _curvature(out: Floats, by_item: Floats, form: Any, panel_arrays: Any, filter_arrays: Any) -> None:
    """Information times the squared response of a strength, for each parameter, as if items did not interact."""
    p, q, _, carried, penalty = form
    periods, rankings, entries, cells, cell_x, mean_x, _ = panel_arrays
    lags, information = filter_arrays[0], filter_arrays[4][0]
    alpha, phi = max(lags[0].alpha, 0.0), 0.0
    for lag in lags:
        phi = min(max(phi + lag.phi, 0.0), 1.0)
    n_items, alphas = len(mean_x), len(out) - p - q
    # Feedback through the score offsets part of a change of level, so a dynamic model is flatter than the static one.
    offset, to_alpha, to_phi = by_item[0], by_item[1], by_item[2]
    for period in periods:
        for cell in cells[period.first_cell : period.last_cell]:
            information[cell.item] = 0.0
        for ranking in rankings[period.first_ranking : period.last_ranking]:
            plackett_luce.add_information(entries[ranking.first : ranking.last], ranking.weight, information)
        for c in range(period.first_cell, period.last_cell):
            cell = cells[c]
            i, h = cell.item, information[cell.item]
            decay = phi ** float(cell.idle) if cell.idle else 1.0
            out[i] += h * (1.0 - decay * offset[i]) * (1.0 - decay * offset[i])
            for j in range(n_items, len(out)):
                response = decay * (to_alpha[i] if j < alphas + p else to_phi[i])
                if j < alphas:
                    response = cell_x[c, j - n_items] * (1.0 + carried * phi)
                out[j] += h * response * response
            feedback = min(alpha * h / period.weight, 1.0) if h else 0.0
            offset[i] = feedback + (phi - feedback) * decay * offset[i]
            to_alpha[i] = cell.score + (phi - feedback) * decay * to_alpha[i]
            to_phi[i] = cell.deviation + (phi - feedback) * decay * to_phi[i]
    for i in range(n_items):
        out[i] += 2.0 * penalty


@kernel
def _level_hessian(rankings: Records, entries: Records, unit: Floats, out: Floats) -> None:
    for ranking in rankings:
        listing = entries[ranking.first : ranking.last]
        for entry in listing:
            unit[entry.item] = 1.0
            plackett_luce.add_hessian_times(listing, unit, -ranking.weight, out[entry.item])
            unit[entry.item] = 0.0
