"""Who will win next."""

import streamlit as st

from rankgas_app import charts, findings, tables
from rankgas_app.analysis.forecasts import has_quick_backtest
from rankgas_app.dashboard import controls, forecast_runs, frame, scenario_controls, show
from rankgas_app.export.code import reproduce

LARGE_FIELD = 250
SHOWN_PLACES = 25

with frame.page("Forecast") as state:
    results, analysis = state.results, state.analysis
    forecast, fit, source = results.forecasts.forecast, results.fit, results.credit
    field, is_large = forecast.field, len(forecast.field) > LARGE_FIELD
    show.lead(findings.favourite(forecast))
    verdict = st.container()
    with st.expander("What if…", icon=":material/alt_route:"):
        scenario_controls.what_if(state)
        show.quiet(*forecast.notes, *findings.sampling_error(forecast))

    section = controls.sections(
        "forecast", ("Chances", "Every place", "Pick a podium", "Head to head", "Further ahead")
    )
    code = reproduce(analysis, "forecast", fit.model)
    if section == "Chances":
        show.chart(charts.win_chances(forecast, source=source), "chances")
        show.table(tables.forecast(forecast, results.forecasts.baseline, with_range=not is_large))
        show.quiet(
            "Fair odds are decimal odds of a win, with no margin. Eight results in ten fall between “from” and “to”."
        )
    elif section == "Every place":
        show.chart(charts.place_chances(forecast, count=SHOWN_PLACES, source=source), "every-place")
        show.table(tables.places(forecast, SHOWN_PLACES), rows=8)
        if not (is_large and forecast.uncertainty):
            most = max(min(len(field) - 1, 100), 2)
            show.table(
                tables.top_and_last(
                    forecast, controls.slide("The top and the last few", "few", 1, most, min(5, most), 1)
                ),
                rows=8,
            )
    elif section == "Pick a podium":
        order = scenario_controls.podium(state)
        show.answer(findings.chosen_podium(forecast, order))
        show.table(tables.podiums(forecast))
        code = reproduce(analysis.with_order(order), "forecast", fit.model)
    elif section == "Head to head":
        left, right = st.columns(2)
        with left:
            item = controls.choose("One item", "one", field)
        with right:
            rival = controls.choose("Its rival", "rival", [other for other in field if other != item])
        show.answer(findings.head_to_head(forecast, item, rival))
    else:
        scenario_controls.season(state)
        if outlook := forecast_runs.outlook(results):
            show.answer(findings.further_ahead(outlook))
            show.table(tables.outlook(outlook, fit), rows=8)
            items = controls.choose_several("Items to draw", "fan", field, field[:3], 6) or field[:3]
            show.chart(charts.fan(outlook, fit, items, source=source), "further-ahead")
        code = reproduce(analysis, "ahead", fit.model)
    show.code(code, analysis)

    with verdict:
        show.notes(findings.what_if(analysis.scenario))
        frame.warn_unless_converged(fit)
        if not has_quick_backtest(results.data):
            show.quiet(f"From the {fit.model} model, whose past forecasts have not been checked here.")
        elif backtest := forecast_runs.backtest(
            results, results.forecasts.refit_every(), "Checking how past forecasts did…"
        ):
            show.quiet(findings.track_record(backtest, fit.model))
            forecast_runs.doubts(state, backtest)
