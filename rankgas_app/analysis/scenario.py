"""What a forecast is asked about."""

import dataclasses
import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import Any, TypedDict


class SeasonChoices(TypedDict, total=False):
    """Where the user has corrected what was found in the data."""

    start: str  # the season's first period; empty if it is still to come
    length: int  # in periods, so that a new result leaves one fewer
    returning: list[str]  # not in the next field, but back after it
    extra: dict[str, float]  # of matches: points on top of those that the results give
    round_robin: bool  # of matches: whether to add the pairings that the file lacks
    of: str  # the season that was found when they were made; they lapse, with the standings, once another begins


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
    misses_next: tuple[str, ...] = ()  # of the field
    # Unless it is None, the data gives the horizon and the points so far, to which `standings` are added.
    season: SeasonChoices | None = None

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

    def are_names(value: Any) -> bool:
        return list_of(lambda name: isinstance(name, str), value)

    def is_season_choice(name: str, value: Any) -> bool:
        checks = {
            "length": type(value) is int and value >= 0,
            "returning": are_names(value),
            "extra": table_of(is_number, value),
            "round_robin": isinstance(value, bool),
        }
        return checks.get(name, name in ("start", "of") and isinstance(value, str))

    given = Scenario(**values)
    checks = {
        "field": given.field is None or are_names(given.field),
        "set": table_of(lambda row: table_of(is_number, row), given.set),
        "order": are_names(given.order),
        "uncertainty": isinstance(given.uncertainty, bool),
        "horizon": type(given.horizon) is int and given.horizon >= 1,
        "points": list_of(is_number, given.points),
        "standings": table_of(is_number, given.standings),
        "seed": type(given.seed) is int and given.seed >= 0,
        "misses_next": are_names(given.misses_next),
        "season": given.season is None
        or (isinstance(given.season, dict) and all(is_season_choice(*choice) for choice in given.season.items())),
    }
    if faults := [name for name, is_valid in checks.items() if not is_valid]:
        raise ValueError(f"the scenario's {faults[0]} is not valid")
    field = None if given.field is None else tuple(given.field)
    return replace(
        given, field=field, order=tuple(given.order), points=tuple(given.points), misses_next=tuple(given.misses_next)
    )
