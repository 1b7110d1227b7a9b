"""How large an ods file becomes. A few bytes can repeat a cell a billion times, and calamine lays them all out."""

from typing import IO
from xml.parsers import expat

from rankgas_core.reading import limits

_CELLS = ("table:table-cell", "table:covered-table-cell")


def check_ods(content: IO[bytes]) -> None:
    """Refuse a content.xml that is past a limit once its repeats are written out."""
    extent, parser = _Extent(), expat.ParserCreate()
    parser.StartElementHandler = extent.enter
    parser.CharacterDataHandler = lambda text: extent.add_text(len(text))
    parser.ParseFile(content)


class _Extent:
    """Empty rows and cells count only where a filled one follows: spreadsheets pad each sheet to a million rows."""

    def __init__(self) -> None:
        self.earlier_cells = self.characters = 0  # calamine holds all sheets at once
        self.height = self.width = 0  # of this sheet, up to its last filled cell
        self.row = self.column = 0
        self.row_repeats = self.copies = 1

    def enter(self, tag: str, attributes: dict[str, str]) -> None:
        if tag == "table:table":
            self.earlier_cells += self.height * self.width
            self.height = self.width = self.row = 0
        elif tag == "table:table-row":
            self.row_repeats = _repeats(attributes, "table:number-rows-repeated")
            self.row, self.column = self.row + self.row_repeats, 0
        elif tag in _CELLS:
            self._add_cell(attributes)
        elif tag == "text:s":
            self.add_text(_repeats(attributes, "text:c"))

    def add_text(self, length: int) -> None:
        self.characters += length * self.copies
        limits.check_unpacked(self.characters)

    def _add_cell(self, attributes: dict[str, str]) -> None:
        repeats = _repeats(attributes, "table:number-columns-repeated")
        self.column += repeats
        self.copies = 1
        if any(name.startswith("office:") or name == "table:formula" for name in attributes):
            self.copies = repeats * self.row_repeats
            self.height, self.width = self.row, max(self.width, self.column)
            limits.check_table(self.height, self.width)
            limits.check_cells(self.earlier_cells + self.height * self.width)
            self.add_text(len(attributes.get("office:string-value", "")))


def _repeats(attributes: dict[str, str], name: str) -> int:
    return max(1, int(attributes.get(name, "1")))
