"""From whatever the user hands over to grids. The format is told from the content, never from a file's name."""

import os
import re
from dataclasses import dataclass, field
from pathlib import Path
from typing import IO, Any, TypeAlias

import pandas as pd

from rankgas_core.errors import DataError, OptionError
from rankgas_core.notes import Note
from rankgas_core.reading import limits
from rankgas_core.reading.files.decoding import decode
from rankgas_core.reading.files.delimited import grid_of_text
from rankgas_core.reading.files.grid import Grid, grid_of_frame
from rankgas_core.reading.files.preflib import grid_of_preflib, is_preflib
from rankgas_core.reading.files.workbook import is_workbook, read_sheets
from rankgas_core.reading.phrases import choices, quoted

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

    def sheet_named(self, name: str, option: str) -> str:
        for sheet in self.sheets:
            if sheet.casefold() == name.casefold():
                return sheet
        way_out = choices(name, list(self.sheets)) if self.sheets else "The file is not a workbook."
        raise OptionError(f"There is no sheet {quoted(name)}. {way_out}", "unknown-name", see=[option])


def open_source(source: Source, encoding: str | None, notes: list[Note]) -> Document:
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
