"""The speed of the dashboard, as a visitor in Chromium sees it, and of the command's start."""

import os
import statistics
import subprocess
import tempfile
import time
import timeit
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import Any

from playwright.sync_api import sync_playwright

from benchmarks.engine import Rows
from tests.browser import harness

# From the next input until the title or headline differs, the script has finished and every chart is drawn.
_STOPWATCH = """() => { window.lap = new Promise((done, fail) => {
    setTimeout(() => fail(new Error('The page did not change.')), 60000);
    const text = selector => document.querySelector(selector)?.textContent;
    const headline = () => text('.rg-lead') && text('h1') + text('.rg-lead'), before = headline();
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
    for flag in ("--version", "--help"):
        command = partial(subprocess.run, [harness.RANKGAS, flag], check=True, capture_output=True)
        seconds = statistics.median(timeit.repeat(command, number=1, repeat=7))
        yield f"`rankgas {flag}`", "0.3 s", f"median {seconds:.2f} s", seconds <= 0.3
    if harness.BROWSER is None:
        return
    with sync_playwright() as playwright, tempfile.TemporaryDirectory() as cache:
        browser = playwright.chromium.launch(executable_path=harness.BROWSER, args=harness.QUIET)
        # One port and one browser, so that the later launch finds its files cached, as a returning user's does.
        port = harness.free_port()
        visitor = harness.Visitor(browser, f"http://127.0.0.1:{port}")

        @contextmanager
        def launch() -> Iterator[float]:
            started = time.perf_counter()
            with harness.dashboard(port=port, env=os.environ | {"NUMBA_CACHE_DIR": cache}) as address:
                visitor.page.goto(address, wait_until="commit")
                # wait_for_selector would look only every half second.
                visitor.page.wait_for_function("document.querySelector('.st-key-chart-chances .main-svg')", polling=20)
                yield time.perf_counter() - started
                visitor.settle()
                visitor.page.goto("about:blank")

        with launch() as seconds:
            yield "Launch to first chart, the first time", "20 s", f"{seconds:.1f} s", seconds <= 20
        later = []
        for _attempt in range(3):
            with launch() as seconds:
                later.append(seconds)
        yield _row("Launch to first chart, later", 3, later)
        with launch():
            yield from _moves(visitor)


def _row(work: str, target: float, laps: list[float]) -> tuple[str, str, str, bool]:
    middle = statistics.median(laps)
    return work, f"{target} s", f"median {middle:.2f} s, slowest {max(laps):.2f} s", middle <= target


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
    yield _row("A page switch, hockey example", 0.4, switches)
    yield _row("A slider, hockey example", 0.5, slides)
