import math
from itertools import permutations

import numpy as np
import pytest

from rankgas_core.model.plackett_luce import evaluate
from tests import plain

SEEDS = range(12)


def test_the_papers_three_teams():
    loglik, scores = evaluate(np.array([[2.0, 0, -2], [-2, 0, 2]]))
    assert np.exp(loglik) == pytest.approx([0.763, 0.002], abs=5e-4)
    assert scores[1, ::-1] == pytest.approx([-1.75, 0.76, 0.98], abs=5e-3)


@pytest.mark.parametrize("seed", SEEDS)
def test_chances_of_all_orders_sum_to_one_and_the_score_has_mean_zero(seed):
    rng = np.random.default_rng(seed)
    strengths = rng.normal(size=rng.integers(2, 7)) * 10 ** rng.uniform(-1, 2.5)
    orders = np.array(list(permutations(range(len(strengths)))))
    loglik, scores = evaluate(strengths[orders])
    assert np.exp(loglik).sum() == pytest.approx(1, abs=1e-12)
    assert np.exp(loglik) @ np.take_along_axis(scores, orders.argsort(), 1) == pytest.approx(0, abs=1e-12)


@pytest.mark.parametrize("seed", SEEDS)
def test_scores_sum_to_zero_within_the_papers_bounds(seed):
    rng = np.random.default_rng(seed)
    (scores,) = evaluate(2 * rng.normal(size=rng.integers(2, 40)))[1]
    assert scores.sum() == pytest.approx(0, abs=1e-10)
    assert ((1 - np.arange(1, len(scores) + 1) < scores) & (scores < 1)).all()
    assert scores[-1] < 0


@pytest.mark.parametrize("seed", SEEDS)
def test_ties_and_unranked_items_follow_the_plain_version(seed):
    rng = np.random.default_rng(seed)
    strengths, place = (
        3 * rng.normal(size=12),
        np.append(np.sort(rng.integers(1, 6, 12 - seed % 4)), [0] * (seed % 4)).astype(int),
    )
    loglik, scores = evaluate(strengths, place, "efron")
    expected = plain.ranking(strengths, np.arange(12), place, wide=13)
    assert loglik[0] == pytest.approx(expected[0], abs=1e-11)
    assert scores[0] == pytest.approx(expected[1], abs=1e-12)


def test_a_tie_among_equals_has_the_chance_of_its_orders():
    assert evaluate(np.zeros(5), np.array([1, 1, 1, 4, 5]))[0][0] == pytest.approx(math.log(6 / 120))


def test_strengths_thousands_apart_neither_overflow_nor_lose_digits():
    loglik, scores = evaluate(np.array([[5000.0, 1, 0, -5000], [-5000, 0, 1, 5000]]))
    assert loglik == pytest.approx([-math.log(1 + math.exp(-1)), -10000 - 5000 - 4999], abs=1e-9)
    assert scores[1] == pytest.approx([1, 1, 1, -3])
