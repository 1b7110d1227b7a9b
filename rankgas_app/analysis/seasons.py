"""Where the current season began, as far as the periods tell."""

import re
from collections.abc import Sequence
from datetime import date, timedelta
from itertools import groupby
from typing import Literal, NamedTuple

import numpy as np
import pandas as pd

import rankgas_core as rg

_TWO_YEARS = r"(?<!\d)((?:1[89]|20)\d\d) ?[-–/] ?(\d\d|\d{4})(?!\d)"
_YEAR = r"(?<!\d)(?:1[89]|20)\d\d(?!\d)"
_NUMBERED = r"^\D*\d+(?= \D*\d+$)"  # Season 3 Round 12
_ISO_DAY = r"\d{4}-\d\d-\d\d"
_LONGEST = 60  # periods that can pass for one season when nothing names it
_RECENT, _SHORTEST_BREAK = 4 * 365, 28  # days


class Season(NamedTuple):
    name: str  # empty where the data has no name for it
    basis: Literal["labels", "calendar year", "break", "whole file", "chosen"]
    played: tuple[str, ...]
    earlier: tuple[str, int] | None = None  # the name and length of the season before


def current_season(data: rg.Rankings) -> Season | None:
    """That of the start list, or else of the latest result. There is none where a period is itself a year or a poll."""
    periods, upcoming = data.periods, [data.start_list.period] if data.start_list else []
    if len(data.entries.weight) > 1.5 * len(periods):
        return None
    basis: Literal["labels", "calendar year", "break"] = "labels"
    if days := _days(data):
        turn = _turn_of_the_year(days)
        basis = "break" if turn else "calendar year"
        years = [day.year - ((day.month, day.day) < (turn or (1, 1))) for day in days]
        names = [f"{year}–{(year + 1) % 100:02}" if turn else str(year) for year in years]
    elif not (names := _named_in([*periods, *upcoming])):
        return Season("", "whole file", periods) if len(periods) <= _LONGEST else None
    runs = [(name, len(list(run))) for name, run in groupby(names)]
    if len(names) < 1.5 * len(runs) and (len(runs) > 2 or re.fullmatch(f"{_TWO_YEARS}|{_YEAR}", periods[-1])):
        return None
    name, length = runs[-1]
    return Season(name, basis, periods[len(names) - length :], runs[-2] if len(runs) > 1 else None)


def _named_in(labels: Sequence[str]) -> list[str]:
    """The season in each label: 2023-24 Round 5, Monaco 2024, Season 3 Week 2."""
    for pattern in (_TWO_YEARS, _YEAR, _NUMBERED):
        found = [match for label in labels if (match := re.search(pattern, label))]
        if len(found) == len(labels) and (
            pattern != _TWO_YEARS or all((int(match[2]) - int(match[1])) % 100 == 1 for match in found)
        ):
            return [match[0] for match in found]
    return []


def _days(data: rg.Rankings) -> list[date]:
    """Of each period and of the start list; none unless all are dates."""
    try:
        if data.days is not None:
            ordinals = data.days[np.diff(data.entries.period_start) > 0]
            days = [date.fromordinal(int(day)) for day in ordinals]
        else:
            days = [date.fromisoformat(period[:10]) for period in data.periods if re.match(_ISO_DAY, period)]
    except ValueError:
        return []
    if len(days) < len(data.periods):
        return []
    return [*days, _day_after(days[-1], data.start_list.period)] if data.start_list else days


def _day_after(latest: date, label: str) -> date:
    """Of the ways to read a date, the first that lies ahead."""
    iso = re.match(_ISO_DAY, label)
    readings = (
        pd.to_datetime(iso[0] if iso else label, errors="coerce", format="mixed", dayfirst=day_first and not iso)
        for day_first in (False, True)
    )
    return min((day.date() for day in readings if not pd.isna(day) and day.date() >= latest), default=latest)


def _turn_of_the_year(days: Sequence[date]) -> tuple[int, int] | None:
    """The month and day in the middle of the yearly break, unless the calendar year will do."""
    recent = [day for day in days if (days[-1] - day).days < _RECENT]
    in_year = np.unique([day.timetuple().tm_yday for day in recent])
    gaps = np.diff(in_year, append=in_year[0] + 365)
    longest = int(gaps.argmax())
    if gaps[longest] < max(_SHORTEST_BREAK, 2 * gaps[-1]):
        return None
    middle = date(2001, 1, 1) + timedelta(int(in_year[longest] + gaps[longest] // 2) - 1)
    return middle.month, middle.day
