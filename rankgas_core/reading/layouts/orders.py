"""Ordering lists: a row for each ranking, with the names from the winner down."""

import re
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

import numpy as np

from rankgas_core.arrays import Bools
from rankgas_core.errors import DataError
from rankgas_core.notes import Note
from rankgas_core.reading import limits
from rankgas_core.reading.cells import vocabulary
from rankgas_core.reading.cells.labels import are_periods, named_place
from rankgas_core.reading.layouts import families, roles
from rankgas_core.reading.layouts.families import Family
from rankgas_core.reading.layouts.records import Records
from rankgas_core.reading.layouts.rows import row_roles
from rankgas_core.reading.options import ReadOptions
from rankgas_core.reading.phrases import listing
from rankgas_core.reading.tables.columns import Column, stacked
from rankgas_core.reading.tables.table import Table

_NOBODY = re.compile(
    r"[-–—?]*|n/a|tb[ad]|not (?:held|awarded)|cancell?ed|no (?:award|contest|winner)|vacant"
    r"|(?:under|over) ?vote|skipped|\(blank\)|no (?:selection|ranking|second choice)",
    re.I,
)
_LIST_MARKS = (">", ";", ",")


def period_columns(free: Sequence[Column]) -> list[Column]:
    """The columns of an ordering list that runs downwards: a period at the top, and then the names."""
    names = [column for column in free if column.holds_names]
    return names if len(names) >= 2 and are_periods(column.heading for column in names) else []


def place_columns(free: Sequence[Column]) -> dict[Column, int]:
    """The columns that hold the names of an ordering list, with the place of each. Empty if there are none."""
    if contests := families.by_choice(free):
        return {column: int(place) for column, place in next(iter(contests.values())).items()}
    headed = {column: place for column in free if (place := named_place(column.heading)) is not None}
    with_names = {column: place for column, place in headed.items() if not column.holds_results}
    if sum(column.holds_names for column in with_names) >= 2 and len(with_names) > len(headed) / 2:
        # A name such as "007" or "Ex" may make one column look like results.
        places = {
            column: place for column, place in headed.items() if column in with_names or _shares(column, with_names)
        }
        last = max(places, key=free.index)
        overflow = [column for column in free[free.index(last) + 1 :] if not column.heading and column.holds_names]
        return places | {column: max(places.values()) + step for step, column in enumerate(overflow, 1)}
    has_items = any(column.holds_names and column.named(vocabulary.ITEM) for column in free)
    has_places = any(vocabulary.RANK.spell(column.heading) for column in free if column.holds_results)
    if len(headed) >= 2 and not (has_items or has_places) and _hold_numbered_items(list(headed)):
        return headed

    names = [column for column in free if column.holds_names]
    uses = Counter(text for column in names for text in column.texts if text)
    sharing = [column for column in names if column.share(lambda text: uses[text] > 1) >= 0.3]
    sharing = [column for column in sharing if not are_periods([column.heading])]
    is_headed = any(column.heading for column in sharing[1:])
    if len(sharing) < (3 if is_headed else 2) or _repeat_within_rows(sharing):
        return {}
    if is_headed and any(column.holds_results and column.named(vocabulary.RANK) for column in free):
        return {}
    if not is_headed:
        sharing = [column for column in names if names.index(column) >= names.index(sharing[0])]
    return {column: place for place, column in enumerate(sharing, 1)}


def list_column(free: Sequence[Column]) -> tuple[Column, str] | None:
    """A column whose cells are whole rankings, such as `A > B > C`, and the mark between the names."""
    if any(column.holds_results and column.named(vocabulary.RANK) for column in free):
        return None
    pairs = ((column, mark) for column in free if column.holds_names for mark in _LIST_MARKS)
    return next((pair for pair in pairs if _holds_lists(*pair)), None)


def _holds_lists(column: Column, mark: str) -> bool:
    if mark == ">":
        return column.share(lambda text: mark in text and "<" not in text) > 0.6
    parts = [(name.strip(), place) for text in column.texts[:200] for place, name in enumerate(text.split(mark))]
    names = {name for name, _ in parts}
    # The parts of an address or of a series' key come again too, but always in the same place.
    move_about = len(set(parts)) > 1.2 * len(names)
    return column.share(lambda text: text.count(mark) >= 2) > 0.6 and len(names) <= len(parts) / 2 and move_about


def read_orders(table: Table, options: ReadOptions, notes: list[Note]) -> Records:
    contests = families.by_choice(table.columns)
    contest = families.asked_for(contests, options)
    if contest is None and len(contests) > 1:
        raise families.which("contest", {stem: {"rank": stem} for stem in contests})
    others = {column for stem, family in contests.items() if contest not in (stem, None) for column in family}
    options = replace(options, layout="orders", item=(), rank=contest, score=None, cells=None)
    free = [column for column in roles.unclaimed(table, options) if column not in others]
    if marks := families.by_mark(free):
        return _read_marks(table, free, marks, replace(options, periods_in="rows"), notes)
    periods_in = options.periods_in or ("columns" if period_columns(free) else "rows")
    options = replace(options, periods_in=periods_in)
    records = _read_rows(table, free, options, notes) if periods_in == "rows" else _read_columns(table, options)
    item = records.item
    nobody = item.where(_NOBODY.fullmatch) | item.among(options.na) | _is_padding(item, len(table))
    return _ties_split(records.take(~nobody))


def _read_rows(table: Table, free: Sequence[Column], options: ReadOptions, notes: list[Note]) -> Records:
    places = place_columns(free)
    lists = None if places else list_column(free)
    if lists:
        body = [lists[0]]
        places = {column: place for place, column in enumerate(_split(*lists), 1)}
    else:
        places = places or _remaining_columns(free)
        body = list(places)
        is_headed = families.by_choice(body) or all(
            not column.heading or named_place(column.heading) is not None for column in body
        )
        if not is_headed:
            words = f"The columns {listing(roles.names(body))} were read as first place, second, and so on."
            notes.append(Note("place-columns", words, "check", see=["layout"]))
    is_form = all(column.named(vocabulary.CHOICE) for column in body) or bool(families.by_choice(body))
    others = [column for column in free if column not in body]
    found = row_roles(table, others, options, "ballots", notes, is_form=is_form)
    place = Column.of_texts("place", [str(place + (0 in places.values())) for place in places.values()])
    across = np.repeat(np.arange(len(places)), len(table))
    return found.records(table, body, stacked(list(places), "item"), place.take(across))


def _read_marks(
    table: Table, free: Sequence[Column], marks: Mapping[str, Family], options: ReadOptions, notes: list[Note]
) -> Records:
    body = {column: (name, place) for name, family in marks.items() for column, place in family.items()}
    firsts = np.sum([column.where("1".__eq__) for column, (_, place) in body.items() if place == "1"], axis=0)
    if np.mean(firsts > 1) > 0.2:
        words = "Many ballots mark several first choices, so the columns hold several contests. Save those of one."
        raise DataError(words, "mixed")
    across = np.repeat(np.arange(len(body)), len(table))
    item, place = (
        Column.of_texts(name, texts).take(across)
        for name, texts in zip(("item", "place"), zip(*body.values(), strict=True), strict=True)
    )
    found = row_roles(table, [column for column in free if column not in body], options, "ballots", notes, is_form=True)
    return found.records(table, list(body), item, place).take(stacked(list(body), "").where("1".__eq__))


def _read_columns(table: Table, options: ReadOptions) -> Records:
    options = replace(options, time=(), by=None, rows_are=None)
    free = roles.unclaimed(table, options)
    body = [column for column in free if column.holds_names]
    if not body:
        raise DataError("No column holds names from the winner down.", "layout", see=["layout", "periods_in"])
    down = Column.of_texts("place", [str(place) for place in range(1, len(table) + 1)])
    written = [column for column in free if column.holds_results and column.named(vocabulary.RANK)]
    row, across = np.tile(np.arange(len(table)), len(body)), np.repeat(np.arange(len(body)), len(table))
    time = Column.of_texts("period", roles.names(body)).take(across)
    place = (written[0] if written else down).take(row)
    return Records(table, options, (), row, (time,), np.zeros_like(row), stacked(body, "item"), place)


def _shares(column: Column, others: Iterable[Column]) -> bool:
    return any(not set(column.texts).isdisjoint(set(other.texts) - {""}) for other in others)


def _hold_numbered_items(columns: Sequence[Column]) -> bool:
    """Under `1st` or `choice 2` even numbers are items. Under `2` or `R2` they are places in a round."""
    are_worded = all(re.search(r"[^\W\d_]{2}", column.heading) for column in columns)
    are_counts = any(column.named(vocabulary.MEDAL) and "0" in column.texts for column in columns)
    # The prices of gold and silver do not come again in each other's column.
    return are_worded and not are_counts and _shares(columns[0], columns[1:])


def _repeat_within_rows(columns: Sequence[Column]) -> bool:
    """Whether the columns often say the same thing in one row, as a name in several languages does."""
    names = stacked(list(columns[:10]), "")
    cells = names.codes.reshape(-1, len(columns[0]))
    filled = names.where(bool).reshape(cells.shape)
    same = (cells[1:] == cells[:-1]) & filled[1:]
    return bool(same.any(axis=0).mean() > 0.2)


def _remaining_columns(free: Sequence[Column]) -> dict[Column, int]:
    """Told that this is an ordering list, take the names in the order of their columns."""
    times = roles.time_candidates(free)
    rest = [
        column for column in free if column not in times and not column.named(vocabulary.BALLOT | vocabulary.WEIGHT)
    ]
    columns = [column for column in rest if column.holds_names] or rest
    if len(columns) < 2:
        raise DataError(
            "An ordering list needs a column of names for each place, such as Winner, Second and Third.",
            "layout",
            see=["layout"],
        )
    return {column: place for place, column in enumerate(columns, 1)}


def _split(column: Column, mark: str) -> list[Column]:
    lists = [[name.strip() for name in text.split(mark)] for text in column.texts]
    longest = max(map(len, lists))
    limits.check_costly_table(len(column), longest)
    return [
        Column.of_texts("", ["".join(names[place : place + 1]) for names in lists]).take(column.codes)
        for place in range(longest)
    ]


def _is_padding(item: Column, n_rows: int) -> Bools:
    """`NA` is a name, unless it only ever ends rows, and fills more than one cell of some row."""
    padding = np.zeros(len(item), dtype=bool)
    empty = item.where(lambda text: not text).reshape(-1, n_rows)
    for word in {"NA", "NaN", "nan", "None", "null", "NULL"}.intersection(item.texts):
        cells = (item.codes == item.texts.index(word)).reshape(-1, n_rows)
        if (cells.sum(axis=0) > 1).any() and not (cells[:-1] & ~(cells | empty)[1:]).any():
            padding |= cells.ravel()
    return padding


def _ties_split(records: Records) -> Records:
    """A cell `A = B` or `{A, B}` holds items that share its place."""
    tied = [
        [name.strip() for name in (text[1:-1].split(",") if re.fullmatch(r"\{.*,.*\}", text) else text.split(" = "))]
        for text in records.item.texts
    ]
    sizes = np.array([len(names) for names in tied], dtype=np.int64)
    if (sizes == 1).all():
        return records
    source = np.repeat(np.arange(len(records.item)), sizes[records.item.codes])
    names = [name for code in records.item.codes.tolist() for name in tied[code]]
    return replace(records.take(source), item=Column.of_texts("item", names))
