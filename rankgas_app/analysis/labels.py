"""The user's own words for pages and charts."""

from collections.abc import Mapping
from dataclasses import astuple, dataclass
from typing import Any

LONGEST_LABEL = 200


@dataclass(frozen=True)
class Labels:
    """An empty one is not set, and is taken from the file."""

    item: str = ""
    items: str = ""
    period: str = ""
    periods: str = ""
    title: str = ""
    source: str = ""


def labels_from_json(values: Mapping[str, Any]) -> Labels:
    """From JSON values. Raises ValueError or TypeError if they are not labels."""
    labels = Labels(**values)
    if not all(isinstance(label, str) and len(label) <= LONGEST_LABEL for label in astuple(labels)):
        raise ValueError("its labels are not valid")
    return labels
