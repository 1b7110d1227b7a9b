"""Answers about a fit that every page asks for, and that take a while among many items."""

from collections.abc import Callable
from functools import wraps
from typing import TypeVar
from weakref import WeakKeyDictionary

import pandas as pd

import rankgas_core as rg

Answer = TypeVar("Answer")


def once(question: Callable[[rg.Fit], Answer]) -> Callable[[rg.Fit], Answer]:
    """The answer lasts as long as the fit, and is shared: it must not hold the fit, nor be changed."""
    answers: WeakKeyDictionary[rg.Fit, Answer] = WeakKeyDictionary()

    @wraps(question)
    def remembered(fit: rg.Fit) -> Answer:
        if fit not in answers:
            answers[fit] = question(fit)
        return answers[fit]

    return remembered


@once
def present_field(fit: rg.Fit) -> "pd.Series[float]":
    """Strengths now, from the strongest down."""
    current = fit.current
    return current["strength"][current["in_field"]]


@once
def by_standing(fit: rg.Fit) -> list[str]:
    """All items for a picker: the present field from the strongest down, and then the others."""
    return fit.current.sort_values("in_field", ascending=False, kind="stable").index.tolist()


@once
def ranking(fit: rg.Fit) -> pd.DataFrame:
    return fit.ultimate_ranking(None)


@once
def ranking_with_intervals(fit: rg.Fit) -> pd.DataFrame:
    return fit.ultimate_ranking()


@once
def careers(fit: rg.Fit) -> pd.DataFrame:
    return fit.careers


@once
def surprises(fit: rg.Fit) -> pd.DataFrame:
    return fit.surprises(15)


@once
def score_autocorrelation(fit: rg.Fit) -> pd.DataFrame:
    return fit.score_autocorrelation()
