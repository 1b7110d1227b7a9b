"""The track record as tables."""

import rankgas_core as rg
from rankgas_app.tables.layout import PERIOD, SHARE, SIGNED, THREE, TWO, Columns, Table, table
from rankgas_app.wording import chance


def track_record(backtest: rg.Backtest) -> Table:
    columns: Columns = {
        "gain": ("Gain", TWO),
        "gain_se": ("Its error", TWO),
        "pair_accuracy": ("Pairs right", SHARE),
        "brier_win": ("Brier, win", THREE),
        "brier_podium": ("Brier, podium", THREE),
        "rank_error": ("Rank error", TWO),
    }
    return table("Track record", backtest.table, {"model": ("Forecaster", str), **columns})


def favourites(backtest: rg.Backtest, model: str) -> Table:
    columns: Columns = {
        "favourite": ("Favourite", str),
        "favourite_chance": ("Favourite's chance", chance),
        "winner": ("Winner", str),
        "winner_chance": ("Winner's chance", chance),
        "gain": ("Gain", SIGNED),
    }
    return table(f"Favourites and winners: {model} model", backtest.by_period(model).iloc[::-1], PERIOD | columns)
