"""What a forecast is asked about."""

import dataclasses
import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import Any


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


def scenario_from_json(values: Mapping[str, Any]) -> Scenario:
    """From JSON values. Raises ValueError or TypeError if they are not a scenario."""

    def is_number(value: Any) -> bool:
        return type(value) in (int, float) and abs(value) < math.inf

    def list_of(check: Callable[[Any], bool], value: Any) -> bool:
        return isinstance(value, list | tuple) and all(map(check, value))

    def table_of(check: Callable[[Any], bool], value: Any) -> bool:
        return isinstance(value, dict) and all(map(check, value.values()))

    given = Scenario(**values)
    checks = {
        "field": given.field is None or list_of(lambda name: isinstance(name, str), given.field),
        "set": table_of(lambda row: table_of(is_number, row), given.set),
        "order": list_of(lambda name: isinstance(name, str), given.order),
        "uncertainty": isinstance(given.uncertainty, bool),
        "horizon": type(given.horizon) is int and given.horizon >= 1,
        "points": list_of(is_number, given.points),
        "standings": table_of(is_number, given.standings),
        "seed": type(given.seed) is int and given.seed >= 0,
    }
    if faults := [name for name, is_valid in checks.items() if not is_valid]:
        raise ValueError(f"the scenario's {faults[0]} is not valid")
    field = None if given.field is None else tuple(given.field)
    return replace(given, field=field, order=tuple(given.order), points=tuple(given.points))
