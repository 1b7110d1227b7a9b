"""Whether a reading looks like rankings. Where it does not and no question would help, a note says so."""

from collections.abc import Iterator

import numpy as np

from rankgas_core.arrays import Floats, Ints
from rankgas_core.notes import Note, Remedy, Weight
from rankgas_core.phrases import counted
from rankgas_core.reading.layouts.records import Records
from rankgas_core.reading.phrases import quoted
from rankgas_core.reading.tables.columns import Column, are_repeats, combine, count, in_order


def doubts(records: Records, period: Ints, ranking: Ints, key: Floats) -> Iterator[Note]:
    """From the records of the rankings that were held."""
    placed = np.isfinite(key)
    item, period, ranking, key = records.item.codes[placed], period[placed], in_order(ranking[placed]), key[placed]
    sizes, options = np.bincount(ranking), records.options
    best = np.full(len(sizes), np.inf)
    np.minimum.at(best, ranking, key)

    if np.mean(sizes == 1) > 0.5 and (sizes.max() == 1 or options.layout == "long") and placed.mean() > 0.5:
        words = "Most rankings list just one item, so the period may be wrong."
        yield Note("tiny-rankings", words, "serious", see=["time", "by"])
    elif not records.are_scores and not options.where and np.mean(best > 1) > 0.5:
        words = (
            "Most rankings have no first place. Unless they are part of longer lists, the period or result is wrong."
        )
        yield Note("no-first-place", words, "serious", see=["time", "rank", "score"])
    if np.mean((sizes >= 4) & (np.bincount(ranking, key == best[ranking]) > sizes / 2)) > 0.5:
        words = "In most rankings, most items share the first place, so the result may be the wrong column."
        yield Note("many-ties", words, "serious", see=["rank", "score"])
    periods, names = (np.count_nonzero(np.bincount(codes)) for codes in (period, item))
    if periods > 1 and count(combine(period, item)) - names < 0.02 * names:
        words = "Hardly any item is in more than one period, so the item or the period may be the wrong column."
        yield Note("nothing-shared", words, "serious", see=["item", "time"])


def repeats_note(records: Records, ranking: Ints, item: Column, chosen: Ints, repeats: Ints) -> Note:
    """For items that are listed again in a ranking, with a column that would tell them apart."""
    words = (
        f"An item is listed again in the same ranking {counted(len(repeats), 'time')}, first "
        f"{quoted(item.text(repeats[0]))} in row {records.row_number(repeats[0])}. The better place was kept."
    )
    pairs, names = combine(ranking[chosen], item.codes[chosen]), len(item.texts)
    ways = [
        Remedy(f"Tell the items apart by {quoted(column.name)} too", {"item": (*records.options.item, column.name)})
        for column in records.spare
        if records.rows_are_items
        and column.holds_names
        and are_repeats(pairs, column.codes[records.row[chosen]]).sum() <= 0.1 * len(repeats)
        and count(combine(item.codes[chosen], column.codes[records.row[chosen]])) <= 2 * names
    ]
    weight: Weight = "serious" if len(repeats) > 0.1 * len(chosen) else "check"
    return Note("repeats", words, weight, ways[:2], () if ways else ["item"])
