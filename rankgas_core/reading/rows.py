"""Tables in which each row is a whole ranking: when each was, and what it counts for."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from rankgas_core.reading import roles, vocabulary
from rankgas_core.reading.columns import Column, count
from rankgas_core.reading.options import ReadOptions, RowsAre
from rankgas_core.reading.phrases import argument, quoted
from rankgas_core.reading.records import Records, one_period
from rankgas_core.reading.table import Table


class RowRoles(NamedTuple):
    options: ReadOptions  # with these roles filled in
    time: tuple[Column, ...]
    taken: tuple[Column, ...]  # the table's columns that have a role

    def records(self, table: Table, body: Sequence[Column], item: Column, result: Column) -> Records:
        """`item` and `result` run through the columns of the body, one after another."""
        row = np.tile(np.arange(len(table)), len(item) // len(table))
        spare = tuple(column for column in table.columns if column not in {*body, *self.taken})
        return Records(table, self.options, spare, row, tuple(time.take(row) for time in self.time), row, item, result)


def row_roles(
    table: Table, others: Sequence[Column], options: ReadOptions, usual: RowsAre, notes: list[str]
) -> RowRoles:
    """`others` are the free columns beside the rankings, and `usual` is what rows are when nothing says."""
    time, by = roles.given(table, options.time, "--time"), roles.given(table, options.by, "--by")
    weight = roles.given(table, options.weight, "--weight")
    if not weight:
        weight = [column for column in others if column.holds_results and vocabulary.WEIGHT.spell(column.heading)][:1]
        if weight:
            notes.append(f"Each row counts as many times as {quoted(weight[0].name)} says.")
    voters = [*by, *weight, *(column for column in others if column.named(vocabulary.BALLOT))]
    if not time and options.rows_are != "ballots":
        # The moment at which an answer was sent is not a period.
        candidates = [column for column in roles.time_candidates(others) if not (voters and column.share(_has_hour))]
        time = roles.choose_time(candidates, roles.groups(by, len(table)))
        if not time and not voters and options.rows_are is None:
            time = [column for column in others if _labels_rows(column, table)][:1]

    rows_are = None if time else options.rows_are or ("ballots" if voters else usual)
    if rows_are and options.rows_are is None and len(table) > 1:
        notes.append(
            "No column gives the period, so the rows were read as "
            + (
                "ballots of one period. If they are periods in order, use --rows-are periods."
                if rows_are == "ballots"
                else "periods in order. If they are ballots of one period, use --rows-are ballots."
            )
        )
    if time and not voters and count(roles.groups(time, len(table))) < len(table):
        notes.append(_shared_periods(time, others, len(table)))
    filled = replace(
        options,
        time=roles.names(time),
        item=(),
        rank=None,
        score=None,
        weight=weight[0].name if weight else None,
        rows_are=rows_are,
    )
    taken = (*time, *by, *weight)
    if rows_are == "periods":
        time = [Column.of_texts("period", [str(number) for number in range(1, len(table) + 1)])]
    return RowRoles(filled, tuple(time) or (one_period(len(table)),), taken)


def _has_hour(text: str) -> bool:
    return ":" in text


def _labels_rows(column: Column, table: Table) -> bool:
    is_first = column is table.columns[0]
    return column.is_unique and (is_first or column.holds_names) and not column.named(vocabulary.ITEM)


def _shared_periods(time: Sequence[Column], others: Sequence[Column], length: int) -> str:
    note = "Some periods have several rows, which were read as several rankings of that period."
    for column in others:
        if column not in time and not column.is_unique and count(roles.groups([*time, column], length)) == length:
            example = argument(f"{column.name}={column.texts[0]}")
            return f"{note} {quoted(column.name)} tells them apart: to keep one, use --where {example}."
    return note
