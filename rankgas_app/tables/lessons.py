"""The numbers of the Learn page, from the same engine as everything else."""

from collections.abc import Mapping, Sequence
from functools import cache, lru_cache
from itertools import permutations

import numpy as np
import pandas as pd

import rankgas_core as rg
from rankgas_app.tables.layout import Table
from rankgas_app.wording import chance
from rankgas_core.toolkit import Draw, Floats, Parameters, Recursion, plackett_luce

TEAMS = ("A", "B", "C")
UPSET_PERIOD = 3
_ORDERS = {", ".join(TEAMS[i] for i in order): list(order) for order in permutations(range(3))}
_SEASONS = (10, 15, 20, 30, 45, 60, 80, 100, 130, 160, 200)


def _judge(strengths: Floats, order: list[int]) -> tuple[Floats, Floats]:
    """For each row of strengths: the chance of the order, and the scores by team."""
    loglik, scores = plackett_luce.evaluate(strengths[:, order])
    return np.exp(loglik), scores[:, np.argsort(order)]


def six_orders(strengths: Sequence[float]) -> Table:
    judged = {name: _judge(np.array([strengths]), order) for name, order in _ORDERS.items()}
    scores = [f"Score of {team}" for team in TEAMS]
    rows = [(name, probability[0], *score[0]) for name, (probability, score) in judged.items()]
    frame = pd.DataFrame(rows, columns=["Order", "Chance", *scores])
    return Table("All six orders", frame, {"Chance": chance, **dict.fromkeys(scores, "{:+.2f}".format)})


def likeliest_order(orders: Table) -> str:
    ranked = orders.frame.sort_values("Chance", ascending=False, kind="stable")
    best, worst = ranked.iloc[0], ranked.iloc[-1]
    if np.isclose(best["Chance"], worst["Chance"]):
        return f"With equal strengths, every order has the same chance: {chance(best['Chance'])}."
    return (
        f"The expected order, {best['Order']}, has a chance of {chance(best['Chance'])}; "
        f"the least expected, {worst['Order']}, has {chance(worst['Chance'])}."
    )


@cache
def scores_by_gap() -> dict[str, pd.DataFrame]:
    gaps = np.linspace(0, 5, 51).round(1)
    strengths = np.outer(gaps, [1.0, 0.0, -1.0])
    return {name: pd.DataFrame(_judge(strengths, order)[1], gaps, list(TEAMS)) for name, order in _ORDERS.items()}


def upset(alpha: float, phi: float, periods: int = 15) -> dict[str, pd.DataFrame]:
    """Strengths of (1, 0, −1) through one reversed result, with no result in any other period."""
    level, no_covariates = np.array([[1.0, 0.0, -1.0]]), np.empty((3, 0))
    reversed_order = Draw(np.array([[2, 1, 0]]), np.arange(1, 4), 1.0)
    models = {"Static": (0.0, 0.0), "Mean-reverting": (alpha, phi), "Random walk": (alpha, 1.0)}
    courses = {}
    for name, (reaction, persistence) in models.items():
        lags = np.array([[reaction]]), np.array([[persistence]])
        recursion = Recursion(Parameters.of(level, np.empty((1, 0)), *lags, carried=False, walks=False), no_covariates)
        rows = []
        for period in range(1, periods + 1):
            rows.append(recursion.strengths(no_covariates)[0])
            recursion.advance(no_covariates, [reversed_order] * (period == UPSET_PERIOD))
        courses[name] = pd.DataFrame(rows, range(1, periods + 1), list(TEAMS))
    return courses


def after_the_upset(courses: Mapping[str, pd.DataFrame]) -> str:
    strength = courses["Mean-reverting"][TEAMS[0]]
    loss, later = strength[UPSET_PERIOD] - strength[[UPSET_PERIOD + 1, UPSET_PERIOD + 4]]
    if not loss:
        return "With no reaction, the upset changes nothing in any model."
    return (
        f"Coming last costs the favourite {loss:.2f} in strength. Three periods on, the mean-reverting model "
        f"still holds {later / loss:.0%} of that against it, and the random walk all of it."
    )


def against_the_truth(estimates: pd.DataFrame, alpha: float, phi: float) -> str:
    seasons = estimates.index[-1][0]
    latest = estimates.xs(seasons)["estimate"]
    return (
        f"After {seasons} seasons the estimate of α is {latest['alpha1']:.2f} against a true {alpha:.2f}, "
        f"and that of φ is {latest['phi1']:.2f} against {phi:.2f}."
    )


@lru_cache(maxsize=64)
def growing_league(teams: int, alpha: float, phi: float, seasons: int, seed: int) -> pd.DataFrame:
    """The coefficients by (seasons, coefficient), as one simulated league grows older."""
    omega = np.linspace(-1.5, 1.5, teams) * (1.0 - phi)
    league = rg.simulate(
        items=teams, periods=max(_SEASONS), omega=omega.tolist(), beta=None, alpha=alpha, phi=phi, seed=seed
    )
    lengths = [*(length for length in _SEASONS if length < seasons), seasons]
    fits = {length: rg.fit(league.head(length)) for length in lengths}
    tables = {length: fit.coefficients[["estimate", "lower", "upper"]] for length, fit in fits.items() if fit.converged}
    return pd.concat(tables, names=["seasons"])
