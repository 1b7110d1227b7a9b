"""The blend's forecast of the next period."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from functools import partial
from weakref import WeakKeyDictionary

import numpy as np

from rankgas_core.blend import paths
from rankgas_core.blend.blend import Blend
from rankgas_core.blend.card import Card
from rankgas_core.blend.reasons import reasons
from rankgas_core.blend.sheet import Sheet
from rankgas_core.blend.signals import Recipe
from rankgas_core.errors import OptionError
from rankgas_core.forecasting.forecast import Forecast
from rankgas_core.forecasting.performances import Performances
from rankgas_core.forecasting.scenario import Scenario
from rankgas_core.model.covariates import fill_covariates
from rankgas_core.model.performances import STRENGTH
from rankgas_core.notes import Note
from rankgas_core.phrases import listing
from rankgas_core.randomness import generator
from rankgas_core.rankings import Rankings

BLEND = "blend"
_CELLS = 2000
# Rankings never change, so every what-if shares their fits. A fit holds a copy of its data, so the key can still die.
_FITTED: WeakKeyDictionary[Rankings, dict[tuple[str, ...], Blend]] = WeakKeyDictionary()


def forecast(
    data: Rankings,
    *,
    field: Sequence[str] | None = None,
    set: Mapping[str, Mapping[str, float]] | None = None,
    seed: int = 0,
) -> Forecast:
    """The next period, by the blend. `field` may name newcomers, and `set` gives covariates as {item: {column: value}}.

    Without a `field`, it is the start list, or else the latest line-up. The `seed` concerns `ahead` alone.
    """
    if not isinstance(data, Rankings):
        raise OptionError(
            f"A forecast is made from Rankings, not from a {type(data).__name__}. Pass it through read()."
        )
    generator(seed)
    covariates = fill_covariates(data)
    card = Card.of(data, Scenario.of(data, covariates, field, set or {}))
    on_the_day = _known_on_the_day(data, card)
    unknown = tuple(name for name, is_known in on_the_day.items() if not is_known)
    blend = _fitted(data, unknown)
    strengths = blend.weights.runners(card.signals(blend))[:, STRENGTH]
    card = card.reordered(np.lexsort((np.array(card.scenario.field), -strengths.round(12))))
    signals = card.signals(blend)
    runners = blend.weights.runners(signals)
    distribution = Performances(runners, blend.weights.luck.table(), _CELLS)
    assumed = card.scenario.notes(data.covariates, covariates.is_indicator, blend.recipe.covariates)
    return Forecast(
        data=data,
        basis=blend.data,
        model=BLEND,
        converged=blend.converged,
        notes=(*assumed, *_notes(blend, card, unknown)),
        seed=seed,
        scenario=card.scenario,
        strengths=runners[:, STRENGTH],
        distribution=distribution,
        simulate=partial(paths.simulate, blend, partial(_fitted, data, tuple(on_the_day)), card),
        explain=partial(reasons, blend, signals, distribution),
    )


def _known_on_the_day(data: Rankings, card: Card) -> dict[str, bool]:
    """The columns that say nothing about any other period (a grid, the odds), and whether the next one has them."""
    known = {}
    if data.covariates:
        is_place = Recipe.of(data, Sheet.of(data)).is_place
        known = {
            name: bool(card.scenario.is_given[:, m].any()) for m, name in enumerate(data.covariates) if is_place[m]
        }
    if data.line_ups and data.line_ups.odds_column:
        known[data.line_ups.odds_column] = bool(np.isfinite(card.odds).mean() > 0.5)
    return known


def _fitted(data: Rankings, without: tuple[str, ...]) -> Blend:
    fits = _FITTED.setdefault(data, {})
    if without not in fits:
        kept, line_ups = [m for m, name in enumerate(data.covariates) if name not in without], data.line_ups
        if line_ups and line_ups.odds_column in without:
            line_ups = line_ups._replace(odds_column=None, odds=np.full(len(line_ups.odds), np.nan))
        names, values = tuple(data.covariates[m] for m in kept), data.covariate_values[:, :, kept]
        fits[without] = Blend.fit(
            replace(data, covariates=names, covariate_values=values, line_ups=line_ups, start_list=None)
        )
    return fits[without]


def _notes(blend: Blend, card: Card, unknown: tuple[str, ...]) -> list[str]:
    notes: list[str] = []
    if len(blend.data.periods) == 1:
        words = "One period is too little to go on: these chances rest on how rankings usually behave, not on these."
        notes.append(Note("too-little-data", words, "serious"))
    if not blend.converged:
        words = "The blend did not converge: its weights are only the best that were found. Check its track record."
        notes.append(Note("not-converged", words, "serious"))
    if unknown:
        words = (
            f"The next period has no values of {listing(f'“{name}”' for name in unknown)}, so the forecast and its "
            "track record do without. To use them, add the next period's rows with the result left empty."
        )
        notes.append(Note("unknown-on-the-day", words, "check"))
    if blend.recipe.has_odds and (unpriced := np.flatnonzero(np.isnan(card.odds))).size:
        words = (
            f"With no odds, {listing(card.scenario.field[i] for i in unpriced)} can only be given the field's average."
        )
        notes.append(Note("no-odds", words, "check"))
    return notes
