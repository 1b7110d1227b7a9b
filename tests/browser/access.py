"""axe-core on the markup that is ours to mend."""

from axe_playwright_python.sync_playwright import Axe

# Streamlit's widgets are not ours. What we write into its pages is, and so are the headline and each chart's frame.
_OURS = '[class^="rg-"], h1, [data-testid="stPlotlyChart"]'


def serious_faults(page, within=_OURS):
    if not page.evaluate("'axe' in window"):
        page.evaluate(Axe().axe_script)
    found = page.evaluate(
        "within => axe.run({include: [within], exclude: ['.main-svg']}, {resultTypes: ['violations']})", within
    )
    return [
        (fault["id"], node["html"][:120])
        for fault in found["violations"]
        for node in fault["nodes"]
        if node["impact"] in ("serious", "critical")
    ]
