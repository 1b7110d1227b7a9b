"""Covariates with their holes filled, as the models use them."""

from typing import NamedTuple

import numpy as np

from rankgas_core.arrays import Bools, Floats
from rankgas_core.rankings import Rankings


class Covariates(NamedTuple):
    values: Floats  # timeline × items × covariates, without holes
    usual: Floats  # timeline × covariates: what fills a hole
    is_indicator: Bools

    def unusual(self) -> Floats:
        return self.values - self.usual[:, None, :]

    def fill_later(self, raw: Floats) -> Floats:
        """Fill the items × covariates of a later period by the same rule."""
        known = ~np.isnan(raw)
        mean = np.where(known.any(axis=0), np.nansum(raw, axis=0) / np.maximum(known.sum(axis=0), 1), self.usual[-1])
        return np.where(known, raw, np.where(self.is_indicator, 0.0, mean))


def fill_covariates(data: Rankings) -> Covariates:
    """A hole counts as 0 in a 0/1 indicator, and otherwise as the period's mean (the overall mean if it has none)."""
    raw = data.covariate_values
    known = ~np.isnan(raw)
    zeroed = np.where(known, raw, 0.0)
    is_indicator = ((zeroed == 0) | (zeroed == 1)).all(axis=(0, 1))
    sums, counts = zeroed.sum(axis=1), known.sum(axis=1)
    overall = sums.sum(axis=0) / np.maximum(counts.sum(axis=0), 1)
    usual = np.where(is_indicator, 0.0, np.where(counts > 0, sums / np.maximum(counts, 1), overall))
    return Covariates(np.where(known, raw, usual[:, None, :]), usual, np.asarray(is_indicator))
