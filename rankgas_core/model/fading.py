"""Sums of past values in which the older count less."""

import math

from rankgas_core.arrays import Floats, Ints
from rankgas_core.model.compiled import kernel


@kernel
def fade(period_start: Ints, key: Ints, value: Floats, decay: Floats, sums: Floats, out: Floats) -> None:
    """Give each row its key's sums as they were before its period, and then add the period's values to them.

    `sums` and `out` are … × decays × (value, weight). A NaN adds nothing and fades nothing, and nor does a key below 0.
    """
    for t in range(len(period_start) - 1):
        for row in range(period_start[t], period_start[t + 1]):
            for h in range(len(decay)):
                for part in range(2):
                    out[row, h, part] = sums[key[row], h, part] if key[row] >= 0 else 0.0
        for row in range(period_start[t], period_start[t + 1]):
            if key[row] >= 0 and not math.isnan(value[row]):
                for h in range(len(decay)):
                    sums[key[row], h, 0] = decay[h] * sums[key[row], h, 0] + value[row]
                    sums[key[row], h, 1] = decay[h] * sums[key[row], h, 1] + 1.0
