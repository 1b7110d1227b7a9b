"""Elo's ratings, tuned on the past: the step, the edge of playing at home, a newcomer's start, and the draw."""

from typing import NamedTuple

import numpy as np

from rankgas_core.arrays import Floats, Records
from rankgas_core.blend.matches.outcomes import chance_of, outcome_chances
from rankgas_core.blend.matches.ratings import as_duels
from rankgas_core.blend.matches.slate import Slate
from rankgas_core.estimation.posterior import Prior, posterior_peak
from rankgas_core.model.duels import rate_by_elo

_PRIORS = (
    Prior(np.exp, -2.1, 0.8),  # the step in log odds; this is K = 21 on Elo's own scale
    Prior(np.positive, 0.35, 0.3),  # the edge
    Prior(np.positive, -0.3, 0.5),  # a newcomer
    Prior(np.exp, 0.0, 0.3),  # from ratings to chances
    Prior(np.exp, -0.8, 1.2),  # the draw's band
)


class Elo(NamedTuple):
    point: Floats
    has_draws: bool

    @classmethod
    def tuned(cls, slate: Slate, earlier: "Elo | None" = None) -> "Elo":
        duels, has_draws, reach = _duels(slate), bool((slate.share == 0.5).any()), np.full(len(_PRIORS), 6.0)

        def logliks(point: Floats) -> Floats:
            chances = cls(point, has_draws).rate(duels)
            return np.asarray(np.log(np.maximum(chance_of(chances, slate.share), 1e-300)))

        start = earlier.point if earlier else 0.0 * reach
        return cls(posterior_peak(logliks, start, (-reach, reach), roughly=True).point, has_draws)

    def chances(self, slate: Slate) -> Floats:
        return self.rate(_duels(slate))

    def rate(self, duels: Records) -> Floats:
        step, edge, newcomer, scale, band = (prior.at(value) for prior, value in zip(_PRIORS, self.point, strict=True))
        rate_by_elo(duels, step, edge, newcomer, np.full(duels["side"].max() + 1, np.nan))
        return outcome_chances(scale * (duels["lead"] + edge * duels["at_home"]), band * self.has_draws)


def _duels(slate: Slate) -> Records:
    return as_duels(slate, slate.standing(is_dated=False)[0], 1.0)
