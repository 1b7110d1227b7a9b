"""An analysis as one plain JSON file. docs/saved-analysis.md describes the format."""

import base64
import hashlib
import json
import math
from collections.abc import Callable, Mapping
from dataclasses import asdict, replace
from typing import Any

from rankgas_app.analysis import Analysis, ModelChoices, Scenario, Source
from rankgas_app.examples import EXAMPLES
from rankgas_core import DataError
from rankgas_core.model.specification import MODELS, Specification
from rankgas_core.reading import ReadOptions

FORMAT, VERSION = "rankgas-analysis", 1
SUFFIX = ".rankgas.json"


def save(analysis: Analysis) -> bytes:
    second = analysis.covariate_source
    document = {
        "format": FORMAT,
        "version": VERSION,
        "reading": asdict(analysis.reading),
        "models": asdict(analysis.choices),
        "scenario": asdict(analysis.scenario),
        "data": _from_source(analysis.source),
        "covariate_data": _from_source(second) if second else None,
    }
    return json.dumps(document, ensure_ascii=False, indent=1, allow_nan=False).encode()


def open_file(source: Source) -> Analysis:
    """A saved analysis, or a new one of a file of rankings."""
    start = source.content[:400].removeprefix(b"\xef\xbb\xbf").lstrip()
    is_saved = source.name.lower().endswith(SUFFIX) or (start.startswith(b"{") and FORMAT.encode() in start)
    return load(source.content) if is_saved else Analysis(source)


def load(content: bytes) -> Analysis:
    try:
        document = json.loads(content)
        if document["format"] != FORMAT or type(document["version"]) is not int or document["version"] < 1:
            raise ValueError("it does not name the format and a version")
        if document["version"] <= VERSION:
            second = document["covariate_data"]
            return Analysis(
                _to_source(document["data"]),
                _to_source(second) if second else None,
                ReadOptions(**document["reading"]),
                model_choices(document["models"]),
                scenario(document["scenario"]),
            )
    except (ValueError, KeyError, TypeError, AttributeError, RecursionError) as error:
        causes = {json.JSONDecodeError: "it is cut short or is not JSON", KeyError: f"the part {error} is missing"}
        cause = causes.get(type(error), str(error).rstrip("."))
        raise DataError(f"This saved analysis is damaged: {cause}. Save it again, or load the data itself.") from None
    raise DataError(
        f"This analysis was saved by a newer rankgas, in format version {document['version']}, and this one reads "
        f"up to version {VERSION}. Upgrade rankgas to open it."
    )


def model_choices(values: Mapping[str, Any]) -> ModelChoices:
    """From JSON values. Raises ValueError or TypeError if they are not choices."""
    choices = ModelChoices(**values)
    for model in choices.models:
        Specification(model, **choices.options)
    if not choices.models or choices.shown not in (None, *MODELS) or not isinstance(choices.restricted, bool):
        raise ValueError("its models are not valid")
    return replace(choices, models=tuple(choices.models))


def scenario(values: Mapping[str, Any]) -> Scenario:
    """From JSON values. Raises ValueError or TypeError if they are not a scenario."""

    def is_number(value: Any) -> bool:
        return type(value) in (int, float) and abs(value) < math.inf

    def list_of(check: Callable[[Any], bool], value: Any) -> bool:
        return isinstance(value, list | tuple) and all(map(check, value))

    def table_of(check: Callable[[Any], bool], value: Any) -> bool:
        return isinstance(value, dict) and all(map(check, value.values()))

    given = Scenario(**values)
    checks = {
        "field": given.field is None or list_of(lambda name: isinstance(name, str), given.field),
        "set": table_of(lambda row: table_of(is_number, row), given.set),
        "order": list_of(lambda name: isinstance(name, str), given.order),
        "uncertainty": isinstance(given.uncertainty, bool),
        "horizon": type(given.horizon) is int and given.horizon >= 1,
        "points": list_of(is_number, given.points),
        "standings": table_of(is_number, given.standings),
        "seed": type(given.seed) is int and given.seed >= 0,
    }
    if faults := [name for name, is_valid in checks.items() if not is_valid]:
        raise ValueError(f"the scenario's {faults[0]} is not valid")
    field = None if given.field is None else tuple(given.field)
    return replace(given, field=field, order=tuple(given.order), points=tuple(given.points))


def _from_source(source: Source) -> dict[str, Any]:
    encoded = base64.b64encode(source.content).decode()
    return {"name": source.name, "example": source.example, "sha256": source.digest, "base64": encoded}


def _to_source(part: Mapping[str, Any]) -> Source:
    content = base64.b64decode(part["base64"], validate=True)
    if hashlib.sha256(content).hexdigest() != part["sha256"]:
        raise ValueError("its data does not match its checksum")
    # The saved bytes always count. They are the example only as long as the example stays the same.
    is_example = part["example"] in EXAMPLES and EXAMPLES[part["example"]].load() == content
    return Source(str(part["name"]), content, part["example"] if is_example else None)
