import numdifftools
import numpy as np
import pytest

import rankgas_core as rg
from tests import plain, samples


def plain_adaptive(data, values):
    """The filter as docs/models.md states it, with matrices and numerical second derivatives."""
    n, phi, rho, kappa = len(data.items), values["phi1"], values["from_bottom"], values["confidence"]
    mean, known = np.zeros((n, 2)), np.zeros(n, dtype=bool)
    start = np.diag([values["level_variance"], values["form_variance"]])
    covariance, fade = np.tile(start, (n, 1, 1)), np.diag([1, phi])
    effects, total = plain.covariates(data) @ values.iloc[: len(data.covariates)].to_numpy(), 0.0
    for t, effect in enumerate(effects):
        field = np.isin(np.arange(n), data.entries.item[data.entries.of_period(t)])
        mean[~known] = (
            0.75 * mean[field & known].sum(axis=1).mean() + values["newcomer"] if (field & known).any() else 0,
            0,
        )
        covariance[~known] = start
        strength, (score, information, weights) = kappa * mean.sum(axis=1) + effect, np.zeros((3, n))
        for item, place, weight in data.entries.rankings_of(t):
            total += weight * plain.ranking(strength, item, place)[0]
            upward = 100 - np.where(place, place, 99)[::-1]

            def blend(f, item=item, place=place, upward=upward):
                return (1 - rho) * plain.ranking(f, item, place)[1] - rho * plain.ranking(-f, item[::-1], upward)[1]

            score += weight * blend(strength / kappa)
            information -= weight * np.diag(numdifftools.Jacobian(blend, step=1e-4)(strength / kappa))
            weights[item] += weight
            known[item if data.missing == "absent" else item[place > 0]] = True
        for i in np.flatnonzero(known & field):
            gain, h = covariance[i].sum(axis=1), information[i] / weights[i]
            mean[i] += gain * score[i] / weights[i] / (1 + h * gain.sum())
            covariance[i] -= np.outer(gain, gain) * h / (1 + h * gain.sum())
        mean = mean @ fade
        covariance = fade @ covariance @ fade + np.diag([values["level_drift"], (1 - phi**2) * values["form_variance"]])
    return total, kappa * mean


@pytest.mark.parametrize("missing", ["absent", "unranked"])
def test_the_kernel_follows_the_plain_filter(missing):
    fit = rg.fit(samples.messy(1, missing=missing), "adaptive")
    loglik, beliefs = plain_adaptive(fit.data, fit.coefficients["estimate"])
    assert fit.converged
    assert fit.loglik == pytest.approx(loglik, abs=1e-5)
    levels = beliefs[np.isin(fit.data.items, fit.data.latest_field), 0]
    ultimate = fit.ultimate_ranking()["strength"][list(fit.data.latest_field)]
    assert ultimate.to_numpy() == pytest.approx(levels - levels.mean(), abs=1e-5)
    nothing = {item: {"x": 0.0} for item in fit.data.items}
    ahead = fit.forecast(field=fit.data.items, set=nothing).chances["strength"]
    assert ahead[list(fit.data.items)].to_numpy() == pytest.approx(beliefs.sum(axis=1), abs=1e-5)


def test_a_veteran_moves_less_than_a_newcomer():
    fit = rg.fit(samples.from_orders(*["ABCD", "BADC", "ACBD", "CABD"] * 4, "EABCD", "ABCDE"), "adaptive")
    bands = fit.bands(["A", "E"]).iloc[-1]
    assert bands["upper", "E"] - bands["lower", "E"] > bands["upper", "A"] - bands["lower", "A"]
    assert fit.strengths["E"].isna().sum() == 16


def test_it_can_use_a_covariate_that_never_changes_for_an_item():
    table = samples.messy_table(2)
    table["x"] = table["item"].map(lambda item: ord(item[-1]))
    assert rg.fit(samples.read_messy(table), "adaptive").coefficients["se"].notna().all()
