"""The rankings as tables."""

import numpy as np
import pandas as pd

import rankgas_core as rg
from rankgas_app.analysis.changes import Changes
from rankgas_app.tables.layout import ITEM, SHARE, SIGNED, Columns, Table, table
from rankgas_app.wording import chance


def winners(data: rg.Rankings) -> Table:
    rows = [(period, ", ".join(items)) for period, items in data.winners.items()]
    return Table("Winners", pd.DataFrame(rows, columns=["Period", "Winner"]))


def latest(data: rg.Rankings) -> Table:
    """The newest first."""
    return Table("Latest winners", winners(data).frame.iloc[::-1])


def changes(found: Changes) -> Table:
    """The likeliest winners first, whether of then or of now."""
    moves = found.moves.assign(shift=100 * (found.moves["now"] - found.moves["before"]))
    moves = moves.loc[moves[["before", "now"]].max(axis=1).sort_values(ascending=False, kind="stable").index]
    result: Columns = {"share": ("Put first by", SHARE)} if found.rankings > 1 else {"place": ("Place", _place)}
    columns: Columns = {
        **ITEM,
        **(result if found.periods else {}),
        "before": ("Chance before", chance),
        "now": ("Chance now", chance),
        "shift": ("Change, points", "{:+.1f}".format),
        "strength": ("Change in strength", SIGNED),
    }
    return table("What changed", moves, columns)


def _place(place: float) -> str:
    return "none" if np.isinf(place) else f"{place:.0f}"


def long_form(data: rg.Rankings) -> Table:
    """Every item in contention in every ranking, in the long layout that `read` takes."""
    entries = data.entries
    period, ranking = entries.periods(), entries.rankings()
    frame = pd.DataFrame({"period": np.array(data.timeline, dtype=object)[period]})
    if len(entries.weight) > len(data.periods):
        frame["ranking"] = ranking + 1
    if (entries.weight != 1).any():
        frame["weight"] = entries.weight[ranking]
    frame["item"] = np.array(data.items, dtype=object)[entries.item]
    frame["rank"] = (
        entries.place if entries.place.all() else np.where(entries.place, entries.place.astype(object), "unranked")
    )
    covariates = pd.DataFrame(data.covariate_values.at(period, entries.item), columns=list(data.covariates))
    return Table("Rankings", pd.concat((frame, covariates), axis=1))
