"""The blend's parameters: from signals to each item's strength, spread and risk, and the slopes of that."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy import special

from rankgas_core.arrays import Floats
from rankgas_core.blend.signals import Signal, Signals
from rankgas_core.model.luck import Luck
from rankgas_core.model.performances import SHARPNESS, STRENGTH

# Normal priors as (mean, spread). All are logarithms, but for the log odds of a wild day.
_PRIORS = {
    "scale": (0.0, 0.7),  # of all signals together, against luck
    "lead": (-0.3, 0.4),  # how much of a lead beyond _KNOT counts
    "doubt": (-1.5, 1.0),  # the variance that a unit of doubt about a rating adds to luck's
    "newness": (-1.5, 1.0),  # and that a debut adds
    "a": (1.0, 1.0),
    "b": (1.0, 1.0),
    "wild": (-2.5, 1.0),
}
_KNOT = 1.0  # above the field's mean, in standard deviations of luck
_SCALE, _LEAD, _DOUBT, _NEWNESS, _LUCK = range(-len(_PRIORS), -2)
_STEP = 1e-5


def prior(signals: Sequence[Signal]) -> tuple[Floats, Floats]:
    """The means and spreads of all parameters."""
    means, spreads = np.array([*((signal.mean, signal.spread) for signal in signals), *_PRIORS.values()]).T
    return means, spreads


class Weights(NamedTuple):
    values: Floats  # a weight for each signal, then the parameters of _PRIORS
    upwards: float = 1.0  # as in `Luck`

    @property
    def luck(self) -> Luck:
        a, b, wild = self.values[_LUCK:]
        return Luck(float(np.exp(a)), float(np.exp(b)), float(special.expit(wild)), self.upwards)

    def tempered(self, periods: int) -> "Weights":
        """Weights from n periods are themselves in doubt, which is taken to add 1/n to the variance of a result."""
        values = self.values.copy()
        values[_SCALE] -= 0.5 * np.log1p(1.0 / periods)
        return self._replace(values=values)

    def luck_tables(self) -> Floats:
        """Luck's table, and its slope in each of luck's parameters."""
        table = self.luck.table()
        moved = (
            self._replace(values=self.values + step).luck.table() for step in _STEP * np.eye(len(self.values))[_LUCK:]
        )
        return np.array([table, *((other - table) / _STEP for other in moved)])

    def runners(self, signals: Signals) -> Floats:
        """Rows of strength, sharpness and risk."""
        total = self._total(signals)
        strength = total + np.expm1(self.values[_LEAD]) * _lead(total)
        return np.column_stack((strength, (1.0 + self._variances(signals).sum(axis=1)) ** -0.5, signals.risk))

    def slopes(self, signals: Signals, runners: Floats, by_runner: Floats) -> Floats:
        """Rows × all parameters but luck's, from the slopes of something in the runners' columns."""
        total, by_strength = self._total(signals), by_runner[:, STRENGTH]
        by_total = by_strength * (1.0 + np.expm1(self.values[_LEAD]) * special.expit(2.0 * (total - _KNOT)))
        by_variance = -0.5 * by_runner[:, SHARPNESS] * runners[:, SHARPNESS] ** 3
        return np.column_stack(
            (
                signals.values * (by_total * np.exp(self.values[_SCALE]))[:, None],
                by_total * total,
                by_strength * np.exp(self.values[_LEAD]) * _lead(total),
                by_variance[:, None] * self._variances(signals),
            )
        )

    def _total(self, signals: Signals) -> Floats:
        return np.asarray(signals.values @ (np.exp(self.values[_SCALE]) * self.values[:_SCALE]))

    def _variances(self, signals: Signals) -> Floats:
        return np.asarray(np.column_stack((signals.doubt, signals.is_new)) * np.exp(self.values[[_DOUBT, _NEWNESS]]))


def _lead(total: Floats) -> Floats:
    """How far beyond the knot, with the corner rounded."""
    beyond = total - _KNOT
    return np.asarray(np.maximum(beyond, 0.0) + 0.5 * np.log1p(np.exp(-2.0 * np.abs(beyond))))
