"""Who will win next, in sentences."""

import rankgas_core as rg
from rankgas_app.analysis import Scenario
from rankgas_app.wording import next_time, one_in, round_chance
from rankgas_core.phrases import counted, listing


def favourite(forecast: rg.Forecast) -> str:
    win, when = forecast.chances["win"].nlargest(2), next_time(forecast.fit.data)
    (first, second), (high, low) = win.index, win.to_numpy()
    if low > 0.9 * high:
        return (
            f"There is little to choose between {first} ({round_chance(high)}) and {second} ({round_chance(low)}) "
            f"for first place {when}."
        )
    doubt = ", but it is more likely that someone else wins" if high < 0.5 else ""
    return f"The favourite {when} is {first} at {round_chance(high)}, ahead of {second} at {round_chance(low)}{doubt}."


def chosen_podium(forecast: rg.Forecast, order: tuple[str, ...]) -> str:
    exact, loose = (forecast.order_probability(order, any_order=loosely) for loosely in (False, True))
    if len(order) == 1:
        return f"The chance that {order[0]} wins is {round_chance(exact)}."
    loosely = "100%" if len(order) == len(forecast.field) else round_chance(loose)
    return (
        f"The chance of {', then '.join(order)} is {round_chance(exact)} ({one_in(exact)}). "
        f"In any order it is {loosely}."
    )


def head_to_head(forecast: rg.Forecast, item: str, rival: str) -> str:
    return f"The chance that {item} finishes ahead of {rival} is {round_chance(forecast.head_to_head(item, rival))}."


def further_ahead(outlook: rg.Outlook) -> str:
    chances, periods = outlook.chances, counted(outlook.horizon, "period")
    column = "season" if "season" in chances else "title"
    leader = str(chances[column].idxmax())
    is_decided = column == "season" and chances["possible"].sum() == 1
    if is_decided:
        return f"With {periods} left, nobody can catch {leader}."
    what = f"the season, with {periods} left," if column == "season" else f"at least once in the next {periods}"
    error = 100 * chances[f"{column}_se"][leader]
    return (
        f"The likeliest to win {what} is {leader}, at {round_chance(chances[column][leader])} "
        f"(sampling error ±{error:.1f} points from {outlook.paths:,} simulated paths)."
    )


def what_if(scenario: Scenario) -> list[str]:
    """How a scenario departs from the baseline."""
    values = [f"{name} = {value:g} for {item}" for item, row in scenario.set.items() for name, value in row.items()]
    changes = [f"a chosen field of {len(scenario.field)}"] if scenario.field is not None else []
    return [f"This is a what-if, with {listing([*changes, *values])}."] if changes or values else []


def sampling_error(forecast: rg.Forecast) -> list[str]:
    error = 100 * forecast.sampling_error
    return [f"Drawing the parameters leaves a sampling error of up to ±{error:.2f} points."] * forecast.uncertainty
