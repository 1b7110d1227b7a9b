import numpy as np
import pytest

import rankgas_core as rg
from rankgas_core.model.specification import MODELS
from tests import samples


@pytest.mark.parametrize("method", ["parametric", "block"])
def test_with_much_data_resampled_errors_match_the_usual_ones(method):
    fit = rg.fit(rg.simulate(items=6, periods=200, omega=np.linspace(-1, 1, 6), alpha=0, phi=0, seed=1), "static")
    resamples = rg.bootstrap(fit, method, replications=200)
    assert resamples.coefficients()["se"].iloc[0] == pytest.approx(fit.coefficients["se"].iloc[0], rel=0.25)
    assert (resamples.ultimate_ranking()["se"] / fit.ultimate_ranking()["se"]).mean() == pytest.approx(1, abs=0.2)


def test_the_interval_for_alpha_moves_up_to_correct_its_bias():
    fit = rg.fit(rg.simulate(seed=1))
    alpha = rg.bootstrap(fit).coefficients().loc["alpha1"]
    assert -0.16 < alpha["bias"] < -0.06
    assert alpha["corrected"] == pytest.approx(alpha["estimate"] - alpha["bias"])
    assert alpha["lower"] > fit.coefficients.loc["alpha1", "lower"]


@pytest.mark.parametrize("method", ["parametric", "block"])
@pytest.mark.parametrize("model", MODELS)
def test_ultimate_ranks_are_shared_among_the_big_teams(model, method):
    ranking = rg.bootstrap(rg.fit(samples.hockey("hockey"), model), method, replications=20).ultimate_ranking()
    assert ranking["first"].sum() == pytest.approx(1)
    assert ranking["first"].head(8).sum() > 0.8
    assert ranking["best_rank"].iloc[-1] > 8


def test_too_few_periods_for_blocks():
    with pytest.raises(rg.OptionError, match="parametric"):
        rg.bootstrap(rg.fit(samples.from_orders("AB", "BA"), "static"), "block")
