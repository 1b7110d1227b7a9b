"""Wide tables: items one way, periods the other, and places or scores in the cells."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from rankgas_core.errors import DataError
from rankgas_core.notes import Note, Remedy
from rankgas_core.reading.cells import vocabulary
from rankgas_core.reading.cells.labels import YEAR_WITHIN, are_periods, calendar_year
from rankgas_core.reading.cells.places import are_whole, likeness_to_places
from rankgas_core.reading.layouts import roles
from rankgas_core.reading.layouts.records import Records, one_period, stacked
from rankgas_core.reading.layouts.rows import row_roles
from rankgas_core.reading.options import Cells, PeriodsIn, ReadOptions
from rankgas_core.reading.phrases import listing
from rankgas_core.reading.tables.columns import Column
from rankgas_core.reading.tables.table import Table

LIKE_PLACES = 0.6

_SUMMARY = vocabulary.TOTAL | vocabulary.RANK | vocabulary.Words("points pts score net nett change diff #")
_NOT_AN_ITEM = vocabulary.TOTAL | vocabulary.WEIGHT | vocabulary.Words("id age sample samplesize lead margin")
_COLUMNS_TO_JUDGE = 200


def period_columns(free: Sequence[Column]) -> list[Column]:
    """The columns of results whose headings are periods by their own words."""
    cells = [column for column in free if not column.holds_names and column.heading]
    dated = [column for column in cells if are_periods([column.heading])]
    if sum(calendar_year(column.heading) is not None for column in dated) >= 2:
        return dated
    # Beside a column of years, T1 and T2 or May and June are items.
    labels = [column for column in free if column.holds_names or vocabulary.TIME.spell(column.heading)]
    if len(dated) >= 2 and not (labels and all(roles.time_candidates([column]) for column in labels)):
        return dated
    # rank_2019, rank_2020: the same words around each year.
    families: dict[str, list[Column]] = {}
    for column in cells:
        if YEAR_WITHIN.search(column.heading):
            families.setdefault(YEAR_WITHIN.sub("", column.heading), []).append(column)
    family = max(families, key=lambda rest: (len(families[rest]) > 1, vocabulary.RANK.within(rest)), default="")
    return families[family] if len(families.get(family, ())) >= 2 else []


def item_columns(free: Sequence[Column]) -> list[Column]:
    """The columns that could each be an item."""
    return [
        column for column in free if (column.holds_results or column.is_empty) and not _is_about_the_row(column, free)
    ]


def _is_about_the_row(column: Column, free: Sequence[Column]) -> bool:
    if len(column.heading) <= 2 and column is not free[0] and column.share(calendar_year) < 0.9:
        return False  # among items called A to Z or by country codes, N is no count and T no time
    is_key = vocabulary.words(column.heading)[1:][-1:] == ("id",)
    return is_key or _NOT_AN_ITEM.spell(column.heading) or _is_row_label(column, free)


def result_columns(free: Sequence[Column]) -> list[Column]:
    """The columns that could each be a period."""
    dated = period_columns(free)
    rest = [column for column in free if column.holds_results and not _is_summary(column)]
    if not dated:
        return [column for column in rest if not column.named(vocabulary.ITEM | vocabulary.CODE)]
    # Pre-season, Week 1, Week 2, Final: what counts like the periods beside it is one too.
    if not any(YEAR_WITHIN.search(column.heading) for column in dated) and likeness(dated, "columns") > LIKE_PLACES:
        dated += [column for column in rest if column.heading and likeness([column], "columns") > LIKE_PLACES]
    return sorted(set(dated), key={column: turn for turn, column in enumerate(free)}.__getitem__)


def likeness(body: Sequence[Column], periods_in: PeriodsIn) -> float:
    """How much the cells look like places, if the periods run that way."""
    if not body:
        return 0.0
    if periods_in == "columns":
        body = body[:_COLUMNS_TO_JUDGE]
    rows = np.arange(min(len(body[0]), _COLUMNS_TO_JUDGE) if periods_in == "rows" else len(body[0]))
    cells = stacked([column.take(rows) for column in body], "")
    ranking = np.tile(rows, len(body)) if periods_in == "rows" else np.repeat(np.arange(len(body)), len(rows))
    return likeness_to_places(cells.places, ranking)


def starts_with_items(free: Sequence[Column]) -> bool:
    """Whether it is a table of items by periods 1, 2, 3, in which even the items may be numbers."""
    steps = [column.heading for column in free[1:]]
    counts_up = len(steps) > 1 and steps == [str(number) for number in range(1, len(steps) + 1)]
    return counts_up and vocabulary.ITEM.spell(free[0].heading)


def orientation(free: Sequence[Column], options: ReadOptions) -> PeriodsIn:
    if options.time or options.rows_are:
        return "rows"
    if options.item or period_columns(free) or starts_with_items(free):
        return "columns"
    if any(_is_row_label(column, free) for column in free):
        return "rows"
    names = [column for column in free if column.holds_names]
    if any(column.named(vocabulary.ITEM) for column in names):
        return "columns"
    return (
        "rows"
        if not names or likeness(item_columns(free), "rows") > likeness(result_columns(free), "columns")
        else "columns"
    )


def read_wide(table: Table, options: ReadOptions, notes: list[Note]) -> Records:
    options = replace(options, layout="wide", rank=None, score=None)
    filters = {table.find(name) for name in options.where}
    periods_in = options.periods_in or orientation(roles.unclaimed(table, options), options)
    options = replace(options, periods_in=periods_in)
    options = replace(options, item=()) if periods_in == "rows" else replace(options, time=(), rows_are=None)
    free = roles.unclaimed(table, options)
    time = roles.given(table, options.time, "time")
    body = item_columns([*time, *free]) if periods_in == "rows" else result_columns(free)
    body = [column for column in body if column not in (*time, *filters) and (column.heading or table.header_row == 0)]
    if len(body) < (2 if periods_in == "rows" else 1):
        raise DataError(
            f"A wide table needs a column of places or scores for each {'item' if periods_in == 'rows' else 'period'}, "
            "and too few were found.",
            "layout",
            see=["layout", "periods_in", "header_row"],
        )
    in_body = set(body)
    others = [column for column in free if column not in in_body]
    result = stacked(body, "the table")
    options = replace(options, cells=options.cells or _cells(body, result, periods_in, notes))
    across = np.repeat(np.arange(len(body)), len(table))
    if periods_in == "rows":
        item = Column.of_texts("item", _item_names(body)).take(across)
        records = row_roles(table, others, options, "periods", notes).records(table, body, item, result)
    else:
        headings = [column.heading or str(number) for number, column in enumerate(body, 1)]
        records = _with_items_in_rows(table, others, options, Column.of_texts("period", headings).take(across), result)
        records = replace(records, spare=tuple(column for column in records.spare if column not in in_body))
        if not options.by and all(column.named(vocabulary.BALLOT) for column in body):
            notes.append(Note("rows-are", f"The columns {listing(headings, 2)} were read as ballots of one period."))
            records = replace(records, time=(one_period(len(across)),), ballot=across)
    unused = [column.name for column in records.spare if column in others and column.holds_results]
    if unused:
        notes.append(
            Note("unused-columns", f"Not read as {'items' if periods_in == 'rows' else 'periods'}: {listing(unused)}.")
        )
    return records


def _with_items_in_rows(
    table: Table, others: Sequence[Column], options: ReadOptions, time: Column, result: Column
) -> Records:
    by = roles.given(table, options.by, "by")
    ballot = roles.groups(by, len(table))
    item = roles.given(table, options.item, "item") or roles.choose_item(others, ballot) or list(others[:1])
    if not item:
        raise DataError("No column holds the names of the items.", "no-item", see=["item", "periods_in"])
    row = np.tile(np.arange(len(table)), len(time) // len(table))
    spare = tuple(column for column in table.columns if column not in (*item, *by))
    filled = replace(options, item=roles.names(item))
    return Records(table, filled, spare, row, (time,), ballot[row], roles.item_key(item).take(row), result)


def _is_row_label(column: Column, free: Sequence[Column]) -> bool:
    """Whether it says when or whose a row is. Among many items, one may be called Race, or score about 2000."""
    is_voter = column.named(vocabulary.BALLOT) and not any(map(str.isdigit, column.heading))
    if is_voter or vocabulary.TIME.spell(column.heading):
        return True
    is_at_edge = column is free[0] or (column is free[-1] and column.named(vocabulary.TIME))
    return (is_at_edge or not column.holds_results) and bool(roles.time_candidates([column]))


def _is_summary(column: Column) -> bool:
    return (
        _SUMMARY.spell(column.heading) or column.named(vocabulary.TOTAL) or vocabulary.ROW_NUMBER.spell(column.heading)
    )


def _item_names(body: Sequence[Column]) -> list[str]:
    """Survey tools head each column `Rank these [Apple]` or `Rank these - Apple`."""
    headings = [column.heading or column.name for column in body]
    question = re.match(r".{10,}?(?: \[| - )", headings[0], re.S)
    if question is None or not all(heading.startswith(question[0]) for heading in headings):
        return headings
    return [heading[question.end() :].removesuffix("]" if question[0].endswith("[") else "") for heading in headings]


def _cells(body: Sequence[Column], result: Column, periods_in: PeriodsIn, notes: list[Note]) -> Cells:
    if likeness(body, periods_in) > LIKE_PLACES:
        return "ranks"
    is_headed = all(column.named(vocabulary.RANK) for column in body)
    is_written = np.mean(np.isfinite(result.places) & np.isnan(result.numbers)) > 0.1
    if are_whole(result.places) and (is_headed or is_written or _is_part_of_a_list(result, len(body), periods_in)):
        remedy = Remedy("Read them as scores", {"cells": "scores"})
        notes.append(Note("cells", "The cells were read as places, with 1 the best.", "check", [remedy]))
        return "ranks"
    remedy = Remedy("Read them as places", {"cells": "ranks"})
    notes.append(Note("cells", "The cells do not count 1, 2, 3, so they were read as scores.", "info", [remedy]))
    return "scores"


def _is_part_of_a_list(result: Column, n_columns: int, periods_in: PeriodsIn) -> bool:
    """Some items of a longer list skip places, but unlike counts they have few ties, no zeros and mostly a first."""
    places = result.places.reshape(n_columns, -1)
    places = np.sort(places.T if periods_in == "rows" else places, axis=1)
    best = places[np.isfinite(places[:, 0]), 0]
    ties = (np.diff(places, axis=1) == 0).sum()
    return bool(best.min() > 0 and np.mean(best == 1) > 0.5 and ties <= 0.1 * np.isfinite(places).sum())
