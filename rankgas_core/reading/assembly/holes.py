"""The paper's models take dates one step at a time, so a long hole between two of them needs saying."""

from collections.abc import Sequence
from datetime import date

import numpy as np

from rankgas_core.notes import Note
from rankgas_core.phrases import counted

_TIMES_USUAL, _LEAST_DAYS = 5, 14


def long_holes(labels: Sequence[str], dates: Sequence[date]) -> list[Note]:
    """For the periods that have a ranking, in time order."""
    days = np.diff([day.toordinal() for day in dates])
    if np.count_nonzero(days) < 2:
        return []
    usual = int(np.quantile(days[days > 0], 0.5, method="lower"))
    holes = days[days >= max(_TIMES_USUAL * usual, _LEAST_DAYS)]
    if not len(holes):
        return []
    longest = int(days.argmax())
    others = f", the longest of {len(holes):,} long breaks" if len(holes) > 1 else ""
    words = (
        f"Periods are usually {counted(usual, 'day')} apart, but {days[longest]:,} days lie between {labels[longest]} "
        f"and {labels[longest + 1]}{others}. "
        "In the paper's models a break counts as one step, so form fades no more than usual in it."
    )
    # Breaks that recur at much the same length are the off-season.
    is_off_season = len(holes) > 2 and days[longest] < 3 * np.median(holes)
    return [Note("long-hole", words, "info" if is_off_season else "check")]
