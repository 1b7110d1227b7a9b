"""The subcommands, put together."""

import sys
from importlib.metadata import version
from typing import Annotated

import typer

from rankgas_app.cli import fitting, forecasting, inspecting, reporting, simulating
from rankgas_app.cli.output import print_error
from rankgas_core import RankgasError

app = typer.Typer(
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 120},
)
for command in (
    inspecting.inspect,
    fitting.fit,
    forecasting.forecast,
    forecasting.backtest,
    simulating.bootstrap,
    simulating.simulate,
    simulating.study,
    reporting.report,
):
    app.command()(command)


@app.callback(invoke_without_command=True)
def about(show_version: Annotated[bool, typer.Option("--version", help="Print the version.")] = False) -> None:
    """Who is best, how that changed, and who will win next.

    Without a command, `rankgas [FILE]` opens the dashboard; it takes --port, --host and --no-browser.
    """
    if show_version:
        print(f"rankgas {version('rankgas')}")


def run(arguments: list[str]) -> None:
    try:
        app(arguments, prog_name="rankgas")
    except RankgasError as error:
        print_error(error)
        sys.exit(2)
