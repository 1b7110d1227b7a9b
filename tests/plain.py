"""The model in plain NumPy, written straight from its definition and sharing no code with the kernels."""

import numdifftools
import numpy as np
from scipy import optimize


def ranking(f, item, place, wide=5):
    """The log-likelihood of one ranking, and the score over all items. Ties of `wide` items have their exact chance."""
    same = place == place[:, None]
    is_exact = (place > 0) & (same.sum(axis=1) >= wide)
    is_drawn = (place > 0) & ~is_exact
    ranked, same = place[is_drawn, None], same[is_drawn]
    # One row for each draw. The k-th draw among d tied items leaves 1 − k/d of their worth in contention.
    k = np.tril(same[:, is_drawn] if is_exact.any() else same, -1).sum(axis=1, keepdims=True)
    worth = np.exp(f[item]) * ((place > ranked) + (place == 0) + same * (1 - k / same.sum(axis=1, keepdims=True)))
    total, score = worth.sum(axis=1, keepdims=True), np.zeros(len(f))
    score[item] = is_drawn - (worth / total).sum(axis=0)
    loglik = f[item[is_drawn]].sum() - np.log(total / (k + 1)).sum()
    for tied_place in set(place[is_exact]):
        tied, below = item[place == tied_place], item[(place > tied_place) | (place == 0)]
        if len(below):
            t = np.exp(np.arange(-40, 6, 0.05))
            x = t[:, None] * np.exp(f[tied]) / np.exp(f[below]).sum()
            density = np.prod(-np.expm1(-x), axis=1) * np.exp(-t) * t * 0.05
            pull = density @ (x / np.expm1(np.minimum(x, 700))) / density.sum()
            loglik += np.log(density.sum())
            score[tied] += pull
            score[below] -= pull.sum() * np.exp(f[below]) / np.exp(f[below]).sum()
    return loglik, score


def covariates(data):
    x = data.covariate_values.dense().copy()
    for column in np.moveaxis(x, 2, 0):
        known = column[~np.isnan(column)]
        usual = round(known.mean())
        few = np.mean([(row == 1 - usual).sum() <= 2 for row in column if not np.isnan(row).all()]) >= 0.95
        singles_out = np.isin(known, (0, 1)).all() and few and (known != usual).mean() <= 1 / 3
        for row in column:
            mean = known.mean() if np.isnan(row).all() else np.nanmean(row)
            row[np.isnan(row)] = usual if singles_out else mean
    return x


def run(data, x, omega, beta, alpha=(), phi=(), *, walks=False, carried=True):
    """The log-likelihood, and the strengths going into each period and into one more, whose covariates are 0."""
    n_items = len(data.items)
    phi = [1.0] if walks else list(phi)
    start = np.zeros(n_items)
    if carried:
        start = omega if walks else (omega + x.mean(axis=0) @ beta) / (1 - sum(phi))
    scores, past = [np.zeros(n_items)] * len(alpha), [start] * len(phi)
    total, strengths = 0.0, []
    for t, effect in enumerate([*(x @ beta), np.zeros(n_items)]):
        memory = sum(a * s for a, s in zip(alpha, scores, strict=False)) + sum(
            p * f for p, f in zip(phi, past, strict=False)
        )
        f = memory + effect + (0 if walks and carried else omega)
        strengths.append(f)
        score, weights = np.zeros(n_items), 0.0
        for item, place, weight in data.entries.rankings_of(t) if t < len(x) else ():
            loglik, own_score = ranking(f, item, place)
            total, score, weights = total + weight * loglik, score + weight * own_score, weights + weight
        scores, past = [score / (weights or 1), *scores], [f if carried else memory, *past]
    return total, np.array(strengths)


def objective(data, model):
    """Minus the log-likelihood over (ω without its last entry, β, α, φ), and a start."""
    x, n_items = covariates(data), len(data.items)
    dynamics = {"static": [], "random-walk": [0.3], "mean-reverting": [0.3, 0.5]}[model]

    def loss(theta):
        omega, beta, lags = np.split(theta, [n_items - 1, len(theta) - len(dynamics)])
        walks = model == "random-walk"
        value = -run(data, x, np.append(omega, -omega.sum()), beta, lags[:1], lags[1:], walks=walks)[0]
        # A wall for the line search, where it overflows or leaves the stationary region.
        return value if np.isfinite(value) and (np.abs(lags[1:]) < 1).all() else 1e4

    return loss, np.concatenate((np.zeros(n_items - 1 + x.shape[2]), dynamics))


def errors(loss, theta):
    return np.sqrt(np.diag(np.linalg.inv(numdifftools.Hessian(loss, step=1e-3)(theta))))


def fit(data, model):
    """The log-likelihood, estimates and standard errors, by BFGS and numerical derivatives."""
    loss, start = objective(data, model)
    with np.errstate(all="ignore"):
        found = optimize.minimize(
            loss, start, method="BFGS", options={"gtol": 1e-3, "hess_inv0": np.eye(len(start)) / 100}
        )
    return -found.fun, found.x, errors(loss, found.x)
