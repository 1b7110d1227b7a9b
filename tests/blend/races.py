"""Simulated races whose luck has a long tail downwards, as real ones have."""

import numpy as np
import pandas as pd

import rankgas_core as rg


def table(seed=0, rounds=40, drivers=8, gap=0.5, risk=0.1):
    """Two drivers a team, from the strongest down. The grid and the odds know a part of the day's luck."""
    rng, rows = np.random.default_rng(seed), []
    names = [f"Driver {chr(65 + i) * 3}" for i in range(drivers)]
    for number in range(1, rounds + 1):
        pace = -gap * np.arange(drivers) + 0.7 * rng.normal(size=drivers)
        grid = (-pace).argsort().argsort() + 1
        odds = np.round(np.exp(1.5 * pace).sum() / np.exp(1.5 * pace) / 1.1 + 0.2, 2)
        finishes = (rng.random(drivers) >= risk) | (grid == drivers)
        result = np.where(finishes, pace - 0.8 * rng.gumbel(size=drivers), -np.inf)
        place = (-result).argsort().argsort() + 1
        for i, name in enumerate(names):
            rows.append((number, name, f"Team {i // 2}", grid[i], odds[i], place[i] if finishes[i] else "DNF"))
    return pd.DataFrame(rows, columns=["round", "driver", "team", "grid", "odds", "position"]).astype(
        {"position": object}
    )


def read(rows, **options):
    return rg.read(rows, time="round", item="driver", rank="position", missing="absent", **options)


def with_start_list(rows, *entries):
    """Each entry is (driver, team, grid, odds)."""
    upcoming = pd.DataFrame([(rows["round"].max() + 1, *entry, "") for entry in entries], columns=rows.columns)
    return pd.concat((rows, upcoming))
