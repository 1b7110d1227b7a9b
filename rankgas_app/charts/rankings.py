"""The results as they were, careers, and the ultimate ranking."""

import math

import numpy as np
import pandas as pd
import plotly.graph_objects as go

import rankgas_core as rg
from rankgas_app.charts import rows, style
from rankgas_app.findings import rivals_for_the_top
from rankgas_core.toolkit import counted, listing

_MOST_PERIODS = 1500


def places_over_time(data: rg.Rankings, *, count: int = 25, source: str = "") -> go.Figure:
    items = style.by_success(data)[:count]
    places = data.places[items].iloc[-_MOST_PERIODS:].T
    values, periods = places.to_numpy(), list(places.columns)
    ranked = np.where(np.isfinite(values), values, np.nan)
    worst = max(float(np.nanmax(ranked, initial=1.0)), 2.0)
    ticks = [tick for tick in (1, 3, 10, 30, 100, 300, 1000) if tick <= worst]
    names = [style.plain(period) for period in periods]
    hover = np.array(
        [
            [_hover(item, period, place) for period, place in zip(names, row, strict=True)]
            for item, row in zip(map(style.plain, items), values.tolist(), strict=True)
        ],
        dtype=object,
    )
    cells = {"type": "heatmap", "hoverongaps": False, "hoverinfo": "text", "xgap": int(len(periods) < 80), "ygap": 2}
    placed = cells | {
        "z": np.log(ranked),
        "text": hover,
        "zmin": 0,
        "zmax": np.log(worst),
        "colorscale": [[0, style.PALETTE[4]], [0.001, style.BLUE], [1, style.faded(style.BLUE, 0.18)]],
        "colorbar": style.COLOUR_BAR | {"tickvals": np.log(ticks), "ticktext": ticks},
    }
    unranked = cells | {
        "z": np.where(np.isinf(values), 1.0, np.nan),
        "text": hover,
        "colorscale": [[0, style.GRID], [1, style.GRID]],
        "showscale": False,
    }
    wins = pd.Series([item for winners in data.winners.values() for item in winners]).value_counts()
    title = f"Most often first: {listing(wins.index[wins == wins.max()], 3)} ({counted(wins.max(), 'time')})"
    what = "Places" if len(data.entries.weight) == len(data.periods) else "Mean places"
    which = f" The {len(items)} most successful of {len(data.items):,}." if len(items) < len(data.items) else ""
    return style.figure(
        [placed, unranked] if np.isinf(values).any() else [placed],
        style.heading(title, f"{what} over time. Gold is first, grey is unranked, blank is absent.{which}", source),
        max(style.rows_height(items), 150),
        left=style.label_room(items),
        right=56,
        xaxis=style.period_axis(periods, 4),
        yaxis=style.name_axis(items),
    )


def ultimate_ranking(
    fit: rg.Fit, ranking: pd.DataFrame | None = None, *, count: int = 25, source: str = ""
) -> go.Figure:
    """`ranking` may be a bootstrap's, or one without intervals."""
    table = (fit.ultimate_ranking() if ranking is None else ranking).head(count)
    table = table.reindex(columns=["strength", "lower", "upper"])
    leader, rivals = rivals_for_the_top(fit)
    title = f"{leader} and {rivals[0]} cannot be separated" if rivals else f"On top: {leader}"
    spans = ", with 95% intervals" if table["lower"].notna().any() else ""
    head = style.heading(title, f"{fit.ultimate_basis.capitalize()}{spans}.{_first_of(table, fit)}", source, fit)
    colours = [style.colour(fit.data, item) for item in table.index]
    return rows.dots(list(table.index), table["strength"], table["lower"], table["upper"], colours, head)


def quasi_errors(fit: rg.Fit, *, count: int = 25, source: str = "") -> go.Figure:
    table = fit.quasi_errors.head(count)
    subtitle = f"{fit.ultimate_basis.capitalize()}, with comparison intervals.{_first_of(table, fit)}"
    head = style.heading("Two items differ where their bars do not overlap", subtitle, source, fit)
    colours = [style.BLUE] * len(table)
    return rows.dots(list(table.index), table["strength"], table["lower"], table["upper"], colours, head, "compare")


def careers(fit: rg.Fit, *, count: int = 12, source: str = "") -> go.Figure:
    table = fit.careers.head(count)
    names, deserved = list(table.index), table["deserved_wins"]
    hover = [
        f"<b>{style.plain(name)}</b><br>{wins:,.1f} deserved, {won:,.10g} won in {counted(appearances, 'appearance')}"
        for name, wins, won, appearances in zip(names, deserved, table["wins"], table["appearances"], strict=True)
    ]
    real = table["wins"].where(table["wins"] > 0).to_numpy()
    won = {"x": real, "y": list(range(len(names))), "mode": "markers", "hovertext": hover}
    won |= {"marker": {"color": style.PALETTE[4], "size": 10}, "hoverinfo": "text", "cliponaxis": False}
    title = f"Most deserved wins: {listing(table.index[table['rank'] == 1], 3)}"
    subtitle = f"Bars are deserved wins, and dots real ones.{_first_of(table, fit)}"
    return style.figure(
        [rows.bar(deserved, [style.BLUE] * len(names), hover), won],
        style.heading(title, subtitle, source, fit),
        style.rows_height(names, 4),
        left=style.label_room(names),
        bargap=0.35,
        xaxis=style.axis(rangemode="tozero"),
        yaxis=style.name_axis(names),
    )


def _first_of(table: pd.DataFrame, fit: rg.Fit) -> str:
    return f" The first {len(table)} of {len(fit.data.items):,}." if len(table) < len(fit.data.items) else ""


def _hover(item: str, period: str, place: float) -> str:
    if math.isnan(place):
        return ""
    return f"{item}, {period}: {'unranked' if math.isinf(place) else f'place {place:.4g}'}"
