"""The blend, fitted to some rankings."""

from dataclasses import dataclass

from rankgas_core.arrays import Floats
from rankgas_core.blend.fitting import fit_weights
from rankgas_core.blend.memory import Learner, Memory
from rankgas_core.blend.sheet import Sheet, has_retirements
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
    weights: Weights
    converged: bool
    memory: Memory  # after the last period

    @classmethod
    def fit(cls, data: Rankings) -> "Blend":
        with one_blas_thread():
            sheet = Sheet.of(data)
            learner = Learner.tuned(sheet, len(data.items), retires=has_retirements(sheet.entries))
            memory, recipe = Memory.empty(len(data.items), sheet), Recipe.of(data, sheet)
            past = learner.learn(sheet, memory)
            each = recipe.each(sheet, past)
            weights, converged = fit_weights(Views.of(sheet, past.rating), recipe.signals(sheet, past), prior(each))
        reasons = tuple(signal.reason for signal in each)
        return cls(data, learner, recipe, reasons, weights.tempered(len(data.periods)), converged, memory)

    def signals(self, sheet: Sheet, memory: Memory, now: int = -1) -> Signals:
        """Going into each period of the sheet, whose results go into `memory`."""
        return self.recipe.signals(sheet, self.learner.learn(sheet, memory, now))

    def replay(self, sheet: Sheet, n_items: int) -> Floats:
        """The runners of each row of a history, each from the periods before its own."""
        return self.weights.runners(self.signals(sheet, Memory.empty(n_items, sheet)))
