import numpy as np
import plotly.data
import pytest
from scipy import optimize

import rankgas_core as rg
from rankgas_app.paths import ASSETS
from rankgas_core.estimation import stationarity
from rankgas_core.estimation.optimiser import minimise
from rankgas_core.model.specification import MODELS
from tests import plain, samples


@pytest.mark.parametrize("upper", [np.inf, 0.5])
def test_the_optimiser_agrees_with_scipy(upper):
    def loss(point, gradient):
        gradient[:] = optimize.rosen_der(point)
        return optimize.rosen(point)

    start, bounds = np.full(6, -0.5), (np.full(6, -np.inf), np.full(6, upper))
    ours = minimise(loss, np.ones_like, start, bounds, tolerance=1e-7, budget=1000)
    theirs = optimize.minimize(optimize.rosen, start, jac=optimize.rosen_der, bounds=np.transpose(bounds), tol=1e-14)
    assert ours.steepness < 1e-7
    assert ours.point == pytest.approx(theirs.x, abs=1e-5)


def test_a_scale_that_is_out_of_date_does_not_end_the_search():
    def loss(point, gradient):
        gradient[:] = 4 * point**3 + 2 * point
        return (point**4 + point**2).sum()

    bounds = (np.full(1, -np.inf), np.full(1, np.inf))
    found = minimise(loss, lambda point: 12 * point**2 + 2, np.array([1e3]), bounds, tolerance=0.05, budget=500)
    assert abs(found.point[0]) < 0.1


def test_a_spent_budget_is_not_convergence():
    def loss(point, gradient):
        gradient[:] = -1.0
        return -point.sum()

    bounds = (np.full(2, -np.inf), np.full(2, np.inf))
    assert minimise(loss, np.ones_like, np.zeros(2), bounds, tolerance=1e-5, budget=20).steepness == 1


@pytest.mark.parametrize("model", MODELS[:3])
def test_estimates_and_errors_are_those_of_plain_bfgs_and_numdifftools(model):
    data = rg.simulate(items=4, periods=30, omega=[-0.2, 0, 0, 0.2], beta=0.5, alpha=1.0, phi=0.7, seed=4)
    fit, (loglik, estimates, errors) = rg.fit(data, model), plain.fit(data, model)
    assert fit.loglik == pytest.approx(loglik, abs=1e-6)
    assert fit.coefficients["estimate"].to_numpy() == pytest.approx(estimates[3:], abs=1e-3)
    assert fit.coefficients["se"].to_numpy() == pytest.approx(errors[3:], rel=2e-3)
    assert np.array(fit.omega_with_errors())[:, :3] == pytest.approx(np.array([estimates[:3], errors[:3]]), abs=2e-3)


@pytest.mark.parametrize(
    ("options", "loglik"), [({"effect": "immediate"}, -611.557), ({"p": 2}, -611.015), ({"q": 2}, -610.429)]
)
def test_the_highest_peak_is_found(options, loglik):
    data = rg.read(ASSETS / "hockey.csv", covariates="host", missing="unranked", to=2019)
    fit = rg.fit(data, **options)
    assert fit.converged
    assert fit.loglik == pytest.approx(loglik, abs=1e-3)


@pytest.mark.parametrize("seed", range(6))
def test_no_model_reaches_less_than_one_nested_in_it(seed):
    data = samples.messy(seed, covariates=())
    loglik = {
        name: fit.loglik for name, fit in {**rg.compare(data, penalty=0), **rg.compare_orders(data, penalty=0)}.items()
    }
    nested = [
        ("static", "random-walk"),
        ("random-walk", "P=1, Q=1"),
        ("P=1, Q=0", "P=1, Q=1"),
        ("P=1, Q=1", "P=2, Q=1"),
        ("P=1, Q=2", "P=2, Q=2"),
    ]
    for smaller, larger in nested:
        assert loglik[larger] >= loglik[smaller] - 1e-4


def test_an_estimate_on_a_bound_has_no_error_and_the_bound_can_be_lifted():
    data = rg.simulate(items=12, periods=60, beta=None, alpha=-0.3, phi=0.0, seed=1)
    held, free = rg.fit(data, q=0), rg.fit(data, q=0, restricted=False)
    assert held.converged
    assert held.coefficients.loc["alpha1", ["estimate", "on_bound"]].tolist() == [0, True]
    assert held.coefficients["se"].isna().all()
    assert "bound" in held.notes[0]
    assert free.coefficients.loc["alpha1", "estimate"] == pytest.approx(-0.3, abs=0.1)


@pytest.mark.parametrize("seed", range(5))
def test_partial_autocorrelations_map_onto_the_stationary_region(seed):
    partial = np.random.default_rng(seed).uniform(-1, 1, 4)
    phi, jacobian = stationarity.from_partial(partial)
    assert np.abs(np.roots([1, *-phi])).max() < 1
    assert stationarity.to_partial(phi) == pytest.approx(partial)
    assert jacobian == pytest.approx(
        optimize.approx_fprime(partial, lambda x: stationarity.from_partial(x)[0]), abs=1e-6
    )


@pytest.mark.parametrize(("column", "unclean"), [("gdpPercap", []), ("pop", []), ("lifeExp", ["mean-reverting"])])
def test_rankings_that_barely_move_fit_or_say_why_not(column, unclean):
    fits = rg.compare(rg.read(plotly.data.gapminder(), time="year", item="country", score=column))
    assert [name for name, fit in fits.items() if not fit.converged] == unclean
    assert fits.best.converged
    for name in unclean:
        assert "run away" in fits[name].summary()
        assert "NOT CONVERGED" in repr(fits[name])


def test_the_search_hops_to_a_higher_peak_than_its_starts_reach():
    fit = rg.fit(rg.read(plotly.data.gapminder(), time="year", item="country", score="lifeExp"), "random-walk")
    assert fit.converged
    assert fit.loglik > -3841.33
    assert [note.kind for note in fit.notes] == ["several-peaks"]
