"""What an interface needs beyond the package's own names. The app uses nothing else, and none of it is promised."""

from rankgas_core.arrays import Floats
from rankgas_core.backtesting.backtest import LEAST_PERIODS, refit_interval
from rankgas_core.backtesting.judging import GUESSING
from rankgas_core.blend.forecast import BLEND
from rankgas_core.caching import cached_property
from rankgas_core.estimation.history import NOW
from rankgas_core.forecasting.fitted import unused_columns
from rankgas_core.forecasting.match_forecast import MatchForecast
from rankgas_core.forecasting.performances import Performances
from rankgas_core.forecasting.season import Season
from rankgas_core.model import plackett_luce
from rankgas_core.model.luck import Luck
from rankgas_core.model.projection import Draw, Parameters, Recursion
from rankgas_core.model.specification import MAX_LAGS, MODELS, Effect, Model, Penalty, Specification, Ties, Values
from rankgas_core.notes import Note, Remedy, as_note
from rankgas_core.phrases import counted, listing, positions
from rankgas_core.progress import Progress
from rankgas_core.rankings import Missing
from rankgas_core.reading import (
    Cells,
    DateOrder,
    Layout,
    PeriodOrder,
    PeriodsIn,
    Preview,
    Reading,
    ReadOptions,
    RowsAre,
    check_file,
    interpret,
    preview,
)
from rankgas_core.simulation import sampling
from rankgas_core.simulation.resampling import Method
from rankgas_core.warm_up import warm_up

__all__ = [
    "BLEND",
    "GUESSING",
    "LEAST_PERIODS",
    "MAX_LAGS",
    "MODELS",
    "NOW",
    "Cells",
    "DateOrder",
    "Draw",
    "Effect",
    "Floats",
    "Layout",
    "Luck",
    "MatchForecast",
    "Method",
    "Missing",
    "Model",
    "Note",
    "Parameters",
    "Penalty",
    "Performances",
    "PeriodOrder",
    "PeriodsIn",
    "Preview",
    "Progress",
    "ReadOptions",
    "Reading",
    "Recursion",
    "Remedy",
    "RowsAre",
    "Season",
    "Specification",
    "Ties",
    "Values",
    "as_note",
    "cached_property",
    "check_file",
    "counted",
    "interpret",
    "listing",
    "plackett_luce",
    "positions",
    "preview",
    "refit_interval",
    "sampling",
    "unused_columns",
    "warm_up",
]
