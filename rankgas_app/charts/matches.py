"""Win, draw or lose, and a league's season."""

import numpy as np
import pandas as pd
import plotly.graph_objects as go

import rankgas_core as rg
from rankgas_app.analysis.matches import MatchOutlook, chance_between, running_points
from rankgas_app.charts import rows, style
from rankgas_app.charts.forecasts import place_grid
from rankgas_app.charts.seasons import Course, contenders, race_chart
from rankgas_app.findings.matches import day
from rankgas_app.wording import capital, chance, ordinal, period_name, round_chance

_ROW = 50  # pixels
_LOOKS = dict(zip(("home", "draw", "away"), style.OUTCOME_COLOURS, strict=True))


def overview(outlook: MatchOutlook, *, source: str = "") -> go.Figure:
    """The picture that goes with the headline."""
    if season := outlook.open_season:
        return title_race(outlook, season, source=source)
    if len(outlook.fixtures):
        return fixtures(outlook, outlook.fixtures_of(None), source=source)
    return strongest(outlook, source=source)


def fixtures(outlook: MatchOutlook, matches: pd.DataFrame, *, count: int = 10, source: str = "") -> go.Figure:
    """A bar for each of the first matches, with each side's name over its own end."""
    shown = matches.head(count)
    homes, aways = list(shown["home_team"]), list(shown["away_team"])
    names = [f"{home} v {away}" for home, away in zip(homes, aways, strict=True)]
    told = [
        ", ".join(
            [f"{home} {round_chance(a)}", *[f"draw {round_chance(b)}"] * outlook.has_draws, f"{away} {round_chance(c)}"]
        )
        for home, away, (a, b, c) in zip(homes, aways, shown[list(_LOOKS)].to_numpy(), strict=True)
    ]
    hover = [
        "<br>".join(map(style.plain, filter(None, (line, period_name(day(period))))))
        for line, period in zip(told, shown["period"], strict=True)
    ]
    bars = [
        rows.bar(shown[outcome], [shade] * len(shown), hover, width=0.42, textposition="inside", textangle=0)
        | {"text": [style.plain(round_chance(x)) * (x >= 0.08) for x in shown[outcome]], "insidetextanchor": "middle"}
        | {"textfont": {"color": ink, "size": 12}}
        for outcome, (shade, ink) in _LOOKS.items()
        if shown[outcome].any()
    ]
    labels = [
        style.note(style.label(name, 26, 1), x, k - 0.2, yref="y", xanchor=anchor)
        for x, anchor, sides in ((0, "left", homes), (1, "right", aways))
        for k, name in enumerate(sides)
    ]
    wins = shown[["home", "away"]].to_numpy()
    k, is_away = divmod(int(wins.argmax()), 2)
    side, rival = (aways[k], homes[k]) if is_away else (homes[k], aways[k])
    title = f"The likeliest win: {side} over {rival}" if len(shown) > 1 else f"{side} is the favourite against {rival}"
    if len(shown) == 1 and wins.min() > 0.9 * wins.max():
        title = f"Little to choose between {homes[0]} and {aways[0]}"
    subtitle = "Each side's chance of winning" + ", with a draw in grey" * outlook.has_draws + "."
    if outlook.has_grounds:
        neutral = shown["neutral"]
        but = ", where there is one" * bool(neutral.any())
        subtitle += " On neutral ground." if neutral.all() else f" The home side is on the left{but}."
    days = [period_name(day(period)) for period in shown["period"]]
    span = " to ".join(dict.fromkeys((days[0], days[-1]))) * all(days)
    which = f"the first {len(shown)} of {len(matches):,} matches" * (len(shown) < len(matches))
    subtitle += f" {capital(', '.join(filter(None, (which, span))))}." * bool(which or span)
    return style.figure(
        bars,
        style.heading(title, subtitle, source, outlook.forecast),
        _ROW * len(shown),
        left=2,
        right=2,
        alt=style.first_few(names, told),
        barmode="stack",
        xaxis=style.axis(range=[0, 1], visible=False),
        yaxis=style.axis(range=[len(shown) - 0.7, -0.65], visible=False),
        annotations=labels,
    )


def title_race(outlook: MatchOutlook, season: rg.Season, *, source: str = "") -> go.Figure:
    data, table = outlook.forecast.data, season.table
    title = chance_between(season, 1, 1)[table["expected_points"].sort_values(ascending=False).index]
    courses = []
    for side in contenders(table["points"], title if len(season.matches) else None):
        row, running = table.loc[side], running_points(data, season, side)
        ahead = np.array([[row["played"] + row["left"], row["low_points"], row["expected_points"], row["high_points"]]])
        past = running.set_axis(list(map(day, running.index)))
        is_open = bool(len(season.matches))
        courses.append(
            Course(side, past, table["points"][side], ahead if is_open else None, title[side] if is_open else None)
        )
    return race_chart(courses, outlook.forecast, source, matches=True)


def final_places(outlook: MatchOutlook, season: rg.Season, *, count: int = 30, source: str = "") -> go.Figure:
    table = season.places.loc[(season.places @ season.places.columns.to_numpy()).sort_values().index].head(count)
    title = f"The likeliest finish for {table.index[0]} is {ordinal(int(table.iloc[0].argmax()) + 1)}"
    which = f" The first {len(table)} of {len(season.places):,}." * (len(table) < len(season.places))
    return place_grid(table, style.heading(title, f"The chance of each final place.{which}", source, outlook.forecast))


def strongest(outlook: MatchOutlook, *, count: int = 10, source: str = "") -> go.Figure:
    field, win = outlook.forecast.field, outlook.forecast.chances["win"].head(count)
    sides, texts = list(win.index), [round_chance(x) for x in win]
    hover = [style.plain(f"{side}: {chance(x)}") for side, x in win.items()]
    which = f" The first {len(sides)} of {len(field):,}." * (len(sides) < len(field))
    subtitle = f"Chance of beating the middle of the field{', on neutral ground' * outlook.has_grounds}.{which}"
    return style.figure(
        [rows.bar(win, [style.ACCENT] * len(sides), hover, text=list(map(style.plain, texts)))],
        style.heading(f"The strongest now is {sides[0]}", subtitle, source, outlook.forecast),
        style.rows_height(sides, 4),
        left=style.label_room(sides),
        right=48,
        alt=style.first_few(sides, texts),
        bargap=0.3,
        xaxis=style.axis(tickformat=".0%", range=[0, win.max()], nticks=4),
        yaxis=style.name_axis(sides),
    )
