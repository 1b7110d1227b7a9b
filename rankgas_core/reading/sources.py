"""From whatever the user hands over to tables. The format is told from the content, never from a file's name."""

import os
import re
from dataclasses import dataclass, field
from pathlib import Path
from typing import IO, Any, TypeAlias

import numpy as np
import pandas as pd

from rankgas_core.errors import DataError, OptionError
from rankgas_core.reading import limits
from rankgas_core.reading.decoding import decode
from rankgas_core.reading.delimited import grid_of_text
from rankgas_core.reading.grid import Grid, grid_of_frame, grid_of_rows
from rankgas_core.reading.labels import are_periods
from rankgas_core.reading.phrases import choices, listing, quoted
from rankgas_core.reading.preflib import grid_of_preflib, is_preflib
from rankgas_core.reading.table import Table, find_table
from rankgas_core.reading.workbook import is_workbook, read_sheets

Source: TypeAlias = str | os.PathLike[str] | bytes | IO[bytes] | IO[str] | pd.DataFrame | pd.Series

_OTHER_FORMATS = {
    rb"%PDF": "a PDF",
    rb"\x89PNG|\xff\xd8\xff|GIF8": "a picture",
    rb"\x1f\x8b|BZh\d1AY|\xfd7zXZ|7z\xbc\xaf|Rar!": "a compressed archive",
    rb"PAR1": "a Parquet file",
    rb"(?i)\s*<(?:!doctype|html|\?xml|table)": "a web page or XML",
    rb'\s*(?:\[\s*)?\{\s*"': "JSON",
}


@dataclass(frozen=True)
class Document:
    """An opened source: a workbook has sheets, and anything else one grid."""

    grid: Grid | None = None
    sheets: dict[str, Grid] = field(default_factory=dict)
    encoding: str | None = None
    is_preflib: bool = False

    def sheet_named(self, name: str, flag: str) -> str:
        for sheet in self.sheets:
            if sheet.casefold() == name.casefold():
                return sheet
        way_out = choices(name, list(self.sheets)) if self.sheets else "The file is not a workbook."
        raise OptionError(f"{flag}: there is no sheet {quoted(name)}. {way_out}")

    def table(self, sheet: str | None, header_row: int | None, notes: list[str]) -> tuple[Table, str | None]:
        """The table that holds the rankings, and its sheet if it is on just one."""
        if sheet is not None:
            sheet = self.sheet_named(sheet, "--sheet")
        elif self.grid is not None:
            return find_table(self.grid, header_row, notes), None
        elif (stacked := self._sheets_as_periods(header_row, notes)) is not None:
            return stacked, None
        else:
            sheet = self._likeliest_sheet()
            if len(self.sheets) > 1:
                others = listing(name for name in self.sheets if name != sheet)
                notes.append(f"The sheet {quoted(sheet)} was read. The workbook also has {others}: see --sheet.")
        return find_table(self.sheets[sheet], header_row, notes), sheet

    def _likeliest_sheet(self) -> str:
        """The first that is not a cover, a page of notes, or a table of zeros and ones."""
        if not self.sheets:
            raise DataError("The workbook has no sheet with cells. Choose another file.")
        sizes = {name: _substance(grid) for name, grid in self.sheets.items()}
        return next(name for name, size in sizes.items() if size >= min(max(sizes.values()) / 2, 40))

    def _sheets_as_periods(self, header_row: int | None, notes: list[str]) -> Table | None:
        """Sheets named 2021, 2022, ... with the same columns, as one table."""
        names = [name for name, grid in self.sheets.items() if are_periods([name]) and grid.cells.any()]
        if len(names) < 2:
            return None
        remarks: list[str] = []
        tables = [find_table(self.sheets[name], header_row, remarks) for name in names]
        headings = [column.heading for column in tables[0].columns]
        if not any(headings) or any([column.heading for column in table.columns] != headings for table in tables):
            return None
        notes += [f"The sheets {listing(names)} have the same columns and were read as one table.", *remarks[:1]]
        rows = [
            [name, *row]
            for name, table in zip(names, tables, strict=True)
            for row in table.to_frame().to_numpy().tolist()
        ]
        stacked = find_table(grid_of_rows([["period (sheet)", *headings], *rows], has_header=True), None, notes)
        row_numbers = np.concatenate([table.row_numbers for table in tables])[stacked.row_numbers - 2]
        return Table(stacked.columns, row_numbers, header_row)


def open_source(source: Source, encoding: str | None, notes: list[str]) -> Document:
    if isinstance(source, pd.DataFrame | pd.Series):
        return Document(grid_of_frame(source if isinstance(source, pd.DataFrame) else _series_as_frame(source)))
    content = _content(source)
    limits.check_file(len(content))
    if isinstance(content, str):
        text, encoding = content.lstrip("\ufeff"), None
    elif is_workbook(content):
        return Document(sheets=read_sheets(content))
    else:
        for signature, kind in _OTHER_FORMATS.items():
            if re.match(signature, content[:1000]):
                raise DataError(
                    f"The file is {kind}, which cannot be read. Save the table as CSV or xlsx, or paste it."
                )
        text, encoding = decode(content, encoding, notes)
    if is_preflib(text):
        return Document(grid_of_preflib(text), encoding=encoding, is_preflib=True)
    return Document(grid_of_text(text), encoding=encoding)


def _series_as_frame(series: pd.Series) -> pd.DataFrame:
    return series.to_frame("value" if series.name is None else series.name)


def _content(source: object) -> bytes | str:
    """No more than one byte past the limit is ever read."""
    if isinstance(source, bytes | bytearray | memoryview):
        return bytes(source)
    if isinstance(source, str) and "\n" in source:
        raise OptionError("A string is taken as a path. To read the text itself, wrap it in io.StringIO.")
    try:
        if isinstance(source, str | os.PathLike):
            path = Path(source).expanduser()
            limits.check_file(path.stat().st_size)
            with path.open("rb") as file:
                return file.read(limits.MAX_FILE_BYTES + 1)
        if hasattr(source, "read"):
            return _rest_of(source)
    except DataError:
        raise
    except UnicodeError:
        raise DataError("The file was opened in the wrong encoding. Pass its path, or open it with 'rb'.") from None
    except (OSError, ValueError, RuntimeError) as error:
        cause = getattr(error, "strerror", None) or error
        raise DataError(f"{source} cannot be opened: {cause}. Check the path.") from None
    raise OptionError(f"Rankings are read from a path, bytes, a file or a DataFrame, not {type(source).__name__}.")


def _rest_of(file: Any) -> bytes | str:
    """The position is put back, so that the same file can be previewed and then read."""
    position = file.tell() if hasattr(file, "seekable") and file.seekable() else None
    content: bytes | str = file.read(limits.MAX_FILE_BYTES + 1)
    if position is not None:
        file.seek(position)
    return content


def _substance(grid: Grid) -> float:
    """About how many of the first cells are data, and say more than 0 or 1."""
    cells = grid.cells[:200]
    cells = cells[np.count_nonzero(cells, axis=1) > 1]
    trivial = [code for code, text in enumerate(grid.texts) if text in ("", "0", "1")]
    is_table = np.count_nonzero(cells.any(axis=0)) > 2
    return np.count_nonzero(~np.isin(cells[1:, 1:], trivial)) / (1 if is_table else 4)
