"""Whether an item that a ranking does not list came below those that it does, or was not there."""

import numpy as np
import pandas as pd

from rankgas_core.arrays import Floats, Ints, distinct
from rankgas_core.notes import Note, Remedy
from rankgas_core.rankings import Missing
from rankgas_core.reading import limits
from rankgas_core.reading.assembly.results import as_written
from rankgas_core.reading.cells import vocabulary
from rankgas_core.reading.cells.labels import season_start
from rankgas_core.reading.cells.places import Status, is_band
from rankgas_core.reading.layouts.families import by_mark
from rankgas_core.reading.layouts.records import Records
from rankgas_core.reading.tables.columns import count, first_rows, in_order

_SHORT_BALLOT = 10
_MANY_PERIODS = 100
_PLAYED = vocabulary.Words("pld played p mp gp gamesplayed matchesplayed games matches sp spiele pj j")
_BALANCES = (
    (vocabulary.Words("w won win wins"), vocabulary.Words("l lost loss losses")),
    (vocabulary.Words("gf f goalsfor for"), vocabulary.Words("ga a goalsagainst against")),
)
_CLUB = vocabulary.Words("team club squad verein mannschaft equipo équipe squadra clube ploeg tým drużyna")
_SEASON = vocabulary.Words("season saison temporada stagione seizoen sezóna sezon")


def guess_missing(records: Records, period: Ints, ranking: Ints) -> tuple[Missing, str]:
    """The guess and its reason. A top ten leaves out the worse, and a line-up those who stayed at home.

    It is made from all periods, so that keeping some of them does not change it.
    """
    options = records.options
    values, status = as_written(records)
    if not records.are_scores:
        status[values <= 0] = (
            Status.PLACED if np.nanmin(values, initial=1) < 0 or (values == 0).sum() <= count(ranking) else Status.BLANK
        )
    is_dnf = (status == Status.UNKNOWN) | (
        (status == Status.BLANK) & (options.layout == "long" and not records.are_scores)
    )
    status[is_dnf] = Status.NOT_FINISHED
    run = (status != Status.BLANK) & (period <= period[status == Status.PLACED].max())
    records, period, ranking, values, status = records.take(run), period[run], ranking[run], values[run], status[run]
    sizes = np.bincount(ranking[status == Status.PLACED])
    sizes = sizes[sizes > 0]
    is_race = any(map(vocabulary.RACE.within, options.time)) or any(map(vocabulary.RACER.within, options.item))
    if np.isin(status, (Status.NOT_FINISHED, Status.UNRANKED)).mean() > 0.02:
        return "absent", "the rankings also list those who got no place"
    if is_race:
        return "absent", "the rankings look like the line-ups of races"
    if _has_a_league_table(records, ranking) or _relegates(records, period, values):
        return "absent", "the rankings look like the tables of a league, which the relegated leave"
    columns = records.table.columns
    if options.layout == "orders" and (by_mark(columns) or any(column.named(vocabulary.CHOICE) for column in columns)):
        return "unranked", "every ballot chose among the same candidates"
    if not records.are_scores and any(map(is_band, records.result.texts)):
        return "unranked", "the rankings look like the top of longer lists"
    if options.rows_are == "ballots" and np.median(sizes) <= _SHORT_BALLOT:
        return "unranked", "the ballots name only a few favourites"
    if records.are_scores and options.layout == "wide":
        return "absent", "they have no score"
    # A tie for the last place makes a top ten longer now and then.
    usual = int(np.bincount(sizes).argmax())
    is_nearly_everyone = usual > 0.8 * len(records.item.texts)
    is_fixed = np.mean(sizes == usual) >= 0.75 and not _are_drawn_afresh(period, records.item.codes)
    if is_fixed and not (is_nearly_everyone and (records.are_scores or usual > _SHORT_BALLOT)):
        return "unranked", f"the rankings look like a top {usual}"
    return "absent", "the rankings look like line-ups that change"


def _are_drawn_afresh(period: Ints, item: Ints) -> bool:
    """Whether items come back, but hardly ever in the next period. Who is in a top ten tends to stay there."""
    if count(period) < _MANY_PERIODS:
        return False
    cells = distinct(item * (count(period) + 1) + in_order(period))
    returns = len(cells) - count(item)
    return bool(returns > len(cells) / 2 and (np.diff(cells) == 1).sum() < 0.05 * returns)


def _has_a_league_table(records: Records, ranking: Ints) -> bool:
    """Whether those listed played each other: their wins are each other's losses, or all played equally often."""
    if records.options.layout != "long":
        return False

    def counts(words: vocabulary.Words) -> Floats | None:
        named = (column for column in records.spare if words.spell(column.heading) and column.holds_results)
        return next((column.numbers[records.row] for column in named), None)

    for won, lost in (map(counts, pair) for pair in _BALANCES):
        if won is not None and lost is not None:
            return bool(abs(np.nansum(won) - np.nansum(lost)) <= 0.1 * np.nansum(won))
    if any("relegat" in column.heading.casefold() for column in records.spare):
        return True
    played = counts(_PLAYED)
    is_of_clubs = any(map(_CLUB.within, records.options.item))
    return (
        played is not None
        and is_of_clubs
        and bool(np.mean(played == played[first_rows(in_order(ranking))][in_order(ranking)]) > 0.9)
    )


def _relegates(records: Records, period: Ints, values: Floats) -> bool:
    """Whether, from season to season, those who leave are just the last few. Anyone can drop out of a top ten."""
    time = records.time[0]
    is_seasons = time.named(_SEASON) or time.share(season_start) > 0.9
    if len(records.time) > 1 or not (is_seasons or any(map(vocabulary.Words("club").within, records.options.item))):
        return False
    period, item = in_order(period), records.item.codes
    worst_first = pd.Series(values if records.are_scores else -values).groupby(period).rank(method="min").to_numpy()
    cells = period * count(item) + item
    leaves = ~np.isin(cells + count(item), cells) & (period < period.max())
    leavers, sizes = np.bincount(period, leaves)[period], np.bincount(period)[period]
    # A play-off may save one of the last.
    is_last = (worst_first <= leavers + (sizes > 10)) & (leavers <= sizes / 3)
    return bool(leaves.sum() >= 2 and is_last[leaves].mean() >= 0.9)


def afford_missing(missing: Missing, reason: str, items: int, rankings: int, notes: list[Note]) -> Missing:
    """The guess with its note, unless filling in the unlisted would pass the limit."""
    if missing == "unranked" and items * rankings > limits.MAX_RESULTS:
        words = (
            f"Items that a ranking does not list were read as not taking part, although {reason}: {items:,} items are "
            f"too many to count as unranked in {rankings:,} rankings. If they are, keep fewer items or periods."
        )
        notes.append(Note("unlisted", words, "check", see=["min_appearances", "from_"]))
        return "absent"
    notes.append(_missing_note(missing, reason))
    return missing


def _missing_note(missing: Missing, reason: str) -> Note:
    meaning = {"unranked": "in contention but behind all who are listed", "absent": "not taking part"}
    other: Missing = "absent" if missing == "unranked" else "unranked"
    words = f"Items that a ranking does not list were read as {missing}, that is {meaning[missing]}, because {reason}."
    return Note("unlisted", words, "info", [Remedy(f"Count them as {meaning[other]}", {"missing": other})])
