"""A journalist who comes back with one more result, in Chromium."""

import pytest
from playwright.sync_api import expect

import rankgas_core as rg
from rankgas_app.wording import round_chance
from tests import samples
from tests.browser import access, harness

LEAGUE = samples.league_csv(("Otters", "Herons", "Badgers", "Wrens"), periods=4)
SMALL = {"width": 1000, "height": 700}
# Runs in every page, and notes whether the example was ever on it.
WATCH_FOR_HOCKEY = """new MutationObserver(() => {
    window.sawHockey ||= /hockey|Sweden/.test(document.body?.textContent);
}).observe(document, {childList: true, subtree: true})"""
COUNT_KEPT = """async () => {
    const done = request => new Promise(resolve => request.onsuccess = () => resolve(request.result));
    const base = await done(indexedDB.open("rankgas"));
    return Promise.all(["analyses", "files"].map(name => done(base.transaction(name).objectStore(name).count())));
}"""
pytestmark = pytest.mark.xdist_group("browser")


def test_a_result_is_added_and_outlasts_a_reload_and_a_restart_until_it_is_forgotten(visit):
    port, said = harness.free_port(), rg.forecast(rg.read(LEAGUE)).chances["win"]
    news = f"2005: Wrens won. We had given Wrens {round_chance(said['Wrens'])}"
    with harness.dashboard(port=port) as address:
        journalist = visit(address, viewport=SMALL)
        journalist.open()
        journalist.upload("league.csv", LEAGUE)
        journalist.go("Data")
        journalist.add_result("Wrens\nOtters\nHerons\nBadgers")
        expect(journalist.main).to_contain_text(news)
        assert access.serious_faults(journalist.page) == []
        journalist.pick("Covariates", "host")
        journalist.context.add_init_script(WATCH_FOR_HOCKEY)
        journalist.open("data")
        expect(journalist.lead).to_contain_text("2005, when Wrens came first")
        assert "?" not in journalist.page.url
        assert journalist.page.evaluate(COUNT_KEPT) == [1, 2]  # the table and the original

    connected = journalist.page.locator("[data-test-connection-state=CONNECTED]")
    expect(connected).to_have_count(0)
    with harness.dashboard(port=port):
        # The page that was left open finds the new server by itself. A click before that is lost.
        expect(connected).to_have_count(1)
        journalist.go("Home")
        expect(journalist.main).to_contain_text("2005: Wrens won.")
        assert b'"covariates": [\n   "host"' in journalist.download("Save the analysis")
        assert not journalist.page.evaluate("window.sawHockey")

        other_tab = visit(address, beside=journalist)
        other_tab.open("?example=hockey")
        expect(other_tab.main).to_contain_text("an example: Ice hockey")
        other_tab.main.get_by_role("button", name="Open it").click()
        expect(other_tab.main).to_contain_text("2005: Wrens won.")

        other_tab.page.get_by_role("button", name="Forget my data").click()
        other_tab.page.get_by_role("button", name="Yes, forget it all").click()
        expect(other_tab.main).to_contain_text("Your data is forgotten")
        expect(journalist.main).to_contain_text("forgotten in another tab")
        expect(journalist.main).to_contain_text("an example: Ice hockey")
        assert journalist.page.evaluate(COUNT_KEPT) == [0, 0]


def test_a_browser_that_keeps_nothing_says_so_before_and_after_a_reload(visit):
    visitor = visit(viewport=SMALL)
    visitor.context.add_init_script("indexedDB.open = () => { throw new DOMException('', 'SecurityError') }")
    visitor.open("data")
    visitor.upload("league.csv", LEAGUE)
    expect(visitor.main).to_contain_text("refuses to keep the data")
    visitor.page.reload()
    expect(visitor.main).to_contain_text('"league.csv" could not be kept in this browser')
