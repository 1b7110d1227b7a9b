"""Slips in what a desk enters must not make a confident favourite."""

import numpy as np
import pytest

import rankgas_core as rg
from tests.blend import races

A, H = "Driver AAA", "Driver HHH"


def kinds(forecast):
    return {note.kind for note in forecast.notes if note.weight != "info"}


def card(**last_row):
    """The last round is the start list. A lap follows the grid, at a level that differs from track to track."""
    rows = races.table(rounds=20)
    rows["lap"] = 60.0 + 30 * (rows["round"] == 20) + 0.1 * rows["grid"]
    rows.loc[rows["round"] == 20, "position"] = ""
    for column, value in last_row.items():
        rows.loc[rows.index[-1], column] = value
    return rows


def test_a_blank_takes_the_start_lists_mean_and_not_the_last_tracks_time():
    data = races.read(card(lap=np.nan), covariates="lap")
    for forecast in (rg.forecast(data), rg.fit(data, "adaptive").forecast()):
        assert forecast.chances["win"][H] < 0.1
        assert any(f"no “lap” for {H}" in note for note in forecast.notes)


def test_a_mistyped_value_is_not_taken_at_its_word():
    forecast = rg.forecast(races.read(card(lap=0.0), covariates="lap"))
    assert forecast.chances["win"][H] < 0.1
    assert "covariate-beyond" in kinds(forecast)


def test_a_start_from_the_pit_lane_is_behind_the_grid():
    pit_lane, last, middle = (rg.forecast(races.read(card(grid=grid), covariates="grid")).chances for grid in (0, 8, 4))
    assert pit_lane["strength"][H] <= last["strength"][H] < middle["strength"][H]


def test_the_result_as_a_covariate_is_left_out_and_warned_of():
    rows = races.table(rounds=20, risk=0.0)
    data = races.read(rows.assign(points=10.5 - rows["position"].astype(float)), covariates="points")
    assert rg.forecast(data).chances.equals(rg.forecast(races.read(rows)).chances)
    assert "covariate-leaks" in kinds(rg.forecast(data)) & kinds(rg.backtest(data, "blend", refit_every=10))


def test_a_lasting_covariate_keeps_its_latest_value():
    rows = races.table(rounds=20)
    data = races.read(rows.assign(budget=rows["team"].str[-1].astype(float) + 0.5), covariates="budget")
    assert rg.forecast(data).basis.covariates == ("budget",)


def test_odds_that_are_missing_changed_or_unused():
    data = races.read(card(odds=np.nan), odds="odds", covariates="grid")
    plain = rg.forecast(data)
    assert "no-odds" in kinds(plain) and plain.chances["win"][H] < 0.05
    assert rg.forecast(data, set={H: {"odds": 1.2}}).chances["win"].idxmax() == H
    assert "odds-held" in kinds(rg.forecast(data, set={A: {"grid": 8}}))
    assert "ignored-option" in kinds(rg.fit(data, "static").forecast())
    with pytest.raises(rg.OptionError, match="at least 1"):
        rg.forecast(data, set={H: {"odds": 0.5}})
    rows = card()
    only_next = rows.assign(odds=rows["odds"].where(rows["round"] == 20))
    assert "no-odds" in kinds(rg.forecast(races.read(only_next, odds="odds")))


def test_a_team_without_results_is_pointed_out():
    assert "new-group" in kinds(rg.forecast(races.read(card(team="TEAM 3"), groups="team")))
    assert kinds(rg.forecast(races.read(card(), groups="team"))) == set()


def test_the_ballots_of_one_period_are_described_by_the_static_model():
    poll = rg.simulate(items=4, periods=1, rankings=200, omega=[2, 0, 0, 0], beta=None, phi=0.0)
    forecast = rg.forecast(poll)
    assert forecast.chances.equals(rg.fit(poll, "static").forecast().chances)
    assert (forecast.model, kinds(forecast)) == ("static", {"too-little-data"})
