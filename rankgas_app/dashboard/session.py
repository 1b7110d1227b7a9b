"""One visitor's state. Widgets propose an analysis; it takes over only once it has been read and fitted."""

import os
from dataclasses import dataclass, field, fields, replace
from pathlib import Path
from typing import Any

import streamlit as st

import rankgas_core as rg
from rankgas_app.analysis import Analysis, Scenario, Source, loading, results
from rankgas_app.analysis.examples import example
from rankgas_app.analysis.results import Results
from rankgas_app.dashboard import link
from rankgas_app.dashboard.jobs import WORK_SLOTS
from rankgas_app.export import saved
from rankgas_app.paths import START_FILE_VARIABLE
from rankgas_core.toolkit import Note, Reading, ReadOptions, Remedy

_FIRST_FIT = "Fitting the models. The very first time, the engine is compiled too, which takes about 30 seconds."


@dataclass
class Session:
    results: Results  # the latest analysis that worked
    draft: Analysis  # the one being worked on; the same, unless its data cannot be read yet
    problem: Note | None = None  # why the draft cannot be read
    refusal: str = ""  # why the latest change was undone
    remark: str = ""  # about the latest change, for the Data page
    asked: Analysis | None = None  # the draft as it was at the latest question that was answered
    is_settled: bool = True
    emptied: tuple[str, str] | None = None  # the file and the reading option whose box was just cleared
    view: dict[str, Any] = field(default_factory=dict)  # choices that change only what is shown

    @property
    def analysis(self) -> Analysis:
        return self.results.analysis

    def propose(self, analysis: Analysis) -> None:
        self.draft, self.is_settled, self.remark = analysis, False, ""

    def open(self, *files: Source) -> None:
        """Rankings in one file or several, or a saved analysis."""
        try:
            self.propose(saved.open_file(Source.joined(files)))
        except rg.RankgasError as error:
            self.refusal = error.note

    def change_reading(self, **options: Any) -> None:
        try:
            # A saved analysis that waits at a question keeps its scenario through the answer.
            scenario = self.draft.scenario if self.problem else Scenario()
            self.propose(replace(self.draft.with_reading(**options), scenario=scenario))
        except rg.RankgasError as error:
            self.refusal = error.note

    def apply(self, remedy: Remedy) -> None:
        """One click on a way out, whether its options are the reader's or the models'."""
        options = dict(remedy.options)
        if options.keys() <= {option.name for option in fields(ReadOptions)}:
            self.asked = self.draft if self.problem else self.asked
            self.change_reading(**options)
        else:
            named = {"shown": options.pop("model")} if "model" in options else {}
            self.change_models(**options, **named)

    def change_models(self, **choices: Any) -> None:
        self.propose(replace(self.analysis, choices=replace(self.analysis.choices, **choices)))

    def change_scenario(self, **values: Any) -> None:
        scenario = replace(self.analysis.scenario, **values)
        field_ = scenario.field or self.results.data.next_field
        kept = replace(
            scenario,
            order=tuple(item for item in scenario.order if item in field_),
            set={item: row for item, row in scenario.set.items() if item in field_ and row},
            standings={item: points for item, points in scenario.standings.items() if item in field_},
        )
        self.propose(replace(self.analysis, scenario=kept))

    def settle(self) -> None:
        if self.is_settled:
            return
        try:
            with st.spinner("Reading and fitting…"):
                computed = _compute(self.draft, self.results)
                self.results = self._with_a_scenario_that_suits(computed)
                self.problem, self.is_settled = None, True
        except rg.RankgasError as error:
            if self.draft.data_key == self.analysis.data_key:
                self.draft, self.problem, self.refusal = self.analysis, None, error.note
            else:
                self.problem = error.note
            self.is_settled = True

    def _with_a_scenario_that_suits(self, computed: Results) -> Results:
        scenario = self.draft.scenario
        try:
            if scenario != Scenario():
                computed.forecasts.forecast.order_probability(scenario.order)
        except rg.RankgasError as error:
            if self.draft.data_key == self.analysis.data_key:
                raise
            self.draft = replace(self.draft, scenario=Scenario())
            self.remark = f"The forecast's saved choices do not suit this data, and were reset. {error.note.words}"
            return replace(computed, analysis=self.draft)
        return computed


def current() -> Session:
    if "session" not in st.session_state:
        with st.spinner(_FIRST_FIT):
            # The browser fetches Plotly when it first meets a chart, so it meets a hidden one while it waits.
            st.container(key="preload").plotly_chart({"data": [{}], "layout": {"template": {}, "height": 10}})
            st.session_state["session"] = _begin()
    session: Session = st.session_state["session"]
    return session


def _begin() -> Session:
    session = Session(_compute(example(), None), example())
    try:
        if "example" in st.query_params:
            analysis, session.view = link.from_query(st.query_params.to_dict())
            session.propose(analysis)
        elif paths := os.environ.get(START_FILE_VARIABLE):
            session.open(Source.from_paths([Path(path) for path in paths.split("\n")]))
    except rg.RankgasError as error:
        session.refusal = error.note
    return session


def _compute(analysis: Analysis, earlier: Results | None) -> Results:
    # The visitor's own earlier results come first, so that nothing is refitted when others crowd the shared caches.
    same_data = earlier is not None and earlier.analysis.data_key == analysis.data_key
    if earlier and earlier.analysis.fit_key == analysis.fit_key:
        return Results(analysis, earlier.reading, earlier.comparison)
    reading = earlier.reading if earlier and same_data else _read(analysis.data_key, analysis)
    return Results(analysis, reading, _compare(analysis.fit_key, analysis, reading.rankings))


# Keyed on a digest of the bytes, so only a visitor who already holds the same file can reach an entry.
@st.cache_resource(max_entries=12, ttl="1h", show_spinner=False)
def _read(key: str, _analysis: Analysis) -> Reading:
    with WORK_SLOTS:
        return loading.read(_analysis)


@st.cache_resource(max_entries=12, ttl="1h", show_spinner=False)
def _compare(key: str, _analysis: Analysis, _data: rg.Rankings) -> rg.Comparison:
    with WORK_SLOTS:
        return results.compare(_analysis, _data)
