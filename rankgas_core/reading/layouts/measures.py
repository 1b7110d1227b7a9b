"""Which column of a long table holds the result."""

import re
from collections.abc import Sequence

import numpy as np
import pandas as pd

from rankgas_core.arrays import Floats, Ints
from rankgas_core.errors import DataError
from rankgas_core.notes import Note, Remedy, Weight
from rankgas_core.reading.cells import vocabulary
from rankgas_core.reading.cells.places import are_whole, likeness_to_places
from rankgas_core.reading.layouts import roles
from rankgas_core.reading.phrases import listing, quoted
from rankgas_core.reading.tables.columns import Column

_PLAUSIBLE = 0.7  # the merit at which a column is taken for the places
_SAME_ORDER = 0.98
_MEDAL_WORD = re.compile(r"medals?|(?<=..)s$", re.I)


def choose_result(free: Sequence[Column], ranking: Ints, notes: list[Note]) -> tuple[Column, bool]:
    """The column to rank by, and whether it holds scores."""
    numeric = [column for column in free if column.holds_results and not _is_calendar(column)]
    scores = [column for column in numeric if column.named(vocabulary.SCORE) and not is_sideshow(column.heading)]
    medals = medal_columns(numeric)
    merits = {column: 0.0 if column in medals else _merit_as_places(column, ranking) for column in numeric}
    plausible = [column for column in numeric if merits[column] >= _PLAUSIBLE]
    if not plausible:
        return _deciding_score(numeric, ranking, notes), True
    if len(plausible) > 1 and scores:
        merits |= {
            column: merits[column] + abs(_agreement(column.places, scores[0].numbers, ranking)) for column in plausible
        }
    best = max(plausible, key=lambda column: merits[column])
    rivals = [column.name for column in plausible if not _says_the_same(column, best)]
    if rivals or (best.heading and not best.named(vocabulary.RANK)):
        doubt = f", not from {listing(rivals, 3)}" if rivals else ""
        others = [Remedy(f"Rank by {quoted(name)}", {"rank": name}) for name in rivals[:3]]
        words = f"The places were taken from {quoted(best.name)}{doubt}."
        weight: Weight = "info" if best.named(vocabulary.RANK) else "check"
        notes.append(Note("result-column", words, weight, others, () if others else ["rank", "score"]))
    return best, False


def medal_columns(columns: Sequence[Column]) -> list[Column]:
    """Gold, silver and bronze, if all three are counted."""
    counts = [column for column in columns if column.holds_results]
    found = [
        [column for column in counts if medal.spell(_MEDAL_WORD.sub("", column.heading))] for medal in vocabulary.MEDALS
    ]
    return (
        [matches[0] for matches in found] if all(matches and are_whole(matches[0].numbers) for matches in found) else []
    )


def is_sideshow(heading: str) -> bool:
    """Whether the name says that it is some other ranking: the last one, the starting grid, `Rank N-1`."""
    return vocabulary.NOT_RESULT.within(heading) or heading.endswith("-1")


def _deciding_score(numeric: Sequence[Column], ranking: Ints, notes: list[Note]) -> Column:
    if not numeric:
        raise DataError("No column holds places or scores.", "no-result", see=["rank", "score", "layout"])
    if len(numeric) == 1:
        return numeric[0]
    measures = [column for column in numeric if not is_sideshow(column.heading)]
    best = _named_as_the_result(measures) or _borne_out(measures, ranking)
    if best is None:
        words = f"No column holds places, and the items could be ranked by {listing(roles.names(numeric), 8)}."
        answers = [Remedy(column.name, {"score": column.name}) for column in numeric]
        raise DataError(f"Which measure? {words}", "which-measure", answers, ["rank", "layout"])
    notes.append(
        Note("result-column", f"No column holds places, so {quoted(best.name)} decides.", "check", see=["score"])
    )
    return best


def _named_as_the_result(measures: Sequence[Column]) -> Column | None:
    """The one column whose heading says that it decides: `Points`, `Overall score` among other scores, `Wins`."""
    medals = medal_columns(measures)
    exact = [column for column in measures if vocabulary.SCORE.spell(_without_unit(column))]
    if exact and not (medals and vocabulary.TOTAL.spell(exact[0].heading)):
        return exact[0]
    if medals:
        return medals[0]
    parts = {column: set(vocabulary.words(_without_unit(column))) for column in measures}
    telling = vocabulary.SCORE.members - vocabulary.VAGUE_SCORE.members
    named = [column for column in measures if parts[column] & telling and not column.named(vocabulary.ONE_SIDE)]
    # An index that follows other measures is one more of them.
    named = [column for column in named if parts[column] & telling != {"index"} or column is measures[0]]
    for likely in (
        [column for column in named if all(parts[column] <= parts[other] for other in named)],
        [column for column in named if column.named(vocabulary.TOTAL | vocabulary.Words("final"))],
        *([column for column in measures if tally.spell(column.heading)] for tally in vocabulary.TALLIES),
    ):
        if len(likely) == 1:
            return likely[0]
    return None


def _borne_out(measures: Sequence[Column], ranking: Ints) -> Column | None:
    """A heading that only hints, such as `Revenue`, decides if the rows follow it alone or all others agree with it."""
    downwards = -np.arange(len(ranking), dtype=np.float64)
    for column in measures:
        hint = _without_unit(column)
        if vocabulary.SCORE.within(hint) or vocabulary.COUNT.spell(hint):
            rivals = [other for other in measures if _agreement(column.numbers, other.numbers, ranking) <= _SAME_ORDER]
            sorting = [abs(_agreement(other.numbers, downwards, ranking)) > _SAME_ORDER for other in rivals]
            if not rivals or (_agreement(column.numbers, downwards, ranking) > _SAME_ORDER and not any(sorting)):
                return column
    return None


def _without_unit(column: Column) -> str:
    return re.sub(r"(?<=.)[(\[].*", "", column.heading)


def _agreement(one: Floats, other: Floats, ranking: Ints) -> float:
    """From -1 to 1: how closely two columns put the rankings in the same order."""
    frame = pd.DataFrame({"one": one, "other": other}).dropna()
    ranks = frame.groupby(ranking[frame.index]).rank(pct=True)
    return float(ranks["one"].corr(ranks["other"])) if len(ranks) > 2 and ranks.std().min() > 0 else 0.0


def _is_calendar(column: Column) -> bool:
    return (vocabulary.YEAR | vocabulary.DATE).spell(column.heading)


def _merit_as_places(column: Column, ranking: Ints) -> float:
    if column.share(lambda text: "." in text.rstrip("05.")) > 0.5 or not are_whole(column.places):
        return 0.0
    if column.share(lambda text: text.startswith("+")) > 0.2:  # a change, a gap, or strokes over par
        return 0.0
    if is_sideshow(column.heading):
        name = -0.5
    elif column.named(vocabulary.RANK):
        name = 0.8 + 0.1 * column.named(vocabulary.FINISH) + 0.05 * vocabulary.RANK.spell(column.heading)
    elif column.holds_ordinals:
        name = 0.7
    elif column.named(vocabulary.MAYBE_RANK):
        name = 0.3
    else:
        name = -0.5 * column.named(vocabulary.SCORE)
    return name + likeness_to_places(column.places, ranking)


def _says_the_same(one: Column, other: Column) -> bool:
    both = np.isfinite(one.places) & np.isfinite(other.places)
    return bool((one.places[both] == other.places[both]).all())
