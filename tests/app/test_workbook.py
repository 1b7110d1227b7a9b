"""The workbook holds everything, as two independent readers see it."""

import io

import numpy as np
import openpyxl
import pandas as pd
from python_calamine import CalamineWorkbook

from rankgas_app.export import spreadsheet
from rankgas_app.tables import Table


def sheets_of(*tables):
    book = CalamineWorkbook.from_filelike(io.BytesIO(spreadsheet.to_workbook(tables)))
    return {name: book.get_sheet_by_name(name).to_python() for name in book.sheet_names}


def test_values_keep_their_kind_and_every_digit():
    names = ["<r>A & B</r>", "=1+1", " two\r\nlines ", "007", "😀 {0}", "http://a.b"]
    mixed = [np.int64(3), "unranked", None, np.float64(0.1), np.inf, np.True_]
    frame = pd.DataFrame({"<r>Name</r>": names, "Chance": 1 / 3e7, "Mixed": pd.Series(mixed, dtype=object)})
    content = spreadsheet.to_workbook([Table("R & D: <all>", frame), Table("Nothing", pd.DataFrame())])
    sheet, empty = openpyxl.load_workbook(io.BytesIO(content))
    assert [list(column) for column in sheet.iter_cols(values_only=True)] == [
        ["R & D: <all>", "<r>Name</r>", *names],
        [None, "Chance", *[1 / 3e7] * 6],
        [None, "Mixed", 3, "unranked", None, 0.1, "inf", True],
    ]
    assert (sheet["A2"].font.b, sheet["A4"].data_type, sheet.freeze_panes) == (True, "s", "B3")
    assert empty["A1"].value == "Nothing"


def test_characters_that_xml_forbids_survive():
    names = ["bell\x07", "_x0041_"]
    assert sheets_of(Table("T", pd.DataFrame({"Name": names})))["1 T"][2:] == [[name] for name in names]


def test_rows_and_columns_beyond_the_limits_go_on_in_further_sheets(monkeypatch):
    monkeypatch.setattr(spreadsheet, "_MOST_ROWS", 4)
    monkeypatch.setattr(spreadsheet, "_MOST_COLUMNS", 20)
    frame = pd.DataFrame(np.arange(9 * 30.0).reshape(9, 30)).add_prefix("c")
    sheets = sheets_of(Table("Strengths over a very long time: all", frame), Table("Full", frame.iloc[:4, :20]))
    assert list(sheets)[-2:] == ["1 Strengths over a ver (6 of 6)", "2 Full"]
    del sheets["2 Full"]
    assert all(len(rows) <= 6 and len(rows[0]) <= 20 for rows in sheets.values())
    assert list(sheets.values())[3][0][0].endswith("(sheet 4 of 6: rows 5 to 8 of 9, columns 21 to 30 of 30)")
    parts = [pd.DataFrame(rows[2:], columns=rows[1]).set_index("c0").stack() for rows in sheets.values()]
    assert pd.concat(parts).to_dict() == frame.set_index("c0").stack().to_dict()


def test_the_last_column_is_excels_last():
    frame = pd.DataFrame(np.arange(16_385.0)[None])
    first, second = openpyxl.load_workbook(io.BytesIO(spreadsheet.to_workbook([Table("Wide", frame)])), read_only=True)
    assert first.calculate_dimension() == "A1:XFD3"
    assert list(second.values)[2] == (0, 16_384)


def test_a_text_too_long_for_a_cell_is_given_in_parts():
    text = "😀 tied with " * 4000
    table = Table("Winners", pd.DataFrame({"Winner": ["short", text]}))
    sheets = sheets_of(table)
    assert sheets["1 Winners"][3][0].endswith("(in full as number 1 on the sheet “Long texts”)")
    parts = [part for _, part in sheets["2 Long texts"][2:]]
    assert "".join(parts) == text == table.frame["Winner"][1]
    assert max(len(part.encode("utf-16-le")) for part in parts) <= 2 * 32_767
