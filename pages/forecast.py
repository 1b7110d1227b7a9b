"""Who will win next."""

from dataclasses import replace

import streamlit as st

from rankgas_app import charts, findings, tables
from rankgas_app.dashboard import controls, forecast_runs, frame, scenario_controls, season_section, show
from rankgas_app.export.code import reproduce

LARGE_FIELD = 250
SHOWN_PLACES = 25
AHEAD = ("Further ahead", "Title race")  # one section, under the name that suits the data

with frame.page("Forecast") as state:
    results = state.results
    forecasts, forecast, source = results.forecasts, forecast_runs.forecast(results), results.credit
    field, is_large, race = forecast.field, len(forecast.field) > LARGE_FIELD, forecasts.title_race
    show.lead(findings.favourite(forecast))
    verdict = st.container()
    with st.expander("What if…", icon=":material/alt_route:"):
        scenario_controls.what_if(state)
        show.quiet(*findings.assumptions(forecast))

    ahead = AHEAD[race.found is not None]
    if state.view.get("forecast") in AHEAD:
        state.view["forecast"] = ahead
    section = controls.sections(
        "forecast", ("Chances", ahead, "Every place", "Pick a podium", "Head to head", "All models")
    )
    analysis = replace(state.analysis, scenario=replace(state.analysis.scenario, season=None))
    if section == "Chances":
        show.chart(charts.win_chances(forecast, source=source), "chances")
        show.table(tables.forecast(forecast, forecasts.baseline, with_range=not is_large))
        in_range = " Eight results in ten fall between “from” and “to”." * (not is_large)
        show.quiet(f"Fair odds are decimal odds of a win, with no margin.{in_range}")
        if forecast.explain:
            by_chance = list(forecast.chances["win"].sort_values(ascending=False, kind="stable").index)
            item = controls.choose("Why this chance?", "why", by_chance, width=320)
            show.chart(charts.reasons(forecast, item, source=source), "reasons")
    elif section == ahead:
        season_section.further_ahead(state)
        analysis = replace(analysis, scenario=race.settled)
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
        analysis = analysis.with_order(order)
    elif section == "Head to head":
        left, right = st.columns(2)
        with left:
            item = controls.choose("One item", "one", field)
        with right:
            rival = controls.choose("Against", "rival", [other for other in field if other != item])
        show.answer(findings.head_to_head(forecast, item, rival))
    else:
        show.table(tables.wins_side_by_side(forecasts.by_every_model()), rows=8)
        every = forecasts.refit_every()
        if forecasts.has_quick_backtest and (backtest := forecast_runs.backtest(results, every, "Checking them all…")):
            show.table(tables.track_record(backtest, in_full=False))
            show.quiet("A gain is how much likelier a forecaster made the real result than guessing did; 0 is none.")
    show.code(reproduce(analysis, "ahead" if section == ahead and race.left else "forecast", forecast.model), analysis)

    with verdict:
        forecast_runs.verdict(state)
