"""The rankings as tables."""

import numpy as np
import pandas as pd

import rankgas_core as rg
from rankgas_app.tables.layout import Table


def winners(data: rg.Rankings) -> Table:
    rows = [(period, ", ".join(items)) for period, items in data.winners.items()]
    return Table("Winners", pd.DataFrame(rows, columns=["Period", "Winner"]))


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
