"""The power supplied: P/P_0 = (N/N_0)³ (1 + e − e J/J_0) exp(a + b_1 y + b_2 y²), with y = ln(N/N_0)."""

import math
from collections.abc import Iterator, Mapping
from typing import Any, ClassVar, NamedTuple

import numpy as np

from trialeval.analysis.rational.approaches import telling_slope
from trialeval.analysis.rational.propeller import PropellerLine
from trialeval.core.distributions import DEVIATIONS
from trialeval.core.uncertain import Uncertain
from trialeval.model.double_runs import double_runs
from trialeval.model.trial import Trial

from .term import LEVEL, SUPPLIED, Context, Equation, Point, Prior, Supply, Term, Values

ELASTICITY = "propeller_elasticity"
ELASTICITY_BY_PITCH = Prior(-0.5, 0.4, "scatter", "the exponent of the elasticity in the power")
LEAST_ELASTICITY = 0.2  # an open-water curve that gives less is not believed


class PropellerTerm(Term):
    PRIORS: ClassVar = {
        ELASTICITY: Prior.factor(
            0.82, 1.3, "scatter", "how the propeller unloads with speed", sisters=0.97, trims=0.93
        ),
        # The wake changes a little with the draught.
        "wake_slope": Prior(0, 0.03, "scatter", "the wake's change with speed", sisters=0.9, trims=0.8),
        "wake_bend": Prior(0, 0.05, "scatter", "the bend in that change", sisters=0.9, trims=0.8),
    }

    @classmethod
    def priors_for(cls, trial: Trial) -> dict[str, Prior]:
        priors = super().priors_for(trial)
        if trial.ship.has_controllable_pitch:  # at a low pitch a propeller unloads faster
            priors[ELASTICITY] = priors[ELASTICITY].like(0.0, math.log(1.6))
        elif trial.rules.uses_particulars and (elasticity := open_water_elasticity(trial)):
            priors[ELASTICITY] = priors[ELASTICITY].like(math.log(elasticity), 0.12)
        return priors

    def __init__(self, context: Context) -> None:
        super().__init__(context)
        self.middle = context.middle
        self.scale = context.trial.scale
        self.middle_advance: Any = 0.0  # ln(J/J_0) about which each run's line is taken
        self.linear = {"propeller_level": {SUPPLIED: 1.0}}
        if context.trial.ship.has_controllable_pitch:
            self._give_each_setting_its_line(context)
        self.priors |= dict.fromkeys(self.linear, LEVEL)
        if p1 := telling_slope(context.trial):
            self._narrow_by_approaches(p1)

    def _narrow_by_approaches(self, p1: Uncertain) -> None:
        """Two normal distributions of ln e, multiplied. About half of their error is shared by two logs of one ship."""
        power, speed, shaft_speed = self.middle
        prior = self.priors[ELASTICITY]
        means = np.array([prior.mean, math.log(-p1.value * shaft_speed**2 * speed / power)])
        weights = np.array([prior.deviation, p1.radius / p1.value / DEVIATIONS]) ** -2
        narrowed = prior.like(float(weights @ means / weights.sum()), float(weights.sum() ** -0.5))
        self.priors[ELASTICITY] = narrowed._replace(sisters=0.5, trims=0.5)

    def _give_each_setting_its_line(self, context: Context) -> None:
        """A controllable pitch makes the propeller another one at each setting."""
        trial = context.trial
        read = context.read
        pairs = [list(pair) for pair in double_runs(trial)]
        alone = set(np.flatnonzero(trial.used).tolist()) - {row for pair in pairs for row in pair}
        groups = sorted([*pairs, *([row] for row in alone)], key=lambda rows: read.power[rows].mean())
        # A run that is not in use goes with the nearest setting.
        levels = np.array([read.power[group].mean() for group in groups])
        nearest = np.abs(read.power - levels[:, None]).argmin(axis=0)
        for number, group in enumerate(groups):
            nearest[group] = number
        self.linear = {f"propeller_level_{n + 1}": {SUPPLIED: nearest == n} for n in range(len(groups))}
        advance = np.log(read.speed / self.middle.speed) - read.shaft_speed
        self.middle_advance = np.array([advance[group].mean() for group in groups])[nearest]
        self.priors["elasticity_by_pitch"] = ELASTICITY_BY_PITCH

    def supplied(self, values: Values, point: Point) -> Supply:
        """The wake's factor is so near to one that its own slope is left out of that by the shaft speed."""
        elasticity: Any = math.exp(values[ELASTICITY])
        if "elasticity_by_pitch" in values:
            elasticity = elasticity * np.exp(values["elasticity_by_pitch"] * point.read.power)
        advance = np.exp(point.x - point.y - self.middle_advance)
        line = 1 + elasticity - elasticity * advance
        y = point.read.shaft_speed
        by_parameter = {ELASTICITY: 1 - 1 / line, "wake_slope": y, "wake_bend": y * y}
        if "elasticity_by_pitch" in values:
            by_parameter["elasticity_by_pitch"] = by_parameter[ELASTICITY] * point.read.power
        wake = y * (values["wake_slope"] + values["wake_bend"] * y)
        at_runs = elasticity * advance / line
        return Supply(3 * point.y + np.log(line) + wake, by_parameter, -at_runs, 3 + at_runs)

    def equations(self) -> Iterator[Equation]:
        yield "power supplied", "propeller line", "P = (p0 N³ + p1 N² V) exp(b₁ y + b₂ y² + δ_p d), y = ln(N/N₀)"

    def law(self, found: Mapping[str, Uncertain]) -> "WakePropeller":
        """The fitted propeller. `found` holds each factor as its logarithm."""
        power, speed, shaft_speed = self.middle
        level = Uncertain.stack([found[name] for name in self.linear]).mean().exp() * (power / shaft_speed**3)
        unloading = level * found[ELASTICITY].exp()
        line = PropellerLine(level + unloading, unloading * (-shaft_speed / speed), self.scale)
        return WakePropeller(line, found["wake_slope"], found["wake_bend"], shaft_speed)


TERM = PropellerTerm


def open_water_elasticity(trial: Trial) -> float | None:
    """e = −J K_Q′/K_Q, at the J where the open-water curve has the runs' K_Q = K_P/2π. None where it has no such J."""
    table = trial.particulars and trial.particulars.open_water
    if not table or not trial.used.any():
        return None
    curve = np.polynomial.Polynomial.fit(*table, 2)
    measured = np.median(trial.power_ratio[trial.used]) / (2 * np.pi)
    ratios = np.linspace(table.x[0], table.x[-1], 200)
    if not curve(ratios[-1]) < measured < curve(ratios[0]):
        return None
    advance = ratios[np.abs(curve(ratios) - measured).argmin()]
    elasticity = -advance * curve.deriv()(advance) / measured
    return elasticity if elasticity > LEAST_ELASTICITY else None


class WakePropeller(NamedTuple):
    """The propeller line, times exp(b_1 y + b_2 y²) with y = ln(N/N_0): the wake changes with the speed."""

    line: PropellerLine
    slope: Uncertain
    bend: Uncertain
    middle_shaft_speed: float

    def _factor_value(self, shaft_speed: Any) -> Any:
        y = np.log(shaft_speed / self.middle_shaft_speed)
        return np.exp(self.slope.value * y + self.bend.value * y * y)

    def _factor(self, shaft_speed: Any) -> Uncertain:
        y = np.log(shaft_speed / self.middle_shaft_speed)
        value = self._factor_value(shaft_speed)
        return (self.slope * y + self.bend * (y * y)).through(value, value)

    def power_ratio(self, advance_ratio: Any, shaft_speed: Any = None) -> Uncertain:
        ratio = self.line.power_ratio(advance_ratio)
        return ratio if shaft_speed is None else ratio * self._factor(shaft_speed)

    def _power_on_line(self, shaft_speed: Any, speed: Any) -> Any:
        return (self.line.p0.value * shaft_speed + self.line.p1.value * speed) * shaft_speed**2

    def slopes(self, shaft_speed: Any, speed: Any) -> tuple[Any, Any]:
        by_shaft_speed, by_speed = self.line.slopes(shaft_speed, speed)
        factor = self._factor_value(shaft_speed)
        growth = (self.slope.value + 2 * self.bend.value * np.log(shaft_speed / self.middle_shaft_speed)) / shaft_speed
        return factor * (by_shaft_speed + growth * self._power_on_line(shaft_speed, speed)), factor * by_speed

    def speed(self, power: Uncertain, shaft_speed: np.ndarray) -> Uncertain:
        return self.line.speed(power / self._factor(shaft_speed), shaft_speed)

    def speed_value(self, power: np.ndarray, shaft_speed: np.ndarray) -> np.ndarray:
        return self.line.speed_value(power / self._factor_value(shaft_speed), shaft_speed)

    def shaft_speed(self, power: Uncertain, speed: Uncertain) -> Uncertain:
        n = self.middle_shaft_speed
        for _ in range(4):  # each round gains two digits
            n = self.line.shaft_speed_value(power.value / self._factor_value(n), speed.value)
        imbalance = power - (self.line.p0 * n**3 + self.line.p1 * speed * n**2) * self._factor(n)
        return imbalance.through(n, 1 / self.slopes(n, speed.value)[0])
