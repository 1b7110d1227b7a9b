"""From rankings and a specification to a fit."""

from functools import cached_property

from rankgas_core.arrays import Bools, Ints
from rankgas_core.errors import OptionError
from rankgas_core.estimation import penalty as ridge
from rankgas_core.estimation.adaptive_fit import fit_adaptive
from rankgas_core.estimation.covariate_checks import Findings, check_covariates
from rankgas_core.estimation.fit import NO_CLEAN_PEAK, RUNS_AWAY, Fit, not_converged
from rankgas_core.estimation.inference import Inference
from rankgas_core.estimation.paper_fit import PaperFit
from rankgas_core.estimation.search import Peak, Search
from rankgas_core.model.covariates import fill_covariates
from rankgas_core.model.likelihood import Form
from rankgas_core.model.panel import lay_out
from rankgas_core.model.specification import Effect, Model, Penalty, Specification
from rankgas_core.phrases import counted, listing
from rankgas_core.rankings import Rankings
from rankgas_core.threads import one_blas_thread


def fit(
    data: Rankings,
    model: Model = "mean-reverting",
    *,
    p: int = 1,
    q: int = 1,
    effect: Effect = "carried",
    penalty: Penalty = "auto",
    restricted: bool = True,
) -> Fit:
    """Fit one model by maximum likelihood (Holý and Zouhar, 2022).

    `p` and `q` are the mean-reverting model's lags of the score and of the strength. A `carried` covariate echoes on
    through φ; an `immediate` one acts in its own period alone. The `penalty` shrinks long-run strengths; `auto` uses it
    only where they have no finite estimate otherwise. `restricted` keeps α ≥ 0 and the model stationary.
    """
    return Estimator(data).fit(Specification(model, p, q, effect, penalty, restricted))


class Estimator:
    """The work that all models of one data set share.

    For replications: unless `thorough` the first start that converges is kept, and `usable` spares the checks.
    """

    def __init__(self, data: Rankings, *, thorough: bool = True, usable: Bools | None = None) -> None:
        if not isinstance(data, Rankings):
            raise OptionError(f"Models are fitted to Rankings, not to a {type(data).__name__}. Pass it through read().")
        self.data, self.thorough, self.covariates = data, thorough, fill_covariates(data)
        self.panel = lay_out(data.entries, self.covariates.unusual())
        self._given = None if usable is None else Findings(usable, False, ())
        self._searches: dict[bool, Search] = {}

    def fit(self, specification: Specification) -> Fit:
        if obstacle := self.obstacle(specification):
            raise OptionError(obstacle)
        with one_blas_thread():
            if specification.model == "adaptive":
                return fit_adaptive(self.data, specification, self.covariates)
            return self._fit_paper_model(specification)

    def obstacle(self, specification: Specification) -> str:
        """Why the model cannot be fitted to these rankings, if it cannot."""
        form, n_periods = Form.of(specification, 0.0), len(self.data.periods)
        needed = 1 if specification.model == "static" else max(form.p, form.q, 1) + 1
        if n_periods >= needed:
            return ""
        way_out = "Use the static model" + (", or fewer lags." if needed > 2 else ", or add periods.")
        has = counted(n_periods, "period")
        return (
            f"The {specification.model} model needs at least {needed} periods, and these rankings have {has}. {way_out}"
        )

    @cached_property
    def outsiders(self) -> Ints:
        return ridge.outsiders(self.data.entries, len(self.data.items))

    @cached_property
    def _findings(self) -> Findings:
        return self._given or check_covariates(self.data, self.covariates, with_levels=True)

    @cached_property
    def _tuned_penalty(self) -> float:
        return ridge.tune(self._search(restricted=True))

    def _search(self, *, restricted: bool) -> Search:
        if restricted not in self._searches:
            usable = self._findings.usable
            self._searches[restricted] = Search(self.panel, usable, restricted=restricted, thorough=self.thorough)
        return self._searches[restricted]

    def _fit_paper_model(self, specification: Specification) -> PaperFit:
        asked = specification.penalty
        if isinstance(asked, str):
            penalty = self._tuned_penalty if asked == "tuned" or len(self.outsiders) else 0.0
        else:
            penalty = float(asked)
        peak = self._search(restricted=specification.restricted).peak(Form.of(specification, penalty))
        failure = self._failure(peak)
        notes = (
            *self._penalty_notes(penalty),
            *self._findings.notes,
            *not_converged(specification.model, failure),
            *self._peak_notes(specification, peak),
        )
        return PaperFit(
            self.data,
            specification,
            penalty,
            not failure,
            notes,
            self.covariates,
            peak.period_loglik,
            self._findings.usable,
            Inference(self.panel, peak),
        )

    def _failure(self, peak: Peak) -> str:
        if len(self.outsiders) and not peak.form.penalty:
            return "without a penalty some strengths grow without limit. Set the penalty to auto."
        if self._findings.runs_away:
            return RUNS_AWAY
        return "" if peak.converged else NO_CLEAN_PEAK

    def _penalty_notes(self, penalty: float) -> list[str]:
        if not len(self.outsiders):
            return []
        names = listing(sorted(self.data.items[i] for i in self.outsiders))
        cure = f" A penalty of {penalty:g} draws all strengths gently towards the average." if penalty else ""
        return [
            f"No chain of results leads both ways between the other items and {names}, as when an item always wins "
            f"or always comes last, so the results alone set no limit to their strength.{cure}"
        ]

    def _peak_notes(self, specification: Specification, peak: Peak) -> list[str]:
        form, model = peak.form, specification.model
        held = peak.held[len(peak.held) - form.p - form.q :]
        notes = []
        if form.p and held[0]:
            notes.append(
                f"In the {model} model the reaction to the latest result is on its bound of 0, and has no standard "
                "error: a good result does not foretell another."
            )
        phi = peak.theta[len(peak.theta) - form.q :]
        if held[form.p :].any() and phi.any():
            meaning = "show no pull back to a long-run level" if phi.sum() > 0 else "only swing back and forth"
            notes.append(
                f"In the {model} model persistence is on the edge of its range, and has no standard error: strengths "
                f"{meaning}, so read this model with care."
            )
        if peak.has_rivals and peak.converged:
            notes.append(
                f"The likelihood of the {model} model has several peaks. This is the highest that was found, and its "
                "standard errors describe this peak alone."
            )
        return notes
