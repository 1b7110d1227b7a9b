"""How numbers and names are put into words.

All text is written with "item", "period" and "podium". Where it leaves for a reader, `reword` puts the
file's own words in.
"""

import contextlib
import math
import re
from collections.abc import Iterable, Iterator
from contextvars import ContextVar
from dataclasses import dataclass, replace
from datetime import date
from typing import Protocol

import rankgas_core as rg

CITATION = (
    "Holý, V. and Zouhar, J. (2022). Modelling time-varying rankings with autoregressive and score-driven dynamics. "
    "Journal of the Royal Statistical Society, Series C."
)
MODEL_MEANINGS = {
    "static": "strengths never change",
    "mean-reverting": "form comes and goes around a long-run level",
    "random-walk": "every change in strength is there to stay",
    "adaptive": "the less is known about an item, the more a result counts",
}
ULTIMATE_MEANINGS = {
    "long-run strength": "Long-run strength is the level that an item returns to once form has faded.",
    "mean strength": "A random walk has no long-run level, so items rank by their mean strength while in contention.",
    "latest level": "Items rank by their level, without passing form, against the field in which they were last seen.",
}
CAREER_MEANING = (
    "Deserved wins add up an item's chances of winning each time, by strength in hindsight, so a short career "
    "cannot come first by luck. A peak is the mean chance of winning over the best run, all runs being equally long."
)
_DAY = r"\d{4}-\d\d-(\d\d)"
_COEFFICIENTS = {
    "alpha": "Reaction to a result (α{})",
    "phi": "Persistence (φ{})",
    "level_variance": "Variance of a newcomer's level",
    "level_drift": "Variance of a level's drift",
    "form_variance": "Variance of form",
    "newcomer": "A newcomer against the field",
    "from_bottom": "Weight of the ranking read upwards",
    "confidence": "Confidence of the forecast",
}


_OURS = re.compile(r"\b(item|period|podium)(s?)\b", re.IGNORECASE)
# The reader puts a user's text in straight quotes.
_QUOTED_OR_OURS = re.compile(r'"[^"]*"|(?P<article>\b[Aa]n? )?\b(?P<word>[Ii]tems?|[Pp]eriods?|[Pp]odiums?)\b')
_IRREGULAR = {"person": "people", "series": "series", "species": "species", "child": "children", "hero": "heroes"}


@dataclass(frozen=True)
class Words:
    """What items and periods are called. Calling it rewords a text."""

    item: str = "item"
    items: str = "items"
    period: str = "period"
    periods: str = "periods"
    theirs: frozenset[str] = frozenset()  # the user's own texts that hold one of our words, and must stay as they are
    shapes: frozenset[tuple[int, int]] = frozenset()  # where in such a text the word starts, and the text's length
    podium: str = "podium"  # which a survey does not have

    @classmethod
    def of(cls, words: tuple[str, str, str, str], own_texts: Iterable[str] = (), podium: str = "podium") -> "Words":
        longer = [form for word in words if not _OURS.fullmatch(word) for form in (word, capital(word))]
        likely = (text for text in (*own_texts, *longer) if "tem" in text or "eriod" in text or "odium" in text)
        theirs = frozenset(filter(_OURS.search, likely))
        shapes = frozenset((found.start(), len(text)) for text in theirs for found in _OURS.finditer(text))
        return cls(*words, theirs, shapes, podium)

    @property
    def podiums(self) -> str:
        return plural(self.podium)

    def __call__(self, text: str) -> str:
        return _QUOTED_OR_OURS.sub(self._replacement, text)

    def without_markup(self) -> "Words":
        forms = (self.item, self.items, self.period, self.periods)
        item, items, period, periods = (" ".join(re.findall(r"[^\W_]+(?:['’-][^\W_]+)*", word)) for word in forms)
        return replace(self, item=item, items=items, period=period, periods=periods)

    def _replacement(self, found: re.Match[str]) -> str:
        ours, at, text = found["word"], found.start("word"), found.string
        if not ours or any(text[at - start : at - start + size] in self.theirs for start, size in self.shapes):
            return found[0]
        word: str = getattr(self, ours.lower())
        word = capital(word) if ours[0].isupper() else word
        if not found["article"]:
            return word
        has_vowel = re.match(r"(?!uni|use|eu|one)[aeiou]|hour", word, re.IGNORECASE)
        return f"{found['article'][0]}{'n' if has_vowel else ''} {word}"


# Each thread has its own value, so one visitor's words never reach another's page.
_SPOKEN: ContextVar[Words | None] = ContextVar("words", default=None)


@contextlib.contextmanager
def speaking(words: Words) -> Iterator[None]:
    token = _SPOKEN.set(words)
    try:
        yield
    finally:
        _SPOKEN.reset(token)


def spoken() -> Words:
    return _SPOKEN.get() or Words()


def reword(text: str, *, markdown: bool = False) -> str:
    """In the words that are being spoken. For `markdown` they lose whatever could be read as markup."""
    return (spoken().without_markup() if markdown else spoken())(text)


def capital(text: str) -> str:
    return text[:1].upper() + text[1:]


def plural(noun: str) -> str:
    if noun in _IRREGULAR or re.search(r"(?<!hu)(?<!ger)man$", noun):
        return _IRREGULAR.get(noun, f"{noun[:-3]}men")
    if re.search(r"[^aeiou]y$", noun):
        return f"{noun[:-1]}ies"
    return noun + ("es" if noun.endswith(("s", "x", "z", "ch", "sh")) else "s")


class Modelled(Protocol):
    """A fit or a forecast."""

    @property
    def data(self) -> rg.Rankings: ...

    @property
    def model(self) -> str: ...

    @property
    def converged(self) -> bool: ...


def chance(probability: float, *, exact: bool = False) -> str:
    """A percentage that shows as 0% or 100% only if that is `exact`, and not a matter of rounding or sampling."""
    if math.isnan(probability):
        return ""
    if exact and probability in (0, 1):
        return f"{probability:.0%}"
    if probability < 0.001:
        return "<0.1%"
    return ">99.9%" if probability > 0.999 else f"{probability:.1%}"


def round_chance(probability: float, *, exact: bool = False) -> str:
    """For sentences."""
    return f"{probability:.0%}" if 0.095 <= probability < 0.99 else chance(probability, exact=exact)


def one_in(probability: float) -> str:
    if probability < 1e-9:
        return "less than 1 in a billion"
    return f"about 1 in {float(f'{1 / probability:.2g}'):,.10g}"


def ordinal(place: float) -> str:
    number = round(place)
    return f"{number:,}{'th' if 10 < number % 100 < 14 else {1: 'st', 2: 'nd', 3: 'rd'}.get(number % 10, 'th')}"


def place_name(place: float) -> str:
    """A mean place keeps its decimal, and infinity is unranked."""
    return "unranked" if math.isinf(place) else f"place {place:,.1f}" if place % 1 else ordinal(place)


def is_year(period: str) -> bool:
    return re.fullmatch(r"(1[5-9]|2[01])\d\d", period) is not None


def period_name(period: str) -> str:
    """As a sentence would put it."""
    if day := re.fullmatch(_DAY, period):
        with contextlib.suppress(ValueError):
            return f"{int(day[1])} {date.fromisoformat(period):%B %Y}"
    return f"period {period}" if period.isdigit() and not is_year(period) else period


def short_name(period: str) -> str:
    """For an axis."""
    name = period_name(period)
    return re.sub(r"([A-Z][a-z]{2})[a-z]*", r"\1", name) if re.fullmatch(_DAY, period) else period


def during(period: str) -> str:
    return f"{'on' if re.fullmatch(_DAY, period) else 'in'} {period_name(period)}"


def future_periods(data: rg.Rankings, count: int) -> list[str]:
    """Years if they can be told, and otherwise +1, +2, ..."""
    last = data.timeline[-2:]
    if len(last) == 2 and all(map(is_year, (data.timeline[0], *last))) and int(last[1]) > int(last[0]):
        return [str(int(last[1]) + step * (int(last[1]) - int(last[0]))) for step in range(1, count + 1)]
    return [f"+{step}" for step in range(1, count + 1)]


def next_time(data: rg.Rankings) -> str:
    if start := data.start_list:
        return during(start.period)
    (period,) = future_periods(data, 1)
    return f"in {period}" if is_year(period) else "next time"


def model_name(fit: Modelled) -> str:
    """Wherever a fit is named, it says if it did not converge."""
    return fit.model + ("" if fit.converged else " (not converged)")


def coefficient_name(name: str) -> str:
    if name.startswith("beta["):
        return f"Effect of {name[5:-1]} (β)"
    if lag := re.fullmatch(r"(alpha|phi)(\d+)", name):
        return _COEFFICIENTS[lag[1]].format("" if lag[2] == "1" else f", lag {lag[2]}")
    return _COEFFICIENTS[name]
