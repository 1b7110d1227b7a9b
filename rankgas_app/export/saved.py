"""An analysis as one plain JSON file. docs/saved-analysis.md describes the format."""

import base64
import hashlib
import json
from collections.abc import Mapping
from dataclasses import asdict, replace
from typing import Any

from rankgas_app.analysis import Analysis, ModelChoices, Source
from rankgas_app.analysis.choices import choices_from_json
from rankgas_app.analysis.examples import EXAMPLES
from rankgas_app.analysis.scenario import scenario_from_json
from rankgas_core import DataError
from rankgas_core.model.specification import MODELS
from rankgas_core.reading import ReadOptions

FORMAT, VERSION = "rankgas-analysis", 2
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
                _choices(document),
                scenario_from_json(document["scenario"]),
            )
    except (ValueError, KeyError, TypeError, AttributeError, RecursionError) as error:
        causes = {json.JSONDecodeError: "it is cut short or is not JSON", KeyError: f"the part {error} is missing"}
        cause = causes.get(type(error), str(error).rstrip("."))
        raise DataError(f"This saved analysis is damaged: {cause}. Save it again, or load the data itself.") from None
    raise DataError(
        f"This analysis was saved by a newer rankgas, in format version {document['version']}, and this one reads "
        f"up to version {VERSION}. Upgrade rankgas to open it."
    )


def _choices(document: Mapping[str, Any]) -> ModelChoices:
    choices = choices_from_json(document["models"])
    # In version 1, naming some of the models chose the forecaster too.
    is_named = document["version"] == 1 and choices.shown is None and set(choices.models) != set(MODELS)
    return replace(choices, shown="best-fit") if is_named else choices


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
