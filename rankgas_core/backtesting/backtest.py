"""How the forecasts would have done: refit on the past alone, forecast one step, move on."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from itertools import pairwise
from typing import cast

import numpy as np
from joblib import Parallel, delayed

from rankgas_core.arrays import Floats, Ints
from rankgas_core.backtesting.baselines import baseline_strengths
from rankgas_core.backtesting.judging import Forecaster, Verdict, by_strengths, judge
from rankgas_core.backtesting.track_record import Backtest
from rankgas_core.blend.blend import Blend
from rankgas_core.blend.forecast import BLEND
from rankgas_core.blend.sheet import Sheet
from rankgas_core.errors import OptionError
from rankgas_core.estimation.covariate_checks import check_covariates
from rankgas_core.estimation.estimator import Estimator
from rankgas_core.estimation.option_checks import check_options
from rankgas_core.forecasting.performances import Performances
from rankgas_core.forecasting.scenario import NEWCOMER
from rankgas_core.model.covariates import fill_covariates
from rankgas_core.model.projection import Draw
from rankgas_core.model.specification import MODELS, Effect, Model, Penalty, Specification, Ties, Values
from rankgas_core.notes import Note
from rankgas_core.phrases import counted
from rankgas_core.progress import Progress
from rankgas_core.rankings import Rankings

LEAST_PERIODS = 4
_CELLS = 150


def backtest(
    data: Rankings,
    models: Sequence[str] = MODELS,
    *,
    p: int = 1,
    q: int = 1,
    effect: Effect = "carried",
    penalty: Penalty = "auto",
    restricted: bool = True,
    ties: Ties = "auto",
    fix: Values | None = None,
    start: Values | None = None,
    refit_every: int = 1,
    progress: Progress | None = None,
) -> Backtest:
    """Forecast each of the later half of the periods from those before it, with the options of `fit`.

    `models` may name the blend. Between refits the parameters stand still while the strengths follow each new result.
    """
    names = (models,) if isinstance(models, str) else tuple(dict.fromkeys(models))
    specifications = [
        Specification(cast(Model, name), p, q, effect, penalty, restricted, ties, fix, start)
        for name in names
        if name != BLEND
    ]
    if len(data.periods) < LEAST_PERIODS:
        raise OptionError(
            f"A track record needs at least {LEAST_PERIODS} periods, and these rankings have "
            f"{counted(len(data.periods), 'period')}. Add periods."
        )
    if refit_every < 1:
        raise OptionError(f"refit_every is {refit_every}. Give a whole number of at least 1.")
    notes = check_options(data, specifications) if specifications else []
    findings = check_covariates(data, fill_covariates(data), with_levels=False)
    notes += [note for note in findings.notes if note.kind == "covariate-leaks"]
    contests = Contests.of(data)
    tested = contests.tested()
    spells = list(pairwise([*tested[::refit_every].tolist(), int(tested[-1]) + 1]))
    forecasters = [partial(_fitted_spell, contests, specifications)] * bool(specifications)
    forecasters += [partial(_blend_spell, contests)] * (BLEND in names)
    jobs = [delayed(forecaster)(*spell) for spell in spells for forecaster in forecasters]
    verdicts: dict[str, list[Verdict]] = {name: [] for name in names}
    unconverged = dict.fromkeys(names, 0)
    # Threads suffice, since the kernels release the interpreter.
    for done, run in enumerate(Parallel(n_jobs=2, prefer="threads", return_as="generator")(jobs), start=1):
        for model, (converged, spell_verdicts) in run.items():
            verdicts[model] += spell_verdicts
            unconverged[model] += not converged
        if progress:
            progress(done, len(jobs))

    every = [contests.draws(t) for t in range(len(data.timeline))]
    for name, strengths in baseline_strengths(data, every, tested).items():
        verdicts[name] = [judge(by_strengths(row), every[t]) for t, row in zip(tested, strengths, strict=True)]
    if refit_every > 1:
        notes.insert(0, Note("refits", f"The models were refitted every {refit_every} periods, not before each one."))
    notes += [
        Note(
            "not-converged",
            f"The {model} model did not converge in {count} of {counted(len(spells), 'refit')}; those forecasts count.",
            "check",
        )
        for model, count in unconverged.items()
        if count
    ]
    return Backtest(tuple(data.timeline[t] for t in tested), refit_every, tuple(notes), data.items, verdicts)


def refit_interval(data: Rankings, refits: int) -> int:
    """The `refit_every` that keeps a backtest to so many refits."""
    return max(math.ceil((len(data.periods) - len(data.periods) // 2) / refits), 1)


@dataclass(frozen=True)
class Contests:
    """The rankings as they could be known at the time: an item exists from the period that first lists it."""

    data: Rankings
    debut: Ints
    sheet: Sheet

    @classmethod
    def of(cls, data: Rankings) -> "Contests":
        return cls(data, data.entries.debuts(len(data.items)), Sheet.of(data))

    def tested(self) -> Ints:
        periods = np.flatnonzero(np.diff(self.data.entries.period_start))
        return periods[len(periods) // 2 :]

    def draws(self, t: int) -> list[Draw]:
        draws = []
        for item, place, weight in self.data.entries.rankings_of(t):
            exists = self.debut[item] <= t
            draws.append(Draw(item[exists][None], place[exists], weight))
        return draws


def _blend_spell(contests: Contests, start: int, stop: int) -> dict[str, tuple[bool, list[Verdict]]]:
    """Fit on the periods before `start`, and forecast each period from there to `stop`."""
    data, sheet, blend = contests.data, contests.sheet, Blend.fit(contests.data.head(start))
    runners, table = blend.replay(sheet, len(data.items)), blend.weights.luck.table()

    def forecaster(t: int) -> Forecaster:
        rows = slice(*sheet.period_start[t : t + 2])
        return lambda field: Performances(runners[rows][np.searchsorted(sheet.item[rows], field)], table, _CELLS)

    verdicts = [judge(forecaster(t), draws) for t in range(start, stop) if (draws := contests.draws(t))]
    return {BLEND: (blend.converged, verdicts)}


def _fitted_spell(
    contests: Contests, specifications: Sequence[Specification], start: int, stop: int
) -> dict[str, tuple[bool, list[Verdict]]]:
    data, is_known = contests.data, contests.debut < start
    estimator = Estimator(data.head(start))
    items = np.where(is_known, np.cumsum(is_known) - 1, NEWCOMER)
    periods: list[tuple[Floats, list[Draw]]] = [
        (estimator.covariates.fill_later(data.covariate_values.at(t, np.arange(len(items)))), contests.draws(t))
        for t in range(start, stop)
    ]
    results: dict[str, tuple[bool, list[Verdict]]] = {}
    for specification in specifications:
        fit = estimator.fit(specification)
        projection, verdicts = fit.projection(items, 1, None), []
        for x, draws in periods:
            if draws:
                field = np.unique(np.concatenate([draw.order[0] for draw in draws]))
                verdicts.append(judge(by_strengths(projection.strengths(x, field)[0]), draws))
            projection.advance(x, draws)
        results[specification.model] = fit.converged, verdicts
    return results
