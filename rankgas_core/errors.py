"""The one family of errors that a user's mistake raises. Each message names the cause and the way out."""

from collections.abc import Sequence

from rankgas_core.notes import Note, Remedy


class RankgasError(ValueError):
    """Something that the user can put right. `note` holds the message as data."""

    def __init__(
        self, words: str = "", kind: str = "mistake", remedies: Sequence[Remedy] = (), see: Sequence[str] = ()
    ) -> None:
        self.note = words if isinstance(words, Note) else Note(kind, words, "serious", remedies, see)
        super().__init__(self.note)


class DataError(RankgasError):
    """The file or table cannot be read as rankings."""


class OptionError(RankgasError):
    """An option is unknown or out of range, or does not suit the data."""
