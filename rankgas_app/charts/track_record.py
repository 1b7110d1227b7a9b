"""How past forecasts did."""

from typing import Literal

import numpy as np
import plotly.graph_objects as go

import rankgas_core as rg
from rankgas_app import findings
from rankgas_app.charts import rows, style
from rankgas_core.toolkit import GUESSING, positions

_JUDGED = {"gain": "the whole order", "win_gain": "the winner", "podium_gain": "the podium"}


def gains(backtest: rg.Backtest, measure: str = "gain", *, source: str = "") -> go.Figure:
    """`measure` is gain, win_gain or podium_gain."""
    positions([measure], list(_JUDGED), "a gain")
    table = backtest.table.sort_values(measure, ascending=False, kind="stable")
    names, gain, reach = list(table.index), table[measure], 1.96 * table[f"{measure}_se"]
    lead, error = backtest.lead(names[0], names[1], measure)
    first, second = (findings.forecaster(name) for name in names[:2])
    title = f"Best on {_JUDGED[measure]}: {first}" + f", but not clearly ahead of {second}" * (lead <= 2 * error)
    subtitle = f"Gain over guessing in the chance given to {_JUDGED[measure]}, with 95% intervals."
    head = style.heading("Nothing beat guessing" if names[0] == GUESSING else title, subtitle, source)
    colours = [style.BLUE if name in backtest.models else style.GREY for name in names]
    return rows.dots(names, gain, gain - reach, gain + reach, colours, head)


def calibration(backtest: rg.Backtest, model: str, *, source: str = "") -> go.Figure:
    diagonal = {"x": [0, 1], "y": [0, 1], "mode": "lines", "line": {"color": style.GREY, "dash": "dash", "width": 1}}
    traces: list[style.Spec] = [diagonal | {"hoverinfo": "skip", "showlegend": False}]
    events: tuple[Literal["win", "podium"], ...] = ("win", "podium")
    misses = 0
    for event, shade in zip(events, style.PALETTE, strict=False):
        table = backtest.calibration(model, event)
        error = np.sqrt(table["forecast"] * (1 - table["forecast"]) / table["count"])
        misses += int(((table["happened"] - table["forecast"]).abs() > 2.6 * error + 0.5 / table["count"]).sum())
        traces.append(
            {
                "x": table["forecast"].to_numpy(),
                "y": table["happened"].to_numpy(),
                "name": event.capitalize(),
                "mode": "markers",
                "marker": {
                    "color": shade,
                    "size": np.clip(5 + np.sqrt(table["count"].to_numpy()), 6, 20),
                    "opacity": 0.8,
                },
                "cliponaxis": False,
                "customdata": table["count"].to_numpy(),
                "hovertemplate": "%{customdata:,.0f} forecasts near %{x:.1%}<br>%{y:.1%} came true<extra></extra>",
            }
        )
    title = (
        "Some chances were off by more than luck explains"
        if misses
        else "Chances came true about as often as they said"
    )
    subtitle = f"How often forecasts of {findings.forecaster(model)} came true. Bigger dots hold more forecasts."
    scale = style.axis(range=[-0.02, 1.02], tickformat=".0%", dtick=0.25)
    return style.figure(
        traces,
        style.heading(title, subtitle, source),
        300,
        left=48,
        right=24,
        legend_rows=1,
        xaxis=scale | {"title": {"text": "Forecast chance", "standoff": 4}},
        yaxis=scale,
    )
