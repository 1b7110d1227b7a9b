"""Whether an item that a ranking does not list came below those that it does, or was not there."""

import numpy as np

from rankgas_core.arrays import Ints
from rankgas_core.notes import Note, Remedy
from rankgas_core.rankings import Missing
from rankgas_core.reading.cells import vocabulary
from rankgas_core.reading.cells.places import Status, is_band
from rankgas_core.reading.layouts.records import Records

_SHORT_BALLOT = 10


def guess_missing(records: Records, ranking: Ints, status: Ints) -> tuple[Missing, str]:
    """The guess and its reason. A top ten leaves out the worse, and a line-up those who stayed at home."""
    options = records.options
    sizes = np.bincount(ranking[status == Status.PLACED])
    sizes = sizes[sizes > 0]
    is_race = any(map(vocabulary.RACE.within, options.time)) or any(map(vocabulary.RACER.within, options.item))
    if np.isin(status, (Status.NOT_FINISHED, Status.UNRANKED)).mean() > 0.02:
        return "absent", "the rankings also list those who got no place"
    if is_race:
        return "absent", "the rankings look like the line-ups of races"
    if not records.are_scores and any(map(is_band, records.result.texts)):
        return "unranked", "the rankings look like the top of longer lists"
    if options.rows_are == "ballots" and np.median(sizes) <= _SHORT_BALLOT:
        return "unranked", "the ballots name only a few favourites"
    if records.are_scores and options.layout == "wide":
        return "absent", "they have no score"
    # A tie for the last place makes a top ten longer now and then.
    usual = int(np.bincount(sizes).argmax())
    is_nearly_everyone = usual > 0.8 * len(records.item.texts)
    if np.mean(sizes == usual) >= 0.75 and not (is_nearly_everyone and (records.are_scores or usual > _SHORT_BALLOT)):
        return "unranked", f"the rankings look like a top {usual}"
    return "absent", "the rankings look like line-ups that change"


def missing_note(missing: Missing, reason: str) -> Note:
    meaning = {"unranked": "in contention but behind all who are listed", "absent": "not taking part"}
    other: Missing = "absent" if missing == "unranked" else "unranked"
    words = f"Items that a ranking does not list were read as {missing}, that is {meaning[missing]}, because {reason}."
    return Note("unlisted", words, "info", [Remedy(f"Count them as {meaning[other]}", {"missing": other})])
