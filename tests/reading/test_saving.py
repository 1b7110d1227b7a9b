"""A table reads the same in every ordinary way of saving it."""

import csv
import io
import unicodedata
import zipfile
from collections.abc import Callable
from xml.sax.saxutils import escape

import pandas as pd
import pytest
import xlwt

from rankgas_core.reading import read
from tests.reading.samples import Rows, told, workbook

EXPECTED = "2019: Côte Verte New Town Bee / 2020: New Town Bee Côte Verte / 2021: Bee Côte Verte New Town"
ORDERS = {
    2019: ["Côte Verte", "New Town", "Bee"],
    2020: ["New Town", "Bee", "Côte Verte"],
    2021: ["Bee", "Côte Verte", "New Town"],
}
TEAMS = ORDERS[2019]
SAMPLES: dict[str, Rows] = {
    "long": [
        ["year", "team", "rank"],
        *([year, team, place] for year, order in ORDERS.items() for place, team in enumerate(order, 1)),
    ],
    "years across": [["team", *ORDERS], *([team, *(o.index(team) + 1 for o in ORDERS.values())] for team in TEAMS)],
    "years down": [["year", *TEAMS], *([year, *(o.index(team) + 1 for team in TEAMS)] for year, o in ORDERS.items())],
    "orders": [["Year", "Winner", "Second", "Third"], *([year, *order] for year, order in ORDERS.items())],
}


def text(rows: Rows, separator: str = ",", end: str = "\n", quote_all: bool = False) -> str:
    file = io.StringIO()
    quoting = csv.QUOTE_ALL if quote_all else csv.QUOTE_MINIMAL
    csv.writer(file, delimiter=separator, lineterminator=end, quoting=quoting).writerows(rows)
    return file.getvalue()


def frame(rows: Rows) -> pd.DataFrame:
    return pd.DataFrame(rows[1:], columns=rows[0])


def markdown(rows: Rows) -> str:
    return "".join(f"| {' | '.join(map(str, row))} |\n" for row in (rows[0], ["---"] * len(rows[0]), *rows[1:]))


def ods(rows: Rows) -> bytes:
    def cell(value: object) -> str:
        kind = '"string"' if isinstance(value, str) else f'"float" office:value="{value}"'
        return f"<table:table-cell office:value-type={kind}><text:p>{escape(str(value))}</text:p></table:table-cell>"

    return ods_of("".join(f"<table:table-row>{''.join(map(cell, row))}</table:table-row>" for row in rows))


def ods_of(body: str) -> bytes:
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest:manifest/>")
        archive.writestr(
            "content.xml",
            '<office:document-content><office:body><office:spreadsheet><table:table table:name="Sheet1">'
            f"{body}</table:table></office:spreadsheet></office:body></office:document-content>",
        )
    return file.getvalue()


def xls(rows: Rows) -> bytes:
    book, file = xlwt.Workbook(), io.BytesIO()
    sheet = book.add_sheet("Sheet1")
    for number, row in enumerate(rows):
        for position, value in enumerate(row):
            sheet.write(number, position, value)
    book.save(file)
    return file.getvalue()


def framed(rows: Rows) -> Rows:
    """With a title, export details, an empty row and a footnote."""
    return [
        ["Results, all years"],
        ["Exported:", "2024-01-31"],
        [],
        *rows[:2],
        [],
        *rows[2:],
        [],
        ["Source: the league"],
    ]


def with_total(rows: Rows) -> Rows:
    return [*rows, ["Total", *("" if isinstance(cell, str) else 6 for cell in rows[1][1:])]]


def with_units(rows: Rows) -> Rows:
    return [rows[0], ["" if isinstance(cell, str) else "(number)" for cell in rows[1]], *rows[1:]]


WAYS: dict[str, Callable[[Rows], str | bytes | pd.DataFrame]] = {
    "plain": lambda rows: text(rows).encode(),
    "byte-order mark": lambda rows: text(rows).encode("utf-8-sig"),
    "Unicode text": lambda rows: text(rows, "\t", "\r\n").encode("utf-16"),
    "UTF-16 without a mark": lambda rows: text(rows).encode("utf-16-be"),
    "Windows": lambda rows: text(rows, ";", "\r\n").encode("cp1252"),
    "old Mac": lambda rows: text(rows, ",", "\r").encode("mac_roman"),
    "separate accents": lambda rows: unicodedata.normalize("NFD", text(rows)),
    "no-break spaces": lambda rows: text(rows).replace(" ", "\xa0"),
    "all quoted": lambda rows: text(rows, quote_all=True),
    "padded": lambda rows: text(rows, quote_all=True).replace(",", " , "),
    "separator line": lambda rows: "sep=;\n" + text(rows, ";"),
    "empty last column": lambda rows: text(rows, ",", ",\n") + ",,,\n",
    "decimal commas": lambda rows: text([[f"{c},0" if c in (1, 2, 3) else c for c in row] for row in rows], ";"),
    "title and footnote": lambda rows: text(framed(rows)),
    "total": lambda rows: text(with_total(rows)),
    "units": lambda rows: text(with_units(rows)),
    "group names": lambda rows: text([["About", *["Outcome"] * (len(rows[0]) - 1)], *rows]),
    "header repeated": lambda rows: text([*rows[:2], rows[0], *rows[2:]]),
    "columns reversed": lambda rows: text([row[::-1] for row in rows]),
    "rows reversed": lambda rows: text([rows[0], *rows[:0:-1]]),
    "index column": lambda rows: frame(rows).to_csv(),
    "aligned": lambda rows: "\n".join("".join(f"{cell!s:14}" for cell in row) for row in rows),
    "spaces and quotes": lambda rows: text(rows, " "),
    "Markdown": lambda rows: f"```\n{markdown(rows)}```\n",
    "DataFrame": frame,
    "DataFrame with an index": lambda rows: frame(rows).set_index(rows[0][0]),
    "ods": ods,
    "xls": xls,
    "xls with a title": lambda rows: xls(framed(rows)),
    "xlsx": lambda rows: workbook({"Sheet1": rows}),
    "xlsx of text": lambda rows: workbook({"Sheet1": [[str(cell) for cell in row] for row in rows]}),
    "xlsx with margins": lambda rows: workbook({"Sheet1": framed(with_total(rows))}, corner=(2, 1)),
    "xlsx after notes": lambda rows: workbook({"Notes": [["About"], ["Author", "Us"]], "Empty": [], "Data": rows}),
}


@pytest.mark.parametrize("way", WAYS)
@pytest.mark.parametrize("sample", SAMPLES)
def test_same_rankings(sample: str, way: str) -> None:
    saved = WAYS[way](SAMPLES[sample])
    assert told(read(io.StringIO(saved) if isinstance(saved, str) else saved)) == EXPECTED
