"""Everything a user has chosen: enough to reproduce what is on screen."""

import dataclasses
import hashlib
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

from rankgas_core import DataError
from rankgas_core.model.specification import MODELS, Effect, Model, Penalty
from rankgas_core.reading import ReadOptions
from rankgas_core.reading.limits import check_file


@dataclass(frozen=True)
class Source:
    """A file's bytes, with the key of the built-in example if it is one."""

    name: str
    content: bytes = dataclasses.field(repr=False)
    example: str | None = None

    @classmethod
    def from_path(cls, path: Path) -> "Source":
        try:
            check_file(path.stat().st_size)
            return cls(path.name, path.read_bytes())
        except OSError as error:
            raise DataError(f"{path} cannot be opened: {error.strerror}. Check the path.") from None

    @cached_property
    def digest(self) -> str:
        return hashlib.sha256(self.content).hexdigest()


@dataclass(frozen=True)
class ModelChoices:
    models: tuple[Model, ...] = MODELS
    p: int = 1
    q: int = 1
    effect: Effect = "carried"
    penalty: Penalty = "auto"
    restricted: bool = True
    shown: Model | None = None  # the model behind the strengths and the forecast; None for the lowest AIC

    @property
    def options(self) -> dict[str, Any]:
        """The keywords of `fit`, `compare` and `backtest`."""
        return {name: getattr(self, name) for name in ("p", "q", "effect", "penalty", "restricted")}


@dataclass(frozen=True)
class Scenario:
    field: tuple[str, ...] | None = None  # None for the latest line-up
    set: Mapping[str, Mapping[str, float]] = dataclasses.field(default_factory=dict)  # item → covariate → value
    order: tuple[str, ...] = ()
    uncertainty: bool = False
    horizon: int = 5
    points: tuple[float, ...] = ()
    standings: Mapping[str, float] = dataclasses.field(default_factory=dict)
    seed: int = 0

    @property
    def options(self) -> dict[str, Any]:
        """The keywords of `Fit.forecast`."""
        return {name: getattr(self, name) for name in ("field", "set", "uncertainty", "seed")}


@dataclass(frozen=True)
class Analysis:
    source: Source
    covariate_source: Source | None = None
    reading: ReadOptions = dataclasses.field(default_factory=ReadOptions)
    choices: ModelChoices = dataclasses.field(default_factory=ModelChoices)
    scenario: Scenario = dataclasses.field(default_factory=Scenario)

    def with_order(self, order: tuple[str, ...]) -> "Analysis":
        return dataclasses.replace(self, scenario=dataclasses.replace(self.scenario, order=order))

    @property
    def data_key(self) -> str:
        """Equal for two analyses exactly when they read the same bytes in the same way."""
        return repr((self.source.digest, self.covariate_source and self.covariate_source.digest, self.reading))

    @property
    def fit_key(self) -> str:
        return repr((self.data_key, self.choices.models, self.choices.options))


def changed(choices: Any, baseline: Any) -> dict[str, Any]:
    """The fields in which one set of choices differs from another."""
    pairs = ((field.name, getattr(choices, field.name)) for field in dataclasses.fields(choices))
    return {name: value for name, value in pairs if value != getattr(baseline, name)}
