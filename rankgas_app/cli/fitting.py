"""The subcommand that fits and compares the models."""

from typing import Annotated, Any

import typer

import rankgas_core as rg
from rankgas_app import findings, tables
from rankgas_app.analysis import Analysis
from rankgas_app.analysis.results import Results, has_quick_errors
from rankgas_app.cli import output
from rankgas_app.cli.flags import Json, takes_analysis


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
