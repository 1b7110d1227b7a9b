"""Covariates from columns, sheets and a second file."""

import numpy as np
import pytest
from numpy.testing import assert_array_equal

from rankgas_core.errors import DataError, OptionError
from rankgas_core.reading import ReadOptions, interpret, read
from tests.reading.samples import lines, read_lines, workbook

nan = np.nan
LONG = "year,team,rank,host,note / 1,A,1,yes,u / 1,B,2,no,v / 2,A,absent,no,w / 2,B,1,,u / 4,B,1,yes,u / 4,A,DNF,no,u"
PODIUMS = "year,Host,Winner,Second / 2019,B,A,B / 2020,A,B,A"


def test_from_a_column() -> None:
    reading = interpret(lines(LONG), ReadOptions(covariates=("HOST",)))
    values = reading.rankings.covariate_values.dense()
    assert (reading.rankings.covariates, reading.covariate_choices) == (("host",), ("host",))
    assert_array_equal(values[..., 0], [[1, 0], [0, nan], [nan, nan], [0, 1]])
    assert values.dtype == np.float64
    assert values.flags.c_contiguous


def test_never_guessed() -> None:
    assert read_lines(LONG).covariate_values.dense().shape == (4, 2, 0)


def test_a_column_that_names_the_host() -> None:
    assert_array_equal(read_lines(PODIUMS, covariates="Host").covariate_values.dense()[..., 0], [[0, 1], [1, 0]])


def test_a_column_beside_a_wide_table() -> None:
    rankings = read_lines("team,budget,2019,2020 / A,5.5,1,2 / B,7,2,1", covariates="budget")
    assert_array_equal(rankings.covariate_values.dense()[..., 0], [[5.5, 7], [5.5, 7]])


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("side,season,x / A,2019,1.5 / B,2019,2 / b,2020,3 / Z,2020,9 / A,1999,9", [[1.5, 2], [nan, 3]]),
        ("year,B,A / 2020,3, / 2019,2,1.5", [[1.5, 2], [nan, 3]]),
        ("team,2020,2019 / A,,1.5 / B,3,2", [[1.5, 2], [nan, 3]]),
        ("team,x / A,1.5 / B,2", [[1.5, 2], [1.5, 2]]),
    ],
    ids=["long", "years down", "years across", "by item"],
)
def test_from_a_second_file(text: str, expected: list[list[float]]) -> None:
    rankings = read_lines(PODIUMS, covariates="x", covariate_file=lines(text))
    assert_array_equal(rankings.covariate_values.dense()[..., 0], expected)


def test_from_another_sheet_and_under_a_new_name() -> None:
    header = ["year", "A", "B"]
    book = workbook({"hosts": [header, [1, 0, 1], [2, 1, 0]], "places": [header, [1, 1, 2], [2, 2, 1]]})
    assert interpret(book, ReadOptions()).covariate_choices == ("hosts",)
    rankings = read(book, covariates="hosts", rename={"A": "Z"})
    assert rankings.items == ("B", "Z")
    assert_array_equal(rankings.covariate_values.dense()[..., 0], [[1, 0], [0, 1]])


def test_the_covariate_sheet_settles_a_name_that_is_used_twice() -> None:
    places = [["year", "A", "B"], [2019, 1, 2], [2020, 2, 1]]
    sheets = {name: [["team", "x"], ["A", value], ["B", 0]] for name, value in (("old", 5), ("new", 6))}
    rankings = read(workbook({"places": places, **sheets}), covariates="x", covariate_sheet="new")
    assert_array_equal(rankings.covariate_values.dense()[0, :, 0], [6, 0])


def test_mistakes() -> None:
    with pytest.raises(OptionError, match=r'"note" does not hold a number'):
        read_lines(LONG, covariates="note")
    with pytest.raises(OptionError, match='Did you mean "host"'):
        read_lines(LONG, covariates="hots")
    with pytest.raises(DataError, match=r"Row 4.*lots"):
        read_lines("year,team,rank,x / 1,A,1,5 / 1,B,2,6 / 1,C,3,lots", covariates="x")
    with pytest.raises(DataError, match="covariate file"):
        read_lines(PODIUMS, covariates="x", covariate_file=lines("team,x / Y,1 / Z,2"))
