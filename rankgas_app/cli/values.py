"""Declaring a flag, and taking its text apart."""

import re
from collections.abc import Iterable, Sequence
from typing import Any

import typer

from rankgas_core import OptionError


def option(text: str, metavar: str | None = None, *names: str) -> Any:
    return typer.Option(*names, help=text, metavar=metavar, show_default=False)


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
