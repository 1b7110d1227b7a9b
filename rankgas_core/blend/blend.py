"""The blend, fitted to some rankings."""

from dataclasses import dataclass

import numpy as np

from rankgas_core.arrays import Floats, Ints
from rankgas_core.blend.fitting import fit_weights
from rankgas_core.blend.memory import Learner, Memory, count_groups
from rankgas_core.blend.sheet import Sheet
from rankgas_core.blend.signals import Recipe, Signals
from rankgas_core.blend.views import Views
from rankgas_core.blend.weights import Weights, prior
from rankgas_core.rankings import Rankings
from rankgas_core.threads import one_blas_thread


@dataclass(frozen=True, eq=False)
class Blend:
    """It holds no parameter for any single item, so it can be run over any sheet of the same kind."""

    data: Rankings
    learner: Learner
    recipe: Recipe
    reasons: tuple[str, ...]  # of each signal
    peak: Weights
    converged: bool
    memory: Memory  # after the last period

    @classmethod
    def fit(cls, data: Rankings, earlier: "Blend | None" = None) -> "Blend":
        """The search starts from an `earlier` fit, to fewer periods of the same data."""
        with one_blas_thread():
            sheet = Sheet.of(data)
            learner = Learner.tuned(sheet, earlier.learner if earlier else None)
            memory, recipe = Memory.empty(len(data.items), sheet), Recipe.of(data, sheet)
            past = learner.learn(sheet, memory)
            views = Views.of(sheet, past)
            each = recipe.each(sheet, past)
            reasons = tuple(signal.reason for signal in each)
            start = earlier.peak if earlier and earlier.reasons == reasons else None
            peak, converged = fit_weights(views, Signals.of(each, sheet, past), prior(each), start)
        return cls(data, learner, recipe, reasons, peak, converged, memory)

    @property
    def weights(self) -> Weights:
        return self.peak.tempered(len(self.data.periods))

    def signals(self, sheet: Sheet, memory: Memory, *, are_paths: bool = False) -> Signals:
        """Going into each period of the sheet, whose results go into `memory`."""
        past = self.learner.learn(sheet, memory, are_paths=are_paths)
        return Signals.of(self.recipe.each(sheet, past), sheet, past)

    def follow(self, sheet: Sheet, items: Ints) -> Floats:
        """The runners of each row of the periods that come next. `items` has our number for each of theirs, or −1."""
        memory = self.memory.of(items, np.arange(count_groups(sheet)), 1)
        return self.weights.runners(self.signals(sheet, memory))
