"""Names for the array types that the package passes around."""

from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.float64]
Ints: TypeAlias = NDArray[np.int64]
Bools: TypeAlias = NDArray[np.bool_]
Records: TypeAlias = Any  # a structured array, whose fields kernels read as attributes


def distinct(values: Ints) -> Ints:
    """As `np.unique`, which since NumPy 2.3 hashes integers and is many times slower when most of them differ."""
    ascending = np.sort(values)
    return np.compress(np.diff(ascending, prepend=ascending[:1] - 1) != 0, ascending)
