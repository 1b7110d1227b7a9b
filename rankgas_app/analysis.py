"""Everything a user has chosen: enough to reproduce what is on screen."""

from collections.abc import Mapping
from dataclasses import dataclass
from dataclasses import field as dataclass_field

from rankgas_core.model.specification import MODELS, Effect, Model, Penalty
from rankgas_core.reading.options import ReadOptions


@dataclass(frozen=True)
class Source:
    """A file's bytes, with the key of the built-in example if it is one."""

    name: str
    content: bytes = dataclass_field(repr=False)
    example: str | None = None


@dataclass(frozen=True)
class ModelChoices:
    models: tuple[Model, ...] = MODELS
    p: int = 1
    q: int = 1
    effect: Effect = "carried"
    penalty: Penalty = "auto"
    restricted: bool = True
    shown: Model | None = None  # the model behind the strengths and the forecast; None for the lowest AIC


@dataclass(frozen=True)
class Scenario:
    field: tuple[str, ...] | None = None  # None for the latest line-up
    set: Mapping[str, Mapping[str, float]] = dataclass_field(default_factory=dict)  # item → covariate → value
    order: tuple[str, ...] = ()
    uncertainty: bool = False
    horizon: int = 1
    points: tuple[float, ...] = ()
    standings: Mapping[str, float] = dataclass_field(default_factory=dict)
    seed: int = 0


@dataclass(frozen=True)
class Analysis:
    source: Source
    covariate_source: Source | None = None
    reading: ReadOptions = dataclass_field(default_factory=ReadOptions)
    choices: ModelChoices = dataclass_field(default_factory=ModelChoices)
    scenario: Scenario = dataclass_field(default_factory=Scenario)
