"""One-step-ahead gain of the four models beside TrueSkill and OpenSkill: python -m benchmarks.peers FOLDER

The peers' drift, and the scale that turns their ratings into strengths, are tuned on the earlier half of the periods.
"""

import sys
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np
import trueskill
from joblib import Parallel, delayed
from openskill.models import PlackettLuce
from scipy import optimize

import rankgas_core as rg
from benchmarks import datasets
from rankgas_core.arrays import Floats
from rankgas_core.backtesting.backtest import Contests
from rankgas_core.model.plackett_luce import evaluate
from rankgas_core.model.projection import Draw
from rankgas_core.model.specification import MODELS

Peer: TypeAlias = Callable[[float], tuple[Callable[[], Any], Callable[..., Any]]]
DRIFTS = (0.05, 0.15, 0.3, 0.5, 0.8, 1.3, 2.0, 3.0)


def true_skill(drift: float) -> tuple[Callable[[], Any], Callable[..., Any]]:
    environment = trueskill.TrueSkill(tau=drift, draw_probability=0.01)
    return environment.create_rating, environment.rate


def open_skill(drift: float) -> tuple[Callable[[], Any], Callable[..., Any]]:
    model = PlackettLuce(tau=drift)
    return model.rating, model.rate


def ratings_before(peer: Peer, drift: float, periods: Sequence[list[Draw]]) -> list[tuple[int, Draw, Floats]]:
    """Each ranking with its period and the ratings going into that period."""
    ratings: dict[int, Any] = {}
    (new, rate), rated = peer(drift), []
    for t, draws in enumerate(periods):
        ratings |= {i: new() for draw in draws for i in draw.order[0] if i not in ratings}
        rated += [(t, draw, np.array([ratings[i].mu for i in draw.order[0]])) for draw in draws]
        for (items,), place, _ in draws:
            if len(items) > 1:
                after = rate([[ratings[i]] for i in items], ranks=np.where(place, place, len(place)).tolist())
                ratings |= {i: team[0] for i, team in zip(items, after, strict=True)}
    return rated


def gains(rated: Sequence[tuple[int, Draw, Floats]], scale: float) -> Floats:
    """By period."""
    by_period: dict[int, list[tuple[float, float]]] = {}
    for t, draw, ratings in rated:
        forecast, guess = evaluate(np.outer([scale, 0.0], ratings), draw.place)[0]
        by_period.setdefault(t, []).append((forecast - guess, draw.weight))
    return np.array([np.average(gain, weights=weight) for gain, weight in map(np.transpose, by_period.values())])


def peer_gains(peer: Peer, data: rg.Rankings) -> Floats:
    contests = Contests.of(data)
    periods, split = [contests.draws(t) for t in range(len(data.timeline))], int(contests.tested()[0])

    def tuned(drift: float) -> tuple[float, float, float]:
        earlier = ratings_before(peer, drift, periods[:split])
        best = optimize.minimize_scalar(lambda scale: -gains(earlier, scale).sum(), bounds=(0.0, 3.0), method="bounded")
        return float(best.fun), drift, float(best.x)

    _, drift, scale = min(map(tuned, DRIFTS))
    return gains([row for row in ratings_before(peer, drift, periods) if row[0] >= split], scale)


def row(name: str, data: rg.Rankings) -> str:
    record, rivals = rg.backtest(data), [peer_gains(peer, data) for peer in (open_skill, true_skill)]
    lead = record.by_period("adaptive")["gain"] - rivals[1]
    figures: list[float] = [
        *(rival.mean() for rival in rivals),
        *(record.by_period(name)["gain"].mean() for name in ("last result", *MODELS)),
    ]
    cells = (f"**{gain:.2f}**" if gain == max(figures) else f"{gain:.2f}" for gain in figures)
    return f"| {name} | {' | '.join(cells)} | {lead.mean():+.2f} ± {lead.std() / np.sqrt(len(lead)):.2f} |"


def main() -> None:
    if len(sys.argv) != 2 or not Path(sys.argv[1]).is_dir():
        sys.exit("Give a folder of data: make peers DATA=FOLDER")
    columns = ("Data", "OpenSkill", "TrueSkill", "last result", *MODELS, "adaptive − TrueSkill")
    print(f"| {' | '.join(columns)} |\n|---{'|--:' * (len(columns) - 1)}|")
    rows = (delayed(row)(name, data) for name, data in datasets.load(Path(sys.argv[1])).items())
    for line in Parallel(n_jobs=-1, return_as="generator")(rows):
        print(line, flush=True)


if __name__ == "__main__":
    main()
