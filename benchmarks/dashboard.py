"""The dashboard's speed, as a visitor in Chromium sees it."""

import os
import statistics
import tempfile
import time
from functools import partial
from pathlib import Path
from typing import Any

from playwright.sync_api import sync_playwright

from benchmarks.engine import Rows
from tests.browser import harness

# From the next input until the headline differs, the script has finished and every chart is drawn.
_STOPWATCH = """() => { window.lap = new Promise(done => {
    const headline = () => document.querySelector('.rg-lead')?.textContent, before = headline();
    let started;
    const start = () => started ??= performance.now();
    for (const input of ['pointerup', 'keydown']) addEventListener(input, start, {capture: true, once: true});
    const timer = setInterval(() => {
        const drawn = [...document.querySelectorAll('.stPlotlyChart')].every(chart => chart.querySelector('.main-svg'));
        const finished = document.querySelector('[data-test-script-state=notRunning]');
        if (started && drawn && finished && headline() && headline() !== before) {
            clearInterval(timer);
            done((performance.now() - started) / 1000);
        }
    }, 10);
}); }"""


def dashboard(_: Path | None) -> Rows:
    if harness.BROWSER is None:
        return
    with sync_playwright() as playwright, tempfile.TemporaryDirectory() as cache:
        browser = playwright.chromium.launch(executable_path=harness.BROWSER, args=harness.QUIET)
        # One port and one browser, so that the later launch finds its files cached, as a returning user's does.
        port = harness.free_port()
        visitor = harness.Visitor(browser, f"http://127.0.0.1:{port}")
        for name, target in (("the first time", 20), ("later", 4)):
            started = time.perf_counter()
            with harness.dashboard(port=port, env=os.environ | {"NUMBA_CACHE_DIR": cache}) as address:
                visitor.page.goto(address)
                visitor.page.wait_for_selector(".st-key-chart-chances .main-svg")
                seconds = time.perf_counter() - started
                yield f"Launch to first chart, {name}", f"{target} s", f"{seconds:.1f} s", seconds <= target
                if name == "later":
                    yield from _moves(visitor)
                visitor.page.goto("about:blank")


def _moves(visitor: Any) -> Rows:
    def lap(action: Any) -> float:
        visitor.page.evaluate(_STOPWATCH)
        action()
        seconds = float(visitor.page.evaluate("window.lap"))
        visitor.settle()
        return seconds

    for name in harness.PAGES[::-1]:
        visitor.go(name)
    tour = [name for name in harness.PAGES[::-1] if name != "Simulation"]
    switches = [lap(visitor.link(name).click) for name in tour * 3]
    visitor.go("Learn")
    slides = [lap(partial(visitor.page.get_by_role("slider").first.press, "ArrowLeft")) for _ in range(9)]
    for work, laps in (("A page switch", switches), ("A slider", slides)):
        middle = statistics.median(laps)
        yield f"{work}, hockey example", "0.5 s", f"median {middle:.2f} s, slowest {max(laps):.2f} s", middle <= 0.5
