"""More ways in which text, places, ballots and time are written."""

import pytest

from rankgas_core.errors import OptionError
from rankgas_core.reading import ReadOptions, interpret, read
from tests.reading.samples import kinds, lines, read_lines, refused, told
from tests.reading.test_periods import over
from tests.reading.test_published import TWO_YEARS, long

CHART = "2020-01-04: A B / 2020-01-11: C A B / 2020-01-18: C D A"
TABLES = {
    "tabs with a cell left empty": (
        "boat\t\t2019\t2020 / Albatross\t1\t2 / Brig\t\t\t1 / Dory\t\t2\t3",
        "2019: Albatross Dory / 2020: Brig Albatross Dory",
    ),
    "tabs after short names only": (
        "competitor\t2019\t2020 / Albatross\t1\t2 / Brig\t\t2\t1",
        "2019: Albatross Brig / 2020: Brig Albatross",
    ),
    "tabs that mean empty cells": ("team\t2019\t2020 / A\t\t1 / B\t1\t2 / C\t2", "2019: B C / 2020: A B"),
    "a heading of two lines": ('year;team;"final\nrank" / 2019;A;1 / 2019;B;2', "2019: A B"),
    "lists after a colon": ("2019: A, B, C / 2020: B, C, A", TWO_YEARS),
    "lists after a space": ("Winners / 2019 A, B, C / 2020 B, C, A", TWO_YEARS),
    "ranked": (long("Year;Name;Rank", "Ranked #1", "Rank 2", "Ranked 3rd"), TWO_YEARS),
    "dead heats": (long("Year;Horse;Place", "1 (DH)", "DH1", "3"), "2019: A=B C / 2020: B=C A"),
    "penalties": (long("Year;Boat;Place", "[1]", "RDG/2,5", "(3.0 SCP)"), TWO_YEARS),
    "codes with points": (long("Year;Boat;Place", "1", "(4.0 DNE)", "4/OCS"), "2019: A (B C) / 2020: B (A C)"),
    "discards that became negative": ("boat,R1,R2 / A,1,-3 / B,-2,1 / C,3,2", "R1: A B C / R2: B C A"),
    "losses": (long("Year;Firm;Profit", "$1,200", "$(30)", "(1,100)"), TWO_YEARS),
    "losses in millions": (long("Year;Firm;Profit", "5-", "(0.9M)", "($1.2B)"), TWO_YEARS),
    "days": (long("Year;Boat;Time", "23:10:00", "1 day, 2:00:00", "2d 01:00:00"), TWO_YEARS),
    "medals beside their total": (
        long("Year;NOC;Gold;Silver;Bronze;Total", "2;1;0;3", "2;0;5;7", "2;0;4;6"),
        TWO_YEARS,
    ),
    "medals by letter": (long("Year;NOC;G;S;B", "3;0;0", "1;2;1", "1;2;0"), TWO_YEARS),
    "a header repeated in capitals": (
        "year,team,rank / 1,A,1 / 1,B,2 / YEAR,TEAM,RANK / 2,B,1 / 2,A,2",
        "1: A B / 2: B A",
    ),
    "items that differ in case": ("year,a,A / 2019,1,2 / 2020,2,1", "2019: a A / 2020: A a"),
    "weeks since entry across": (
        "name,date.entered,x1st.week,x2nd.week,x3rd.week / A,2020-01-04,1,2,3 / B,2020-01-04,2,3,"
        " / C,2020-01-11,1,1, / D,2020-01-18,2,,",
        CHART,
    ),
    "weeks since entry down": (
        "name,date entered,week,rank / A,2020-01-04,1,1 / A,2020-01-04,2,2 / A,2020-01-04,3,3 / B,2020-01-04,1,2"
        " / B,2020-01-04,2,3 / C,2020-01-11,1,1 / C,2020-01-11,2,1 / D,2020-01-18,1,2",
        CHART,
    ),
    "weeks on the chart beside the date": (
        "date,name,week,rank / 2020-01-04,A,1,1 / 2020-01-04,B,1,2 / 2020-01-11,C,1,1 / 2020-01-11,A,2,2"
        " / 2020-01-11,B,2,3 / 2020-01-18,C,2,1 / 2020-01-18,D,1,2 / 2020-01-18,A,3,3",
        CHART,
    ),
    "a show and its season": (
        "week,rank,show_title,season_title / 1,1,Elm,Elm: 2 / 1,2,Elm,Elm: 1 / 1,3,Gala,N/A"
        " / 1,4,Quiz,N/A / 2,1,Gala,N/A / 2,2,Elm,Elm: 2",
        "1: Elm: 2 Elm: 1 Gala Quiz / 2: Gala Elm: 2",
    ),
    "choices before the office": (
        "Precinct,1st Choice MAYOR,2nd Choice MAYOR,Count / P1,A,B,1 / P1,B,undervote,1",
        "1: A B / 1: B",
    ),
    "candidates by number": (
        "Record,Mayor Choice 1 of 2,Mayor Choice 2 of 2 / 1,2170,2171 / 2,2171,2170",
        "1: 2170 2171 / 1: 2171 2170",
    ),
    "a survey that also asks for a year": (
        "Respondent,What year did you join?,Order - A,Order - B,Age / r1,2019,1,2,31 / r2,2020,2,1,45",
        "1: A B / 1: B A",
    ),
    "a column of marks for each candidate and place": (
        "CVR,A(1),A(2),B(1),B(2) / 1,1,0,0,1 / 2,0,0,1,0",
        "1: A B / 1: B",
    ),
    "a record's number is no period": ("Record,Rank 1,Rank 2 / 1,A,B / 2,B,A", "1: A B / 1: B A"),
    "ranked in the headings": ("Year,Ranked #2,Ranked #1 / 2019,B,A / 2020,C,B", "2019: A B / 2020: B C"),
    "winner and runner-up": ("Year,Cup,Winner,Runner-up / 2019,X,A,B / 2020,X,B,C", "2019: A B / 2020: B C"),
    "a survey with codes only": (
        "ResponseId,Progress,Q2_1,Q2_2 / r1,100,1,2 / r2,100,2,1",
        "1: Q2_1 Q2_2 / 1: Q2_2 Q2_1",
    ),
    "two tournaments of a day, by score": (
        "date,tournament,player,points / 2020-01-04,X,A,9 / 2020-01-04,X,B,7 / 2020-01-04,Y,C,8 / 2020-01-04,Y,D,6"
        " / 2020-01-11,Z,A,5 / 2020-01-11,Z,C,6 / 2020-01-18,W,B,5 / 2020-01-18,W,D,4",
        "2020-01-04 X: A B / 2020-01-04 Y: C D / 2020-01-11 Z: C A / 2020-01-18 W: B D",
    ),
    "old PrefLib with ties": ("3 / 1,A  / 2,B, Jr / 3,C / 3,3,2 / 2,1,{2,3} / 1,3", "1: A B, Jr=C / 1: C"),
    "races of one day": (
        "date,race,horse,place / 2020-01-04,1,A,1 / 2020-01-04,1,B,2 / 2020-01-04,2,C,1 / 2020-01-04,2,D,2"
        " / 2020-01-11,1,C,1 / 2020-01-11,1,A,2 / 2020-01-11,2,D,1 / 2020-01-11,2,B,2",
        "2020-01-04 1: A B / 2020-01-04 2: C D / 2020-01-11 1: C A / 2020-01-11 2: D B",
    ),
}


@pytest.mark.parametrize("name", TABLES)
def test_read_as_meant_and_again_from_its_options(name: str) -> None:
    text, expected = TABLES[name]
    reading = interpret(lines(text), ReadOptions())
    assert told(reading.rankings) == told(interpret(lines(text), reading.options).rankings) == expected


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        ("cp1250", "Plzeň,Zlín"),
        ("cp1250", "Třinec,Vítkovice"),
        ("cp1250", "Łódź,Poznań,Kraków"),
        ("cp1250", "Győr,Pécs,Fehérvár"),
        ("cp1250", "Čakovec,Modrić,Šibenik"),
        ("cp1250", "Košice,Trenčín,Prešov"),
        ("cp1250", "Braşov,Timişoara,Bacău"),
        ("iso8859_2", "Śląsk,Łódź,Wisła"),
        ("cp1254", "Beşiktaş,Fenerbahçe"),
        ("cp1254", "Kasımpaşa,Elazığ,İstanbul"),
        ("cp1254", "Yılmaz,Muğla"),
        ("cp1252", "Sigurðsson,Guðjohnsen"),
        ("cp1252", "Røed,Støle"),
        ("cp1255", "כהן,לוי"),
        ("cp1253", "Ολυμπιακός,Άρης"),
        ("cp1253", "ΠΑΟΚ,ΑΕΚ,ΠΑΝΑΘΗΝΑΙΚΟΣ"),
        ("cp1255", "מכבי חיפה,הפועל באר שבע"),
        ("cp1251", "Зенит,Спартак"),
        ("cp1251", "Шахтар,Динамо Київ,Дніпро"),
        ("koi8_r", "Зенит,Спартак,Локомотив"),
        ("cp866", "Зенит,Спартак,Локомотив"),
        ("cp1256", "الأهلي,الزمالك,الهلال"),
        ("cp1252", "Søren,Hélène,Muñoz,São Paulo"),
        ("cp1252", "Tromsø,Bodø,Brøndby,Næstved"),
        ("cp1252", "Þór,Víkingur,Breiðablik"),
        ("cp1252", "Forlì,Cantù,Niccolò"),
        ("cp1252", "Räikkönen,Pérez,Hülkenberg"),
        ("cp1252", "Camões,Grêmio,Genève"),
    ],
)
def test_code_pages_from_a_few_names(encoding: str, names: str) -> None:
    rows = [f"1,{name},{place}" for place, name in enumerate(names.split(","), 1)]
    assert set(read("\n".join(["year,team,rank", *rows]).encode(encoding)).items) == set(names.split(","))


def test_headings_that_differ_only_in_case_are_two_columns() -> None:
    text = "year,team,Rank,rank / 1,A,1,2 / 1,B,2,1"
    assert (told(read_lines(text, rank="Rank")), told(read_lines(text, rank="rank"))) == ("1: A B", "1: B A")
    with refused("differ only in case", OptionError):
        read_lines(text, rank="RANK")


def test_categories_are_read_only_if_they_run_from_best_to_worst() -> None:
    text = "# DATA TYPE: cat / # CATEGORY NAME 1: {} / # CATEGORY NAME 2: {} / # NUMBER ALTERNATIVES: 3 / 2: 3,{{1,2}}"
    assert (
        told(read_lines(text.format("Yes", "No"))) == told(read_lines(text.format("Score 2", "Score 1"))) == "1: 3 1=2"
    )
    for names in (("No", "Yes"), ("Score 0", "Score 1"), ("Red", "Blue")):
        with refused("categories"):
            read_lines(text.format(*names))


@pytest.mark.parametrize(
    ("header", "periods"),
    [
        ("week", ["Preseason", "Week 2", "Week 10", "Final"]),
        ("season;week;type", ["2023;9;REG", "2023;1;POST", "2024;1;REG", "2024;9;REG", "2024;1;POST"]),
        ("season;week;type", ["2023;9;regular", "2023;1;postseason", "2024;9;regular", "2024;10;regular"]),
        ("season", ["48-49", "49-50", "50-51"]),
        ("date", ["15-Jan-35", "15-Jan-60", "15-Jan-99", "15-Jan-05"]),
        ("year", ["98", "99", "00", "01"]),
        ("date", ["2020-01-05T01:00+09:00", "2020-01-04T18:00Z", "2020-01-04T14:00-05:00"]),
    ],
)
def test_time_order_from_a_file_that_runs_backwards(header: str, periods: list[str]) -> None:
    found = over(periods[::-1], header).periods
    assert [set(label.split()) for label in found] == [set(period.replace(";", " ").split()) for period in periods]


def test_summer_time_moves_no_date() -> None:
    dates = ["2020-03-01T00:00+01:00", "2020-04-01T00:00+02:00", "2020-05-01T00:00+02:00"]
    assert over(dates, from_="2020-04-01").periods == tuple(dates[1:])


def test_only_a_year_far_from_the_rest_is_doubted() -> None:
    with refused('"202" looks like a mistyped year.*--from 2018'):
        over(["2018", "2019", "202", "2021"])
    with refused('"20199" looks like'):
        read_lines("team,2017,2018,20199,2020 / A,1,2,1,2 / B,2,1,2,1")
    assert "odd-year" in kinds(over(["2023-01-07", "2023-01-14", "2032-01-21", "2023-01-28"]))
    for periods in (
        ["1900", "1950", "2000", "2020"],
        ["1930", "1934", "1938", "1950"],
        ["2098", "2099", "2100", "2101"],
    ):
        assert "odd-year" not in kinds(over(periods))


@pytest.mark.parametrize(
    ("text", "missing"),
    [
        ("season,1st,2nd,3rd / 1,A,B,C / 2,A,B,D / 3,B,A,E", "absent"),
        ("season,1st,2nd,3rd / 1,A,B,C / 2,C,D,B / 3,B,A,E", "unranked"),
        ("year,team,rank,W,L / 1,A,1,2,0 / 1,B,2,0,2 / 2,C,1,2,0 / 2,A,2,0,2", "absent"),
        ("year,team,rank,W,L / 1,A,1,12,0 / 1,B,2,11,1 / 2,C,1,12,0 / 2,A,2,10,2", "unranked"),
    ],
)
def test_a_league_or_a_top_list(text: str, missing: str) -> None:
    assert read_lines(text).missing == missing


def test_countries_and_clubs_are_no_regions() -> None:
    assert "totals" not in kinds(read_lines("t,1st,2nd,3rd / 1,South Africa,América,Central African Republic"))
