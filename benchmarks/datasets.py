"""The public data sets that the benchmarks look for in a folder. docs/track-record.md says where they come from."""

from pathlib import Path
from typing import Any

import rankgas_core as rg

_FORMULA_1 = {"dnf": "absent", "missing": "absent"}
_FOOTBALL = {"item": "team_id", "missing": "absent"}
DATASETS: dict[str, tuple[str, dict[str, Any]]] = {
    "Ice hockey 1976–2024": ("hockey_1976_2024.csv", {"missing": "absent"}),
    "Formula 1 2014–2025": ("f1_results.csv", _FORMULA_1 | {"from_": 2014, "to": 2025}),
    "Eurovision from 1975": ("eurovision.csv", {"from_": 1975, "missing": "absent"}),
    "English top flight from 1946": ("english_football.csv", _FOOTBALL | {"where": {"tier": 1}, "from_": 1946}),
    "NASCAR 2002": ("nascar_2002.csv", {"missing": "absent"}),
    # The blend's design was not chosen on these.
    "English second tier from 1946": ("english_football.csv", _FOOTBALL | {"where": {"tier": 2}, "from_": 1946}),
    "Formula 1 1990–1999": ("f1_results.csv", _FORMULA_1 | {"from_": 1990, "to": 1999}),
    "Formula 1 1950–1969": ("f1_results.csv", _FORMULA_1 | {"to": 1969}),
    "English third tier from 1958": ("english_football.csv", _FOOTBALL | {"where": {"tier": 3}, "from_": 1958}),
    "Eurovision 1957–1974": ("eurovision.csv", {"from_": 1957, "to": 1974, "missing": "absent"}),
}


def load(folder: Path) -> dict[str, rg.Rankings]:
    """The known data sets that the folder holds or, if it holds none, each of its files as the reader guesses it."""
    known = {
        name: rg.read(folder / file, **options)
        for name, (file, options) in DATASETS.items()
        if (folder / file).is_file()
    }
    return known or {path.name: rg.read(path) for path in sorted(folder.iterdir()) if path.is_file()}
