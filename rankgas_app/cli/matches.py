"""What `rankgas forecast` says about a list of matches."""

from typing import Any

import pandas as pd

from rankgas_app.analysis.matches import MatchOutlook, usual_zones
from rankgas_app.export.spelling import note_with_flags
from rankgas_app.findings import matches as said
from rankgas_app.tables import Table
from rankgas_app.tables import matches as shown


def as_text(outlook: MatchOutlook, pair: tuple[str, str] | None) -> list[str | Table]:
    """All but the headline."""
    parts: list[str | Table] = [said.outcome(outlook, _pairing(outlook, pair).iloc[0])] if pair else []
    if season := outlook.open_season:
        parts += said.zones(season, *usual_zones(season))
    if outlook.season:
        parts += [shown.season(outlook, outlook.season), *said.season_limits(outlook)]
    else:
        parts += [shown.strengths(outlook), note_with_flags(outlook.no_season)]
    return [*parts, shown.fixtures(outlook)]


def as_json(outlook: MatchOutlook, pair: tuple[str, str] | None) -> dict[str, Any]:
    forecast, season = outlook.forecast, outlook.season
    document = {name: getattr(forecast, name) for name in ("model", "converged")}
    document |= {"items": forecast.chances, "matches": outlook.fixtures.to_dict("records"), "season": None}
    if season:
        document["season"] = season.table.assign(
            places=pd.Series(season.places.to_numpy().tolist(), season.table.index)
        )
    return document | ({"match": _pairing(outlook, pair).to_dict("records")[0]} if pair else {})


def _pairing(outlook: MatchOutlook, pair: tuple[str, str]) -> pd.DataFrame:
    return outlook.pairing(*pair, neutral=not outlook.has_grounds)
