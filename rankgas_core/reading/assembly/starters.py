"""Groups and odds beside the results, and the final rows that have no results yet."""

from typing import NamedTuple

import numpy as np

from rankgas_core.arrays import Bools, Floats, Ints
from rankgas_core.errors import OptionError
from rankgas_core.line_ups import NO_GROUP, LineUps
from rankgas_core.reading.assembly.odds import column_of_odds, is_scratched
from rankgas_core.reading.cells.numbers import is_blank
from rankgas_core.reading.cells.places import Status
from rankgas_core.reading.cells.vocabulary import Words
from rankgas_core.reading.layouts.records import Records
from rankgas_core.reading.phrases import quoted
from rankgas_core.reading.tables.columns import Column

_TO_COME = Words("tbd tba tbc pending upcoming entered declared")


class Starters(NamedTuple):
    """Records, each with its item's position on the axes."""

    record: Ints
    item: Ints


def upcoming(records: Records, period: Ints, status: Ints) -> Bools:
    """The records of the periods after the last result. Only a long table can list an item and leave its result out."""
    last = period[status == Status.PLACED] if records.options.layout == "long" else period
    return period > int(last.max())


def will_start(records: Records) -> Bools:
    """Of records without a result. Any word in its place, or NR for the odds, says that the item is out."""
    options = records.options
    is_open = records.result.where(lambda text: is_blank(text) or _TO_COME.spell(text) or text == "?")
    is_out = _column(records, options.odds[0], "odds").where(is_scratched)[records.row] if options.odds else False
    return np.asarray((is_open | records.result.among(options.na)) & ~np.asarray(is_out))


def line_ups(records: Records, period: Ints, starters: Starters) -> LineUps:
    """`period` is that of each record."""
    cells = period[starters.record] * (starters.item.max() + 1) + starters.item
    order = np.argsort(cells)
    first = np.minimum.reduceat(order, np.flatnonzero(np.diff(cells[order], prepend=-1)))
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
    if not options.odds:
        return group, np.full(len(row), np.nan)
    return group, column_of_odds(_column(records, options.odds[0], "odds"), records.table, options, row)


def _column(records: Records, name: str, option: str) -> Column:
    if not records.rows_are_items:
        words = "Groups and odds need a table with a row for each item. Leave them out, or reshape the table."
        raise OptionError(words, "bad-option", see=[option])
    column = records.table.column(name, option)
    if column.name in (records.options.rank, records.options.score):
        raise OptionError(
            f"{quoted(column.name)} is the result, which is not known before the start.", "bad-option", see=[option]
        )
    return column
