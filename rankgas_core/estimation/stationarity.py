"""Autoregressive coefficients are stationary exactly when their partial autocorrelations lie in (−1, 1)."""

import numpy as np

from rankgas_core.arrays import Floats

EDGE = 1.0 - 1e-6


def from_partial(partial: Floats) -> tuple[Floats, Floats]:
    """The coefficients and their Jacobian, by the Durbin-Levinson recursion."""
    phi, jacobian = partial.copy(), np.eye(len(partial))
    for k in range(1, len(partial)):
        jacobian[:k] -= partial[k] * jacobian[:k][::-1]
        jacobian[:k, k] -= phi[:k][::-1]
        phi[:k] -= partial[k] * phi[:k][::-1]
    return phi, jacobian


def to_partial(phi: Floats) -> Floats:
    """The partial autocorrelations, each pulled inside the edge."""
    partial = phi.copy()
    for k in range(len(phi) - 1, -1, -1):
        partial[k] = np.clip(partial[k], -EDGE, EDGE)
        partial[:k] = (partial[:k] + partial[k] * partial[:k][::-1]) / (1.0 - partial[k] ** 2)
    return partial
