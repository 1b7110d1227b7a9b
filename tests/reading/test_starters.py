"""Groups, odds and the start list."""

import numpy as np
import pytest

import rankgas_core as rg
from rankgas_core.errors import OptionError
from rankgas_core.line_ups import NO_GROUP
from tests.reading.samples import kinds, read_lines, refused

RACES = (
    "race,horse,jockey,odds,place / 1,A,Jo,2.5,1 / 1,B,Kim,5/2,2 / 1,C,,evens,PU"
    " / 2,B,Jo,3,1 / 2,A,Kim,,2 / 2,C,Lee,9,3 / 2,D,Lee,8,WD"
)


def test_each_starter_has_its_group_and_odds() -> None:
    starters = read_lines(RACES, groups="jockey", odds="odds", dnf="absent").line_ups
    assert list(zip(starters.period, starters.item, strict=True)) == [(0, 0), (0, 1), (0, 2), (1, 0), (1, 1), (1, 2)]
    np.testing.assert_array_equal(starters.odds, [2.5, 3.5, 2, np.nan, 3, 9])
    jo, kim, nobody, *second = starters.group[:, 0]
    assert (nobody, second[:2]) == (NO_GROUP, [kim, jo]) and jo != kim


def test_only_the_first_period_to_come_is_the_start_list() -> None:
    data = read_lines(f"{RACES} / 3,New,Jo,4, / 3,A,Kim,2, / 3,B,Lee,7,WD / 4,A,Jo,, / 4,B,Kim,,", odds="odds")
    assert (data.periods, data.next_field, data.start_list.odds.tolist()) == (("1", "2"), ("New", "A"), [4, 2])


def test_a_start_list_changes_no_guess() -> None:
    top_two = "year,team,rank / 1,A,1 / 1,B,2 / 2,C,1 / 2,A,2 / 3,B,1 / 3,D,2"
    data = read_lines(f"{top_two} / 4,A, / 4,B, / 4,C,")
    assert (data.missing, kinds(data) - kinds(read_lines(top_two))) == ("unranked", {"start-list"})


def test_bad_odds_and_tables_without_a_row_for_each_item() -> None:
    with refused(r'Row 2: "0.4".*--na 0.4'):
        read_lines(RACES.replace("2.5", "0.4"), odds="odds")
    with refused("row for each item.*--group", OptionError):
        read_lines("year,host,1st,2nd / 1,X,A,B / 2,Y,B,A", groups="host")


@pytest.mark.parametrize(
    "prices",
    [("1.5", "2.5"), ("1/2", "6/4"), ("-200", "+150"), ("-200", "150"), ("66.667%", "40%"), ("0.66667", "0.4")],
)
def test_odds_in_any_notation(prices) -> None:
    data = read_lines("race,horse,odds,place / 1,A,{},1 / 1,B,{},2".format(*prices), odds="odds")
    assert (data.line_ups.odds, "odd-odds" in kinds(data)) == (pytest.approx([1.5, 2.5], rel=1e-4), False)


def test_a_column_that_cannot_be_odds_or_a_group() -> None:
    weights = "race,horse,weight,place / 1,A,126,1 / 1,B,133,2"
    assert "odd-odds" in kinds(read_lines(weights, odds="weight"))
    with pytest.raises(rg.OptionError, match="is the result"):
        read_lines(weights, rank="place", groups="place")


@pytest.mark.parametrize("row", ["3,C,Al,5,NR", "3,C,Al,5,injured", "3,C,Al,NR,"])
def test_a_non_runner_is_off_the_start_list(row) -> None:
    data = read_lines(f"{RACES} / 3,A,Jo,2,TBD / 3,B,Kim,2, / {row}", odds="odds")
    assert data.next_field == ("A", "B")
    assert any('not starting: "C"' in note for note in data.notes)


def test_a_race_that_nobody_finished_is_no_start_list() -> None:
    assert read_lines(f"{RACES} / 3,A,Jo,2,DNF / 3,B,Kim,2,DNF").start_list is None
