"""How past forecasts did, in sentences."""

import rankgas_core as rg
from rankgas_core.phrases import counted

_CLEAR = 1.96  # standard errors


def track_record(backtest: rg.Backtest, model: str) -> str:
    periods, row = backtest.by_period(model), backtest.table.loc[model]
    verdict = "beat guessing" if beats_guessing(backtest, model) else "did not clearly beat guessing"
    return (
        f"Over the last {len(periods):,} periods the {model} model {verdict}: it put {row['pair_accuracy']:.0%} of "
        f"pairs in the right order, and its favourite won {counted(periods['favourite_won'].sum(), 'time')}."
    )


def beats_guessing(backtest: rg.Backtest, model: str) -> bool:
    gain, error = backtest.lead(model, "equal strengths")
    return gain > _CLEAR * error


def best_forecaster(backtest: rg.Backtest) -> str:
    return str(backtest.table.drop("equal strengths").index[0])


def doubts(backtest: rg.Backtest, model: str) -> list[str]:
    """What someone about to publish this model's forecast should know."""
    found = []
    if not beats_guessing(backtest, model):
        found.append(f"On past periods the {model} model did no better than guessing, as far as can be told.")
    best = best_forecaster(backtest)
    lead, error = backtest.lead(best, model)
    if lead > 1e-6:
        rival = "simply repeating the last result" if best == "last result" else f"the {best} model"
        margin = "clearly worse than" if lead > _CLEAR * error else "worse, though not clearly, than"
        found.append(f"On past periods the {model} model did {margin} {rival}.")
    return found
