"""The subcommand that says how a file is read."""

from dataclasses import asdict

from rankgas_app import findings, tables
from rankgas_app.analysis import Analysis, loading
from rankgas_app.cli import output
from rankgas_app.cli.flags import Json, takes_analysis
from rankgas_app.export.spelling import reading_as_flags
from rankgas_core.toolkit import listing


@takes_analysis(models=False)
def inspect(analysis: Analysis, as_json: Json = False) -> None:
    """Say how a file is read."""
    reading = loading.read(analysis)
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
