"""ω, the covariance matrix, fixed coefficients, tests, quasi-standard errors and LaTeX."""

from dataclasses import replace

import numdifftools
import numpy as np
import pytest
from scipy import stats

import rankgas_core as rg
from rankgas_core.estimation.quasi_errors import quasi_variances
from rankgas_core.model.specification import MODELS
from tests import plain, samples


@pytest.fixture(scope="module")
def fits():
    return rg.compare(samples.hockey())


def test_the_covariance_matrix_is_that_of_the_plain_likelihood():
    data = rg.simulate(items=4, periods=30, omega=[-0.2, 0, 0, 0.2], beta=0.5, alpha=1.0, phi=0.7, seed=4)
    fit = rg.fit(data)
    theta = np.append(fit.omega["estimate"][:-1], fit.coefficients["estimate"])
    expected = np.linalg.inv(numdifftools.Hessian(plain.objective(data, fit.model)[0], step=1e-4)(theta))
    names = [*(f"omega[{item}]" for item in data.items[:-1]), *fit.coefficients.index]
    assert fit.covariance.loc[names, names].to_numpy() == pytest.approx(expected, abs=1e-4)


@pytest.mark.parametrize("model", MODELS)
def test_the_covariance_matrix_holds_the_standard_errors(fits, model):
    fit = fits[model]
    assert np.sqrt(np.diag(fit.covariance)) == pytest.approx([*fit.coefficients["se"], *fit.omega["se"]])


def test_without_dynamics_the_mean_reverting_model_is_the_static_one(fits):
    fit = rg.fit(samples.hockey(), fix={"phi1": 0, "alpha1": 0})
    assert (fit.loglik, fit.df, fit.converged) == (pytest.approx(-625.8, abs=5e-4), 24, True)
    assert fit.coefficients["fixed"].tolist() == [False, True, True]
    assert not fit.coefficients["on_bound"].any()
    assert fit.omega.to_numpy() == pytest.approx(fits["static"].omega.to_numpy(), abs=1e-3)


@pytest.mark.parametrize(
    ("options", "name"),
    [
        ({"model": "static"}, "beta[host]"),
        ({"model": "random-walk"}, "alpha1"),
        ({}, "phi1"),
        ({"q": 2}, "phi2"),
        ({"model": "adaptive"}, "beta[host]"),
        ({"model": "adaptive"}, "phi1"),
    ],
)
def test_fixing_a_coefficient_at_its_estimate_changes_only_the_count(options, name):
    free = rg.fit(samples.hockey(), **options)
    held = rg.fit(samples.hockey(), **options, fix={name: free.coefficients.loc[name, "estimate"]})
    assert (held.loglik, held.df, held.converged) == (pytest.approx(free.loglik, abs=5e-3), free.df - 1, True)
    assert held.coefficients["estimate"].to_numpy() == pytest.approx(free.coefficients["estimate"].to_numpy(), rel=1e-2)
    assert held.coefficients["se"].isna().tolist() == (held.coefficients.index == name).tolist()


def test_a_fixed_value_reaches_each_model_that_has_it_and_each_resample():
    fits = rg.compare(samples.hockey(), fix={"phi1": 0.0, "beta[host]": 0.5})
    assert [int(fit.coefficients["fixed"].sum()) for fit in fits.values()] == [1, 2, 1, 2]
    assert fits["adaptive"].coefficients.loc[["beta[host]", "phi1"], "estimate"].tolist() == [0.5, 0]
    assert rg.bootstrap(fits["mean-reverting"], replications=4).coefficients()["se"].tolist()[::2] == pytest.approx(
        [0, 0]
    )


def test_a_start_leads_to_a_peak_that_the_search_misses():
    data = rg.simulate(items=10, periods=40, omega=[0] * 10, beta=None, alpha=0.06, phi=-0.95, seed=2)
    assert rg.fit(data, start={"alpha1": 0.06, "phi1": -0.9}).loglik > rg.fit(data).loglik + 1


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"fix": {"phi": 0.5}}, "Did you mean “phi1”"),
        ({"model": "static", "start": {"phi1": 0.5}}, "not a coefficient of the static model"),
        ({"fix": {"phi1": 1}}, "random-walk"),
        ({"fix": {"phi1": 1.2}}, "not stationary"),
        ({"fix": {"alpha1": -1}}, "lift the restrictions"),
        ({"fix": {"phi1": "high"}}, "Give a number"),
        ({"fix": ["phi1"]}, "with their values"),
        ({"fix": {"phi1": 0.1}, "start": {"phi1": 0.2}}, "one or the other"),
        ({"model": "adaptive", "fix": {"from_bottom": 2}}, "from 0 to 1"),
    ],
)
def test_values_that_cannot_be_used_are_refused(options, words):
    with pytest.raises(rg.OptionError, match=words):
        rg.fit(samples.hockey(), **options)


def test_a_covariate_is_tested_by_chi_square_whether_fixed_at_0_or_left_out(fits):
    data, larger = samples.hockey(), fits["mean-reverting"]
    without = replace(data, covariates=(), covariate_values=data.covariate_values.columns([]))
    for smaller in (rg.fit(data, fix={"beta[host]": 0}), rg.fit(without)):
        statistic = 2 * (larger.loglik - smaller.loglik)
        assert rg.likelihood_ratio(smaller, larger)[:3] == pytest.approx((statistic, 1, stats.chi2.sf(statistic, 1)))


def test_on_a_bound_the_tail_is_halved():
    data = rg.simulate(items=8, periods=60, beta=None, alpha=0.25, phi=1, seed=0)
    bounded, free = (
        rg.compare(data, ["static", "random-walk"], restricted=kept).tests.iloc[0] for kept in (True, False)
    )
    assert 1e-6 < bounded["p"] == pytest.approx(stats.chi2.sf(bounded["statistic"], 1) / 2)
    assert free["p"] == pytest.approx(2 * bounded["p"])


def test_dynamics_are_seldom_found_where_there_are_none():
    draws = (rg.simulate(items=6, periods=60, omega=[0] * 6, beta=None, alpha=0, phi=0, seed=s) for s in range(60))
    tests = [rg.compare(data, ["static", "mean-reverting"]).tests for data in draws]
    assert sum((test["p"] < 0.05).sum() for test in tests) <= 5
    assert sum(len(test) for test in tests) > 55


def test_only_nested_pairs_are_tested(fits):
    # A carried covariate piles up in the random walk, so the static model is not nested in it.
    assert fits.tests[["smaller", "larger", "df"]].to_numpy().tolist() == [["static", "mean-reverting", 2]]
    assert fits.tests.loc[0, "statistic"] == pytest.approx(2 * (625.800 - 611.195), abs=2e-3)
    immediate = rg.compare(samples.hockey(), effect="immediate")
    assert immediate.tests["larger"].tolist() == ["mean-reverting", "random-walk"]
    for smaller, larger, words in (
        (immediate["random-walk"], immediate["mean-reverting"], "no standard distribution"),
        (fits["mean-reverting"], fits["static"], "smaller fit first"),
        (fits["static"], fits["adaptive"], "nested in no other"),
        (rg.fit(samples.hockey("hockey"), "static"), fits["mean-reverting"], "same rankings"),
    ):
        with pytest.raises(rg.OptionError, match=words):
            rg.likelihood_ratio(smaller, larger)


def test_quasi_variances_recover_independent_errors_from_centred_ones():
    variances, centre = np.array([0.1, 0.5, 2.0, 0.3, 1.0]), np.eye(5) - 1 / 5
    found, misfit = quasi_variances(centre @ np.diag(variances) @ centre)
    assert (found, misfit) == (pytest.approx(variances, rel=1e-3), pytest.approx(0, abs=1e-3))


def test_quasi_errors_give_the_error_of_a_lead_within_their_misfit(fits):
    fit = fits["static"]
    table = fit.quasi_errors
    ratios = [
        np.hypot(*table.loc[["Canada", b], "quasi_se"]) / fit.lead("Canada", b)[1] for b in table.index.drop("Canada")
    ]
    assert np.abs(np.array(ratios) - 1).max() == pytest.approx(table.loc["Canada", "misfit"])


def test_latex_holds_table_1(fits):
    lines = fits.to_latex().splitlines()
    alpha = lines.index(r"$\alpha_{1}$ &  & $0.392^{***}$ & $0.343^{***}$ &  \\")
    assert lines[alpha + 1] == r" &  & ($0.083$) & ($0.058$) &  \\"
    assert {line.count(" & ") for line in lines if line.endswith(r"\\")} == {4}


def test_a_name_stays_text_in_latex():
    name = r"\input{x} 5% & $_#^~<"
    latex = rg.fit(rg.read(samples.league_csv(list("ABCD"), covariate=name), covariates=name), "static").to_latex()
    assert r"(\textbackslash{}input\{x\} 5\% \& \$\_\#\textasciicircum{}\textasciitilde{}\textless{})" in latex
