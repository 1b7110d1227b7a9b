"""Wide tables: items one way, periods the other, and places or scores in the cells."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from rankgas_core.errors import DataError
from rankgas_core.notes import Note, Remedy
from rankgas_core.reading.cells import vocabulary
from rankgas_core.reading.cells.labels import YEAR_WITHIN, are_periods, calendar_year
from rankgas_core.reading.cells.places import LIKE_PLACES, are_whole, likeness_to_places
from rankgas_core.reading.layouts import families, roles, since_entry
from rankgas_core.reading.layouts.families import Family
from rankgas_core.reading.layouts.measures import is_sideshow
from rankgas_core.reading.layouts.records import Records, one_period
from rankgas_core.reading.layouts.rows import row_roles
from rankgas_core.reading.options import Cells, PeriodsIn, ReadOptions
from rankgas_core.reading.phrases import listing
from rankgas_core.reading.tables.columns import Column, stacked
from rankgas_core.reading.tables.table import Table

_SUMMARY = vocabulary.TOTAL | vocabulary.RANK | vocabulary.Words("points pts score net nett change diff #")
_NOT_AN_ITEM = vocabulary.TOTAL | vocabulary.WEIGHT | vocabulary.Words("id age sample samplesize lead margin")
_COLUMNS_TO_JUDGE = 200
_LONGEST_CHART = 200


def period_columns(free: Sequence[Column]) -> list[Column]:
    """The columns of results whose headings are periods by their own words."""
    cells = [column for column in free if not column.holds_names and column.heading]
    dated = [column for column in cells if are_periods([column.heading])]
    stems = families.by_year(cells)
    if len(stems) > 1 and any(set(dated) <= set(family) for family in stems.values()):
        dated = []  # among `hdi_2019` and `le_2019`, `abr_2019` is no April
    if sum(calendar_year(column.heading) is not None for column in dated) >= 2:
        return dated
    # Beside a column of years, T1 and T2 or May and June are items.
    labels = [column for column in free if column.holds_names or vocabulary.TIME.spell(column.heading)]
    if len(dated) >= 2 and not (labels and all(roles.time_candidates([column]) for column in labels)):
        return dated
    return list(next(iter(_measures(cells).values()), ()))


def _measures(free: Sequence[Column]) -> dict[str, Family]:
    """The families with a column a year, of which the user may mean any. Places come before what they are made of."""
    found = families.by_year(free)
    found = {stem: family for stem, family in found.items() if not is_sideshow(stem)} or found
    ranks = [stem for stem in found if vocabulary.RANK.within(stem)]
    if len(ranks) == 1 and (len(found) == 2 or vocabulary.RANK.spell(ranks[0])):
        return {ranks[0]: found[ranks[0]]}
    return found


def survey_questions(free: Sequence[Column]) -> dict[str, Family]:
    """The questions of a survey that ask for a ranking, apart from whatever else its export holds."""
    found = families.by_answer(free)
    if not found:
        return {}
    least = max(LIKE_PLACES, likeness(item_columns(free), "rows"))
    ranked = {stem: family for stem, family in found.items() if likeness(list(family), "rows") >= least}
    has_voters = any(column.named(vocabulary.BALLOT) for column in free)
    return ranked or (found if has_voters and not families.by_year(free) else {})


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
    if any(column.heading.isdigit() for column in dated):  # a mistyped year is to be asked about, not passed over
        dated += [column for column in rest if column.heading.isdigit()]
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
    if not options.item and survey_questions(free):
        return "rows"
    if options.item or since_entry.week_columns(free) or period_columns(free) or starts_with_items(free):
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
    plain = replace(options, layout="wide", rank=None, score=None)
    free = roles.unclaimed(table, plain)
    is_by_year = families.asked_for(families.by_year(free), options) is not None
    periods_in = options.periods_in or ("columns" if is_by_year else orientation(free, plain))
    plain = replace(plain, periods_in=periods_in)
    plain = replace(plain, item=()) if periods_in == "rows" else replace(plain, time=(), rows_are=None)
    free = roles.unclaimed(table, plain)
    calendar = since_entry.in_wide_table(free, options, notes)
    stem, labels = (
        _body(table, free, plain, options) if calendar is None else (None, dict.fromkeys(calendar.columns, ""))
    )
    body = list(labels)
    others = [column for column in free if column not in labels]
    result = stacked(body, stem or "the table")
    if stem is not None:
        result = replace(result, heading=stem)
        plain = replace(plain, rank=options.rank and stem, score=options.score and stem)
        plain = replace(plain, cells=plain.cells or ("ranks" if options.rank else "scores"))
    if calendar and plain.cells is None and are_whole(result.places) and np.nanmax(result.places) <= _LONGEST_CHART:
        plain = replace(plain, cells="ranks")  # which skip, where the table has only the entries of one year
    options = replace(plain, cells=plain.cells or _cells(body, result, periods_in, notes))
    across = np.repeat(np.arange(len(body)), len(table))
    headings = Column.of_texts("item" if periods_in == "rows" else "period", list(labels.values())).take(across)
    if periods_in == "rows":
        is_survey = any(label != column.name for column, label in labels.items())
        found = row_roles(table, others, options, "ballots" if is_survey else "periods", notes, is_form=is_survey)
        records = found.records(table, body, headings, result)
    else:
        records = _with_items_in_rows(table, others, options, calendar.weeks if calendar else headings, result)
        records = replace(records, spare=tuple(column for column in records.spare if column not in labels))
        if not options.by and all(column.named(vocabulary.BALLOT) for column in body):
            words = f"The columns {listing(labels.values(), 2)} were read as ballots of one period."
            notes.append(Note("rows-are", words))
            records = replace(records, time=(one_period(len(across)),), ballot=across)
    free_columns = set(others)
    unused = [column.name for column in records.spare if column in free_columns and column.holds_results]
    if unused and stem is None:
        words = f"Not read as {'items' if periods_in == 'rows' else 'periods'}: {listing(unused)}."
        notes.append(Note("unused-columns", words))
    return records


def _body(table: Table, free: Sequence[Column], options: ReadOptions, asked: ReadOptions) -> tuple[str | None, Family]:
    """The columns of results with their items or periods, and the stem by which `asked` chose them, if it did."""
    has_rows = options.periods_in == "rows"
    every = families.by_answer(free) if has_rows else families.by_year(free)
    if (stem := families.asked_for(every, asked)) is not None:
        return stem, every[stem]
    time = roles.given(table, options.time, "time")
    body = item_columns([*time, *free]) if has_rows else result_columns(free)
    rivals = survey_questions(free) if has_rows else _measures(free)
    if len(rivals) > 1 and (has_rows or set(body) == set(next(iter(rivals.values())))):
        answers = {stem: _choosing(table, stem, family, has_rows) for stem, family in rivals.items()}
        raise families.which("question" if has_rows else "measure", answers)
    if has_rows and rivals:
        return None, next(iter(rivals.values()))
    taken = {*time, *(table.find(name) for name in options.where)}
    body = [column for column in body if column not in taken and (column.heading or table.header_row == 0)]
    if len(body) < 1 + has_rows:
        words = f"A wide table needs a column of places or scores for each {'item' if has_rows else 'period'}"
        raise DataError(f"{words}, and too few were found.", "layout", see=["layout", "periods_in", "header_row"])
    if has_rows and (whole := [family for family in every.values() if set(family) == set(body)]):
        return None, whole[0]
    return None, {
        column: column.heading or (column.name if has_rows else str(number)) for number, column in enumerate(body, 1)
    }


def _choosing(table: Table, stem: str, family: Family, has_rows: bool) -> dict[str, str]:
    are_places = likeness(list(family), "rows" if has_rows else "columns") > LIKE_PLACES
    option = "rank" if are_places or (vocabulary.RANK.within(stem) and not is_sideshow(stem)) else "score"
    return {option: stem} | ({"layout": "wide"} if table.find(stem) else {})


def _with_items_in_rows(
    table: Table, others: Sequence[Column], options: ReadOptions, time: Column, result: Column
) -> Records:
    by = roles.given(table, options.by, "by")
    ballot = roles.groups(by, len(table))
    item = roles.given(table, options.item, "item") or roles.choose_item(others, ballot) or list(others[:1])
    if not item:
        raise DataError("No column holds the names of the items.", "no-item", see=["item", "periods_in"])
    row = np.tile(np.arange(len(table)), len(time) // len(table))
    key = roles.item_key(item)
    # With a table for each season, one below another, the columns are the rounds of that season.
    seasons = [column for column in others if column not in item and column.named(vocabulary.TIME)]
    is_stacked = not key.is_unique and not any(map(calendar_year, time.texts))
    seasons = [column for column in seasons if is_stacked and column.share(calendar_year) == 1][:1]
    spare = tuple(column for column in table.columns if column not in (*item, *by, *seasons))
    filled = replace(options, item=roles.names(item))
    return Records(
        table, filled, spare, row, (*(column.take(row) for column in seasons), time), ballot[row], key.take(row), result
    )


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
