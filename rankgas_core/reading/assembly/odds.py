"""Columns of odds, and whether they add up as a bookmaker's do."""

from collections.abc import Sequence

import numpy as np

from rankgas_core.arrays import Floats, Ints
from rankgas_core.errors import DataError
from rankgas_core.notes import Note
from rankgas_core.reading.cells.numbers import is_blank
from rankgas_core.reading.cells.odds import read_odds
from rankgas_core.reading.cells.places import Status, status_of
from rankgas_core.reading.options import ReadOptions
from rankgas_core.reading.phrases import listing, quoted
from rankgas_core.reading.tables.columns import Column, first_rows
from rankgas_core.reading.tables.table import Table

_USUAL_BOOK = {"period": (0.6, 2.0), "match": (0.9, 1.3)}  # what the chances add up to, with the margin


def column_of_odds(column: Column, table: Table, options: ReadOptions, row: Ints) -> Floats:
    """It may be several of the table's columns, one after another."""
    prices = read_odds(column.texts, column.numbers[first_rows(column.codes)])[column.codes]
    is_empty = (column.where(is_blank) | column.where(is_scratched) | column.among(options.na))[row]
    odds = np.where(is_empty, np.nan, prices[row])
    if (wrong := row[~is_empty & ~(odds >= 1)]).size:
        raise DataError(
            f"Row {table.row_name(wrong[0] % len(table))}: {quoted(column.text(wrong[0]))} in {quoted(column.name)} "
            "is not odds such as 3.5, 5/2, +250 or 29%.",
            "bad-cell",
            [options.emptying(column.take(wrong).texts[:10])],
        )
    return odds


def is_scratched(text: str) -> bool:
    return text[:1].isalpha() and status_of(text) in (Status.ABSENT, Status.UNRANKED)


def book_note(sums: Floats, columns: Sequence[str], within: str) -> list[Note]:
    """The chances that the odds of a period or a match imply add up to a little over 1."""
    least, most = _USUAL_BOOK[within]
    if not (sums > 0).any() or least < (usual := np.median(sums[sums > 0])) < most:
        return []
    words = f"The chances implied by {listing(columns)} add up to about {usual:.0%} in a {within}."
    what = "the odds of a win" if within == "period" else "those of each way in which it can end"
    return [Note("odd-odds", f"{words} Check that these are {what}.", "serious", see=["odds"])]
