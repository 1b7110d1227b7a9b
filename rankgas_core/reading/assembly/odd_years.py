"""A year far from all the others, such as 20211 or 2202, is a slip that would put its ranking first or last."""

import numpy as np

from rankgas_core.arrays import Ints
from rankgas_core.errors import DataError
from rankgas_core.notes import Note, Remedy
from rankgas_core.reading.assembly.periods import Timeline
from rankgas_core.reading.options import ReadOptions
from rankgas_core.reading.phrases import listing, quoted
from rankgas_core.reading.tables.columns import combine, first_rows

_EARLIEST, _LATEST = 1600, 2100
_FAR = 40  # years


def check_years(timeline: Timeline, period: Ints, asked: ReadOptions, notes: list[Note]) -> None:
    """What cannot be a year is refused, unless the order of the periods was given. A doubtful one gets a note."""
    in_file = period[first_rows(combine(period))]
    held = np.sort(in_file) if timeline.moments else in_file[:0]
    years = np.array([timeline.moments[index][0] for index in held])
    is_impossible = (years < _EARLIEST) | (years > _LATEST)
    counts_on = np.isin((_EARLIEST - 1, _LATEST + 1), years).any()
    if (~is_impossible).sum() < max(3, 0.7 * len(years)) or counts_on:
        return
    is_odd, gaps = is_impossible.copy(), np.diff(years)
    for end in (0, -1):
        # A smaller gap is enough where the file runs in order but for this period.
        steps = np.diff(in_file[in_file != held[end]])
        is_astray = held[end] not in in_file[[0, -1]] and ((steps > 0).all() or (steps < 0).all())
        usual = np.delete(gaps, end).max()
        is_odd[end] |= gaps[end] > (max(1, 4 * usual) if is_astray else max(_FAR, 4 * usual))
    if not is_odd.any():
        return
    odd, rest = ([timeline.labels[index] for index in indices] for indices in (held[is_odd], held[~is_odd]))
    words = f"Among periods from {quoted(rest[0])} to {quoted(rest[-1])}, {listing(odd)} looks like a mistyped year."
    bounds = {"from_": rest[0]} if is_odd[0] else {}
    ways = [Remedy("Leave it out", bounds | ({"to": rest[-1]} if is_odd[-1] else {}))]
    if asked.period_order is None and is_impossible.any():
        ways.append(Remedy("Keep the periods in the file's order", {"period_order": "file"}))
        raise DataError(f"{words} Correct it in the file.", "odd-year", ways)
    notes.append(Note("odd-year", words, "serious", ways))
