"""Items by name: renaming, taking off marks, and finding one item under two spellings."""

import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from functools import cache

import numpy as np

from rankgas_core.arrays import Ints
from rankgas_core.reading.cells.numbers import FOOTNOTE_MARK
from rankgas_core.reading.cells.vocabulary import fold
from rankgas_core.reading.files.grid import trim
from rankgas_core.reading.tables.columns import Column, combine, first_rows

_SMALL_WORDS = frozenset({"the", "of", "and", "fc", "afc"})
_SHORT_FORMS = {"rep": "republic", "st": "saint", "utd": "united", "univ": "university", "dem": "democratic"}
_SHORTEST_MISSPELT_WORD = 6  # shorter words that differ by a letter are mostly different words: Iran, Iraq
_MARKS = (
    r"^[xyzpe]{1,2} ?[-–] (?=\w)"  # has clinched a play-off place
    r"|(?:\s*(?:\[[^\[\]]{1,12}\]|[*†‡§%s]|\((?:[ACEHMNOPQRX](?:, ?[A-Z])*|\d\d?)\))){1,4}$"
)


def resolve(wanted: str, names: Sequence[str]) -> str | None:
    """The name that the user means, in any letter case if that leaves no doubt."""
    wanted = trim(wanted)
    if wanted in names:
        return wanted
    loose = {name for name in names if name.casefold() == wanted.casefold()}
    return loose.pop() if len(loose) == 1 else None


def marked_names(item: Column, ranking: Ints) -> dict[str, str]:
    """The bare name for each with a mark such as (C), [a] or *, if the marks of this table come and go."""
    # Tables that star their champions give a plus to the runners-up. Elsewhere it is part of a name.
    marks = re.compile(_MARKS % ("+" if any(name.endswith("*") for name in item.texts) else ""))
    bare = {name: rest for name in item.texts if len(name) < 200 and (rest := marks.sub("", name)) not in ("", name)}
    if not bare:
        return {}
    # Names that meet in a ranking are different items, and their marks tell them apart.
    merged, listings = renamed(item, bare), first_rows(combine(ranking, item.codes))
    pairs = combine(ranking[listings], merged.codes[listings])
    meeting = set(merged.take(listings[np.bincount(pairs)[pairs] > 1]).texts)
    bare = {name: rest for name, rest in bare.items() if rest not in meeting}
    return bare if len({bare.get(name, name) for name in item.texts}) < len(item.texts) else {}


def renamed(item: Column, new_names: Mapping[str, str]) -> Column:
    if not new_names:
        return item
    return Column.of_texts(item.name, [new_names.get(name, name) for name in item.texts]).take(item.codes)


def similar_names(item: Column, ranking: Ints) -> tuple[tuple[str, ...], ...]:
    """Groups of names that are nearly the same and never meet in a ranking, the commonest spelling first."""
    uses = np.bincount(item.codes, minlength=len(item.texts))
    by_use = sorted(range(len(item.texts)), key=lambda code: (-uses[code], item.texts[code]))
    alike: defaultdict[str, list[int]] = defaultdict(list)
    for code in by_use:
        for form in set(_forms(item.texts[code])):
            alike[form].append(code)
    candidates = sorted(codes for codes in alike.values() if len(codes) > 1)
    if not candidates:
        return ()
    sorted_rankings, starts = ranking[np.argsort(item.codes, kind="stable")], np.cumsum(uses) - uses

    @cache
    def rankings_of(code: int) -> frozenset[int]:
        return frozenset(sorted_rankings[starts[code] : starts[code] + uses[code]].tolist())

    group_of = {code: frozenset([code]) for code in by_use}
    for first, *rest in sorted(candidates, key=lambda codes: [item.texts[code] for code in codes]):
        for other in rest:
            ours, theirs = group_of[first], group_of[other]
            if ours != theirs and all(rankings_of(a).isdisjoint(rankings_of(b)) for a in ours for b in theirs):
                group_of |= dict.fromkeys(ours | theirs, ours | theirs)
    turn = {code: index for index, code in enumerate(by_use)}
    groups = [sorted(group, key=turn.__getitem__) for group in set(group_of.values()) if len(group) > 1]
    named = [tuple(item.texts[code] for code in group) for group in groups]
    return tuple(sorted(named, key=lambda names: (-len(names), names)))


def _forms(name: str) -> Iterator[str]:
    """What is left of a name without case, accents, punctuation and word order, and then with one slip of the pen.

    The first and the last letter are no slips: Gambia is not Zambia, nor Louise Louisa.
    """
    found = re.findall(r"[^\W_]+|[+#]", fold(FOOTNOTE_MARK.sub("", name[:100]) or name[:100]))
    words = [_SHORT_FORMS.get(word, word) for word in found if word not in _SMALL_WORDS]
    if not words:
        return
    yield "".join(words)
    if not any(map(str.isdigit, words)):
        yield "".join(sorted(words))
    for index, word in enumerate(words):
        if len(word) >= _SHORTEST_MISSPELT_WORD - 1 and word.isalpha():
            before, after = "".join(words[:index]), "".join(words[index + 1 :])
            for cut in range(1, len(word)):
                yield f"{before}{word[:cut]}?{word[cut:]}{after}"  # a letter is missing
                if len(word) >= _SHORTEST_MISSPELT_WORD and cut < len(word) - 1:
                    yield f"{before}{word[:cut]}?{word[cut + 1 :]}{after}"  # or wrong
                if len(word) >= _SHORTEST_MISSPELT_WORD and cut < len(word) - 2:
                    yield f"{before}{word[:cut]}({''.join(sorted(word[cut : cut + 2]))}){word[cut + 2 :]}{after}"
            if len(words) > 1 and len(word) >= _SHORTEST_MISSPELT_WORD and word.endswith("s"):
                yield f"{before}{word[:-1]}{after}"
