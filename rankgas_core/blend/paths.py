"""The blend carried forward on many paths, on each of which it learns from that path's own results."""

from collections.abc import Callable, Iterator
from itertools import count

import numpy as np

from rankgas_core.arrays import Floats
from rankgas_core.blend.blend import Blend
from rankgas_core.blend.card import Card
from rankgas_core.blend.sheet import Sheet
from rankgas_core.entries import UNRANKED, Entries
from rankgas_core.forecasting.outlook import Pattern, Step
from rankgas_core.model.luck import Luck
from rankgas_core.model.performances import RISK, SHARPNESS, STRENGTH

_RETIRED = -1e9  # below any performance


def simulate(
    first: Blend, later: Callable[[], Blend], card: Card, pattern: Pattern, rng: np.random.Generator
) -> Iterator[Step]:
    """After the next period, a `later` blend takes over, which does without what is only known on the day."""
    memory, blend, x = card.memory(first, pattern.paths), first, card.scenario.next_x
    for step in count():
        sheet = card.sheet(blend, x, pattern.paths, step)
        runners = blend.weights.runners(blend.signals(sheet, memory, are_paths=True)).reshape(pattern.paths, 1, -1, 3)
        performance = draw_performances(runners, blend.weights.luck, pattern.rankings, rng)
        order = np.argsort(-performance, axis=-1)
        win = np.bincount(order[..., 0].ravel(), minlength=len(x)) / order[..., 0].size
        finishers = np.maximum((performance[:, 0] > _RETIRED).sum(axis=1), 1)
        yield Step(runners[:, 0, :, STRENGTH], win, order[:, 0], finishers)
        blend.learner.learn(_with_results(sheet, order, performance, pattern), memory, are_paths=True)
        blend, x = later(), card.scenario.later_x


def draw_performances(runners: Floats, luck: Luck, rankings: int, rng: np.random.Generator) -> Floats:
    """Paths × rankings × items, from runners that are paths × 1 × items × 3."""
    risk = runners[..., RISK]
    share = rng.random((len(runners), rankings, runners.shape[2]))
    finished = runners[..., STRENGTH] + luck.draw((share - risk) / (1.0 - risk)) / runners[..., SHARPNESS]
    return np.where(share < risk, _RETIRED * (2.0 - share / np.maximum(risk, share + 1e-300)), finished)


def _with_results(sheet: Sheet, order: np.ndarray, performance: Floats, pattern: Pattern) -> Sheet:
    paths, rankings, size = order.shape
    row = (np.arange(paths)[:, None, None] * size + order).ravel()
    retired = np.take_along_axis(performance, order, axis=-1) <= _RETIRED
    retired[..., 0] = False  # a ranking has a winner, if only the last to give up
    place = np.where(retired, UNRANKED, pattern.place).ravel()
    entries = Entries(
        period_start=np.arange(paths + 1) * rankings,
        ranking_start=np.arange(paths * rankings + 1) * size,
        weight=np.full(paths * rankings, pattern.weight / rankings),
        item=sheet.item[row],
        place=place,
        listed=(place != UNRANKED) | retired.ravel(),
    )
    return sheet._replace(entries=entries, row=row)
