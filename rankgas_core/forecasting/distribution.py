"""What a forecast needs to know about the chances of a field's rankings."""

from typing import Protocol

import numpy as np

from rankgas_core.arrays import Floats, Ints
from rankgas_core.entries import UNRANKED


class Distribution(Protocol):
    """Items are positions in the field."""

    def win(self) -> Floats: ...

    def places(self, first: int) -> Floats:
        """Items × the first places."""

    def expected_ranks(self) -> Floats: ...

    def merits(self) -> Floats:
        """Numbers that put the items in the order that is expected, the highest first."""

    def head_to_head(self, item: int, rival: int) -> float: ...

    def order_chance(self, order: Ints) -> float:
        """That these items take the first places, in this order."""

    def set_chance(self, items: Ints) -> float:
        """That they do so in any order."""

    def log_chance(self, order: Ints, place: Ints) -> float:
        """Of a ranking of the whole field, with places as in `Entries`."""

    def among(self, items: Ints) -> "Distribution":
        """Of the order of these items alone."""

    def ranks_on_a_day(self, share: float) -> Floats:
        """Each item's expected rank on a day better than that share of its days; in a crowd, a quantile of its rank."""

    def sampling_error(self) -> float:
        """The largest standard error of a win chance; 0 where nothing is drawn."""


def tie_sizes(place: Ints) -> Ints:
    """For each entry of one ranking, how many share its place."""
    return np.bincount(place)[place]


def placed_among_themselves(place: Ints) -> Ints:
    """For some of the entries of one ranking, in their order."""
    is_ranked = place != UNRANKED
    return np.where(is_ranked, np.searchsorted(place[is_ranked], place) + 1, UNRANKED)


def depth_of(place: Ints, depth: int) -> int:
    """How many entries take the first `depth` places. A tie on the line counts, unless it is wide or in last place."""
    depth = min(depth, int(np.count_nonzero(place)))
    if not depth:
        return 0
    before = int(place[depth - 1]) - 1
    end = before + int(np.count_nonzero(place == before + 1))
    return end if end < len(place) and (end <= depth + 10 or not before) else before
