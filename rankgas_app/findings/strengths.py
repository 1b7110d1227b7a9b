"""Who is best and how that changed, in sentences."""

import math

import rankgas_core as rg
from rankgas_app.analysis.results import Results, has_quick_errors
from rankgas_app.wording import ordinal, period_name, round_chance
from rankgas_core.phrases import listing

_CLEAR = 1.96  # standard errors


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


def top_card(results: Results) -> tuple[str, str, str]:
    """A label, the leader of the ultimate ranking, and a remark."""
    fit = results.long_run_fit
    leader, rivals = rivals_for_the_top(fit)
    return top_title(fit), leader, f"too close to {rivals[0]} to be sure" if rivals else f"by {fit.ultimate_basis}"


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


def first_in_resamples(bootstrap: rg.Bootstrap) -> str:
    first = bootstrap.ultimate_ranking()["first"].nlargest(3)
    (leader, most), *others = ((item, round_chance(share, exact=True)) for item, share in first.items() if share > 0)
    count, rest = bootstrap.replications - bootstrap.failed, (f"{item} in {share}" for item, share in others)
    return listing([f"{leader} came first in {most} of {count} resamples", *rest]) + "."
