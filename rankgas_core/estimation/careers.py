"""Whole careers, judged in hindsight against the rivals of their own day.

A mean strength lets two lucky results beat fifty good ones. A sum of win chances cannot: each ranking adds at most 1.
"""

import numpy as np
import pandas as pd

from rankgas_core.arrays import Floats
from rankgas_core.rankings import Rankings

_RIVALS = 5
_CAUTION = 2.0  # standard errors, of about 1 / √appearances each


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
    table = record(data)
    table["deserved_wins"], table["gap_se"] = _deserved_wins(data, hindsight)
    table.insert(0, "rank", table["deserved_wins"].round(5).rank(method="min", ascending=False).astype(int))
    table["peak"], table["peak_period"] = np.nan, None
    if has_peaks:
        leads = _leads(data, hindsight)
        table["peak"] = leads.max(axis=0) - _CAUTION / np.sqrt(table["appearances"])
        table["peak_period"] = np.array(data.timeline, dtype=object)[leads.argmax(axis=0)]
        table.loc[np.isinf(table["peak"]), ["peak", "peak_period"]] = np.nan
    return table.sort_values(["rank", "item"])


def _deserved_wins(data: Rankings, hindsight: Floats) -> tuple[Floats, Floats]:
    """The sum of each item's win chances, and the spread that luck gives to its gap in wins to the leader."""
    entries, n_items = data.entries, len(data.items)
    ranking, first = entries.rankings(), entries.ranking_start[:-1]
    strength = hindsight[entries.periods(), entries.item]
    worth = np.exp(strength - np.maximum.reduceat(strength, first)[ranking])
    chance, weight = worth / np.add.reduceat(worth, first)[ranking], entries.weight[ranking]
    wins = np.bincount(entries.item, weight * chance, n_items).astype(np.float64)
    leader = wins.argmax()
    of_leader = np.add.reduceat(chance * (entries.item == leader), first)[ranking]
    own, shared = (np.bincount(entries.item, weight * chance * other, n_items) for other in (1.0 - chance, of_leader))
    return wins, np.where(np.arange(n_items) == leader, 0.0, np.sqrt(own + own[leader] + 2.0 * shared))


def _leads(data: Rankings, hindsight: Floats) -> Floats:
    """Periods × items: the lead over the mean of the strongest rivals, or −inf where the item is not listed.

    Rivals are all whose careers span the period, so that a weak field on one day flatters nobody.
    """
    entries = data.entries
    contends, is_listed = np.zeros((2, *hindsight.shape), dtype=bool)
    contends[entries.periods(), entries.item] = True
    is_listed[entries.periods(), entries.item] = entries.listed
    is_active = np.logical_or.accumulate(contends) & np.logical_or.accumulate(contends[::-1])[::-1]
    leads = np.full(hindsight.shape, -np.inf)
    for t in np.flatnonzero(is_listed.any(axis=1) & (is_active.sum(axis=1) > 1)):
        best, own = np.sort(hindsight[t, is_active[t]])[-_RIVALS - 1 :], hindsight[t, is_listed[t]]
        # Leave the item itself out of the best few, or else the weakest of them.
        leads[t, is_listed[t]] = own - (best.sum() - np.maximum(own, best[0])) / (len(best) - 1)
    return leads
