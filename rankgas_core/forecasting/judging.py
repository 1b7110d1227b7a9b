"""One period's forecast against what happened."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy import special

from rankgas_core.arrays import Floats
from rankgas_core.entries import UNRANKED
from rankgas_core.forecasting import places
from rankgas_core.model import plackett_luce
from rankgas_core.model.projection import Draw

MEASURES = ("loglik", "gain", "pair_accuracy", "brier_win", "brier_podium", "rank_error")


class Verdict(NamedTuple):
    measures: Floats  # the weighted mean over the period's rankings, in the order of MEASURES
    events: Floats  # rows of (weight, win chance, won, podium chance, on the podium)
    favourite: int  # −1 if no one item is strongest
    favourite_chance: float
    winners: tuple[int, ...]
    winner_chance: float


def judge(strengths: Floats, draws: Sequence[Draw]) -> Verdict:
    """`strengths` covers all items, and each draw is a real ranking. Tied items share the places that they span."""
    measures, events = [], []
    podium_chances: dict[bytes, Floats] = {}  # ballots often share their field
    wins, chances = np.zeros((2, len(strengths)))
    for (item,), place, weight in draws:
        strength, field = strengths[item], np.sort(item)
        if field.tobytes() not in podium_chances:
            podium_chances[field.tobytes()] = places.place_chances(strengths[field], 3).sum(axis=1)
        win, podium = places.win_chances(strength), podium_chances[field.tobytes()][np.searchsorted(field, item)]

        first = np.where(place == UNRANKED, np.count_nonzero(place) + 1, place)
        tied = np.bincount(first)[first]
        won, on_podium = (np.clip((count + 1 - first) / tied, 0.0, 1.0) for count in (1, 3))
        loglik, guessed = plackett_luce.evaluate(np.stack((strength, np.zeros(len(item)))), place)[0]

        ranked = place != UNRANKED
        behind = strength - strength[ranked, None]
        is_pair = first > first[ranked, None]
        accuracy = (0.5 - 0.5 * np.sign(behind[is_pair])).mean() if is_pair.any() else 0.5
        rank_error = np.abs(0.5 + special.expit(behind).sum(axis=1) - (first + (tied - 1) / 2)[ranked]).mean()
        briers = ((win - won) ** 2).sum(), ((podium - on_podium) ** 2).sum()
        measures.append((loglik, loglik - guessed, accuracy, *briers, rank_error))
        events.append(np.column_stack((np.full(len(item), weight), win, won, podium, on_podium)))
        wins[item] += weight * won
        chances[item] += weight * win

    chances /= sum(draw.weight for draw in draws)
    favourites, winners = (np.flatnonzero(np.isclose(values, values.max(), rtol=1e-9)) for values in (chances, wins))
    return Verdict(
        np.average(measures, axis=0, weights=[draw.weight for draw in draws]),
        np.concatenate(events),
        int(favourites[0]) if len(favourites) == 1 else -1,
        float(chances.max()),
        tuple(winners.tolist()),
        float(chances[winners].sum()),
    )
