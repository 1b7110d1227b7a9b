"""The flags that several subcommands share, and how they become an analysis."""

import functools
import inspect
from collections.abc import Callable
from pathlib import Path
from typing import Annotated, Any, TypeVar, cast

import typer

from rankgas_app.analysis import Analysis, Source
from rankgas_app.cli.model_flags import model_flags
from rankgas_app.cli.reading_flags import reading_flags
from rankgas_app.export import saved
from rankgas_core import OptionError

Command = TypeVar("Command", bound=Callable[..., None])
Json = Annotated[bool, typer.Option("--json", help="Print one JSON object.")]
Seed = Annotated[int, typer.Option(min=0, help="The same seed gives the same result.")]
Jobs = Annotated[int, typer.Option(help="Processes; -1 is one for each core.")]
Scheduler = Annotated[str | None, typer.Option(metavar="ADDRESS", help="Run on this Dask cluster.")]


def takes_analysis(*, models: bool = True, optional: bool = False, blend: bool = False) -> Callable[[Command], Command]:
    """Replace a command's first parameter, an analysis, by FILE and the shared flags."""
    groups: list[Callable[..., Callable[[Analysis], Analysis]]] = [reading_flags, *[model_flags] * models]
    file = inspect.Parameter(
        "file",
        inspect.Parameter.KEYWORD_ONLY,
        default=None if optional else inspect.Parameter.empty,
        annotation=Annotated[
            list[Path] | None,
            typer.Argument(metavar="FILE...", help="Rankings in one file or several, or a saved analysis."),
        ],
    )

    def decorate(command: Command) -> Command:
        @functools.wraps(command)
        def run(file: list[Path] | None, **flags: Any) -> None:
            if not blend and "blend" in (flags.get("model") or ()):
                raise OptionError(
                    "The blend only forecasts. Use it with forecast, backtest or report, or name another model."
                )
            steps = [
                group(**{name: flags.pop(name) for name in inspect.signature(group).parameters}) for group in groups
            ]
            analysis = (
                functools.reduce(lambda so_far, step: step(so_far), steps, saved.open_file(Source.from_paths(file)))
                if file
                else None
            )
            command(analysis, **flags)

        own = [p.replace(kind=inspect.Parameter.KEYWORD_ONLY) for p in inspect.signature(command).parameters.values()][
            1:
        ]
        parameters = [file, *own, *(p for group in groups[::-1] for p in inspect.signature(group).parameters.values())]
        run.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
        run.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
        return cast(Command, run)

    return decorate
