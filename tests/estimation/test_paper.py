"""Tables 1 to 3 of Holý and Zouhar (2022), on the built-in example."""

import numdifftools
import numpy as np
import pytest

import rankgas_core as rg
from tests import plain, samples

TABLE_1 = {
    "mean-reverting": (
        -611.195,
        1274.391,
        {"beta[host]": (0.227, 0.258), "alpha1": (0.392, 0.083), "phi1": (0.506, 0.149)},
    ),
    "static": (-625.800, 1299.600, {"beta[host]": (0.171, 0.262)}),
    "random-walk": (-625.425, 1300.851, {"beta[host]": (0.099, 0.188), "alpha1": (0.343, 0.058)}),
}
# In the mean-reverting model's order: its strength, and the static model's.
TABLE_2 = {
    "Canada": (3.72, 3.72), "Finland": (3.70, 3.66), "Sweden": (3.65, 3.84), "Czechia": (3.47, 3.41),
    "Russia": (3.25, 3.17), "United States": (1.83, 2.18), "Switzerland": (1.67, 1.76), "Slovakia": (1.65, 1.55),
    "Latvia": (0.86, 0.82), "Germany": (0.28, 0.31), "Belarus": (0.25, 0.11), "Norway": (0.03, -0.07),
    "Denmark": (-0.07, -0.17), "France": (-0.41, -0.51), "Austria": (-0.83, -0.89), "Italy": (-1.02, -1.10),
    "Ukraine": (-1.34, -1.52), "Slovenia": (-1.75, -1.64), "Kazakhstan": (-1.83, -1.78), "Japan": (-2.00, -1.94),
    "Hungary": (-3.28, -3.20), "Great Britain": (-3.92, -3.89), "Poland": (-3.95, -3.90), "South Korea": (-3.96, -3.91),
}  # fmt: skip
TABLE_3 = {
    "Finland": (3.974, 0.235, 0.630),
    "Canada": (3.970, 0.234, 0.629),
    "Russia": (3.431, 0.137, 0.431),
    "Czechia": (3.415, 0.134, 0.426),
    "Sweden": (3.400, 0.133, 0.421),
    "United States": (2.086, 0.036, 0.128),
}


@pytest.fixture(scope="module")
def fits():
    return rg.compare(samples.hockey())


@pytest.mark.parametrize("model", TABLE_1)
def test_table_1(fits, model):
    fit, (loglik, aic, coefficients) = fits[model], TABLE_1[model]
    assert fit.converged
    assert (fit.loglik, fit.aic) == pytest.approx((loglik, aic), abs=5e-4)
    for name, (estimate, error) in coefficients.items():
        assert fit.coefficients.loc[name, "estimate"] == pytest.approx(estimate, abs=5e-4)
        assert fit.coefficients.loc[name, "se"] == pytest.approx(error, abs=1e-3)


def test_the_mean_reverting_model_wins_with_the_papers_stars(fits):
    assert fits.best.model == "mean-reverting"
    assert (fits.best.coefficients["p"] < 0.001).tolist() == [False, True, True]


def test_table_2(fits):
    assert list(fits["mean-reverting"].ultimate_ranking().index) == list(TABLE_2)
    strengths = [fits[model].ultimate_ranking()["strength"] for model in ("mean-reverting", "static")]
    differing = {
        team: ours[team]
        for team, row in TABLE_2.items()
        for ours, printed in zip(strengths, row, strict=True)
        if round(ours[team], 2) != printed
    }
    # These two lie on the edge of a rounding, and the next test shows that the peak is where we put it.
    assert differing == pytest.approx({"France": -0.405, "Japan": -1.995}, abs=2e-4)


def test_a_newton_step_on_the_plain_likelihood_goes_nowhere(fits):
    fit = fits["mean-reverting"]
    loss, _ = plain.objective(fit.data, fit.model)
    theta = np.append(fit.omega_with_errors()[0][:-1], fit.coefficients["estimate"])
    covariance = np.linalg.inv(numdifftools.Hessian(loss, step=1e-4)(theta))
    assert np.abs(covariance @ numdifftools.Gradient(loss, step=1e-5)(theta)).max() < 2e-5
    assert fit.coefficients["se"].to_numpy() == pytest.approx(np.sqrt(np.diag(covariance))[-3:], abs=2e-5)


def test_table_3(fits):
    forecast = fits["mean-reverting"].forecast()
    assert forecast.field[:6] == tuple(TABLE_3)
    for team, row in TABLE_3.items():
        assert forecast.chances.loc[team, ["strength", "win", "podium"]].tolist() == pytest.approx(row, abs=1e-3)
    assert forecast.order_probability(["Finland", "Canada", "Russia"]) == pytest.approx(0.0185, abs=5e-5)


def test_the_true_record_has_a_gap_and_two_suspended_teams():
    data = samples.hockey("hockey")
    assert data.gaps == ("2020",)
    assert set(data.items) - set(data.latest_field) == {"Russia", "Belarus"}
    assert data.winners["2025"] == ["United States"]
