"""Whether season odds come true on simulated leagues of close teams: python -m benchmarks.seasons [LEAGUES]"""

import sys

import numpy as np
from joblib import Parallel, delayed

import rankgas_core as rg

TEAMS, PAST, SEASON = 10, 20, 10
REACHES = (0.2, 0.6)  # of ω on each side of 0
POINTS = tuple(range(TEAMS, 0, -1))
FORECASTERS = ("blend", "static", "mean-reverting", "adaptive")


def favourites(reach: float, seed: int) -> list[tuple[float, float]]:
    """For each forecaster, the chance that it gave its favourite for the season, and that team's share of the title."""
    league = rg.simulate(
        items=TEAMS, periods=PAST + SEASON, omega=np.linspace(-reach, reach, TEAMS).tolist(), beta=None, seed=seed
    )
    points = (TEAMS + 1 - league.places.iloc[PAST:]).sum()
    title, past = (points == points.max()) / (points == points.max()).sum(), league.head(PAST)
    fits = rg.compare(past, ("static", "mean-reverting", "adaptive"))
    forecasts = (rg.forecast(past), *(fit.forecast() for fit in fits.values()))
    seasons = (forecast.ahead(SEASON, points=POINTS, paths=400).chances["season"] for forecast in forecasts)
    return [(season.max(), title[season.idxmax()]) for season in seasons]


def main() -> None:
    leagues = int(sys.argv[1]) if len(sys.argv) > 1 else 400
    print(f"| ω | {' | '.join(FORECASTERS)} |\n|---{'|--:' * len(FORECASTERS)}|")
    for reach in REACHES:
        results = np.array(Parallel(n_jobs=-1)(delayed(favourites)(reach, seed) for seed in range(leagues)))
        cells = (
            f"{said.mean():.0%}, won {won.mean():.0%} ± {100 * won.std(ddof=1) / np.sqrt(leagues):.0f}"
            for said, won in results.transpose(1, 2, 0)
        )
        print(f"| −{reach} to {reach} | {' | '.join(cells)} |", flush=True)


if __name__ == "__main__":
    main()
