"""What if: the field, future covariates, and a season's points."""

from collections.abc import Callable, Sequence
from functools import partial

import pandas as pd
import streamlit as st

import rankgas_core as rg
from rankgas_app.analysis.forecasts import points_since
from rankgas_app.analysis.results import has_quick_errors
from rankgas_app.dashboard import show
from rankgas_app.dashboard.controls import control
from rankgas_app.dashboard.session import Session

_MOST_AHEAD = 40
_NO_POINTS, _FORMULA_1, _OWN = "None", "Formula 1", "My own"


def what_if(state: Session) -> None:
    results, scenario = state.results, state.analysis.scenario
    usual, field = results.data.next_field, results.forecasts.forecast.field

    def store_field(joining: Sequence[str], leaving: Sequence[str]) -> None:
        chosen = (*(item for item in usual if item not in leaving), *(item for item in joining if item not in usual))
        state.change_scenario(field=None if chosen == usual else chosen)

    joining = [item for item in scenario.field or () if item not in usual]
    leaving = [item for item in usual if item not in field]
    left, right = st.columns(2)
    with left:
        help_ = "The field begins as the start list, or without one as the latest line-up."
        control(
            st.multiselect,
            "Leave out of the field",
            leaving,
            partial(store_field, joining),
            options=sorted(usual),
            placeholder="Nobody",
            select_all=False,
            help=help_,
        )
    with right:
        others = sorted({*results.data.items, *joining} - set(usual))
        control(
            st.multiselect,
            "Add to the field",
            joining,
            lambda new: store_field(new, leaving),
            options=others,
            accept_new_options=True,
            select_all=False,
            placeholder="Pick one, or type a newcomer",
        )
    for position, covariate in enumerate(results.data.covariates):
        _future_covariate(state, position, covariate)
    if results.forecasts.fit is None:  # the blend always allows for doubt
        return
    control(
        st.toggle,
        "Allow for uncertainty in the fitted parameters",
        scenario.uncertainty,
        lambda new: state.change_scenario(uncertainty=new),
        disabled=not (has_quick_errors(results.fit) or scenario.uncertainty),
        help="Averages the chances over parameters that would fit the past almost as well.",
    )


def podium(state: Session) -> tuple[str, ...]:
    """The chosen first places; until there are any, the likeliest."""
    field = state.results.forecasts.forecast.field
    order = state.analysis.scenario.order or field[:3]

    def store(place: int, item: str) -> None:
        swapped = [order[place] if other == item else other for other in order]
        state.change_scenario(order=(*swapped[:place], item, *swapped[place + 1 :]))

    for place, (column, label) in enumerate(
        zip(st.columns(3), ("First", "Second", "Third")[: len(order)], strict=False)
    ):
        with column:
            control(st.selectbox, label, order[place], partial(store, place), options=field)
    return order


def season(state: Session) -> None:
    scenario, data = state.analysis.scenario, state.results.data
    presets = {_NO_POINTS: (), _FORMULA_1: rg.FORMULA_1_POINTS, _OWN: (3.0, 2.0, 1.0)}
    table = next((name for name, points in presets.items() if points == scenario.points), _OWN)
    left, right = st.columns(2)
    with left:
        control(
            st.slider,
            "Periods ahead, or events left",
            scenario.horizon,
            lambda new: state.change_scenario(horizon=new),
            min_value=1,
            max_value=max(_MOST_AHEAD, scenario.horizon),
        )
    with right:
        help_ = "Points for the first places. With them, the chance of winning the season is shown too."
        control(
            st.selectbox,
            "Points table",
            table,
            lambda new: state.change_scenario(points=presets[new]),
            options=list(presets),
            help=help_,
        )
    if not scenario.points:
        return

    def store_points(text: str) -> None:
        try:
            state.change_scenario(points=tuple(float(part) for part in text.replace(",", " ").split()))
        except ValueError:
            state.refusal = "The points must be numbers with commas between them, such as 10, 6, 4."

    with left:
        control(
            st.text_input,
            "Points from first place down",
            ", ".join(f"{points:g}" for points in scenario.points),
            store_points,
        )
        control(
            st.selectbox,
            "Fill in the points so far, counting from",
            None,
            lambda first: (
                state.change_scenario(standings=points_since(data, first, scenario.points)) if first else None
            ),
            options=data.periods[::-1],
            index=None,
            placeholder="The season's first period",
        )
    with right:
        field = state.results.forecasts.forecast.field
        so_far = pd.Series([float(scenario.standings.get(item, 0)) for item in field], index=field)
        _edit_numbers(
            so_far, "Points so far", lambda edits: state.change_scenario(standings={**scenario.standings, **edits})
        )


def _future_covariate(state: Session, position: int, covariate: str) -> None:
    forecast, future = state.results.forecasts.forecast, state.analysis.scenario.set
    values = pd.Series(forecast.scenario.next_x[:, position], index=forecast.field).sort_index()

    def store(edits: dict[str, float], *, only: bool = False) -> None:
        rows = {
            item: {name: x for name, x in row.items() if name != covariate or not only} for item, row in future.items()
        }
        state.change_scenario(set=rows | {item: {**rows.get(item, {}), covariate: x} for item, x in edits.items()})

    def store_marked(marked: Sequence[str]) -> None:
        """Only what differs from the start list is a what-if."""
        baseline = state.results.forecasts.baseline
        usual = {item for item, x in zip(baseline.field, baseline.scenario.next_x[:, position], strict=True) if x == 1}
        store(
            {item: float(item in marked) for item in forecast.field if (item in marked) != (item in usual)}, only=True
        )

    with st.container(gap="xsmall"):
        if state.results.fit.covariates.is_indicator[position]:
            show.text(f"Who has “{covariate}” next time?")
            control(
                st.multiselect,
                "Items with the covariate",
                list(values.index[values == 1]),
                store_marked,
                key=f"future {covariate}",
                options=list(values.index),
                label_visibility="collapsed",
                placeholder="Nobody",
                select_all=False,
            )
        else:
            _edit_numbers(values, f"{covariate} next time", store)


def _edit_numbers(values: "pd.Series[float]", heading: str, store: Callable[[dict[str, float]], None]) -> None:
    key = f"editor {heading} {hash(tuple(values.items()))}"

    def read_edits() -> None:
        rows = st.session_state[key]["edited_rows"]
        store({values.index[int(row)]: float(cells[heading] or 0.0) for row, cells in rows.items()})

    frame = pd.DataFrame({"Item": values.index, heading: values.to_numpy()})
    st.data_editor(
        frame, hide_index=True, disabled=["Item"], height=min(35 * len(frame) + 38, 300), key=key, on_change=read_edits
    )
