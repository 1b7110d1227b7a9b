"""A dashboard on loopback, and a visitor to it."""

import os
import shutil
import socket
import subprocess
import sys
import tempfile
import time
from contextlib import contextmanager
from pathlib import Path

from playwright.sync_api import expect

RANKGAS = shutil.which("rankgas", path=Path(sys.executable).parent)
BROWSER = os.environ.get("RANKGAS_BROWSER") or next(
    filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None
)
QUIET = [
    *(
        f"--disable-{part}"
        for part in ("background-networking", "component-update", "sync", "quic", "gpu", "software-rasterizer")
    ),
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
]
PAGES = (
    "Home",
    "Data",
    "Models",
    "Strengths",
    "Competitor",
    "Ultimate ranking",
    "Forecast",
    "Track record",
    "Learn",
    "Simulation",
)
# Without a GPU, drawing a pulsing placeholder sixty times a second starves the page that it waits for.
_STILL = """addEventListener("DOMContentLoaded", () => document.head.insertAdjacentHTML(
    "beforeend", "<style>*, ::before, ::after { animation: none !important; transition: none !important }</style>"))"""
PATIENCE = 1000 * int(os.environ.get("RANKGAS_BROWSER_SECONDS", "240"))
expect.set_options(timeout=PATIENCE)


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


@contextmanager
def listening(command, port, **settings):
    """Run a command for as long as the block lasts, from when its port answers."""
    with tempfile.TemporaryFile("w+") as log:
        process = subprocess.Popen(command, stdout=log, stderr=log, **settings)
        try:
            for _ in range(3000):
                with socket.socket() as probe:
                    if process.poll() is not None or probe.connect_ex(("127.0.0.1", port)) == 0:
                        break
                time.sleep(0.02)
            if process.poll() is None:
                yield f"http://127.0.0.1:{port}"
        finally:
            process.kill()
            process.wait()
            log.seek(0)
            print(log.read(), file=sys.stderr, end="")


def dashboard(*arguments, command=RANKGAS, port=None, **settings):
    port = port or free_port()
    return listening([command, *arguments, "--port", str(port), "--no-browser"], port, **settings)


class Visitor:
    """One browser tab. It records any request for something outside the server, which QUIET makes fail."""

    def __init__(self, browser, address, beside=None, **settings):
        """`beside` is another tab of the same browser."""
        self.address, self.outside = address, []
        settings = {"viewport": {"width": 1280, "height": 640}, **settings}
        self.context = beside.context if beside else browser.new_context(**settings)
        self.context.on("request", self._record)
        self.context.on("requestfailed", lambda request: print(request.url, request.failure))
        self.context.on("weberror", lambda failure: print(failure.error))
        self.page = self.context.new_page()
        self.page.add_init_script(_STILL)
        self.page.set_default_timeout(PATIENCE)
        self.main = self.page.get_by_test_id("stMain")
        self.lead = self.page.locator(".rg-lead").first

    def _record(self, request):
        if not request.url.startswith((self.address, "file:", "blob:", "data:")):
            self.outside.append(request.url)

    def open(self, path=""):
        self.page.goto(f"{self.address}/{path}")
        self.settle()

    def settle(self):
        """Until the script and its long jobs have finished, and stayed so for a moment."""
        self.page.evaluate("window.busyAt = performance.now()")
        self.page.wait_for_function(
            """() => {
                const busy = '[data-testid=stProgress], [data-testid=stSkeleton], [data-stale=true]';
                const ready = document.querySelector('[data-test-script-state=notRunning] :is(.rg-lead, .stException)');
                if (!ready || document.querySelector(busy)) window.busyAt = performance.now();
                return performance.now() - window.busyAt > 350;
            }""",
            polling=50,
        )
        assert self.page.get_by_test_id("stException").count() == 0

    def link(self, name):
        return self.page.get_by_test_id("stSidebar").get_by_role("link", name=name)

    def go(self, name):
        self.link(name).click()
        expect(self.page.get_by_role("heading", level=1)).to_have_text(name)
        self.settle()

    def section(self, name):
        self.main.get_by_test_id("stButtonGroup").get_by_text(name, exact=True).click()
        self.settle()

    def sections(self):
        return self.main.get_by_test_id("stButtonGroup").locator("button").all_inner_texts()

    def click(self, text):
        self.main.get_by_text(text).first.click()
        self.settle()

    def pick(self, label, option):
        box = self.page.get_by_role("combobox", name=label).first
        box.click()
        box.fill(option)
        self.page.get_by_role("option", name=option, exact=True).click()
        box.blur()
        self.settle()

    def send(self, name, content):
        file = {"name": name, "mimeType": "application/octet-stream", "buffer": content}
        self.main.locator("input[type=file]").first.set_input_files(file)

    def upload(self, name, content):
        with self.page.expect_response(lambda response: "upload_file" in response.url):
            self.send(name, content)
        self.settle()

    def add_result(self, text):
        self.click("Add the latest result")
        self.section("Paste it")
        self.main.get_by_role("textbox", name="Rows like those").fill(text)
        self.click("Add to the table")

    def wait_until_kept(self):
        self.page.wait_for_function("document.documentElement.dataset.kept")

    def download(self, button):
        with self.page.expect_download() as started:
            self.page.get_by_role("button", name=button).first.click()
        return Path(started.value.path()).read_bytes()
