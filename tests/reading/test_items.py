"""Names are kept as typed, and mended only on request."""

import pytest

from rankgas_core.errors import OptionError
from rankgas_core.reading import ReadOptions, interpret
from tests.reading.samples import lines, noted, read_lines, refused, told

PODIUMS = "year,1st,2nd,3rd / 1,A,B,C / 2,B,Old,A / 3,New,A,B"
SPELLINGS = (
    "year,1st,2nd,3rd / 1,Côte d'Ivoire,Iceland,Ireland / 2,Cote d’Ivoire,Kuwait,Iran"
    " / 3,Côte d'Ivoire,Kuweit,Iraq / 4,Gambia,Kuwait,Team 1 / 5,Zambia,Team 2,Iceland"
)


def test_odd_names_are_ordinary_text() -> None:
    names = ["[x](y)", "<b>", "$5", ":smile:", "=1+1", "NA", "None", "007", "Total"]
    rows = [f"{year},{name},{place}" for year in (1, 2) for place, name in enumerate(names, 1)]
    assert told(read_lines("\n".join(["year,item,rank", *rows]), to=1)) == f"1: {' '.join(names)}"


def test_items_are_in_natural_order() -> None:
    assert read_lines("t,1st,2nd,3rd,4th / 1,b 10,Z,b 2,Ärla").items == ("Ärla", "b 2", "b 10", "Z")


def test_rename_drop_and_minimum_appearances() -> None:
    assert told(read_lines(PODIUMS, rename={"old": "New"}, drop="C")) == "1: A B / 2: B New A / 3: New A B"
    assert read_lines(PODIUMS, rename={"Old": "New"}, min_appearances=2).items == ("A", "B", "New")
    assert read_lines(PODIUMS, drop="C", from_=2).items == ("A", "B", "New", "Old")
    with refused(r'Did you mean "Old".*--drop', OptionError):
        read_lines(PODIUMS, drop="Olde")


def test_similar_names_are_pointed_out_and_merged_on_request() -> None:
    reading = interpret(lines(SPELLINGS), ReadOptions())
    assert reading.similar_names == (("Côte d'Ivoire", "Cote d’Ivoire"), ("Kuwait", "Kuweit"))
    assert noted(reading.rankings, "Ivoire", "--merge-similar")
    merged = read_lines(SPELLINGS, merge_similar=True)
    assert set(reading.rankings.items) - set(merged.items) == {"Cote d’Ivoire", "Kuweit"}
    assert merged.winners["2"] == ["Côte d'Ivoire"]


def test_an_aggregate_is_pointed_out() -> None:
    assert noted(read_lines("country,2019,2020 / World,9.5,9 / A,3,4 / B,6.5,5"), "--drop World")


@pytest.mark.parametrize("marked", ["Owls (C)", "Owls (C, Q)", "Owls[a]", "Owls*", "Owls† (12)", "x - Owls"])
def test_marks_that_come_and_go_are_not_part_of_a_name(marked: str) -> None:
    text = f"year;team;rank / 1;{marked};1 / 1;Bears;2 / 1;Foxes;3 / 2;Bears;1 / 2;Owls;2 / 2;Foxes (R);3"
    assert told(read_lines(text)) == "1: Owls Bears Foxes / 2: Bears Owls Foxes"
    assert noted(read_lines(text), marked, "--rename")
    assert read_lines(text, drop="Owls").items == ("Bears", "Foxes")
    assert read_lines(text, rename={marked: "Owlets"}).items == ("Bears", "Foxes", "Owlets", "Owls")


def test_marks_that_tell_items_apart_stay() -> None:
    assert read_lines("t,1st,2nd / 1,Owls (A),Owls / 2,Owls,Tv+ / 3,Tv,Owls").items == ("Owls", "Owls (A)", "Tv", "Tv+")
    assert read_lines("t,1st,2nd / 1,A*,B / 2,B,A*").items == ("A*", "B")


def test_an_unknown_name_is_noted_when_rows_are_filtered() -> None:
    rankings = read_lines(PODIUMS, where={"year": [1, 2]}, drop="Olde", rename={"Z": "A"})
    assert noted(rankings, "--drop", 'Did you mean "Old"')
    assert noted(rankings, "--rename", '"Z"')


def test_every_aggregate_is_pointed_out() -> None:
    rankings = read_lines("country,2019,2020 / Asia,9.5,9 / Low income,3,4 / B,6.5,5 / C,1,2")
    assert noted(rankings, "--drop Asia --drop 'Low income'")
