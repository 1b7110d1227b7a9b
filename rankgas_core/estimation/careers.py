"""Whole careers, judged in hindsight against the rivals of their own day.

A mean strength lets two lucky results beat fifty good ones. A sum of win chances cannot: each ranking adds at most 1.
"""

import math

import numpy as np
import pandas as pd

from rankgas_core.arrays import Floats
from rankgas_core.rankings import Rankings


def record(data: Rankings) -> pd.DataFrame:
    """The rankings that list each item and those that it won, alone or not, counted by weight."""
    entries = data.entries
    weight = entries.weight[entries.rankings()]
    counts = {"appearances": entries.listed, "wins": entries.place == 1}
    table = pd.DataFrame(
        {name: np.bincount(entries.item, weight * holds, len(data.items)) for name, holds in counts.items()},
        index=pd.Index(data.items, name="item"),
    )
    return table.astype(int) if (entries.weight % 1 == 0).all() else table


def careers(data: Rankings, hindsight: Floats, *, has_peaks: bool) -> pd.DataFrame:
    entries, table = data.entries, record(data)
    ranking, first = entries.rankings(), entries.ranking_start[:-1]
    strength = hindsight[entries.periods(), entries.item]
    worth = np.exp(strength - np.maximum.reduceat(strength, first)[ranking])
    chance = worth / np.add.reduceat(worth, first)[ranking]

    table["deserved_wins"], table["gap_se"] = _deserved_wins(data, chance)
    table.insert(0, "rank", table["deserved_wins"].round(5).rank(method="min", ascending=False).astype(int))
    peaks = _peaks(data, chance)
    return table.join(peaks if has_peaks else peaks.iloc[:0]).sort_values(["rank", "item"])


def _deserved_wins(data: Rankings, chance: Floats) -> tuple[Floats, Floats]:
    """The sum of each item's win chances, and the spread that luck gives to its gap in wins to the leader."""
    entries, n_items = data.entries, len(data.items)
    ranking = entries.rankings()
    weighted = entries.weight[ranking] * chance
    wins = np.bincount(entries.item, weighted, n_items).astype(np.float64)
    leader = wins.argmax()
    of_leader = np.add.reduceat(chance * (entries.item == leader), entries.ranking_start[:-1])[ranking]
    own, shared = (np.bincount(entries.item, weighted * other, n_items) for other in (1.0 - chance, of_leader))
    return wins, np.where(np.arange(n_items) == leader, 0.0, np.sqrt(own + own[leader] + 2.0 * shared))


def _peaks(data: Rankings, chance: Floats) -> pd.DataFrame:
    """Each item's best run of its own periods. One too short to fill a run has no chance in the rest of it."""
    entries = data.entries
    weight = entries.weight[entries.rankings()]
    cells = pd.DataFrame({"won": weight * chance, "weight": weight, "listed": entries.listed})
    cells = cells.groupby([entries.item, entries.periods()]).sum()
    item, period = (cells.index.get_level_values(level).to_numpy() for level in (0, 1))
    listed = np.flatnonzero(cells["listed"])
    length = round(math.sqrt(np.bincount(item[listed]).max()))

    # A run ends with a listing, and is named from the first listing in it.
    so_far = np.concatenate(([0.0], np.cumsum(cells["won"] / cells["weight"])))
    start = np.maximum(listed + 1 - length, np.searchsorted(item, item[listed]))
    timeline = np.array(data.timeline, dtype=object)
    runs = pd.DataFrame(
        {
            "item": np.array(data.items, dtype=object)[item[listed]],
            "peak": (so_far[listed + 1] - so_far[start]) / length,
            "peak_from": timeline[period[listed[np.searchsorted(listed, start)]]],
            "peak_to": timeline[period[listed]],
        }
    )
    return runs.loc[runs.groupby("item")["peak"].idxmax()].set_index("item")
