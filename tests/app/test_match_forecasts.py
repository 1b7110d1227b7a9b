"""The forecast of a list of matches, on the page and in the report."""

from dataclasses import replace
from pathlib import Path

import pytest

from rankgas_app.analysis import Analysis, Scenario, Source
from rankgas_app.analysis.matches import chance_between, match_outlook, running_points
from rankgas_app.analysis.results import Results
from rankgas_app.export import forecast_sections
from rankgas_app.export.match_code import reproduce_matches
from rankgas_app.findings import matches as findings
from rankgas_app.tables import matches as tables
from tests.app.test_pages import said, settled, started

LEAGUE = (Path(__file__).parents[1] / "reading/files/fixtures.csv").read_bytes()
LINES = LEAGUE.splitlines(keepends=True)
WITHOUT_FIXTURES, FINISHED = b"".join(LINES[:-4]), b"".join(LINES[:13])
TOUR = b"date,winner,loser\n" + b"".join(
    f"{2021 + k // 8}-{1 + k % 8:02}-10,{winner * 3},{loser * 3}\n".encode()
    for k, (winner, loser) in enumerate(["AB", "AC", "DE", "AD", "BF", "CG", "AB", "BC", "AH", "DB", "AD", "CE"] * 2)
)


def outlook_of(content, **scenario):
    analysis = Analysis(Source("matches.csv", content), scenario=Scenario(**scenario))
    return match_outlook(Results.of(replace(analysis, choices=replace(analysis.choices, models=("static",)))).forecasts)


@pytest.mark.parametrize(
    ("content", "opening", "sections"),
    [
        (LEAGUE, "Brill leads by 3 points with 2 matches to play", "Title race, Fixtures, Every place, Head to head"),
        (WITHOUT_FIXTURES, "Brill leads by 3 points", "Title race, Fixtures, Every place, Head to head"),
        (
            FINISHED,
            "The 2023 season has no matches left, with Ashby top on 10",
            "Head to head, Final table, Strongest now",
        ),
        (TOUR, "The strongest now is AAA", "Head to head, Strongest now"),
    ],
    ids=["fixtures", "round robin", "finished", "tour"],
)
def test_every_section_suits_the_matches(content, opening, sections):
    app = started().switch_page("pages/forecast.py")
    app.session_state["session"].open(Source("matches.csv", content))
    assert opening in said(settled(app), "lead")
    assert ", ".join(app.get("button_group")[0].options) == sections
    for title in sections.split(", "):
        app.get("button_group")[0].set_value(title)
        assert not said(settled(app), "error")
        text = " ".join(said(app, kind) for kind in ("lead", "answer", "text", "quiet", "chart-head")).lower()
        assert "podium" not in text and not (content is TOUR and ("draw" in text or "home" in text))
    parts = list(forecast_sections.sections(app.session_state["session"].results, None))
    assert parts[0].sentences[0].startswith(opening) and parts[0].figures()


def test_the_table_is_counted_from_this_season_and_only_the_points_make_a_chance_certain():
    outlook = outlook_of(LEAGUE)
    season, shown = outlook.season, tables.season(outlook, outlook.season, (2, 1)).as_text().set_index("Item")
    assert shown.loc["Brill", ["Points", "Played", "Won", "Drawn", "Lost", "Difference"]].tolist() == [
        *("10", "4", "3", "1", "0", "+4")
    ]
    assert shown.loc["Denby", ["Title", "Top 2"]].tolist() == ["0%", "0%"] and shown["Bottom 1"]["Brill"] == "0%"
    assert 0 < chance_between(season, 1, 1)["Corve"] < 0.05
    assert running_points(outlook.forecast.data, season, "Ashby").tolist() == [0, 3, 6, 7]


def test_a_deduction_holds_for_its_own_season_and_the_code_gives_the_same_table(tmp_path, monkeypatch, capsys):
    outlook = outlook_of(LEAGUE, points=(2.0, 1.0, 0.0), season={"extra": {"Brill": -4.0}, "of": "2024"})
    assert outlook.season.table["points"].to_dict() == {"Ashby": 5, "Corve": 4, "Brill": 3, "Denby": 0}
    assert findings.headline(outlook).startswith("Ashby leads by 1 point ")
    assert outlook_of(LEAGUE, season={"extra": {"Brill": -4.0}, "of": "2023"}).season.table["points"]["Brill"] == 10
    monkeypatch.chdir(tmp_path)
    Path("matches.csv").write_bytes(LEAGUE)
    exec(reproduce_matches(Analysis(Source("matches.csv", LEAGUE)), outlook).python, {})
    assert repr(outlook.season) in capsys.readouterr().out
