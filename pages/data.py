"""Where the rankings come from, and how they were read."""

import streamlit as st

from rankgas_app import charts, findings, tables
from rankgas_app.analysis import examples
from rankgas_app.dashboard import frame, remedies, show, source_controls
from rankgas_app.dashboard.reading_controls import ReadingControls
from rankgas_app.export.code import reproduce

RAW_ROWS = 500

with frame.page("Data") as state:
    results, reading = state.results, ReadingControls(state)
    if state.problem:
        state_of_it = "needs an answer from you" if state.problem.remedies else "cannot be read as it stands"
        show.lead(f"{state.draft.source.name} {state_of_it}.")
    else:
        show.lead(findings.about_data(results.data))
    source_controls.choose_source(state)

    with st.container():
        if state.problem:
            remedies.ask(state, state.problem)
            show.quiet(f"Until then, the other pages keep showing {examples.title(state.analysis.source)}.")
            st.button("Go back to that", on_click=lambda: state.propose(state.analysis))
        else:
            show.warnings(state.remark)
            remedies.offer(state, results.data.notes)

    raw, roles = st.columns(2, gap="medium")
    with raw:
        st.subheader("The table as it came", anchor=False)
        rows = reading.raw.table
        st.dataframe(rows.head(RAW_ROWS), height=458)
        show.quiet(
            f"{state.draft.source.name}: {len(rows):,} rows" + f", the first {RAW_ROWS} shown" * (len(rows) > RAW_ROWS)
        )
    with roles:
        st.subheader("How it is read", anchor=False)
        reading.roles()
    with st.expander("Select and mend: filter, date range, drop, rename", icon=":material/filter_alt:"):
        reading.selection()
    with st.expander("More about the file", icon=":material/tune:"):
        reading.rarer()

    if not state.problem:
        show.chart(charts.places_over_time(results.data, source=results.credit), "places")
        show.table(tables.winners(results.data), rows=6)
        frame.link_to("Forecast", "On to the forecast")
        show.code(reproduce(state.analysis, "data"), state.analysis)
