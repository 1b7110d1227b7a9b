"""Who takes part in the next period, and with which covariates."""

import math
from collections.abc import Mapping, Sequence
from numbers import Real
from typing import NamedTuple

import numpy as np

from rankgas_core.arrays import Floats, Ints
from rankgas_core.errors import OptionError
from rankgas_core.model.covariates import Covariates
from rankgas_core.phrases import listing, positions
from rankgas_core.rankings import Rankings

NEWCOMER = -1


class Scenario(NamedTuple):
    field: tuple[str, ...]
    items: Ints  # of the data, or NEWCOMER
    next_x: Floats  # field × covariates, in the next period
    later_x: Floats  # and in those after it
    notes: tuple[str, ...]

    @classmethod
    def of(
        cls,
        data: Rankings,
        covariates: Covariates,
        field: Sequence[str] | None,
        future: Mapping[str, Mapping[str, float]],
    ) -> "Scenario":
        """Unless `future` says otherwise, an indicator is 0 and any other covariate keeps the item's latest value."""
        names = (
            data.latest_field if field is None else tuple(dict.fromkeys([field] if isinstance(field, str) else field))
        )
        if len(names) < 2:
            raise OptionError("A forecast needs a field of at least two items. Name more of them.")
        index = {name: i for i, name in enumerate(data.items)}
        items = np.array([index.get(name, NEWCOMER) for name in names])

        raw = data.covariate_values[::-1, items]
        latest = np.take_along_axis(raw, np.isnan(raw).argmin(axis=0)[None], axis=0)[0]
        latest = np.where(np.isnan(latest) | (items == NEWCOMER)[:, None], covariates.usual[-1], latest)
        later_x = np.where(covariates.is_indicator, 0.0, latest)
        next_x, is_given = later_x.copy(), np.zeros(later_x.shape, dtype=bool)
        for i, values in zip(positions(future, names, "in the field"), future.values(), strict=True):
            for m, (name, value) in zip(
                positions(values, data.covariates, "a covariate of this fit"), values.items(), strict=True
            ):
                if not isinstance(value, Real) or not math.isfinite(value):
                    raise OptionError(f"The value of “{name}” for “{names[i]}” is {value!r}. Give a number.")
                next_x[i, m], is_given[i, m] = value, True
        later_x = np.where(covariates.is_indicator, 0.0, next_x)

        notes = []
        if newcomers := [name for name in names if name not in index]:
            notes.append(f"With no results to go by, {listing(newcomers)} can only be taken for a typical newcomer.")
        for m, name in enumerate(data.covariates):
            if covariates.is_indicator[m] and not is_given[:, m].any():
                notes.append(f"“{name}” is taken to be 0 for every item in the next period.")
            elif not covariates.is_indicator[m] and not is_given[:, m].all():
                notes.append(f"“{name}” keeps each item's latest value unless another is set.")
        return cls(names, items, next_x, later_x, tuple(notes))

    def reordered(self, order: Ints) -> "Scenario":
        field = tuple(self.field[i] for i in order)
        return Scenario(field, self.items[order], self.next_x[order], self.later_x[order], self.notes)
