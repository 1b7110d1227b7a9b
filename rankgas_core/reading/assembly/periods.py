"""Period labels in true time order, with the gaps between them."""

import contextlib
import datetime
import itertools
import math
import re
import unicodedata
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal, NamedTuple

import numpy as np
import pandas as pd

from rankgas_core.arrays import Bools, Floats, Ints
from rankgas_core.errors import DataError, OptionError
from rankgas_core.notes import Note, Remedy
from rankgas_core.reading.cells import vocabulary
from rankgas_core.reading.cells.dates import (
    MONTHS,
    Moment,
    across_centuries,
    any_date,
    from_serial,
    full_year,
    in_one_zone,
    read_dates,
)
from rankgas_core.reading.cells.labels import REGULAR, YEAR_WITHIN, phase_of, season_start, without_marks
from rankgas_core.reading.files.grid import cell_text
from rankgas_core.reading.layouts.records import Records
from rankgas_core.reading.options import DateOrder, ReadOptions
from rankgas_core.reading.phrases import choices, listing, quoted
from rankgas_core.reading.tables.columns import Column, combine, count, first_rows, joined

_DIGITS = re.compile(r"[0-9]{1,15}")
_PLAIN_NUMBER = re.compile(r"-?[0-9]{1,15}(?:[.,][0-9]*)?")
_SHORT_YEAR = re.compile(r"(.+['’]|(?:[qht][1-4]|[1-4][qht])[ /-]?(?:fy ?)?)(\d\d)", re.I)
_MONTH_AND_NUMBER = re.compile(r"([^\W\d]+\.? )(\d\d)")
_STAMP = vocabulary.DATE | vocabulary.Words("timestamp time")
_UNIX_EPOCH = datetime.datetime(1970, 1, 1)
_TERMS = {"winter": 1, "spring": 2, "summer": 3, "autumn": 4, "fall": 4}


class _Scale(NamedTuple):
    """The distinct texts of one column, placed in time."""

    kind: Literal["numbers", "seasons", "dates", "numbered", "phases", "labels"]
    moments: list[Moment]  # labels have at most a year, and beyond that only the file's order
    labels: list[str]
    dates: DateOrder | None = None


@dataclass(frozen=True, eq=False)
class Timeline:
    labels: list[str]  # in order, gaps included
    moments: list[Moment]  # of each label; empty where only the file gives the order
    period: Ints  # of each row
    dates: DateOrder | None
    is_dated: bool = False  # whether each moment is a day, or a month, of the calendar

    @property
    def follows_the_file(self) -> bool:
        return not self.moments and bool((np.diff(pd.unique(self.period)) > 0).all())

    def between(self, first: str | None, last: str | None) -> Bools:
        """Which periods lie from the first to the last."""
        kept = np.ones(len(self.labels), dtype=bool)
        if first is not None:
            kept &= self._sides(first, "from_") >= 0
        if last is not None:
            kept &= self._sides(last, "to") <= 0
        if not kept[self.period].any():
            span = f"{quoted(self.labels[0])} to {quoted(self.labels[-1])}"
            raise OptionError(
                f"No ranking lies in that range. The periods run from {span}.", "empty", see=["from_", "to"]
            )
        return kept

    def _sides(self, bound: str, option: str) -> Ints:
        """-1 for each period before the bound, 0 within it and 1 after it. A year or a month holds its dates."""
        folded = [label.casefold() for label in self.labels]
        if bound.casefold() in folded:
            return np.sign(np.arange(len(folded)) - folded.index(bound.casefold()))
        scale = _scale(Column.of_texts("", [bound]), self.dates) if self.moments else None
        if scale is None or scale.kind == "labels":
            raise OptionError(
                f"There is no period {quoted(bound)}. {choices(bound, self.labels)}", "unknown-name", see=[option]
            )
        edge = scale.moments[0][:3]
        if scale.kind == "seasons" and any_date(self.labels[0]) and season_start(self.labels[0]) is None:
            edge = any_date(bound) or edge
        starts = [(moment[: len(edge)], edge[: len(moment)]) for moment in self.moments]
        return np.array([(start > end) - (start < end) for start, end in starts], dtype=np.int64)


def order_periods(columns: Sequence[Column], options: ReadOptions, notes: list[Note]) -> Timeline:
    """The timeline of rows whose period is given by one column or several, such as season and round."""
    has_years = len(columns) > 1 and not any(season_start(column.texts[0]) for column in columns)
    scales = [_scale(column, options.dates, has_years) for column in columns]
    coarse_first = sorted(zip(columns, scales, strict=True), key=lambda pair: _fineness(*pair))
    codes = combine(*(column.codes for column in columns))
    rows = first_rows(codes).tolist()
    labels = [" ".join(scale.labels[column.codes[row]] for column, scale in coarse_first) for row in rows]
    # A label takes its turn in the file within the columns before it: races within their season.
    parts: list[list[Moment]] = []
    for depth, (column, scale) in enumerate(coarse_first, 1):
        if scale.moments:
            parts.append([scale.moments[column.codes[row]] for row in rows])
        if scale.kind == "labels":
            turn = combine(*(earlier.codes for earlier, _ in coarse_first[:depth]))
            parts.append([(float(turn[row]),) for row in rows])
    moments = [tuple(itertools.chain.from_iterable(part)) for part in zip(*parts, strict=True)]
    dates = next((scale.dates for scale in scales if scale.dates), None)

    if options.period_order in ("file", "reversed"):
        direction = 1 if options.period_order == "file" else -1
        if all(scale.kind != "labels" for scale in scales) and moments[::direction] != sorted(moments):
            notes.append(
                Note("period-order", "As asked, the periods are not in their own time order.", see=["period_order"])
            )
        return Timeline(labels[::direction], [], codes if direction == 1 else len(labels) - 1 - codes, dates)
    label_at = dict(sorted(zip(moments, labels, strict=True), reverse=True))  # one of a date's spellings
    if len(scales) == 1 and scales[0].kind in ("numbers", "seasons"):
        label_at |= _gaps(label_at, scales[0].kind == "seasons")
    ordered = sorted(label_at)
    position = {moment: index for index, moment in enumerate(ordered)}
    period = np.array([position[moment] for moment in moments], dtype=np.int64)[codes]
    is_dated = len(scales) == 1 and scales[0].kind == "dates"
    timeline = Timeline([label_at[moment] for moment in ordered], ordered, period, dates, is_dated)
    timed = [column.codes for column, scale in coarse_first if scale.kind != "labels"]
    if len(timed) < len(scales) and count(combine(np.zeros_like(codes), *timed)) < len(ordered):
        coarsest = coarse_first[0][1]
        within = f" within a {'day' if coarsest.kind == 'dates' else 'year'}" if _is_calendar(coarsest) else ""
        words = (
            f"The periods have no order of their own{within}, so the file's was kept: {listing(timeline.labels, 3)}."
        )
        notes.append(
            Note("period-order", words, "check", [Remedy("The newest comes first", {"period_order": "reversed"})])
        )
    return timeline if coarse_first[0][1].moments else replace(timeline, moments=[])


def read_days(column: Column, order: DateOrder | None) -> tuple[Floats, DateOrder | None] | None:
    """Each row's day as `date.toordinal` counts, with its time as a fraction, and how 01/02 was read."""
    scale = _scale(column, order)
    if scale.kind != "dates":
        return None
    days = [
        datetime.date(*map(int, (*moment, 1)[:3])).toordinal() + sum(moment[3:]) % 86_400 / 86_400
        for moment in scale.moments
    ]
    return np.array(days)[column.codes], scale.dates


def period_days(records: Records, period: Ints, chosen: Ints, order: DateOrder | None) -> Floats | None:
    """The day of each period that the `chosen` records span, from its own columns or from a date beside them."""
    period = period[chosen]
    if not np.bincount(period).all():
        return None
    sample = chosen[first_rows(period)]
    columns = [column.take(sample) for column in records.time]
    parts = (vocabulary.YEAR, vocabulary.MONTH, vocabulary.DAY)
    if len(apart := [column for words in parts for column in columns if words.spell(column.heading)]) == 3:
        columns = [joined(apart, "-")]
    for column in records.spare:
        if column.named(vocabulary.DATE) and not column.named(vocabulary.NOT_TIME | vocabulary.ENTRY):
            codes = column.codes[records.row]
            if (codes[chosen] == codes[sample][period]).all() and (codes[sample] != codes[sample[0]]).any():
                columns.append(column.take(records.row[sample]))
    for column in (column for column in columns if column.holds_dates or column.named(_STAMP)):
        with contextlib.suppress(DataError):  # a column that is not the period need not be readable
            if (found := read_days(column, order)) and (np.diff(found[0] // 1) >= 0).all():
                return found[0] // 1
    return None


def _fineness(column: Column, scale: _Scale) -> int:
    """The year leads and the day comes last, in whatever order the file has their columns."""
    if _is_calendar(scale):
        return 0
    if scale.kind == "phases" or vocabulary.Words("seasontype seasonphase").spell(column.heading):
        return 1
    return 3 if vocabulary.DAY.spell(column.heading) else 2


def _is_calendar(scale: _Scale) -> bool:
    return bool(scale.moments) and all(1500 <= moment[0] <= 2500 for moment in scale.moments)


def _scale(column: Column, order: DateOrder | None, has_years: bool = False) -> _Scale:
    scale = _written_scale(column, order, has_years)
    if scale.kind == "dates":
        scale = scale._replace(moments=in_one_zone(scale.moments, column.texts))
    has_short_years = _is_calendar(scale) and not any(re.search(r"\d{4}", text) for text in column.texts)
    return scale._replace(moments=across_centuries(scale.moments)) if has_short_years else scale


def _written_scale(column: Column, order: DateOrder | None, has_years: bool) -> _Scale:
    texts = _with_full_years([plain_label(text) for text in column.texts], column)
    seasons = [season_start(text) for text in texts]
    if all(seasons):
        return _Scale("seasons", [(year or 0,) for year in seasons], column.texts)
    are_numbers = all(_PLAIN_NUMBER.fullmatch(text) for text in texts)
    may_be_dates = not are_numbers or all(re.fullmatch(r"\d{6,8}|\d\d?\.\d{4}|\d{4}\.\d\d", text) for text in texts)
    if may_be_dates and (dates := read_dates(texts, order)):
        return _Scale("dates", dates[0], column.texts, dates[1])
    if are_numbers:
        return _numbers(column, [float(text.replace(",", ".")) for text in texts])
    _refuse_mistyped_date(texts)
    phases = [phase_of(text) for text in texts]
    if None not in phases:
        return _Scale("phases", [(phase or 0,) for phase in phases], column.texts)
    if moments := _months(texts, has_years) or _numbered(texts) or _numbered_among_phases(texts, phases):
        return _Scale("numbered", moments, column.texts)
    moments = _dated_names(texts)
    return _Scale("numbered" if len(set(moments)) == len(texts) else "labels", moments, column.texts)


def plain_label(label: str) -> str:
    """Also without full-width digits, or the separator that a spreadsheet puts into a year."""
    if label.isascii() and label.isdigit():
        return label
    label = unicodedata.normalize("NFKC", without_marks(label))
    return re.sub(r"^(?:(1)[, ](?=[6-9])|(2)[, ](?=0))(?=\d{3}$)", r"\1\2", label)


def _with_full_years(texts: list[str], column: Column) -> list[str]:
    """Q1 '22 and 1Q22 are in 2022. So is Mar 22 under `Month`; elsewhere it may be a day."""
    for pattern in (_SHORT_YEAR, _MONTH_AND_NUMBER) if column.named(vocabulary.MONTH) else (_SHORT_YEAR,):
        found = [match for text in texts if (match := pattern.fullmatch(text))]
        if len(found) == len(texts):
            written = [f"{match[1]} {full_year(match[2])}" for match in found]
            if pattern is _SHORT_YEAR or all(map(any_date, written)):
                return written
    return texts


def _refuse_mistyped_date(texts: list[str]) -> None:
    """One bad date must not turn all the others into labels in the file's order."""
    odd = [text for text in texts if not any_date(text)]
    if len(odd) <= len(texts) / 4 and any(len(_DIGITS.findall(text)) > 2 for text in odd):
        raise DataError(
            f"Among the periods, {listing(odd)} cannot be read as a date. Correct it in the file.", "bad-date"
        )


def _numbers(column: Column, values: list[float]) -> _Scale:
    if column.named(vocabulary.DATE) and all(value.is_integer() and 10_000 < value < 80_000 for value in values):
        days = [from_serial(value) for value in values]
        return _Scale("dates", [(day.year, day.month, day.day, 0) for day in days], [str(day) for day in days])
    if column.named(_STAMP) and all(1e9 <= value < 4e9 or 1e12 <= value < 4e12 for value in values):
        times = [_UNIX_EPOCH + datetime.timedelta(seconds=value if value < 4e9 else value / 1000) for value in values]
        moments: list[Moment] = [(*time.timetuple()[:3], value) for time, value in zip(times, values, strict=True)]
        return _Scale("dates", moments, [cell_text(time) for time in times])
    is_short = column.named(vocabulary.YEAR) and all(value.is_integer() and 0 <= value < 100 for value in values)
    if is_short and max(values) >= 90 and min(values) <= 10 and len(values) < 80:  # 98, 99, 00, 01
        return _Scale("numbered", [(full_year(f"{value:02.0f}"),) for value in values], column.texts)
    labels = [re.sub(r"[.,]0*$", "", text) for text in column.texts]
    return _Scale("numbers", [(value,) for value in values], labels)


def _months(texts: list[str], has_years: bool) -> list[Moment]:
    months = [MONTHS.get(vocabulary.fold(text).rstrip("."), 0) for text in texts]
    if not all(months):
        return []
    # A season that the file runs from August to May stays in that order.
    since_first = [(month - months[0]) % 12 for month in months]
    is_season = not has_years and all(0 < later - earlier <= 4 for earlier, later in itertools.pairwise(since_first))
    return [(month,) for month in (since_first if is_season else months)]


def _numbered(texts: list[str]) -> list[Moment]:
    """Labels that differ only in their numbers: Week 2, Q1 2020, 2020-W05."""
    patterns = {re.sub(r"#(?:st|nd|rd|th)\b", "#", _DIGITS.sub("#", text.casefold())) for text in texts}
    numbers = [_DIGITS.findall(text) for text in texts]
    if len(patterns) > 1 or not numbers[0]:
        return []
    # Without a year, 4/1 and 11/1 could be days or months.
    if len(numbers[0]) > 1 and not re.search(r"[^\W\d]", texts[0]) and not YEAR_WITHIN.match(texts[0]):
        return []
    return [tuple(map(float, sorted(found, key=lambda part: not YEAR_WITHIN.fullmatch(part)))) for found in numbers]


def _numbered_among_phases(texts: list[str], phases: list[int | None]) -> list[Moment]:
    """Preseason, Week 1, Week 2, Final."""
    steps = [text for text, phase in zip(texts, phases, strict=True) if phase is None]
    numbers = dict(zip(steps, _numbered(steps), strict=False))
    if not numbers or REGULAR in phases or any(map(YEAR_WITHIN.search, steps)):
        return []
    return [
        (REGULAR, numbers[text][0]) if phase is None else (phase, 0) for text, phase in zip(texts, phases, strict=True)
    ]


def _dated_names(texts: list[str]) -> list[Moment]:
    """Labels that each have a year: Beijing 2008, Fall 2020, or 2020 among seasons such as 2020-21."""
    moments: list[Moment] = []
    for text in texts:
        year = YEAR_WITHIN.search(text)
        if year is None:
            return []
        term = _TERMS.get(YEAR_WITHIN.sub("", text).strip(" -/").casefold(), 0)
        moments.append((float(year[0]), len(_TERMS) if season_start(text) else term))
    years = [moment[:1] for moment in moments]
    return years if len(set(years)) == len(years) else moments


def _gaps(label_at: dict[Moment, str], are_seasons: bool) -> dict[Moment, str]:
    """The holes in whole numbers with a regular step."""
    if not all(math.floor(moment[0]) == moment[0] for moment in label_at):
        return {}
    values = sorted(int(moment[0]) for moment in label_at)
    steps = Counter(later - earlier for earlier, later in itertools.pairwise(values))
    if not steps:
        return {}
    step = min(steps, key=lambda size: (-steps[size], size))
    holes = [range(a + step, b, step) for a, b in itertools.pairwise(values) if (b - a) % step == 0]
    is_regular = steps[step] >= steps.total() / 2
    if sum(map(len, holes)) > (3 * len(values) + 10 if is_regular else len(values) * (step == 1)):
        return {}
    example = without_marks(label_at[(values[0],)])
    missing = itertools.chain.from_iterable(holes)
    return {(value,): _season_like(example, value) if are_seasons else str(value) for value in missing}


def _season_like(example: str, year: int) -> str:
    years = iter((year, year + 1))
    return _DIGITS.sub(lambda digits: str(next(years))[-len(digits[0]) :], example)
