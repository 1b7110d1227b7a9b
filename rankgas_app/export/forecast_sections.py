"""The parts of the report that look ahead."""

from collections.abc import Iterator

import rankgas_core as rg
from rankgas_app import charts, findings, tables
from rankgas_app.analysis.results import Results
from rankgas_app.export.section import Section
from rankgas_core.toolkit import as_note

_LARGE_FIELD, _FIRST_PLACES = 250, 25


def sections(results: Results, record: rg.Backtest | None) -> Iterator[Section]:
    data, forecasts, source, scenario = results.data, results.forecasts, results.credit, results.analysis.scenario
    forecast = forecasts.forecast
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
        [
            tables.forecast(forecast, forecasts.baseline, with_range=len(forecast.field) <= _LARGE_FIELD),
            tables.podiums(forecast),
        ],
    )
    if scenario.points:
        outlook = forecasts.outlook
        yield Section(
            "The season",
            [findings.further_ahead(forecasts)],
            lambda: [charts.fan(outlook, forecast, source=source)],
            [tables.outlook(outlook, forecast)],
        )


def long_tables(results: Results) -> list[tables.Table]:
    """For the workbook alone."""
    forecast = results.forecasts.forecast
    return [tables.places(forecast, len(forecast.field) if len(forecast.field) <= _LARGE_FIELD else _FIRST_PLACES)]
