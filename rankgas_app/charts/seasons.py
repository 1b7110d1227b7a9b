"""The points of a season so far, and where they may end."""

import numpy as np
import plotly.graph_objects as go

import rankgas_core as rg
from rankgas_app.analysis.title_race import TitleRace
from rankgas_app.charts import style
from rankgas_app.charts.strengths import band
from rankgas_app.charts.style import Spec
from rankgas_app.wording import period_name, round_chance

_HEIGHT, _LINES, _BANDS = 340, 5, 3


def title_race(race: TitleRace, outlook: rg.Outlook | None, forecast: rg.Forecast, *, source: str = "") -> go.Figure:
    """Without an outlook, the points so far alone."""
    standings, now = race.standings, len(race.running)
    items, end = [str(item) for item in standings.index[:_LINES]], now + (outlook.horizon if outlook else 0)
    if outlook:
        by_chance = outlook.chances.sort_values(["season", "expected_points"], ascending=False).index
        items = list(dict.fromkeys([*by_chance[: _LINES - 1], *items[:1], *by_chance[:_LINES]]))[:_LINES]
    names, bands, lines, ends = ["At the start", *map(period_name, race.running.index)], [], [], []
    figures, reach = [], [0.0]
    for k, (item, line) in enumerate(zip(items, style.line_styles(forecast.data, items), strict=True)):
        past = np.array([0.0, *(race.running[item] if item in race.running else np.zeros(now))])
        past[-1] = standings.get(item, 0.0)  # with any extra points, whose dates are not known
        hover = [f"{item}, {name}: {points:,.10g}" for name, points in zip(names, past, strict=True)]
        lines.append(_line(np.arange(now + 1), past, line, hover))
        last, figure = past[-1], f"{past[-1]:,.10g}"
        reach += [past.min(), past.max()]
        if outlook and outlook.points is not None:
            ahead = outlook.points.xs(item, level="item")[["10%", "50%", "90%"]].to_numpy()
            steps, (low, middle, high) = np.arange(now, end + 1), np.vstack(([last] * 3, ahead)).T
            hover = [
                f"{item}, after {step} more: about {b:,.0f} ({a:,.0f} to {c:,.0f})"
                for step, (a, b, c) in enumerate(ahead, start=1)
            ]
            lines.append(_line(steps, middle, line | {"dash": "dot"}, [f"{item}, now: {last:,.10g}", *hover]))
            if k < _BANDS:
                bands.append(band(steps, low, high, style.faded(line["color"], 0.13)))
            reach.append(high.max() if k < _BANDS else middle.max())
            last, figure = middle[-1], round_chance(outlook.chances["season"][item])
        figures.append(figure)
        ends.append((_labelled(item, figure), float(end), float(last), line["color"]))

    y_range, ticks = style.padded_range(reach), {0: "Start", now: "Now", end: "End" if outlook else "Now"}
    if outlook:
        best, next_best = outlook.chances["season"][items[:2]]
        title = f"{items[0]} is the favourite for the title"
        if next_best > 0.9 * best:
            title = f"{items[0]} and {items[1]} are neck and neck for the title"
        subtitle = (
            "Points so far (solid), the likely course from here (dotted) and the chance of the title. The first three "
            "have bands, within which they end eight times in ten."
        )
    else:
        is_level = (standings == standings.iloc[0]).sum() > 1
        title, subtitle = (
            "Level at the top" if is_level else f"{items[0]} has the most points",
            "Points after each period.",
        )
    return style.figure(
        [*bands, *lines],
        style.heading(title, subtitle, source, forecast if outlook else None),
        _HEIGHT,
        right=style.label_room([end[0] for end in ends], 16) + 6,
        alt=("Chance of the title. " if outlook else "Points. ") + style.first_few(items, figures),
        xaxis=style.axis(range=[0, end], tickvals=list(ticks), ticktext=list(ticks.values())),
        yaxis=style.axis(range=y_range),
        annotations=style.end_labels(ends, y_range, _HEIGHT),
    )


def _labelled(item: str, figure: str) -> str:
    """A long name is cut short at its end, so then the figure goes first."""
    return f"{item} {figure}" if len(style.wrapped(f"{item} {figure}", 16, 3)) < 3 else f"{figure} {item}"


def _line(x: np.ndarray, y: np.ndarray, line: Spec, hover: list[str]) -> Spec:
    return {
        "x": x,
        "y": y,
        "mode": "lines",
        "line": line,
        "hovertext": list(map(style.plain, hover)),
        "hoverinfo": "text",
    }
