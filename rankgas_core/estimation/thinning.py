"""A part of large data that is enough to fit a few settings that all items share."""

import numpy as np

from rankgas_core.entries import UNRANKED, Entries

_LEAST_PLACES = 50  # a ranking of so many tells nearly as much about each item as one of any length


def thinned(entries: Entries, most: int) -> Entries:
    """About `most` entries: every so many-th item while the rankings stay long, and then the latest periods.

    Items that are picked without a look at the result make a ranking of their own. Earlier periods become gaps.
    """
    if len(entries.item) <= most:
        return entries
    places = np.bincount(entries.rankings(), entries.place != UNRANKED)
    stride = min(-(-len(entries.item) // most), int(np.average(places, weights=places)) // _LEAST_PLACES)
    keep, period = entries.item % max(stride, 1) == 0, entries.periods()
    # A filter needs some history behind the periods that it is judged on.
    held = np.flatnonzero(np.diff(entries.period_start))
    keep &= period >= min(period[keep][-most:][0], held[-min(len(held), 20)])
    return entries.select(keep)
