"""What a user can say about how a table is to be read."""

import codecs
import numbers
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any, Literal, TypeAlias, get_args

import numpy as np

from rankgas_core.errors import OptionError
from rankgas_core.notes import Remedy
from rankgas_core.rankings import Missing
from rankgas_core.reading.phrases import listing

Cells: TypeAlias = Literal["ranks", "scores"]
Layout: TypeAlias = Literal["long", "wide", "orders", "matches"]
DateOrder: TypeAlias = Literal["day-first", "month-first"]
RowsAre: TypeAlias = Literal["ballots", "periods"]
PeriodsIn: TypeAlias = Literal["rows", "columns"]
PeriodOrder: TypeAlias = Literal["time", "file", "reversed"]

_CHOICES = {
    "cells": get_args(Cells),
    "layout": get_args(Layout),
    "missing": get_args(Missing),
    "dnf": get_args(Missing),
    "dates": get_args(DateOrder),
    "rows_are": get_args(RowsAre),
    "periods_in": get_args(PeriodsIn),
    "period_order": get_args(PeriodOrder),
}
_TEXTS = ("rank", "score", "sheet", "by", "weight", "from_", "to", "covariate_sheet", "encoding", "home")
_LISTS = ("time", "item", "covariates", "groups", "odds", "drop", "na", "result")


@dataclass(frozen=True)
class ReadOptions:
    """One field for each reading option. None, or nothing, leaves it to be guessed. All values are plain JSON.

    Numbers and lists are taken where text and tuples are meant, so options come back from JSON as they went in.
    """

    time: tuple[str, ...] = ()
    item: tuple[str, ...] = ()
    rank: str | None = None
    score: str | None = None
    cells: Cells | None = None
    lower_is_better: bool | None = None
    layout: Layout | None = None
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
    min_appearances: int = 1
    dates: DateOrder | None = None
    merge_similar: bool = False
    rows_are: RowsAre | None = None
    covariate_sheet: str | None = None
    encoding: str | None = None
    header_row: int | None = None  # counted from 1; 0 says that there is no header
    periods_in: PeriodsIn | None = None  # of a wide table or an ordering list
    period_order: PeriodOrder | None = None
    groups: tuple[str, ...] = ()
    odds: tuple[str, ...] = ()
    skip_hidden: bool = False  # rows of a workbook
    result: tuple[str, ...] = ()  # of matches: the columns of the score, then the one that says who won
    home: str | None = None  # of matches: "first", "none", or the column that says who is at home

    def __post_init__(self) -> None:
        for name in _TEXTS:
            if getattr(self, name) is not None:
                object.__setattr__(self, name, _text(name, getattr(self, name)))
        for name in _LISTS:
            object.__setattr__(self, name, _texts(name, getattr(self, name)))
        where = {_text("where", column): _texts("where", values) for column, values in _pairs("where", self.where)}
        rename = {_text("rename", old): _text("rename", new) for old, new in _pairs("rename", self.rename)}
        object.__setattr__(self, "where", where)
        object.__setattr__(self, "rename", rename)
        self._check()

    def keeping(self, values: Mapping[str, str]) -> dict[str, Any]:
        """The option that narrows the rows further, to a value in each of some columns."""
        return {"where": {**self.where, **{column: (value,) for column, value in values.items()}}}

    def emptying(self, texts: Iterable[str]) -> Remedy:
        texts = tuple(texts)
        return Remedy(f"Read {listing(texts, 3)} as empty", {"na": (*self.na, *texts)})

    def _check(self) -> None:
        for name, choices in _CHOICES.items():
            value = getattr(self, name)
            if value is not None and not (isinstance(value, str) and value in choices):
                raise _wrong(name, f"must be {' or '.join(choices)}", value)
        for name in ("lower_is_better", "merge_similar", "skip_hidden"):
            if not isinstance(getattr(self, name), bool | None):
                raise _wrong(name, "must be true or false", getattr(self, name))
        object.__setattr__(self, "min_appearances", _whole("min_appearances", self.min_appearances, least=1))
        if self.header_row is not None:
            object.__setattr__(self, "header_row", _whole("header_row", self.header_row, least=0))
        if self.rank is not None and self.score is not None:
            raise OptionError(
                "The result is in one column, so name places or scores, not both.", "bad-option", see=["rank", "score"]
            )
        if not all(self.rename.values()):
            raise OptionError("An item needs a new name, unless it is dropped.", "bad-option", see=["rename", "drop"])
        if self.encoding is not None:
            try:
                codecs.lookup(self.encoding)
                "a".encode(self.encoding)
            except (LookupError, ValueError):
                raise _wrong(
                    "encoding", "must be a known one, such as utf-8, utf-16 or cp1252", self.encoding
                ) from None


def _text(name: str, value: object) -> str:
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    if value is None or (isinstance(value, Iterable) and not isinstance(value, str)):
        raise _wrong(name, "takes a name or a number", value)
    return str(value).strip().removesuffix(" 00:00:00")


def _texts(name: str, values: object) -> tuple[str, ...]:
    if values is None:
        return ()
    several = values if isinstance(values, Iterable) and not isinstance(values, str) else [values]
    return tuple(dict.fromkeys(_text(name, value) for value in several))


def _pairs(name: str, mapping: object) -> list[tuple[object, object]]:
    if mapping is None:
        return []
    if not isinstance(mapping, Mapping):
        raise _wrong(name, "takes a mapping, such as {'old': 'new'} or {'tier': 1}", mapping)
    return list(mapping.items())


def _whole(name: str, value: object, least: int) -> int:
    if isinstance(value, bool | np.bool_) or not isinstance(value, numbers.Integral) or int(value) < least:
        raise _wrong(name, f"must be a whole number of at least {least}", value)
    return int(value)


def _wrong(name: str, rule: str, value: object) -> OptionError:
    return OptionError(f"The option {name} {rule}, not {value!r}.", "bad-option", see=[name])
