"""The sheets of an xlsx, xls or ods file."""

import io
import re
import zipfile

from rankgas_core.errors import DataError
from rankgas_core.reading import limits
from rankgas_core.reading.files.grid import Grid, cell_text, grid_of_rows, trim
from rankgas_core.reading.files.ods_size import check_ods

_ZIP, _OLD_EXCEL = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_FILLED_CELL = re.compile(rb'<(?:\w+:)?c [^<>]*?\br="([A-Z]+)(\d{1,12})"[^<>]*(?<!/)>')
_CHUNK = 1 << 22


def is_workbook(data: bytes) -> bool:
    return data.startswith((_ZIP, _OLD_EXCEL))


def read_sheets(data: bytes) -> dict[str, Grid]:
    """Every sheet by name, the hidden ones last."""
    try:
        if data.startswith(_ZIP):
            _check_archive(data)
        return _sheets(data)
    except (DataError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:  # a panic in calamine's Rust is not an Exception
        raise DataError(
            "The workbook cannot be opened: it is damaged or has a password. Save it again as xlsx or CSV."
        ) from error


def _sheets(data: bytes) -> dict[str, Grid]:
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    sheets, cells = {}, 0
    for about in sorted(book.sheets_metadata, key=lambda about: about.visible != SheetVisibleEnum.Visible):
        if about.typ == SheetTypeEnum.WorkSheet:
            sheet = book.get_sheet_by_name(about.name)
            last_row, last_column = sheet.end or (0, 0)
            cells += (last_row + 1) * (last_column + 1)
            limits.check_table(last_row + 1, last_column + 1)
            limits.check_cells(cells)
            rows = sheet.to_python(skip_empty_area=False)
            sheets[trim(about.name)] = grid_of_rows([cell_text(value) for value in row] for row in rows)
    return sheets


def _check_archive(data: bytes) -> None:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        limits.check_unpacked(sum(member.file_size for member in archive.infolist()))
        if not any(name.startswith("xl/") or name == "content.xml" for name in archive.namelist()):
            raise DataError("The file is an archive or a document, not a workbook. Take the table out of it first.")
        for member in archive.infolist():
            if member.filename == "content.xml":
                with archive.open(member) as content:
                    check_ods(content)
            else:
                limits.check_table(*_extent(archive, member))


def _extent(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> tuple[int, int]:
    """The rows and columns up to the last filled cell: calamine lays them all out, however few are filled."""
    rows, columns, rest = 0, 0, b""
    with archive.open(member) as part:
        while chunk := part.read(_CHUNK):
            found = _FILLED_CELL.findall(rest + chunk)
            rest = chunk[-200:]
            rows = max([rows, *(int(row) for row in {row for _, row in found})])
            columns = max([columns, *(_column_number(letters) for letters in {letters for letters, _ in found})])
    return rows, columns


def _column_number(letters: bytes) -> int:
    return sum((letter - ord("A") + 1) * 26**power for power, letter in enumerate(reversed(letters[:6])))
