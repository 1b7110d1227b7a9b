"""How often intervals hold the truth, and tests reject it: `python -m benchmarks.inference [REPLICATIONS]`."""

import sys
from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

import rankgas_core as rg
from rankgas_app.paths import ASSETS
from rankgas_core.covariate_values import CovariateValues
from rankgas_core.model.specification import Model

LEVELS = np.linspace(-2.0, 2.0, 12)
RESAMPLES = 100
EVERY_FOURTH = 4  # replication is bootstrapped


def draws(count: int, periods: int, alpha: float, phi: float, beta: float | None = None) -> Iterator[rg.Rankings]:
    omega = (LEVELS * (1 - phi)).tolist()
    for seed in range(count):
        yield rg.simulate(items=len(LEVELS), periods=periods, omega=omega, beta=beta, alpha=alpha, phi=phi, seed=seed)


def covered(ranking: pd.DataFrame) -> float:
    ranking = ranking.sort_index()
    return float(((ranking["lower"] <= LEVELS) & (ranking["upper"] >= LEVELS)).mean())


def coverage(count: int, periods: int, phi: float) -> dict[str, float]:
    rows = []
    for seed, data in enumerate(draws(count, periods, 0.4, phi)):
        fits = rg.compare(data, ["static", "mean-reverting"])
        row = {name: covered(fit.ultimate_ranking()) for name, fit in fits.items() if fit.converged}
        if "mean-reverting" in row and seed % EVERY_FOURTH == 0:
            resamples = rg.bootstrap(fits["mean-reverting"], replications=RESAMPLES, seed=seed)
            row["bootstrap"] = covered(resamples.ultimate_ranking())
        rows.append(row)
    table = pd.DataFrame(rows)
    return {"periods": periods, "phi": phi} | {str(k): v for k, v in table.mean().items()} | {"±": table.sem().max()}


def rejections(count: int, periods: int) -> dict[str, float]:
    """Each test at the 5% level, on rankings drawn from its smaller model."""
    models: list[Model] = ["static", "mean-reverting", "random-walk"]
    rows = []
    for plain, idle, dynamic in zip(
        draws(count, periods, 0, 0), draws(count, periods, 0, 0, 0.0), draws(count, periods, 0.4, 0.5), strict=True
    ):
        tests = {
            "": rg.compare(plain, models).tests,
            ", idle covariate": rg.compare(idle, models).tests,
            " ": rg.compare_orders(dynamic, p=2, q=1).tests.query("smaller == 'P=1, Q=1'"),
        }
        rows.append(
            {f"{t.smaller} in {t.larger}{end}": t.p for end, table in tests.items() for t in table.itertuples()}
        )
    p = pd.DataFrame(rows)
    return {"periods": periods} | {str(name): (column.dropna() < 0.05).mean() for name, column in p.items()}


def coin_flips(count: int) -> dict[str, float]:
    """How often a random 0/1 column is significant, on the paper's data and on rankings drawn from its fit."""
    real = rg.read(ASSETS / "hockey_paper.csv", missing="unranked")
    fit, rows = rg.fit(real), []
    for seed in range(count):
        coin, drawn = np.random.default_rng(seed).integers(2, size=real.places.shape), rg.simulate(fit, seed=seed)
        cases = {"drawn": (drawn, np.isinf(drawn.places)), "real": (real, np.isinf(real.places))}
        cases["real, no holes"] = real, np.zeros_like(coin, dtype=bool)
        flipped = {
            name: replace(
                data,
                covariates=("coin",),
                covariate_values=CovariateValues.from_dense(np.where(holes, np.nan, coin)[:, :, None]),
            )
            for name, (data, holes) in cases.items()
        }
        rows.append({name: rg.fit(data).coefficients["p"].iloc[0] < 0.05 for name, data in flipped.items()})
    return {str(name): share for name, share in pd.DataFrame(rows).mean().items()}


def main(count: int) -> None:
    cells = [(20, 0.5), (50, 0.5), (20, 0.9), (30, 0.9), (100, 0.9)]
    print(pd.DataFrame([coverage(count, *cell) for cell in cells]).round(3).to_string(index=False), flush=True)
    print(pd.DataFrame([rejections(2 * count, periods) for periods in (20, 100)]).round(3).T, flush=True)
    print("Significant coin flips:", coin_flips(2 * count))


if __name__ == "__main__":
    main(int(sys.argv[1]) if sys.argv[1:] else 200)
