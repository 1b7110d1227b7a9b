"""When matches were played: days, steps, seasons, fixtures and repeats."""

import itertools
from datetime import date, timedelta
from typing import Any

import numpy as np
import pytest

from rankgas_core.reading import read
from tests.reading.samples import FILES, kinds, lines, matches_told, noted, read_lines

HEADER = "date,home,away,score"
TEAMS = ["Ox", "Elk", "Yak", "Gnu"]
ROUNDS = [((0, 1), (2, 3)), ((2, 0), (3, 1)), ((0, 3), (1, 2))]


def season(start: date, teams: list[str] = TEAMS, pause: int = 0, apart: int = 18) -> list[str]:
    """Four times round, with a pause before the last three rounds."""
    rounds = [[pair[::turn] for pair in pairs] for turn in (1, -1, 1, -1) for pairs in ROUNDS]
    return [
        f"{start + timedelta(apart * number + pause * (number > 8))},{teams[a]},{teams[b]},1-0"
        for number, pairs in enumerate(rounds)
        for a, b in pairs
    ]


def listed(*rows: str, **options: Any) -> Any:
    return read_lines(" / ".join([HEADER, *rows]), **options)


def test_a_season_with_fixtures() -> None:
    data = read(FILES / "fixtures.csv")
    assert (data.n_rankings, data.matches.seasons, data.matches.season.tolist()) == (
        20,
        ("2023", "2024"),
        [0] * 12 + [1] * 8,
    )
    day = date(2024, 9, 14).toordinal()
    assert len(data.fixtures) == 4
    assert data.fixtures[0][:5] == ("Ashby", "Corve", True, "2024-09-14", day)
    assert (data.fixtures[0].season, data.fixtures[0].covariates, data.days[-1]) == (1, ((1,), (0,)), day - 7)
    assert data.head(6).matches.sides.shape == (12, 2)


@pytest.mark.parametrize(
    ("options", "count", "seasons", "fixtures"),
    [
        ({"from_": 2024}, 8, ("2024",), 4),
        ({"to": "2024-08-24"}, 16, ("2023", "2024"), 0),
        ({"where": {"season": 2023}}, 12, ("2023",), 0),
        ({"drop": "Ashby"}, 10, ("2023", "2024"), 2),
    ],
)
def test_selection(options: dict[str, Any], count: int, seasons: tuple[str, ...], fixtures: int) -> None:
    data = read(FILES / "fixtures.csv", **options)
    assert (data.n_rankings, data.matches.seasons, len(data.fixtures)) == (count, seasons, fixtures)


def test_a_long_pause_does_not_end_a_season() -> None:
    rows = [*season(date(2019, 8, 9), pause=125), *season(date(2020, 8, 30)), *season(date(2021, 8, 14))[:4]]
    data = listed(*rows)
    assert data.matches.seasons == ("2019-20", "2020-21", "2021-22")
    assert np.bincount(data.matches.season).tolist() == [24, 24, 4]
    assert listed(*rows, from_="2020-21", to="2020-21").n_rankings == 24


def test_files_are_seasons_only_if_they_lie_apart() -> None:
    rows = [*season(date(2022, 3, 1)), *season(date(2023, 3, 1))]
    for cuts in ((0, 24, 48), (0, 10, 46, 48)):
        files = {f"part {a}": lines(" / ".join([HEADER, *rows[a:b]])) for a, b in itertools.pairwise(cuts)}
        assert np.bincount(read(files).matches.season).tolist() == [24, 24]


def test_round_robins_without_dates_are_seasons() -> None:
    rows = [row.partition(",")[2] for row in season(date(2022, 3, 1))]
    assert np.bincount(read_lines(" / ".join(["home,away,score", *rows])).matches.season).tolist() == [12, 12]


def test_knock_outs_have_no_seasons() -> None:
    draw = [(0, 1), (2, 3), (4, 5), (6, 7), (0, 2), (4, 6), (0, 4)]
    rows = [f"2023-0{month}-20,Name {a},Name {b}" for month in (1, 2) for a, b in draw]
    data = read_lines(" / ".join(["date,winner,loser", *rows]))
    assert data.matches.seasons == ()
    assert np.diff(data.days).tolist() == [0, 0, 31, 0, 0]
    assert len(set(data.timeline)) == 6


def test_only_the_current_season_has_postponed_matches() -> None:
    old, new = season(date(2022, 3, 1)), season(date(2023, 3, 1))[:10]
    old[3], new[2] = old[3].replace("1-0", ""), new[2].replace("1-0", "P-P")
    data = listed(*old, *new, "TBD,Ox,Newt,", "2023-12-01,TBD,TBD,")
    assert [(*fixture[:2], fixture.period) for fixture in data.fixtures] == [
        ("Yak", "Ox", "2023-03-19"),
        ("Ox", "Newt", ""),
    ]
    assert noted(data, "no result", "row 5")
    assert np.isfinite(data.covariate_values.dense()).sum() == 2 * data.n_rankings
    replayed = listed(*old, *new, "2023-05-20,Yak,Ox,2-2")
    assert not replayed.fixtures


@pytest.mark.parametrize(
    ("heading", "regular", "final"),
    [("playoff", "", "f"), ("is_playoff", "0", "1"), ("game_type", "REG", "SB"), ("Round", "R1", "Grand Final")],
)
def test_play_offs_are_marked(heading: str, regular: str, final: str) -> None:
    rows = [f"{row},{regular}" for row in season(date(2022, 3, 1))]
    rows += [f"2022-09-20,Ox,Elk,2-0,{'s' if final == 'f' else final}", f"2022-09-27,Ox,Yak,,{final}"]
    data = read_lines(" / ".join([f"{HEADER},{heading}", *rows]))
    assert (np.flatnonzero(data.matches.is_play_off).tolist(), data.fixtures[0].is_play_off) == ([24], True)


def test_a_mark_that_comes_all_season_is_no_play_off() -> None:
    rows = [f"{row},{'Other' if n % 3 else 'Division'}" for n, row in enumerate(season(date(2022, 3, 1)), 1)]
    assert not read_lines(" / ".join([f"{HEADER},type", *rows])).matches.is_play_off.any()


def test_one_new_name_does_not_undo_a_small_league() -> None:
    assert listed(*season(date(2022, 3, 1)), "2022-09-20,Ox,Newt,").matches.seasons == ("2022",)


def test_a_later_file_settles_a_fixture() -> None:
    first, second = (
        lines(f"{HEADER} / 2023-08-17,Ox,Elk,2-1 / 2023-08-24,Elk,Ox,"),
        lines(f"{HEADER} / 2023-08-24,Elk,Ox,0-0"),
    )
    assert matches_told(read([first, second])) == "2023-08-17: Ox* 2-1 Elk / 2023-08-24: Elk* 0-0 Ox"


def test_a_repeated_match_counts_once() -> None:
    data = listed("2023-08-17,Ox,Elk,2-1", "2023-08-24,Elk,Ox,0-0", "2023-08-17,Ox,Elk,2-1")
    assert data.n_rankings == 2
    assert noted(data, "row 4, which repeats row 2")


def test_a_double_header_is_two_steps() -> None:
    data = listed("2023-08-24,Elk,Ox,0-0", "2023-08-17,Ox,Elk,2-5", "2023-08-17,Ox,Elk,2-1", to="2023-08-17")
    assert matches_told(data) == "2023-08-17 (1): Ox* 2-1 Elk / 2023-08-17 (2): Ox* 2-5 Elk"
    assert noted(data, "meet again", "row 3")
    numbered = read_lines("date,game,home,away,score / 2023-08-17,1,Ox,Elk,2-1 / 2023-08-17,2,Ox,Elk,2-1")
    assert (numbered.n_rankings, "repeats" in kinds(numbered)) == (2, False)


def test_nil_nil_for_all_the_rest_is_not_played() -> None:
    rows = season(date(2022, 3, 1))
    data = listed(*rows[:16], *(row.replace("1-0", "0-0") for row in rows[16:]))
    assert (data.n_rankings, len(data.fixtures)) == (16, 8)


@pytest.mark.parametrize(
    ("header", "first", "second", "days"),
    [
        ("date", "2020-01-05", "2020-02-01", [5, 32]),
        ("month", "Jan 2020", "Feb 2020", [1, 32]),
        ("year,month,day", "2020,1,5", "2020,1,6", [5, 6]),
        ("season,round,date", "2020,1,2020-01-05", "2020,2,2020-01-12", [5, 12]),
        ("year", "2019", "2020", None),
        ("round", "1", "2", None),
    ],
)
def test_any_dated_rankings_have_days(header: str, first: str, second: str, days: list[int] | None) -> None:
    rows = [f"{when},{name},{place}" for when in (first, second) for place, name in enumerate("AB", 1)]
    data = read_lines(" / ".join([f"{header},name,place", *rows]), time=header.removesuffix(",date").split(","))
    assert (data.days is None) if days is None else (data.days - date(2019, 12, 31).toordinal()).tolist() == days
