"""The reader's entry points."""

import io
import os
from dataclasses import dataclass, replace
from pathlib import Path
from typing import IO, Any, TypeAlias

import numpy as np
import pandas as pd

from rankgas_core.entries import arrange
from rankgas_core.rankings import Rankings
from rankgas_core.reading.options import ReadOptions

Source: TypeAlias = str | os.PathLike[str] | bytes | IO[bytes] | IO[str] | pd.DataFrame


@dataclass(frozen=True)
class Reading:
    rankings: Rankings
    options: ReadOptions
    covariate_choices: tuple[str, ...]
    similar_names: tuple[tuple[str, ...], ...]


@dataclass(frozen=True)
class Preview:
    table: pd.DataFrame
    sheets: tuple[str, ...]


def preview(source: Source, options: ReadOptions) -> Preview:
    if isinstance(source, pd.DataFrame):
        return Preview(source.astype(str), ())
    file: Any = io.BytesIO(source) if isinstance(source, bytes) else source
    return Preview(pd.read_csv(Path(file) if isinstance(file, str) else file, dtype=str, na_filter=False), ())


def interpret(source: Source, options: ReadOptions, covariate_file: Source | None = None) -> Reading:
    table = preview(source, options).table
    time, item, rank = table.columns[:3]
    table = table[~table[item].isin(options.drop)]
    step = table[time].astype(int)
    table = table[step.between(int(options.from_ or step.min()), int(options.to or step.max()))]
    step = table[time].astype(int)
    timeline = range(step.min(), step.max() + 1)
    period = (step - step.min()).to_numpy()
    code, items = pd.factorize(table[item], sort=True)
    key = table[rank].replace({"unranked": "inf", "absent": "nan", "suspended": "nan"}).to_numpy(dtype=float)
    missing = options.missing or "unranked"
    values = np.full((len(timeline), len(items), len(options.covariates)), np.nan)
    values[period, code] = table[list(options.covariates)].to_numpy(dtype=float)
    entries = arrange(
        shape=(len(timeline), len(items)),
        ranking_period=np.arange(len(timeline)),
        weight=np.ones(len(timeline)),
        ranking=period,
        item=code,
        key=key,
        add_unlisted=missing == "unranked",
    )
    rankings = Rankings(tuple(items), tuple(map(str, timeline)), entries, missing, options.covariates, values)
    filled = replace(options, time=(time,), item=(item,), rank=rank, layout="long", missing=missing)
    return Reading(rankings, filled, tuple(table.columns[3:]), ())


def read(source: Source, *, covariate_file: Source | None = None, **options: Any) -> Rankings:
    return interpret(source, ReadOptions(**options), covariate_file).rankings
