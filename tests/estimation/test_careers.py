"""Strengths in hindsight, and the careers that they add up to."""

import re
from dataclasses import replace

import numpy as np
import pandas as pd
import pytest

import rankgas_core as rg
from tests import samples


def drifting(seed, persistence):
    """True strengths that move of their own accord, and rankings drawn from them."""
    rng, truth = np.random.default_rng(seed), np.zeros((80, 12))
    for t in range(80):
        truth[t] = persistence * truth[t - 1] + 0.35 * rng.normal(size=12)
    places = pd.DataFrame(truth + rng.gumbel(size=truth.shape)).rank(axis=1, ascending=False)
    rows = [(1900 + t, f"Team {chr(65 + i)}", places.iloc[t, i]) for t, i in np.ndindex(truth.shape)]
    return truth, rg.read(pd.DataFrame(rows, columns=["year", "team", "rank"]))


@pytest.mark.parametrize(
    ("model", "persistence"), [("mean-reverting", 0.9), ("random-walk", 1), ("adaptive", 0.9), ("adaptive", 1)]
)
def test_hindsight_is_nearer_to_the_truth(model, persistence):
    truth, data = drifting(0, persistence)
    fit = rg.fit(data, model)
    before, after = ((table.to_numpy() - truth).var(axis=1).mean() for table in (fit.strengths, fit.hindsight))
    assert after < 0.7 * before


def test_the_static_model_has_no_second_thoughts_and_no_peaks():
    fit = rg.fit(samples.hockey(), "static")
    assert fit.hindsight.equals(fit.strengths)
    assert fit.careers["peak"].isna().all()


@pytest.mark.parametrize("model", ["static", "mean-reverting", "adaptive"])
def test_two_good_results_do_not_make_the_best_career(model):
    rng = np.random.default_rng(0)
    names, strengths = np.array(list("ABCDEFGHIJ")), np.linspace(1, -0.5, 10)
    orders = ["".join(names[np.argsort(-strengths - rng.gumbel(size=10))]) for _ in range(50)]
    orders[20:22] = (f"{order[0]}Z{order[1:]}" for order in orders[20:22])
    fit = rg.fit(samples.from_orders(*orders), model)
    careers = fit.careers
    assert fit.ultimate_ranking().loc["Z", ["appearances", "wins"]].tolist() == [2, 0]
    assert model == "adaptive" or fit.ultimate_ranking().index[0] == "Z"
    assert careers.index[0] in "AB"
    assert careers.loc["Z", "rank"] > 8
    assert not careers.loc["Z", "peak"] >= careers["peak"].max()
    assert careers["deserved_wins"].sum() == pytest.approx(careers["wins"].sum())


@pytest.mark.parametrize("model", ["mean-reverting", "adaptive"])
def test_peaks_fall_where_the_true_strengths_were_high(model):
    truth, data = drifting(1, 0.95)
    careers = rg.fit(data, model).careers.sort_index()
    height = pd.DataFrame(truth - truth.mean(axis=1, keepdims=True)).rank(pct=True).to_numpy()
    first, last = (careers[end].astype(int) - 1900 for end in ("peak_from", "peak_to"))
    assert (last - first == 8).all()
    assert height[first + 4, np.arange(12)].mean() > 0.7
    assert np.corrcoef(careers["peak"], truth.max(axis=0))[0, 1] > 0.7


def test_the_spread_of_a_gap_between_two_items_is_binomial():
    careers = rg.fit(samples.from_orders("AB", "AB", "AB", "BA"), "static").careers
    assert careers["deserved_wins"].tolist() == pytest.approx([3, 1], abs=1e-3)
    assert careers["gap_se"].tolist() == pytest.approx([0, 2 * np.sqrt(4 * 0.75 * 0.25)], abs=1e-3)


def test_intervals_from_few_periods_come_with_a_warning():
    short, long = (rg.fit(rg.simulate(items=5, periods=periods, seed=1)) for periods in (25, 300))
    assert [note.kind for note in short.interval_notes] == ["narrow-intervals"]
    assert long.interval_notes == ()


def test_ballots_that_echo_each_other_come_with_a_warning():
    data = rg.simulate(items=8, periods=30, seed=1)
    echoed = replace(data, entries=data.entries._replace(weight=25 * data.entries.weight))
    assert "overdispersed" not in [note.kind for note in rg.fit(data).interval_notes]
    assert re.search(r"stray (4\.[5-9]|5\.[0-4]) times", rg.fit(echoed).interval_notes[-1])
