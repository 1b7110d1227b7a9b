"""Who will win next."""

from rankgas_app.dashboard import frame, match_sections, ranking_sections

with frame.page("Forecast") as state:
    (match_sections if state.results.data.matches else ranking_sections).forecast_page(state)
