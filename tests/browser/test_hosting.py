"""What a class on one server can rely on."""

import threading
from concurrent.futures import ThreadPoolExecutor

import pytest
from playwright.sync_api import expect

import rankgas_core as rg
from rankgas_app import findings
from tests import samples
from tests.browser import access, harness
from tests.browser.caller import Caller

LEADER = "<b>[x](y) $5 or $6 :smile:"
INTERPRETED = "a[href='y'], .katex, img[src='x'], :is(p, span) > :is(b, em)"
pytestmark = pytest.mark.xdist_group("browser")


def test_awkward_names_show_as_typed_on_every_page(visit, tmp_path):
    names = (LEADER, *samples.AWKWARD_NAMES[:7], "<img src=x>")
    visitor = visit()
    visitor.open("data")
    visitor.upload("<b>[x](y).csv", samples.league_csv(names, periods=6, covariate="*at* <b>home"))
    visitor.pick("Covariates", "*at* <b>home")
    expect(visitor.main).to_contain_text("<b>[x](y).csv")
    visitor.click("Words, title and source")
    visitor.main.get_by_role("textbox", name="Title").fill(LEADER)
    visitor.page.keyboard.press("Enter")
    expect(visitor.page.get_by_test_id("stSidebar")).to_contain_text(LEADER)
    drawn = set()
    for page in harness.PAGES[:8]:
        visitor.go(page)
        assert LEADER in visitor.lead.inner_text() or page in ("Models", "Track record")
        for section in (None, *(visitor.sections()[1:] if page != "Data" else ())):
            if section:
                visitor.section(section)
            assert visitor.page.locator(INTERPRETED).count() == 0, (page, section)
            assert access.serious_faults(visitor.page) == [], (page, section)
            assert "😄" not in visitor.page.locator("body").inner_text()
            drawn |= set(visitor.main.locator(".main-svg text").all_text_contents())
    assert set(names[1:]) <= drawn
    for page in harness.PAGES[8:]:
        visitor.link(page).click()
        expect(visitor.page.get_by_role("heading", level=1)).to_have_text(page)
        expect(visitor.main.locator(".rg-quiet, .rg-chart-head").first).to_be_visible()
        assert access.serious_faults(visitor.page) == [], page

    (report := tmp_path / "report.html").write_bytes(visitor.download("Report"))
    visitor.page.goto(report.as_uri())
    expect(visitor.page.locator(".js-plotly-plot")).to_have_count(13)
    assert set(names[1:]) <= set(visitor.page.locator(".main-svg text").all_text_contents())
    assert access.serious_faults(visitor.page, "body") == []


def test_ten_visitors_at_once_each_get_their_own_answer(visit, address):
    files = [samples.league_csv([f"Pupil{k}-{letter}" for letter in "ABCDE"], seed=k, periods=3) for k in range(10)]
    answers = [findings.favourite(rg.forecast(rg.read(file))) for file in files]
    together = threading.Barrier(len(files), timeout=harness.PATIENCE / 1000)

    def attend(file):
        with (pupil := Caller(address)).socket:
            pupil.run("data")
            together.wait()
            return pupil.upload("class.csv", file), pupil.run()

    # One of the ten has a real browser, since what a browser keeps must not reach another either.
    first = visit(viewport={"width": 900, "height": 400})
    first.open()
    with ThreadPoolExecutor(len(files)) as pool:
        others = pool.map(attend, files[1:])
        together.wait()
        first.send("class.csv", files[0])
        for k, (data, home) in enumerate(others, 1):
            assert f"Pupil{k}-" in data and home == answers[k]
    expect(first.lead).to_have_text(answers[0])
    first.wait_until_kept()

    stranger = visit(viewport={"width": 900, "height": 400})
    stranger.open()
    expect(stranger.lead).to_have_text(findings.favourite(rg.forecast(samples.hockey("hockey"))))
    assert "class.csv" not in stranger.page.content()
