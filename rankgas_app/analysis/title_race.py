"""The standings of the current season, and what is left of it."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

import rankgas_core as rg
from rankgas_app.analysis.scenario import Scenario, SeasonChoices
from rankgas_app.analysis.seasons import Season, current_season

_LATELY = 3  # periods, in one of which a regular has started


@dataclass(frozen=True, eq=False)
class TitleRace:
    scenario: Scenario  # as it was asked, less any choices that have lapsed
    field: tuple[str, ...]  # of the next period
    found: Season | None
    season: Season
    running: pd.DataFrame  # periods played × items with points: their totals
    left: int | None  # None where neither the user nor an earlier season has said
    absent: tuple[str, ...]  # who took part or has points, and is not in the next field
    returning: tuple[str, ...]  # those of them who are back after the next period

    @classmethod
    def of(cls, data: rg.Rankings, scenario: Scenario) -> "TitleRace":
        found = current_season(data)
        if scenario.season and scenario.season.get("of", name := found.name if found else "") != name:
            scenario = replace(scenario, season={}, standings={})
        field, choices = scenario.field or data.next_field, scenario.season or SeasonChoices()
        season = Season("", "chosen", ()) if scenario.season is None else _chosen(data, found, choices.get("start"))
        played = len(season.played)
        if scenario.season is None:
            left: int | None = scenario.horizon
        elif "length" in choices:
            left = max(choices["length"] - played, 0)
        else:
            left = max(season.earlier[1] - played, bool(data.start_list)) if season.earlier else None
        results = _results(data, season.played, scenario.points)
        scored = results[results["points"] != 0].groupby(["period", "item"])["points"].sum().unstack(fill_value=0)
        running = scored.reindex(range(played), fill_value=0.0).cumsum().set_axis(list(season.played))
        starts, entered = results.groupby("item")["period"].agg(["nunique", "max"]), set(field)
        absent = [item for item in dict.fromkeys((*starts.index, *scenario.standings)) if item not in entered]
        # A field that the user chose holds for the whole season.
        is_regular = (starts["nunique"] > played / 2) & (starts["max"] >= played - _LATELY) & (scenario.field is None)
        back = set(choices.get("returning", starts.index[is_regular])) if (left or 0) > 1 else set()
        returning = tuple(item for item in absent if item in back)
        return cls(scenario, field, found, season, running, left, tuple(absent), returning)

    @property
    def counted(self) -> "pd.Series[float]":
        """The points that the results give."""
        return self.running.iloc[-1] if len(self.running) else pd.Series(dtype=float)

    @property
    def standings(self) -> "pd.Series[float]":
        """With the user's own added, from the leader down."""
        totals = self.counted.add(pd.Series(self.scenario.standings, dtype=float), fill_value=0.0)
        return totals[totals != 0].sort_values(ascending=False, kind="stable")

    @property
    def settled(self) -> Scenario:
        """The scenario with all that was found in the data spelt out."""
        scenario = self.scenario
        if scenario.season is None:
            return scenario
        return replace(
            scenario,
            season=None,
            field=(*self.field, *self.returning) if self.returning else scenario.field,
            misses_next=self.returning,
            horizon=self.left or scenario.horizon,
            standings={str(item): float(points) for item, points in self.standings.items()},
        )


def _chosen(data: rg.Rankings, found: Season | None, start: str | None) -> Season:
    if start == "":
        if found and found.basis != "whole file":
            return found if not found.played else Season("", "chosen", (), (found.name, _full_length(found)))
        return Season("", "chosen", ())
    if start not in data.periods or (found and found.played[:1] == (start,)):
        return found or Season("", "chosen", ())
    return Season("", "chosen", data.periods[data.periods.index(start) :])


def _full_length(season: Season) -> int:
    return max(len(season.played), season.earlier[1] if season.earlier else 0)


def _results(data: rg.Rankings, periods: Sequence[str], points: Sequence[float]) -> pd.DataFrame:
    """A row for each listed entry of the latest periods, which count from 0. A period's rankings share its points."""
    entries = data.entries
    period_of = np.unique(entries.ranking_periods(), return_inverse=True)[1]
    share = entries.weight / np.bincount(period_of, entries.weight)[period_of]
    period_of = period_of - (len(data.periods) - len(periods))
    rankings = np.flatnonzero(period_of >= 0)
    ranking = rankings.repeat(np.diff(entries.ranking_start)[rankings])
    rows = slice(len(entries.item) - len(ranking), None)
    by_place = np.array([0.0, *points, 0.0])  # nothing for the unranked, who have place 0, or beyond the table
    results = pd.DataFrame(
        {
            "period": period_of[ranking],
            "item": np.array(data.items, dtype=object)[entries.item[rows]],
            "points": share[ranking] * by_place[np.minimum(entries.place[rows], len(points) + 1)],
        }
    )
    return results[entries.listed[rows]]
