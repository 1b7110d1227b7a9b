"""How the forecasts would have done."""

import streamlit as st

from rankgas_app import charts, findings, tables
from rankgas_app.dashboard import controls, forecast_runs, frame, show
from rankgas_app.export.code import reproduce
from rankgas_core.toolkit import LEAST_PERIODS

JUDGED_BY = {"The winner": "win_gain", "The podium": "podium_gain", "The whole order": "gain"}
MEASURES = (
    "A gain is how much likelier a forecast made what happened than guessing did, on a log scale: 0 is guessing, and "
    "0.7 is twice as likely. It is given for the winner, for the first three in order, and for the whole order.",
    "Pairs right is the share of pairs of items that were put in the right order.",
    "A Brier score adds up the squared misses of the win or podium chances. Lower is better.",
    "Rank error is the mean distance between an item's expected rank and its place.",
    "Recent wins gives chances by each item's share of the latest wins, as a fan might. Last result repeats each "
    "item's latest place. Market goes by the odds, if there are any. Equal strengths is guessing.",
)

with frame.page("Track record") as state:
    results, forecasts = state.results, state.results.forecasts
    model, headline = forecasts.model, st.container()
    if forecasts.fit:
        frame.warn_unless_converged(forecasts.fit)
    if len(results.data.periods) < LEAST_PERIODS:
        show.lead(f"There is no track record yet: it takes at least {LEAST_PERIODS} periods.")
    else:
        show.quiet("Each of the later half of the periods is forecast from the periods before it alone.")
        left, right = st.columns(2)
        with left:
            measure = JUDGED_BY[controls.choose("Judge by", "measure", list(JUDGED_BY))]
        intervals = list(dict.fromkeys(forecasts.refit_every(effort) for effort in (1, 4, 16)))
        every = intervals[0]
        if len(intervals) > 1:
            help_ = "Between refits the strengths still follow each result. Refitting more often takes longer."
            with right:
                every = controls.choose("Refit every so many periods", "refit", intervals, help=help_)
        if backtest := forecast_runs.backtest(results, every, "Refitting on the past and forecasting…"):
            with headline:
                show.lead(findings.track_record(backtest, model))
                forecast_runs.doubts(state, backtest)
            show.chart(charts.gains(backtest, measure, source=results.credit), "gains")
            show.table(tables.track_record(backtest))
            show.notes(backtest.notes)
            with st.expander("What the measures mean"):
                show.text(*MEASURES)
            show.chart(charts.calibration(backtest, model, source=results.credit), "calibration")
            show.table(tables.favourites(backtest, model))
        show.code(reproduce(state.analysis, "backtest", refit_every=every), state.analysis)
