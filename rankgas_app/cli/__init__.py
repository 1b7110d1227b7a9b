"""The `rankgas` command."""

import io
import sys

_SUBCOMMANDS = ("inspect", "fit", "forecast", "backtest", "bootstrap", "simulate", "study", "report")


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    arguments = sys.argv[1:]
    # The imports wait for the choice, because the dashboard should start before the engine has loaded.
    if arguments and arguments[0] in (*_SUBCOMMANDS, "--help", "-h", "--version"):
        from rankgas_app.cli.commands import run
    else:
        from rankgas_app.cli.launcher import run
    run(arguments)
