"""All randomness comes from a seed."""

from numbers import Integral

import numpy as np

from rankgas_core.errors import OptionError


def generator(seed: int, *stream: int) -> np.random.Generator:
    """An independent generator for each stream, so that results do not depend on who computes which."""
    if not isinstance(seed, Integral) or seed < 0:
        raise OptionError(f"The seed is {seed!r}. Give a whole number of at least 0.")
    return np.random.default_rng(np.random.SeedSequence(seed, spawn_key=stream))
