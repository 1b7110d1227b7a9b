"""One HTML file that opens offline."""

from importlib.resources import files

import jinja2
from plotly.offline import get_plotlyjs

from rankgas_app.analysis.results import Results
from rankgas_app.export.contents import sections
from rankgas_app.wording import CITATION, MODEL_MEANINGS

_ROWS = 30


def to_report(results: Results) -> bytes:
    source = files("rankgas_app.export").joinpath("report.html.jinja").read_text(encoding="utf-8")
    template = jinja2.Environment(autoescape=True, undefined=jinja2.StrictUndefined).from_string(source)
    page = template.render(
        title=results.title,
        results=results,
        sections=sections(results),
        meanings=MODEL_MEANINGS,
        citation=CITATION,
        rows=_ROWS,
        plotly=get_plotlyjs(),
    )
    return page.encode()
