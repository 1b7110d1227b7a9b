import dataclasses
import pickle

import numpy as np
import pandas as pd
import pytest

import rankgas_core as rg
from rankgas_core.model.specification import MODELS
from tests import plain, samples


def results_of(table, model):
    fit = rg.fit(samples.read_messy(table), model)
    return fit.loglik, fit.coefficients["z"], fit.ultimate_ranking()["strength"], fit.forecast().chances["win"]


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("seed", range(3))
def test_relabelling_shuffling_and_rescaling_change_no_result(seed, model):
    table = samples.messy_table(seed)
    names = dict(zip(sorted(set(table["item"])), np.random.default_rng(seed).permutation(list("PQRSTUV")), strict=True))
    changed = table.assign(item=table["item"].map(names), x=table["x"] * 1e6).sample(frac=1, random_state=seed)
    (loglik, z, *by_item), (new_loglik, new_z, *new_by_item) = results_of(table, model), results_of(changed, model)
    assert new_loglik == pytest.approx(loglik, abs=1e-4)
    assert new_z.to_numpy() == pytest.approx(z.to_numpy(), abs=2e-3, nan_ok=True)
    for before, after in zip(by_item, new_by_item, strict=True):
        assert after.to_dict() == pytest.approx(before.rename(names).to_dict(), abs=1e-3)


@pytest.mark.parametrize("effect", ["carried", "immediate"])
@pytest.mark.parametrize(
    ("model", "p", "q"), [("static", 0, 0), ("mean-reverting", 1, 1), ("mean-reverting", 2, 2), ("random-walk", 1, 0)]
)
def test_strengths_and_the_next_ones_are_those_of_the_plain_recursion(model, p, q, effect):
    data = samples.messy(4)
    fit = rg.fit(data, model, p=p, q=q, effect=effect)
    beta, alpha, phi = np.split(fit.coefficients["estimate"].to_numpy(), [2, 2 + p])
    form = {"walks": model == "random-walk", "carried": effect == "carried"}
    loglik, strengths = plain.run(data, plain.covariates(data), fit.omega_with_errors()[0], beta, alpha, phi, **form)
    assert fit.loglik_by_period.sum() == pytest.approx(loglik, abs=1e-8)
    assert fit.strengths.to_numpy() == pytest.approx(strengths[:-1], abs=1e-7)
    ahead = fit.forecast(field=data.items, set={item: {"x": 0, "host": 0} for item in data.items}).chances["strength"]
    assert ahead[list(data.items)].to_numpy() == pytest.approx(strengths[-1], abs=1e-7)


@pytest.mark.parametrize("model", MODELS)
def test_scores_are_zero_in_a_gap_and_for_the_absent(model):
    fit = rg.fit(samples.hockey("hockey"), model)
    assert fit.scores.sum(axis=1).to_numpy() == pytest.approx(0, abs=1e-10)
    assert not fit.scores.loc["2020"].any()
    assert not fit.scores.loc["2022":, "Russia"].any()
    assert fit.scores.loc["2025", "United States"] > 0


def test_a_move_is_the_result_plus_the_pull_plus_the_covariates():
    fit = rg.fit(samples.hockey())
    beta, alpha, phi = fit.coefficients["estimate"]
    level, move = fit.ultimate_ranking().loc["Slovakia", "strength"], fit.moves("Slovakia").loc["2011"]
    assert move["result"] == pytest.approx(alpha * fit.scores.loc["2010", "Slovakia"])
    assert move["pull"] == pytest.approx((1 - phi) * (level - fit.strengths.loc["2010", "Slovakia"]))
    assert move["covariates"] == pytest.approx(beta)
    assert fit.half_life == pytest.approx(np.log(0.5) / np.log(phi))
    assert not rg.fit(samples.hockey(), "random-walk").moves("Slovakia")["pull"].any()


def test_the_biggest_surprise_is_slovakias_title():
    assert rg.fit(samples.hockey()).surprises(1).loc[0, ["period", "item", "place"]].tolist() == ["2002", "Slovakia", 1]


def test_dynamics_leave_a_pattern_in_the_static_scores_only():
    data = rg.simulate(periods=150, beta=None, seed=2)
    static, dynamic = (rg.fit(data, model).score_autocorrelation().loc[1] for model in MODELS[:2])
    assert static["autocorrelation"] > 3 * static["bound"]
    assert abs(dynamic["autocorrelation"]) < dynamic["bound"]


def test_static_bands_match_the_delta_method():
    fit = rg.fit(rg.simulate(items=8, periods=30, beta=None, seed=1), "static")
    bands, ranking = fit.bands(fit.data.items).iloc[0], fit.ultimate_ranking()
    assert ((bands["upper"] - bands["lower"]) / (ranking["upper"] - ranking["lower"])).mean() == pytest.approx(
        1, abs=0.1
    )


def test_the_random_walk_ranks_by_mean_strength_with_errors_that_draws_confirm():
    fit = rg.fit(samples.hockey(), "random-walk")
    ranking, means = fit.ultimate_ranking(), fit.strengths.mean()
    assert fit.ultimate_basis == "mean strength"
    assert ranking["strength"].to_dict() == pytest.approx((means - means.mean()).to_dict())
    everyone, thetas = np.arange(24), fit._draws(2000, np.random.default_rng(0))
    drawn = fit._replay(thetas, everyone, fit._x(everyone), from_field=False)[:-1].mean(axis=0)
    spread = pd.Series((drawn - drawn.mean(axis=1, keepdims=True)).std(axis=0), fit.data.items)
    assert (spread / ranking["se"]).median() == pytest.approx(1, abs=0.1)


@pytest.mark.parametrize("model", MODELS)
def test_a_fit_cannot_be_changed_and_survives_a_trip_to_a_worker(model):
    fit = rg.fit(samples.hockey(), model)
    with pytest.raises(dataclasses.FrozenInstanceError):
        fit.converged = False
    before, strengths, coefficients = fit.summary(), fit.strengths, fit.coefficients
    strengths.iloc[:] = coefficients.iloc[:, :2] = 0.0
    assert fit.strengths.to_numpy().any()
    assert fit.summary() == before == pickle.loads(pickle.dumps(fit)).summary()


def test_results_show_in_a_notebook_with_names_as_text():
    data = rg.read(samples.league_csv(samples.AWKWARD_NAMES, covariate="<i>"), covariates="<i>")
    fit = rg.fit(data)
    for result in (fit, fit.forecast(), fit.forecast().ahead(2), rg.bootstrap(fit, replications=4)):
        html = result._repr_html_()
        assert "<table" in html
        assert "&lt;" in html
        assert "<b>" not in html
        assert "<i>" not in html


def test_an_unknown_item_gets_a_suggestion():
    with pytest.raises(rg.OptionError, match="Did you mean “Canada”"):
        rg.fit(samples.hockey()).moves("Kanada")
