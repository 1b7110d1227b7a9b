from dataclasses import replace

import numpy as np
import pytest

import rankgas_core as rg
from rankgas_core.estimation.estimator import Estimator
from rankgas_core.model.projection import Draw
from rankgas_core.model.specification import MODELS
from tests import samples


def top_four(rest):
    table = samples.hockey().to_frame()[["period", "item", "place"]]
    table["place"] = table["place"].astype(str).where(table["place"] <= 4, rest)
    return rg.read(table, time="period", item="item", rank="place", missing="absent")


def in_bands(data, width):
    return replace(data, entries=data.entries._replace(place=(data.entries.place - 1) // width * width + 1))


@pytest.mark.parametrize("model", MODELS)
def test_a_wide_tie_for_last_place_says_the_same_as_unranked(model):
    unranked, tied = (rg.fit(top_four(rest), model) for rest in ("NR", "5+"))
    assert tied.loglik == pytest.approx(unranked.loglik)
    assert tied.forecast().chances["win"].to_dict() == pytest.approx(unranked.forecast().chances["win"].to_dict())


def test_bands_of_five_do_not_pull_the_strengths_together():
    truth = np.linspace(-2, 2, 20)
    data = in_bands(rg.simulate(items=20, periods=300, beta=None, alpha=0, phi=0, seed=1), 5)
    assert rg.fit(data, "static").strengths.iloc[0] @ truth / (truth @ truth) == pytest.approx(1, abs=0.04)
    assert rg.fit(data, "static", ties="efron").strengths.iloc[0] @ truth / (truth @ truth) < 0.8


@pytest.mark.parametrize("model", MODELS)
def test_small_ties_follow_efron_unless_asked(model):
    data = in_bands(rg.simulate(items=12, periods=12, seed=1), 4)
    auto, efron, exact = (rg.fit(data, model, ties=ties).loglik for ties in ("auto", "efron", "exact"))
    assert auto == efron < exact - 1


@pytest.mark.parametrize("ties", ["efron", "exact"])
@pytest.mark.parametrize("model", ["mean-reverting", "adaptive"])
def test_a_projection_learns_by_the_fits_own_rule(model, ties):
    data = in_bands(rg.simulate(items=9, periods=15, alpha=1.0, phi=0.7, seed=2), 3)
    fit = rg.fit(data, model, ties=ties)
    projection, x = fit.beginning(1), fit.covariates.dense()
    for t in range(14):
        projection.advance(x[t], [Draw(item[None], *rest) for item, *rest in data.entries.rankings_of(t)])
    assert projection.strengths(x[14], np.arange(9))[0] == pytest.approx(fit.strengths.iloc[14].to_numpy())


@pytest.mark.parametrize(("ties", "expected"), [("efron", ""), ("exact", "D")])
def test_an_exact_tie_is_no_win_over_the_others_in_it(ties, expected):
    orders = {2000: ("1", "2", "2", "4"), 2001: ("2", "1", "3", "3"), 2002: ("2", "3", "1", "4")}
    rows = "".join(f"{t},{name},{k}\n" for t, places in orders.items() for name, k in zip("ABCD", places, strict=True))
    data = rg.read(f"year,team,rank\n{rows}".encode())
    assert "".join(data.items[i] for i in Estimator(data).for_paper_models(ties).outsiders) == expected
