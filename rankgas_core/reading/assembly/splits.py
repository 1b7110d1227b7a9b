"""Several things taken for one: polls that look like periods, ballots like repeats, and divisions like ties."""

import itertools
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
import pandas as pd

from rankgas_core import phrases
from rankgas_core.arrays import Bools, Floats, Ints, distinct
from rankgas_core.errors import DataError
from rankgas_core.notes import Note, Remedy, Weight
from rankgas_core.reading.cells import vocabulary
from rankgas_core.reading.cells.labels import are_periods, phase_of
from rankgas_core.reading.layouts import roles
from rankgas_core.reading.layouts.records import Records
from rankgas_core.reading.options import ReadOptions
from rankgas_core.reading.phrases import quoted
from rankgas_core.reading.tables.columns import Column, are_repeats, combine, count, first_rows, in_order
from rankgas_core.reading.tables.table import PART_COLUMNS

_NUMBERED = vocabulary.Words("tier division distance")  # other numbers count something: `games`
_MOST_COLUMNS = 10  # that are tried together
_RANKINGS_TO_JUDGE = 2000
_ROWS_TO_JUDGE = 50_000
_MOST_VALUES = 40  # that are offered


def ask_if_mixed(
    records: Records, period: Ints, ranking: Ints, key: Floats, asked: ReadOptions, notes: list[Note]
) -> None:
    """Raises the question, where the records hold more than one series of rankings. `asked` is what the user said."""
    placed = np.isfinite(key)
    records, period, ranking, key = records.take(placed), period[placed], ranking[placed], key[placed]
    if not asked.time:
        _series_among_periods(records, period)
    if not records.rows_are_items:
        _series_among_rows(records, period)
        return
    _repeated_items(records, ranking, key)
    if records.are_scores:
        _series_among_scores(records, ranking, bool(asked.time), notes)
    else:
        _repeated_places(records, ranking, key, notes)


def _series_among_periods(records: Records, period: Ints) -> None:
    """A column of names that was taken for part of the period may name series that run side by side."""
    time = [records.table.column(name, "time") for name in records.options.time]
    for column in time:
        codes = column.codes[records.row]
        if not _holds_labels(column) or (codes == codes[0]).all():
            continue
        others = [other for other in time if other is not column]
        when = combine(np.zeros_like(codes), *(other.codes[records.row] for other in others))
        if count(when) == 1:
            names_things = column.named(vocabulary.SERIES | vocabulary.CLASS | vocabulary.Words("event"))
            are_apart = count(combine(codes, records.item.codes)) == len(records.item.texts)
            # The sheets of one year may be its races, but not those of one day.
            moment = (
                vocabulary.DATE
                if column is records.table.origin
                else vocabulary.DATE | vocabulary.STEP | vocabulary.YEAR
            )
            at_once = any(len(other.texts) == 1 and moment.spell(other.heading) for other in records.spare)
            is_series = names_things and (are_apart or (at_once and not column.named(vocabulary.EVENT)))
        elif count(combine(when, codes)) < 1.25 * count(when) or len(distinct(codes)) > 0.7 * count(
            combine(when, codes)
        ):
            is_series = False  # one at a time, or each only once
        else:
            along, across = (_overlap(groups, period, records.item.codes) for groups in (codes, when))
            # Races follow each other through a year, but what comes every round or day runs side by side.
            is_dated = any(other.holds_dates or other.named(vocabulary.STEP) for other in others)
            is_always = is_dated and count(combine(when, codes)) >= 1.9 * count(when)
            is_series = column.named(vocabulary.SERIES) or is_always or along > max(3 * across, 0.05)
        if is_series:
            finding = "The file holds rankings that run side by side, and are not steps in time."
            raise _question(finding, records, [column], others)


def _series_among_rows(records: Records, period: Ints) -> None:
    """Where each row is a ranking, the men's and the women's of one year are not two opinions on one field."""
    rankings, item = len(distinct(records.row)), records.item.codes
    if records.options.by or not records.options.time or rankings == len(distinct(period)):
        return
    for column in records.spare:
        codes = column.codes[records.row]
        if len(column.texts) <= rankings / 2 and count(combine(period, codes)) >= 0.95 * rankings:
            are_apart = count(combine(codes, item)) <= 1.1 * len(records.item.texts)
            if are_apart or column.named(vocabulary.SERIES):
                raise _question("A period has a ranking for each.", records, [column])


def _holds_labels(column: Column) -> bool:
    is_timed = column.holds_dates or column.share(lambda text: are_periods([text]) or phase_of(text) is not None) > 0.5
    return not is_timed and column.share(lambda text: any(map(str.isalpha, text))) > 0.5


def _overlap(groups: Ints, period: Ints, item: Ints) -> float:
    """The share of its items that a period has in common with the one before it in the same group."""
    kept = period >= period.max() - _RANKINGS_TO_JUDGE
    frame = pd.DataFrame({"group": groups[kept], "period": period[kept], "item": item[kept]})
    fields = list(frame.groupby(["group", "period"])["item"].agg(frozenset).reset_index().to_numpy())
    shares = [len(one[2] & two[2]) / len(two[2]) for one, two in itertools.pairwise(fields) if one[0] == two[0]]
    return float(np.mean(shares)) if shares else 0.0


def _repeated_items(records: Records, ranking: Ints, key: Floats) -> None:
    repeats = _per_ranking(ranking, are_repeats(ranking, records.item.codes))
    crowded = ((repeats >= 2) & (repeats >= 0.4 * np.bincount(ranking)))[ranking]
    if not crowded.any():
        return
    whole, kept = records, _sample(crowded, ranking)
    records, ranking, key = records.take(kept), ranking[kept], key[kept]
    item = records.item.codes
    repeated = are_repeats(ranking, item)

    def left(parts: Ints) -> float:
        return float(are_repeats(parts, item).sum() / repeated.sum()) if count(parts) <= len(parts) / 2 else 1.0

    columns = _telling_apart(records, ranking, left, 0.1)
    if not columns and are_repeats(combine(ranking, item), in_order(key)).sum() == repeated.sum():
        return  # the same rows twice, which does no harm
    record = int(np.argmax(repeated))
    times = int(((ranking == ranking[record]) & (item == item[record])).sum())
    finding = (
        f"{quoted(records.item.text(record))} has {times} results in {_period(records, record)} (see row "
        f"{records.row_number(record)}), and other items repeat too, so the period holds several rankings."
    )
    if not columns:
        raise DataError(f"{finding} No column tells them apart.", "mixed", see=["time", "item", "by", "where"])
    raise _question(finding, whole, columns)


def _repeated_places(records: Records, ranking: Ints, key: Floats, notes: list[Note]) -> None:
    """Two firsts are a tie. Two firsts, two seconds and two thirds are two contests."""
    suspect = (_per_ranking(ranking, key == 1) >= 2) & (_per_ranking(ranking, key == 2) >= 2)
    if not suspect.any():
        return
    tied = are_repeats(ranking, in_order(key)) & ~are_repeats(ranking, records.item.codes)
    suspect &= _per_ranking(ranking, tied) >= np.bincount(ranking) / 4
    if not suspect.any():
        return
    is_usual = suspect.sum() > len(distinct(ranking)) / 2
    whole, kept = records, _sample(suspect[ranking], ranking)
    records, ranking, key, ties = records.take(kept), ranking[kept], key[kept], tied[kept].sum()

    def left(parts: Ints) -> float:
        each_has_a_winner = np.mean((_per_ranking(parts, key == 1) > 0)[parts]) >= 0.9
        return float(are_repeats(parts, in_order(key)).sum() / ties) if each_has_a_winner else 1.0

    firsts = int(((ranking == ranking[0]) & (key == 1)).sum())
    finding = f"In {_period(records, 0)}, {firsts} items are first, and the places after them repeat too"
    if columns := _telling_apart(records, ranking, left, 0.4):
        raise _question(f"{finding}, so the period holds several rankings, not ties.", whole, columns)
    weight: Weight = "serious" if is_usual else "check"
    notes.append(Note("many-ties", f"{finding}. They were read as ties.", weight, see=["time", "by"]))


def _series_among_scores(records: Records, ranking: Ints, is_told: bool, notes: list[Note]) -> None:
    """Scores have no places to repeat, so only a heading can tell 100 metres from 200, or the men from the women."""
    strong = vocabulary.SERIES | vocabulary.EVENT
    filters = {records.table.find(name) for name in records.options.where}
    splitting = []
    for column in records.spare:
        is_named = column.named(strong | vocabulary.CLASS) and not column.named(vocabulary.SCORE | vocabulary.RANK)
        is_count = column.holds_results and column.share(str.isdigit) > 0.5 and not column.named(_NUMBERED)
        if is_named and not is_count and column not in filters:
            parts = combine(ranking, column.codes[records.row])
            if count(parts) >= 1.2 * len(distinct(ranking)) and np.mean(np.bincount(parts)[parts] > 1) >= 0.9:
                splitting.append(column)
    if not splitting:
        return
    if not is_told and (series := [column for column in splitting if column.named(strong)]):
        finding = "A period has scores for several, which may not be comparable."
        together = {"time": records.options.time} if records.options.time else _keeping_all(records, series)
        raise _question(finding, records, series[:1], also=[Remedy("Rank them all together", together)])
    words = f"The items were ranked together, whatever their {quoted(splitting[0].name)}."
    notes.append(Note("ranked-together", words, "check", _values(records, splitting[:1], "Keep only ")[:4], ["where"]))


def _keeping_all(records: Records, columns: Sequence[Column]) -> dict[str, Any]:
    return {"where": {**records.options.where, **{column.name: tuple(column.texts) for column in columns}}}


def _telling_apart(records: Records, ranking: Ints, left: Callable[[Ints], float], enough: float) -> list[Column]:
    """The simplest spare column, or else the few, after which no more than `enough` of the clashes are `left`."""
    codes = {column: column.codes[records.row] for column in records.spare if len(column.texts) > 1}
    simplest = sorted(codes, key=lambda column: (not column.named(vocabulary.BALLOT), len(column.texts)))
    for column in simplest:
        if left(combine(ranking, codes[column])) <= enough:
            return [column]
    helpful = [column for column in simplest if left(combine(ranking, codes[column])) < 1][:_MOST_COLUMNS]
    keys = [key for size in (2, 3) for key in itertools.combinations(helpful, size)]
    rests = {key: round(left(combine(ranking, *(codes[column] for column in key))), 1) for key in keys}
    best = min(keys, key=rests.__getitem__, default=None)
    return [column for column in records.spare if column in best] if best and rests[best] <= enough else []


def _question(
    finding: str,
    records: Records,
    columns: Sequence[Column],
    time: Sequence[Column] | None = None,
    also: Sequence[Remedy] = (),
) -> DataError:
    """`time` is the rest of the period, where it had the columns in it."""
    options, names = records.options, roles.names(columns)
    values, ways = _values(records, columns), list(also)
    if options.by is None and len(columns) == 1:
        ways.append(Remedy("Read them all, as several rankings of each period", {"by": names[0]}))
    if options.layout == "long" or time is not None:
        rest = options.time if time is None else roles.names(time)
        ways.append(Remedy("Read them all, each as a period of its own", {"time": (*rest, *names)}))
    are_voters = columns[0].named(vocabulary.BALLOT)
    shown = values[: 3 if are_voters else _MOST_VALUES]
    subject = PART_COLUMNS.get(names[0]) or phrases.listing(" ".join(name.split())[:60] for name in names)
    more = f" There are {len(values):,}." if len(shown) < len(values) else ""
    remedies = [*ways, *shown] if are_voters else [*shown, *ways]
    return DataError(f"Which {subject}? {finding}{more}", "which-rows", remedies, ["where"] * bool(more))


def _values(records: Records, columns: Sequence[Column], opening: str = "") -> list[Remedy]:
    """A way to keep each combination of values, in the file's order."""
    rows = distinct(records.row)
    remedies: dict[str, Remedy] = {}
    for row in rows[first_rows(combine(*(column.codes[rows] for column in columns)))].tolist():
        values = {column.name: column.text(row) for column in columns}
        label = ", ".join(
            text if any(map(str.isalpha, text)) else f"{name} {text or 'empty'}" for name, text in values.items()
        )
        is_sheet = [PART_COLUMNS.get(name) for name in values] == ["sheet"]  # the others may then hold covariates
        options = {"sheet": columns[0].text(row)} if is_sheet else records.options.keeping(values)
        remedies.setdefault(label.casefold(), Remedy(opening + label, options))
    return list(remedies.values())


def _sample(chosen: Bools, ranking: Ints) -> Bools:
    """Whole rankings from the chosen records, as many as it takes to judge."""
    last = np.quantile(ranking[chosen], min(1.0, _ROWS_TO_JUDGE / chosen.sum()))
    kept: Bools = chosen & (ranking <= last)
    return kept


def _per_ranking(ranking: Ints, chosen: Bools) -> Ints:
    return np.bincount(ranking[chosen], minlength=count(ranking))


def _period(records: Records, record: int) -> str:
    if not records.options.time and records.options.layout == "long":
        return "the table"
    return quoted(" ".join(column.text(record) for column in records.time))
