"""What the core has to tell its user, as data."""

from collections.abc import Mapping, Sequence
from typing import Any, Literal, NamedTuple, Self, TypeAlias

Weight: TypeAlias = Literal["info", "check", "serious"]


class Remedy(NamedTuple):
    """A way out: what it does, in a few words, and the keyword options that do it."""

    label: str
    options: Mapping[str, Any]


class Note(str):
    """A sentence that callers can also tell by its `kind`, so that nobody has to search its words."""

    kind: str
    words: str
    weight: Weight
    remedies: tuple[Remedy, ...]

    def __new__(cls, kind: str, words: str, weight: Weight = "info", remedies: Sequence[Remedy] = ()) -> Self:
        ways_out = (
            f"{label}: {', '.join(f'{name}={value!r}' for name, value in options.items())}."
            for label, options in remedies
        )
        note = super().__new__(cls, " ".join((words, *ways_out)))
        note.kind, note.words, note.weight, note.remedies = kind, words, weight, tuple(remedies)
        return note

    def __getnewargs__(self) -> tuple[Any, ...]:
        return self.kind, self.words, self.weight, self.remedies
