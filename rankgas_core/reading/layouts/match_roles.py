"""Which columns of a list of matches hold the sides, the result and the ground."""

import itertools
import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple, TypeAlias

import numpy as np

from rankgas_core.reading.cells import match_words, outcomes, vocabulary
from rankgas_core.reading.cells.labels import named_place
from rankgas_core.reading.cells.match_words import MARKS, Pairing, halves
from rankgas_core.reading.cells.numbers import is_blank
from rankgas_core.reading.layouts import match_results, roles
from rankgas_core.reading.options import ReadOptions
from rankgas_core.reading.tables.columns import Column
from rankgas_core.reading.tables.table import Table

Pair: TypeAlias = tuple[Column, Column]

_MOST_COLUMNS_TO_TRY = 12
_CODE = vocabulary.CODE | vocabulary.Words("abbreviation short")
_TIE = vocabulary.Words("tie draw")


class Sides(NamedTuple):
    columns: Pair
    pairing: Pairing | None  # None where the headings do not say


def are_matches(table: Table, options: ReadOptions) -> bool:
    """A table with places or voters holds rankings, whatever else it says about winners or about home."""
    if options.result or options.home:
        return True
    if options.rank or options.score or options.by or options.weight or options.rows_are or len(options.item) == 1:
        return False
    sides = find_sides(table)
    if sides is None or (options.item and not _share_names(roles.given(table, options.item, "item"), 0)):
        return False
    others = [column for column in table.columns if column not in sides.columns]
    has_result = bool(find_result(table, sides))
    # `Rk` only numbers the rows of a schedule.
    if any(
        vocabulary.RANK.spell(c.heading) and c.holds_results and not (c.is_unique and c.name == "Rk") for c in others
    ):
        has_items = any(vocabulary.ITEM.spell(column.heading) for column in others)
        return sides.pairing in ("home", "colour") and has_result and not has_items
    if sides.pairing == "winner":
        is_poll = any((vocabulary.BALLOT | vocabulary.WEIGHT).spell(column.heading) for column in others)
        goes_on = any(column.holds_names and (named_place(column.heading) or 0) > 1 for column in others)
        return not (is_poll or goes_on or options.missing == "unranked")
    return has_result or sides.pairing == "home"


def find_sides(table: Table) -> Sides | None:
    """The first pair of sides that has a result, or else the first."""
    headed = [Sides(pair, pairing) for pairing in MARKS if (pair := _headed_sides(table, pairing))]
    found = headed or [Sides(pair, None) for pair in _unheaded_sides(table)]
    return next((sides for sides in found if find_result(table, sides)), found[0] if found else None)


def given_sides(first: Column, second: Column) -> Sides:
    """With the home side or the winner first, where the headings tell."""
    for pairing in MARKS:
        for pair in ((first, second), (second, first)):
            if all(_is_side(column, side, pairing) for side, column in enumerate(pair)):
                return Sides(pair, pairing)
    return Sides((first, second), None)


def _is_side(column: Column, side: int, pairing: Pairing) -> bool:
    return any(
        half.side == side
        and match_words.names_a_side(half.stem)
        and (len(half.mark) > 1 or len(half.stem) > 2 or (pairing, half.stem) == ("home", "t"))
        for half in halves(column.heading, pairing)
    )


def _headed_sides(table: Table, pairing: Pairing) -> Pair | None:
    firsts, seconds = ([c for c in table.columns if _is_side(c, side, pairing) and not c.is_empty] for side in (0, 1))
    pairs = [pair for pair in itertools.product(firsts[:6], seconds[:6]) if pair[0] is not pair[1]]
    if pairing == "numbered":  # `team 3` makes it an ordering list
        headings = {vocabulary.words(column.heading) for column in table.columns}
        pairs = [
            pair
            for pair in pairs
            if not any(
                tuple(third if word == second else word for word in vocabulary.words(pair[1].heading)) in headings
                for second, third in (("2", "3"), ("b", "c"))
                if second in vocabulary.words(pair[1].heading)
            )
        ]
    named = [pair for pair in pairs if all(map(_holds_words, pair))]
    numbered = [
        pair
        for pair in pairs
        if all(column.share(str.isdigit) == 1 for column in pair)
        and (pairing == "winner" or not any(map(MARKS[pairing][0].spell, roles.names(pair))))
        and _share_names(pair, 0.2)
    ]
    return min(named or numbered, key=lambda pair: sum(column.named(_CODE) for column in pair), default=None)


def _unheaded_sides(table: Table) -> list[Pair]:
    """The only two columns that draw on the same names, under headings that have no other meaning."""
    names = [column for column in table.columns[:_MOST_COLUMNS_TO_TRY] if column.holds_names and _holds_words(column)]
    pairs = [pair for pair in itertools.combinations(names, 2) if _share_names(pair, 0.6)]
    if len(pairs) != 1 or any(named_place(column.heading) for column in pairs[0]):
        return []
    is_twice = vocabulary.words(pairs[0][0].heading) == vocabulary.words(re.sub(r"\.1$", "", pairs[0][1].heading))
    return pairs if is_twice or not any(column.named(vocabulary.HEADING) for column in pairs[0]) else []


def _holds_words(column: Column) -> bool:
    is_yes_or_no = len(column.texts) <= 3 and set(map(vocabulary.truth, filter(None, column.texts))) == {True, False}
    return column.share(lambda text: any(map(str.isalpha, text))) > 0.5 and not (column.holds_dates or is_yes_or_no)


def _share_names(pair: Sequence[Column], least: float) -> bool:
    """Whether over that share of the names is in both columns, though seldom in one row."""
    if len(pair) != 2:
        return False
    one, other = (set(column.texts) - {""} for column in pair)
    if len(one & other) <= least * len(one | other):
        return False
    rows = range(min(len(pair[0]), 200))
    return sum(pair[0].text(row) == pair[1].text(row) for row in rows) <= max(1, len(rows) / 10)


def paired(columns: Sequence[Column], pairing: Pairing) -> dict[str, Pair]:
    """The columns that differ only in which side they are about, by their stem."""
    found: tuple[dict[str, Column], dict[str, Column]] = ({}, {})
    for column in columns:
        for side, stem, _ in halves(column.heading, pairing):
            found[side].setdefault(stem, column)
    return {stem: (first, second) for stem, first in found[0].items() if (second := found[1].get(stem, first)) != first}


def find_result(table: Table, sides: Sides) -> list[Column]:
    """The score, in two columns or one, and then the column that says who won. Either may be missing."""
    free = [column for column in table.columns if column not in sides.columns]
    final = [column for column in free if not column.named(match_words.NOT_FINAL)]
    verdicts = [sides.columns[0]] if sides.pairing == "winner" else _verdicts(final, sides)[:1]
    said = match_results.read_verdict(verdicts[0], sides.columns) if verdicts else None
    for score in _scores(table, final, sides, may_guess=not verdicts):
        if said is None:
            return list(score)
        margin = -np.diff(match_results.read_scores(score), axis=1)[:, 0]
        margin *= -1 if len(score) == 1 and match_results.is_away_first(table, sides.columns) else 1
        both = np.isfinite(said) & np.isfinite(margin) & (margin != 0)
        if both.any() and np.mean(np.sign(margin[both]) == said[both]) >= 0.9:
            is_drawn_too = verdicts[0] in sides.columns and verdicts[0].named(_TIE)
            return [*score, *verdicts * (not is_drawn_too and verdicts[0] not in score)]
    return verdicts


def _verdicts(free: Sequence[Column], sides: Sides) -> list[Column]:
    def is_verdict(column: Column) -> bool:
        if not column.named(match_words.RESULT) or column.is_empty or column.named(MARKS["home"][1]):
            return False
        if column.holds_numbers and match_words.score_likeness("".join(vocabulary.words(column.heading))) > 1:
            return False
        if column.holds_numbers and any(match_words.score_likeness(half.stem) for half in _any_halves(column)):
            return False
        said = match_results.read_verdict(column, sides.columns)[~column.where(match_results.says_nothing)]
        return len(said) > 0 and bool(np.isfinite(said).mean() >= (1 if column.holds_numbers else 0.7))

    return sorted(filter(is_verdict, free), key=lambda column: not match_words.RESULT.spell(column.heading))


def _any_halves(column: Column) -> list[match_words.Half]:
    return [half for pairing in MARKS for half in halves(column.heading, pairing) if half.mark]


def _scores(table: Table, free: Sequence[Column], sides: Sides, may_guess: bool) -> Iterator[Sequence[Column]]:
    """The likeliest first."""

    def hold_counts(pair: Sequence[Column]) -> bool:
        return all(column.is_empty or column.share(match_results.is_count) > 0.6 for column in pair)

    in_file_order = 1 if table.columns.index(sides.columns[0]) < table.columns.index(sides.columns[1]) else -1
    pairings: list[Pairing] = ["winner"] if sides.pairing == "winner" else ["home", "numbered"]
    stems = [item for pairing in (sides.pairing or "home", *pairings) for item in paired(free, pairing).items()]
    twins: dict[str, list[Column]] = {}
    for column in free:
        twins.setdefault("_".join(vocabulary.words(re.sub(r"\.1$", "", column.heading))), []).append(column)
    first, second = (0, 1)[::in_file_order]
    stems += [(stem, (two[first], two[second])) for stem, two in twins.items() if stem and len(two) == 2]
    stems.sort(key=lambda item: (-match_words.score_likeness(item[0]), "f" not in item[0]))
    named = [(likeness, pair) for stem, pair in stems if (likeness := match_words.score_likeness(stem))]
    named = [(likeness, pair) for likeness, pair in named if hold_counts(pair) and not _are_ratings(pair)]
    totals = [pair for likeness, pair in named if likeness > 1]
    for likeness, pair in named:
        if likeness < match_words.GOALS or not any(_are_part_of(pair, total) for total in totals):
            yield pair
    written = [column for column in free if match_results.holds_scores(column) and not column.holds_dates]
    yield from ([column] for column in written if column.named(match_words.RESULT))
    yield from (pair for stem, pair in stems if not stem and hold_counts(pair))
    if not may_guess:
        return
    unknown = [column for column in free if not column.named(vocabulary.HEADING | match_words.SEASON)]
    yield from ([column] for column in written if column in unknown and column.share(outcomes.is_kick_off) < 0.5)
    if sides.pairing != "opponent":
        left, right = sorted(map(table.columns.index, sides.columns))
        for positions in ((left + 1, right - 1), (left + 1, right + 1), (right + 1, right + 2)):
            beside = [table.columns[at] for at in dict.fromkeys(positions) if at < len(table.columns)]
            if len(beside) == 2 and all(c in unknown and not c.is_empty for c in beside) and hold_counts(beside):
                yield beside[::in_file_order]


def _are_part_of(goals: Pair, total: Pair) -> bool:
    """In Australian football and rugby, a goal is worth several points, and there are other ways to score."""
    both = np.column_stack((match_results.read_scores(goals), match_results.read_scores(total)))
    part, whole = np.hsplit(both[np.isfinite(both).all(axis=1)], 2)
    agreement = np.sign(np.diff(part) * np.diff(whole))
    return bool(agreement.any() and np.mean(whole >= 2 * part) > 0.98 and agreement[agreement != 0].mean() > 0.5)


def _are_ratings(pair: Pair) -> bool:
    """A tennis player's points are those of the world ranking."""
    return all(column.share(lambda text: text.isdigit() and len(text) > 3) > 0.2 for column in pair)


def find_ground(free: Sequence[Column], sides: Sides) -> Column | None:
    """The column that says who was at home, or whether nobody was."""
    for column in free:
        if column.named(match_words.NEUTRAL) and column.share(lambda text: vocabulary.truth(text) is None) < 0.5:
            return column
    for column in free:
        is_named = not column.heading or match_words.GROUND.spell(re.sub(r"(?i)^(?:is|game|match)", "", column.heading))
        if is_named and not column.is_empty:
            known = np.isfinite(match_results.read_grounds(column, sides.columns)) | column.where(is_blank)
            says_where = column.named(MARKS["home"][0]) or column.share(vocabulary.truth) == 0
            if known.all() and says_where and not (sides.pairing == "home" and column.holds_numbers):
                return column
    return None
