"""Results as sentences that could be printed, honest about doubt. All are plain text."""

from rankgas_app.findings.data import about_data
from rankgas_app.findings.forecasts import (
    chosen_podium,
    favourite,
    further_ahead,
    head_to_head,
    sampling_error,
    what_if,
)
from rankgas_app.findings.models import best_model, cautions, form_fades, study_verdict
from rankgas_app.findings.record import beats_guessing, best_forecaster, doubts, track_record
from rankgas_app.findings.strengths import (
    best_of_all,
    biggest_surprise,
    first_in_resamples,
    rivals_for_the_top,
    strongest_lately,
    top_card,
    top_title,
)

__all__ = [
    "about_data",
    "beats_guessing",
    "best_forecaster",
    "best_model",
    "best_of_all",
    "biggest_surprise",
    "cautions",
    "chosen_podium",
    "doubts",
    "favourite",
    "first_in_resamples",
    "form_fades",
    "further_ahead",
    "head_to_head",
    "rivals_for_the_top",
    "sampling_error",
    "strongest_lately",
    "study_verdict",
    "top_card",
    "top_title",
    "track_record",
    "what_if",
]
