"""The two charts that give each name a row: bars, and dots with intervals."""

from collections.abc import Sequence

import numpy as np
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


def dots(
    names: Sequence[str],
    centre: ArrayLike,
    lower: ArrayLike,
    upper: ArrayLike,
    colours: Sequence[str],
    head: Heading,
    span: str = "95%",
) -> go.Figure:
    middle, low, high = (np.asarray(values, dtype=float) for values in (centre, lower, upper))
    hover = [
        f"<b>{style.plain(name)}</b><br>{x:.2f}" + (f" ({span}: {a:.2f} to {b:.2f})" if np.isfinite(a) else "")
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
        xaxis=style.axis(range=style.padded_range([middle, low, high]), zeroline=True, zerolinecolor=style.GREY),
        yaxis=style.name_axis(names),
    )
