"""Results as sentences that could be printed, honest about doubt. All are plain text."""

import math

import rankgas_core as rg
from rankgas_app.analysis import Scenario
from rankgas_app.results import has_quick_errors
from rankgas_app.wording import MODEL_MEANINGS, next_time, one_in, ordinal, period_name, round_chance
from rankgas_core.phrases import counted, listing

_CLEAR = 1.96  # standard errors
_CLOSE_AIC = 2.0
_FEW_PERIODS = 60


def about_data(data: rg.Rankings) -> str:
    rankings, items = counted(data.n_rankings, "ranking"), counted(len(data.items), "item")
    if len(data.periods) == 1:
        return f"The data holds {rankings} of {items}, all in one period."
    over = f" over {len(data.periods):,} periods" if data.n_rankings != len(data.periods) else ""
    latest = data.periods[-1]
    return (
        f"The data holds {rankings} of {items}{over}, from {period_name(data.periods[0])} to {period_name(latest)}, "
        f"when {listing(data.winners[latest], 4)} came first."
    )


def best_model(comparison: rg.Comparison) -> str:
    best = comparison.best
    if not best.converged:
        return "No model converged on these rankings, so none of their figures should be relied on."
    others = comparison.table.query("converged").drop(best.model)["delta_aic"]
    meaning = MODEL_MEANINGS[best.model]
    if others.empty:
        return f"There is nothing to compare with the {best.model} model, in which {meaning}."
    rival, gap = others.index[0], others.iloc[0]
    if gap < _CLOSE_AIC:
        return f"The {best.model} model fits best, but the data cannot tell it from the {rival} model."
    return f"The {best.model} model fits best, {'by a wide margin' if gap > 10 else 'by a fair margin'}: {meaning}."


def form_fades(fit: rg.Fit) -> str:
    if not fit.half_life:
        return ""
    if fit.half_life > 10 * len(fit.data.timeline):
        return f"In the {fit.model} model, a change in form does not fade within the span of the data."
    return f"In the {fit.model} model, half of a change in form is gone after {fit.half_life:.1f} periods."


def rivals_for_the_top(fit: rg.Fit) -> tuple[str, list[str] | None]:
    """The leader of the ultimate ranking and those it cannot be separated from, if that can be told."""
    leader, *others = fit.ultimate_ranking(None).index
    if not has_quick_errors(fit):
        return leader, None
    leads = {other: fit.lead(leader, other) for other in others[:40]}
    if any(math.isnan(error) for _, error in leads.values()):
        return leader, None
    return leader, [other for other, (lead, error) in leads.items() if lead < _CLEAR * error]


def top_title(fit: rg.Fit) -> str:
    return "Strongest when last seen" if fit.model == "adaptive" else "Best of all time"


def best_of_all(fit: rg.Fit) -> str:
    leader, rivals = rivals_for_the_top(fit)
    best = f"The {top_title(fit).lower()}"
    if rivals is None:
        return f"{best} is {leader}, by a margin that may or may not be real."
    if not rivals:
        return f"{best} is {leader}, clear of everyone else."
    if len(rivals) > 4:
        rivals[3:] = ["several others"]
    return f"{best} looks to be {leader}, though {listing(rivals)} cannot be ruled out."


def strongest_lately(fit: rg.Fit) -> str:
    data = fit.data
    strengths = fit.strengths.where(data.places.notna()).loc[list(data.periods), list(data.latest_field)]
    latest = strengths.iloc[-1].sort_values(ascending=False)
    if len(data.periods) == 1:
        return f"The strongest is {latest.index[0]}; one period cannot show any change."
    close = f", just ahead of {latest.index[1]}" if len(latest) > 1 and latest.iloc[0] - latest.iloc[1] < 0.15 else ""
    opening = f"The strongest going into {period_name(data.periods[-1])} was {latest.index[0]}{close}"
    earlier = max(len(strengths) - 1 - min(max(len(strengths) // 5, 3), 25), 0)
    rises = (latest - strengths.iloc[earlier]).dropna()
    rises -= rises.mean()
    if fit.model == "static" or rises.empty or rises.max() < 0.1:
        return opening + "."
    return f"{opening}; {rises.idxmax()} had gained the most since {period_name(data.periods[earlier])}."


def biggest_surprise(fit: rg.Fit) -> str:
    for row in fit.surprises(1).to_dict("records"):
        result = "going without a place" if row["unranked"] else f"coming {ordinal(row['place'])}"
        when, expected = period_name(row["period"]), ordinal(row["expected_rank"])
        return f"The biggest surprise was {row['item']} {result} ({when}) when about {expected} was expected."
    return ""


def favourite(forecast: rg.Forecast) -> str:
    win, when = forecast.chances["win"].nlargest(2), next_time(forecast.fit.data)
    (first, second), (high, low) = win.index, win.to_numpy()
    if low > 0.9 * high:
        return (
            f"There is little to choose between {first} ({round_chance(high)}) and {second} ({round_chance(low)}) "
            f"for first place {when}."
        )
    doubt = ", but it is more likely that someone else wins" if high < 0.5 else ""
    return f"The favourite {when} is {first} at {round_chance(high)}, ahead of {second} at {round_chance(low)}{doubt}."


def chosen_podium(forecast: rg.Forecast, order: tuple[str, ...]) -> str:
    exact, loose = (forecast.order_probability(order, any_order=loosely) for loosely in (False, True))
    if len(order) == 1:
        return f"The chance that {order[0]} wins is {round_chance(exact)}."
    loosely = "100%" if len(order) == len(forecast.field) else round_chance(loose)
    return (
        f"The chance of {', then '.join(order)} is {round_chance(exact)} ({one_in(exact)}). "
        f"In any order it is {loosely}."
    )


def head_to_head(forecast: rg.Forecast, item: str, rival: str) -> str:
    return f"The chance that {item} finishes ahead of {rival} is {round_chance(forecast.head_to_head(item, rival))}."


def further_ahead(outlook: rg.Outlook) -> str:
    chances, periods = outlook.chances, counted(outlook.horizon, "period")
    column = "season" if "season" in chances else "title"
    leader = str(chances[column].idxmax())
    is_decided = column == "season" and chances["possible"].sum() == 1
    if is_decided:
        return f"With {periods} left, nobody can catch {leader}."
    what = f"the season, with {periods} left," if column == "season" else f"at least once in the next {periods}"
    error = 100 * chances[f"{column}_se"][leader]
    return (
        f"The likeliest to win {what} is {leader}, at {round_chance(chances[column][leader])} "
        f"(sampling error ±{error:.1f} points from {outlook.paths:,} simulated paths)."
    )


def track_record(backtest: rg.Backtest, model: str) -> str:
    periods, row = backtest.by_period(model), backtest.table.loc[model]
    verdict = "beat guessing" if beats_guessing(backtest, model) else "did not clearly beat guessing"
    return (
        f"Over the last {len(periods):,} periods the {model} model {verdict}: it put {row['pair_accuracy']:.0%} of "
        f"pairs in the right order, and its favourite won {counted(periods['favourite_won'].sum(), 'time')}."
    )


def beats_guessing(backtest: rg.Backtest, model: str) -> bool:
    gain, error = backtest.lead(model, "equal strengths")
    return gain > _CLEAR * error


def best_forecaster(backtest: rg.Backtest) -> str:
    return str(backtest.table.drop("equal strengths").index[0])


def doubts(backtest: rg.Backtest, model: str) -> list[str]:
    """What someone about to publish this model's forecast should know."""
    found = []
    if not beats_guessing(backtest, model):
        found.append(f"On past periods the {model} model did no better than guessing, as far as can be told.")
    best = best_forecaster(backtest)
    lead, error = backtest.lead(best, model)
    if lead > 1e-6:
        rival = "simply repeating the last result" if best == "last result" else f"the {best} model"
        margin = "clearly worse than" if lead > _CLEAR * error else "worse, though not clearly, than"
        found.append(f"On past periods the {model} model did {margin} {rival}.")
    return found


def first_in_resamples(bootstrap: rg.Bootstrap) -> str:
    first = bootstrap.ultimate_ranking()["first"].nlargest(3)
    (leader, most), *others = ((item, round_chance(share, exact=True)) for item, share in first.items() if share > 0)
    count, rest = bootstrap.replications - bootstrap.failed, (f"{item} in {share}" for item, share in others)
    return listing([f"{leader} came first in {most} of {count} resamples", *rest]) + "."


def study_verdict(study: rg.Study) -> str:
    ordered = sorted(
        (cell for cell in study.cells if cell.failed < cell.replications), key=lambda c: (c.periods, c.items)
    )
    if not ordered:
        return "No replication could be fitted with so little data."
    small, large = ordered[0], ordered[-1]
    more = f"; with {large.items} items and {large.periods} periods, {large.coverage['alpha']:.0%}"
    return (
        f"With {small.items} items and {small.periods} periods, the usual 95% interval for α holds the truth "
        f"{small.coverage['alpha']:.0%} of the time{more if large is not small else ''}."
    )


def what_if(scenario: Scenario) -> list[str]:
    """How a scenario departs from the baseline."""
    values = [f"{name} = {value:g} for {item}" for item, row in scenario.set.items() for name, value in row.items()]
    changes = [f"a chosen field of {len(scenario.field)}"] if scenario.field is not None else []
    return [f"This is a what-if, with {listing([*changes, *values])}."] if changes or values else []


def cautions(comparison: rg.Comparison) -> list[str]:
    """About reading the standard errors."""
    walk = "The random walk never forgets its start, so its standard errors lack the usual theory: a rough guide only."
    short = (
        "With so few periods the reaction to a result is underestimated, and its usual interval misses too often. "
        "The bootstrap gives one that corrects for this."
    )
    is_short = "mean-reverting" in comparison and len(comparison.best.data.periods) < _FEW_PERIODS
    return [short] * is_short + [walk] * ("random-walk" in comparison)


def sampling_error(forecast: rg.Forecast) -> list[str]:
    error = 100 * forecast.sampling_error
    return [f"Drawing the parameters leaves a sampling error of up to ±{error:.2f} points."] * forecast.uncertainty
