"""The corrections for one trial. Each is applied only if all of its input is there."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from trialeval.analysis.rational.double_runs import double_runs
from trialeval.core.errors import EvaluationError
from trialeval.core.findings import name_runs
from trialeval.model.particulars import Particulars
from trialeval.model.trial import Trial

from . import formulas

_EFFICIENCY = "traditional.propulsive_efficiency"
NEEDS = {
    "wind": ("the runs' wind", "traditional.wind_coefficients", "traditional.transverse_area", _EFFICIENCY),
    "anemometer_height": ("the runs' wind", "traditional.anemometer_height"),
    "waves": ("the waves' height and angle", "traditional.beam", "traditional.bow_length", _EFFICIENCY),
    "water": (
        "traditional.water_temperature",
        "trial.water_density",
        "ship.length",
        "traditional.wetted_area",
        _EFFICIENCY,
    ),
    "load_variation": ("traditional.load_variation.power", _EFFICIENCY),
    "shaft_speed": ("traditional.load_variation.shaft_speed", _EFFICIENCY),
    "shallow_water": (
        "trial.water_depth",
        "ship.length",
        *(f"traditional.{name}" for name in formulas.Hull._fields[1:]),
        _EFFICIENCY,
    ),
    "displacement": ("trial.displacement", "traditional.reference_displacement"),
    "draught": ("traditional.model_tests",),
}


class Powers(NamedTuple):
    """A value a run, along the chain."""

    resistances: Mapping[str, np.ndarray]  # of the wind, the waves and the water, so far as applied
    ideal: np.ndarray
    shaft_speed: np.ndarray | None
    deep: np.ndarray
    corrected: np.ndarray


def with_derived_values(trial: Trial) -> Particulars:
    """The particulars, with what follows from other input."""
    given, conditions, length = trial.particulars or Particulars(), trial.conditions, trial.ship.length
    if given.draught is None and conditions.draught_aft and conditions.draught_fore:
        given = given._replace(draught=(conditions.draught_aft + conditions.draught_fore) / 2)
    if given.block_coefficient is None and conditions.displacement and length and given.beam and given.draught:
        given = given._replace(block_coefficient=conditions.displacement / (length * given.beam * given.draught))
    if given.water_viscosity is None and given.water_temperature is not None:
        given = given._replace(water_viscosity=formulas.sea_water_viscosity(given.water_temperature))
    return given


class Corrections:
    def __init__(self, trial: Trial) -> None:
        self.trial, self.runs = trial, trial.runs
        self.given: Any = with_derived_values(trial)  # `applies` stands guard over what may be None
        inputs = {f"traditional.{name}": value for name, value in self.given._asdict().items()} | {
            "the runs' wind": trial.runs.wind_speed,
            "the waves' height and angle": next((w for w in trial.runs.waves.values() if w.angle is not None), None),
            "ship.length": trial.ship.length,
            "trial.water_density": self.given.water_density,
            "trial.water_depth": trial.conditions.water_depth,
            "trial.displacement": trial.conditions.displacement,
            "traditional.water_temperature": self.given.water_viscosity,
            "traditional.load_variation.power": self.given.load_variation_power,
            "traditional.load_variation.shaft_speed": self.given.load_variation_shaft_speed,
            "traditional.model_tests": self.given.trial_draught_test,
        }
        self.missing = {name: [need for need in needs if inputs[need] is None] for name, needs in NEEDS.items()}
        self.true_wind = self._true_wind()

    def applies(self, name: str) -> bool:
        return not self.missing[name]

    @property
    def relative_wind(self) -> np.ndarray | None:
        wind = self.true_wind
        return None if wind is None else formulas.relative_wind(wind, self.runs.heading, self.runs.speed_over_ground)

    def powers(self, speed: np.ndarray) -> Powers:
        given, power, conditions = self.given, self.runs.shaft_power, self.trial.conditions
        resistances = self._resistances(speed)
        ideal, shaft_speed = power, None
        if resistances:
            variation = given.load_variation_power or 0.0
            ideal = formulas.ideal_power(
                power, sum(resistances.values()), speed, given.propulsive_efficiency, variation
            )
        if self.applies("shaft_speed"):
            shaft_speed = formulas.ideal_shaft_speed(
                self.runs.shaft_speed, power, ideal, given.load_variation_shaft_speed
            )
        corrected = deep = ideal
        if conditions.water_depth and self.applies("shallow_water"):
            hull = formulas.Hull(self.trial.ship.length or 0.0, *(getattr(given, n) for n in formulas.Hull._fields[1:]))
            corrected = deep = formulas.deep_water_power(
                ideal, speed, hull, conditions.water_depth, given.propulsive_efficiency
            )
        if conditions.displacement and self.applies("displacement"):
            corrected = formulas.at_displacement(deep, conditions.displacement, given.reference_displacement)
        if (lost := self.trial.used & np.isfinite(speed) & ~(corrected > 0)).any():
            raise EvaluationError(
                f"The corrections leave {name_runs(self.runs.number[lost])} no power",
                "Check the weather, the water depth and the particulars under traditional, with their units.",
            )
        return Powers(resistances, ideal, shaft_speed, deep, corrected)

    def _true_wind(self) -> np.ndarray | None:
        """The true wind, averaged over each double run, and at 10 m where the anemometer's height is known."""
        runs = self.runs
        if runs.wind_speed is None:
            return None
        wind = formulas.true_wind(runs.wind_speed, runs.wind_angle, runs.heading, runs.speed_over_ground)
        for pair in double_runs(self.trial):
            wind[list(pair)] = wind[list(pair)].mean()
        if self.applies("anemometer_height"):
            return formulas.at_reference_height(wind, self.given.anemometer_height, self.given.wind_exponent)
        return wind

    def _resistances(self, speed: np.ndarray) -> dict[str, np.ndarray]:
        given, runs, density, found = self.given, self.runs, self.trial.conditions.water_density, {}
        if self.applies("wind"):
            air = given.wind_coefficients, given.transverse_area, given.air_density
            found["wind"] = formulas.wind_resistance(self.relative_wind, runs.speed_over_ground, *air)
        if self.applies("waves"):
            found["waves"] = sum(
                formulas.wave_resistance(waves.height, waves.angle, given.beam, given.bow_length, density)
                for waves in runs.waves.values()
                if waves.angle is not None
            )
        if self.trial.ship.length and self.applies("water"):
            total, hull = (
                runs.shaft_power * given.propulsive_efficiency / speed,
                (self.trial.ship.length, given.wetted_area),
            )
            found["water"] = formulas.water_resistance(speed, total, *hull, density, given.water_viscosity)
        return found
