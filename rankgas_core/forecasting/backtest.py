"""How the forecasts would have done: refit on the past alone, forecast one step, move on."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from joblib import Parallel, delayed

from rankgas_core.arrays import Floats, Ints
from rankgas_core.errors import OptionError
from rankgas_core.estimation.comparison import named
from rankgas_core.estimation.estimator import Estimator
from rankgas_core.forecasting.baselines import BASELINES, last_result_strengths
from rankgas_core.forecasting.judging import Verdict, judge
from rankgas_core.forecasting.scenario import NEWCOMER
from rankgas_core.forecasting.track_record import Backtest
from rankgas_core.model.projection import Draw
from rankgas_core.model.specification import MODELS, Effect, Model, Penalty, Specification
from rankgas_core.phrases import counted
from rankgas_core.progress import Progress
from rankgas_core.rankings import Rankings

LEAST_PERIODS = 4


def backtest(
    data: Rankings,
    models: Sequence[Model] = MODELS,
    *,
    p: int = 1,
    q: int = 1,
    effect: Effect = "carried",
    penalty: Penalty = "auto",
    restricted: bool = True,
    refit_every: int = 1,
    progress: Progress | None = None,
) -> Backtest:
    """Forecast each of the later half of the periods from those before it, with the options of `fit`.

    Between refits the parameters stand still while the strengths follow each new result.
    """
    specifications = [Specification(model, p, q, effect, penalty, restricted) for model in named(models)]
    if len(data.periods) < LEAST_PERIODS:
        raise OptionError(
            f"A track record needs at least {LEAST_PERIODS} periods, and these rankings have "
            f"{counted(len(data.periods), 'period')}. Add periods."
        )
    if refit_every < 1:
        raise OptionError(f"refit_every is {refit_every}. Give a whole number of at least 1.")
    contests = Contests.of(data)
    tested = contests.tested()
    spells = list(pairwise([*tested[::refit_every].tolist(), int(tested[-1]) + 1]))
    # Threads suffice, since the kernels release the interpreter.
    runs = Parallel(n_jobs=2, prefer="threads", return_as="generator")(
        delayed(_forecast_spell)(contests, specifications, start, stop) for start, stop in spells
    )
    verdicts: dict[str, list[Verdict]] = {name: [] for name in (*named(models), *BASELINES)}
    unconverged = dict.fromkeys(named(models), 0)
    for done, run in enumerate(runs, start=1):
        for model, (converged, spell_verdicts) in run.items():
            verdicts[model] += spell_verdicts
            unconverged[model] += not converged
        if progress:
            progress(done, len(spells))

    every = [contests.draws(t) for t in range(len(data.timeline))]
    repeated = last_result_strengths(every, len(data.items), tested)
    for t, strengths in zip(tested, repeated, strict=True):
        verdicts["last result"].append(judge(strengths, every[t]))
        verdicts["equal strengths"].append(judge(np.zeros(len(data.items)), every[t]))
    notes = [f"The models were refitted every {refit_every} periods, not before each one."] * (refit_every > 1)
    notes += [
        f"The {model} model did not converge in {count} of {counted(len(spells), 'refit')}; those forecasts count too."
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

    @classmethod
    def of(cls, data: Rankings) -> "Contests":
        return cls(data, data.entries.debuts(len(data.items)))

    def tested(self) -> Ints:
        periods = np.flatnonzero(np.diff(self.data.entries.period_start))
        return periods[len(periods) // 2 :]

    def draws(self, t: int) -> list[Draw]:
        draws = []
        for item, place, weight in self.data.entries.rankings_of(t):
            exists = self.debut[item] <= t
            draws.append(Draw(item[exists][None], place[exists], weight))
        return draws


def _forecast_spell(
    contests: Contests, specifications: Sequence[Specification], start: int, stop: int
) -> dict[Model, tuple[bool, list[Verdict]]]:
    """Fit on the periods before `start`, and forecast each period from there to `stop`."""
    data, is_known = contests.data, contests.debut < start
    estimator = Estimator(data.head(start))
    items = np.where(is_known, np.cumsum(is_known) - 1, NEWCOMER)
    periods: list[tuple[Floats, list[Draw]]] = [
        (estimator.covariates.fill_later(data.covariate_values[t]), contests.draws(t)) for t in range(start, stop)
    ]
    results = {}
    for specification in specifications:
        fit = estimator.fit(specification)
        projection, verdicts = fit.projection(items, 1, None), []
        for x, draws in periods:
            if draws:
                field = np.unique(np.concatenate([draw.order[0] for draw in draws]))
                verdicts.append(judge(projection.strengths(x, field)[0], draws))
            projection.advance(x, draws)
        results[specification.model] = fit.converged, verdicts
    return results
