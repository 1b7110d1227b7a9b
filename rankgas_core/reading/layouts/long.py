"""Long tables: a row for each item in each ranking."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from rankgas_core.arrays import Ints
from rankgas_core.errors import DataError
from rankgas_core.notes import Note, Remedy
from rankgas_core.reading.cells import vocabulary
from rankgas_core.reading.cells.places import are_whole, likeness_to_places
from rankgas_core.reading.layouts import roles
from rankgas_core.reading.layouts.records import Records, one_period
from rankgas_core.reading.options import ReadOptions
from rankgas_core.reading.phrases import listing, quoted
from rankgas_core.reading.tables.columns import Column, combine, count
from rankgas_core.reading.tables.table import Table

_PLAUSIBLE = 0.7  # the merit at which a column is taken for the places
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
        column, is_score = _result(spare(), ranking, notes)
        result = [column]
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
        tuple(time) or (one_period(len(table)),),
        roles.groups(by, len(table)),
        key,
        result[0],
    )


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
    repeating = [column for column in free if 1 < len(column.texts) <= len(column) / 2]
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


def _result(free: Sequence[Column], ranking: Ints, notes: list[Note]) -> tuple[Column, bool]:
    """The column to rank by, and whether it holds scores."""
    numeric = [column for column in free if column.holds_results and not _is_calendar(column)]
    scores = [column for column in numeric if column.named(vocabulary.SCORE) and not _is_sideshow(column)]
    merits = {column: _merit_as_places(column, ranking) for column in numeric}
    plausible = [column for column in numeric if merits[column] >= _PLAUSIBLE]
    if len(plausible) > 1 and scores:
        merits |= {column: merits[column] + _agreement(column, scores[0], ranking) for column in plausible}
    if plausible:
        best = max(plausible, key=lambda column: merits[column])
        rivals = [column.name for column in plausible if not _says_the_same(column, best)]
        if rivals or (best.heading and not best.named(vocabulary.RANK)):
            doubt = f", not from {listing(rivals, 3)}" if rivals else ""
            others = [Remedy(f"Rank by {quoted(name)}", {"rank": name}) for name in rivals[:3]]
            words = f"The places were taken from {quoted(best.name)}{doubt}."
            notes.append(Note("result-column", words, "info", others, () if others else ["rank", "score"]))
        return best, False

    return _deciding_score(numeric, scores, notes), True


def _deciding_score(numeric: Sequence[Column], scores: Sequence[Column], notes: list[Note]) -> Column:
    if not numeric:
        raise DataError("No column holds places or scores.", "no-result", see=["rank", "score", "layout"])
    if len(numeric) == 1:
        return numeric[0]
    likely = [
        *(column for column in scores if vocabulary.SCORE.spell(column.heading)),
        *(column for column in scores if not column.named(vocabulary.ONE_SIDE)),
        *(column for tally in vocabulary.TALLIES for column in numeric if tally.spell(column.heading)),
    ]
    if not likely:
        raise DataError(
            f"No column holds places, and the items could be ranked by {listing(roles.names(numeric), 8)}.",
            "which-measure",
            see=["score", "rank", "layout"],
        )
    notes.append(Note("result-column", f"No column holds places, so {quoted(likely[0].name)} decides.", see=["score"]))
    return likely[0]


def _is_calendar(column: Column) -> bool:
    return (vocabulary.YEAR | vocabulary.DATE).spell(column.heading)


def _is_sideshow(column: Column) -> bool:
    """Whether the name says that it is some other ranking: the last one, the starting grid, `Rank N-1`."""
    return column.named(vocabulary.NOT_RESULT) or column.heading.endswith("-1")


def _merit_as_places(column: Column, ranking: Ints) -> float:
    if column.share(lambda text: "." in text.rstrip("05.")) > 0.5 or not are_whole(column.places):
        return 0.0
    if column.share(lambda text: text.startswith("+")) > 0.2:  # a change, a gap, or strokes over par
        return 0.0
    if _is_sideshow(column):
        name = -0.5
    elif column.named(vocabulary.RANK):
        name = 0.8 + 0.1 * column.named(vocabulary.FINISH) + 0.05 * vocabulary.RANK.spell(column.heading)
    elif column.named(vocabulary.MAYBE_RANK):
        name = 0.3
    else:
        name = -0.5 * column.named(vocabulary.SCORE)
    return name + likeness_to_places(column.places, ranking)


def _agreement(places: Column, scores: Column, ranking: Ints) -> float:
    """From 0 to 1: how closely the places follow the scores, in either direction."""
    frame = pd.DataFrame({"place": places.places, "score": scores.numbers}).dropna()
    ranks = frame.groupby(ranking[frame.index]).rank(pct=True)
    return abs(float(ranks["place"].corr(ranks["score"]))) if len(ranks) > 2 and ranks.std().min() > 0 else 0.0


def _says_the_same(one: Column, other: Column) -> bool:
    both = np.isfinite(one.places) & np.isfinite(other.places)
    return bool((one.places[both] == other.places[both]).all())
