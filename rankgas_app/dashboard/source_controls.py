"""Where the rankings come from: a file, pasted cells or an example."""

from dataclasses import replace
from functools import partial
from pathlib import PurePath

import streamlit as st

from rankgas_app.analysis import Source
from rankgas_app.analysis.examples import EXAMPLES, example
from rankgas_app.dashboard import controls, show
from rankgas_app.dashboard.option_labels import LABELS
from rankgas_app.dashboard.session import Session
from rankgas_app.paths import ASSETS

_TEMPLATES = {
    "long": ("Long", "One row for each item in each period. It can hold covariates."),
    "wide": ("Wide", "Items down the side and periods across the top, or the other way round."),
    "orders": ("Ordering lists", "One row a period, with the names from the winner down."),
}


def choose_source(state: Session) -> None:
    way = controls.sections("source", ("Upload", "Paste", "Examples", "Templates"))
    if way == "Upload":
        st.file_uploader(
            "Rankings in one file or several (CSV, text, Excel, ODS, PrefLib, zip, gz), or a saved analysis",
            accept_multiple_files=True,
            key=(box := f"upload {st.session_state.setdefault('uploads', 0)}"),
            on_change=partial(_open_uploads, state, box),
        )
    elif way == "Paste":
        with st.form("paste", border=False):
            st.text_area("Cells copied from a spreadsheet or a web page, with their header", key="pasted", height=160)
            st.form_submit_button(
                "Read these cells",
                on_click=lambda: state.open(Source("pasted.txt", st.session_state["pasted"].encode())),
            )
    elif way == "Examples":
        key = state.draft.source.example
        controls.control(
            st.selectbox,
            "Example",
            key,
            lambda chosen: state.propose(example(chosen)) if chosen else None,
            options=list(EXAMPLES),
            index=None,
            format_func=lambda name: EXAMPLES[name].title,
        )
        if key:
            show.quiet(f"{EXAMPLES[key].about} Source: {EXAMPLES[key].credit}.")
    else:
        for column, (layout, (label, about)) in zip(st.columns(len(_TEMPLATES)), _TEMPLATES.items(), strict=True):
            path = ASSETS / "templates" / f"{layout}.csv"
            column.download_button(
                label, path.read_bytes, path.name, "text/csv", on_click="ignore", icon=":material/download:"
            )
            column.caption(about)


def choose_covariate_file(state: Session) -> None:
    def use(source: Source | None) -> None:
        state.propose(replace(state.draft, covariate_source=source))
        state.change_reading(covariates=())

    st.file_uploader(
        LABELS["covariate_file"],
        key="covariate upload",
        on_change=lambda: use(_uploaded("covariate upload")),
        help="With a column of items, a column of periods, and one column for each covariate.",
    )
    if state.draft.covariate_source:
        show.quiet(f"Covariates may come from {state.draft.covariate_source.name}.")
        st.button("Stop using that file", on_click=partial(use, None))


def _open_uploads(state: Session, key: str) -> None:
    """The box is then swapped for an empty one, or the next file would be joined to these."""
    if files := [Source(PurePath(file.name).name, file.getvalue()) for file in st.session_state[key]]:
        state.open(*sorted(files, key=lambda file: file.name))
        st.session_state["uploads"] += 1


def _uploaded(key: str) -> Source | None:
    """An uploader forgets its file on a page switch, so the bytes are kept."""
    file = st.session_state[key]
    return file and Source(PurePath(file.name).name, file.getvalue())
