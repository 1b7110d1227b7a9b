"""Options as Python and the command line spell them. Users' text enters only as quoted literals."""

import shlex
from collections.abc import Mapping
from typing import Any

from rankgas_app.analysis import changed
from rankgas_core.notes import as_note
from rankgas_core.reading import ReadOptions


def flag(name: str) -> str:
    """The command-line flag of a keyword."""
    return "--" + (name[:-1] if name in ("covariates", "groups", "models") else name.rstrip("_").replace("_", "-"))


def note_with_flags(sentence: str, between: str = " ") -> str:
    """A note or an error, with its ways out ready to be typed."""
    note = as_note(sentence)
    ways_out = [f"{remedy.title}: {' '.join(as_flags(remedy.options))}" for remedy in note.remedies]
    pointer = [f"See {', '.join(map(flag, note.see))}."] * bool(note.see)
    return between.join((note.words, *ways_out, *pointer))


def reading_as_flags(options: ReadOptions) -> str:
    return " ".join(as_flags(changed(options, ReadOptions())))


def as_call(function: str, *arguments: str, **keywords: Any) -> str:
    literals = (f"{name}={list(value) if isinstance(value, tuple) else value!r}" for name, value in keywords.items())
    return f"{function}({', '.join((*arguments, *literals))})"


def as_flags(options: Mapping[str, Any]) -> list[str]:
    opposites = {"lower_is_better": "--higher-is-better", "restricted": "--unrestricted"}
    words = []
    for name, value in options.items():
        if isinstance(value, bool):
            words.append(flag(name) if value else opposites[name])
        else:
            words += [f"{flag(name)} {shlex.quote(text)}" for text in _values(name, value)]
    return words


def _values(name: str, value: Any) -> list[str]:
    if name == "set":
        return [f"{item}:{column}={number!r}" for item, row in value.items() for column, number in row.items()]
    if name == "points":
        return [",".join(map(repr, value))]
    if isinstance(value, Mapping):
        escaped = {key.replace("\\", "\\\\").replace("=", "\\="): values for key, values in value.items()}
        return [f"{key}={text}" for key, values in escaped.items() for text in _values("", values)]
    return [str(part) for part in value] if isinstance(value, list | tuple) else [str(value)]
