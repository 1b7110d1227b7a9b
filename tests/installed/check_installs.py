"""The package as it is installed from a wheel and from git, away from the checkout. `make wheel-check` runs these.

The environments borrow the development one's dependencies, and get rankgas itself from the install alone.
"""

import json
import os
import shutil
import subprocess
import sys
import sysconfig
import zipfile
from pathlib import Path

import pytest
from playwright.sync_api import expect

from tests.browser import harness
from tests.browser.conftest import browser  # noqa: F401

ROOT = Path(__file__).parents[2]


def run(*command, **settings):
    return subprocess.run(command, check=True, text=True, stdout=subprocess.PIPE, **settings).stdout


@pytest.fixture(scope="module")
def wheel(tmp_path_factory):
    folder = tmp_path_factory.mktemp("wheel")
    run(sys.executable, "-m", "build", "--wheel", "--outdir", folder, ROOT)
    return next(folder.glob("*.whl"))


def test_the_wheel_puts_only_its_two_packages_at_the_top(wheel):
    names = zipfile.ZipFile(wheel).namelist()
    assert {name.split("/")[0] for name in names if ".dist-info" not in name} == {"rankgas_app", "rankgas_core"}
    assert "rankgas_app/site/.streamlit/config.toml" in names


@pytest.mark.parametrize("origin", ["wheel, read-only", "git"])
def test_an_install_fits_forecasts_and_opens_the_dashboard(origin, wheel, browser, tmp_path):  # noqa: F811
    home = tmp_path / "env"
    run(sys.executable, "-m", "venv", "--without-pip", home)
    source = f"git+{ROOT.as_uri()}" if origin == "git" else wheel
    run(sys.executable, "-m", "pip", "--python", home / "bin" / "python", "install", "--quiet", "--no-deps", source)
    packages = next(home.glob("lib/*/site-packages"))
    (packages / "borrowed.pth").write_text(sysconfig.get_path("purelib"))
    if origin != "git":
        # Permissions do not stop root, but a file in place of each cache folder stops everyone.
        for cache in list(packages.rglob("__pycache__")):
            shutil.rmtree(cache)
            cache.touch()
        for path in packages.rglob("*"):
            path.chmod(0o555)
    before = set(packages.rglob("*"))
    file = shutil.copy(ROOT / "assets" / "hockey_paper.csv", tmp_path)
    settings = {"cwd": tmp_path, "env": os.environ | {"XDG_CACHE_HOME": str(tmp_path / "cache")}}
    command, flags = home / "bin" / "rankgas", (file, "--covariate", "host", "--json")

    with harness.dashboard(file, command=command, **settings) as address:
        visitor = harness.Visitor(browser, address)
        visitor.open("ultimate_ranking")
        expect(visitor.page.get_by_test_id("stSidebar")).to_contain_text("hockey_paper.csv")
        expect(visitor.page.get_by_test_id("stSidebarNav")).to_have_count(0)
        visitor.go("Home")
        assert visitor.download("Report").startswith(b"<!doctype html>")
        visitor.context.close()
    assert json.loads(run(command, "fit", *flags, **settings))["best"] == "mean-reverting"
    forecast = json.loads(run(command, "forecast", *flags, "--model", "best-fit", **settings))
    assert forecast["items"]["Finland"]["win"] == pytest.approx(0.235, abs=1e-3)
    assert origin == "git" or set(packages.rglob("*")) == before
    for path in packages.rglob("*"):
        path.chmod(0o755)
