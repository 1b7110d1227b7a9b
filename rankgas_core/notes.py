"""What the core has to tell its user, as data. Each interface spells the options in its own way."""

from collections.abc import Mapping, Sequence
from typing import Any, Literal, NamedTuple, Self, TypeAlias

Weight: TypeAlias = Literal["info", "check", "serious"]


class Remedy(NamedTuple):
    """A way out: what it does, in a few words, and the keyword options that do it."""

    label: str
    options: Mapping[str, Any]  # each whole, so that it can replace the value that was given
    outcome: str = ""  # what was found when it was tried, such as the latest winner

    @property
    def title(self) -> str:
        return f"{self.label} ({self.outcome})" if self.outcome else self.label


class Note(str):
    """A sentence that callers can also tell by its `kind`, so that nobody has to search its words.

    `see` names the options that bear on it, where no value can be offered. As a string, it spells them for Python.
    """

    kind: str
    words: str
    weight: Weight
    remedies: tuple[Remedy, ...]
    see: tuple[str, ...]

    def __new__(
        cls, kind: str, words: str, weight: Weight = "info", remedies: Sequence[Remedy] = (), see: Sequence[str] = ()
    ) -> Self:
        ways_out = [f"{remedy.title}: {_keywords(remedy.options)}." for remedy in remedies]
        pointer = [f"See {', '.join(f'{name}=' for name in see)}."] * bool(see)
        note = super().__new__(cls, " ".join((words, *ways_out, *pointer)))
        note.kind, note.words, note.weight, note.remedies, note.see = kind, words, weight, tuple(remedies), tuple(see)
        return note

    def __getnewargs__(self) -> tuple[Any, ...]:
        return self.kind, self.words, self.weight, self.remedies, self.see


def as_note(sentence: str) -> Note:
    return sentence if isinstance(sentence, Note) else Note("remark", sentence)


def _keywords(options: Mapping[str, Any]) -> str:
    return ", ".join(f"{name}={value!r}" for name, value in options.items())
