"""Results as Plotly figures, for the dashboard, the report and notebooks. `source` credits the data."""

from rankgas_app.charts.forecasts import fan, place_chances, reasons, win_chances
from rankgas_app.charts.models import aic, loglik_by_period, score_autocorrelation, study
from rankgas_app.charts.rankings import ultimate_ranking
from rankgas_app.charts.results import places_over_time
from rankgas_app.charts.strengths import moves, small_multiples, trajectories
from rankgas_app.charts.track_record import calibration, gains

__all__ = [
    "aic",
    "calibration",
    "fan",
    "gains",
    "loglik_by_period",
    "moves",
    "place_chances",
    "places_over_time",
    "reasons",
    "score_autocorrelation",
    "small_multiples",
    "study",
    "trajectories",
    "ultimate_ranking",
    "win_chances",
]
