"""Chances when a performance is a strength plus luck of any shape. Each is an integral over performance."""

import math

import numpy as np

from rankgas_core.arrays import Floats, Ints
from rankgas_core.caching import cached_property
from rankgas_core.forecasting.distribution import depth_of, tie_sizes
from rankgas_core.model import performances as kernels

_CELLS_A_PLACE = 6


class Performances:
    """A `Distribution`. `runners` has a row of strength, sharpness and risk for each item, and `table` is luck's.

    The error falls with the square of `cells`; at 2,000 it is a few parts in a million.
    """

    def __init__(self, runners: Floats, table: Floats, cells: int) -> None:
        self.runners, self.table = np.ascontiguousarray(runners), table
        self.edges = kernels.cut(self.runners, table, cells + 2 * len(runners))

    def win(self) -> Floats:
        return self.places(1)[:, 0]

    def places(self, first: int) -> Floats:
        n_items, (beneath, copies, row) = len(self.runners), self._distinct
        out = np.zeros((len(copies), min(first, n_items)))
        kernels.integrate_places(beneath, copies, np.zeros(n_items + 2), np.zeros((3, len(copies))), out)
        return np.clip(out, 0.0, 1.0)[row]

    def expected_ranks(self) -> Floats:
        beneath, copies, row = self._distinct
        above = copies @ (1.0 - _middles(beneath))
        return np.asarray(0.5 + np.diff(beneath) @ above)[row]

    def merits(self) -> Floats:
        return -self.expected_ranks()

    def head_to_head(self, item: int, rival: int) -> float:
        beneath, _, row = self._distinct
        one, other = beneath[row[item]], beneath[row[rival]]
        return 0.5 + 0.5 * float(np.diff(one) @ _middles(other) - np.diff(other) @ _middles(one))

    def order_chance(self, order: Ints) -> float:
        everyone = np.concatenate((order, np.delete(np.arange(len(self.runners)), order)))
        return math.exp(self._log_chance(everyone, np.ones(min(len(order), len(everyone) - 1), dtype=np.int64)))

    def set_chance(self, items: Ints) -> float:
        """The best of the others is at some height, and all of these are above it."""
        beneath, _, row = self._distinct
        chosen, others = beneath[row[items]], beneath[np.delete(row, items)]
        if not len(others):
            return 1.0
        total = 0.0
        for along in kernels.GAUSS:
            under = np.maximum(_within(others, along), kernels.LEAST_MASS)
            best = under.prod(axis=0) * (np.diff(others) / under).sum(axis=0)
            total += 0.5 * float(best @ (1.0 - _within(chosen, along)).prod(axis=0))
        return total

    def log_chance(self, order: Ints, place: Ints) -> float:
        return self._log_chance(order, tie_sizes(place)[: depth_of(place, len(place))])

    def sampling_error(self) -> float:
        return 0.0

    def _log_chance(self, order: Ints, tied: Ints) -> float:
        # The chain is accurate only while few items share a cell.
        needed = _CELLS_A_PLACE * len(tied)
        edges = self.edges if needed < len(self.edges) else kernels.cut(self.runners, self.table, needed)
        return kernels.log_order_chance(self.runners[order], tied, self.table, edges, np.empty((4, len(edges))))

    @cached_property
    def _distinct(self) -> tuple[Floats, Ints, Ints]:
        """Each distinct distribution function, its copies, and each item's row; equal items so get equal chances."""
        runners, row, copies = np.unique(self.runners, axis=0, return_inverse=True, return_counts=True)
        beneath = np.empty((len(runners), len(self.edges)))
        kernels.fill_rows(runners, self.table, self.edges, beneath)
        return beneath, copies, row.ravel()


def _within(beneath: Floats, along: float) -> Floats:
    return beneath[..., :-1] + along * np.diff(beneath)


def _middles(beneath: Floats) -> Floats:
    return _within(beneath, 0.5)
