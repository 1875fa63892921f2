"""What every fit returns. Checks, pages and the other commands read this, and nothing of how it was found."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import ClassVar, NamedTuple

import numpy as np

from trialeval.analysis.contract.answer import Answer, Fitted, ReferenceSpeed
from trialeval.analysis.contract.curves import Curve, CurveInWind, WindLaw
from trialeval.analysis.contract.figures import Figures
from trialeval.analysis.contract.on_trial import Stage, steps_on_trial
from trialeval.analysis.contract.steps import Step
from trialeval.core.findings import Finding
from trialeval.core.least_squares import Scatter
from trialeval.core.uncertain import Uncertain
from trialeval.core.units import MEGAWATT
from trialeval.model.conventions import WAVE_SYSTEMS, WEATHER
from trialeval.model.currents import CurrentConvention
from trialeval.model.trial import Scale, Trial

from .current import Current
from .propeller import Propeller, PropellerLine
from .wind import RelativeWind


class Parameter(NamedTuple):
    """A parameter, in the unit in which it is quoted."""

    name: str
    value: Uncertain
    unit: str
    origin: str
    convention: str | None = None  # it can be compared only with a value under the same one


class CurvePoints(NamedTuple):
    speed: np.ndarray
    power: Uncertain
    shaft_speed: Uncertain
    scale: Scale


class Alternative(NamedTuple):
    """The speed at the reference power under one other convention; None where that gives none."""

    topic: str
    choice: str
    speed: Uncertain | None


class RunChances(NamedTuple):
    """A value a run."""

    faulty: np.ndarray
    likely_faults: list[str | None]


@dataclass(frozen=True, eq=False)
class Solution(ABC):
    """A vector has a value for every run, in use or not. What few outputs need is worked out when it is asked for."""

    NAME: ClassVar[str]  # of the method, for someone who has never heard of it
    CAVEAT: ClassVar[str] = ""  # a sentence that goes with the name on the page that is signed

    trial: Trial
    speed_through_water: Uncertain
    current_convention: CurrentConvention  # as it was applied
    current: Current | None  # None where it is no function of time
    current_at_runs: Uncertain
    propeller: Propeller
    curve: Curve
    wind: RelativeWind | None  # as it was applied
    wind_law: WindLaw | None  # None unless a head wind surely costs power
    supplied_residuals: np.ndarray
    required_residuals: np.ndarray
    doubts: tuple[Finding, ...] = field(default=(), kw_only=True)  # warnings that withhold the verdict
    eedi: ReferenceSpeed | None = field(default=None, kw_only=True)  # where another method gives it

    @abstractmethod
    def scatters(self) -> dict[str, Scatter]:
        """The scatter of the runs in use about the power `supplied`, the power `required`, and any further law."""

    @abstractmethod
    def power_parts(self) -> dict[str, np.ndarray]:
        """The fitted power of each run, by the water and each added part. The wind's includes that of still air."""

    @abstractmethod
    def reduced_power(self) -> np.ndarray:
        """The measured power of each run, less what the wind and the waves have added."""

    @abstractmethod
    def parameters(self) -> list[Parameter]: ...

    @abstractmethod
    def method_text(self) -> str:
        """The conventions in one line, for a cell of a table."""

    @abstractmethod
    def method_sentences(self) -> str:
        """The method by name, and what it assumed, for someone who has never heard of it."""

    @abstractmethod
    def equations(self) -> Iterator[tuple[str, str, str]]:
        """Each part of the fit, with its convention and its equation."""

    @abstractmethod
    def weather_formulas(self) -> Iterator[tuple[str, str]]:
        """How the power of the wind, the sea and the swell follows from the records, with the fitted values."""

    def weather_drags(self) -> dict[str, np.ndarray]:
        """The drag of wind, sea and swell on each run in N, for a method that knows it."""
        return {}

    def rests_on_priors(self, part: str) -> bool:
        """Whether the power of the sea or the swell is known more from typical ships than from the runs."""
        return False

    def weather_left_in(self) -> dict[str, list[str]]:
        """The wind, sea or swell that was recorded and that this method could not correct for, with what it lacks."""
        return {}

    def with_weather_left_in(self, cost: float) -> "Solution":
        """With an interval that allows for such weather, which costs her this speed."""
        return self

    def required_parameter(self, name: str) -> Uncertain | None:
        """A parameter that another trial may fix, in SI."""
        return None

    def one_sided_power(self) -> np.ndarray | None:
        """What each run needed because of its course, beyond the weather. It stays in the reduced power."""
        return None

    def speeds_without(self, pairs: Sequence[tuple[int, int]]) -> dict[tuple[int, int], Uncertain]:
        """The speed at the reference power without a pair of rows, for those pairs that need no new fit."""
        return {}

    def alternatives(self) -> list[Alternative]:
        return []

    def shaft_speed(self, power: Uncertain, speed: Uncertain) -> Uncertain:
        return self.propeller.shaft_speed(power, speed)

    @property
    @abstractmethod
    def added_powers(self) -> dict[str, np.ndarray]:
        """What has been taken off each run, by the name that its term gives it. The wind's is that beyond still air."""

    def stages(self) -> list[Stage]:
        """The runs as measured, and then with one thing after another taken out of them."""
        runs = self.trial.runs
        speed = self.speed_through_water.value
        power = runs.shaft_power
        stages = [
            Stage("measured", "Over ground, as measured", runs.speed_over_ground, power),
            Stage("current", "Current", speed, power),
        ]
        for name in dict.fromkeys([*WEATHER, *self.added_powers]):
            if name in self.added_powers:
                power = power - self.added_powers[name]
                label = f"{name.replace('_', ' ').capitalize()}{self._height_words(name)}"
                stages.append(Stage(name, label, speed, power, rests_on_priors=self.rests_on_priors(name)))
            else:
                stages.append(Stage(name, f"No correction for {name}", speed, power, is_applied=False))
        return stages

    def _height_words(self, name: str) -> str:
        if name not in WAVE_SYSTEMS:
            return ""
        waves = self.trial.runs.waves.get(name)
        return f" of {waves.height[self.trial.used].mean():.1f} m" if waves else " that the wind would raise"

    @cached_property
    def trial_steps(self) -> list[Step]:
        return steps_on_trial(self.trial, self.stages(), self.answer.on_trial, self.trial.reference_power)

    @property
    def eedi_path(self) -> list[Step]:
        """From the GPS to the reference speed, at the EEDI's power."""
        eedi = self.answer.eedi
        if not (eedi and eedi.steps):
            return []
        on_trial = steps_on_trial(self.trial, self.stages(), eedi.steps[0], eedi.shaft_power)
        return [*(step for step in on_trial if step.is_applied), *eedi.steps[1:]]

    @property
    def path(self) -> list[Step]:
        """The steps that took something out of the runs, and those from the trial to the contract."""
        return [*(step for step in self.trial_steps if step.is_applied), *self.answer.steps]

    @property
    def changes(self) -> dict[str, float | None]:
        """What each step of the path adds to the speed, by its name."""
        on_trial = {step.name: step.change for step in self.trial_steps[1:] if step.is_applied}
        return on_trial | {
            "contract_wind" if step.name == "wind" else step.name: step.change for step in self.answer.steps
        }

    @property
    def law_of_measured_wind(self) -> WindLaw | None:
        """The law for the wind as the ship's own anemometer reads it."""
        return self.wind_law

    @property
    def removed_waves(self) -> tuple[str, ...]:
        return tuple(name for name in WAVE_SYSTEMS if name in self.power_parts())

    @property
    def is_free_of_waves(self) -> bool:
        """Whether the sea was flat or has been removed, and so has any swell that was recorded."""
        waves = self.trial.runs.waves
        used = self.trial.used
        gone = {*self.removed_waves, *(name for name, one in waves.items() if not one.height[used].any())}
        return gone >= {"sea", *waves}

    @property
    def condition(self) -> str:
        """The weather that the nominal curve holds for."""
        wind = "no wind" if self.wind else "the trial's wind"
        waves = "no waves" if self.is_free_of_waves else "the trial's waves"
        return f"{wind} and {waves}"

    @property
    def runs_in_use(self) -> str:
        used = self.trial.used
        return f"all {len(used)} runs" if used.all() else f"{used.sum()} of the {len(used)} runs"

    @property
    def speed_per_power(self) -> float | None:
        """The change of the answer if the power meter reads low by a share, for each unit of that share."""
        speed = self.reference_speed
        return None if speed is None else -self.trial.reference_power / self.curve.slope(speed.value)

    @property
    def working_point(self) -> tuple[Uncertain, Uncertain] | None:
        """J and K_P, where they are the same all along the nominal curve."""
        return None

    @property
    def mean_current(self) -> Uncertain:
        return self.current_at_runs[self.trial.used].mean() if self.current is None else self.current.coefficients[0]

    @property
    def advance_ratio(self) -> np.ndarray:
        return self.trial.scale.advance_ratio(self.speed_through_water.value, self.trial.runs.shaft_speed)

    @property
    def current_by_propeller(self) -> np.ndarray:
        """The current that would put each run on the propeller line."""
        runs = self.trial.runs
        speed = self.propeller.speed_value(runs.shaft_power, runs.shaft_speed)
        return (runs.speed_over_ground - speed) * self.trial.direction

    @cached_property
    def at_trial(self) -> Figures:
        return Figures(self.trial, self.curve, self.shaft_speed)

    @cached_property
    def answer(self) -> Answer:
        speeds = self.speed_through_water.value[self.trial.used]
        return Answer(
            Fitted(self.curve, speeds, self.shaft_speed, wind_law=self.wind_law, doubts=self.doubts, eedi=self.eedi),
            self.at_trial,
        )

    @property
    def reference_speed(self) -> Uncertain | None:
        return self.at_trial.reference_speed

    @cached_property
    def wind_curve(self) -> Curve | None:
        """The curve in the wind that the user names."""
        wind = self.trial.at_wind
        return CurveInWind(self.curve, self.wind_law, wind) if self.wind_law and wind else None

    @cached_property
    def in_named_wind(self) -> Figures | None:
        return Figures(self.trial, self.wind_curve, self.shaft_speed) if self.wind_curve else None

    @cached_property
    def at_runs(self) -> CurvePoints:
        return self.points(self.speed_through_water.value)

    def points(self, speed: np.ndarray, curve: Curve | None = None) -> CurvePoints:
        """Power and shaft speed at these speeds, on the nominal curve unless another is given."""
        power = (curve or self.curve).power(speed)
        return CurvePoints(speed, power, self.shaft_speed(power, Uncertain(speed)), self.trial.scale)


def line_parameters(line: PropellerLine, origin: str = "fitted") -> list[Parameter]:
    return [
        Parameter("p0", line.p0 / MEGAWATT, "MW/Hz^3", origin),
        Parameter("p1", line.p1 / MEGAWATT, "MW/(Hz^2 m/s)", origin),
        Parameter("pn0", line.pn0, "", "derived"),
        Parameter("pn1", line.pn1, "", "derived"),
    ]
