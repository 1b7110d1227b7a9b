"""One ranking under the Plackett-Luce distribution, with Efron's rule for ties, in O(n).

The kernels read the entries first:last of flat arrays, ordered as in `Entries`. They work with shares of the worth
still in contention, which lie in [0, 1], so strengths may spread over any range.
"""

import math
from typing import NamedTuple

import numpy as np

from rankgas_core.arrays import Floats, Ints
from rankgas_core.entries import UNRANKED
from rankgas_core.model.compiled import kernel

_REBASE_ABOVE = 60.0  # worths are kept below exp(60) times the reference
_FLUSH_ABOVE = 1e200  # denominators are multiplied up to here, to spare logarithms


class Shares(NamedTuple):
    """What `log_likelihood` leaves for the derivatives, by entry. D is the worth in contention at the entry's place."""

    own: Floats  # the entry's worth / D
    below: Floats  # the worth below its place / D; set at the first entry of each place
    exposure: Floats  # the sum of D / denominator over the draws that the entry took part in; set by `score`


def empty_shares(n_entries: int) -> Shares:
    return Shares(np.empty(n_entries), np.empty(n_entries), np.empty(n_entries))


@kernel
def _place_end(place: Ints, start: int, last: int) -> int:
    end = start + 1
    while end < last and place[end] == place[start]:
        end += 1
    return end


@kernel
def _place_start(place: Ints, first: int, end: int) -> int:
    start = end - 1
    while start > first and place[start - 1] == place[end - 1]:
        start -= 1
    return start


@kernel
def log_likelihood(strength: Floats, place: Ints, first: int, last: int, shares: Shares) -> float:
    """The log-probability of one ranking. Fills `shares`."""
    own, below = shares.own, shares.below
    reference, worth_below, loglik, product = strength[last - 1], 0.0, 0.0, 1.0
    end = last
    while end > first:
        start = _place_start(place, first, end)
        # The reference is a strength in contention, so the total worth never falls below 1.
        top = strength[start]
        for e in range(start + 1, end):
            top = max(top, strength[e])
        if top - reference > _REBASE_ABOVE:
            worth_below *= math.exp(reference - top)
            reference = top
        total, numerator = worth_below, 0.0
        for e in range(start, end):
            own[e] = math.exp(strength[e] - reference)
            total += own[e]
            numerator += strength[e] - reference
        inverse = 1.0 / total
        for e in range(start, end):
            own[e] *= inverse
        below[start] = worth_below * inverse
        if place[start] != UNRANKED:
            loglik += numerator
            product *= total
            # Each further draw of a tie removes an equal part of the tied worth; the divisors make up log d!.
            tied = end - start
            for k in range(1, tied):
                loglik -= math.log((total - (total - worth_below) * k / tied) / (k + 1))
            if product > _FLUSH_ABOVE:
                loglik -= math.log(product)
                product = 1.0
        worth_below, end = total, start
    return loglik - math.log(product)


@kernel
def score(place: Ints, first: int, last: int, shares: Shares, out: Floats) -> None:
    """The gradient of the log-likelihood by each entry's strength. Follows `log_likelihood`."""
    own, below, exposure = shares
    earlier, start = 0.0, first
    while start < last:
        end = _place_end(place, start, last)
        ranked = 0.0 if place[start] == UNRANKED else 1.0
        inside = beneath = earlier + ranked
        if ranked:
            for k in range(1, end - start):
                left = 1.0 - k / (end - start)
                inverse = 1.0 / (below[start] + (1.0 - below[start]) * left)
                inside += left * inverse
                beneath += inverse
        for e in range(start, end):
            exposure[e] = inside
            out[e] = ranked - own[e] * inside
        earlier, start = beneath * below[start], end


@kernel
def information(place: Ints, first: int, last: int, shares: Shares, out: Floats) -> None:
    """Minus the diagonal of the Hessian. Follows `score`."""
    own, below, exposure = shares
    earlier, start = 0.0, first
    while start < last:
        end = _place_end(place, start, last)
        inside = beneath = earlier
        if place[start] != UNRANKED:
            for k in range(end - start):
                left = 1.0 - k / (end - start)
                inverse = 1.0 / (below[start] + (1.0 - below[start]) * left)
                inside += (left * inverse) ** 2
                beneath += inverse**2
        for e in range(start, end):
            out[e] = max(own[e] * (exposure[e] - own[e] * inside), 0.0)
        earlier, start = beneath * below[start] ** 2, end


@kernel
def hessian_times(vector: Floats, place: Ints, first: int, last: int, shares: Shares, out: Floats) -> None:
    """The Hessian of the log-likelihood times `vector`. Follows `score`."""
    own, below, exposure = shares
    # Upwards: the worth-weighted mean of the vector over the items in contention at each place, parked in `out`.
    mean, end = 0.0, last
    while end > first:
        start = _place_start(place, first, end)
        mean *= below[start]
        for e in range(start, end):
            mean += own[e] * vector[e]
        out[start], end = mean, start
    # Downwards: add up those means over the draws that each item took part in.
    earlier, start = 0.0, first
    while start < last:
        end = _place_end(place, start, last)
        inside = beneath = earlier
        if place[start] != UNRANKED:
            inside = beneath = earlier + out[start]
            for k in range(1, end - start):
                from_below = below[start] * out[end] if end < last else 0.0
                left = 1.0 - k / (end - start)
                inverse = 1.0 / (below[start] + (1.0 - below[start]) * left)
                mean = (from_below + (out[start] - from_below) * left) * inverse
                inside += left * inverse * mean
                beneath += inverse * mean
        for e in range(start, end):
            out[e] = own[e] * (inside - exposure[e] * vector[e])
        earlier, start = beneath * below[start], end
