"""The subcommands, put together. Only the one that is asked for is imported, so the help needs no engine."""

import ast
import sys
from importlib import import_module
from pathlib import Path
from typing import Annotated

import typer

from rankgas_app.cli import start_up

# Each subcommand is the function of its name in this module of the package.
MODULES = {
    "inspect": "inspecting",
    "fit": "fitting",
    "forecast": "forecasting",
    "backtest": "forecasting",
    "bootstrap": "simulating",
    "simulate": "simulating",
    "study": "simulating",
    "report": "reporting",
}


def about(show_version: Annotated[bool, typer.Option("--version", help="Print the version.")] = False) -> None:
    """Who is best, how that changed, and who will win next.

    Without a command, `rankgas [FILE]` opens the dashboard; it takes --port, --host and --no-browser.
    """
    if show_version:
        from importlib.metadata import version

        print(f"rankgas {version('rankgas')}")


def run(arguments: list[str]) -> None:
    if arguments == ["--version"]:  # typer would load its converters, which takes twice as long
        about(show_version=True)
        sys.exit(0)
    app = typer.Typer(
        add_completion=False,
        pretty_exceptions_enable=False,
        rich_markup_mode=None,
        context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 120},
    )
    app.callback(invoke_without_command=True)(about)
    for name in MODULES:
        app.command(name, short_help=_summary(name))(lambda: None)  # all that the list of commands needs
    if asked := next((word for word in arguments if word in MODULES), None):
        _run_subcommand(app, asked, arguments)
    else:
        app(arguments, prog_name="rankgas")


def _run_subcommand(app: typer.Typer, name: str, arguments: list[str]) -> None:
    start_up.begin()
    from rankgas_app.cli.output import print_error
    from rankgas_core import RankgasError

    app.command()(getattr(import_module(f"{__package__}.{MODULES[name]}"), name))
    start_up.end()
    try:
        app(arguments, prog_name="rankgas")
    except RankgasError as error:
        print_error(error)
        sys.exit(2)


def _summary(name: str) -> str:
    """The first paragraph of a subcommand's own help, read from its source."""
    module = ast.parse(Path(__file__).with_name(f"{MODULES[name]}.py").read_bytes())
    (function,) = (node for node in module.body if isinstance(node, ast.FunctionDef) and node.name == name)
    return (ast.get_docstring(function) or "").partition("\n\n")[0]
