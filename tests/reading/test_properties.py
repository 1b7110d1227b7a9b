"""Random rankings read back from every layout, and damaged files raise only our own errors."""

import random
from collections.abc import Iterator
from typing import Any

import pytest

from rankgas_core.errors import DataError, OptionError
from rankgas_core.reading import ReadOptions, interpret, preview, read
from tests.reading.samples import FILES, Rows, lines, workbook
from tests.reading.test_layouts import TABLES
from tests.reading.test_match_layouts import SHAPES
from tests.reading.test_saving import SAMPLES, ods, text
from tests.reading.test_sources import PREFLIB

NAMES = ["Ann", "Bo Li", "Côte d'Or", "Dax, Jr.", 'El "Gato"', "Фёдор", "G2", "H&M", "Ives", "Jo-Jo", "K.", "李"]

Places = dict[int, dict[str, int]]


def random_places(rng: random.Random) -> Places:
    """Of each year, with ties, gaps and unlisted items."""
    names = rng.sample(NAMES, rng.randint(4, len(NAMES)))
    places: Places = {}
    for year in sorted(rng.sample(range(2000, 2012), rng.randint(3, 8))):
        places[year], place = {}, 1
        for position, name in enumerate(rng.sample(names, rng.randint(3, len(names))), 1):
            place = place if position > 2 and rng.random() < 0.15 else position
            places[year][name] = place
    return places


def layouts(places: Places) -> Iterator[tuple[Rows, dict[str, Any]]]:
    names = sorted({name for ranking in places.values() for name in ranking})
    long = [(year, name, place) for year, ranking in places.items() for name, place in ranking.items()]
    yield [("year", "name", "place"), *long], {}
    yield [("Points", "Team", "Season"), *((50.5 - place, name, year) for year, name, place in long)], {}
    for scale, options in ((1, {}), (1.37, {"lower_is_better": True})):
        cells = {(year, name): place * scale for year, name, place in long}
        yield (
            [("year", *names), *((year, *(cells.get((year, name), "") for name in names)) for year in places)],
            options,
        )
        yield [("", *places), *((name, *(cells.get((year, name), "") for year in places)) for name in names)], options
    orders = [
        (year, *(" = ".join(name for name in ranking if ranking[name] == at) for at in sorted(set(ranking.values()))))
        for year, ranking in places.items()
    ]
    yield [("year", *(f"rank{place}" for place in range(1, max(map(len, orders))))), *orders], {}


@pytest.mark.parametrize("seed", range(12))
def test_random_rankings_read_back_from_every_layout(seed: int) -> None:
    rng = random.Random(seed)
    places = random_places(rng)
    expected = {(str(year), name, place) for year, ranking in places.items() for name, place in ranking.items()}
    results = set()
    for rows, options in layouts(places):
        shuffled = [rows[0], *rng.sample(list(rows[1:]), len(rows) - 1)]
        data = workbook({"Sheet1": shuffled}) if seed % 4 == 3 else text(shuffled, ",;\t"[seed % 4]).encode()
        rankings = read(data, **options)
        assert set(rankings.to_frame()[["period", "item", "place"]].itertuples(index=False, name=None)) == expected
        results.add((rankings.items, rankings.timeline))
    assert len(results) == 1


def damaged(data: bytes, rng: random.Random) -> bytes:
    for _ in range(rng.randint(1, 4)):
        start = rng.randrange(len(data) + 1)
        noise = rng.choice([b"", rng.randbytes(2), b"\n", b",", b'"', b"\t", b" ", b"0", b"-", b"9" * 30, data[:start]])
        data = data[:start] + noise + data[start + rng.choice([0, 0, 1, 3, 20, len(data)]) :]
    return data


@pytest.mark.parametrize("seed", range(6))
def test_damaged_bytes_raise_only_our_errors(seed: int) -> None:
    rng = random.Random(seed)
    files = [lines(table) for table, _ in TABLES.values()]
    files += [lines(PREFLIB), workbook(SAMPLES), ods(SAMPLES["long"]), text(SAMPLES["long"]).encode("utf-16")] * 3
    files += [lines(table) for table, _ in list(SHAPES.values())[seed::3]]
    files += [file.read_bytes() for file in sorted(FILES.iterdir())[seed::6]]
    for file in files:
        data = damaged(file, rng)
        options = ReadOptions(layout=rng.choice([None, None, None, "long", "wide", "orders", "matches"]))
        try:
            assert preview(data, options).table.columns.is_unique
            rankings = interpret(data, options).rankings
        except (DataError, OptionError):
            continue
        assert len(rankings.items) >= 2
        assert rankings.periods
