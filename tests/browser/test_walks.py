"""The journalist, the teacher and the analyst, in Chromium."""

import io

import openpyxl
import pandas as pd
import pytest
from playwright.sync_api import expect

import rankgas_core as rg
from rankgas_app.wording import round_chance
from tests import samples
from tests.browser import harness

TEAMS = ("Otters", "Herons", "Badgers", "Foxes", "Wrens")
LEAGUE = samples.league_csv(TEAMS, periods=10)
# One worker takes all browser tests, since two browsers at once starve each other on a small machine.
pytestmark = pytest.mark.xdist_group("browser")


def test_the_journalist_uploads_a_file_and_publishes_the_podium_chances(visit, tmp_path):
    data = rg.read(LEAGUE, covariates="host")
    journalist = visit()
    journalist.open("data")
    journalist.upload("league.csv", LEAGUE)
    journalist.pick("Covariates", "host")
    journalist.go("Forecast")
    expect(journalist.lead).to_contain_text(f"Otters at {round_chance(rg.forecast(data).chances['win'].max())}")
    expect(journalist.main).to_contain_text("the favourite was given")
    table = pd.read_csv(io.BytesIO(journalist.download("CSV")), index_col="Team")
    assert table["Podium"].to_dict() == pytest.approx(rg.forecast(data).chances["podium"].to_dict())
    assert journalist.download("as PNG").startswith(b"\x89PNG")
    assert b"The favourite is Otters" in journalist.download("as SVG")
    embed = journalist.download("as HTML").decode()
    assert 'alt="Chart. The favourite is Otters.' in embed and "league.csv" not in embed
    assert "<script" not in embed and "http" not in embed and len(embed) < 50_000

    journalist.click("What if")
    journalist.pick("Teams with the covariate", "Wrens")
    journalist.section("Pick a podium")
    for place, team in zip(("Second", "Third"), ("Wrens", "Foxes"), strict=True):
        journalist.pick(place, team)
    chance = rg.forecast(data, set={"Wrens": {"host": 1}}).order_probability(["Otters", "Wrens", "Foxes"])
    sentence = f"The chance of Otters, then Wrens, then Foxes is {round_chance(chance)}"
    expect(journalist.main).to_contain_text(sentence)
    journalist.section("Chances")
    assert b"This is a what-if, with host = 1 for Wrens." in journalist.download("as HTML")

    assert "2 Forecast" in openpyxl.load_workbook(io.BytesIO(journalist.download("All tables"))).sheetnames
    (report := tmp_path / "report.html").write_bytes(journalist.download("Report"))
    journalist.context.set_offline(True)
    journalist.page.goto(report.as_uri())
    expect(journalist.page.locator("body")).to_contain_text(sentence)
    expect(journalist.page.locator(".js-plotly-plot")).to_have_count(13)
    expect(journalist.page.locator("figcaption", has_text="what-if")).to_have_count(3)


def test_the_teacher_shares_a_view_by_its_link_to_a_freshly_started_server(visit):
    teacher = visit()
    teacher.open("learn")
    expect(teacher.lead).to_contain_text("76.3%")
    reverse = pd.read_csv(io.BytesIO(teacher.download("CSV")), index_col="Order").loc["C, B, A"]
    assert reverse.iloc[1:].round(2).tolist() == [-1.75, 0.76, 0.98]
    teacher.section("3. Estimation")
    expect(teacher.lead).to_contain_text("After 100 seasons")
    teacher.section("2. One upset")
    teacher.page.get_by_role("slider", name="Persistence").press("ArrowRight")
    expect(teacher.lead).to_contain_text("still holds 17%")
    teacher.pick("Model", "Random-walk")

    with harness.dashboard() as fresh:
        student = visit(fresh)
        student.open(teacher.page.url.removeprefix(teacher.address + "/"))
        expect(student.lead).to_have_text(teacher.lead.inner_text())
        student.go("Ultimate ranking")
        expect(student.main).to_contain_text("From the random-walk model")


def test_the_analyst_mends_a_file_saves_the_analysis_and_opens_it_later(visit):
    tiers = [
        pd.read_csv(io.BytesIO(samples.league_csv(names))).assign(tier=k + 1)
        for k, names in enumerate((TEAMS, "VWXYZ"))
    ]
    analyst = visit()
    analyst.open("data")
    analyst.upload("two tiers.csv", pd.concat(tiers).to_csv(index=False).encode())
    expect(analyst.main.get_by_role("alert")).to_contain_text("Which tier?")
    analyst.main.get_by_role("button", name="Choose", exact=True).first.click()
    expect(analyst.lead).to_contain_text("12 rankings of 5 teams")
    analyst.go("Models")
    analyst.click("Specifications")
    analyst.pick("Penalty", "a number")
    analyst.section("Diagnostics")
    analyst.click("Show the code")
    expect(analyst.main).to_contain_text("--where tier=1")
    expect(analyst.main).to_contain_text("penalty=0.1")
    verdict, saved = analyst.lead.inner_text(), analyst.download("Save the analysis")
    assert "?" not in analyst.page.url

    later = visit()
    later.open("data")
    later.upload("cut.rankgas.json", saved[:200])
    expect(later.main.get_by_role("alert")).to_contain_text("damaged")
    later.upload("kept.rankgas.json", saved)
    later.go("Models")
    expect(later.lead).to_have_text(verdict)
    assert later.download("Save the analysis") == saved
