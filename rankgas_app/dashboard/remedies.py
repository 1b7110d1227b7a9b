"""One click for the way out that a note or a message names."""

import re
import shlex
from collections.abc import Iterator, Sequence
from functools import partial
from typing import Any

import streamlit as st

from rankgas_app.dashboard import show
from rankgas_app.dashboard.session import Session
from rankgas_core.reading import ReadOptions

_FIXED: dict[str, tuple[str, dict[str, Any]]] = {
    "--dates day-first": ("Read the day first", {"dates": "day-first"}),
    "--dates month-first": ("Read the month first", {"dates": "month-first"}),
    "--merge-similar": ("Merge the names that look like one item", {"merge_similar": True}),
    "--rows-are periods": ("Take the lines as periods in order", {"rows_are": "periods"}),
}


def offer(state: Session, messages: Sequence[str], columns: Sequence[str]) -> None:
    for number, (what, options) in enumerate(remedies(" ".join(messages), columns, state.draft.reading)):
        with st.container(horizontal=True, vertical_alignment="center", wrap=False):
            st.button(
                "Do this",
                key=f"remedy {number}",
                on_click=partial(state.change_reading, **options),
                type="primary" if state.problem else "secondary",
            )
            show.text(what + ".")


def remedies(message: str, columns: Sequence[str], given: ReadOptions) -> Iterator[tuple[str, dict[str, Any]]]:
    for found in re.finditer(r"""--(where|by|na) ((?:'[^']*'|"[^"]*"|[^\s'"])+)""", message):
        name, value = found[1], shlex.split(found[2].rstrip(".,;)\\") or "''")[0]
        column, _, kept = value.partition("=")
        if name == "where" and column in columns and kept and column not in given.where:
            yield f"Keep only the rows in which “{column}” is {kept}", {"where": {**given.where, column: (kept,)}}
        elif name == "by" and value in columns and value != given.by:
            yield f"Read a separate ranking for each “{value}”", {"by": value}
        elif name == "na" and value and value != "VALUE" and value not in given.na:
            yield f"Read “{value}” as an empty cell", {"na": (*given.na, value)}
    for words, (what, options) in _FIXED.items():
        if words in message and all(getattr(given, name) != value for name, value in options.items()):
            yield what, options
