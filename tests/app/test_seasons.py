"""The season that is found in the data, and its title race."""

import math
from dataclasses import replace
from datetime import date, timedelta

import pandas as pd
import pytest

import rankgas_core as rg
from rankgas_app import findings
from rankgas_app.analysis import Analysis, ModelChoices, Scenario, Source
from rankgas_app.analysis.examples import example
from rankgas_app.analysis.forecasts import Forecasts
from rankgas_app.analysis.results import Results
from rankgas_app.analysis.seasons import current_season
from rankgas_app.analysis.title_race import TitleRace
from rankgas_app.charts.seasons import title_race
from rankgas_app.dashboard import link
from rankgas_app.export import forecast_sections, saved
from rankgas_app.tables import lessons
from tests.app.test_pages import said, settled, started
from tests.blend import races

POINTS = (10.0, 6.0, 1.0)


def table(periods, orders=None, upcoming=None):
    """An order is a string of one-letter names, in which a small letter did not finish."""
    rows = [
        (period, name.upper() * 3, place if name.isupper() else "DNF")
        for period, order in zip(periods, orders or ["ABCD"] * len(periods), strict=True)
        for place, name in enumerate(order, start=1)
    ]
    rows += [(upcoming[0], name * 3, "") for name in upcoming[1]] if upcoming else []
    return pd.DataFrame(rows, columns=["event", "driver", "position"])


def read(*arguments, **keywords):
    return rg.read(table(*arguments, **keywords), time="event", item="driver", rank="position", missing="absent")


def fortnights(first, count):
    return [str(date.fromisoformat(first) + timedelta(weeks=2 * k)) for k in range(count)]


def forecasts_of(data, **scenario):
    asked = Scenario(**{"points": POINTS, "season": {}} | scenario)
    return Forecasts(Analysis(Source("races.csv", b""), scenario=asked), data, dict)


@pytest.mark.parametrize(
    ("periods", "name", "played", "earlier"),
    [
        (fortnights("2023-03-05", 18) + fortnights("2024-03-03", 7), "2024", 7, ("2023", 18)),
        (fortnights("2022-10-23", 11) + fortnights("2023-10-22", 8), "2023–24", 8, ("2022–23", 11)),
        (fortnights("2023-10-22", 8), "2023–24", 8, None),
        (fortnights("2023-01-01", 30), "2024", 3, ("2023", 27)),
        ([f"{year} round {k}" for year in (2023, 2024) for k in (1, 2, 3)][:-1], "2024", 2, ("2023", 3)),
        ([f"{years} R{k}" for years in ("2022-23", "2023-24") for k in (1, 2, 3)], "2023-24", 3, ("2022-23", 3)),
        ([f"Season {n} Week {k}" for n in (9, 10) for k in (1, 2, 3)][:-2], "Season 10", 1, ("Season 9", 3)),
        (["Monza", "Spa", "Imola"], "", 3, None),
    ],
    ids=["summers", "winters", "one winter", "no break", "years", "two years", "numbered", "tracks"],
)
def test_the_season_is_found(periods, name, played, earlier):
    season = current_season(read(periods))
    assert (season.name, season.played, season.earlier) == (name, tuple(periods[-played:]), earlier)


@pytest.mark.parametrize("periods", [["2023", "2024"], ["2021-22", "2022-23", "2023-24"], ["2024"]])
def test_years_are_no_season(periods):
    assert current_season(read(periods)) is None


def test_a_start_list_can_open_a_new_season():
    race = forecasts_of(read(fortnights("2023-03-05", 18), upcoming=("2024-03-03", "ABC"))).title_race
    assert (race.season.name, race.season.played, race.left, race.standings.empty) == ("2024", (), 18, True)


def test_standings_count_this_season_alone_and_nothing_for_a_retirement():
    periods = fortnights("2023-03-05", 5) + fortnights("2024-03-03", 2)
    forecasts = forecasts_of(read(periods, ["DCBA"] * 5 + ["ABCD", "BCad"]), standings={"CCC": 2.5})
    assert forecasts.title_race.standings.to_dict() == {"BBB": 16, "AAA": 10, "CCC": 9.5}
    assert forecasts.outlook.horizon == 3
    headline = findings.further_ahead(forecasts)
    assert headline.startswith("BBB leads by 6 points with 3 periods left") and "sampling" not in headline
    figure = title_race(forecasts.title_race, forecasts.outlook, forecasts.forecast)
    solid, dotted = (trace.y for trace in figure.data if trace.hovertext and trace.hovertext[0].startswith("BBB"))
    assert list(solid) == [0, 6, 16] and (dotted[0], len(dotted)) == (16, 4)


def test_a_new_result_leaves_one_fewer_and_corrections_lapse_with_their_season():
    asked = Scenario(points=POINTS, standings={"DDD": 8.0}, season={"length": 9, "of": "2024"})
    first = fortnights("2024-03-03", 4)
    assert [TitleRace.of(read(first[:count]), asked).left for count in (3, 4)] == [6, 5]
    later = TitleRace.of(read(first + fortnights("2025-03-02", 1)), asked)
    assert (later.left, later.standings.to_dict()) == (3, {"AAA": 10, "BBB": 6, "CCC": 1})


def test_whoever_misses_the_next_start_keeps_their_points():
    data = read(list("123456"), upcoming=("7", "BCD"))
    gone, back = (forecasts_of(data, season={"length": 9, **more}) for more in ({"returning": []}, {}))
    assert gone.outlook.chances.loc["AAA", ["expected_points", "expected_wins"]].tolist() == [60, 0]
    assert forecasts_of(data, season={"length": 8, "returning": []}).outlook.chances["season"]["AAA"] == 1
    assert "stays in the standings" in findings.season_checks(gone)[0]
    assert back.title_race.returning == ("AAA",)
    assert back.outlook.points.xs("AAA", level="item")["90%"].tolist() == [60, 70, 80]
    assert back.outlook.chances["expected_points"].sum() == pytest.approx(9 * sum(POINTS))
    with pytest.raises(rg.OptionError, match="Did you mean “AAA”"):
        gone.forecast.ahead(2, points=POINTS, standings={"AAAA": 3})


def test_without_an_earlier_season_the_page_asks_and_makes_no_odds_up():
    app = started(table(["Monza", "Spa", "Imola"], ["ABCD", "BACD", "ACBD"]).to_csv(index=False).encode())
    app.session_state["session"].view["forecast"] = "Further ahead"
    settled(app.switch_page("pages/forecast.py")).selectbox(key="control Points table").set_value("Formula 1")
    assert "How many" in said(settled(app), "question")
    assert said(app, "answer").count("AAA leads by 10 points after 3") == 1 and "%" not in said(app, "answer")
    app.number_input(key="control Periods left").set_value(4)
    assert "chance of the title" in said(settled(app), "answer")
    app.selectbox(key="control The season began with").set_value("Spa").run()
    app.number_input(key="control Periods left").set_value(0)
    assert "ends with AAA on 43 and BBB on 40" in said(settled(app), "answer")


def test_typed_standings_count_as_they_always_did():
    forecasts = forecasts_of(read(list("1234")), season=None, horizon=2, standings={"DDD": 21.0})
    assert findings.further_ahead(forecasts) == "With 2 periods left, nobody can catch DDD on these points."


def test_the_racing_example_opens_in_mid_season_and_its_choices_travel():
    analysis = example("racing")
    data = rg.read(analysis.source.content, groups="team", covariates="grid")
    race = TitleRace.of(data, analysis.scenario)
    assert (len(race.season.played), race.left, len(data.start_list.field)) == (9, 7, 16)
    assert race.standings.sum() == 9 * sum(rg.FORMULA_1_POINTS) and b"DNF" in analysis.source.content
    corrected = replace(analysis, scenario=replace(analysis.scenario, season={"length": 12, "returning": []}))
    assert link.from_query(link.to_query(corrected, {}))[0] == corrected
    assert saved.load(saved.save(corrected)).scenario == corrected.scenario
    with pytest.raises(rg.OptionError, match="season is not valid"):
        link.from_query({"example": "racing", "season": '{"length":"many"}'})


def test_the_report_tells_the_title_race_or_only_the_standings():
    content = table(["Monza", "Spa"]).to_csv(index=False).encode()
    for season, words in (({}, "AAA leads by 8 points after 2"), ({"length": 5}, "chance of the title")):
        scenario = Scenario(points=POINTS, season=season)
        results = Results.of(Analysis(Source("a.csv", content), choices=ModelChoices(("static",)), scenario=scenario))
        *_, part = forecast_sections.sections(results, None)
        assert words in part.sentences[0] and len(part.figures()) == 1
        assert part.tables[0].frame["Points"].tolist()[:3] == [20, 12, 2]


def test_odds_that_were_set_leave_the_models_alone():
    rows = races.with_start_list(races.table(rounds=8, drivers=4), *((f"Driver {n * 3}", "", 1, 3.0) for n in "ABC"))
    data = races.read(rows, odds="odds")
    forecasts = replace(
        forecasts_of(data, set={"Driver CCC": {"odds": 1.2}}), comparison=lambda: rg.compare(data, ["static"])
    )
    blend, static = (forecast.chances["win"]["Driver CCC"] for forecast in forecasts.by_every_model())
    assert blend > forecasts.baseline.chances["win"]["Driver CCC"]
    assert static == rg.fit(data, "static").forecast().chances["win"]["Driver CCC"]


def test_the_lesson_on_luck_starts_from_plackett_luce():
    worth = math.exp(math.pi / math.sqrt(6))  # a lead of one standard deviation of Gumbel's luck
    assert lessons.favourites_places(1.0, 1.0).iloc[0].tolist() == pytest.approx([worth / (worth + 9)] * 2, abs=1e-3)
    mirrored = lessons.favourites_places(-1.0, 1.0)[lessons.YOURS]
    assert mirrored[10] == pytest.approx(1 / (1 + 9 * worth), abs=1e-3)
    assert (lessons.luck_densities(-0.5).sum() * 0.1).tolist() == pytest.approx([1, 1], abs=0.005)
