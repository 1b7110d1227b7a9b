"""One part of the report."""

from collections.abc import Callable
from typing import NamedTuple

import plotly.graph_objects as go

from rankgas_app.tables import Table


class Section(NamedTuple):
    title: str
    sentences: list[str]
    figures: Callable[[], list[go.Figure]]
    tables: list[Table]
