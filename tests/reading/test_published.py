"""Tables as leagues, statistical offices and encyclopedias publish them, read with no options."""

import pytest

from rankgas_core.reading import ReadOptions, interpret
from tests.reading.samples import lines, read_lines, told

TWO_YEARS = "2019: A B C / 2020: B C A"


def long(header: str, *results: str) -> str:
    """A table of TWO_YEARS, from what stands after the name of the first, the second and the third."""
    orders = {2019: "ABC", 2020: "BCA"}
    rows = [f"{year};{name};{results[place]}" for year in orders for place, name in enumerate(orders[year])]
    return " / ".join([header, *rows])


TABLES = {
    "golf": (long("Year;Player;Score", "-2", "E", "+1"), TWO_YEARS),
    "golf with nobody even": (long("Year;Player;To Par", "-2", "+1", "+2"), TWO_YEARS),
    "par is also French": (long("Année;Pays;PIB par habitant", "9,5", "8,5", "7,5"), TWO_YEARS),
    "gaps": (long("Year;Rider;Time", "83h 17′ 13″", "+ 45″", "+ 1′ 11″"), TWO_YEARS),
    "lapped": (long("Year;Driver;Time", "1:31:44.7", "+4.5s", "+1 lap"), "2019: A B (C) / 2020: B C (A)"),
    "second run": (long("Year;Name;Rank", "1", "2", "DNF2"), "2019: A B (C) / 2020: B C (A)"),
    "magnitudes": (long("Year;Brand;Value", "$1.2 B", "$900M", "$950K"), TWO_YEARS),
    "millions beside billions": (long("Year;Brand;Value", "1.2bn", "900m", "5,000"), TWO_YEARS),
    "classes are not billions": ("Year,Class,Points / 1,1B,9 / 1,2B,8 / 2,2B,7 / 2,1B,5", "1: 1B 2B / 2: 2B 1B"),
    "records": (long("Year;Athlete;Mark", "8.95 WR", "8.60", "8.41 SB"), TWO_YEARS),
    "below one": (long("Year;Name;Value", "80", "1", "<1"), TWO_YEARS),
    "arrows": (long("Year;Name;Rank", "1 ▲2", "2 ▼", "3 of 3"), TWO_YEARS),
    "wins": (long("Year;Team;wins;points_for", "12;300", "9;410", "4;350"), TWO_YEARS),
    "win share": (long("Year;Team;W;L;W-L%", "10;2;.833", "11;4;.733", "4;9;.308"), TWO_YEARS),
    "births": (long("year;name;n;prop", "900;0.09", "800;0.08", "700;0.07"), TWO_YEARS),
    "medals": (long("Year;Who;Rank;Gold;Silver;Bronze", "1;3;1;2", "2;2;3;1", "3;1;2;3"), TWO_YEARS),
    "medals without places": (long("Year;Who;Gold;Silver;Bronze", "9;0;5", "5;9;0", "0;5;9"), TWO_YEARS),
    "ranking year": (long("ranking_year;country;ranking", "1", "2", "3"), TWO_YEARS),
    "games as items": (long("Year;Game;Rank;Publisher", "1;P", "2;P", "3;Q"), TWO_YEARS),
    "a scorer beside the team": (
        "Season,Rk,Top Team Scorer,Squad / 1,1,P - 9,A / 1,2,Q - 7,B / 2,1,R - 8,B / 2,2,P - 9,A",
        "1: A B / 2: B A",
    ),
    "ranking week": ("ranking_week,player,ranking / 1,A,1 / 1,B,2 / 2,B,1 / 2,A,2", "1: A B / 2: B A"),
    "snapshots": (
        "timestamp,name,score / 1700006400,A,9 / 1700006400,B,7 / 1700092800,B,9 / 1700092800,A,8",
        "2023-11-15: A B / 2023-11-16: B A",
    ),
    "day before month": (
        "Day,Month,Year,Team,Rank / 9,1,2020,A,1 / 9,1,2020,B,2 / 2,3,2020,B,1 / 2,3,2020,A,2"
        " / 9,3,2020,A,1 / 9,3,2020,B,2 / 9,3,2021,A,1 / 9,3,2021,B,2",
        "2020 1 9: A B / 2020 3 2: B A / 2020 3 9: A B / 2021 3 9: A B",
    ),
    "years over words": (
        "Team,2019,,2020, / ,Rank,Score,Rank,Score / A,1,9,3,5 / B,2,8,1,9 / C,3,4,2,7",
        "2019 Rank: A B C / 2020 Rank: B C A",
    ),
    "words over years": (
        "Team,Score,,Rank, / ,2019,2020,2019,2020 / A,9,5,1,3 / B,8,9,2,1 / C,4,7,3,2",
        "Rank 2019: A B C / Rank 2020: B C A",
    ),
    "series keys": (
        "freq,unit,geo\t2019\t2020 / A,PC,AT\t9.5 p\t1.5 / A,PC,BE\t8.5\t7.5 / A,PC,CZ\t:\t3.5 / A,PC,DE\t:\t2.5",
        "2019: A,PC,AT A,PC,BE / 2020: A,PC,BE A,PC,CZ A,PC,DE A,PC,AT",
    ),
    "a merged total": ("Rank,Nation,Gold / 1,A,5 / 2,B,3 / Totals (2 entries),Totals (2 entries),8", "1: A B"),
    "a shared place written once": ("Rank,Team,Pts / 1,A,9 / 2,B,7 / ,C,7 / 4,D,3 / ,E,3", "1: A B=C D (E)"),
    "a place taken away": ("Rank,Team,Pts / 1,A,9 / ,B,7 / 3,C,3", "1: A C (B)"),
    "spoilt choices": ("1st Choice,2nd Choice,3rd Choice / A,B,undervote / B,overvote,A", "1: A B / 1: B A"),
}


@pytest.mark.parametrize("name", TABLES)
def test_published_table(name: str) -> None:
    text, expected = TABLES[name]
    reading = interpret(lines(text), ReadOptions())
    assert told(reading.rankings) == expected
    assert told(interpret(lines(text), reading.options).rankings) == expected


@pytest.mark.parametrize(
    "periods",
    [
        ("Q3 '22", "Q4 '22", "Q1 '23"),
        ("4Q99", "1Q00", "2Q00"),
        ("Nov 23", "Dec 23", "Jan 24"),
        ("NOV23", "DEC23", "JAN24"),
        ("2018–19", "2020", "2020–21"),
        ("Spring 2020", "Fall 2020", "Spring 2021"),
        ("3–5 Dec 2023", "30 Dec 2023 – 2 Jan 2024", "Jan 8-9, 2024"),
    ],
    ids=lambda periods: periods[0],
)
def test_newest_first(periods: tuple[str, ...]) -> None:
    rows = [f"{period};{item};{place}" for period in periods[::-1] for place, item in enumerate("AB", 1)]
    assert read_lines("\n".join(["month;team;rank", *rows])).timeline == periods


def test_labels_follow_their_year_and_then_the_file() -> None:
    text = "race,1st,2nd / 2021 Rome,A,B / 2021 Oslo,B,A / 2020 Rome,A,B / 2020 Oslo,B,A"
    assert read_lines(text).timeline == ("2020 Rome", "2020 Oslo", "2021 Rome", "2021 Oslo")
    assert read_lines(text, from_=2021).timeline == ("2021 Rome", "2021 Oslo")
