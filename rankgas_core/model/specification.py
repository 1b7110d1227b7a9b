"""Which model to fit, and how."""

import math
from dataclasses import dataclass
from numbers import Integral, Real
from typing import Literal, TypeAlias, get_args

from rankgas_core.errors import OptionError

Model: TypeAlias = Literal["static", "mean-reverting", "random-walk", "adaptive"]
Effect: TypeAlias = Literal["carried", "immediate"]
Penalty: TypeAlias = Literal["auto", "tuned"] | float

MODELS: tuple[Model, ...] = get_args(Model)
MAX_LAGS = 12


@dataclass(frozen=True)
class Specification:
    """The options of `fit`. `p` and `q` concern the mean-reverting model alone."""

    model: Model = "mean-reverting"
    p: int = 1
    q: int = 1
    effect: Effect = "carried"
    penalty: Penalty = "auto"
    restricted: bool = True

    def __post_init__(self) -> None:
        if self.model not in MODELS:
            raise OptionError(f"There is no model {self.model!r}. Choose from {', '.join(MODELS)}.")
        if self.effect not in get_args(Effect):
            raise OptionError(f"There is no covariate effect {self.effect!r}. Choose carried or immediate.")
        for name, lags in (("p", self.p), ("q", self.q)):
            if not isinstance(lags, Integral) or not 0 <= lags <= MAX_LAGS:
                raise OptionError(f"{name} is {lags!r}. Give a whole number of lags from 0 to {MAX_LAGS}.")
        is_number = isinstance(self.penalty, Real) and 0 <= float(self.penalty) < math.inf
        if not is_number and self.penalty not in ("auto", "tuned"):
            raise OptionError(f"The penalty is {self.penalty!r}. Give auto, tuned or a number of at least 0.")
