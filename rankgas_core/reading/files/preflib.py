"""PrefLib's soc, soi, toc and toi files, as a long table."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace

from rankgas_core.errors import DataError
from rankgas_core.notes import Note, Remedy
from rankgas_core.reading.files.grid import Grid, grid_of_rows, trim
from rankgas_core.reading.options import ReadOptions
from rankgas_core.reading.phrases import quoted

_SIGNATURE = re.compile(r"^# *(?:ALTERNATIVE NAME \d+|NUMBER ALTERNATIVES) *:", re.M)
_NAME = re.compile(r"# *ALTERNATIVE NAME (\d+) *:(.*)")
_TYPE = re.compile(r"^# *DATA TYPE *: *(\w+)", re.M)
_PLACE = r"(?:\d+|\{(?:\d+(?:,\d+)*)?\})"
_ORDER = re.compile(rf"(\d{{1,15}}):((?:{_PLACE}(?:,{_PLACE})*)?)")


def is_preflib(text: str) -> bool:
    return text.lstrip().startswith("#") and _SIGNATURE.search(text[:100_000]) is not None


def grid_of_preflib(text: str) -> Grid:
    kind = _TYPE.search(text)
    if kind and kind[1].lower() not in ("soc", "soi", "toc", "toi", "cat"):
        raise DataError(f"This PrefLib file is of type {quoted(kind[1])}. Rankings are in soc, soi, toc and toi files.")
    # Not splitlines, which also cuts at characters that occur inside names.
    return grid_of_rows(_rows([line.strip(" \t") for line in re.split(r"\r\n?|\n", text)]), has_header=True)


def preflib_roles(options: ReadOptions, notes: list[Note]) -> ReadOptions:
    """The options that read that table."""
    if options.rows_are is None:
        words = "PrefLib files have no time field, so the lines were read as ballots of one period."
        notes.append(
            Note("rows-are", words, "info", [Remedy("Read them as periods in order", {"rows_are": "periods"})])
        )
    options = replace(options, layout="long", item=("item",), rank="place", score=None, weight="count")
    if options.rows_are == "periods":
        return replace(options, time=("line",), by=None)
    return replace(options, time=(), by="line", rows_are="ballots")


def _rows(lines: list[str]) -> Iterator[tuple[str, ...]]:
    names = {match[1]: trim(match[2]) or match[1] for match in map(_NAME.match, lines) if match}
    uses = Counter(names.values())
    names = {number: name if uses[name] == 1 else f"{name} ({number})" for number, name in names.items()}
    yield "line", "count", "item", "place"
    orders = ((number, line) for number, line in enumerate(lines, 1) if line and not line.startswith("#"))
    for ballot, (number, line) in enumerate(orders, 1):
        order = _ORDER.fullmatch(line.replace(" ", ""))
        if order is None:
            raise DataError(
                f"Line {number}, {quoted(line)}, is not a PrefLib order such as 3: 1,2,{{3,4}}. Correct it."
            )
        place = 1
        for group in re.findall(r"\{[^}]*\}|\d+", order[2]):
            tied = re.findall(r"\d+", group)
            for alternative in tied:
                if names and alternative not in names:
                    raise DataError(
                        f"Line {number} ranks {quoted(alternative)}, which has no ALTERNATIVE NAME. Add it."
                    )
                yield str(ballot), order[1], names.get(alternative, alternative), str(place)
            place += len(tied)
