"""Periods come in true time order."""

from collections.abc import Sequence
from typing import Any

import pytest

from rankgas_core.errors import DataError, OptionError
from rankgas_core.rankings import Rankings
from rankgas_core.reading import ReadOptions, interpret
from tests.reading.samples import lines, noted, read_lines, refused


def over(periods: Sequence[str], header: str = "period", **options: Any) -> Rankings:
    rows = [f"{period};{item};{place}" for period in periods for place, item in enumerate("AB", 1)]
    return read_lines("\n".join([f"{header};team;rank", *rows]), **options)


@pytest.mark.parametrize(
    "periods",
    [
        ["9", "10", "11"],
        ["1998-99", "1999-00", "2000-01"],
        ["2011-11", "2011-12", "2012-01"],
        ["2019-12-31", "2020-01-04", "2020-11-02"],
        ["31/12/2019", "4/1/2020", "2/11/2020"],
        ["12/31/19", "1/4/20", "11/2/20"],
        ["5.1.2020", "4.2.2020", "3.3.2020"],
        ["Dec 31, 2019", "4th January 2020", "Mon 2 Nov 2020"],
        ["31. Dezember 2019", "4 janvier 2020", "2 de noviembre de 2020"],
        ["2019年12月31日", "2020年1月4日", "2020年11月2日"],
        ["20191231", "20200104", "20201102"],
        ["2020-01-04 9:00 am", "2020-01-04 1:00 pm", "2020-01-04T14:00:00Z"],
        ["Dec-19", "Jan-20", "Apr-20"],
        ["January", "February", "April"],
        ["Q4 2019", "Q1 2020", "Q2 2020"],
        ["Week 2", "Week 9", "Week 10"],
        ["Sydney 2000", "Athens 2004", "Beijing 2008"],
        ["2018", "2019[a]", "2020*"],
    ],
    ids=lambda periods: periods[0],
)
def test_order_does_not_depend_on_the_file(periods: list[str]) -> None:
    assert over([periods[2], periods[1], periods[0]]).timeline == tuple(periods)
    assert over([periods[1], periods[0], periods[2]]).timeline == tuple(periods)


@pytest.mark.parametrize(
    ("periods", "gaps"),
    [
        (["2018", "2019", "2021"], ("2020",)),
        (["1934", "1938", "1950", "1954"], ("1942", "1946")),
        (["1984", "1988", "1992", "1994", "1998"], ()),
        (["1997/98", "1998/99", "2000/01"], ("1999/00",)),
        (["201911", "201912", "202001"], ()),
        (["1", "2", "3", "5000"], ()),
    ],
)
def test_gaps(periods: list[str], gaps: tuple[str, ...]) -> None:
    assert over(periods).gaps == gaps


def test_labels_keep_the_order_of_the_file() -> None:
    labels = ["Oslo", "Bern", "Rome"]
    assert over(labels).timeline == tuple(labels)
    assert noted(over(labels), "--period-order reversed")
    assert over(labels[::-1], period_order="reversed").timeline == tuple(labels)
    assert over(["Nov", "Dec", "Jan"]).timeline == ("Nov", "Dec", "Jan")
    assert noted(over(["2", "1"], period_order="file"), "not in their own time order")


def test_several_columns() -> None:
    assert over(["1;2020", "10;2019", "1;2019"], "round;season").timeline == ("2019 1", "2019 10", "2020 1")
    assert over(["2020;Y", "2020;X", "2019;X", "2019;Y"], "year;race").timeline == (
        "2019 X",
        "2019 Y",
        "2020 Y",
        "2020 X",
    )
    assert over(["2019;Dec", "2020;Jan", "2020;Dec"], "year;month").timeline == ("2019 Dec", "2020 Jan", "2020 Dec")


def test_spreadsheet_serial_numbers() -> None:
    assert over(["43876", "43834"], "date").timeline == ("2020-01-04", "2020-02-15")


def test_ambiguous_dates_are_asked_about() -> None:
    dates = ["01/02/2020", "02/01/2020"]
    with refused("--dates day-first"):
        over(dates)
    assert over(dates, dates="month-first").timeline == tuple(dates)
    assert over(dates, dates="day-first").timeline == tuple(dates[::-1])
    with pytest.raises(DataError, match="13/01/2020"):
        over([*dates, "13/01/2020"], dates="month-first")


def test_a_mistyped_date_is_named() -> None:
    with pytest.raises(DataError, match="2020-02-31"):
        over(["2020-01-01", "2020-02-31", "2020-03-01", "2020-04-01"])


def test_bounds() -> None:
    dates = ["2019-12-31", "2020-01-04", "2020-12-31", "2021-01-01"]
    assert over(dates, from_=2020, to=2020).timeline == tuple(dates[1:3])
    assert over(dates, to="2020-01").timeline == tuple(dates[:2])
    assert over(dates, from_="5 Jan 2020").timeline == tuple(dates[2:])
    assert over(["2018-19", "2019-20", "2020-21"], from_=2019).timeline == ("2019-20", "2020-21")
    assert over(["2017", "2018", "2019", "2021"], to=2020).timeline == ("2017", "2018", "2019")
    assert over(["Oslo", "Bern", "Rome"], from_="bern").timeline == ("Bern", "Rome")
    with pytest.raises(OptionError, match="no period"):
        over(["Oslo", "Bern"], to="Rome")
    with pytest.raises(OptionError, match="2019-12-31"):
        over(dates, from_=2030)


def test_slips_in_a_year_do_not_turn_the_others_into_labels() -> None:
    assert over(["2021", "n/a", "2019", "2020"], "year").periods == ("2019", "2020", "2021")
    assert over(["2,021", "２０１９", "2020"], "year").periods == ("２０１９", "2020", "2,021")


def test_the_filled_in_order_gives_the_same_timeline() -> None:
    text = lines("race,heat,1st,2nd / Oslo,2,A,B / Oslo,1,B,A / Bern,1,A,B / Bern,2,B,A")
    reading = interpret(text, ReadOptions(time=("race", "heat")))
    assert interpret(text, reading.options).rankings.periods == ("Oslo 1", "Oslo 2", "Bern 1", "Bern 2")
