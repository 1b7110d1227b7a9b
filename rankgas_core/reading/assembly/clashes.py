"""Several rankings mistaken for one: ballots that look like repeats, and divisions that look like ties."""

import numpy as np

from rankgas_core.arrays import Bools, Floats, Ints
from rankgas_core.errors import DataError
from rankgas_core.notes import Note, Remedy
from rankgas_core.reading.cells import vocabulary
from rankgas_core.reading.layouts.records import Records
from rankgas_core.reading.phrases import quoted
from rankgas_core.reading.tables.columns import Column, combine, count, first_rows, in_order


def refuse_mixed_rankings(records: Records, ranking: Ints, key: Floats, notes: list[Note]) -> None:
    if not records.rows_are_items:
        return
    placed = np.isfinite(key)
    records, ranking, key = records.take(placed), ranking[placed], key[placed]
    _refuse_repeated_items(records, ranking, key)
    if not records.are_scores:
        _refuse_repeated_places(records, ranking, key, notes)


def _refuse_repeated_items(records: Records, ranking: Ints, key: Floats) -> None:
    repeats = _per_ranking(ranking, _are_repeats(ranking, records.item.codes))
    crowded = ((repeats >= 2) & (repeats >= 0.4 * np.bincount(ranking)))[ranking]
    if not crowded.any():
        return
    records, ranking, key = records.take(crowded), ranking[crowded], key[crowded]
    item = records.item.codes
    repeated = _are_repeats(ranking, item)

    def tells_apart(codes: Ints) -> bool:
        parts = combine(ranking, codes)
        return count(parts) <= len(parts) / 2 and _are_repeats(parts, item).sum() <= 0.1 * repeated.sum()

    column = _simplest([column for column in records.spare if tells_apart(column.codes[records.row])])
    if column is None and _are_repeats(combine(ranking, item), in_order(key)).sum() == repeated.sum():
        return  # the same rows twice, which does no harm
    record = int(np.argmax(repeated))
    times = int(((ranking == ranking[record]) & (item == item[record])).sum())
    raise _refusal(
        f"{quoted(records.item.text(record))} has {times} results in {_period(records, record)} (see row "
        f"{records.row_number(record)}), and other items repeat too, so the period holds several rankings.",
        records,
        column,
    )


def _refuse_repeated_places(records: Records, ranking: Ints, key: Floats, notes: list[Note]) -> None:
    """Two firsts are a tie. Two firsts, two seconds and two thirds are two contests."""
    suspect = (_per_ranking(ranking, key == 1) >= 2) & (_per_ranking(ranking, key == 2) >= 2)
    if not suspect.any():
        return
    tied = _are_repeats(ranking, in_order(key)) & ~_are_repeats(ranking, records.item.codes)
    suspect &= _per_ranking(ranking, tied) >= np.bincount(ranking) / 4
    if not suspect.any():
        return
    is_usual = suspect.sum() > len(np.unique(ranking)) / 2
    kept = suspect[ranking]
    records, ranking, key, ties = records.take(kept), ranking[kept], key[kept], tied[kept].sum()

    def tells_apart(codes: Ints) -> bool:
        parts = combine(ranking, codes)
        each_has_a_winner = np.mean(_per_ranking(parts, key == 1) > 0) >= 0.9
        return bool(each_has_a_winner and _are_repeats(parts, in_order(key)).sum() <= 0.4 * ties)

    column = _simplest([column for column in records.spare if tells_apart(column.codes[records.row])])
    firsts = int(((ranking == ranking[0]) & (key == 1)).sum())
    finding = f"In {_period(records, 0)}, {firsts} items are first, and the places after them repeat too"
    if column is not None:
        raise _refusal(f"{finding}, so the period holds several rankings, not ties.", records, column)
    if is_usual:
        notes.append(Note("many-ties", f"{finding}. They were read as ties.", "serious", see=["by"]))


def _are_repeats(group: Ints, codes: Ints) -> Bools:
    """Whether the same code came earlier in the same group."""
    repeats = np.ones(len(codes), dtype=bool)
    repeats[first_rows(combine(group, codes))] = False
    return repeats


def _per_ranking(ranking: Ints, chosen: Bools) -> Ints:
    return np.bincount(ranking[chosen], minlength=count(ranking))


def _simplest(columns: list[Column]) -> Column | None:
    return min(columns, key=lambda column: (not column.named(vocabulary.BALLOT), len(column.texts)), default=None)


def _period(records: Records, record: int) -> str:
    if not records.options.time and records.options.layout == "long":
        return "the table"
    return quoted(" ".join(column.text(record) for column in records.time))


def _refusal(finding: str, records: Records, column: Column | None) -> DataError:
    if column is None:
        return DataError(f"{finding} No single column tells them apart.", "mixed", see=["time", "item", "by", "where"])
    options, value = records.options, next(filter(None, column.take(records.row).texts), "")
    ways = [Remedy(f"Keep {quoted(value)}", options.keeping({column.name: value}))]
    if options.by is None:
        ways.append(Remedy("Read them all as rankings of the same period", {"by": column.name}))
    if options.layout == "long":
        ways.append(Remedy("Make each a period", {"time": (*options.time, column.name)}))
    return DataError(f"{finding} The column {quoted(column.name)} tells them apart.", "mixed", ways)
