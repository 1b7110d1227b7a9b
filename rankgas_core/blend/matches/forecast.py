"""The blend's forecast of some matches."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from numbers import Real
from weakref import WeakKeyDictionary

import numpy as np

from rankgas_core.arrays import Floats
from rankgas_core.blend.cautions import TOO_LITTLE
from rankgas_core.blend.matches.blend import MatchBlend
from rankgas_core.blend.matches.slate import Slate, covariates_of
from rankgas_core.errors import OptionError
from rankgas_core.estimation.connections import never_met
from rankgas_core.estimation.covariate_checks import check_covariates
from rankgas_core.forecasting.match_forecast import MatchForecast
from rankgas_core.matches import Fixture
from rankgas_core.model.covariates import fill_covariates
from rankgas_core.notes import Note
from rankgas_core.phrases import listing, positions
from rankgas_core.rankings import Rankings

_FEW_MATCHES_EACH = 4
_FITTED: WeakKeyDictionary[Rankings, MatchBlend] = WeakKeyDictionary()


@dataclass(frozen=True, eq=False)
class _Oracle:
    """A `match_forecast.Oracle`."""

    data: Rankings
    blend: MatchBlend
    played: Slate
    set_x: dict[str, Floats]

    def chances(self, fixtures: Sequence[Fixture]) -> Floats:
        to_come = Slate.to_come(self.data, fixtures, self.set_x)
        order = np.argsort(to_come.when, kind="stable")
        return self.blend.chances(self.played.then(to_come.take(order)))[len(self.played.share) :][np.argsort(order)]

    def lasting_doubts(self, fixtures: Sequence[Fixture]) -> Floats:
        to_come = Slate.to_come(self.data, fixtures, self.set_x)
        return self.blend.lasting_doubt(self.played, to_come.take(np.argsort(to_come.when)))[to_come.sides]

    def strengths(self, field: Sequence[str], season: int) -> Floats:
        against_one = [Fixture(name, field[0], False, season=season) for name in field]
        leads = self.blend.leads(self.played.then(Slate.to_come(self.data, against_one, self.set_x)))[-len(field) :]
        return np.asarray(leads - leads.mean())


def forecast_matches(
    data: Rankings, model: str, field: Sequence[str] | None, future: Mapping[str, Mapping[str, float]], seed: int
) -> MatchForecast:
    names = data.next_field if field is None else tuple(dict.fromkeys([field] if isinstance(field, str) else field))
    if len(names) < 2:
        raise OptionError("A forecast needs a field of at least two items. Name more of them.")
    played = Slate.of(data)
    if data not in _FITTED:
        _FITTED[data] = MatchBlend.fit(played, is_dated=data.days is not None)
    blend = _FITTED[data]
    oracle = _Oracle(data, blend, played, _covariates_set(data, names, future))
    strengths = oracle.strengths(names, data.current_season)
    order = np.lexsort((np.array(names), -strengths.round(12)))
    return MatchForecast(
        data=data,
        basis=data,
        model=model,
        converged=blend.converged,
        notes=tuple(_cautions(data, blend, names)),
        seed=seed,
        sides=tuple(names[i] for i in order),
        strengths=strengths[order],
        has_draws=blend.has_draws,
        oracle=oracle,
    )


def _covariates_set(
    data: Rankings, field: Sequence[str], future: Mapping[str, Mapping[str, float]]
) -> dict[str, Floats]:
    positions(future, field, "in the field")
    settable, values = [data.covariates[m] for m in covariates_of(data)], {}
    for side, given in future.items():
        positions(given, settable, "a covariate that can be set")
        for name, value in given.items():
            if not isinstance(value, Real) or not np.isfinite(float(value)):
                raise OptionError(f"The value of “{name}” for “{side}” is {value!r}. Give a number.")
        values[side] = np.array([given.get(name, np.nan) for name in data.covariates], dtype=np.float64)
    return values


def _cautions(data: Rankings, blend: MatchBlend, field: Sequence[str]) -> Iterator[Note]:
    if 2 * data.n_rankings < _FEW_MATCHES_EACH * len(data.items):
        words = "There are so few matches that these chances rest mostly on how matches usually go. Add earlier ones."
        yield Note(TOO_LITTLE, words, "serious")
    if not blend.converged:
        words = "The blend did not converge: its weights are only the best that were found. Check its track record."
        yield Note("not-converged", words, "serious")
    yield from never_met(data)
    findings = check_covariates(data, fill_covariates(data), with_levels=False)
    yield from (note for note in findings.notes if note.kind == "covariate-leaks" and covariates_of(data))
    to_play = {side for fixture in data.fixtures for side in (fixture.home, fixture.away)}
    if newcomers := sorted({*field, *to_play} - set(data.items)):
        words = f"With no results to go by, {listing(newcomers)} can only be taken for a typical newcomer."
        yield Note("newcomer", f"{words} Check the spelling if that is a surprise.", "check")
    if data.line_ups and data.line_ups.group_columns:
        yield Note("ignored-option", "The forecast of matches has no use for groups.", "check")
