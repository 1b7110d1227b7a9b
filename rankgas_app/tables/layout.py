"""A table, and the columns and formats that many share."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import partial
from typing import Any, TypeAlias

import pandas as pd

from rankgas_app.wording import Modelled, chance, model_name, reword

Format: TypeAlias = Callable[[Any], str]
Columns: TypeAlias = dict[str, tuple[str, Format]]

WHOLE, ONE, TWO, THREE = (f"{{:.{digits}f}}".format for digits in range(4))
SIGNED, SHARE = "{:+.2f}".format, partial(chance, exact=True)
COUNT = "{:,.10g}".format


def p_value(value: float) -> str:
    return "<0.001" if value < 0.001 else f"{value:.3f}"


def yes_no(value: bool) -> str:
    return "yes" if value else "no"


@dataclass(frozen=True)
class Table:
    """`frame` keeps the full numbers; `formats` says how to show them."""

    title: str
    frame: pd.DataFrame
    formats: Mapping[str, Format] = field(default_factory=dict)

    def reworded(self) -> "Table":
        """Lower-case headings are those that `read` knows, so they stay. So does one that would then stand twice."""
        old = list(self.frame.columns)
        new = [reword(name) if isinstance(name, str) and name[:1].isupper() else name for name in old]
        names = {before: before if after in old else after for before, after in zip(old, new, strict=True)}
        formats = {names.get(name, name): shown for name, shown in self.formats.items()}
        return Table(reword(self.title), self.frame.rename(columns=names), formats)

    def as_text(self, rows: int | None = None) -> pd.DataFrame:
        shown = self.frame.iloc[:rows].astype(object)
        cells = [
            ["" if pd.isna(value) else self.formats.get(str(name), str)(value) for value in column]
            for name, column in shown.items()
        ]
        return pd.DataFrame(list(zip(*cells, strict=True)), columns=shown.columns)


def table(title: str, frame: pd.DataFrame, columns: Columns, fit: Modelled | None = None) -> Table:
    """Those of `columns` that the frame or its index has, under their headings."""
    flat = frame.reset_index()
    kept = {name: column for name, column in columns.items() if name in flat}
    named = flat[list(kept)].set_axis([heading for heading, _ in kept.values()], axis=1)
    return Table(with_model(title, fit), named, dict(kept.values()))


def by_item(title: str, frame: pd.DataFrame, heading: str, shown: Format) -> Table:
    """From periods × items, with the latest on top."""
    heading += " " * (heading in frame)
    return Table(
        title, frame.dropna(how="all").iloc[::-1].reset_index(names=heading), dict.fromkeys(frame.columns, shown)
    )


def with_model(title: str, fit: Modelled | None) -> str:
    return f"{title}: {model_name(fit)} model" if fit else title


ITEM: Columns = {"item": ("Item", str)}
PERIOD: Columns = {"period": ("Period", str)}
MODEL: Columns = {"model": ("Model", str)}
RECORD: Columns = {"appearances": ("Appearances", COUNT), "wins": ("Wins", COUNT)}
INTERVAL: Columns = {"lower": ("95% from", THREE), "upper": ("95% to", THREE)}
