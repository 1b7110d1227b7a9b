"""Whether a table is long, wide, an ordering list or a list of matches."""

from collections.abc import Sequence
from dataclasses import replace

from rankgas_core.errors import DataError
from rankgas_core.notes import Note, Remedy
from rankgas_core.reading import limits
from rankgas_core.reading.cells import vocabulary
from rankgas_core.reading.cells.places import LIKE_PLACES
from rankgas_core.reading.layouts import families, orders, roles, since_entry, wide
from rankgas_core.reading.layouts.long import read_long
from rankgas_core.reading.layouts.match_roles import are_matches
from rankgas_core.reading.layouts.matches import MatchRows, read_matches
from rankgas_core.reading.layouts.records import Records
from rankgas_core.reading.options import Layout, ReadOptions
from rankgas_core.reading.phrases import quoted
from rankgas_core.reading.tables.columns import Column
from rankgas_core.reading.tables.table import Table

_READERS = {"long": read_long, "wide": wide.read_wide, "orders": orders.read_orders}


def read_records(table: Table, options: ReadOptions, notes: list[Note]) -> Records | MatchRows:
    if len(table) == 0:
        raise DataError("The table has a header and no rows. Add the rankings.", "empty", see=["header_row", "sheet"])
    if table.is_preflib:
        options = _preflib_roles(table, options, notes)
    table = roles.with_periods_filled_down(table, options, notes).select(options.where)
    layout = options.layout or _guess(table, options)
    if layout == "matches":
        return read_matches(table, options, notes)
    if layout in ("wide", "orders"):
        limits.check_costly_table(len(table), len(table.columns))
    return _READERS[layout](table, options, notes)


def _guess(table: Table, options: ReadOptions) -> Layout:
    if are_matches(table, options):
        return "matches"
    if (result := options.rank or options.score) is not None:
        return "long" if table.find(result) else _layout_of_family(table, options)
    if options.time and options.item:
        return "long"
    free = roles.unclaimed(table, options)
    if families.by_mark(free):
        return "orders"
    if (
        since_entry.week_columns(free)
        or since_entry.lacks_dates(free)
        or (not options.item and not families.by_choice(free) and wide.survey_questions(free))
    ):
        return "wide"
    if not options.item and (orders.period_columns(free) or orders.place_columns(free) or orders.list_column(free)):
        return "orders"
    if options.periods_in:
        return "wide"
    if len(table.columns) == 1:
        raise DataError(
            f"Only one column was found, {quoted(table.columns[0].name)}. "
            "Put commas, semicolons or tabs between the period, the item and the place.",
            "layout",
        )
    return "wide" if _is_wide(table, free, options) else "long"


def _layout_of_family(table: Table, options: ReadOptions) -> Layout:
    """Where the result names no column, it may name the stem of several."""
    if families.asked_for(families.by_choice(table.columns), options):
        return "orders"
    stems = families.by_year(table.columns) | families.by_answer(table.columns)
    return "wide" if families.asked_for(stems, options) else "long"


def _is_wide(table: Table, free: Sequence[Column], options: ReadOptions) -> bool:
    times = roles.given(table, options.time, "time") or roles.time_candidates(free)
    names = roles.given(table, options.item, "item") or [
        column for column in free if column.holds_names and column not in times and not column.named(vocabulary.BALLOT)
    ]
    numeric = [column for column in free if column.holds_results and column not in times]
    has_places = any(vocabulary.RANK.spell(column.heading) for column in numeric)
    has_result = any(column.named(vocabulary.RANK | vocabulary.SCORE) for column in numeric)
    has_items = any(vocabulary.ITEM.spell(column.heading) for column in free)
    periods_repeat = any(not column.is_unique for column in times)

    # The headings say so.
    if (wide.period_columns(free) and not (periods_repeat and has_result)) or wide.starts_with_items(free):
        return True
    # A row for each period, and nothing but numbers beside it.
    if times and times[0].is_unique and not names and len(numeric) > 2:
        return True
    if has_places and (periods_repeat or (has_items and len(numeric) < 4)):
        return False

    across = [] if options.item else wide.item_columns(free)
    if len(across) >= 2 and wide.likeness(across, "rows") > LIKE_PLACES:
        # Two or three small numbers in a row of a long table can look like places by chance.
        names_repeat = bool(names) and (periods_repeat or not names[0].is_unique)
        return not (names_repeat and (has_items or len(across) < 3))
    if times and not periods_repeat:
        return len(across) >= 2 and len(names) < 3 and not (has_items and has_result)
    if not names:
        return len(across) >= 2 and not has_items and (table.header_row != 0 or table.columns[0].is_unique)
    return not periods_repeat and _mostly_unique(names) and _has_labelled_periods(table, free, options)


def _has_labelled_periods(table: Table, free: Sequence[Column], options: ReadOptions) -> bool:
    """With a row for each item, whether the other columns are periods, such as race tracks, and not measurements."""
    down = wide.result_columns(free)
    unnamed = [column for column in down if not column.named(vocabulary.RANK | vocabulary.NOT_RESULT)]
    if len(unnamed) >= 2 and wide.likeness(unnamed, "columns") > LIKE_PLACES:
        return True
    counts_up = [column.heading for column in down] == [str(number) for number in range(1, len(down) + 1)]
    return len(down) >= 2 and (counts_up or options.cells is not None or not table.columns[0].heading)


def _mostly_unique(names: Sequence[Column]) -> bool:
    return any(len(column.texts) > 0.8 * len(column) for column in names)


def _preflib_roles(table: Table, options: ReadOptions, notes: list[Note]) -> ReadOptions:
    files = (table.origin.name,) if table.origin else ()
    if options.rows_are is None and not files:
        words = "PrefLib files have no time field, so the lines were read as ballots of one period."
        notes.append(
            Note("rows-are", words, "check", [Remedy("Read them as periods in order", {"rows_are": "periods"})])
        )
    options = replace(options, layout="long", item=("item",), rank="place", score=None, weight="count")
    if options.rows_are == "periods":
        return replace(options, time=(*files, "line"), by=None)
    return replace(options, time=files, by="line", rows_are="ballots")
