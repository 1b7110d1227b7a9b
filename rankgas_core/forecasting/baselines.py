"""What a forecaster without a model would say."""

from collections.abc import Sequence

import numpy as np

from rankgas_core.arrays import Floats, Ints
from rankgas_core.entries import UNRANKED
from rankgas_core.model import plackett_luce
from rankgas_core.model.projection import Draw

BASELINES = ("last result", "equal strengths")
_SPREADS = np.geomspace(0.05, 200.0, 40)


def last_result_strengths(periods: Sequence[Sequence[Draw]], n_items: int, wanted: Ints) -> list[Floats]:
    """Strengths that repeat the order of each item's latest result, with newcomers last.

    An order alone has no chances, so it is spread out as widely as would have forecast the past best.
    """
    standing = np.full(n_items, -1.0)  # from 0 for the top to −1 for the bottom
    past_loglik, strengths = np.zeros(len(_SPREADS)), {}
    for t, draws in enumerate(periods):
        strengths[t] = _SPREADS[past_loglik.argmax()] * standing
        sums, weights = np.zeros(n_items), np.zeros(n_items)
        for (item,), place, weight in draws:
            past_loglik += weight * plackett_luce.evaluate(_SPREADS[:, None] * standing[item], place)[0]
            sums[item] += weight * np.where(place == UNRANKED, 1.0, (place - 1) / np.count_nonzero(place))
            weights[item] += weight
        np.divide(-sums, weights, out=standing, where=weights > 0)
    return [strengths[t] for t in wanted]
