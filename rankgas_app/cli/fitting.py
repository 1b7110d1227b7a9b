"""The subcommands that read and fit: inspect, fit and report."""

from dataclasses import asdict
from pathlib import Path
from typing import Annotated, Any

import typer

import rankgas_core as rg
from rankgas_app import findings, results, tables
from rankgas_app.analysis import Analysis
from rankgas_app.cli import output
from rankgas_app.cli.flags import Json, takes_analysis
from rankgas_app.export import contents, saved, spreadsheet
from rankgas_app.export.code import reading_as_flags
from rankgas_app.export.report import to_report
from rankgas_app.results import Results, has_quick_errors
from rankgas_core.phrases import listing


@takes_analysis(models=False)
def inspect(analysis: Analysis, as_json: Json = False) -> None:
    """Say how a file is read."""
    reading = results.read(analysis)
    data = reading.rankings
    output.print_notes(data.notes)
    if as_json:
        described = {name: getattr(data, name) for name in ("periods", "gaps", "items", "missing", "winners", "notes")}
        count = int(data.n_rankings) if data.n_rankings.is_integer() else data.n_rankings
        choices = {"covariate_choices": reading.covariate_choices, "similar_names": reading.similar_names}
        output.print_json(described | choices | {"rankings": count, "options": asdict(reading.options)})
        return
    output.print_text(
        findings.about_data(data),
        f"Read as: {reading_as_flags(reading.options)}",
        f"Gaps: {listing(data.gaps, 12)}" * bool(data.gaps),
        f"Possible covariates: {listing(reading.covariate_choices, 12)}" * bool(reading.covariate_choices),
        tables.winners(data),
    )


@takes_analysis()
def fit(
    analysis: Analysis,
    strengths: Annotated[bool, typer.Option("--strengths", help="Add the strengths going into each period.")] = False,
    diagnostics: Annotated[
        bool, typer.Option("--diagnostics", help="Add the likelihood by period and the scores' autocorrelation.")
    ] = False,
    orders: Annotated[bool, typer.Option("--orders", help="Add a comparison over the orders P and Q.")] = False,
    as_json: Json = False,
) -> None:
    """Fit and compare the models."""
    fitted = Results.of(analysis)
    fits, lasting = fitted.comparison, fitted.long_run_fit
    output.print_notes(fitted.notes)
    by_order = fitted.orders() if orders else None
    if as_json:
        models = {name: _describe(model, strengths=strengths, diagnostics=diagnostics) for name, model in fits.items()}
        document = {"best": fits.best.model, "notes": fitted.notes, "models": models}
        output.print_json(document | ({"orders": by_order.table} if by_order else {}))
        return
    output.print_text(
        findings.best_model(fits),
        tables.comparison(fits),
        tables.coefficients(fits),
        *findings.cautions(fits),
        findings.best_of_all(lasting),
        tables.ultimate_ranking(lasting, lasting.ultimate_ranking(0.95 if has_quick_errors(lasting) else None)),
    )
    if strengths:
        output.print_text(tables.strengths(fitted.fit), tables.surprises(fitted.fit), rows=None)
    if diagnostics:
        output.print_text(tables.loglik_by_period(fits), tables.score_autocorrelation(fitted.fit), rows=None)
    if by_order:
        output.print_text(tables.comparison(by_order, "Orders"))


@takes_analysis()
def report(
    analysis: Analysis,
    out: Annotated[Path, typer.Option("-o", "--output", help="OUT.html, OUT.xlsx (all tables) or OUT.rankgas.json.")],
    as_json: Json = False,
) -> None:
    """Write a report that opens offline, a workbook of all tables, or a saved analysis."""
    suffix = out.suffix.lower()
    if suffix not in (".html", ".htm", ".xlsx", ".json"):
        raise rg.OptionError(
            f"The name {out.name} does not say what to write. End it in .html, .xlsx or {saved.SUFFIX}."
        )
    fitted = Results.of(analysis)
    output.print_notes(fitted.notes)
    if suffix == ".json":
        content = saved.save(analysis)
    else:
        content = spreadsheet.to_workbook(contents.all_tables(fitted)) if suffix == ".xlsx" else to_report(fitted)
    output.write_file(out, content, analysis)
    if as_json:
        output.print_json({"output": str(out), "notes": fitted.notes})


def _describe(model: rg.Fit, *, strengths: bool, diagnostics: bool) -> dict[str, Any]:
    figures = ("loglik", "aic", "bic", "df", "penalty", "converged", "half_life", "coefficients")
    described = {name: getattr(model, name) for name in figures}
    described |= {"strength": model.ultimate_ranking(None)["strength"], "strength_basis": model.ultimate_basis}
    if diagnostics:
        described |= {
            "loglik_by_period": model.loglik_by_period,
            "score_autocorrelation": model.score_autocorrelation(),
        }
    return described | ({"strengths": model.strengths} if strengths else {})
