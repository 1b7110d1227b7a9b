"""Small pieces of English for notes and messages."""

import difflib
from collections.abc import Iterable, Sequence

from rankgas_core.errors import OptionError


def listing(names: Iterable[str], most: int = 6) -> str:
    """`A`, `A and B`, `A, B and C`, or the first few and how many more."""
    shown = list(names)
    if len(shown) > most:
        shown = [*shown[: most - 1], f"{len(shown) - most + 1:,} more"]
    return " and ".join(filter(None, (", ".join(shown[:-1]), *shown[-1:])))


def counted(count: float, noun: str) -> str:
    return f"{count:,.10g} {noun}{'' if count == 1 else 's'}"


def positions(names: Iterable[str], known: Sequence[str], kind: str) -> list[int]:
    """Where each name stands among the known ones. `kind` completes "X is not ..." in the error."""
    index = {name: position for position, name in enumerate(known)}
    found = []
    for name in [names] if isinstance(names, str) else names:
        if name not in index:
            close = difflib.get_close_matches(str(name), known, n=1)
            hint = f"Did you mean “{close[0]}”?" if close else f"Choose from {listing(known)}." if known else ""
            raise OptionError(f"“{name}” is not {kind}. {hint}".strip())
        found.append(index[name])
    return found
