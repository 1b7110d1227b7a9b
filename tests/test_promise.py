"""A program written against release 1.0.0: everything that its reference lists. It is never edited to pass."""

import json
from html import unescape
from pathlib import Path

import pandas as pd
import plotly.graph_objects as go
import pytest
from streamlit.testing.v1 import AppTest

import rankgas_core as rg
from rankgas_app import charts

ROOT = Path(__file__).parents[1]
PAPER = ROOT / "assets" / "hockey_paper.csv"
HOCKEY = (PAPER, "--covariate", "host", "--missing", "unranked")
FOUR = ("static", "mean-reverting", "random-walk", "adaptive")
OPTIONS = {"p": 1, "q": 1, "effect": "carried", "penalty": "auto", "restricted": True}
MEASURES = {"gain", "gain_se", "pair_accuracy", "brier_win", "brier_podium", "rank_error"}
READING_FLAGS = (
    "--sheet --encoding --header-row --layout --periods-in --time --item --rank --score --cells --lower-is-better "
    "--higher-is-better --by --weight --rows-are --missing --dnf --na --dates --period-order --where --from --to "
    "--drop --min-appearances --rename --merge-similar --covariate --covariate-file --covariate-sheet"
)
MODEL_FLAGS = "--model --p --q --effect --penalty --unrestricted"
SAVED_CHECKPOINT = Path(__file__).with_name("simulation") / "version_1.checkpoint.json"


@pytest.fixture(scope="module")
def data():
    return rg.read(PAPER, covariates=["host"], missing="unranked")


@pytest.fixture(scope="module")
def fits(data):
    return rg.compare(data, FOUR, **OPTIONS)


@pytest.fixture(scope="module")
def fit(data):
    return rg.fit(data, model="mean-reverting", **OPTIONS)


@pytest.fixture(scope="module")
def record(data):
    return rg.backtest(data, ["static", "adaptive"], **OPTIONS, refit_every=6, progress=lambda done, total: None)


@pytest.fixture
def printed(rankgas):
    def run(*arguments):
        status, out, errors = rankgas(*arguments, "--json")
        assert status == 0, errors
        return json.loads(out)

    return run


def has(table, columns):
    return set(columns.split()) <= set(table)


def are_sentences(notes):
    return all(isinstance(note, str) for note in notes) and json.loads(json.dumps(notes)) == list(notes)


def test_errors():
    with pytest.raises(rg.DataError) as unreadable:
        rg.read(b"")
    with pytest.raises(rg.OptionError) as unknown:
        rg.read(PAPER, missing="sometimes")
    assert all(isinstance(error.value, rg.RankgasError) and str(error.value) for error in (unreadable, unknown))


def test_read_takes_every_option():
    rows = "day,league,voter,count,team,points\n" + "".join(
        f"0{day}/01/2020,{league},{voter},2,{team},{points}\n"
        for day in (1, 2, 3, 4)
        for league in "AB"
        for voter in ("Ann", "Bob")
        for team, points in (("Owls", 1), ("Bears", 2), ("Foxes", 3), ("Hares", 4), ("Moles", "?"))
    )
    budgets = pd.DataFrame({"team": ["Owls", "Bears", "Foxes"], "budget": [3.0, 1.0, 2.5]})
    read = rg.read(
        rows.encode(),
        **{"time": "day", "item": ["team"], "rank": None, "score": "points", "cells": None, "lower_is_better": True},
        **{"layout": "long", "sheet": None, "by": "voter", "weight": "count", "missing": "absent", "dnf": "absent"},
        **{"where": {"league": "A"}, "from_": "2020-01-02", "to": "2020-01-03", "drop": ["Hares"], "na": ["?"]},
        **{"rename": {"Foxes": "Vixens"}, "min_appearances": 1, "dates": "day-first", "merge_similar": False},
        **{"rows_are": None, "encoding": "utf-8", "header_row": 1, "periods_in": None, "period_order": "time"},
        **{"covariates": ["budget"], "covariate_file": budgets, "covariate_sheet": None},
    )
    assert (read.items, read.n_rankings, read.covariates) == (("Bears", "Owls", "Vixens"), 8, ("budget",))
    assert read.winners == {"02/01/2020": ["Owls"], "03/01/2020": ["Owls"]}


def test_rankings(data):
    assert isinstance(data, rg.Rankings)
    assert (len(data.items), data.periods[0], data.gaps, data.timeline[-1]) == (24, "1998", (), "2019")
    assert (data.n_rankings, data.missing, data.covariates, len(data.latest_field)) == (22, "unranked", ("host",), 24)
    assert (data.winners["2019"], data.places.loc["2019", "Canada"]) == (["Finland"], 2)
    assert data.notes + rg.read(PAPER).notes and are_sentences(rg.read(PAPER).notes)
    assert has(data.to_frame(), "period ranking weight item place")
    assert data.head(steps=3).periods == ("1998", "1999", "2000")


def test_fit(data, fit):
    assert isinstance(fit, rg.Fit)
    assert (fit.model, fit.data, fit.converged, fit.df, fit.penalty) == ("mean-reverting", data, True, 26, 0)
    assert [fit.loglik, fit.aic, fit.bic] == pytest.approx([-611.195, 1274.391, 1302.758], abs=0.004)
    assert fit.half_life == pytest.approx(1.02, abs=0.01)
    assert are_sentences(fit.notes) and "mean-reverting" in fit.summary()
    assert has(fit.coefficients, "estimate se z p lower upper on_bound")
    assert fit.coefficients["estimate"].to_dict() == pytest.approx(
        {"beta[host]": 0.227, "alpha1": 0.392, "phi1": 0.506}, abs=0.001
    )
    assert fit.strengths.shape == fit.scores.shape == (22, 24)
    assert fit.loglik_by_period.sum() == pytest.approx(fit.loglik)
    assert fit.ultimate_basis == "long-run strength"
    assert has(fit.ultimate_ranking(level=0.9), "rank strength se lower upper")
    assert fit.ultimate_ranking(None)["strength"]["Canada"] == pytest.approx(3.72, abs=0.006)
    lead, error = fit.lead(item="Canada", over="Denmark")
    assert lead == pytest.approx(3.79, abs=0.02) and error > 0
    assert list(fit.bands(items=["Canada"])) == [("lower", "Canada"), ("upper", "Canada")]
    assert has(fit.moves(item="Canada"), "strength change result pull covariates")
    assert has(fit.surprises(count=3), "period item place unranked expected_rank score")
    assert has(fit.score_autocorrelation(lags=3), "autocorrelation bound")


def test_comparison(data, fits):
    assert isinstance(fits, rg.Comparison)
    assert tuple(fits) == tuple(rg.compare(data)) == FOUR
    assert fits.best is fits["mean-reverting"] and are_sentences(fits.notes)
    assert has(fits.table, "loglik df aic delta_aic bic penalty converged")
    assert list(rg.compare_orders(data, p=1, q=1, effect="carried")) == ["P=1, Q=0", "P=1, Q=1"]


def test_forecast(fit):
    forecast = fit.forecast()
    assert isinstance(forecast, rg.Forecast)
    assert (forecast.field[:2], len(forecast.field), forecast.sampling_error) == (("Finland", "Canada"), 24, 0)
    assert are_sentences(forecast.notes) and has(forecast.chances, "strength win podium expected_rank odds")
    finland = forecast.chances.loc["Finland", ["strength", "win", "podium"]]
    assert finland.tolist() == pytest.approx([3.974, 0.235, 0.63], abs=0.0015)
    assert (forecast.places.shape, forecast.first_places(count=2).shape) == ((24, 24), (24, 2))
    assert (forecast.top(count=4) + forecast.last(count=20)).tolist() == pytest.approx([1] * 24)
    assert has(forecast.rank_range(level=0.5), "best worst")
    assert forecast.head_to_head(item="Finland", rival="Canada") == pytest.approx(0.501, abs=0.001)
    podium = ["Finland", "Canada", "Russia"]
    assert forecast.order_probability(order=podium) == pytest.approx(0.0185, abs=1e-4)
    assert forecast.order_probability(podium, any_order=True) > 0.05
    assert has(forecast.likeliest_podiums(count=2), "first second third probability")

    what_if = fit.forecast(
        field=["Sweden", "Canada", "Atlantis"], set={"Sweden": {"host": 1}}, uncertainty=True, seed=1
    )
    assert what_if.chances.loc["Sweden", "strength"] == pytest.approx(3.628, abs=0.003)
    assert what_if.sampling_error > 0
    outlook = forecast.ahead(horizon=2, points=rg.FORMULA_1_POINTS, standings={"Latvia": 60}, paths=100)
    assert isinstance(outlook, rg.Outlook)
    assert (outlook.horizon, outlook.paths, outlook.chances.loc["Latvia", "season"]) == (2, 100, 1)
    assert has(outlook.chances, "title title_se expected_wins season season_se expected_points possible")
    assert has(outlook.fan, "5% 25% 50% 75% 95% win")


def test_backtest(data, record):
    assert isinstance(record, rg.Backtest)
    assert (record.periods, record.models) == (data.periods[11:], ("static", "adaptive"))
    assert rg.backtest(data.head(6), refit_every=3).models == FOUR
    assert are_sentences(record.notes) and set(record.table) >= MEASURES
    assert has(record.table.index, "static adaptive") and {"last result", "equal strengths"} <= set(record.table.index)
    assert has(record.by_period(model="static"), "loglik gain favourite favourite_chance winner winner_chance")
    assert record.lead(model="static", over="equal strengths")[0] == pytest.approx(record.table.loc["static", "gain"])
    assert has(record.calibration(model="static", event="podium"), "forecast happened count")


def test_simulation(fit, tmp_path):
    drawn = rg.simulate(items=3, periods=4, omega=[0, 1, 2], beta=1.0, alpha=0.4, phi=0.5, rankings=2, seed=1)
    assert (len(drawn.items), drawn.n_rankings, len(rg.simulate().periods)) == (3, 8, 20)
    assert rg.simulate(fit, seed=1).periods == fit.data.periods
    run = {"seed": 1, "jobs": 1, "scheduler": None, "progress": lambda done, total: None}
    resamples = rg.bootstrap(fit, method="block", replications=4, block=5, **run)
    assert isinstance(resamples, rg.Bootstrap)
    assert (resamples.replications, resamples.failed < 3, are_sentences(resamples.notes)) == (4, True, True)
    assert has(resamples.coefficients(level=0.9), "estimate bias corrected se lower upper")
    assert has(resamples.ultimate_ranking(level=0.9), "rank strength se lower upper best_rank worst_rank first")
    study = rg.study(items=10, periods=30, replications=4, bootstrap=0, checkpoint=tmp_path / "study.json", **run)
    assert isinstance(study, rg.Study)
    assert (study.cells[0].items, study.cells[0].periods) == (10, 30)
    assert has(study.table, "mae coverage")
    assert isinstance(charts.study(study), go.Figure)


def test_a_released_checkpoint_opens_whole(tmp_path):
    (copy := tmp_path / "study.json").write_bytes(SAVED_CHECKPOINT.read_bytes())
    (cell,) = rg.study(items=10, periods=30, replications=4, seed=1, checkpoint=copy).cells
    (kept,) = json.loads(SAVED_CHECKPOINT.read_bytes())["cells"]
    assert (cell.mae, cell.coverage, cell.failed) == (kept["mae"], kept["coverage"], kept["failed"])


def test_charts(data, fits, fit, record):
    forecast, credit = fit.forecast(), {"source": "IIHF"}
    figures = [
        charts.places_over_time(data, **credit),
        charts.trajectories(fit, ["Canada"], bands=True, **credit),
        charts.small_multiples(fit, **credit),
        charts.moves(fit, "Canada", **credit),
        charts.ultimate_ranking(fit, **credit),
        charts.score_autocorrelation(fit, **credit),
        charts.aic(fits, **credit),
        charts.loglik_by_period(fits, **credit),
        charts.win_chances(forecast, count=5, **credit),
        charts.place_chances(forecast, count=5, **credit),
        charts.fan(forecast.ahead(2, paths=50), fit=fit, items=["Canada"], **credit),
        charts.gains(record, **credit),
        charts.calibration(record, "static", **credit),
    ]
    assert all(isinstance(figure, go.Figure) and "IIHF" in figure.to_json() for figure in figures)


@pytest.mark.parametrize(
    ("command", "flags"),
    [
        ("inspect", READING_FLAGS),
        ("fit", f"{READING_FLAGS} {MODEL_FLAGS} --strengths --diagnostics --orders"),
        (
            "forecast",
            f"{READING_FLAGS} {MODEL_FLAGS} --order --field --set --uncertainty --horizon --points --standings --seed",
        ),
        ("backtest", f"{READING_FLAGS} {MODEL_FLAGS} --refit-every"),
        ("bootstrap", f"{READING_FLAGS} {MODEL_FLAGS} --method --replications --block --seed --jobs --scheduler"),
        ("simulate", f"{READING_FLAGS} {MODEL_FLAGS} -o --items --periods --rankings --beta --alpha --phi --seed"),
        ("study", "--items --periods --replications --bootstrap --checkpoint --seed --jobs --scheduler"),
        ("report", f"{READING_FLAGS} {MODEL_FLAGS} -o"),
    ],
)
def test_flags(rankgas, command, flags):
    assert has(rankgas(command, "--help")[1].replace(",", " ").split(), f"{flags} --json")


def test_the_launchers_flags_and_a_mistakes_status(rankgas):
    assert has(rankgas("--no-browser", "--help")[1].split(), "--port --host --no-browser")
    status, out, errors = rankgas("fit", PAPER, "--covariate", "hots")
    assert (status, out) == (2, "") and "hots" in errors


def test_inspect_and_fit_json(printed):
    inspected = printed("inspect", PAPER, "--rename", r"Canada=C\=A", "--where", "year=2019", "--where", "year=2018")
    assert has(inspected, "periods gaps items rankings missing winners options covariate_choices similar_names notes")
    assert inspected["periods"] == ["2018", "2019"] and are_sentences(inspected["notes"])
    fitted = printed("fit", *HOCKEY, "--strengths", "--diagnostics", "--orders")
    assert (fitted["best"], tuple(fitted["models"]), are_sentences(fitted["notes"])) == ("mean-reverting", FOUR, True)
    keys = "loglik aic bic df penalty converged half_life coefficients strength strength_basis"
    assert all(has(model, keys) for model in fitted["models"].values())
    assert fitted["models"]["static"]["half_life"] is None


@pytest.mark.parametrize(
    "models", [(), ("--model", "mean-reverting"), ("--model", "static", "--model", "mean-reverting")]
)
def test_forecast_json(printed, models):
    podium = ("--order", "Finland", "--order", "Canada", "--order", "Russia")
    season = ("--horizon", 2, "--points", "3,1", "--standings", "Latvia=2", "--seed", 1)
    forecast = printed("forecast", *HOCKEY, *models, *podium, *season)
    assert has(forecast, "model converged notes sampling_error items order_probability ahead")
    assert has(forecast["items"]["Finland"], "strength win podium expected_rank odds best_rank worst_rank places")
    assert has(forecast["ahead"], "horizon paths items") and are_sentences(forecast["notes"])
    assert has(forecast["ahead"]["items"]["Latvia"], "title expected_wins season expected_points possible")
    if models:
        assert (forecast["model"], forecast["order_probability"]) == ("mean-reverting", pytest.approx(0.0185, abs=1e-4))
    what_if = ("--field", "Sweden", "--field", "Atlantis", "--set", "Sweden:host=1", "--uncertainty")
    assert list(printed("forecast", *HOCKEY, *models, *what_if)["items"]) == ["Sweden", "Atlantis"]


def test_backtest_and_bootstrap_json(printed):
    record = printed("backtest", *HOCKEY, "--refit-every", 11)
    assert has(record, "periods refit_every notes") and set(record["models"]) >= set(FOUR)
    assert set(record["baselines"]) >= {"last result", "equal strengths"}
    assert all(set(row) >= {*MEASURES, "loglik"} for row in (record["models"] | record["baselines"]).values())
    resamples = printed("bootstrap", *HOCKEY, "--replications", 4, "--method", "block", "--block", 5, "--jobs", 1)
    assert has(resamples, "method replications failed notes coefficients items")
    assert resamples["model"] == "mean-reverting"


def test_simulate_study_and_report_json(printed, tmp_path):
    design = ("--items", 4, "--periods", 5, "--rankings", 1, "--beta", 1, "--alpha", 0.3, "--phi", 0.4, "--seed", 1)
    assert has(printed("simulate", *design, "-o", tmp_path / "league.csv"), "output items periods")
    study = printed("study", "--items", 10, "--periods", 30, "--replications", 4, "--jobs", 1)
    measures = "mae mae_se coverage coverage_se corrected_coverage corrected_coverage_se"
    assert "seed" in study and has(study["cells"][0], f"items periods replications failed {measures}")
    for name in ("report.html", "tables.xlsx", "kept.rankgas.json"):
        written = printed("report", tmp_path / "league.csv", "--model", "static", "-o", tmp_path / name)
        assert has(written, "output notes") and (tmp_path / name).stat().st_size
    assert printed("forecast", tmp_path / "kept.rankgas.json")["model"] == "static"


def test_a_released_analysis_opens_with_its_choices(printed):
    forecast = printed("forecast", ROOT / "tests" / "app" / "version_1.rankgas.json")
    assert (forecast["model"], set(forecast["items"])) == ("static", {"Ants", "Bees", "Élan"})
    assert (forecast["ahead"]["horizon"], "order_probability" in forecast) == (3, True)


def opened(address, **query):
    """Streamlit serves pages/NAME.py at /NAME."""
    app = AppTest.from_file(str(ROOT / "app.py"), default_timeout=120)
    app.query_params.update(query)
    app = (app.switch_page(f"pages/{address}.py") if address else app).run()
    assert not app.exception
    return " ".join(unescape(element.proto.body) for element in app.get("html") if "<style>" not in element.proto.body)


@pytest.mark.parametrize(
    "address",
    ["", "data", "models", "strengths", "ultimate_ranking", "forecast", "track_record", "learn", "simulation"],
)
def test_page_addresses(address):
    assert "Ice hockey as in the paper" in opened(address, example="hockey-paper")


def test_a_link_holds_the_choices():
    query = {"example": "hockey", "shown": "adaptive", "set": '{"Switzerland":{"host":1}}'}
    assert "host = 1 for Switzerland" in opened("forecast", **query)
    assert "finishes ahead of" in opened("forecast", **query, **{"view.forecast": "Head to head"})
    assert "From the adaptive model" in opened("ultimate_ranking", **query)
    assert all("damaged" not in opened("", example=key) for key in ("gapminder", "survey"))
