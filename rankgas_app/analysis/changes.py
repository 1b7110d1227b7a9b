"""What an edit of the table did to the forecast, and what had been said about the result that it brought."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

import rankgas_core as rg
from rankgas_app.analysis import Scenario
from rankgas_app.analysis.forecasts import Forecasts


@dataclass(frozen=True, eq=False)
class Changes:
    periods: tuple[str, ...]  # those that are new at the end
    newcomers: tuple[str, ...]
    # Items × before and now (chances of winning), strength (its change), and of the first new period place and share
    # (of the first places). NaN where an item is not in that field.
    moves: pd.DataFrame
    rankings: float  # in the first new period
    knew_more: bool  # the earlier forecast had a grid or odds that the new one lacks
    is_same: bool  # whether the edit left the rankings and the forecast as they were

    @classmethod
    def between(cls, before: Forecasts, after: Forecasts) -> "Changes":
        old, new = before.data, after.data
        try:
            said = before.forecast
        except rg.RankgasError:  # the what-if names someone who is new
            said = replace(before, analysis=replace(before.analysis, scenario=Scenario())).forecast
        earlier, later = said.chances, after.forecast.chances
        moves = pd.DataFrame({"before": earlier["win"], "now": later["win"]})
        change = (later["strength"] - earlier["strength"]).replace([np.inf, -np.inf], np.nan)
        moves["strength"] = change - change.mean()  # only differences between strengths mean anything

        last = old.periods[-1]
        periods = new.periods[new.periods.index(last) + 1 :] if last in new.periods else ()
        periods = tuple(period for period in periods if period not in old.periods)
        result, rankings = _result(new, periods[0]) if periods else (pd.DataFrame(columns=["place", "share"]), 0.0)
        moves = moves.join(result.astype(float), how="outer").rename_axis("item")
        known = {*old.items, *old.next_field}
        newcomers = tuple(item for item in dict.fromkeys((*new.items, *new.next_field)) if item not in known)
        is_same = not periods and bool(np.allclose(moves["before"], moves["now"], rtol=0, atol=1e-12))
        knew_more = bool(_signals(said.basis) - _signals(after.forecast.basis))
        return cls(periods, newcomers, moves, rankings, knew_more, is_same)


def _result(data: rg.Rankings, period: str) -> tuple[pd.DataFrame, float]:
    """Each item's mean place, which is infinite without one, and its share of the first places."""
    rankings = list(data.entries.rankings_of(data.timeline.index(period)))
    item, place = (np.concatenate([ranking[part] for ranking in rankings]) for part in (0, 1))
    weight = np.repeat([ranking[2] for ranking in rankings], [len(ranking[0]) for ranking in rankings])
    total = sum(ranking[2] for ranking in rankings)
    parts = pd.DataFrame({"sum": weight * place, "placed": weight * (place > 0), "first": weight * (place == 1)})
    sums = parts.groupby(np.array(data.items, dtype=object)[item]).sum()
    return pd.DataFrame({"place": (sums["sum"] / sums["placed"]).fillna(np.inf), "share": sums["first"] / total}), total


def _signals(data: rg.Rankings) -> set[str | None]:
    return {*data.covariates, data.line_ups and data.line_ups.odds_column} - {None}
