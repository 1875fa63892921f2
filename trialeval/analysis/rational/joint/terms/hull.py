"""The power required in still air: P = P_0 exp(c_0 + c_1 x + … + c_4 x⁴), with x = ln(V/V_0)."""

import math
from collections.abc import Iterator
from typing import Any, ClassVar

import numpy as np

from trialeval.analysis.contract.curves import Curve
from trialeval.core.uncertain import Uncertain
from trialeval.model.trial import Trial

from .term import LEVEL, REQUIRED, Context, Demand, Equation, Point, Prior, Term, Values, middle_of

HULL = ("hull_level", "hull_exponent", "hull_2", "hull_3", "hull_4")
UNKNOWN_WEATHER = Prior(0, 0.065, "wind", "what the unrecorded wind costs on all runs", "%", trims=0.5)
_POWERS = np.arange(len(HULL))


class HullTerm(Term):
    # Each ship's level is fitted from her own runs only, and each trim has a curve of its own.
    PRIORS: ClassVar = {
        "hull_level": LEVEL,
        "hull_exponent": Prior(3.5, 0.45, "scatter", "the n of P ~ V^n", sisters=0.97),
        "hull_2": Prior(0.6, 0.8, "scatter", "the curve's second-order term", sisters=0.97),
        "hull_3": Prior(0, 1.5, "scatter", "its third-order term", sisters=0.97),
        "hull_4": Prior(0, 4, "scatter", "its fourth-order term", sisters=0.97),
        # Helm and a short approach only ever hold a ship back, so this leans to one side.
        "shared_error": Prior(0.001, 0.004, "scatter", "what all runs share and the laws lack", "%", trims=0.5),
    }

    @classmethod
    def priors_for(cls, trial: Trial) -> dict[str, Prior]:
        priors = super().priors_for(trial)
        if trial.ship.has_controllable_pitch:
            # A low pitch is so much less efficient that the curve is flatter.
            priors["hull_exponent"] = priors["hull_exponent"].like(3.0, 0.9)
            priors["hull_2"] = priors["hull_2"].like(0.6, 1.6)
            # The contract's pitch lies between those that were sailed, and the efficiency changes with it.
            priors["shared_error"] = priors["shared_error"]._replace(deviation=0.012)
        elif trial.rules.uses_particulars and (shape := _shape_of_model_test(trial)):
            exponent, bend = shape
            priors["hull_exponent"] = priors["hull_exponent"].like(exponent, 0.35)
            priors["hull_2"] = priors["hull_2"].like(bend, 1.5)
        return priors

    def __init__(self, context: Context) -> None:
        super().__init__(context)
        self.middle = context.middle
        self.linear = {"shared_error": {REQUIRED: 1.0}}
        if context.trial.relative_wind is None:
            self.priors["shared_error"] = UNKNOWN_WEATHER

    def required(self, values: Values, point: Point) -> Demand:
        terms = point.x ** _POWERS[:, None]
        coefficients = np.array([values[name] for name in HULL])
        power = self.middle.power * np.exp(coefficients @ terms)
        exponent = (_POWERS * coefficients)[1:] @ terms[:-1]
        return Demand({"nominal": power}, dict(zip(HULL, terms * power)), power * exponent)

    def equations(self) -> Iterator[Equation]:
        yield "nominal curve", "still air", "ln P₀ = c₀ + c₁ x + c₂ x² + c₃ x³ + c₄ x⁴, x = ln(V/V₀)"

    def law(self, coefficients: Uncertain, speed_range: tuple[float, float]) -> "LogCurve":
        """The nominal curve, from the fitted parameters in the order of HULL."""
        level = np.array([math.log(self.middle.power), 0, 0, 0, 0])
        return LogCurve(coefficients + level, self.middle.speed, speed_range)


TERM = HullTerm


def _shape_of_model_test(trial: Trial) -> tuple[float, float] | None:
    """c_1 and c_2 about the middle of the runs. The model test never gives the curve's level."""
    test = trial.particulars and trial.particulars.trial_draught_test
    if not test or not trial.used.any():
        return None
    x = np.log(test.x / middle_of(trial, trial.runs.speed_over_ground).speed)
    near = np.abs(x) < 0.25
    if near.sum() < 3 or not x[0] < 0 < x[-1]:
        return None
    _, exponent, bend = np.polynomial.polynomial.polyfit(x[near], np.log(test.y[near]), 2)
    return exponent, bend


class LogCurve(Curve):
    """ln P = c_0 + c_1 x + … + c_4 x⁴ with x = ln(V/V_0), in W and m/s."""

    def __init__(self, coefficients: Uncertain, middle_speed: float, speed_range: tuple[float, float]) -> None:
        self.coefficients = coefficients
        self.middle_speed = middle_speed
        self.speed_range = speed_range
        self._values = coefficients.value.tolist()

    def power(self, speed: Any) -> Uncertain:
        logarithm = (np.log(np.asarray(speed) / self.middle_speed)[..., None] ** _POWERS) @ self.coefficients
        return logarithm.exp()

    def power_value(self, speed: Any) -> Any:
        return np.exp(self._logarithm(np.log(speed / self.middle_speed)))

    def _logarithm(self, x: Any) -> Any:
        c0, c1, c2, c3, c4 = self._values
        return c0 + x * (c1 + x * (c2 + x * (c3 + x * c4)))
