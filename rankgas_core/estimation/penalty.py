"""The ridge penalty λ·Σ(long-run strength)²: when it is needed, and how large it should be."""

import math

import numpy as np
from scipy import linalg, optimize, sparse
from scipy.sparse import csgraph

from rankgas_core.arrays import Ints
from rankgas_core.entries import UNRANKED, Entries
from rankgas_core.estimation.search import Search
from rankgas_core.model.likelihood import Form, Likelihood

_FEW_ITEMS = 50  # for which squaring the whole graph is quicker than building a sparse one
_LEAST, _MOST = 1e-6, 100.0


def outsiders(entries: Entries, n_items: int) -> Ints:
    """The items outside the largest strongly connected part of the "beat" graph.

    With any, the likelihood has no finite peak (Hunter 2004). Tied items beat each other.
    """
    item, place = entries.item, entries.place
    is_ranked = place != UNRANKED
    # Chains carry the same reachability as all pairs: each entry hangs on the nearest ranked entry above it.
    above = np.maximum.accumulate(np.where(is_ranked, np.arange(len(item)), 0))[:-1]
    follows = np.ones(len(item), dtype=bool)
    follows[entries.ranking_start[:-1]] = False
    winner, loser = item[above][follows[1:]], item[1:][follows[1:]]
    tied = (place[above] == place[1:])[follows[1:]]
    part = _strong_parts(np.concatenate((winner, loser[tied])), np.concatenate((loser, winner[tied])), n_items)
    sizes = np.bincount(part)
    return np.flatnonzero((part != sizes.argmax()) | (sizes.max() == 1))


def _strong_parts(source: Ints, target: Ints, n_items: int) -> Ints:
    """Each item's strongly connected part, named by its first member."""
    if n_items <= _FEW_ITEMS:
        reaches = np.eye(n_items)
        reaches[source, target] = 1.0
        for _ in range(n_items.bit_length()):
            reaches = np.sign(reaches @ reaches)
        return np.asarray((reaches * reaches.T).argmax(axis=1))
    graph = sparse.csr_array((np.ones(len(source)), (source, target)), shape=(n_items, n_items))
    _, part = csgraph.connected_components(graph, connection="strong")
    return np.asarray(np.unique(part, return_index=True)[1][part])


def tune(search: Search) -> float:
    """The λ that maximises the static model's Laplace marginal likelihood, with β at its best value."""
    likelihood = Likelihood(search.panel, Form())
    theta, n_items = np.zeros(likelihood.size), likelihood.n_items

    def minus_log_evidence(log_penalty: float) -> float:
        nonlocal theta
        penalty = math.exp(log_penalty)
        peak = search.climb(Likelihood(search.panel, Form(penalty=penalty)), theta)
        theta = peak.theta
        precision = likelihood.level_hessian(theta) / (2.0 * penalty)
        precision.flat[:: n_items + 1] += 1.0
        return peak.loss + float(np.log(np.diag(linalg.cholesky(precision, overwrite_a=True))).sum())

    bounds = (math.log(_LEAST), math.log(_MOST))
    best = optimize.minimize_scalar(minus_log_evidence, bounds=bounds, method="bounded", options={"xatol": 0.02})
    # Two digits are all that the evidence tells, and they make the value easy to quote and to reproduce.
    return float(f"{math.exp(best.x):.2g}")
