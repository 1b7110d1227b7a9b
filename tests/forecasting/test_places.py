from itertools import permutations

import numpy as np
import pytest

from rankgas_core.forecasting import places
from tests import plain


def enumerate_orders(strengths):
    orders = np.array(list(permutations(range(len(strengths)))))
    return orders, np.exp((strengths[orders] - np.logaddexp.accumulate(strengths[orders][:, ::-1], axis=1)).sum(axis=1))


@pytest.mark.parametrize("spread", [0.0, 0.3, 3.0, 40.0, 300.0])
@pytest.mark.parametrize("size", range(1, 8))
def test_place_chances_equal_enumeration(size, spread):
    strengths = spread * np.random.default_rng(size).normal(size=size)
    orders, chances = enumerate_orders(strengths)
    expected = np.array([chances @ (orders == item) for item in range(size)])
    assert places.place_chances(strengths) == pytest.approx(expected, abs=1e-9)
    assert places.place_chances(strengths, 3) == pytest.approx(expected[:, :3], abs=1e-9)
    assert places.expected_ranks(strengths) == pytest.approx(expected @ np.arange(1, size + 1), abs=1e-9)


def test_chances_of_a_podium_in_order_and_in_any_order():
    strengths, podium = np.random.default_rng(0).normal(size=6), np.array([4, 0, 2])
    orders, chances = enumerate_orders(strengths)
    assert places.order_chance(strengths[None], podium) == pytest.approx(
        chances @ (orders[:, :3] == podium).all(axis=1)
    )
    assert places.set_chance(strengths[None], podium) == pytest.approx(
        chances @ np.isin(orders[:, :3], podium).all(axis=1)
    )
    whole = np.exp(plain.ranking(strengths, np.arange(6), np.arange(1, 7))[0])
    assert places.order_chance(strengths[None], np.arange(6)) == pytest.approx(whole)
    assert places.set_chance(strengths[None], np.arange(6)) == pytest.approx(1)


@pytest.mark.parametrize("seed", range(5))
def test_equal_items_get_equal_chances_in_any_input_order(seed):
    rng = np.random.default_rng(seed)
    strengths, shuffle = rng.integers(-2, 3, 15) * 0.7, rng.permutation(15)
    chances = places.place_chances(strengths)
    assert (places.place_chances(strengths[shuffle]) == chances[shuffle]).all()
    assert len(np.unique(chances, axis=0)) == len(np.unique(strengths))


@pytest.mark.parametrize("spread", [0.01, 2.0, 60.0])
def test_a_large_field_stays_exact(spread):
    strengths = spread * np.random.default_rng(0).normal(size=400)
    chances = places.place_chances(strengths)
    assert chances.sum(axis=0) == pytest.approx(1, abs=1e-9)
    assert chances.sum(axis=1) == pytest.approx(1, abs=1e-9)
    assert chances @ np.arange(1, 401) == pytest.approx(places.expected_ranks(strengths), abs=1e-6)
    assert places.place_chances(strengths, 3) == pytest.approx(chances[:, :3], abs=1e-9)
