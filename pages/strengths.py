"""How the strengths changed, and why."""

import streamlit as st

from rankgas_app import charts, findings, tables
from rankgas_app.analysis.results import has_quick_errors
from rankgas_app.charts.strengths import leading_items
from rankgas_app.dashboard import controls, frame, show
from rankgas_app.export.code import reproduce

PANELS = 24

with frame.page("Strengths") as state:
    fit, source = state.results.fit, state.results.credit
    leaders, names = leading_items(fit), sorted(fit.data.items)
    show.lead(findings.strongest_lately(fit))
    show.quiet(
        "A strength is the one going into a period, from the results before it. Only differences matter: "
        "a lead of 1 means finishing ahead about 73% of the time."
    )
    frame.warn_unless_converged(fit)

    section = controls.sections("strengths", ("Side by side", "Every item", "Why it moved", "Surprises"))
    if section == "Side by side":
        items = controls.choose_several("Items", "items", names, leaders, 12) or leaders
        with st.container(horizontal=True, gap="medium"):
            hindsight = controls.switch("In hindsight", "hindsight", help="Judge each period by later results too.")
            bands = has_quick_errors(fit) and controls.switch("Show the uncertainty", "bands", disabled=hindsight)
        show.chart(charts.trajectories(fit, items, bands=bands, hindsight=hindsight, source=source), "strengths")
        show.table(tables.strengths(fit, items, hindsight=hindsight), rows=8)
    elif section == "Every item":
        ranking = list(state.results.long_run_fit.ultimate_ranking(None).index)
        first = 1
        if len(ranking) > PANELS:
            starts = list(range(1, len(ranking) + 1, PANELS))
            first = controls.choose(
                "Places in the ultimate ranking",
                "first",
                starts,
                format_func=lambda k: f"{k} to {min(k + PANELS - 1, len(ranking))}",
            )
        show.chart(charts.small_multiples(fit, ranking[first - 1 :][:PANELS], source=source), "every-item")
    elif section == "Why it moved":
        item = controls.choose("Item", "item", names, names.index(leaders[0]))
        show.chart(charts.moves(fit, item, source=source), "moves")
        show.table(tables.moves(fit, item), rows=8)
    else:
        show.answer(findings.biggest_surprise(fit) or "No result was far from what the strengths led one to expect.")
        show.table(tables.surprises(fit), rows=15)
        show.quiet("The score is how much better or worse an item did than expected. It is what moves the strength.")
    show.code(reproduce(state.analysis, "strengths", fit.model), state.analysis)
