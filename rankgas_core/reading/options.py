"""What a user can say about how a table is to be read."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

from rankgas_core.rankings import Missing


@dataclass(frozen=True)
class ReadOptions:
    """One field for each reading flag. None, or nothing, leaves it to be guessed. All values are plain JSON."""

    time: tuple[str, ...] = ()
    item: tuple[str, ...] = ()
    rank: str | None = None
    score: str | None = None
    cells: Literal["ranks", "scores"] | None = None
    lower_is_better: bool | None = None
    layout: Literal["long", "wide", "orders"] | None = None
    sheet: str | None = None
    by: str | None = None
    weight: str | None = None
    covariates: tuple[str, ...] = ()
    missing: Missing | None = None
    dnf: Missing | None = None
    where: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    from_: str | None = None
    to: str | None = None
    drop: tuple[str, ...] = ()
    rename: Mapping[str, str] = field(default_factory=dict)
    na: tuple[str, ...] = ()
