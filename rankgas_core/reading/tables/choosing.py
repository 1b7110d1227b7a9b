"""Which sheets hold the rankings."""

import numpy as np

from rankgas_core.errors import DataError
from rankgas_core.notes import Note
from rankgas_core.reading.cells.labels import are_periods
from rankgas_core.reading.files.grid import Grid, grid_of_rows
from rankgas_core.reading.files.sources import Document
from rankgas_core.reading.phrases import listing, quoted
from rankgas_core.reading.tables.table import Table, find_table


def choose_table(
    document: Document, sheet: str | None, header_row: int | None, notes: list[Note]
) -> tuple[Table, str | None]:
    """The table that holds the rankings, and its sheet if it is on just one."""
    if sheet is not None:
        sheet = document.sheet_named(sheet, "sheet")
    elif document.grid is not None:
        return find_table(document.grid, header_row, notes), None
    elif (stacked := _sheets_as_periods(document, header_row, notes)) is not None:
        return stacked, None
    else:
        sheet = _likeliest_sheet(document)
        if len(document.sheets) > 1:
            others = listing(name for name in document.sheets if name != sheet)
            notes.append(
                Note(
                    "other-sheets",
                    f"The sheet {quoted(sheet)} was read. The workbook also has {others}.",
                    see=["sheet"],
                )
            )
    return find_table(document.sheets[sheet], header_row, notes), sheet


def _likeliest_sheet(document: Document) -> str:
    """The first that is not a cover, a page of notes, or a table of zeros and ones."""
    if not document.sheets:
        raise DataError("The workbook has no sheet with cells. Choose another file.")
    sizes = {name: _substance(grid) for name, grid in document.sheets.items()}
    return next(name for name, size in sizes.items() if size >= min(max(sizes.values()) / 2, 40))


def _sheets_as_periods(document: Document, header_row: int | None, notes: list[Note]) -> Table | None:
    """Sheets named 2021, 2022, ... with the same columns, as one table."""
    names = [name for name, grid in document.sheets.items() if are_periods([name]) and grid.cells.any()]
    if len(names) < 2:
        return None
    remarks: list[Note] = []
    tables = [find_table(document.sheets[name], header_row, remarks) for name in names]
    headings = [column.heading for column in tables[0].columns]
    if not any(headings) or any([column.heading for column in table.columns] != headings for table in tables):
        return None
    notes += [
        Note("joined", f"The sheets {listing(names)} have the same columns and were read as one table."),
        *remarks[:1],
    ]
    rows = [
        [name, *row] for name, table in zip(names, tables, strict=True) for row in table.to_frame().to_numpy().tolist()
    ]
    stacked = find_table(grid_of_rows([["period (sheet)", *headings], *rows], has_header=True), None, notes)
    row_numbers = np.concatenate([table.row_numbers for table in tables])[stacked.row_numbers - 2]
    return Table(stacked.columns, row_numbers, header_row)


def _substance(grid: Grid) -> float:
    """About how many of the first cells are data, and say more than 0 or 1."""
    cells = grid.cells[:200]
    cells = cells[np.count_nonzero(cells, axis=1) > 1]
    trivial = [code for code, text in enumerate(grid.texts) if text in ("", "0", "1")]
    is_table = np.count_nonzero(cells.any(axis=0)) > 2
    return np.count_nonzero(~np.isin(cells[1:, 1:], trivial)) / (1 if is_table else 4)
