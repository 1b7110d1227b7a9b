"""Who is best in the long run."""

from rankgas_app import charts, findings, tables
from rankgas_app.analysis.results import has_quick_errors
from rankgas_app.dashboard import controls, frame, model_controls, show
from rankgas_app.export.code import reproduce
from rankgas_app.wording import ULTIMATE_MEANINGS

with frame.page("Ultimate ranking") as state:
    results = state.results
    fit = results.long_run_fit
    show.lead(findings.best_of_all(fit))
    show.quiet(f"From the {fit.model} model. {ULTIMATE_MEANINGS[fit.ultimate_basis]}")
    frame.warn_unless_converged(fit)

    section = controls.sections("ultimate", ("Ranking", "Models side by side", "How sure is it?"))
    code = reproduce(state.analysis, "ultimate", fit.model)
    if section == "Ranking":
        ranking = fit.ultimate_ranking(0.95 if has_quick_errors(fit) else None)
        show.chart(charts.ultimate_ranking(fit, ranking, source=results.credit), "ultimate-ranking")
        show.table(tables.ultimate_ranking(fit, ranking))
    elif section == "Models side by side":
        show.table(tables.ranks_side_by_side(results.comparison, fit), rows=24)
        show.quiet(
            *(f"The {name} model ranks by {other.ultimate_basis}." for name, other in results.comparison.items())
        )
        code = reproduce(state.analysis, "models")
    else:
        show.quiet("History is replayed many times with other luck, and the ranking is worked out again each time.")
        resamples, options = model_controls.bootstrap(results, fit)
        if resamples:
            ranking = resamples.ultimate_ranking()
            show.answer(findings.first_in_resamples(resamples))
            show.chart(charts.ultimate_ranking(fit, ranking, source=results.credit), "resampled-ranking")
            show.table(tables.ultimate_ranking(fit, ranking, "Resampled ranking"))
            show.notes(resamples.notes)
        code = reproduce(state.analysis, "bootstrap", fit.model, **options)
    show.code(code, state.analysis)
