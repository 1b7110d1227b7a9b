"""Who will win next."""

import streamlit as st

from rankgas_app import charts, findings, tables
from rankgas_app.dashboard import controls, forecast_runs, frame, scenario_controls, show
from rankgas_app.export.code import reproduce

LARGE_FIELD = 250
SHOWN_PLACES = 25
SECTIONS = ("Chances", "Every place", "Pick a podium", "Head to head", "Further ahead", "All models")

with frame.page("Forecast") as state:
    results, analysis = state.results, state.analysis
    forecasts, forecast, source = results.forecasts, forecast_runs.forecast(results), results.credit
    field, is_large = forecast.field, len(forecast.field) > LARGE_FIELD
    show.lead(findings.favourite(forecast))
    verdict = st.container()
    with st.expander("What if…", icon=":material/alt_route:"):
        scenario_controls.what_if(state)
        show.quiet(*findings.assumptions(forecast))

    section = controls.sections("forecast", SECTIONS)
    code = reproduce(analysis, "forecast", forecast.model)
    if section == "Chances":
        show.chart(charts.win_chances(forecast, source=source), "chances")
        show.table(tables.forecast(forecast, forecasts.baseline, with_range=not is_large))
        show.quiet(
            "Fair odds are decimal odds of a win, with no margin. Eight results in ten fall between “from” and “to”."
        )
        if forecast.explain:
            by_chance = list(forecast.chances["win"].sort_values(ascending=False, kind="stable").index)
            item = controls.choose("Why this chance?", "why", by_chance, width=320)
            show.chart(charts.reasons(forecast, item, source=source), "reasons")
    elif section == "Every place":
        show.chart(charts.place_chances(forecast, count=SHOWN_PLACES, source=source), "every-place")
        show.table(tables.places(forecast, SHOWN_PLACES), rows=8)
        if not (is_large and forecast.sampling_error):
            most = max(min(len(field) - 1, 100), 2)
            few = controls.slide("The top and the last few", "few", 1, most, min(5, most), 1)
            show.table(tables.top_and_last(forecast, few), rows=8)
    elif section == "Pick a podium":
        order = scenario_controls.podium(state)
        show.answer(findings.chosen_podium(forecast, order))
        show.table(tables.podiums(forecast))
        code = reproduce(analysis.with_order(order), "forecast", forecast.model)
    elif section == "Head to head":
        left, right = st.columns(2)
        with left:
            item = controls.choose("One item", "one", field)
        with right:
            rival = controls.choose("Its rival", "rival", [other for other in field if other != item])
        show.answer(findings.head_to_head(forecast, item, rival))
    elif section == "Further ahead":
        scenario_controls.season(state)
        if outlook := forecast_runs.outlook(results):
            show.answer(findings.further_ahead(forecasts))
            show.table(tables.outlook(outlook, forecast), rows=8)
            items = controls.choose_several("Items to draw", "fan", field, field[:3], 6) or field[:3]
            show.chart(charts.fan(outlook, forecast, items, source=source), "further-ahead")
        code = reproduce(analysis, "ahead", forecast.model)
    else:
        show.table(tables.wins_side_by_side(forecasts.by_every_model()), rows=8)
        every = forecasts.refit_every()
        if forecasts.has_quick_backtest and (backtest := forecast_runs.backtest(results, every, "Checking them all…")):
            show.table(tables.track_record(backtest, in_full=False))
            show.quiet("A gain is how much likelier a forecaster made the real result than guessing did; 0 is none.")
    show.code(code, analysis)

    with verdict:
        forecast_runs.verdict(state)
