"""The subcommands that look ahead, and back at doing so: forecast and backtest."""

from dataclasses import replace
from typing import Annotated, Any

import pandas as pd
import typer

import rankgas_core as rg
from rankgas_app import findings, tables
from rankgas_app.analysis import Analysis, loading, results
from rankgas_app.analysis.results import Results
from rankgas_app.cli import output, values
from rankgas_app.cli.flags import Json, takes_analysis
from rankgas_app.cli.values import option


@takes_analysis(blend=True)
def forecast(
    analysis: Analysis,
    order: Annotated[list[str] | None, option("The chance of these first places; repeats.", "ITEM")] = None,
    field: Annotated[list[str] | None, option("Who takes part, newcomers too; repeats.", "ITEM")] = None,
    future: Annotated[
        list[str] | None, option("A covariate in the next period; repeats.", "ITEM:COL=VALUE", "--set")
    ] = None,
    uncertainty: Annotated[bool, option("Allow for uncertain parameters.", None, "--uncertainty")] = False,
    horizon: Annotated[int | None, option("Also simulate so many periods ahead.", "N")] = None,
    points: Annotated[str | None, option("Points for the first places, such as 3,2,1, or f1.", "LIST")] = None,
    standings: Annotated[list[str] | None, option("The season's points so far; repeats.", "ITEM=POINTS")] = None,
    seed: Annotated[int | None, option("Of the draws (0).", "N")] = None,
    as_json: Json = False,
) -> None:
    """Forecast the next period with the model of lowest AIC."""
    if (points or standings) and horizon is None:
        raise rg.OptionError("A season needs the number of events left. Give it with --horizon.")
    reading = loading.read(analysis)
    given: dict[str, Any] = {
        "order": tuple(order or ()),
        "field": tuple(field or ()),
        "set": values.future_covariates(future or (), reading.rankings.covariates),
        "uncertainty": uncertainty,
        "points": _points(points),
        "standings": {
            item: values.number("--standings", so_far)
            for item, so_far in values.pairs("--standings ITEM=POINTS", standings)
        },
    }
    given = {name: value for name, value in given.items() if value}
    given |= {name: value for name, value in (("horizon", horizon), ("seed", seed)) if value is not None}
    scenario = replace(analysis.scenario, **given)
    fitted = Results(replace(analysis, scenario=scenario), reading, results.compare(analysis, reading.rankings))
    ahead, looks_further = fitted.forecasts.forecast, horizon is not None or bool(scenario.points)
    notes = (*fitted.data.notes, *fitted.fit.notes, *ahead.notes)
    output.print_notes(notes)
    if as_json:
        items = ahead.chances.join(ahead.rank_range().add_suffix("_rank")).assign(
            places=pd.Series(ahead.places.to_numpy().tolist(), index=list(ahead.field))
        )
        document: dict[str, Any] = {
            "model": fitted.fit.model,
            "converged": fitted.fit.converged,
            "notes": notes,
            "items": items,
        }
        document["sampling_error"] = ahead.sampling_error
        if scenario.order:
            document["order_probability"] = ahead.order_probability(scenario.order)
        if looks_further:
            document["ahead"] = {
                "horizon": scenario.horizon,
                "paths": fitted.forecasts.outlook.paths,
                "items": fitted.forecasts.outlook.chances,
            }
        output.print_json(document)
        return
    output.print_text(
        findings.favourite(ahead),
        *findings.what_if(scenario),
        *([findings.chosen_podium(ahead, scenario.order)] if scenario.order else []),
        tables.forecast(ahead, fitted.forecasts.baseline),
    )
    if looks_further:
        output.print_text(
            findings.further_ahead(fitted.forecasts.outlook), tables.outlook(fitted.forecasts.outlook, fitted.fit)
        )


@takes_analysis(blend=True)
def backtest(
    analysis: Analysis,
    refit_every: Annotated[int, typer.Option(min=1, help="Refit only every so many periods.")] = 1,
    as_json: Json = False,
) -> None:
    """Forecast each of the later half of the periods from the past alone."""
    data, choices = loading.read(analysis).rankings, analysis.choices
    output.print_notes(data.notes)
    with output.progress_bar("Refits") as progress:
        record = rg.backtest(data, choices.models, **choices.options, refit_every=refit_every, progress=progress)
    output.print_notes(record.notes)
    table = record.table
    if as_json:
        described = {
            name: {**row, "loglik": record.by_period(str(name))["loglik"].tolist()}
            for name, row in table.to_dict("index").items()
        }
        output.print_json(
            {
                "periods": record.periods,
                "refit_every": refit_every,
                "notes": (*data.notes, *record.notes),
                "models": {name: described.pop(name) for name in record.models},
                "baselines": described,
            }
        )
        return
    best = next(name for name in table.index if name in record.models)
    output.print_text(findings.track_record(record, best), tables.track_record(record), tables.favourites(record, best))


def _points(text: str | None) -> tuple[float, ...]:
    if text and text.lower() == "f1":
        return rg.FORMULA_1_POINTS
    return tuple(values.number("--points", part) for part in text.split(",")) if text else ()
