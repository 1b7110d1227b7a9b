"""Ways to write small tables, and to say briefly how they were read."""

import base64
import contextlib
import hashlib
import io
import itertools
import json
import re
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any

import pytest
import xlsxwriter

from rankgas_app.export.spelling import note_with_flags
from rankgas_core.errors import DataError, RankgasError
from rankgas_core.notes import Note
from rankgas_core.rankings import Rankings
from rankgas_core.reading import read

FILES = Path(__file__).with_name("files")  # invented, each with one trait; their answers are model-labelled
Rows = Sequence[Sequence[Any]]


def lines(text: str) -> bytes:
    """A file from one string, with ` / ` between its lines."""
    return text.replace(" / ", "\n").encode()


def read_lines(text: str, **options: Any) -> Rankings:
    return read(lines(text), **options)


def told(rankings: Rankings) -> str:
    """`2019: A B=C (D) / 2020: ...`, where B and C tie and D is listed but unranked."""
    frame = rankings.to_frame().fillna({"place": 0})
    parts = []
    for _, ranking in frame.groupby("ranking"):
        places = itertools.groupby(zip(ranking["place"], ranking["item"], strict=True), key=lambda pair: pair[0])
        groups = [(place, [item for _, item in pairs]) for place, pairs in places]
        names = ["=".join(items) if place else f"({' '.join(items)})" for place, items in groups]
        parts.append(f"{ranking['period'].iloc[0]}: {' '.join(names)}")
    return " / ".join(parts)


def noted(rankings: Rankings, *words: str) -> bool:
    """Whether one note has all the words, as the terminal prints it."""
    return any(all(word in note_with_flags(note) for word in words) for note in rankings.notes)


@contextlib.contextmanager
def refused(pattern: str, kind: type[RankgasError] = DataError) -> Iterator[None]:
    """As `pytest.raises`, on the message as the terminal prints it."""
    with pytest.raises(kind) as refusal:
        yield
    assert re.search(pattern, note_with_flags(refusal.value.note))


def workbook(sheets: Mapping[str, Rows], corner: tuple[int, int] = (0, 0)) -> bytes:
    file = io.BytesIO()
    with xlsxwriter.Workbook(file, {"in_memory": True, "default_date_format": "d mmm yyyy"}) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for number, row in enumerate(rows):
                sheet.write_row(corner[0] + number, corner[1], row)
    return file.getvalue()


def kinds(rankings: Rankings) -> set[str]:
    return {note.kind for note in rankings.notes}


def note_of(rankings: Rankings, kind: str) -> Note:
    return next(note for note in rankings.notes if note.kind == kind)


def question(source: Any, **options: Any) -> Note:
    with pytest.raises(DataError) as refusal:
        read(source, **options)
    return refusal.value.note


def released_polls() -> bytes:
    """An analysis in version 1 of the format, of a file that was then read with no question."""
    content = (FILES / "two_polls.csv").read_bytes()
    data = {"name": "polls.csv", "example": None, "sha256": hashlib.sha256(content).hexdigest()}
    document = {"format": "rankgas-analysis", "version": 1, "covariate_data": None, "reading": {"missing": "absent"}}
    document["data"] = data | {"base64": base64.b64encode(content).decode()}
    return json.dumps(document | {"models": {"models": ["static"]}, "scenario": {"field": ["Ashby", "Corve"]}}).encode()


def matches_told(data: Rankings) -> str:
    """`2023-08-17: A* 2-1 B, C > D / 2023-08-24: B* v C`, where * is at home and the last is a fixture."""
    matches, entries = data.matches, data.entries
    assert matches is not None
    periods: dict[str, list[str]] = {}
    for index, (period, sides) in enumerate(zip(entries.ranking_periods(), matches.sides, strict=True)):
        place = dict(
            zip(entries.item[2 * index : 2 * index + 2], entries.place[2 * index : 2 * index + 2], strict=True)
        )
        result, scores = "=><"[place[sides[1]] - place[sides[0]]], matches.scores[index]
        if scores[0] >= 0:
            assert result == "=><"[int(scores[0] > scores[1]) - int(scores[0] < scores[1])]
            result = "{:g}-{:g}".format(*scores)
        first, second = (data.items[side] for side in sides)
        periods.setdefault(data.timeline[period], []).append(
            f"{first}{'*' * int(matches.is_at_home[index])} {result} {second}"
        )
    for fixture in data.fixtures:
        periods.setdefault(fixture.period, []).append(f"{fixture.home}{'*' * fixture.is_at_home} v {fixture.away}")
    return " / ".join(f"{period}: {', '.join(told)}" for period, told in periods.items())
