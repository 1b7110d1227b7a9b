"""What a forecaster without a model would say."""

from collections.abc import Iterator, Sequence

import numpy as np

from rankgas_core.arrays import Floats, Ints
from rankgas_core.entries import UNRANKED
from rankgas_core.line_ups import LineUps
from rankgas_core.model import plackett_luce
from rankgas_core.model.projection import Draw
from rankgas_core.rankings import Rankings

GUESSING = "equal strengths"
BASELINES = ("market", "recent wins", "last result", GUESSING)
_SPREADS = np.geomspace(0.05, 200.0, 40)
_DECAYS, _FLOORS = 0.5 ** (1.0 / np.geomspace(0.5, 128.0, 9)), np.geomspace(1e-4, 10.0, 16)


def baseline_strengths(data: Rankings, periods: Sequence[Sequence[Draw]], wanted: Ints) -> dict[str, list[Floats]]:
    """For each baseline, the Plackett-Luce strengths of all items going into each of the wanted periods."""
    n_items, line_ups = len(data.items), data.line_ups
    market = {"market": list(_market(line_ups, n_items, wanted))} if line_ups and line_ups.odds_column else {}
    return market | {
        "recent wins": _recent_wins(periods, n_items, wanted),
        "last result": _last_result(periods, n_items, wanted),
        GUESSING: [np.zeros(n_items)] * len(wanted),
    }


def _market(line_ups: LineUps, n_items: int, wanted: Ints) -> Iterator[Floats]:
    """Chances in proportion to 1 / odds, which takes the margin out. An item without odds gets the field's mean."""
    for first, last in np.searchsorted(line_ups.period, np.column_stack((wanted, wanted + 1))):
        priced = first + np.flatnonzero(np.isfinite(line_ups.odds[first:last]))
        logs = -np.log(line_ups.odds[priced])
        strengths = np.full(n_items, logs.mean() if len(logs) else 0.0)
        strengths[line_ups.item[priced]] = logs
        yield strengths


def _recent_wins(periods: Sequence[Sequence[Draw]], n_items: int, wanted: Ints) -> list[Floats]:
    """Chances in proportion to a fading share of the wins plus a floor, both as would have named past winners best."""
    wins, total = np.zeros((len(_DECAYS), n_items)), np.full((len(_DECAYS), 1), 1e-300)
    past_loglik, strengths = np.zeros((len(_DECAYS), len(_FLOORS))), []
    for t, draws in enumerate(periods):
        if t in wanted:
            decay, floor = np.unravel_index(past_loglik.argmax(), past_loglik.shape)
            strengths.append(np.log(wins[decay] / total[decay] + _FLOORS[floor]))
        won, weights = np.zeros(n_items), sum(draw.weight for draw in draws)
        for (item,), place, weight in draws:
            shares, winners = wins[:, item] / total, place == 1
            theirs, everyones = shares[:, winners].mean(axis=1, keepdims=True), shares.sum(axis=1, keepdims=True)
            past_loglik += weight / weights * np.log((theirs + _FLOORS) / (everyones + len(item) * _FLOORS))
            won[item[winners]] += weight / weights / winners.sum()
        if draws:
            wins, total = _DECAYS[:, None] * wins + won, _DECAYS[:, None] * total + 1.0
    return strengths


def _last_result(periods: Sequence[Sequence[Draw]], n_items: int, wanted: Ints) -> list[Floats]:
    """Strengths that repeat the order of each item's latest result, with newcomers last.

    An order alone has no chances, so it is spread out as widely as would have forecast the past best.
    """
    standing = np.full(n_items, -1.0)  # from 0 for the top to −1 for the bottom
    past_loglik, strengths = np.zeros(len(_SPREADS)), {}
    for t, draws in enumerate(periods):
        strengths[t] = _SPREADS[past_loglik.argmax()] * standing
        sums, weights = np.zeros(n_items), np.zeros(n_items)
        for (item,), place, weight in draws:
            past_loglik += weight * plackett_luce.evaluate(_SPREADS[:, None] * standing[item], place)[0]
            sums[item] += weight * np.where(place == UNRANKED, 1.0, (place - 1) / np.count_nonzero(place))
            weights[item] += weight
        np.divide(-sums, weights, out=standing, where=weights > 0)
    return [strengths[t] for t in wanted]
