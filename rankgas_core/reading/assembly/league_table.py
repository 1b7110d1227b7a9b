"""Matches that would count towards a league's table, and do not belong in it."""

import re
from collections.abc import Iterator, Sequence

import numpy as np

from rankgas_core.arrays import Bools
from rankgas_core.notes import Note, Remedy
from rankgas_core.reading.assembly.schedule import Schedule, rows_named
from rankgas_core.reading.cells import match_words, vocabulary
from rankgas_core.reading.cells.numbers import is_blank
from rankgas_core.reading.layouts.matches import MatchRows
from rankgas_core.reading.phrases import quoted
from rankgas_core.reading.tables.columns import Column, combine, count

_FLAG = re.compile(r".*(?:playoffs?|postseason)(?:game|match)?")
_STAGE = match_words.ROUND | vocabulary.Words("type stage phase notes")
_PLAY_OFF = re.compile(
    r".*playoff.*|post(?:season)?|playin.*|wildcard|wc|div(?:ision|isional)?|con|confchamp|sb|superbowl"
    r"|[eqspg]f|(?:quarter|semi|grand|preliminary|elimination|qualifying)?finals?(?:week)?\d?|qualifier\d|eliminator"
)


def table_notes(rows: MatchRows, matches: Schedule, labels: Sequence[str]) -> Iterator[Note]:
    """For matches in time order that fall into seasons. `labels` are those of their periods."""
    yield from _leagues_note(rows, matches)
    yield from _play_offs_note(rows, matches.take(matches.season == matches.season[-1]), labels)


def _leagues_note(rows: MatchRows, matches: Schedule) -> Iterator[Note]:
    """One table for several divisions would be no league's."""
    options = rows.records.options
    for column in rows.records.spare:
        if match_words.LEAGUE.spell(column.heading):
            league = column.take(matches.row)
            if count(combine(matches.season, league.codes)) > count(combine(matches.season)):
                ways = [Remedy(f"Keep only {text}", options.keeping({column.name: text})) for text in league.texts[:6]]
                words = (
                    f"A season has matches of more than one {quoted(column.name)}, which all count towards one table."
                )
                yield Note("ranked-together", words, "check", ways, ["where"])
                return


def _play_offs_note(rows: MatchRows, season: Schedule, labels: Sequence[str]) -> Iterator[Note]:
    """A season that is over is not played out, so there they do no harm."""
    marks = [_play_offs(column)[season.row] for column in (*rows.time, *rows.records.spare)]
    is_play_off = np.any([np.zeros(len(season.row), dtype=bool), *marks], axis=0)
    if season.is_played.all() or not 0 < is_play_off.mean() < 0.5:
        return
    last = season.period[~is_play_off].max()
    words = (
        "The current season has play-offs, which count towards its table like any other match: "
        f"{rows_named(rows.records.table, season.row[is_play_off])}."
    )
    ways = [Remedy("Stop at the end of the regular season", {"to": labels[last]})]
    yield Note("play-offs", words, "check", ways * bool(last < season.period[-1]), ["where"])


def _play_offs(column: Column) -> Bools:
    """Under `playoff`, yes or any name of a round says so. Under `round` or `type`, only some names do."""
    if _FLAG.fullmatch("".join(vocabulary.words(column.heading))):
        is_yes_or_no = column.share(lambda text: vocabulary.truth(text) is None) == 0
        return column.where(vocabulary.truth if is_yes_or_no else lambda text: not is_blank(text))
    if column.named(_STAGE):
        return column.where(lambda text: _PLAY_OFF.fullmatch("".join(vocabulary.words(text))))
    return np.zeros(len(column), dtype=bool)
