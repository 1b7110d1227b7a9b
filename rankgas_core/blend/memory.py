"""What the blend keeps of the past, and how one pass over some periods brings that up to date."""

from typing import NamedTuple

import numpy as np

from rankgas_core.arrays import Bools, Floats, Ints, Records
from rankgas_core.blend.sheet import Sheet, kept, tie_sizes
from rankgas_core.entries import UNRANKED
from rankgas_core.estimation.adaptive_likelihood import AdaptiveLikelihood, natural, split
from rankgas_core.line_ups import NO_GROUP
from rankgas_core.model.adaptive import BELIEF, AdaptiveFilter
from rankgas_core.model.fading import fade
from rankgas_core.model.panel import CELL, Panel, ranking_records

# Half-lives, in results of the item or the group itself.
FORM, GROUP_FORM, _RISK, _USUAL_RISK = (1.5, 5.0, 20.0), (4.0, 16.0), (15.0,), (300.0,)
_UNKNOWN_FORM, _UNKNOWN_WEIGHT = -0.3, 0.7
_USUAL_RISK_WEIGHT, _MOST_RISK = 4.0, 0.95
_SLOW_DRIFT = 0.005  # the variance that a period adds to a level in the slow filter
_OFF_THE_LIST = 1.5  # times its length: the place of the unranked


class Memory(NamedTuple):
    """Beside the filters' beliefs, each is keys × half-lives × (sum, weight)."""

    beliefs: Records
    slow_beliefs: Records
    form: Floats
    retirements: Floats
    all_retirements: Floats  # of each path
    groups: Floats

    @classmethod
    def empty(cls, n_items: int, sheet: Sheet) -> "Memory":
        n_groups = int(group_keys(sheet.group).max(initial=0)) + 1
        sizes = ((n_items, FORM), (n_items, _RISK), (1, _USUAL_RISK), (n_groups, GROUP_FORM))
        return cls(*np.zeros((2, n_items), dtype=BELIEF), *(np.zeros((keys, len(lives), 2)) for keys, lives in sizes))

    def of(self, items: Ints, groups: Ints, paths: int) -> "Memory":
        """A copy of some items and group keys for each path in turn. Of any that it lacks, it remembers nothing."""

        def copies(values: Records, keys: Ints) -> Records:
            padded = np.concatenate((values, np.zeros_like(values[:1])))
            return padded[np.tile(np.where(keys < len(values), keys, -1), paths)]

        keys = (items, items, items, items, np.zeros(1, dtype=np.int64), groups)
        return Memory(*map(copies, self, keys))


class Past(NamedTuple):
    """For each row of a sheet, what the periods before its own say."""

    rating: Floats
    slow_rating: Floats  # from a filter that all but takes strengths for fixed
    doubt: Floats  # the variance of the rating
    form: Floats  # rows × half-lives
    honours: Floats  # the logarithm of all that it has earned above missing the list, of which a one-off has little
    group_form: Floats  # rows × group columns × half-lives
    risk: Floats  # of not finishing
    is_new: Bools


class Learner(NamedTuple):
    settings: Records  # of the adaptive filter
    retires: bool  # whether a listed item without a place did not finish, which says nothing about its strength

    @classmethod
    def tuned(cls, sheet: Sheet, n_items: int, *, retires: bool) -> "Learner":
        records = _filter_records(sheet, _retired(sheet, retires))
        panel = Panel(*records, np.empty((len(sheet.item), 0)), np.empty((n_items, 0)), np.empty(0))
        peak = AdaptiveLikelihood(panel, waits=False).peak(np.empty(0, dtype=bool), roughly=True)
        return cls(split(natural(peak.point))[1], retires)

    def learn(self, sheet: Sheet, memory: Memory, now: int = -1) -> Past:
        """Update `memory` in place. With `now`, the sheet's periods are separate paths at that one time."""
        retired = _retired(sheet, self.retires)
        ratings, history = (
            AdaptiveFilter(*_filter_records(sheet, retired), waits=False),
            np.zeros(len(sheet.item), BELIEF),
        )
        slow, no_effect = self.settings.copy(), np.zeros(len(sheet.item))
        slow["level_variance"] += slow["form_variance"]
        slow["form_variance"], slow["level_drift"] = 0.0, _SLOW_DRIFT
        # On a top list a debut is good by definition, which must not count as a good level for ever.
        slow["newcomer"] = np.minimum(slow["newcomer"], 0.0)
        ratings.run(slow, no_effect, memory.slow_beliefs, now=now)
        slow_rating = np.array(ratings.cells["deviation"])
        ratings.run(self.settings, no_effect, memory.beliefs, history, now)

        def faded(key: Ints, values: Floats, half_lives: tuple[float, ...], sums: Floats) -> tuple[Floats, Floats]:
            out = np.empty((len(key), len(half_lives), 2))
            fade(sheet.period_start, np.ascontiguousarray(key), values, 0.5 ** (1 / np.array(half_lives)), sums, out)
            return out[..., 0], out[..., 1]

        merit = sheet.mean_by_row(self._merits(sheet), ~retired)
        group_form = np.empty((*sheet.group.shape, len(GROUP_FORM)))
        for column, keys in enumerate(group_keys(sheet.group).T):
            group_form[:, column] = _form(*faded(keys, merit, GROUP_FORM, memory.groups))
        total, weight = faded(sheet.item, merit, FORM, memory.form)
        gave_up = sheet.mean_by_row(retired.astype(np.float64), np.ones_like(retired))
        everyone, all_starts = faded(sheet.periods() * (now >= 0), gave_up, _USUAL_RISK, memory.all_retirements)
        own, starts = faded(sheet.item, gave_up, _RISK, memory.retirements)
        risk = (own + _USUAL_RISK_WEIGHT * everyone / (all_starts + 1.0)) / (starts + _USUAL_RISK_WEIGHT)
        return Past(
            np.array(ratings.cells["deviation"]),
            slow_rating,
            np.array(history["doubt"]),
            _form(total, weight),
            np.log1p(total[:, -1] + np.log(2.0 * _OFF_THE_LIST) * weight[:, -1]),
            group_form,
            np.minimum(risk[:, 0], _MOST_RISK),
            starts[:, 0] == 0,
        )

    def _merits(self, sheet: Sheet) -> Floats:
        """log(half the field / place), by which 1st instead of 2nd counts as much as 10th instead of 20th."""
        entries, ranking = sheet.entries, sheet.entries.rankings()
        is_ranked = entries.place != UNRANKED
        length = np.bincount(ranking, is_ranked | (entries.listed & self.retires))[ranking]
        place = np.where(is_ranked, entries.place + (tie_sizes(entries) - 1) / 2, _OFF_THE_LIST * length)
        return np.asarray(np.log(length / 2 / place))


def group_keys(group: Ints) -> Ints:
    """One numbering for the groups of all columns."""
    return np.where(group == NO_GROUP, NO_GROUP, group * group.shape[-1] + np.arange(group.shape[-1]))


def _form(total: Floats, weight: Floats) -> Floats:
    return (total + _UNKNOWN_WEIGHT * _UNKNOWN_FORM) / (weight + _UNKNOWN_WEIGHT)


def _retired(sheet: Sheet, retires: bool) -> Bools:
    return np.asarray(sheet.entries.listed & (sheet.entries.place == UNRANKED) & retires)


def _filter_records(sheet: Sheet, retired: Bools) -> tuple[Records, Records, Records, Records]:
    """With Efron's ties, which are far quicker; the weights make up for what they shrink."""
    cells = np.zeros(len(sheet.item), dtype=CELL)
    cells["item"] = sheet.item
    return (*ranking_records(kept(sheet.entries, ~retired), sheet.period_start, "efron"), cells)
