"""The package as it is installed from a wheel and from git, away from the checkout. `make wheel-check` runs these.

The wheel runs on exactly the lower bounds of requirements.txt. The install from git borrows the development
environment's dependencies, which are the latest.
"""

import json
import os
import shutil
import subprocess
import sys
import sysconfig
import zipfile
from pathlib import Path

import openpyxl
import pytest
from playwright.sync_api import expect

from tests import samples
from tests.browser import harness
from tests.browser.conftest import browser  # noqa: F401

ROOT = Path(__file__).parents[2]
pytestmark = pytest.mark.xdist_group("installs")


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


def install(source, dependencies, folder):
    """A new environment that gets rankgas from the source alone. Returns its packages and its command."""
    home = folder / "env"
    run(sys.executable, "-m", "venv", "--without-pip", home)
    run(sys.executable, "-m", "pip", "--python", home / "bin" / "python", "install", "--quiet", "--no-deps", source)
    packages = next(home.glob("lib/*/site-packages"))
    (packages / "borrowed.pth").write_text(str(dependencies))
    return packages, home / "bin" / "rankgas"


def use(command, browser, folder):  # noqa: F811
    """The main job, in the dashboard and in the terminal. Returns a function that runs further subcommands."""
    file = shutil.copy(ROOT / "assets" / "hockey_paper.csv", folder)
    settings = {"cwd": folder, "env": os.environ | {"XDG_CACHE_HOME": str(folder / "cache")}}
    with harness.dashboard(file, command=command, **settings) as address:
        visitor = harness.Visitor(browser, address)
        visitor.open("ultimate_ranking")
        expect(visitor.page.get_by_test_id("stSidebar")).to_contain_text("ranked, 1998 to 2019")
        expect(visitor.page.get_by_test_id("stSidebarNav")).to_have_count(0)
        visitor.go("Home")
        assert visitor.download("Report").startswith(b"<!doctype html>")
        visitor.context.close()

    def answer(*arguments):
        return json.loads(run(command, *arguments, "--json", **settings))

    assert answer("fit", file, "--covariate", "host")["best"] == "mean-reverting"
    forecast = answer("forecast", file, "--covariate", "host", "--model", "best-fit")
    assert forecast["items"]["Finland"]["win"] == pytest.approx(0.235, abs=1e-3)
    return answer


@pytest.mark.skipif(sys.version_info >= (3, 13), reason="the oldest NumPy has no wheels for this Python")
def test_a_read_only_wheel_does_its_job_on_the_lower_bounds(wheel, browser, tmp_path):  # noqa: F811
    bounds = (ROOT / "requirements.txt").read_text().split()
    assert all(">=" in bound for bound in bounds)
    lowest = tmp_path / "site-packages"  # anywhere else, Streamlit takes itself for its own source tree
    run(ROOT / ".ci" / "install", sys.executable, "--target", lowest, *(bound.replace(">=", "==") for bound in bounds))
    packages, command = install(wheel, lowest, tmp_path)
    # Permissions do not stop root, but a file in place of each cache folder stops everyone.
    for cache in list(packages.rglob("__pycache__")):
        shutil.rmtree(cache)
        cache.touch()
    before = set(packages.rglob("*"))
    for path in before:
        path.chmod(0o555)

    answer = use(command, browser, tmp_path)
    names = ["<r>A & B</r>", "Côte", "Łódź", "Kraków"]
    (tmp_path / "league.csv").write_bytes(samples.league_csv(names).decode().encode("cp1250"))
    answer("report", "league.csv", "--encoding", "cp1250", "-o", "tables.xlsx")
    book = openpyxl.load_workbook(tmp_path / "tables.xlsx")
    assert set(names) <= {value for row in book["2 Forecast"].values for value in row}
    assert answer("inspect", ROOT / "tests" / "reading" / "files" / "merged_tie.xlsx")["winners"]
    assert answer("study", "--items=6", "--periods=30", "--replications=4", "--jobs=1")["cells"][0]["items"] == 6

    assert set(packages.rglob("*")) == before
    for path in before:
        path.chmod(0o755)


def test_an_install_from_git_does_its_job(browser, tmp_path):  # noqa: F811
    packages, command = install(f"git+{ROOT.as_uri()}", sysconfig.get_path("purelib"), tmp_path)
    # The wheel's check compiles from nothing. numba takes these only if they were compiled from the same sources.
    for compiled in ROOT.glob("rankgas_core/*/__pycache__/*.nb[ic]"):
        shutil.copy(compiled, packages / compiled.relative_to(ROOT))
    use(command, browser, tmp_path)
