"""Tables as CSV and as a workbook, in which no text can act as a formula."""

import io
import math
import re
from collections.abc import Iterable

import pandas as pd

from rankgas_app.tables import Table

_MOST_ROWS = 1_048_575  # Excel's limit, less the header
_STARTS_FORMULA = re.compile(r"\s*[=+\-@\t\r]")


def to_csv(table: Table) -> bytes:
    """With an apostrophe before text that looks like a formula."""
    frame = table.frame.copy()
    for position, dtype in enumerate(frame.dtypes):
        if not pd.api.types.is_numeric_dtype(dtype):
            frame.isetitem(position, frame.iloc[:, position].map(_inert).to_numpy())
    frame.columns = pd.Index([_inert(name) for name in frame.columns])
    text = frame.to_csv(index=False, lineterminator="\r\n")
    # Excel knows UTF-8 only by its byte-order mark.
    return text.encode("ascii" if text.isascii() else "utf-8-sig")


def to_workbook(tables: Iterable[Table]) -> bytes:
    """One sheet a table, under its title."""
    import xlsxwriter

    buffer = io.BytesIO()
    with xlsxwriter.Workbook(buffer, {"in_memory": True}) as book:
        bold = book.add_format({"bold": True})
        for number, table in enumerate(tables, start=1):
            name = re.sub(r"[^\w ,]", "", table.title.partition(":")[0])
            sheet = book.add_worksheet(f"{number} {name}"[:31].strip())
            sheet.write_string(0, 0, table.title, bold)
            sheet.freeze_panes(2, 1)
            for column, (heading, values) in enumerate(table.frame.head(_MOST_ROWS - 1).items()):
                sheet.write_string(1, column, str(heading), bold)
                widest = len(str(heading))
                for row, value in enumerate(values.tolist(), start=2):
                    if isinstance(value, bool):
                        sheet.write_boolean(row, column, value)
                    elif isinstance(value, int | float) and math.isfinite(value):
                        sheet.write_number(row, column, value)
                    elif not pd.isna(value):
                        sheet.write_string(row, column, str(value))
                        widest = max(widest, len(str(value)))
                sheet.set_column(column, column, min(max(widest, 9), 60) + 2)
    return buffer.getvalue()


def _inert(value: object) -> object:
    return f"'{value}" if isinstance(value, str) and _STARTS_FORMULA.match(value) else value
