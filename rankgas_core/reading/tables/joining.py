"""Sheets or files of one shape as one table, with a column that says where each row is from."""

import itertools
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from pathlib import PurePath

import numpy as np

from rankgas_core.reading import limits
from rankgas_core.reading.cells import match_words, vocabulary
from rankgas_core.reading.cells.labels import are_periods
from rankgas_core.reading.tables.columns import Column, stacked
from rankgas_core.reading.tables.table import PART_COLUMNS, Table

_ROLES = (vocabulary.RANK, vocabulary.ITEM, vocabulary.SCORE, vocabulary.DATE, vocabulary.YEAR)
_SUFFIXES = re.compile(r"(?:\.[A-Za-z]\w{1,3})+$")


def shared_columns(one: Table, other: Table) -> float:
    """The share of the narrower table's columns that the other has too."""
    return len(_matched(one.columns, other)) / max(min(len(one.columns), len(other.columns)), 1)


def join(tables: Mapping[str, Table], noun: str) -> Table:
    """A column that some of the tables lack is empty in their rows."""
    firsts: list[Column] = []
    cells: dict[Column, dict[str, Column]] = {}
    for name, table in tables.items():
        matched = _matched(firsts, table)
        for column in table.columns:
            if column not in matched:
                firsts.append(column)
            cells.setdefault(matched.get(column, column), {})[name] = column
    lengths = [len(table) for table in tables.values()]
    limits.check_table(sum(lengths), len(firsts) + 1)

    def whole(first: Column) -> Column:
        parts = [cells[first].get(name) or _empty(len(table)) for name, table in tables.items()]
        column = stacked([part for part in parts if len(part)] or parts, first.name)
        return replace(column, heading=first.heading)

    heading = next(name for name, part in PART_COLUMNS.items() if part == noun)
    origin = replace(
        Column.of_texts(heading, list(tables)).take(np.repeat(np.arange(len(tables)), lengths)), heading=heading
    )
    rows = np.concatenate([table.row_numbers for table in tables.values()])
    has_header = any(first.heading for first in firsts)
    is_preflib = all(table.is_preflib for table in tables.values())
    return Table((origin, *map(whole, firsts)), rows, None if has_header else 0, is_preflib)


def labels(names: Sequence[str]) -> list[str]:
    """What tells files apart, as periods if it can be: `results_2019.csv` and `2019/results.csv` are both 2019."""
    paths = [PurePath(_SUFFIXES.sub("", name)) for name in names]
    stems, folders = [path.name for path in paths], [path.parent.name for path in paths]
    whole = next((texts for texts in (stems, folders) if len(set(texts)) == len(names)), list(names))
    if are_periods(whole):
        return whole
    # Cut only between words and numbers, so that 2019 and 2018 keep their first digits.
    start = re.sub(r"\d[\d_-]*$", "", _common_start(whole))
    end = re.sub(r"^[\d_-]*\d", "", _common_start([text[::-1] for text in whole])[::-1])
    short = [text.removeprefix(start).removesuffix(end) for text in whole]
    return short if are_periods(short) else whole


def _common_start(texts: Sequence[str]) -> str:
    return "".join(
        chars[0] for chars in itertools.takewhile(lambda chars: len(set(chars)) == 1, zip(*texts, strict=False))
    )


def _empty(length: int) -> Column:
    return Column("", np.zeros(length, dtype=np.int64), [""])


def _matched(known: Sequence[Column], table: Table) -> dict[Column, Column]:
    """For each column of the table, the known one with its heading, or else the only one with its meaning."""
    matched: dict[Column, Column] = {}

    def pair(key: Callable[[Column], object]) -> None:
        taken = set(matched.values())
        free = {key(column): column for column in reversed(known) if column not in taken}
        for column in table.columns:
            if column not in matched and key(column) and key(column) in free:
                matched[column] = free.pop(key(column))

    pair(lambda column: column.name)
    pair(lambda column: "".join(vocabulary.words(column.name)))
    pair(lambda column: match_words.meaning(column.heading))
    for role in _ROLES:
        ours, theirs = ([c for c in side if role.spell(c.heading)] for side in (known, table.columns))
        if len(ours) == len(theirs) == 1 and theirs[0] not in matched and ours[0] not in matched.values():
            matched[theirs[0]] = ours[0]
    return matched
