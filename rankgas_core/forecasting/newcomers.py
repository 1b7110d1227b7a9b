"""How often the winner comes from outside the field that a forecast would have named."""

import numpy as np

from rankgas_core.entries import UNRANKED
from rankgas_core.rankings import Rankings

_HALF_LIFE = 30.0  # periods


def newcomer_chance(data: Rankings) -> float:
    """The recent share of such wins, with one imagined period in which outsiders win by their share of the places."""
    entries, n_items = data.entries, len(data.items)
    held = np.flatnonzero(np.diff(entries.period_start))
    period, ranking = entries.periods(), entries.rankings()
    step = np.searchsorted(held, period)
    if data.missing == "unranked":
        is_outsider = entries.debuts(n_items)[entries.item] == period
    else:
        line_ups, before = data.line_ups, held[step - 1] * n_items + entries.item
        started = line_ups.period * n_items + line_ups.item if line_ups else np.sort(period * n_items + entries.item)
        is_outsider = started.take(np.searchsorted(started, before), mode="clip") != before
    weight = entries.weight[ranking] / np.bincount(entries.ranking_periods(), entries.weight)[period]
    weight = weight * (step > 0) * 0.5 ** ((len(held) - 1 - step) / _HALF_LIFE)
    if not weight.any():
        return 0.0
    won = (entries.place == 1) / np.bincount(ranking, entries.place == 1)[ranking]
    share = np.average(is_outsider, weights=weight * (entries.place != UNRANKED))
    return float((weight @ (won * is_outsider) + share) / (weight @ won + 1.0))
