"""Long jobs report to a function of (steps done, steps in all)."""

from collections.abc import Callable
from typing import TypeAlias

Progress: TypeAlias = Callable[[int, int], object]
