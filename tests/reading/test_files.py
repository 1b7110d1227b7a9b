"""Small files, each with one trait that real files have, read with no options."""

import pytest

from rankgas_core.reading import ReadOptions, interpret, read
from tests.reading.samples import FILES, kinds, note_of, told

ENDINGS = {
    "ballot_choice_n.csv": "1: Ames Boyd / 1: Ames Cole Boyd",
    "czech.csv": "Mladá Boleslav",
    "dead_heat.csv": "1: Amber Bolt=Comet Dusk / 2: Bolt=Dusk Amber (Ember) / 3: Ember Amber Comet",
    "hidden_sheet.xlsx": "2019: Owls Bears Cats / 2020: Bears Owls Cats",
    "lists_by_year.txt": "2011: Frome Avon Glen Brent Hull Irwell / 2012: Avon Brent Calder Derwent Eden",
    "marked_names.soi": "1: Brown (R) Jones / 1: Brown (C) Jones / 1: Jones Brown (R)",
    "medal_ties.csv": "2020: Aland Borvia Cresta Dorne",
    "merged_tie.xlsx": "2019: Owls Bears=Cats Dogs / 2020: Bears=Owls Cats Dogs",
    "old_preflib.soc": "1: Ann Bob Cy / 1: Bob Ann Cy / 1: Cy Bob Ann",
    "over_24_hours.xlsx": "2020: Cy Ann Bob",
    "qualtrics.csv": "1: Castle Beach Museum Zoo / 1: Zoo Castle Beach Museum",
    "quoted_lines.csv": "2019: A B / 2020: A B",
    "regatta.csv": "R3: Ames Cole Boyd Egan (Dunn) / R4: Dunn Ames Boyd Cole Egan",
    "same_day_events.csv": "2021-07-18 Minor Cup: Cole Dunn Egan / 2021-07-25 River Open: Ames Cole Boyd",
    "tab_aligned.txt": "leg6: Cormorant Albatross Brig Dory Eiderduck",
    "two_digit_years.csv": "1/15/49: Bears Owls / 1/15/50: Bears Owls / 1/15/51: Owls Bears",
    "typed_decimal.xlsx": "2019: B C A / 2020: B C A",
}


@pytest.mark.parametrize("name", ENDINGS)
def test_read_as_meant_and_again_from_its_options(name: str) -> None:
    reading = interpret(FILES / name, ReadOptions())
    assert ENDINGS[name] in told(reading.rankings)
    assert told(interpret(FILES / name, reading.options).rankings) == told(reading.rankings)
    assert [note for note in reading.rankings.notes if note.weight == "serious"] == []


@pytest.mark.parametrize(
    ("name", "periods", "items", "rankings", "winners"),
    [
        ("ballot_choice_n.csv", 1, 3, 6, {"1": ["Ames"]}),
        ("czech.csv", 8, 6, 8, {"2016": ["Plzeň"]}),
        ("lists_by_year.txt", 4, 9, 4, {"2008": ["Brent"]}),
        ("old_preflib.soc", 1, 3, 9, {"1": ["Ann"]}),
        ("poll_postseason.csv", 8, 3, 8, {"2023 postseason 1": ["Corve"]}),
        ("qualtrics.csv", 1, 4, 6, {"1": ["Castle"]}),
        ("regatta.csv", 4, 5, 4, {"R2": ["Boyd"]}),
        ("tab_aligned.txt", 6, 5, 6, {"leg1": ["Albatross"], "leg2": ["Brig"], "leg4": ["Dory"]}),
    ],
)
def test_counts(name: str, periods: int, items: int, rankings: int, winners: dict[str, list[str]]) -> None:
    data = read(FILES / name)
    assert (len(data.periods), len(data.items), data.n_rankings) == (periods, items, rankings)
    assert winners.items() <= data.winners.items()


def test_a_postseason_follows_its_season() -> None:
    assert read(FILES / "poll_postseason.csv").periods[2:5] == ("2023 regular 3", "2023 postseason 1", "2024 regular 1")


def test_a_league_is_no_top_list_whatever_is_kept_of_it() -> None:
    for first in (None, "2020-21", "2021-22"):
        assert read(FILES / "league_relegation.csv", from_=first).missing == "absent"
    assert read(FILES / "league_relegation.csv").latest_field == ("Ashby", "Brill", "Frome", "Goole")
    assert {read(FILES / "chart_debuts.csv", from_=first).missing for first in (None, 11)} == {"unranked"}


def test_regions_are_pointed_out_and_can_be_left_out() -> None:
    note = note_of(read(FILES / "region_totals.csv"), "totals")
    assert note.weight == "serious" and "East Asia" in note.words
    assert read(FILES / "region_totals.csv", **note.remedies[0].options).items == ("Aland", "Borvia", "Cresta")


def test_different_names_are_not_merged() -> None:
    assert read(FILES / "near_names.csv", merge_similar=True).items == ("Bertha", "Bethan", "Carla", "Louisa", "Louise")
    assert len(read(FILES / "marked_names.soi", merge_similar=True).items) == 3


def test_final_rows_without_results_are_the_start_list_and_no_alarm() -> None:
    data = read(FILES / "start_list.csv", covariates="grid", groups="team")
    assert (data.periods[-1], data.start_list.period, "Gray" in data.items) == ("12", "13", False)
    assert data.next_field == ("Cole", "Ames", "Gray", "Egan", "Dunn")
    assert data.start_list.covariates[:, 0].tolist() == [1, 2, 3, 4, 5]
    teams = data.start_list.group[:, 0]
    assert teams[0] == teams[4] != teams[1] == teams[2]
    assert kinds(data) == {"start-list"}
