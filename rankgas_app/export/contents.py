"""What the report and the workbook hold."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import pandas as pd
import plotly.graph_objects as go

import rankgas_core as rg
from rankgas_app import charts, findings, tables
from rankgas_app.results import Results, has_quick_backtest, has_quick_errors
from rankgas_app.tables import Table


class Section(NamedTuple):
    title: str
    sentences: list[str]
    figures: Callable[[], list[go.Figure]]
    tables: list[Table]


def sections(results: Results) -> Iterator[Section]:
    data, fit, lasting, forecast = results.data, results.fit, results.long_run_fit, results.forecast
    fits, source, scenario = results.comparison, results.credit, results.analysis.scenario
    backtest = results.backtest(results.refit_every()) if has_quick_backtest(data) else None
    yield Section(
        "Forecast",
        [
            findings.favourite(forecast),
            *(findings.doubts(backtest, fit.model) if backtest else []),
            *([findings.chosen_podium(forecast, scenario.order)] if scenario.order else []),
            *findings.what_if(scenario),
            *forecast.notes,
        ],
        lambda: [charts.win_chances(forecast, source=source), charts.place_chances(forecast, source=source)],
        [tables.forecast(forecast, results.baseline), tables.podiums(forecast)],
    )
    if scenario.points:
        outlook = results.outlook
        yield Section(
            "The season",
            [findings.further_ahead(outlook)],
            lambda: [charts.fan(outlook, fit, source=source)],
            [tables.outlook(outlook, fit)],
        )
    ranking = lasting.ultimate_ranking(0.95 if has_quick_errors(lasting) else None)
    yield Section(
        "Ultimate ranking",
        [findings.best_of_all(lasting)],
        lambda: [charts.ultimate_ranking(lasting, ranking, source=source)],
        [tables.ultimate_ranking(lasting, ranking), tables.ranks_side_by_side(fits, lasting)],
    )
    yield Section(
        "Strengths",
        [findings.strongest_lately(fit), findings.biggest_surprise(fit)],
        lambda: [charts.trajectories(fit, source=source), charts.small_multiples(fit, source=source)],
        [tables.surprises(fit)],
    )
    if backtest:
        yield _track_record(backtest, fit.model, source)
    yield Section(
        "Models",
        [findings.best_model(fits), findings.form_fades(fit), *fits.notes, *findings.cautions(fits)],
        lambda: [charts.aic(fits, source=source)],
        [tables.comparison(fits), tables.coefficients(fits)],
    )
    yield Section(
        "Data", [findings.about_data(data), *data.notes], lambda: [charts.places_over_time(data, source=source)], []
    )


def all_tables(results: Results) -> list[Table]:
    """Those of the report, the long ones that it leaves out, and its sentences."""
    parts, forecast = list(sections(results)), results.forecast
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
        lambda: [charts.gains(backtest, source=source), charts.calibration(backtest, model, source=source)],
        [tables.track_record(backtest), tables.favourites(backtest, model)],
    )
