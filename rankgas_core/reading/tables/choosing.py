"""Which files and sheets hold the rankings."""

import contextlib
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from rankgas_core.errors import DataError, RankgasError
from rankgas_core.notes import Note, Remedy
from rankgas_core.phrases import counted
from rankgas_core.reading.cells import vocabulary
from rankgas_core.reading.cells.labels import are_periods, calendar_year
from rankgas_core.reading.cells.places import are_whole
from rankgas_core.reading.files.grid import Grid
from rankgas_core.reading.files.sources import Document, naming
from rankgas_core.reading.options import ReadOptions
from rankgas_core.reading.phrases import listing, quoted
from rankgas_core.reading.tables import joining
from rankgas_core.reading.tables.columns import Column
from rankgas_core.reading.tables.table import Table, find_table

_ONE_SHAPE = 0.75  # the share of their columns that tables must have in common


class Choice(NamedTuple):
    table: Table
    sheet: str | None  # if the table is on just one
    other_sheets: dict[str, Grid]  # which may hold covariates


def choose_table(documents: Sequence[Document], options: ReadOptions, notes: list[Note]) -> Choice:
    if len(documents) == 1:
        return _of_document(documents[0], options, notes)
    for document in documents:
        if document.is_packed and document.name == options.sheet:
            return _of_document(document, replace(options, sheet=None), notes)._replace(sheet=document.name)
    tables, remarks = {}, list[Note]()
    for label, document in zip(joining.labels([document.name for document in documents]), documents, strict=True):
        with naming(document.name):
            tables[label] = _of_document(document, options, remarks).table
    fullest = max(tables.values(), key=len)
    for document, table in zip(documents, tables.values(), strict=True):
        if not _are_alike(fullest, table):
            usual = documents[list(tables.values()).index(fullest)]
            finding = f"{quoted(document.name)} has other columns than {quoted(usual.name)}"
            if document.is_packed:
                answers = [Remedy(other.name, {"sheet": other.name}) for other in documents]
                raise DataError(f"Which file? In the archive, {finding}.", "which-file", answers)
            raise DataError(
                f"{finding}, so they are not one table. Leave it out, or give it the same headings.", "unlike-files"
            )
    notes += [Note("joined", f"The files {listing(tables)} were read as one table."), *_one_of_each(remarks)]
    return Choice(joining.join(tables, "file"), options.sheet, {})


def _are_alike(one: Table, other: Table) -> bool:
    """Wide tables differ in their columns of results, since those are their items or their periods."""
    if one.is_preflib != other.is_preflib:
        return False
    labels = (replace(table, columns=tuple(filter(_has_a_role, table.columns))) for table in (one, other))
    return joining.shared_columns(one, other) >= _ONE_SHAPE or joining.shared_columns(*labels) >= _ONE_SHAPE


def _has_a_role(column: Column) -> bool:
    return not column.holds_results or (column.named(vocabulary.HEADING) and not are_periods([column.heading]))


def _of_document(document: Document, options: ReadOptions, notes: list[Note]) -> Choice:
    if options.sheet is None and document.grid is not None:
        return Choice(_table(document.grid, options, notes), None, {})
    visible = {name: grid for name, grid in document.sheets.items() if name not in document.hidden and grid.cells.any()}
    if options.sheet is not None:
        chosen = [document.sheet_named(options.sheet, "sheet")]
    else:
        wanted = {name.casefold() for name in (*options.covariates, options.covariate_sheet or "")}
        free = {name: grid for name, grid in visible.items() if name.casefold() not in wanted}
        chosen = _sheets_of_one_shape(free or visible or document.sheets, options)
    others = {name: grid for name, grid in document.sheets.items() if name not in chosen}
    if len(chosen) > 1:
        remarks: list[Note] = []
        table = joining.join({name: _table(document.sheets[name], options, remarks) for name in chosen}, "sheet")
        words = f"The sheets {listing(chosen)} have the same columns and were read as one table."
        notes += [Note("joined", words), *_one_of_each(remarks)]
    else:
        table = _table(document.sheets[chosen[0]], options, notes)
    if options.sheet is None and (unread := [name for name, grid in others.items() if grid.cells.any()]):
        read = f"The sheet {quoted(chosen[0])} was read. " * (len(chosen) == 1)
        shown = listing(f"{name} (hidden)" if name in document.hidden else name for name in unread)
        notes.append(Note("other-sheets", f"{read}The workbook also has {shown}.", "check", see=["sheet"]))
    return Choice(table, chosen[0] if len(chosen) == 1 else None, others)


def _table(grid: Grid, options: ReadOptions, notes: list[Note]) -> Table:
    table = find_table(grid, options.header_row, notes)
    hidden = np.isin(table.row_numbers - 1, grid.hidden_rows)
    if hidden.any() and not options.skip_hidden:
        rows = f"{counted(int(hidden.sum()), 'row')}, first row {table.row_numbers[hidden][0]}"
        words = f"Hidden in the workbook, and read all the same: {rows}."
        notes.append(
            Note("hidden-rows", words, "check", [Remedy("Leave them out", {"skip_hidden": True})] * (not hidden.all()))
        )
    return table.take(~hidden) if hidden.any() and options.skip_hidden else table


def _one_of_each(notes: Sequence[Note]) -> list[Note]:
    return list({note.kind: note for note in reversed(notes)}.values())


def _sheets_of_one_shape(sheets: Mapping[str, Grid], options: ReadOptions) -> list[str]:
    """Those named 2021, 2022, ..., or else the first that is no cover or page of notes, and all that are like it."""
    if not sheets:
        raise DataError("The workbook has no sheet with cells. Choose another file.", "empty")
    sizes = {name: _substance(grid) for name, grid in sheets.items()}
    likeliest = next(name for name, size in sizes.items() if size >= min(max(sizes.values()) / 2, 40))
    if len(sheets) == 1:
        return [likeliest]
    tables = {}
    for name, grid in sheets.items():
        with contextlib.suppress(RankgasError):
            tables[name] = find_table(grid, options.header_row, [])
    dated = [name for name in tables if are_periods([name])]
    if len(alike := [name for name in dated if _are_alike(tables[dated[0]], tables[name])]) > 1:
        return alike
    first = tables.get(likeliest)
    return [
        name
        for name, table in tables.items()
        if name == likeliest
        or (first and sizes[name] and not vocabulary.TOTAL.spell(name) and _continues(first, table))
    ] or [likeliest]


def _continues(first: Table, other: Table) -> bool:
    """Whether it has more rankings of the first's shape, and is neither a copy nor the covariates for its places."""
    is_narrower = min(len(first.columns), len(other.columns)) < _ONE_SHAPE * max(len(first.columns), len(other.columns))
    if is_narrower or joining.shared_columns(first, other) < _ONE_SHAPE or first.header_row == 0:
        return False
    has_places = [any(vocabulary.RANK.spell(column.heading) for column in table.columns) for table in (first, other)]
    if any(has_places):
        return all(has_places) and not first.to_frame().equals(other.to_frame())
    is_same = joining.shared_columns(first, other) == 1 and _holds_places(first) == _holds_places(other)
    return is_same and not first.to_frame().equals(other.to_frame())


def _holds_places(table: Table) -> bool:
    cells = [column.places for column in table.columns if column.holds_results and column.share(calendar_year) < 1]
    values = np.concatenate([np.empty(0), *cells])
    values = values[np.isfinite(values)]
    return are_whole(values) and values.min() == 1 and values.max() <= 2 * max(len(table), len(table.columns))


def _substance(grid: Grid) -> float:
    """About how many of the first cells are data, and say more than 0 or 1."""
    cells = grid.cells[:200]
    cells = cells[np.count_nonzero(cells, axis=1) > 1]
    trivial = [code for code, text in enumerate(grid.texts) if text in ("", "0", "1")]
    is_table = np.count_nonzero(cells.any(axis=0)) > 2
    return np.count_nonzero(~np.isin(cells[1:, 1:], trivial)) / (1 if is_table else 4)
