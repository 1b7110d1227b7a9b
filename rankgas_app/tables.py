"""Results as tables for people: the same ones on screen, in downloads, in the report and in the terminal."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import partial
from typing import Any, TypeAlias

import numpy as np
import pandas as pd

import rankgas_core as rg
from rankgas_app.wording import chance, coefficient_name, model_name
from rankgas_core.phrases import counted

Format: TypeAlias = Callable[[Any], str]
Columns: TypeAlias = dict[str, tuple[str, Format]]

_WHOLE, _ONE, _TWO, _THREE = (f"{{:.{digits}f}}".format for digits in range(4))
_SIGNED, _SHARE = "{:+.2f}".format, partial(chance, exact=True)


def _yes_no(value: bool) -> str:
    return "yes" if value else "no"


def _odds(value: float) -> str:
    return f"{value:.2f}" if value < 100 else f"{value:,.0f}" if value < 1e6 else ">1,000,000"


def _p_value(value: float) -> str:
    return "<0.001" if value < 0.001 else f"{value:.3f}"


@dataclass(frozen=True)
class Table:
    """`frame` keeps the full numbers; `formats` says how to show them."""

    title: str
    frame: pd.DataFrame
    formats: Mapping[str, Format] = field(default_factory=dict)

    def as_text(self, rows: int | None = None) -> pd.DataFrame:
        shown = self.frame.iloc[:rows].astype(object)
        cells = [
            ["" if pd.isna(value) else self.formats.get(str(name), str)(value) for value in column]
            for name, column in shown.items()
        ]
        return pd.DataFrame(list(zip(*cells, strict=True)), columns=shown.columns)


def _table(title: str, frame: pd.DataFrame, columns: Columns, fit: rg.Fit | None = None) -> Table:
    """Those of `columns` that the frame or its index has, under their headings."""
    flat = frame.reset_index()
    kept = {name: column for name, column in columns.items() if name in flat}
    named = flat[list(kept)].set_axis([heading for heading, _ in kept.values()], axis=1)
    return Table(_with_model(title, fit), named, dict(kept.values()))


def _with_model(title: str, fit: rg.Fit | None) -> str:
    return f"{title}: {model_name(fit)} model" if fit else title


_ITEM: Columns = {"item": ("Item", str)}
_PERIOD: Columns = {"period": ("Period", str)}
_MODEL: Columns = {"model": ("Model", str)}
_INTERVAL: Columns = {"lower": ("95% from", _THREE), "upper": ("95% to", _THREE)}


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
    covariates = pd.DataFrame(data.covariate_values[period, entries.item], columns=list(data.covariates))
    return Table("Rankings", pd.concat((frame, covariates), axis=1))


def comparison(fits: rg.Comparison, title: str = "Models") -> Table:
    columns: Columns = {
        "aic": ("AIC", _THREE),
        "delta_aic": ("ΔAIC", _ONE),
        "loglik": ("Log-likelihood", _THREE),
        "df": ("Parameters", "{:.4g}".format),
        "bic": ("BIC", _ONE),
        "penalty": ("Penalty", "{:g}".format),
        "converged": ("Converged", _yes_no),
    }
    return _table(title, fits.table, _MODEL | columns)


def coefficients_side_by_side(fits: rg.Comparison) -> Table:
    """Each cell is an estimate with its standard error."""

    def cell(row: "pd.Series[Any]") -> str:
        if np.isnan(row["estimate"]):
            return "left out"
        error = "on a bound" if row["on_bound"] else "no error" if np.isnan(row["se"]) else f"{row['se']:.3f}"
        return f"{row['estimate']:.3f} ({error})"

    cells = {
        model_name(fit): {coefficient_name(str(name)): cell(row) for name, row in fit.coefficients.iterrows()}
        for fit in fits.values()
    }
    return Table(
        "Coefficients, with standard errors",
        pd.DataFrame(cells, dtype=object).fillna("").reset_index(names="Coefficient"),
    )


def coefficients(fits: rg.Comparison) -> Table:
    frame = pd.concat({model_name(fit): fit.coefficients for fit in fits.values()}, names=["model"])
    columns: Columns = {
        "estimate": ("Estimate", _THREE),
        "se": ("Error", _THREE),
        "z": ("z", _TWO),
        "p": ("p", _p_value),
    }
    return _table(
        "Coefficients", frame, {**_MODEL, "coefficient": ("Coefficient", coefficient_name), **columns, **_INTERVAL}
    )


def loglik_by_period(fits: rg.Comparison) -> Table:
    frame = pd.DataFrame({model_name(fit): fit.loglik_by_period for fit in fits.values()})
    return Table("Log-likelihood by period", frame.reset_index(names="Period"), dict.fromkeys(frame.columns, _THREE))


def score_autocorrelation(fit: rg.Fit) -> Table:
    columns: Columns = {
        "lag": ("Lag", _WHOLE),
        "autocorrelation": ("Autocorrelation", _THREE),
        "bound": ("95% bound", _THREE),
    }
    return _table("Autocorrelation of the scores", fit.score_autocorrelation(), columns, fit)


def bootstrap_coefficients(bootstrap: rg.Bootstrap) -> Table:
    columns: Columns = {
        "coefficient": ("Coefficient", coefficient_name),
        "estimate": ("Estimate", _THREE),
        "bias": ("Bias", _THREE),
        "corrected": ("Corrected", _THREE),
        "se": ("Error", _THREE),
    }
    return _table(
        f"Coefficients, {bootstrap.method} bootstrap", bootstrap.coefficients(), columns | _INTERVAL, bootstrap.fit
    )


def strengths(fit: rg.Fit, items: list[str] | None = None) -> Table:
    frame = (fit.strengths if items is None else fit.strengths[items]).dropna(how="all").iloc[::-1]
    heading = "Going into" + " " * ("Going into" in frame)
    return Table(_with_model("Strengths", fit), frame.reset_index(names=heading), dict.fromkeys(frame.columns, _TWO))


def moves(fit: rg.Fit, item: str) -> Table:
    columns: Columns = {
        "period": ("Going into", str),
        "strength": ("Strength", _TWO),
        "change": ("Change", _SIGNED),
        "result": ("From the last result", _SIGNED),
        "pull": ("Pull to the long-run level", _SIGNED),
    }
    if fit.data.covariates:
        columns["covariates"] = ("From covariates", _SIGNED)
    return _table(f"Moves of {item}", fit.moves(item).dropna().iloc[::-1], columns, fit)


def surprises(fit: rg.Fit) -> Table:
    frame = fit.surprises(15)
    frame["place"] = frame["place"].map("{:.3g}".format).where(~frame["unranked"], "unranked")
    columns: Columns = {"place": ("Place", str), "expected_rank": ("Expected rank", _ONE), "score": ("Score", _SIGNED)}
    return _table("Biggest surprises", frame, _PERIOD | _ITEM | columns, fit)


def ultimate_ranking(fit: rg.Fit, ranking: pd.DataFrame, title: str = "Ultimate ranking") -> Table:
    """`ranking` is the fit's own, or a bootstrap's."""
    columns: Columns = {
        "strength": (fit.ultimate_basis.capitalize(), _TWO),
        "lower": ("95% from", _TWO),
        "upper": ("95% to", _TWO),
        "best_rank": ("Best rank", _WHOLE),
        "worst_rank": ("Worst rank", _WHOLE),
        "first": ("First in resamples", _SHARE),
    }
    return _table(title, ranking, {"rank": ("Rank", _WHOLE), **_ITEM, **columns}, fit)


def ranks_side_by_side(fits: rg.Comparison, first: rg.Fit) -> Table:
    ranks = pd.DataFrame({model_name(fit): fit.ultimate_ranking(None)["rank"] for fit in fits.values()})
    return Table("Ultimate rank by model", ranks.loc[first.ultimate_ranking(None).index].reset_index(names="Item"))


def forecast(ahead: rg.Forecast, baseline: rg.Forecast | None = None, *, with_range: bool = True) -> Table:
    frame = ahead.chances.join(ahead.rank_range()) if with_range else ahead.chances
    if baseline is not None and baseline is not ahead:
        frame["change"] = 100 * (frame["win"] - baseline.chances["win"])
    columns: Columns = {
        "win": ("Win", chance),
        "change": ("Change, points", "{:+.1f}".format),
        "podium": ("Podium", partial(chance, exact=len(ahead.field) <= 3)),
        "odds": ("Fair odds", _odds),
        "expected_rank": ("Expected rank", _ONE),
        "best": ("80% from", _WHOLE),
        "worst": ("80% to", _WHOLE),
        "strength": ("Strength", _THREE),
    }
    return _table("Forecast", frame, _ITEM | columns, ahead.fit)


def places(ahead: rg.Forecast, count: int) -> Table:
    frame = ahead.first_places(count).rename(columns=str)
    return Table(
        _with_model("Every place", ahead.fit), frame.reset_index(names="Item"), dict.fromkeys(frame.columns, chance)
    )


def top_and_last(ahead: rg.Forecast, count: int) -> Table:
    shown = partial(chance, exact=count >= len(ahead.field))
    frame = pd.DataFrame({"top": ahead.top(count), "last": ahead.last(count)})
    columns: Columns = {"top": (f"Top {count}", shown), "last": (f"Last {count}", shown)}
    return _table("Top and last places", frame, _ITEM | columns, ahead.fit)


def podiums(ahead: rg.Forecast) -> Table:
    columns: Columns = {place: (place.capitalize(), str) for place in ("first", "second", "third")}
    return _table(
        "Likeliest podiums", ahead.likeliest_podiums(), {**columns, "probability": ("Chance", chance)}, ahead.fit
    )


def outlook(further: rg.Outlook, fit: rg.Fit) -> Table:
    frame = further.chances.sort_values("season" if "season" in further.chances else "title", ascending=False)
    error = "±{:.1%}".format
    columns: Columns = {
        "season": ("Wins the season", partial(chance, exact="possible" in frame and frame["possible"].sum() == 1)),
        "season_se": ("Its sampling error", error),
        "possible": ("Still possible", _yes_no),
        "expected_points": ("Expected points", _ONE),
        "title": ("At least one win", chance),
        "title_se": ("Sampling error", error),
        "expected_wins": ("Expected wins", _TWO),
    }
    return _table(f"{counted(further.horizon, 'period')} ahead", frame, _ITEM | columns, fit)


def track_record(backtest: rg.Backtest) -> Table:
    columns: Columns = {
        "gain": ("Gain", _TWO),
        "gain_se": ("Its error", _TWO),
        "pair_accuracy": ("Pairs right", _SHARE),
        "brier_win": ("Brier, win", _THREE),
        "brier_podium": ("Brier, podium", _THREE),
        "rank_error": ("Rank error", _TWO),
    }
    return _table("Track record", backtest.table, {"model": ("Forecaster", str), **columns})


def favourites(backtest: rg.Backtest, model: str) -> Table:
    columns: Columns = {
        "favourite": ("Favourite", str),
        "favourite_chance": ("Favourite's chance", chance),
        "winner": ("Winner", str),
        "winner_chance": ("Winner's chance", chance),
        "gain": ("Gain", _SIGNED),
    }
    return _table(f"Favourites and winners: {model} model", backtest.by_period(model).iloc[::-1], _PERIOD | columns)


def study(results: rg.Study) -> Table:
    columns: Columns = {
        "items": ("Items", _WHOLE),
        "periods": ("Periods", _WHOLE),
        "parameter": ("Parameter", str),
        "mae": ("MAE", _THREE),
        "mae_se": ("MAE ±", _THREE),
        "coverage": ("Coverage", _SHARE),
        "coverage_se": ("Coverage ±", _SHARE),
        "corrected_coverage": ("Corrected", _SHARE),
        "corrected_coverage_se": ("Corrected ±", _SHARE),
        "failed": ("Failed", _WHOLE),
    }
    return _table("Simulation study", results.table, columns)
