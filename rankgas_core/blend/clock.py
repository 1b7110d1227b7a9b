"""How the blend tells the time: by counting periods, or by the calendar."""

from contextlib import suppress
from datetime import date
from typing import NamedTuple

import numpy as np

from rankgas_core.arrays import Floats
from rankgas_core.rankings import Rankings

_UNEVEN = 1.75  # times the mean gap, which some gap must exceed for the calendar to say anything new


class Moments(NamedTuple):
    """Of some periods."""

    step: Floats  # on the timeline
    day: Floats  # NaN without dates

    @classmethod
    def of(cls, data: Rankings) -> "Moments":
        step = np.arange(float(len(data.timeline)))
        return cls(step, np.full(len(step), np.nan) if data.days is None else data.days)

    @classmethod
    def ahead(cls, data: Rankings, steps: int, paths: int) -> "Moments":
        """Of the next period, or so many `steps` after it, once for each path. They come at the usual intervals."""
        day = np.nan
        if data.days is not None and len(data.days) > 1:
            gaps = np.diff(data.days[-50:])
            usual = float(np.median(gaps) or gaps.mean())
            day = data.days[-1] + usual
            with suppress(ValueError):
                day = (
                    max(date.fromisoformat(data.start_list.period[:10]).toordinal(), data.days[-1])
                    if data.start_list
                    else day
                )
            day += steps * usual
        return cls(np.full(paths, float(len(data.timeline) + steps)), np.full(paths, day))

    def times(self, days_a_step: float) -> Floats:
        """With 0 days a step, the calendar is ignored."""
        return self.day / days_a_step if days_a_step else self.step

    def uneven_step(self) -> float:
        """The mean days from one period to the next, or 0 if they are unknown or all much alike."""
        gaps = np.diff(self.day)
        return float(gaps.mean()) if len(gaps) and gaps.max() > _UNEVEN * gaps.mean() else 0.0
