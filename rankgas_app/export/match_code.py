"""Python and a command that reproduce a forecast of matches."""

from rankgas_app.analysis import Analysis, Scenario, changed
from rankgas_app.analysis.matches import MatchOutlook
from rankgas_app.export.code import Code
from rankgas_app.export.spelling import as_call, as_flags, reading_as_arguments, reading_as_call


def reproduce_matches(analysis: Analysis, outlook: MatchOutlook) -> Code:
    asked = changed(outlook.settled, Scenario())
    of_forecast = {name: value for name, value in asked.items() if name in ("field", "set", "seed")}
    of_season = {name: value for name, value in asked.items() if name in ("points", "standings")}
    pairings = {"round_robin": outlook.choices["round_robin"]} if "round_robin" in outlook.choices else {}
    python = [
        "import rankgas_core as rg\n",
        f"data = {reading_as_call(analysis)}",
        f"forecast = {as_call('rg.forecast', 'data', **of_forecast)}",
        *["print(forecast.matches)"] * bool(outlook.forecast.data.fixtures),
        f"print({as_call('forecast.match', *map(repr, outlook.forecast.field[:2]))})",
        *[f"print({as_call('forecast.season', **of_season, **pairings)})"] * (outlook.season is not None),
    ]
    words = ["rankgas forecast", *reading_as_arguments(analysis), *as_flags({**of_forecast, **of_season}, "posix")]
    return Code("\n".join(python), " ".join(words))
