"""An analysis as one plain JSON file. docs/saved-analysis.md describes the format."""

import base64
import hashlib
import json
from collections.abc import Mapping
from dataclasses import asdict, replace
from typing import Any

from rankgas_app.analysis import Analysis, ModelChoices, Source, changed, loading
from rankgas_app.analysis.choices import choices_from_json
from rankgas_app.analysis.examples import EXAMPLES
from rankgas_app.analysis.labels import labels_from_json
from rankgas_app.analysis.scenario import scenario_from_json
from rankgas_core import DataError, RankgasError
from rankgas_core.toolkit import MODELS, Reading, ReadOptions

FORMAT, VERSION = "rankgas-analysis", 2
SUFFIX = ".rankgas.json"


def save(analysis: Analysis, reading: Reading | None = None) -> bytes:
    """`reading` spares reading the file again for its guesses."""
    second, (first, *more) = analysis.covariate_source, analysis.source.files
    document = {
        "format": FORMAT,
        "version": VERSION,
        "reading": asdict(analysis.reading),
        "guesses": _guesses(analysis, reading),
        "models": asdict(analysis.choices),
        "scenario": asdict(analysis.scenario),
        "labels": asdict(analysis.labels),
        "data": _from_source(first),
        "more_data": [_from_source(file) for file in more],
        "covariate_data": _from_source(second) if second else None,
    }
    return json.dumps(document, ensure_ascii=False, indent=1, allow_nan=False).encode()


def open_file(source: Source) -> Analysis:
    """A saved analysis, or a new one of a file of rankings."""
    if any(map(_is_saved, source.parts)):
        raise DataError("A saved analysis holds its own data. Open it by itself.", "unlike-files")
    return load(source.content) if not source.parts and _is_saved(source) else Analysis(source)


def load(content: bytes) -> Analysis:
    try:
        document = json.loads(content)
        if document["format"] != FORMAT or type(document["version"]) is not int or document["version"] < 1:
            raise ValueError("it does not name the format and a version")
        if document["version"] <= VERSION:
            second = document["covariate_data"]
            guesses = changed(ReadOptions(**document.get("guesses", {})), ReadOptions())
            analysis = Analysis(
                Source.joined([_to_source(part) for part in (document["data"], *document.get("more_data", ()))]),
                _to_source(second) if second else None,
                ReadOptions(**document["reading"]),
                _choices(document),
                scenario_from_json(document["scenario"]),
                guesses,
                labels_from_json(document.get("labels", {})),
            )
            replace(analysis.reading, **guesses)  # raises if the two contradict each other
            return analysis
    except (ValueError, KeyError, TypeError, AttributeError, RecursionError) as error:
        causes = {json.JSONDecodeError: "it is cut short or is not JSON", KeyError: f"the part {error} is missing"}
        cause = causes.get(type(error), str(error).rstrip("."))
        raise DataError(f"This saved analysis is damaged: {cause}. Save it again, or load the data itself.") from None
    raise DataError(
        f"This analysis was saved by a newer rankgas, in format version {document['version']}, and this one reads "
        f"up to version {VERSION}. Upgrade rankgas to open it."
    )


def _is_saved(source: Source) -> bool:
    start = source.content[:400].removeprefix(b"\xef\xbb\xbf").lstrip()
    return source.name.lower().endswith(SUFFIX) or (start.startswith(b"{") and FORMAT.encode() in start)


def _guesses(analysis: Analysis, reading: Reading | None) -> Mapping[str, Any]:
    try:
        return loading.guesses(analysis, reading or loading.read(analysis))
    except RankgasError:
        return analysis.guesses  # it opens again at its question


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
