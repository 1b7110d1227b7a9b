"""Strengths and the ultimate ranking as tables."""

import pandas as pd

import rankgas_core as rg
from rankgas_app.tables.layout import (
    ITEM,
    ONE,
    PERIOD,
    RECORD,
    SHARE,
    SIGNED,
    TWO,
    WHOLE,
    Columns,
    Table,
    table,
    with_model,
)
from rankgas_app.wording import chance, model_name


def strengths(fit: rg.Fit, items: list[str] | None = None, *, hindsight: bool = False) -> Table:
    frame = fit.hindsight if hindsight else fit.strengths
    frame = (frame if items is None else frame[items]).dropna(how="all").iloc[::-1]
    title, heading = ("Strengths in hindsight", "Period") if hindsight else ("Strengths", "Going into")
    heading += " " * (heading in frame)
    return Table(with_model(title, fit), frame.reset_index(names=heading), dict.fromkeys(frame.columns, TWO))


def careers(fit: rg.Fit) -> Table:
    columns: Columns = {"rank": ("Rank", WHOLE), **ITEM, "deserved_wins": ("Deserved wins", ONE), **RECORD}
    peak: Columns = {"peak": ("Chance at the peak", chance), "peak_from": ("From", str), "peak_to": ("To", str)}
    return table("Careers", fit.careers.dropna(axis=1, how="all"), columns | peak, fit)


def moves(fit: rg.Fit, item: str) -> Table:
    columns: Columns = {
        "period": ("Going into", str),
        "strength": ("Strength", TWO),
        "change": ("Change", SIGNED),
        "result": ("From the last result", SIGNED),
        "pull": ("Pull to the long-run level", SIGNED),
    }
    if fit.data.covariates:
        columns["covariates"] = ("From covariates", SIGNED)
    return table(f"Moves of {item}", fit.moves(item).dropna().iloc[::-1], columns, fit)


def surprises(fit: rg.Fit) -> Table:
    frame = fit.surprises(15)
    frame["place"] = frame["place"].map("{:.3g}".format).where(~frame["unranked"], "unranked")
    columns: Columns = {"place": ("Place", str), "expected_rank": ("Expected rank", ONE), "score": ("Score", SIGNED)}
    return table("Biggest surprises", frame, PERIOD | ITEM | columns, fit)


def ultimate_ranking(fit: rg.Fit, ranking: pd.DataFrame, title: str = "Ultimate ranking") -> Table:
    """`ranking` is the fit's own, or a bootstrap's."""
    columns: Columns = {
        "strength": (fit.ultimate_basis.capitalize(), TWO),
        "lower": ("95% from", TWO),
        "upper": ("95% to", TWO),
        "best_rank": ("Best rank", WHOLE),
        "worst_rank": ("Worst rank", WHOLE),
        "first": ("First in resamples", SHARE),
    }
    return table(title, ranking, {"rank": ("Rank", WHOLE), **ITEM, **columns, **RECORD}, fit)


def ranks_side_by_side(fits: rg.Comparison, first: rg.Fit) -> Table:
    ranks = pd.DataFrame({model_name(fit): fit.ultimate_ranking(None)["rank"] for fit in fits.values()})
    return Table("Ultimate rank by model", ranks.loc[first.ultimate_ranking(None).index].reset_index(names="Item"))
