"""A file as the user gave it."""

import dataclasses
import hashlib
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from rankgas_core import DataError
from rankgas_core.reading import check_file


@dataclass(frozen=True)
class Source:
    """A file's bytes, with the key of the built-in example if it is one."""

    name: str
    content: bytes = dataclasses.field(repr=False)
    example: str | None = None

    @classmethod
    def from_path(cls, path: Path) -> "Source":
        try:
            check_file(path.stat().st_size)
            return cls(path.name, path.read_bytes())
        except OSError as error:
            raise DataError(f"{path} cannot be opened: {error.strerror}. Check the path.") from None

    @cached_property
    def digest(self) -> str:
        return hashlib.sha256(self.content).hexdigest()
