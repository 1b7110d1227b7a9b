"""Which models to fit, and the runs that test them."""

from typing import Any, get_args

import streamlit as st

import rankgas_core as rg
from rankgas_app.analysis.results import Results
from rankgas_app.dashboard import controls, jobs, show
from rankgas_app.dashboard.controls import control
from rankgas_app.dashboard.session import Session
from rankgas_core.model.specification import MAX_LAGS, MODELS, Effect
from rankgas_core.simulation.resampling import Method

_BOOTSTRAP_WORK = 2e7  # entries × resamples; the adaptive model's count tenfold
_RESAMPLES = (200, 50, 1000)


def specifications(state: Session) -> None:
    choices = state.analysis.choices

    def setting(widget: Any, label: str, name: str, **settings: Any) -> None:
        control(widget, label, getattr(choices, name), lambda new: state.change_models(**{name: new}), **settings)

    control(
        st.multiselect,
        "Models to compare",
        list(choices.models),
        lambda new: state.change_models(models=tuple(new)),
        options=MODELS,
    )
    first, second, third = st.columns(3)
    with first:
        setting(
            st.number_input,
            "Lags of the score, P",
            "p",
            min_value=0,
            max_value=MAX_LAGS,
            help="How many past results the mean-reverting model reacts to directly.",
        )
        setting(
            st.number_input,
            "Lags of the strength, Q",
            "q",
            min_value=0,
            max_value=MAX_LAGS,
            help="How many past strengths it carries on.",
        )
    with second:
        setting(
            st.selectbox,
            "Effect of a covariate",
            "effect",
            options=get_args(Effect),
            help="A carried effect echoes on through φ. An immediate one acts in its own period alone.",
        )
        setting(st.toggle, "Keep α ≥ 0 and φ stationary", "restricted")
    with third:
        kind = choices.penalty if isinstance(choices.penalty, str) else "a number"
        control(
            st.selectbox,
            "Penalty",
            kind,
            lambda new: state.change_models(penalty=0.1 if new == "a number" else new),
            options=("auto", "tuned", "a number"),
            help="Draws long-run strengths towards the average. Auto tunes one only if some have no finite estimate.",
        )
        if kind == "a number":
            setting(st.number_input, "λ", "penalty", min_value=0.0, step=0.1, format="%g")


def bootstrap(results: Results, fit: rg.Fit) -> tuple[rg.Bootstrap | None, dict[str, Any]]:
    """Controls for a bootstrap, and its result and options once it has run."""
    cost = len(fit.data.entries.item) * (10 if fit.model == "adaptive" else 1)
    affordable = [count for count in _RESAMPLES if count * cost <= _BOOTSTRAP_WORK]
    if not affordable:
        show.notes(["These rankings are too large to resample here. The command rankgas bootstrap has no such limit."])
        return None, {}
    left, right = st.columns(2)
    with left:
        help_ = "Parametric simulates new rankings from the fit. Block shuffles runs of real periods."
        method: Method = controls.choose("Method", "method", get_args(Method), help=help_)
    with right:
        count = controls.choose("Resamples", "resamples", sorted(affordable), sorted(affordable).index(affordable[0]))
    resamples = jobs.when_ready(
        "Refitting resampled rankings…",
        repr(("bootstrap", results.analysis.fit_key, fit.model, method, count)),
        lambda progress: rg.bootstrap(fit, method, replications=count, progress=progress),
    )
    return resamples, {"method": method, "replications": count}
