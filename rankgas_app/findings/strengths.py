"""Who is best and how that changed, in sentences."""

import math
from typing import Any

import pandas as pd

import rankgas_core as rg
from rankgas_app.analysis.results import Results, has_quick_errors
from rankgas_app.wording import ordinal, period_name, round_chance
from rankgas_core.toolkit import counted, listing

_CLEAR = 1.96  # standard errors
_CLOSE_PEAK = 0.9  # of the highest
_LEVEL = 1e-4  # strengths closer than this are equal, as far as a fit can tell


def _contenders(fit: rg.Fit) -> tuple[list[str], list[str]]:
    """Those with the most deserved wins, and those whom luck alone could have left behind them."""
    careers = fit.careers
    gap, is_first = careers["deserved_wins"].max() - careers["deserved_wins"], careers["rank"] == 1
    return list(careers.index[is_first]), list(careers.index[~is_first & (gap < _CLEAR * careers["gap_se"])])


def top_title(fit: rg.Fit) -> str:
    return "Best of all time" if len(fit.data.periods) > 1 else "Best overall"


def best_of_all(fit: rg.Fit) -> str:
    leaders, rivals = _contenders(fit)
    best = f"The {top_title(fit).lower()}"
    if len(leaders) == len(fit.data.items):
        return "No item is better than another by these results."
    if len(leaders) > 1:
        return f"Nothing separates {listing(leaders, 4)} at the top."
    if not rivals:
        return f"{best} is {leaders[0]}, clear of everyone else."
    return f"{best} looks to be {leaders[0]}, {_though(rivals)}."


def _though(rivals: list[str]) -> str:
    return f"though {listing(rivals if len(rivals) <= 4 else [*rivals[:3], 'several others'])} cannot be ruled out"


def best_at_peak(fit: rg.Fit) -> str:
    if len(fit.data.periods) == 1:
        return ""
    peaks = fit.careers.dropna(subset="peak").sort_values("peak", ascending=False, kind="stable")
    if peaks.empty:
        return f"The {fit.model} model finds no change in strengths, so it tells no peak from a career."
    first, *others = (f"{item} {_span(run)}" for item, run in peaks.head(2).iterrows())
    is_close = others and peaks["peak"].iloc[1] > _CLOSE_PEAK * peaks["peak"].iloc[0]
    return f"The highest peak was that of {first}{f', just above {others[0]}' if is_close else ''}."


def _span(run: "pd.Series[Any]") -> str:
    first, last = period_name(run["peak_from"]), period_name(run["peak_to"])
    return f"({first})" if first == last else f"({first} to {last})"


def top_card(results: Results) -> tuple[str, str, str]:
    """A label, the best career, and a remark."""
    leaders, rivals = _contenders(results.fit)
    if len(leaders) > 1:
        return top_title(results.fit), "Nobody", f"{listing(leaders, 3)} are level"
    record = results.fit.careers.iloc[0]
    evidence = f"{counted(record['wins'], 'win')} in {counted(record['appearances'], 'appearance')}"
    return top_title(results.fit), leaders[0], f"too close to {rivals[0]} to be sure" if rivals else evidence


def rivals_for_the_top(fit: rg.Fit) -> tuple[str, list[str] | None]:
    """The leader of the ultimate ranking and those it cannot be separated from, if that can be told."""
    leader, *others = fit.ultimate_ranking(None).index
    if not has_quick_errors(fit):
        return leader, None
    leads = {other: fit.lead(leader, other) for other in others[:40]}
    if any(math.isnan(error) for _, error in leads.values()):
        return leader, None
    return leader, [other for other, (lead, error) in leads.items() if lead < _CLEAR * error]


def top_of_the_ranking(fit: rg.Fit) -> str:
    ranking, (leader, rivals) = fit.ultimate_ranking(None), rivals_for_the_top(fit)
    if ranking["strength"].max() - ranking["strength"].min() < _LEVEL:
        return f"By {fit.ultimate_basis}, all items are level."
    appearances = ranking["appearances"]
    is_thin = appearances[leader] < min(appearances.max() / 4, 10)
    opening = f"By {fit.ultimate_basis}, {leader} comes first"
    opening += f", on only {counted(appearances[leader], 'appearance')}" * int(is_thin)
    if rivals is None:
        return f"{opening}, by a margin that may or may not be real."
    return f"{opening}, {_though(rivals) if rivals else 'by a clear margin'}."


def strongest_lately(fit: rg.Fit) -> str:
    data = fit.data
    strengths = fit.strengths.where(data.places.notna()).loc[list(data.periods), list(data.latest_field)]
    latest = strengths.iloc[-1].sort_values(ascending=False)
    level = list(latest.index[latest > latest.iloc[0] - _LEVEL])
    if len(level) > 1:
        whom = "all items were" if len(level) == len(latest) else f"{listing(level, 4)} were"
        return f"Going into {period_name(data.periods[-1])}, {whom} level{' at the top' * (len(level) < len(latest))}."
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
        if not row["unranked"] and ordinal(row["place"]) == expected:
            break
        return f"The biggest surprise was {row['item']} {result} ({when}) when about {expected} was expected."
    return ""


def first_in_resamples(bootstrap: rg.Bootstrap) -> str:
    first = bootstrap.ultimate_ranking()["first"].nlargest(3)
    (leader, most), *others = ((item, round_chance(share, exact=True)) for item, share in first.items() if share > 0)
    count, rest = bootstrap.replications - bootstrap.failed, (f"{item} in {share}" for item, share in others)
    return listing([f"{leader} came first in {most} of {count} resamples", *rest]) + "."
