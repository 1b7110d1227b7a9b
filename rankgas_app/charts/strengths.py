"""Strengths through time."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
import plotly.graph_objects as go

import rankgas_core as rg
from rankgas_app.charts import style
from rankgas_app.charts.style import Spec
from rankgas_app.wording import period_name
from rankgas_core.toolkit import positions

_HEIGHT = 380
_GOING_INTO = "Strength going into each period, before its result."
_IN_HINDSIGHT = "Strength in each period, judged from earlier and later results alike."


def leading_items(fit: rg.Fit, count: int = 5) -> list[str]:
    """The strongest of the latest field."""
    return list(fit.strengths[list(fit.data.latest_field)].iloc[-1].nlargest(count).index)


def trajectories(
    fit: rg.Fit, items: Sequence[str] | None = None, *, bands: bool = False, hindsight: bool = False, source: str = ""
) -> go.Figure:
    """Strengths in `hindsight` have no bands."""
    bands, into = bands and not hindsight, "in" if hindsight else "going into"
    items = leading_items(fit) if items is None else list(items)
    strengths = _careers(fit, items, hindsight=hindsight)
    limits = fit.bands(items).loc[strengths.index] if bands else None
    traces: list[Spec] = []
    ends, extremes = [], [strengths.to_numpy()]
    for item, line in zip(items, style.line_styles(fit.data, items), strict=True):
        steps = np.flatnonzero(strengths[item].notna())
        if limits is not None:
            lower, upper = (limits[side, item].to_numpy()[steps] for side in ("lower", "upper"))
            traces.append(band(steps, lower, upper, style.faded(line["color"], 0.14)))
            extremes += [lower, upper]
        traces += _line(fit, strengths[item], line, into)
        ends.append((item, float(steps[-1]), float(strengths[item].iloc[steps[-1]]), line["color"]))
    y_range = style.padded_range(np.concatenate([values.ravel() for values in extremes]))
    latest, when = strengths.iloc[-1], period_name(strengths.index[-1])
    title = (
        f"Strongest of these {into} {when}: {latest.idxmax()}"
        if latest.count() > 1
        else f"The course of {latest.idxmax()}"
    )
    subtitle = (_IN_HINDSIGHT if hindsight else _GOING_INTO) + _mark_legend(fit) + " Bands are 95% intervals." * bands
    return style.figure(
        traces,
        style.heading(title, subtitle, source, fit),
        _HEIGHT,
        right=style.label_room(items, 16) + 6,
        xaxis=style.period_axis(list(strengths.index), range=[-0.01 * len(strengths) - 0.1, len(strengths) - 0.9]),
        yaxis=style.axis(range=y_range),
        annotations=style.end_labels(ends, y_range, _HEIGHT),
    )


def small_multiples(fit: rg.Fit, items: Sequence[str] | None = None, *, source: str = "") -> go.Figure:
    """One panel an item, on one scale, by default for the first 24 of the ultimate ranking."""
    items = list(fit.ultimate_ranking(None).index[:24] if items is None else items)
    strengths = _careers(fit, items)
    grid, height = style.panels(len(items), 3, 84, gap=62)
    y_range, periods = style.padded_range(strengths), list(strengths.index)
    time_axis = style.period_axis(periods, 3, range=[-0.5, len(periods) - 0.5], tickfont={"size": 10})
    layout: Spec = {}
    traces, names = [], []
    for k, (item, (where, across, upward)) in enumerate(zip(items, grid, strict=True)):
        shade = style.colour(fit.data, item)
        traces += [trace | where for trace in _line(fit, strengths[item], {"color": shade, "width": 1.8})]
        scale = style.axis(range=y_range, showticklabels=k % 3 == 0, nticks=6, tickfont={"size": 10})
        layout |= style.panel_layout(where, time_axis | across, scale | upward)
        font = {"size": 12, "weight": 600}
        names.append(style.note(style.label(item, 17), across["domain"][0], upward["domain"][1], font=font))
    swings = strengths.max() - strengths.min()
    title = f"Of these, {swings.idxmax()} moved the most" if swings.max() > 1e-6 else "In this model no strength moves"
    head = style.heading(title, _GOING_INTO + _mark_legend(fit), source, fit)
    return style.figure(traces, head, height, left=32, right=4, headroom=30, annotations=names, **layout)


def moves(fit: rg.Fit, item: str, *, count: int = 40, source: str = "") -> go.Figure:
    """The causes of the item's latest moves."""
    career = _careers(fit, [item]).index
    table = fit.moves(item)
    table = table[table.index.isin(career)].dropna().tail(count)
    causes = {"result": "Last result", "pull": "Pull to the level"} | (
        {"covariates": "Covariates"} if fit.data.covariates else {}
    )
    periods = [style.plain(period) for period in table.index]
    traces = [
        {
            "type": "bar",
            "name": name,
            "y": table[cause].to_numpy(),
            "marker": {"color": shade},
            "customdata": periods,
            "hovertemplate": f"Into %{{customdata}}<br>{name}: %{{y:+.2f}}<extra></extra>",
        }
        for (cause, name), shade in zip(causes.items(), (style.BLUE, style.GREY, style.PALETTE[4]), strict=False)
    ]
    size = table["change"].abs()
    has_moved = len(table) and size.max() > 1e-6
    title = f"{item} moved most going into {period_name(str(size.idxmax()))}" if has_moved else f"No moves for {item}"
    head = style.heading(title, "The change in strength going into each period, by its cause.", source, fit)
    return style.figure(
        traces,
        head,
        260,
        legend_rows=1,
        barmode="relative",
        xaxis=style.period_axis(list(table.index)),
        yaxis=style.axis(zeroline=True, zerolinecolor=style.GREY),
    )


def band(x: object, lower: object, upper: object, shade: str) -> Spec:
    steps = np.asarray(x)
    return {
        "x": np.concatenate((steps, steps[::-1])),
        "y": np.concatenate((np.asarray(upper), np.asarray(lower)[::-1])),
        "mode": "none",
        "fill": "toself",
        "fillcolor": shade,
        "hoverinfo": "skip",
    }


def _careers(fit: rg.Fit, items: Sequence[str], *, hindsight: bool = False) -> pd.DataFrame:
    """Strengths from each item's first period in contention to its last, over the span that they cover."""
    columns = positions(items, fit.data.items, "an item of these rankings")
    contends = fit.data.places.iloc[:, columns].notna()
    active = contends.cummax() & contends.iloc[::-1].cummax().iloc[::-1]
    span = np.flatnonzero(active.any(axis=1))
    return (fit.hindsight if hindsight else fit.strengths).iloc[:, columns].where(active).iloc[span[0] : span[-1] + 1]


def _marked(fit: rg.Fit) -> int | None:
    """The first covariate that is a rare 0/1 indicator, such as being the host."""
    rare = fit.covariates.is_indicator & (fit.covariates.dense().mean(axis=(0, 1)) < 0.3)
    return int(rare.argmax()) if rare.any() else None


def _mark_legend(fit: rg.Fit) -> str:
    marked = _marked(fit)
    return "" if marked is None else f" Diamonds mark “{fit.data.covariates[marked]}”."


def _line(fit: rg.Fit, strength: "pd.Series[float]", line: Spec, into: str = "going into") -> list[Spec]:
    item, steps = str(strength.name), np.flatnonzero(strength.notna())
    values, periods = strength.to_numpy()[steps], strength.index[steps]
    trace = {
        "x": steps,
        "y": values,
        "mode": "lines" if len(steps) > 1 else "markers",
        "line": line,
        "marker": {"color": line["color"]},
        "customdata": [style.plain(period) for period in periods],
        "hovertemplate": f"<b>{style.plain(item)}</b><br>{into} %{{customdata}}: %{{y:.2f}}<extra></extra>",
    }
    marked = _marked(fit)
    if marked is None:
        return [trace]
    first = fit.data.timeline.index(strength.index[0])
    is_marked = fit.covariates.dense()[first + steps, fit.data.items.index(item), marked] == 1
    diamonds = {"symbol": "diamond", "size": 9, "color": line["color"]}
    marks = {"x": steps[is_marked], "y": values[is_marked], "mode": "markers", "marker": diamonds, "hoverinfo": "skip"}
    return [trace, marks | {"cliponaxis": False}]
