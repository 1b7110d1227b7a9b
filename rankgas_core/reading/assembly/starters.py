"""Groups and odds beside the results, and the final rows that have no results yet."""

import re
from typing import NamedTuple

import numpy as np

from rankgas_core.arrays import Bools, Floats, Ints
from rankgas_core.errors import DataError, OptionError
from rankgas_core.line_ups import NO_GROUP, LineUps
from rankgas_core.reading.cells.numbers import is_blank
from rankgas_core.reading.cells.places import Status
from rankgas_core.reading.layouts.records import Records
from rankgas_core.reading.phrases import quoted
from rankgas_core.reading.tables.columns import Column

_FRACTION = re.compile(r"(\d+) ?[/-] ?([1-9]\d*)(?: ?[jc]?f(?:av)?)?", re.I)


class Starters(NamedTuple):
    """Records, each with its item's position on the axes."""

    record: Ints
    item: Ints


def upcoming(records: Records, period: Ints, status: Ints) -> Bools:
    """The records of the periods after the last result. Only a long table can list an item and leave its result out."""
    last = period[status == Status.PLACED] if records.options.layout == "long" else period
    return period > int(last.max())


def line_ups(records: Records, period: Ints, starters: Starters) -> LineUps:
    """`period` is that of each record."""
    cells = period[starters.record] * (starters.item.max() + 1) + starters.item
    first = np.unique(cells, return_index=True)[1]
    record, options = starters.record[first], records.options
    return LineUps(
        tuple(_column(records, name, "groups").name for name in options.groups),
        _column(records, options.odds[0], "odds").name if options.odds else None,
        period[record],
        starters.item[first],
        *groups_and_odds(records, record),
    )


def groups_and_odds(records: Records, record: Ints) -> tuple[Ints, Floats]:
    options, row = records.options, records.row[record]
    group = np.full((len(row), len(options.groups)), NO_GROUP)
    for index, name in enumerate(options.groups):
        column = _column(records, name, "groups")
        group[:, index] = np.where(column.where(is_blank) | column.among(options.na), NO_GROUP, column.codes)[row]
    if len(options.odds) > 1:
        raise OptionError("A ranking has one column of odds, those of a win.", "bad-option", see=["odds"])
    return group, _odds(records, row) if options.odds else np.full(len(row), np.nan)


def _column(records: Records, name: str, option: str) -> Column:
    if not records.rows_are_items:
        words = "Groups and odds need a table with a row for each item. Leave them out, or reshape the table."
        raise OptionError(words, "bad-option", see=[option])
    return records.table.column(name, option)


def _odds(records: Records, row: Ints) -> Floats:
    column = _column(records, records.options.odds[0], "odds")
    fractions = np.array([_fractional(text) for text in column.texts])[column.codes]
    is_empty = (column.where(is_blank) | column.among(records.options.na))[row]
    odds = np.where(is_empty, np.nan, np.where(np.isnan(fractions), column.numbers, fractions)[row])
    if (wrong := row[~is_empty & ~(odds >= 1)]).size:
        text = column.text(wrong[0])
        raise DataError(
            f"Row {records.table.row_name(wrong[0])}: {quoted(text)} in {quoted(column.name)} is neither decimal "
            "odds of at least 1 nor a fraction such as 5/2.",
            "bad-cell",
            [records.options.emptying(column.take(wrong).texts[:10])],
        )
    return odds


def _fractional(text: str) -> float:
    if text.casefold() in ("evens", "evs"):
        return 2.0
    match = _FRACTION.fullmatch(text)
    return 1.0 + int(match[1]) / int(match[2]) if match else np.nan
