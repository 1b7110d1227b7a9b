"""Simulated leagues, whose true strengths are known."""

from datetime import date, timedelta

import numpy as np
import pandas as pd

import rankgas_core as rg


def table(seasons=3, teams=10, seed=0, home=0.3, goals=1.3, spread=0.35):
    """A double round robin a season, a round a week. Team 0 is the strongest."""
    rng, rows, strength = np.random.default_rng(seed), [], np.linspace(spread, -spread, teams)
    for season in range(seasons):
        for week in range(2 * (teams - 1)):
            circle = [0, *np.roll(np.arange(1, teams), week)]
            for a, b in zip(circle[: teams // 2], circle[::-1], strict=False):
                a, b = (a, b) if ((a + b) % 2 == (a < b)) == (week < teams - 1) else (b, a)
                lead = strength[a] - strength[b]
                scores = rng.poisson(goals * np.exp([lead + home / 2, -lead - home / 2]))
                day = date(2020 + season, 8, 1) + timedelta(weeks=week)
                rows.append(
                    (str(day), f"Team {'ABCDEFGHIJKLMNOPQRST'[a]}", f"Team {'ABCDEFGHIJKLMNOPQRST'[b]}", *scores)
                )
    return pd.DataFrame(rows, columns=["date", "home_team", "away_team", "home_score", "away_score"]).astype(object)


def unplayed(rows, count):
    rows = rows.copy()
    rows.iloc[-count:, 3:5] = ""
    return rows


def read(rows, **options):
    return rg.read(rows.to_csv(index=False).encode(), **options)
