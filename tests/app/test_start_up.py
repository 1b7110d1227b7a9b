"""What the command loads, and what it prints where Unicode is not to be had."""

import io
import subprocess
import sys
import time
from importlib.metadata import version

import pytest

from rankgas_app import cli
from rankgas_app.cli import output
from rankgas_app.cli.commands import MODULES
from rankgas_app.paths import ASSETS
from tests import samples

LIST_MODULES = (
    "import atexit, gc, sys; atexit.register(lambda: print(gc.isenabled(), *sys.modules, file=sys.stderr));"
    "from rankgas_app.cli import main; main()"
)


def in_a_new_process(*arguments):
    done = subprocess.run([sys.executable, "-c", LIST_MODULES, *arguments], capture_output=True, text=True, check=True)
    is_collecting, *modules = done.stderr.splitlines()[-1].split()
    assert is_collecting == "True"
    return done.stdout, set(modules)


@pytest.mark.parametrize(("flag", "words"), [("--version", f"rankgas {version('rankgas')}"), ("--help", "Commands:")])
def test_the_version_and_the_help_load_no_engine(flag, words):
    printed, modules = in_a_new_process(flag)
    assert words in printed
    assert not modules & {"rankgas_core", "numpy", "pandas", "numba", "streamlit"}


def test_a_forecast_loads_nothing_that_draws():
    printed, modules = in_a_new_process("forecast", ASSETS / "hockey.csv")
    assert "The favourite" in printed
    assert not modules & {"streamlit", "plotly", "jinja2", "numdifftools", "scipy.stats", "distributed"}


@pytest.mark.parametrize("name", MODULES)
def test_the_help_says_of_each_subcommand_what_it_says_itself(rankgas, name):
    own = rankgas(name, "--help")[1].split("\n\n")[1]
    assert " ".join([name, *own.split()]) in " ".join(rankgas("--help")[1].split())


@pytest.mark.parametrize("is_terminal", [False, True])
def test_only_long_work_is_announced(monkeypatch, capsys, is_terminal):
    monkeypatch.setattr(output.Console, "is_terminal", is_terminal)
    monkeypatch.setenv("TERM", "xterm")
    monkeypatch.setattr(output, "_SILENCE", 600)
    with output.working("Reading"):
        pass
    assert capsys.readouterr() == ("", "")
    monkeypatch.setattr(output, "_SILENCE", 0)
    with output.working("Reading"):
        for _ in range(6000):
            if "Reading" in (said := capsys.readouterr().err):
                break
            time.sleep(0.01)
    assert "Reading" in said


@pytest.fixture
def print_to(monkeypatch, tmp_path):
    """Runs a command on a league with foreign names, into a stream of this encoding."""
    (file := tmp_path / "league.csv").write_bytes(samples.league_csv(["Côte", "Plzeň", "北京", "Leeds"]))

    def run(binary, encoding, command):
        with monkeypatch.context() as patch, pytest.raises(SystemExit, match=r"^0$"):
            patch.delenv("PYTHONIOENCODING", raising=False)
            patch.setattr(sys, "argv", ["rankgas", command, str(file)])
            patch.setattr(sys, "stdout", stream := io.TextIOWrapper(binary, encoding))
            cli.main()
        stream.detach().seek(0)
        return binary.read()

    return run


@pytest.mark.parametrize(("encoding", "accented"), [("cp1252", "Côte"), ("cp850", "Côte"), ("ascii", "Cote")])
def test_tables_stay_legible_and_aligned_in_a_narrow_encoding(print_to, capsys, encoding, accented):
    text = print_to(io.BytesIO(), encoding, "fit").decode(encoding)
    assert all(word in text for word in (accented, "Plzen", "alpha"))
    assert "\\" not in text.replace("\\u5317\\u4eac", "")
    tables = [[line for line in block.splitlines() if "|" in line] for block in text.split("\n\n")]
    assert {len({len(line) for line in table}) for table in tables if table} == {1}
    assert "set PYTHONIOENCODING" in capsys.readouterr().err


def test_a_file_gets_every_name_as_typed(print_to, capsys, tmp_path):
    with (tmp_path / "out.txt").open("w+b") as file:
        text = print_to(file, "cp1252", "fit").decode("utf-8")
    assert all(word in text for word in ("Côte", "Plzeň", "北京", "α"))
    assert "PYTHONIOENCODING" not in capsys.readouterr().err
