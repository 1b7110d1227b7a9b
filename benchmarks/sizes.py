"""Whole commands on real files of real sizes, each in a process of its own."""

import json
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Any

import elo_mmr_py
import numpy as np
import pandas as pd

import rankgas_core as rg
from benchmarks.engine import Rows
from rankgas_core.model.pairs import pair_accuracy

_BACKTESTS = {
    "fortune500.csv": (),
    "fifa_ranking.csv": (),
    "netflix_top10.xlsx": ("--where", "category=Films (English)"),
}
_CAUTION = 1.5  # deviations below its mean, at which Elo-MMR's ratings order contests better than at the mean
_START = 1500.0 - _CAUTION * 350.0


def command(*words: str | Path) -> tuple[float, float, Any]:
    """Its seconds, its peak memory in GB, and its JSON."""
    with tempfile.TemporaryFile() as out:
        started = time.perf_counter()
        process = subprocess.Popen(
            [Path(sys.executable).with_name("rankgas"), *words, "--json"], stdout=out, stderr=subprocess.DEVNULL
        )
        _, status, usage = os.wait4(process.pid, 0)
        seconds, process.returncode = time.perf_counter() - started, status
        out.seek(0)
        return seconds, usage.ru_maxrss / 1e6, json.load(out)


def backtests(folder: Path | None) -> Rows:
    for name, flags in _BACKTESTS.items():
        if folder and (folder / name).is_file():
            seconds = command("backtest", folder / name, *flags, "--refit-every", "10")[0]
            yield f"`backtest --refit-every 10` of {name}", "10 s", f"{seconds:.1f} s", seconds <= 10


def matches(folder: Path | None) -> Rows:
    if files := sorted(folder.glob("premier_league/*.csv")) if folder else []:
        seconds = min(command("forecast", *files)[0] for _ in range(2))
        yield (
            f"`forecast` of {len(files)} seasons of matches, with its track record",
            "5 s",
            f"{seconds:.1f} s",
            seconds <= 5,
        )


def contests(folder: Path | None) -> Rows:
    if not folder or not (path := folder / "codeforces.csv.gz").is_file():
        return
    ours, memory, _ = command("forecast", path)
    record = command("backtest", path, "--model", "blend", "--refit-every", "100000")[2]
    theirs, their_pairs = _elo_mmr(rg.read(path))
    measured = f"{ours / theirs:.2f}× ({ours:.0f} s against {theirs:.0f} s)"
    yield "`forecast` of Codeforces, against one pass of Elo-MMR's `mmr-fast`", "0.5×", measured, ours <= theirs / 2
    yield "Its peak memory", "3 GB", f"{memory:.1f} GB", memory <= 3
    our_pairs = record["models"]["blend"]["pair_accuracy"]
    yield (
        "Its pairs in the right order, later half",
        f"Elo-MMR's {their_pairs:.2%}",
        f"{our_pairs:.2%}",
        our_pairs >= their_pairs,
    )


def _elo_mmr(data: rg.Rankings) -> tuple[float, float]:
    """The seconds of one pass, without reading or history, and from a second pass the later half's pair accuracy."""
    held = [(item, place) for t in range(len(data.timeline)) for item, place, _ in data.entries.rankings_of(t)]
    contests = []
    for item, place in held:
        names, last = [data.items[i] for i in item], np.searchsorted(place, place, side="right") - 1
        contests.append(elo_mmr_py.Contest(list(zip(names, (place - 1).tolist(), last.tolist(), strict=True))))
    started = time.perf_counter()
    elo_mmr_py.rate_latest(contests, "mmr-fast")
    seconds, players = time.perf_counter() - started, elo_mmr_py.rate(contests, "mmr-fast")
    after: list[dict[int, float]] = [{} for _ in held]
    for i, name in enumerate(data.items):
        for event in players[name].events if name in players else ():
            after[event.contest_index][i] = event.rating_mu - _CAUTION * event.rating_sig
    merit, accuracies = np.full(len(data.items), _START), []
    for (item, place), ratings in zip(held, after, strict=True):
        accuracies.append(pair_accuracy(merit[item], place))
        merit[list(ratings)] = list(ratings.values())
    return seconds, float(np.mean(accuracies[len(held) // 2 :]))


def runners(_: Path | None) -> Rows:
    def cost(n_runners: int, n_races: int) -> tuple[float, float]:
        rng = np.random.default_rng(0)
        field = np.array([rng.choice(n_runners, 12, replace=False) for _ in range(n_races)])
        showing = rng.normal(size=n_runners)[field] + rng.gumbel(size=field.shape)
        table = pd.DataFrame({"race": np.arange(1, n_races + 1).repeat(12), "runner": [f"R{i}" for i in field.flat]})
        with tempfile.TemporaryDirectory() as folder:
            table.assign(place=(-showing).argsort().argsort().ravel() + 1).to_csv(f"{folder}/races.csv", index=False)
            seconds, memory, answer = command("fit", f"{folder}/races.csv")
        return seconds if len(answer["models"]) == 4 else np.inf, memory

    seconds, memory = base = cost(4000, 2000)
    work = "`rankgas fit`, four models, 4,000 runners in 2,000 races of 12"
    yield work, "3 s", f"{seconds:.1f} s, {memory:.2f} GB", seconds <= 3
    slower, larger = np.divide(cost(40_000, 20_000), base)
    measured = f"{slower:.1f}× the time, {larger:.1f}× the memory"
    yield "Ten times the runners and the races", "12×", measured, max(slower, larger) <= 12
