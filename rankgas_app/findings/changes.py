"""What an added result changed, in sentences."""

import math

import rankgas_core as rg
from rankgas_app.analysis import Scenario
from rankgas_app.analysis.changes import Changes
from rankgas_app.analysis.shape import Shape
from rankgas_app.wording import next_time, ordinal, period_name, round_chance
from rankgas_core.toolkit import listing

_WORTH_A_WORD = 0.005


def what_we_said(changes: Changes) -> str:
    """About the first new period, which is the one that was forecast."""
    if not changes.periods:
        return "The rankings and the forecast are as they were." if changes.is_same else ""
    moves, when = changes.moves, period_name(changes.periods[0])
    winners = moves.index[moves["share"] == moves["share"].max()]
    winner, favourite = winners[0], moves["before"].idxmax()
    said = moves.at[winner, "before"]
    if changes.rankings > 1:
        share = round_chance(moves.at[winner, "share"], exact=True)
        had = "That name was not in our forecast" if math.isnan(said) else f"We had said {round_chance(said)}"
        return f"{when[0].upper()}{when[1:]}: {winner} came first most often, in {share} of the rankings. {had}."
    opening = (
        f"{when[0].upper()}{when[1:]}: {listing(winners, 3)} {'won' if len(winners) == 1 else 'shared first place'}"
    )
    best = round_chance(moves.at[favourite, "before"])
    if favourite in winners:
        return f"{opening}. We had made {favourite} the favourite, at {best}."
    had = f"{winner} was not in our field" if math.isnan(said) else f"We had given {winner} {round_chance(said)}"
    place = moves.at[favourite, "place"]
    fate = (
        "did not take part" if math.isnan(place) else "got no place" if math.isinf(place) else f"came {ordinal(place)}"
    )
    return f"{opening}. {had}; our favourite, {favourite} at {best}, {fate}."


def who_moved(changes: Changes, data: rg.Rankings) -> str:
    if changes.is_same:
        return "If you expected otherwise, see whether a filter or a range of periods leaves the rows out."
    moves = changes.moves.dropna(subset=["before", "now"])
    if moves.empty:
        return "Nobody is in both the earlier field and the next one."
    shift, strength = moves["now"] - moves["before"], moves["strength"].dropna()
    movers = [
        f"{item} is {way} from {round_chance(moves.at[item, 'before'])} to {round_chance(moves.at[item, 'now'])}"
        for item, way, size in ((shift.idxmax(), "up", shift.max()), (shift.idxmin(), "down", -shift.min()))
        if size >= _WORTH_A_WORD
    ]
    sentences = [f"To win {next_time(data)}, {listing(movers)}." if movers else "No chance of winning has moved much."]
    if len(changes.periods) > 1:
        sentences.insert(0, f"{len(changes.periods):,} periods were added, up to {period_name(changes.periods[-1])}.")
    if changes.knew_more:
        sentences.append("The earlier chances also allowed for what was known on the day, such as a grid or odds.")
    elif len(strength) and strength.abs().max() >= _WORTH_A_WORD:
        sentences.append(
            f"{strength.idxmax()} gained most in strength ({strength.max():+.2f}), "
            f"and {strength.idxmin()} lost most ({strength.min():+.2f})."
        )
    return " ".join(sentences)


def to_check(changes: Changes, scenario: Scenario) -> list[str]:
    sentences = []
    if changes.newcomers and len(changes.newcomers) <= 20:
        names = listing(f'"{name}"' for name in changes.newcomers)
        sentences.append(f"New to the table: {names}. If that is another spelling of a known name, mend it.")
    if changes.periods and (scenario.field is not None or scenario.set or scenario.misses_next):
        sentences.append("Your what-if is still on. See on the Forecast page whether it holds for the next period too.")
    if changes.periods and scenario.standings and scenario.season is None:
        sentences.append("The standings that you typed do not include this result. Bring them up to date.")
    return sentences


def how_to_type(shape: Shape) -> str:
    if not shape.takes_entries:
        return "Fill in a row as the table has them."
    result = shape.entry_columns[1]
    if shape.period_is != "rows":
        return f'Fill in "{result}". Whoever is left empty is not listed. Add a row for a newcomer.'
    return (
        f'Fill in "{result}". Whoever is left empty took part and got no place, so delete the row of anyone who did '
        "not. With no results at all, this is the start list."
    )
