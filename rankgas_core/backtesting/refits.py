"""The fitted models, refitted before each spell and carried through it."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple, TypeAlias

import numpy as np

from rankgas_core.arrays import Floats
from rankgas_core.backtesting.contests import Contests
from rankgas_core.estimation.estimator import Estimator
from rankgas_core.model.specification import Specification

Spells: TypeAlias = Sequence[tuple[int, int]]


class Spell(NamedTuple):
    start: int
    stop: int
    strengths: dict[str, Floats]  # by each model, going into each of the sheet's rows in these periods
    unconverged: list[str]


def refitted(contests: Contests, specifications: Sequence[Specification], spells: Spells) -> Iterator[Spell]:
    data = contests.data
    for start, stop in spells:
        estimator, is_known = Estimator(data.head(start)), contests.debut < start
        items = np.where(is_known, np.cumsum(is_known) - 1, -1)
        strengths, unconverged = {}, []
        for specification in specifications:
            fit = estimator.fit(specification)
            projection, rows = fit.projection(items, 1, None), []
            for t in range(start, stop):
                x = estimator.covariates.fill_later(data.covariate_values.at(t, np.arange(len(items))))
                if len(field := contests.field(t)):
                    rows.append(projection.strengths(x, field)[0][field])
                projection.advance(x, contests.draws(t))
            strengths[str(fit.model)] = np.concatenate(rows)
            unconverged += [str(fit.model)] * (not fit.converged)
        yield Spell(start, stop, strengths, unconverged)
