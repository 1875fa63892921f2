"""The errors that all readings of an instrument share, each as a share of the reading."""

from typing import Any

from trialeval.core.distributions import DEVIATIONS

from .term import LOG_SHAFT_SPEED, REQUIRED, SPEED, SUPPLIED, Context, Prior, Term


class MetersTerm(Term):
    def __init__(self, context: Context) -> None:
        super().__init__(context)
        trial = context.trial
        effects: dict[str, dict[int, Any]] = {
            "shaft_power": {SUPPLIED: 1.0, REQUIRED: 1.0},
            "shaft_speed": {LOG_SHAFT_SPEED: 1.0},
            "speed_over_ground": {SPEED: trial.runs.speed_over_ground},
        }
        for instrument, radius in trial.meter_errors.items():
            name = f"{instrument}_error"
            self.priors[name] = Prior(0, radius / DEVIATIONS, "instruments", "an error of all readings", "%", trims=1.0)
            self.linear[name] = effects[instrument]


TERM = MetersTerm
