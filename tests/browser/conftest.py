import os

import pytest
from playwright.sync_api import sync_playwright

from tests.browser import harness


@pytest.fixture(scope="session")
def browser():
    if harness.BROWSER is None:
        stop = pytest.fail if os.environ.get("CI") else pytest.skip
        stop("No Chromium on the PATH. Install it, or name a browser in RANKGAS_BROWSER.")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=harness.BROWSER, args=harness.QUIET)


@pytest.fixture(scope="session")
def address(browser):
    with harness.dashboard() as address:
        yield address


@pytest.fixture
def visit(browser, address):
    """Makes visitors, none of whom may have asked for anything from outside by the end."""
    visitors = []

    def new(at=address, **settings):
        visitors.append(harness.Visitor(browser, at, **settings))
        return visitors[-1]

    yield new
    for visitor in visitors:
        print(visitor.page.url, visitor.page.locator("body").inner_text()[:600])  # shown if the test failed
    for visitor in visitors:
        visitor.context.close()
    assert [url for visitor in visitors for url in visitor.outside] == []
