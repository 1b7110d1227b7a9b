"""The charts that give each name a row: bars, shares of a whole, and dots with intervals."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
import plotly.graph_objects as go
from numpy.typing import ArrayLike

from rankgas_app.charts import style
from rankgas_app.charts.style import Heading, Spec


def bar(values: ArrayLike, colours: Sequence[str], hover: Sequence[str], **settings: object) -> Spec:
    return {
        "type": "bar",
        "orientation": "h",
        "x": np.asarray(values),
        "y": list(range(len(hover))),
        "marker": {"color": list(colours)},
        "hovertext": list(hover),
        "hoverinfo": "text",
        "textposition": "outside",
        "cliponaxis": False,
    } | settings


def shares(counts: pd.DataFrame, head: Heading) -> go.Figure:
    """Three columns of counts: for, level and against. Each row is stretched to the whole width."""
    names, parts = [str(name) for name in counts.index], counts.div(counts.sum(axis=1), axis=0)
    told = [", ".join(f"{side} {count:,.10g}" for side, count in row.items()) for _, row in counts.iterrows()]
    hover = [f"<b>{style.plain(name)}</b><br>{line}" for name, line in zip(names, told, strict=True)]
    traces = [
        bar(parts[side], [], hover, name=side.capitalize(), marker={"color": shade}, textposition="inside")
        | {"text": [f"{count:,.0f}" * (part > 0.06) for count, part in zip(counts[side], parts[side], strict=True)]}
        | {"insidetextanchor": "middle", "textangle": 0, "textfont": {"color": ink, "size": 12}}
        for side, (shade, ink) in zip(counts.columns, style.OUTCOME_COLOURS, strict=True)
        if counts[side].any()
    ]
    return style.figure(
        traces,
        head,
        style.rows_height(names),
        left=style.label_room(names),
        right=20,
        alt=style.first_few(names, told),
        legend_rows=1,
        barmode="stack",
        bargap=0.25,
        xaxis=style.axis(range=[0, 1], tickformat=".0%", dtick=0.5),
        yaxis=style.name_axis(names),
    )


def dots(
    names: Sequence[str],
    centre: ArrayLike,
    lower: ArrayLike,
    upper: ArrayLike,
    colours: Sequence[str],
    head: Heading,
    span: str = "95%",
    digits: int = 2,
) -> go.Figure:
    middle, low, high = (np.asarray(values, dtype=float) for values in (centre, lower, upper))
    hover = [
        f"<b>{style.plain(name)}</b><br>{x:.{digits}f}" + (f" ({span}: {a:.2f} to {b:.2f})" if np.isfinite(a) else "")
        for name, x, a, b in zip(names, middle, low, high, strict=True)
    ]
    spans = bar(high - low, [style.faded(shade, 0.4) for shade in colours], hover, base=low, width=0.2)
    points = {
        "x": middle,
        "y": list(range(len(names))),
        "mode": "markers",
        "marker": {"color": list(colours), "size": 11},
        "hovertext": hover,
        "hoverinfo": "text",
    }
    return style.figure(
        [spans, points],
        head,
        style.rows_height(names),
        left=style.label_room(names),
        alt=f"{head.subtitle} {style.first_few(names, (f'{x:.{digits}f}' for x in middle))}",
        xaxis=style.axis(range=style.padded_range([middle, low, high]), zeroline=True, zerolinecolor=style.GREY),
        yaxis=style.name_axis(names),
    )
