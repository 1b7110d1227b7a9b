"""From an analysis to its rankings."""

from rankgas_app.analysis import Analysis
from rankgas_core.reading import Reading, interpret


def read(analysis: Analysis) -> Reading:
    second = analysis.covariate_source
    return interpret(analysis.source.content, analysis.reading, second.content if second else None)
