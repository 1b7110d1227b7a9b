"""The periods after those of a fit, through which its strengths can be followed with the parameters standing still."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import pairwise

import numpy as np

from rankgas_core.arrays import Floats, Ints, distinct
from rankgas_core.covariate_values import CovariateValues
from rankgas_core.entries import Entries, offsets
from rankgas_core.model.covariates import Covariates
from rankgas_core.model.panel import Panel, lay_out
from rankgas_core.model.specification import Ties
from rankgas_core.rankings import Rankings


@dataclass(frozen=True, eq=False)
class Sequel:
    """A row is an item in contention in a period. An item exists from the period that first lists it."""

    period: Ints  # of each row, ascending
    item: Ints  # of each row, in the whole data's numbering
    start: int
    fitted: Ints  # for each item that the sequel concerns: its number in the fit, or −1
    _entries: Entries  # periods count from `start`, and items as in `fitted`
    _unusual: CovariateValues
    _cell: Ints  # of each row, as in `CovariateValues`
    _matches: bool
    _panels: dict[tuple[Ties, bool], tuple[Panel, Ints]] = field(default_factory=dict)

    @classmethod
    def of(cls, data: Rankings, covariates: Covariates, start: int, stop: int) -> "Sequel":
        """`covariates` are those of the fit, which is to `data.head(start)`."""
        whole, n_items = data.entries, len(data.items)
        later, rows = whole.between(start, stop)
        is_known = np.bincount(whole.item[: rows.start][whole.listed[: rows.start]], minlength=n_items) > 0
        exists = is_known[later.item] | (later.debuts(n_items)[later.item] <= later.periods())
        items, item = np.unique(later.item[exists], return_inverse=True)
        entries = later._replace(
            ranking_start=offsets(later.rankings()[exists], len(later.weight)),
            item=item,
            place=later.place[exists],
            listed=later.listed[exists],
        )
        cell = distinct(entries.periods() * len(items) + item)
        fitted = np.where(is_known, np.cumsum(is_known) - 1, -1)[items]
        unusual = _unusual(data.covariate_values, covariates, start, stop, items)
        period, matches = start + cell // len(items), data.matches is not None
        return cls(period, items[cell % len(items)], start, fitted, entries, unusual, cell, matches)

    def periods(self) -> Iterator[tuple[int, slice]]:
        """Each period that has a ranking, and its rows."""
        opens = np.flatnonzero(np.diff(self.period, prepend=-1, append=-1)).tolist()
        return ((int(self.period[a]), slice(a, b)) for a, b in pairwise(opens))

    def panel(self, ties: Ties, *, echoes: bool) -> tuple[Panel, Ints]:
        """A panel in which nothing is carried in from before, and the cell of each row."""
        if (ties, echoes) not in self._panels:
            panel = lay_out(self._entries, self._unusual, echoes=echoes, ties=ties, matches=self._matches)
            cell = np.searchsorted(panel.cell_periods() * len(self.fitted) + panel.cells["item"], self._cell)
            self._panels[ties, echoes] = panel._replace(mean_x=np.zeros_like(panel.mean_x)), cell
        return self._panels[ties, echoes]


def _unusual(given: CovariateValues, covariates: Covariates, start: int, stop: int, items: Ints) -> CovariateValues:
    """The differences from each later period's usual value, which is found by the fit's own rule."""
    rows = slice(*np.searchsorted(given.cell, (start * given.shape[1], stop * given.shape[1])))
    (period, item), values = np.divmod(given.cell[rows], given.shape[1]), given.values[rows]
    away: Floats = np.zeros_like(values)
    for m, column in enumerate(values.T):
        means = np.bincount(period, np.nan_to_num(column)) / np.maximum(np.bincount(period, ~np.isnan(column)), 1)
        away[:, m] = np.nan_to_num(column - (covariates.usual[-1, m] if covariates.singles_out[m] else means[period]))
    position = np.minimum(np.searchsorted(items, item), len(items) - 1)
    kept = (items[position] == item) & away.any(axis=1)
    return CovariateValues((stop - start, len(items)), ((period - start) * len(items) + position)[kept], away[kept])
