"""Long tables: a row for each item in each ranking."""

import itertools
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from rankgas_core.arrays import Floats, Ints
from rankgas_core.errors import DataError
from rankgas_core.notes import Note
from rankgas_core.reading.cells import vocabulary
from rankgas_core.reading.cells.places import LIKE_PLACES, are_whole, likeness_to_places
from rankgas_core.reading.layouts import roles, since_entry
from rankgas_core.reading.layouts.measures import choose_result
from rankgas_core.reading.layouts.records import Records, one_period
from rankgas_core.reading.options import ReadOptions
from rankgas_core.reading.phrases import listing
from rankgas_core.reading.tables.columns import Column, combine, count, first_rows
from rankgas_core.reading.tables.table import Table

_MOST_COLUMNS_TO_TRY = 12


def read_long(table: Table, options: ReadOptions, notes: list[Note]) -> Records:
    time, item = roles.given(table, options.time, "time"), roles.given(table, options.item, "item")
    by, weight = roles.given(table, options.by, "by"), roles.given(table, options.weight, "weight")
    result = roles.given(table, options.rank, "rank") or roles.given(table, options.score, "score")
    free = roles.unclaimed(table, options)
    if not by:
        by = _ranking_numbers(table, free)

    def spare() -> list[Column]:
        return [column for column in free if column not in (*time, *item, *by, *result, *weight)]

    candidates = [] if time or options.rows_are == "ballots" else _time_candidates(spare(), result, item, by)
    if not item:
        finest = _finest(candidates)
        # `Game` or `Course` names the items where, as a period, it would hold one row.
        when = [column for column in candidates if column in finest or not column.holds_names]
        grouping = roles.groups([*by, *(time or finest)], len(table))
        item = _item([column for column in spare() if column not in when], grouping, table)
        candidates = [column for column in candidates if column not in item]
    key = roles.item_key(item)
    if not time:
        time = roles.choose_time(candidates, roles.groups([key, *by], len(table)))
        if key.is_unique and not roles.time_candidates(time):
            time = []
    if not by and count(roles.groups(time, len(table))) == 1 and not key.is_unique:
        by = [column for column in spare() if column.named(vocabulary.BALLOT)][:1]
    ranking = roles.groups([*time, *by], len(table))
    if by and not weight:
        weight = [column for column in spare() if _is_weight(column, ranking)][:1]

    is_score = options.score is not None
    if not result:
        column, is_score = choose_result(spare(), ranking, notes)
        result = [column]
    if time and not options.time:
        others = [column for column in candidates if column not in (*by, *result, *weight)]
        time = time if is_score else _borne_out_by_places(time, others, by, key, result[0])
        ranking, places = roles.groups([*time, *by], len(table)), None if is_score else result[0].places
        is_dated = not is_score or any(column.holds_dates for column in time)
        time += [column for column in others if is_dated and _are_events(column, ranking, places)][:1]
    entry = since_entry.in_long_table(time if options.time else [*time, *spare()], time, result[0], options, notes)
    if entry is not None:
        time = entry.columns
    if not time and options.rows_are is None:
        notes.append(
            Note("one-period", "No column was taken for the period, so the table is one period.", "check", see=["time"])
        )
    filled = replace(
        options,
        layout="long",
        time=roles.names(time),
        item=roles.names(item),
        rank=None if is_score else result[0].name,
        score=result[0].name if is_score else None,
        by=by[0].name if by else None,
        weight=weight[0].name if weight else None,
        cells=None,
        periods_in=None,
    )
    return Records(
        table,
        filled,
        tuple(column for column in table.columns if column not in (*time, *item, *by, *result, *weight)),
        np.arange(len(table)),
        (entry.weeks,) if entry else tuple(time) or (one_period(len(table)),),
        roles.groups(by, len(table)),
        key,
        result[0],
    )


def _borne_out_by_places(
    time: list[Column], candidates: Sequence[Column], by: Sequence[Column], item: Column, result: Column
) -> list[Column]:
    """The proposed period, or a better one, judged by whether the places count from 1 within it."""

    def likeness(columns: Sequence[Column]) -> float:
        ranking = roles.groups([*columns, *by], len(item))
        has_few_repeats = count(combine(ranking, item.codes)) >= 0.75 * len(item)
        return likeness_to_places(result.places, ranking) * has_few_repeats

    if len(candidates) < 2:
        return time
    if (proposed := likeness(time)) < LIKE_PLACES:
        best = max((key for size in (1, 2) for key in itertools.combinations(candidates[:5], size)), key=likeness)
        # What a column of names would tell apart, such as polls or divisions, is for the user to choose from.
        if likeness(best) > proposed + 0.15 and not any(column.holds_names and column not in time for column in best):
            time = list(best)
    return time


def _are_events(column: Column, ranking: Ints, places: Floats | None) -> bool:
    """Whether it tells apart the contests that now and then share a day, and not series that run side by side."""
    if not column.named(vocabulary.EVENT) or column.named(vocabulary.SERIES):
        return False
    parts = combine(ranking, column.codes)
    if count(parts) == count(ranking) or count(parts) > len(parts) / 2:
        return False
    is_split = np.bincount(ranking[first_rows(parts)]) > 1
    if places is None:
        return bool(column.holds_names and is_split.mean() < 0.5 and np.bincount(parts).min() > 1)
    placed, firsts = np.bincount(parts, places > 0), np.bincount(parts, places == 1)
    each_has_a_winner = np.mean(((firsts > 0) | (placed == 0))[is_split[ranking[first_rows(parts)]]]) >= 0.9
    is_a_card = column.named(vocabulary.RACE) and column.share(str.isdigit) == 1  # race 1, race 2, ...
    return bool(each_has_a_winner and (is_a_card or is_split.mean() < 0.5 or len(column.texts) > 0.7 * count(parts)))


def _ranking_numbers(table: Table, free: Sequence[Column]) -> list[Column]:
    """Beside `period` and `rank` or `place`, a column called `ranking` numbers the rankings, as rankgas writes them."""
    period, numbers, places = table.find("period"), table.find("ranking"), table.find("rank") or table.find("place")
    if period is None or numbers is None or places is None or numbers not in free:
        return []
    return [numbers] if count(combine(period.codes, numbers.codes)) <= len(table) / 1.5 else []


def _time_candidates(
    free: Sequence[Column], result: Sequence[Column], item: Sequence[Column], by: Sequence[Column]
) -> list[Column]:
    # A period holds several rows, which a date of birth or a finishing time does not.
    candidates = [column for column in roles.time_candidates(free) if len(column.texts) <= max(1, len(column) / 1.5)]
    if by or any(len(column.texts) > 1 for column in candidates):
        return candidates
    return _unnamed_time(free, result, item) or candidates


def _unnamed_time(free: Sequence[Column], result: Sequence[Column], item: Sequence[Column]) -> list[Column]:
    """With no name to go by, the period is the column within which places count from 1, or names do not repeat."""
    free = free[:_MOST_COLUMNS_TO_TRY]
    other_roles = vocabulary.ITEM | vocabulary.BALLOT | vocabulary.RANK | vocabulary.SCORE
    repeating = [column for column in free if 1 < len(column.texts) <= len(column) / 2 and not column.holds_ordinals]
    # A timestamp dates a snapshot of a leaderboard, unless there are voters whose answers it could date.
    voters = [column for column in free if column.named(vocabulary.BALLOT)]
    stamps = voters if [vocabulary.words(column.heading) for column in voters] == [("timestamp",)] else []
    repeating = [
        column for column in repeating if column in stamps or _is_ranking_step(column) or not column.named(other_roles)
    ]
    numeric = result or [column for column in free if column.holds_results and are_whole(column.places)]
    names = item or [column for column in free if column.holds_names or column.named(vocabulary.ITEM)] or free

    def merit(column: Column) -> float:
        pairs = [
            count(combine(column.codes, name.codes)) for name in names if name is not column and not name.is_unique
        ]
        if max(pairs, default=0) < 0.8 * len(column):
            return 0
        counts = [likeness_to_places(other.places, column.codes) for other in numeric if other is not column]
        return 1 + round(max(counts, default=0), 1)

    best = max(repeating, key=merit, default=None)
    return [best] if best is not None and merit(best) else []


def _is_ranking_step(column: Column) -> bool:
    """Whether it is headed as `ranking week` is."""
    parts = vocabulary.words(column.heading)
    return len(parts) == 2 and parts[0] == "ranking" and parts[1] in vocabulary.STEP.members


def _finest(candidates: Sequence[Column]) -> Sequence[Column]:
    """As many of the candidates as still leave several rows in a period."""
    while len(candidates) > 1 and count(roles.groups(candidates, len(candidates[0]))) > len(candidates[0]) / 1.5:
        candidates = candidates[:-1]
    return candidates


def _item(free: Sequence[Column], ranking: Ints, table: Table) -> list[Column]:
    item = roles.choose_item(free, ranking)
    if not item and table.header_row == 0 and len(free) > 1:
        return [free[0]]
    if not item:
        raise DataError(
            f"None of the columns {listing(roles.names(table.columns), 8)} looks like the names of what is ranked.",
            "no-item",
            see=["item", "layout"],
        )
    return item


def _is_weight(column: Column, ranking: Ints) -> bool:
    return column.heading.casefold() == "weight" and count(combine(ranking, column.codes)) == count(ranking)
