"""The one place where a curve is judged against the contract. Every fit and every command comes here."""

import math
from collections.abc import Sequence
from functools import cached_property, partial
from typing import Any, NamedTuple

import numpy as np

from trialeval.analysis.contract.conditions import ChangedCurve, Corrector
from trialeval.analysis.contract.curves import Curve, CurveInWind, WindLaw
from trialeval.analysis.contract.draught import Conversion, convert
from trialeval.analysis.contract.figures import Figures, ShaftSpeedLaw
from trialeval.analysis.contract.settlement import Settlement, settle
from trialeval.core.findings import Finding, warning_codes
from trialeval.core.uncertain import Uncertain
from trialeval.core.units import DEGREE
from trialeval.model.conditions import STANDARD, standard_at
from trialeval.model.conditions.condition import CurveChange
from trialeval.model.conditions.displacement import DISPLACEMENT_KEY
from trialeval.model.contract import Contract
from trialeval.model.particulars import Eedi, Particulars
from trialeval.model.relations.model_tests import check_model_tests
from trialeval.model.trial import Trial
from trialeval.physics.tables import Tabulated

from .correlation import Correlation, correlation_of
from .limits import check_trial_weather
from .steps import Step

ON_TRIAL = "On trial, by the fitted curve"
WEATHER_LEFT_IN = "weather-left-in"  # the code of a doubt that withholds the EEDI's speed too
_OF_ENGINE_CURVE = {"ship.mcr", "ship.mcr_shaft_speed", "contract.shaft_speed"}


class Fitted(NamedTuple):
    """What a method has found at the trial's own conditions."""

    curve: Curve
    speeds: np.ndarray  # through water, of the points that the curve was fitted to
    shaft_speed: ShaftSpeedLaw | None = None
    point_factors: Any = 1.0  # each point's power over the curve's, for a method that converts its points
    wind_law: WindLaw | None = None
    run_speeds: np.ndarray | None = None  # of the runs in use, where the points are not those
    is_corrected: bool = False  # the method has corrected for depth, water and displacement itself
    doubts: Sequence[Finding] = ()  # about the runs; they withhold the verdict
    eedi: "ReferenceSpeed | None" = None  # where another method gives it


def verdict_on(figures: Figures) -> str | None:
    """None unless the contract names both a power and a speed."""
    return verdict_by(figures.margin) if figures.agreed.power and figures.agreed.speed else None


def verdict_by(margin: Uncertain | None) -> str:
    """`met` or `not-met` only where the whole 95 % interval lies on one side of the contract speed."""
    is_clear = margin is not None and abs(margin.value) > margin.radius  # false without a radius
    if margin is None or not is_clear:
        return "undecided"
    return "met" if margin.value > 0 else "not-met"


class ReferenceSpeed(NamedTuple):
    """For the EEDI or the EEXI."""

    shaft_power: float
    speed: Uncertain | None
    conversion: Conversion | None
    steps: Sequence[Step]  # the first is the curve on trial

    @classmethod
    def withheld(cls, eedi: Eedi) -> "ReferenceSpeed":
        return cls(eedi.shaft_power, None, None, ())


class Answer:
    """A fit's curve, taken through every step that the contract names, and judged."""

    def __init__(self, fitted: Fitted, at_trial: Figures) -> None:
        self.fitted = fitted
        self.trial = trial = at_trial.trial
        self.at_trial = at_trial
        self.deciding = at_trial
        self.on_trial = Step("curve", ON_TRIAL, lambda: at_trial.reference_speed, curve=at_trial.curve)
        self.steps: list[Step] = []
        self.conversion: Conversion | None = None  # to the contract draught
        self.corrector = Corrector(
            trial, fitted.curve, fitted.speeds if fitted.run_speeds is None else fitted.run_speeds
        )
        contract = trial.contract
        self.changes = self.corrector.changes(contract.target)
        for change in self.changes:
            self._take(change)
        self.in_calm_water = self.deciding  # still at the trial's draught
        self._convert()
        draught = contract.draught if self.conversion and isinstance(contract.draught, float) else None
        for change in self.corrector.changes_at(draught, contract.target):
            self.changes.append(change)
            self._take(change)
        if wind := contract.wind:
            curve = self.deciding.curve
            in_wind = CurveInWind(curve, fitted.wind_law, wind) if curve and fitted.wind_law else None
            self._add("wind", f"A wind of {wind.speed:.1f} m/s from {wind.angle / DEGREE:.0f}°", in_wind)

    @property
    def reported(self) -> Figures:
        """What scripts get as the contract's figures. In format 1 those are at the trial's draught."""
        return self.in_calm_water if self.conversion and self.trial.rules.reports_at_trial_draught else self.deciding

    @property
    def draught(self) -> float | None:
        """At which the deciding speed holds, as far as the file gives it in figures."""
        given = self.corrector.given
        if not self.conversion:
            return given.draught
        named = self.trial.contract.draught
        return named if isinstance(named, float) else given.tests["contract"].loading.draught

    @property
    def speed_range(self) -> tuple[float, float]:
        """Of the deciding curve, over the powers of the runs and the contract's; else the speeds of the runs."""
        on_trial, curve = self.fitted.curve, self.deciding.curve
        powers = [*on_trial.power_value(np.array(on_trial.speed_range)), self.trial.reference_power]
        found = [curve.speed(power) for power in powers] if curve else [None]
        speeds = [speed.value for speed in found if speed]
        if None in found:
            speeds += on_trial.speed_range
        return min(speeds), max(speeds)

    def speed_at(self, power: float) -> Uncertain | None:
        """On the deciding curve."""
        return self.deciding.curve.speed(power) if self.deciding.curve else None

    @property
    def where(self) -> str:
        """The draught or the conditions at which the deciding speed holds."""
        names = [step.name for step in self.steps]
        if not names:
            return "the trial draught"
        return "the contract draught" if names == ["draught"] else "the contract's conditions"

    @cached_property
    def verdict(self) -> str | None:
        """None unless the contract names both a power and a speed."""
        verdict = verdict_on(self.deciding)
        return verdict and ("undecided" if self.is_withheld else verdict)

    @cached_property
    def doubts_of_model_tests(self) -> list[Finding]:
        curve = self.in_calm_water.curve
        return list(check_model_tests(self.trial, curve.power_value if curve else None))

    @property
    def is_withheld(self) -> bool:
        """Whether a warning stands in the way of a verdict and a settlement."""
        findings = (*self.trial.notes, *self.fitted.doubts, *self.doubts_of_model_tests)
        return any(finding.withholds_verdict for finding in findings)

    @cached_property
    def needs_acceptance(self) -> bool:
        """Whether the weather was worse than the contract allows, so that the parties have to accept the trial."""
        return any(finding.runs for finding in check_trial_weather(self.trial))

    @cached_property
    def settlement(self) -> Settlement | None:
        contract = self.trial.contract
        speed = self.deciding.speed
        if speed is None or contract.speed is None or self.is_withheld or not math.isfinite(speed.radius):
            return None
        return settle(speed, contract.speed, contract.terms)

    @cached_property
    def light_running(self) -> Uncertain | None:
        """How much faster the propeller turns than the engine's curve says, at the trial's draught in calm water."""
        turning = self.in_calm_water.shaft_speed
        power = self.trial.contract.power
        expected = engine_shaft_speed(self.trial, power) if power else None
        return turning / expected - 1 if turning and expected else None

    @cached_property
    def eedi(self) -> ReferenceSpeed | None:
        """The rules ask for deep water of 15 °C, whatever the contract names."""
        given = self.trial.particulars
        if given is None or given.eedi is None:
            return None
        if self.fitted.eedi:
            return self.fitted.eedi
        if WEATHER_LEFT_IN in warning_codes(self.fitted.doubts):
            return ReferenceSpeed.withheld(given.eedi)
        power = given.eedi.shaft_power
        steps = self._to_standard(self.trial.intended_displacement, power)
        curve = steps[-1].curve
        assert curve is not None
        conversion = self._conversion(curve, given.eedi.test) if given.eedi.test else None
        if conversion:
            label = "The EEDI's draught, by the model tests"
            steps.append(Step.to_curve("draught", label, conversion.curve, power, steps[-1]))
        return ReferenceSpeed(power, steps[-1].speed, conversion, steps)

    @cached_property
    def correlation(self) -> Correlation | None:
        """None without a model test at the trial's draught, or where weather was left in the runs."""
        trial = self.trial
        test = (trial.particulars or Particulars()).tests.get("trial")
        if test is None or WEATHER_LEFT_IN in warning_codes(self.fitted.doubts):
            return None
        displacement = test.loading.displacement or trial.contract.target.get(DISPLACEMENT_KEY)
        curve = self._to_standard(displacement, trial.reference_power)[-1].curve
        assert curve is not None
        law = None
        if self.fitted.shaft_speed and not trial.ship.has_controllable_pitch:
            is_corrected = self.corrector.given.water_density and not self.fitted.is_corrected
            law = partial(self._shaft_speed, STANDARD["water_density"] if is_corrected else None)
        return correlation_of(test, curve, self.fitted.speeds, self.fitted.point_factors, law)

    def _to_standard(self, displacement: float | None, power: float) -> list[Step]:
        """The curve on trial, and the steps from there to deep water of 15 °C and this displacement."""
        curve = self.fitted.curve
        steps = [Step.to_curve("curve", ON_TRIAL, curve, power, None)]
        for change in () if self.fitted.is_corrected else self.corrector.changes(standard_at(displacement)):
            curve = ChangedCurve(curve, change)
            steps.append(Step.to_curve(change.name, change.label, curve, power, steps[-1]))
        return steps

    def change_by(self, name: str) -> float | None:
        """What the step of this name adds to the speed; None without such a step."""
        return next((step.change for step in self.steps if step.name == name), None)

    def _add(self, name: str, label: str, curve: Curve | None) -> None:
        # The wake is another one at another draught, so the propeller's law does not hold there.
        law = None
        if self.fitted.shaft_speed and not self.conversion:
            law = partial(self._shaft_speed, self.trial.contract.target.get("water_density"))
        self.deciding = figures = Figures(self.trial, curve, law)
        before = self.steps[-1] if self.steps else self.on_trial
        self.steps.append(Step(name, label, lambda: figures.reference_speed, before, curve))

    def _take(self, change: CurveChange) -> None:
        curve = self.deciding.curve
        self._add(change.name, change.label, ChangedCurve(curve, change) if curve else None)

    def _shaft_speed(self, density: float | None, power: Uncertain, speed: Uncertain) -> Uncertain:
        """In water of this density, or else the trial's. A propeller absorbs power in proportion to it."""
        assert self.fitted.shaft_speed is not None
        on_trial = self.trial.conditions.water_density
        return self.fitted.shaft_speed(power * on_trial / (density or on_trial), speed)

    def _convert(self) -> None:
        given = self.trial.particulars
        contract = self.trial.contract
        if given and given.contract_draught_test and self.deciding.curve and not contract.is_at_trial_draught:
            self.conversion = self._conversion(self.deciding.curve, given.contract_draught_test)
            self._add("draught", f"{draught_name(contract).capitalize()}, by the model tests", self.conversion.curve)

    def _conversion(self, curve: Curve, test: Tabulated) -> Conversion:
        given = self.trial.particulars
        assert given is not None and given.trial_draught_test is not None
        on_trial = given.trial_draught_test
        speeds = self.fitted.speeds
        held = np.clip(speeds, on_trial.x[0], on_trial.x[-1])
        beyond = int((held != speeds).sum())
        if self.trial.rules.holds_runs_within_tests and beyond < len(speeds):
            speeds = held
        powers = curve.power(speeds) * self.fitted.point_factors
        if powers.errors:
            powers = powers * Uncertain.stated(1.0, self.trial.model_test_error, "model tests")
        return convert(speeds, powers, on_trial, test)


def draught_name(contract: Contract) -> str:
    if isinstance(contract.draught, str):
        return f"{contract.draught} draught"
    return "contract draught" if contract.draught is None else f"draught of {contract.draught:g} m"


def engine_shaft_speed(trial: Trial, shaft_power: Any) -> Any:
    """On the engine's curve P ∝ N³ through the MCR, or else through the contract's point. None without either."""
    engine = trial.engine
    contract = trial.contract
    if trial.ship.has_controllable_pitch or trial.doubted & _OF_ENGINE_CURVE:
        return None
    if engine.mcr and engine.mcr_shaft_speed:
        rated = engine.mcr * engine.shaft_share
        return engine.mcr_shaft_speed * (shaft_power / rated) ** (1 / 3)
    if contract.clause and contract.shaft_speed:
        return contract.shaft_speed * (shaft_power / contract.clause.at_shaft) ** (1 / 3)
    return None
