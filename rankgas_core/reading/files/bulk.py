"""Large delimited text, cut and compared as bytes, so that only distinct cells become strings.

On millions of rows this is several times quicker than `csv`, and than pandas with categories.
"""

from collections.abc import Iterator

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from rankgas_core.arrays import Ints
from rankgas_core.reading import limits
from rankgas_core.reading.files.grid import Grid, Strip, grid_of_strips

_LONGEST_CELL = 1000
_QUOTE, _NEWLINE = b'"\n'
_WORD = 8
_FEW = 1024  # a hash table that starts small stays in the cache
_MASKS = np.array([2 ** (8 * length) - 1 for length in range(_WORD + 1)], dtype=np.uint64)


def grid_in_bulk(text: str, separator: str) -> Grid | None:
    """The cells that `csv` would give. None for stray quotation marks or very long cells. The text has no NUL."""
    if not separator.isascii():
        return None
    content = b"".join((b"\n", text.encode(errors="replace"), b"\n" * (not text.endswith("\n")), bytes(_WORD)))
    edges = _edges(content, ord(separator))
    if edges is None or np.diff(edges).max() > _LONGEST_CELL:
        return None
    row_start = np.flatnonzero(np.frombuffer(content, dtype=np.uint8)[edges] == _NEWLINE)
    shape = len(row_start) - 1, int(np.diff(row_start).max())
    limits.check_table(*shape)
    return grid_of_strips(_strips(content, edges, row_start), shape)


def _edges(content: bytes, separator: int) -> Ints | None:
    """Where the separators and the ends of lines are, outside quotation marks."""
    chars = np.frombuffer(content, dtype=np.uint8)
    is_edge = chars == separator
    is_edge |= chars == _NEWLINE
    if _QUOTE in content:
        is_quote = chars == _QUOTE
        is_inside = np.logical_xor.accumulate(is_quote)
        may_adjoin = is_edge | is_quote
        opens, closes = is_quote & is_inside, is_quote & ~is_inside
        if is_inside[-1] or (opens[1:] & ~may_adjoin[:-1]).any() or (closes[:-1] & ~may_adjoin[1:]).any():
            return None
        is_edge &= ~is_inside
    limits.check_cells(int(np.count_nonzero(is_edge)) - 1)
    return np.flatnonzero(is_edge)


def _strips(content: bytes, edges: Ints, row_start: Ints) -> Iterator[Strip]:
    """Cell k lies between edges k and k + 1, and `row_start` has the first cell of each row."""
    words = np.ndarray((len(content) - _WORD + 1,), dtype="<u8", buffer=content, strides=(1,))
    widths = np.diff(row_start)
    rows = np.arange(len(widths))
    for column in range(widths.max()):
        rows = rows[widths[rows] > column]
        cell = row_start[rows] + column
        start, end = edges[cell] + 1, edges[cell + 1]
        codes, sample = _alike(words, start, end - start)
        texts = [content[a:b].decode() for a, b in zip(start[sample].tolist(), end[sample].tolist(), strict=True)]
        yield Strip(rows, column, codes, [text[1:-1].replace('""', '"') if text[:1] == '"' else text for text in texts])


def _alike(words: NDArray[np.uint64], start: Ints, length: Ints) -> tuple[Ints, Ints]:
    """A number for each cell, equal for equal cells, and a cell that has each number. It goes word by word."""
    codes = pd.factorize(words[start] & _MASKS.take(length, mode="clip"), size_hint=_FEW)[0]
    longer, top = np.arange(len(start)), codes.max() + 1
    for offset in range(_WORD, length.max(), _WORD):
        longer = longer[length[longer] > offset]
        word, kinds = pd.factorize(words[start[longer] + offset] & _MASKS.take(length[longer] - offset, mode="clip"))
        finer, pairs = pd.factorize(codes[longer] * len(kinds) + word)
        codes[longer], top = top + finer, top + len(pairs)
    sample = np.full(top, -1)
    sample[codes] = np.arange(len(codes))
    return (np.cumsum(sample >= 0) - 1)[codes], sample[sample >= 0]
