"""The track record as tables."""

import rankgas_core as rg
from rankgas_app.tables.layout import PERIOD, SHARE, SIGNED, THREE, TWO, Columns, Table, table
from rankgas_app.wording import chance


def track_record(backtest: rg.Backtest, *, in_full: bool = True) -> Table:
    front: Columns = {
        "model": ("Forecaster", str),
        "favourite_said": ("Favourite given", SHARE),
        "favourite_won": ("Favourite won", SHARE),
        "win_gain": ("Winner gain", TWO),
        "win_gain_se": ("Its error", TWO),
        "podium_gain": ("Podium gain", TWO),
    }
    others: Columns = {
        "gain": ("Order gain", TWO),
        "pair_accuracy": ("Pairs right", SHARE),
        "brier_win": ("Brier, win", THREE),
        "brier_podium": ("Brier, podium", THREE),
        "rank_error": ("Rank error", TWO),
    }
    frame = backtest.table.sort_values("win_gain", ascending=False, kind="stable")
    return table("Track record", frame, front | others if in_full else front)


def favourites(backtest: rg.Backtest, model: str) -> Table:
    columns: Columns = {
        "favourite": ("Favourite", str),
        "favourite_chance": ("Favourite's chance", chance),
        "winner": ("Winner", str),
        "winner_chance": ("Winner's chance", chance),
        "win_gain": ("Winner gain", SIGNED),
    }
    return table(f"Favourites and winners: {model} model", backtest.by_period(model).iloc[::-1], PERIOD | columns)
