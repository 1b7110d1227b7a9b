import json

import pytest

from tests.blend import leagues


@pytest.fixture
def league(tmp_path):
    leagues.unplayed(leagues.table(seasons=1, teams=6), 6).to_csv(path := tmp_path / "league.csv", index=False)
    return str(path)


def test_a_forecast_has_the_fixtures_the_season_and_any_pair(rankgas, league):
    answer = json.loads(rankgas("forecast", league, "--match", "Team F", "Team A", "--points", "2,1,0", "--json")[1])
    assert [sum(each[outcome] for outcome in ("home", "draw", "away")) for each in answer["matches"]] == pytest.approx(
        [1] * 6
    )
    assert sum(side["title"] for side in answer["season"].values()) == pytest.approx(1)
    assert all(side["points"] == 2 * side["won"] + side["drawn"] for side in answer["season"].values())
    assert (answer["match"]["home_team"], answer["match"]["neutral"]) == ("Team F", False)


def test_nothing_is_said_of_podiums_whatever_the_model(rankgas, league):
    status, printed, notes = rankgas("forecast", league, "--model", "static")
    assert (status, "podium" in printed.lower(), "always forecast by the blend" in notes) == (0, False, True)
    assert rankgas("forecast", league, "--order", "Team A")[0] == 2
