import numpy as np
import pytest

import rankgas_core as rg
from rankgas_core.model.specification import MODELS
from tests import samples


def test_a_seed_fixes_the_draw():
    first, again, other = (rg.simulate(seed=seed).to_frame() for seed in (1, 1, 2))
    assert first.equals(again)
    assert not first.equals(other)


@pytest.mark.parametrize(
    ("model", "truth"),
    [
        ("mean-reverting", {"alpha": 0.4, "phi": 0.5}),
        ("mean-reverting", {"alpha": [0.5, 0.2], "phi": [0.6, -0.3]}),
        ("random-walk", {"alpha": 0.2, "phi": 1}),
    ],
)
def test_the_estimator_recovers_the_parameters(model, truth):
    lags = np.size(truth["alpha"])
    table = rg.fit(rg.simulate(items=15, periods=800, beta=0.3, seed=3, **truth), model, p=lags, q=lags).coefficients
    expected = np.hstack([0.3, *truth.values()])[: len(table)]
    assert (np.abs(table["estimate"] - expected) < 3 * table["se"]).all()
    assert table["se"].max() < 0.06


@pytest.mark.parametrize("model", MODELS)
def test_a_draw_from_a_fit_keeps_its_fields_ties_and_gaps(model):
    data = samples.messy(0)
    drawn = rg.simulate(rg.fit(data, model), seed=1)
    assert drawn.places.isna().equals(data.places.isna())
    assert (drawn.entries.place == data.entries.place).all()
    assert (drawn.entries.item != data.entries.item).any()


@pytest.mark.parametrize(
    "options", [{"items": 1}, {"periods": 0}, {"phi": 1.2}, {"omega": [1, 2]}, {"items": 10**6, "periods": 10**6}]
)
def test_impossible_designs_are_refused(options):
    with pytest.raises(rg.OptionError):
        rg.simulate(**options)
