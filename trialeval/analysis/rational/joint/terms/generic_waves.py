"""The waves' drag where only the propeller gives the ship a size."""

import math
from typing import ClassVar

import numpy as np

from trialeval.core.units import GRAVITY
from trialeval.model.trial import Trial

from .term import Context, Prior
from .waves import SEA_GROWTH, SHARED, WavesTerm, WaveSystem, shape_priors

SPREADS_WITH_BOW = {"sea_drag": 1.65, "swell_drag": 2.0}  # the factors within which the bow's shape gives the drag


class GenericWaves(WavesTerm):
    SIZES: ClassVar = {"sea": "sea_drag", "swell": "swell_drag"}
    SYMBOL = "k"
    EQUATION = "R = k ρ g H² D (V/V₀)^m (u² + 4 k_beam u (1 − u) + k_stern (1 − u)²), u = (1 + cos β)/2"
    PRIORS: ClassVar = {
        "sea_drag": Prior.factor(0.36, 1.8, "waves", "a head sea's drag over ρ g H² D", **SHARED["sea"]),
        "swell_drag": Prior.factor(0.36, 2.2, "waves", "the same for a swell", **SHARED["swell"]),
        **shape_priors((0.4, 0.2), (0.1, 0.1), (0.5, 0.4)),
        "sea_growth": SEA_GROWTH,
    }

    @classmethod
    def priors_for(cls, trial: Trial) -> dict[str, Prior]:
        """The particulars give 1.2 times the drag of STAwave-1, which reads low in all but short waves."""
        priors = super().priors_for(trial)
        given = trial.particulars
        if trial.conventions.priors.from_particulars and given and given.beam and given.bow_length:
            drag = 1.2 * given.beam * math.sqrt(given.beam / given.bow_length) / 16 / trial.ship.equivalent_diameter
            for name, spread in SPREADS_WITH_BOW.items():
                priors[name] = priors[name].like(math.log(drag), math.log(spread))
        return priors

    def drag(self, context: Context, name: str, system: WaveSystem) -> np.ndarray:
        return GRAVITY * context.trial.ship.equivalent_diameter * np.array(system.off_the_bow())


TERM = GenericWaves
