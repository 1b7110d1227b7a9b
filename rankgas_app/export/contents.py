"""What the report and the workbook hold."""

from collections.abc import Iterator

import pandas as pd

import rankgas_core as rg
from rankgas_app import charts, findings, tables
from rankgas_app.analysis.results import Results
from rankgas_app.export import model_sections
from rankgas_app.export.section import Section
from rankgas_app.tables import Table
from rankgas_core.toolkit import as_note


def sections(results: Results) -> list[Section]:
    """Notes come without their ways out, which a reader of the report cannot take."""
    return [part._replace(sentences=[as_note(said).words for said in part.sentences]) for part in _sections(results)]


def _sections(results: Results) -> Iterator[Section]:
    data, forecasts, source, scenario = results.data, results.forecasts, results.credit, results.analysis.scenario
    forecast, record = forecasts.forecast, forecasts.record()
    yield Section(
        "Forecast",
        [
            findings.favourite(forecast),
            findings.record_line(forecast, record),
            *(note for note in data.notes if as_note(note).weight == "serious"),
            *findings.serious(forecast, forecasts.fit),
            *findings.doubts(record, forecast.model),
            *([findings.chosen_podium(forecast, scenario.order)] if scenario.order else []),
            *findings.what_if(scenario),
            *findings.to_check(forecast),
            *findings.assumptions(forecast),
        ],
        lambda: [
            charts.win_chances(forecast, source=source),
            *([charts.reasons(forecast, source=source)] if forecast.explain else []),
            charts.place_chances(forecast, source=source),
        ],
        [tables.forecast(forecast, forecasts.baseline), tables.podiums(forecast)],
    )
    if scenario.points:
        outlook = forecasts.outlook
        yield Section(
            "The season",
            [findings.further_ahead(forecasts)],
            lambda: [charts.fan(outlook, forecast, source=source)],
            [tables.outlook(outlook, forecast)],
        )
    if record:
        yield _track_record(record, forecast.model, source)
    yield from model_sections.sections(results)
    yield Section(
        "Data", [findings.about_data(data), *data.notes], lambda: [charts.places_over_time(data, source=source)], []
    )


def all_tables(results: Results) -> list[Table]:
    """Those of the report, the long ones that it leaves out, and its sentences."""
    parts, forecast = sections(results), results.forecasts.forecast
    said = [(part.title, sentence) for part in parts for sentence in part.sentences if sentence]
    return [
        Table("Findings and notes", pd.DataFrame(said, columns=["Topic", "Finding"])),
        *(table for part in parts for table in part.tables),
        tables.places(forecast, len(forecast.field)),
        tables.strengths(results.fit),
        tables.long_form(results.data),
    ]


def _track_record(backtest: rg.Backtest, model: str, source: str) -> Section:
    return Section(
        "Track record",
        [findings.track_record(backtest, model), *backtest.notes],
        lambda: [charts.gains(backtest, "win_gain", source=source), charts.calibration(backtest, model, source=source)],
        [tables.track_record(backtest), tables.favourites(backtest, model)],
    )
