"""The slower parts of a forecast, which run while the page stays usable."""

import streamlit as st

import rankgas_core as rg
from rankgas_app import findings
from rankgas_app.analysis.results import Results
from rankgas_app.dashboard import jobs, show
from rankgas_app.dashboard.session import Session


def backtest(results: Results, refit_every: int, label: str) -> rg.Backtest | None:
    key = repr(("backtest", results.analysis.fit_key, refit_every))
    return jobs.when_ready(label, key, lambda progress: results.forecasts.backtest(refit_every, progress))


def outlook(results: Results) -> rg.Outlook | None:
    key = repr(("outlook", results.analysis.fit_key, results.fit.model, results.analysis.scenario))
    return jobs.when_ready("Simulating paths…", key, lambda _: results.forecasts.outlook, patience=0.4)


def doubts(state: Session, record: rg.Backtest) -> None:
    """Say if the model on screen has forecast badly, and offer the one that did best."""
    model, best = state.results.fit.model, findings.best_forecaster(record)
    if warnings := findings.doubts(record, model):
        with st.container(horizontal=True, vertical_alignment="center"):
            show.warnings(*warnings)
            if best != model and best in record.models:
                st.button(f"Use the {best} model", on_click=lambda: state.change_models(shown=best))
