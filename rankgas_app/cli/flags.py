"""The flags that several subcommands share, and how they become an analysis."""

import functools
import inspect
import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Annotated, Any, TypeVar, cast

import typer

from rankgas_app.analysis import Analysis, ModelChoices, Source, changed
from rankgas_app.export import saved
from rankgas_core import OptionError
from rankgas_core.model.specification import Effect, Model, Penalty
from rankgas_core.rankings import Missing
from rankgas_core.reading.options import Cells, DateOrder, Layout, PeriodOrder, PeriodsIn, ReadOptions, RowsAre

Command = TypeVar("Command", bound=Callable[..., None])
Json = Annotated[bool, typer.Option("--json", help="Print one JSON object.")]
Seed = Annotated[int, typer.Option(min=0, help="The same seed gives the same result.")]
Jobs = Annotated[int, typer.Option(help="Processes; -1 is one for each core.")]
Scheduler = Annotated[str | None, typer.Option(metavar="ADDRESS", help="Run on this Dask cluster.")]


def option(text: str, metavar: str | None = None, *names: str) -> Any:
    return typer.Option(*names, help=text, metavar=metavar, show_default=False)


def reading_flags(
    *,
    time: Annotated[list[str] | None, option("The period's column; repeat for several.", "COL")] = None,
    item: Annotated[list[str] | None, option("The item's column; repeat for several.", "COL")] = None,
    rank: Annotated[str | None, option("The column of places.", "COL")] = None,
    score: Annotated[str | None, option("Rank by this column of points or times.", "COL")] = None,
    cells: Annotated[Cells | None, option("What a wide table's cells hold.")] = None,
    lower_is_better: Annotated[
        bool | None, option("Which way scores run.", None, "--lower-is-better/--higher-is-better")
    ] = None,
    layout: Annotated[Layout | None, option("The table's layout.")] = None,
    sheet: Annotated[str | None, option("The workbook's sheet.", "NAME")] = None,
    by: Annotated[str | None, option("The column that tells a period's rankings apart.", "COL")] = None,
    weight: Annotated[str | None, option("The column of each ranking's weight.", "COL")] = None,
    covariates: Annotated[list[str] | None, option("A covariate; repeat for several.", "COL", "--covariate")] = None,
    covariate_sheet: Annotated[str | None, option("The sheet that holds covariates.", "NAME")] = None,
    covariate_file: Annotated[Path | None, option("A second file that holds covariates.", "FILE")] = None,
    missing: Annotated[Missing | None, option("What an unlisted item is.")] = None,
    dnf: Annotated[Missing | None, option("What a listed item without a place is.")] = None,
    where: Annotated[list[str] | None, option("Keep only these rows; repeats.", "COL=VALUE")] = None,
    from_: Annotated[str | None, option("The first period to keep.", "PERIOD", "--from")] = None,
    to: Annotated[str | None, option("The last period to keep.", "PERIOD")] = None,
    drop: Annotated[list[str] | None, option("Leave an item out; repeats.", "ITEM")] = None,
    rename: Annotated[list[str] | None, option("Rename or merge an item; repeats.", "OLD=NEW")] = None,
    merge_similar: Annotated[bool, option("Merge names that look like one item.", None, "--merge-similar")] = False,
    na: Annotated[list[str] | None, option("A cell value that means no result; repeats.", "VALUE")] = None,
    min_appearances: Annotated[int, option("Leave out items that are listed less often.", "N")] = 1,
    dates: Annotated[DateOrder | None, option("How to read 01/02/2024.")] = None,
    rows_are: Annotated[RowsAre | None, option("What the lines of a file without periods are.")] = None,
    periods_in: Annotated[PeriodsIn | None, option("Which way periods run in a wide table.")] = None,
    period_order: Annotated[PeriodOrder | None, option("The order of the periods.")] = None,
    header_row: Annotated[int | None, option("The row of column names; 0 for none.", "N")] = None,
    encoding: Annotated[str | None, option("The text's encoding, such as cp1252.", "NAME")] = None,
) -> Callable[[Analysis], Analysis]:
    values: dict[str, Any] = dict(locals())
    del values["covariate_file"]
    values["rename"], values["where"] = dict(pairs("--rename OLD=NEW", rename)), {}
    for column, value in pairs("--where COL=VALUE", where):
        values["where"].setdefault(column, []).append(value)
    given = changed(ReadOptions(**values), ReadOptions())
    second = Source.from_path(covariate_file) if covariate_file else None
    return lambda analysis: replace(
        analysis, reading=replace(analysis.reading, **given), covariate_source=second or analysis.covariate_source
    )


def model_flags(
    *,
    model: Annotated[
        list[str] | None, option("static, mean-reverting, random-walk or adaptive; repeats.", "NAME")
    ] = None,
    p: Annotated[int | None, option("Lags of the score in the mean-reverting model (1).", "N", "--p")] = None,
    q: Annotated[int | None, option("Lags of the strength in the mean-reverting model (1).", "N", "--q")] = None,
    effect: Annotated[Effect | None, option("Whether a covariate echoes on (carried).")] = None,
    penalty: Annotated[str | None, option("auto, tuned or a number (auto).", "VALUE")] = None,
    unrestricted: Annotated[bool, option("Allow α < 0 and explosive φ.", None, "--unrestricted")] = False,
) -> Callable[[Analysis], Analysis]:
    values = {
        "p": p,
        "q": q,
        "effect": effect,
        "penalty": _penalty(penalty),
        "restricted": False if unrestricted else None,
    }
    given: dict[str, Any] = {name: value for name, value in values.items() if value is not None}
    if model:
        given |= {"models": tuple(dict.fromkeys(cast(list[Model], model))), "shown": None}

    def apply(analysis: Analysis) -> Analysis:
        choices: ModelChoices = replace(analysis.choices, **given)
        return replace(analysis, choices=choices)

    return apply


def takes_analysis(*, models: bool = True, optional: bool = False) -> Callable[[Command], Command]:
    """Replace a command's first parameter, an analysis, by FILE and the shared flags."""
    groups: list[Callable[..., Callable[[Analysis], Analysis]]] = [reading_flags, *[model_flags] * models]
    file = inspect.Parameter(
        "file",
        inspect.Parameter.KEYWORD_ONLY,
        default=None if optional else inspect.Parameter.empty,
        annotation=Annotated[Path | None, typer.Argument(metavar="FILE", help="Rankings, or a saved analysis.")],
    )

    def decorate(command: Command) -> Command:
        @functools.wraps(command)
        def run(file: Path | None, **flags: Any) -> None:
            steps = [
                group(**{name: flags.pop(name) for name in inspect.signature(group).parameters}) for group in groups
            ]
            analysis = (
                functools.reduce(lambda so_far, step: step(so_far), steps, saved.open_file(Source.from_path(file)))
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


def pairs(form: str, texts: Iterable[str] | None) -> list[tuple[str, str]]:
    r"""Split each text at its first `=`. On the left, `\=` is an equals sign and `\\` a backslash."""
    found = []
    for text in texts or ():
        match = re.fullmatch(r"(=?(?:\\.|[^=\\])+)=(.*)", text, re.DOTALL)
        if not match:
            raise OptionError(f"“{text}” is not in the form {form}.")
        found.append((re.sub(r"\\([=\\])", r"\1", match[1]), match[2]))
    return found


def number(form: str, text: str) -> float:
    try:
        return float(text)
    except ValueError:
        raise OptionError(f"“{text}” is not a number, as {form} needs.") from None


def future_covariates(texts: Iterable[str], covariates: Sequence[str]) -> dict[str, dict[str, float]]:
    future: dict[str, dict[str, float]] = {}
    for text in texts:
        target, _, value = text.rpartition("=")
        # Both names may hold colons, so the known covariates decide where one ends.
        column = max(
            (name for name in covariates if target.endswith(f":{name}")), key=len, default=target.rpartition(":")[2]
        )
        if not (item := target[: -len(column) - 1]):
            raise OptionError(f"“{text}” is not in the form --set ITEM:COL=VALUE.")
        future.setdefault(item, {})[column] = number("--set ITEM:COL=VALUE", value)
    return future


def _penalty(text: str | None) -> Penalty | None:
    if text in (None, "auto", "tuned"):
        return cast(Penalty | None, text)
    return number("--penalty, unless it is auto or tuned,", str(text))
