"""The waves' drag by SNNM, from their period and the ship's size. The parameters only correct it."""

import math
from typing import ClassVar

import numpy as np

from trialeval.model.hull import wave_hull
from trialeval.model.trial import Trial
from trialeval.physics.waves import PEAK_OVER_MEAN_PERIOD, mean_period, quick_snnm

from .generic_waves import GenericWaves
from .term import Context, Prior, Term
from .waves import SEA_GROWTH, SHAPE, SHARED, WavesTerm, WaveSystem, shape_priors

USUAL_SWELL_PERIOD = 9.0  # s
# By what further factor the waves' drag is unsure where the ship's length or the waves' period has to be guessed.
WITHOUT_LENGTH = 1.9
WITHOUT_PERIOD = {"sea": 1.35, "swell": 1.8}


class SnnmWaves(WavesTerm):
    SIZES: ClassVar = {"sea": "sea_factor", "swell": "swell_factor"}
    SYMBOL = "f"
    EQUATION = "R = f (V/V₀)^m (R_SNNM(β) + R_SNNM(0) (4 k_beam u (1 − u) + k_stern (1 − u)²)), u = (1 + cos β)/2"
    PRIORS: ClassVar = {
        "sea_factor": Prior.factor(1.1, 1.9, "waves", "the sea's drag over SNNM's", **SHARED["sea"]),
        "swell_factor": Prior.factor(1.1, 2.2, "waves", "the same for a swell", **SHARED["swell"]),
        **shape_priors((0.03, 0.2), (0.01, 0.1), (0, 0.3)),
        "sea_growth": SEA_GROWTH,
    }

    @classmethod
    def kind_for(cls, trial: Trial) -> type[Term]:
        """The priors of the waves that a file may state are figures of the generic law."""
        if trial.conventions.priors.stated.keys() & {*GenericWaves.SIZES.values(), *SHAPE}:
            return GenericWaves
        return cls

    @classmethod
    def priors_for(cls, trial: Trial) -> dict[str, Prior]:
        priors = super().priors_for(trial)
        for system, name in cls.SIZES.items():
            waves = trial.runs.waves.get(system)
            spreads = [priors[name].deviation]
            if not trial.ship.length:
                spreads.append(math.log(WITHOUT_LENGTH))
            if waves is None or waves.period is None:
                spreads.append(math.log(WITHOUT_PERIOD[system]))
            priors[name] = priors[name]._replace(deviation=math.hypot(*spreads))
        return priors

    def drag(self, context: Context, name: str, system: WaveSystem) -> np.ndarray:
        """SNNM's drag for each run. Its drag from ahead scales the two terms that allow for its error off the bow."""
        trial = context.trial
        speed = context.usual_speed
        period = _periods(trial, name, system)
        middle_speed = float(speed[trial.used].mean())
        middle_period = np.median(period[trial.used & (system.height > 0)])
        drags = quick_snnm(
            wave_hull(trial, middle_speed),
            name,
            np.append(speed, middle_speed),
            np.append(period, middle_period),
            np.append(system.angle, 0.0),
        )
        _, abeam, astern = system.off_the_bow()
        return np.array([drags[:-1], drags[-1] * abeam, drags[-1] * astern])


TERM = SnnmWaves


def _periods(trial: Trial, name: str, system: WaveSystem) -> np.ndarray:
    """The mean period on each run: as recorded, or else a usual one."""
    if name == "swell":
        period = np.full(len(system.height), USUAL_SWELL_PERIOD)
    elif system.is_recorded:
        period = mean_period(system.height)
    else:
        period = mean_period(SEA_GROWTH.value * system.height)
    if system.period is not None:
        recorded = system.period
        if trial.particulars and trial.particulars.peak_periods:
            recorded = recorded / PEAK_OVER_MEAN_PERIOD
        period = np.where(recorded > 0, recorded, period)
    return np.maximum(period, 1.0)
