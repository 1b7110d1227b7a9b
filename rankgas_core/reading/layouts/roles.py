"""Which column holds the period and which the item, judged by names and values together."""

import itertools
from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from rankgas_core.arrays import Ints
from rankgas_core.notes import Note
from rankgas_core.reading.cells import vocabulary
from rankgas_core.reading.cells.labels import are_periods, calendar_year, phase_of
from rankgas_core.reading.cells.numbers import is_blank, is_clock
from rankgas_core.reading.options import ReadOptions
from rankgas_core.reading.phrases import quoted
from rankgas_core.reading.tables.columns import Column, combine, count, first_rows, joined
from rankgas_core.reading.tables.table import Table

_MOST_TIME_CANDIDATES = 5
_PART = vocabulary.Words("season episode part volume")


def given(table: Table, names: Sequence[str] | str | None, option: str) -> list[Column]:
    """The columns that an option names."""
    return [table.column(name, option) for name in ([names] if isinstance(names, str) else names or ())]


def unclaimed(table: Table, options: ReadOptions) -> list[Column]:
    """The columns whose role is left to guess."""
    names = (*options.time, *options.item, options.rank, options.score, options.by, options.weight)
    signals = (*options.covariates, *options.groups, *options.odds)
    claimed = {table.find(name) for name in (*names, *signals) if name is not None}
    return [column for column in table.columns if column not in claimed and not is_row_number(column, table)]


def is_row_number(column: Column, table: Table) -> bool:
    """Whether it is the index that a program wrote beside the data."""
    if table.header_row == 0 or not column.is_unique:
        return False
    is_nameless = not column.heading and column is table.columns[0]
    if not (is_nameless or vocabulary.ROW_NUMBER.spell(column.heading.rstrip("0123456789"))):
        return False
    if column.share(str.isdigit) < 1 or column.share(calendar_year) == 1:
        return False
    return is_nameless or bool((np.diff(np.sort(column.numbers)) == 1).all())


def time_candidates(columns: Sequence[Column]) -> list[Column]:
    """The columns that could say when, the likeliest first."""
    has_artist = any(column.named(vocabulary.MAKER) for column in columns)
    merits = {column: _time_merit(column) for column in columns if not (has_artist and column.named(vocabulary.WORK))}
    return sorted((column for column in merits if merits[column]), key=lambda column: -merits[column])


def _time_merit(column: Column) -> int:
    if column.is_empty or column.named(vocabulary.NOT_TIME) or column.named(vocabulary.BALLOT):
        return 0
    if are_periods([column.heading]):  # Week 1 heads the results of a period
        return 0
    if column.holds_names and column.named(vocabulary.WORK) and not column.named(vocabulary.EVENT):
        return 0  # `season title` names a show
    if _holds_phases(column):
        return 3
    is_named = column.named(vocabulary.TIME)
    if column.holds_dates and (is_named or column.share(str.isdigit) < 1):
        return 6 if is_named else 4
    if (column.named(vocabulary.RANK) and not column.named(vocabulary.YEAR)) or column.share(is_clock) > 0.5:
        return 0
    is_whole = column.share(lambda text: text.removesuffix(".0").isdigit()) > 0.9
    if column.share(calendar_year) > 0.9 and (is_named or not column.named(vocabulary.SCORE)):
        return 5 if is_named else 2
    if column.named(vocabulary.RANK):  # `season rank`, unlike `ranking year`, holds no years
        return 0
    if not is_named:
        return 2 if column.holds_names and column.share(lambda text: are_periods([text])) > 0.7 else 0
    if column.named(vocabulary.SCORE) and not vocabulary.TIME.spell(column.heading):
        return 0
    if column.holds_results and not is_whole and column.named(vocabulary.DURATION):
        return 0
    return 1 if column.named(vocabulary.CODE) or column.holds_names else 3


def choose_time(candidates: Sequence[Column], within: Ints) -> list[Column]:
    """The fewest and coarsest candidates under which each value of `within` occurs once, or as nearly as can be."""
    candidates = candidates[:_MOST_TIME_CANDIDATES]
    if len(candidates) < 2:
        return list(candidates)
    best = count(combine(within, *(column.codes for column in candidates)))
    for size in range(1, len(candidates)):
        keys = {key: combine(*(column.codes for column in key)) for key in itertools.combinations(candidates, size)}
        enough = [key for key, codes in keys.items() if count(combine(within, codes)) >= 0.995 * best]
        if enough:
            sizes = [count(keys[key]) for key in enough]
            return _with_phase(_with_year(list(enough[sizes.index(min(sizes))]), candidates), candidates)
    return list(candidates)


def _with_year(time: list[Column], candidates: Sequence[Column]) -> list[Column]:
    """Months or venues may tell the periods apart and still need the year to put them in order."""
    dated = [column for column in candidates if column.named(vocabulary.TIME) and column.share(calendar_year) > 0.9]
    if any(column.share(calendar_year) > 0.9 for column in time) or not dated or len(dated[0].texts) == 1:
        return time
    is_coarser = count(groups([*time, dated[0]], len(dated[0]))) == count(groups(time, len(dated[0])))
    return [dated[0], *time] if is_coarser else time


def _with_phase(time: list[Column], candidates: Sequence[Column]) -> list[Column]:
    """A postseason that counts its weeks from 1 again needs its name to come after the season."""
    steps = [column for column in time if column.named(vocabulary.STEP) and column.holds_numbers]
    for column in candidates:
        if steps and column not in time and _holds_phases(column):
            phase = np.array([phase_of(text) or 0 for text in column.texts])[column.codes]
            starts = pd.Series(steps[0].numbers).groupby(phase).min()
            if not (starts.diff().dropna() > 0).all():
                return [*time, column]
    return time


def _holds_phases(column: Column) -> bool:
    return len(column.texts) > 1 and column.share(lambda text: phase_of(text) is not None) == 1


def choose_item(columns: Sequence[Column], ranking: Ints) -> list[Column]:
    """The column, or the pair, whose values occur once in a ranking and again in others."""
    given_names = [column for column in columns if vocabulary.GIVEN_NAME.spell(column.heading)]
    family_names = [column for column in columns if vocabulary.FAMILY_NAME.spell(column.heading)]
    if given_names and family_names:
        return [given_names[0], family_names[0]]
    works = [column for column in columns if column.named(vocabulary.WORK) and not column.named(vocabulary.CODE)]
    makers = [column for column in columns if column.named(vocabulary.MAKER) and column not in works]
    if works and makers:
        return [works[0], makers[0]]

    candidates = [column for column in columns if column.holds_names or _is_named_item(column)]
    candidates = [column for column in candidates if not column.named(vocabulary.BALLOT)] or candidates
    if len(candidates) < 2:
        return candidates
    spread = {column: count(combine(ranking, column.codes)) for column in candidates}
    widest = max(spread.values())

    def merit(column: Column) -> float:
        never_returns = count(ranking) > 1 and column.is_unique
        return (
            4 * min(spread[column] / widest, 0.97)
            + (column.named(vocabulary.ITEM) + 0.2 * column.named(vocabulary.ENTRANT))
            + 0.1 * _is_named_item(column)
            - (0.5 * column.named(vocabulary.CODE) + 0.6 * column.holds_results + 2 * never_returns)
            - float(np.mean(column.where(lambda text: not text)))
        )

    best = max(candidates, key=merit)
    titles = sorted((column for column in works if column in candidates), key=lambda column: column.named(_PART))
    # A show and its season: either may repeat in a chart, the one with other seasons and the other as N/A.
    is_pair = best in titles and len(titles) == 2 and titles[1].named(_PART)
    if is_pair and spread[best] < count(combine(ranking, *(title.codes for title in titles))):
        return titles
    return [best]


def _is_named_item(column: Column) -> bool:
    """Whether the column is headed as items are: `team`, `driver id`, but not `team points`."""
    parts = set(vocabulary.words(column.heading))
    return bool(parts) and parts <= vocabulary.ITEM.members | vocabulary.CODE.members and not column.is_empty


def item_key(columns: Sequence[Column]) -> Column:
    if len(columns) == 2 and all(column.named(vocabulary.WORK) for column in columns) and columns[1].named(_PART):
        whole, part = columns
        pairs = combine(whole.codes, part.codes)
        titles = [_title(whole.text(row), part.text(row)) for row in first_rows(pairs).tolist()]
        return Column.of_texts(whole.name, titles).take(pairs)
    is_person = vocabulary.GIVEN_NAME.spell(columns[0].heading)
    return joined(columns, " " if is_person else " – ")


def _title(whole: str, part: str) -> str:
    return whole if is_blank(part) else part if part.startswith(whole) else f"{whole} – {part}"


def groups(columns: Sequence[Column], length: int) -> Ints:
    """The group of each row; with no columns, there is one."""
    return combine(*(column.codes for column in columns)) if columns else np.zeros(length, dtype=np.int64)


def with_periods_filled_down(table: Table, options: ReadOptions, notes: list[Note]) -> Table:
    """A period that is written once above its rows, as merged cells leave it, is given to them all."""
    columns = []
    for column in table.columns:
        is_time = column.name in options.time or vocabulary.TIME.spell(column.heading)
        if is_time and "" in column.texts[1:] and not column.named(vocabulary.DURATION):
            filled = column.where(bool)
            if filled.mean() <= 0.6 and (np.diff(column.codes[filled]) != 0).all():
                notes.append(
                    Note("filled-down", f"Empty cells in {quoted(column.name)} were given the value above them.")
                )
                column = column.take(np.maximum.accumulate(np.where(filled, np.arange(len(column)), 0)))
        columns.append(column)
    return replace(table, columns=tuple(columns))


def names(columns: Sequence[Column]) -> tuple[str, ...]:
    return tuple(column.name for column in columns)
