"""The corrections for one trial. Each is applied only if all of its input is there.

Depth, water and displacement are conditions of the contract, and correct the curve as for any method. Only a file of
format 1 that names no condition has them applied here, run by run, by the same formulas.
"""

from collections.abc import Mapping
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from trialeval.analysis.contract.curves import WindLaw
from trialeval.analysis.contract.limits import wind_of_double_runs
from trialeval.core.errors import EvaluationError
from trialeval.core.uncertain import Uncertain
from trialeval.core.units import GRAVITY
from trialeval.model.conditions.depth import point_in_deep_water
from trialeval.model.conditions.sea_water import Water, added_resistance, viscosity_at
from trialeval.model.conventions import WAVE_SYSTEMS
from trialeval.model.hull import KnownHull, completed_hull, usual_waterline, with_derived_values
from trialeval.model.keys import in_own_place
from trialeval.model.mistakes import Mistake
from trialeval.model.particulars import UNCERTAINTIES, Particulars
from trialeval.model.trial import Trial
from trialeval.physics import water, waves
from trialeval.physics.resistance import at_displacement, ideal_power, ideal_shaft_speed
from trialeval.physics.shallow_water import Hull
from trialeval.physics.waves import is_head_sea, stawave_1
from trialeval.physics.wind import relative_wind, wind_resistance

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
        *(f"traditional.{name}" for name in Hull._fields[1:]),
        _EFFICIENCY,
    ),
    "displacement": ("trial.displacement", "traditional.reference_displacement"),
    "draught": ("traditional.model_tests",),
}
CONTRACT_STEPS = ("water", "shallow_water", "displacement", "draught")  # unless a file of format 1 names none
_SPECTRAL = (
    "the waves' height and angle",
    "the waves' period",
    "ship.length",
    "traditional.beam",
    "traditional.draught",
)
_SPECTRAL_HULL = (*_SPECTRAL, "traditional.block_coefficient", _EFFICIENCY)
# What a correction needs instead, by the method that is chosen for it.
NEEDS_BY_METHOD: dict[str, dict[str, tuple[str, ...]]] = {
    "stawave_2": {"waves": _SPECTRAL_HULL},
    "snnm": {"waves": (*_SPECTRAL_HULL, "traditional.entrance_length", "traditional.stern_length")},
    "lackenby": {"shallow_water": ("trial.water_depth", "traditional.midship_area")},
}


_WATERLINE = {"stawave_1": ("bow_length",), "stawave_2": (), "snnm": ("entrance_length", "stern_length")}
LONGEST_WAVE = 0.5  # of the ship's length; in longer waves she heaves and pitches
LEAST_WAVE_SHARE = 0.01  # of a run's power, if the waves were from ahead; smaller ones do not count


class WaveSectors(NamedTuple):
    """Masks of the runs in use whose waves STAwave leaves out, wholly or in part."""

    oblique: np.ndarray
    astern: np.ndarray
    long: np.ndarray  # from ahead. STAwave-2 holds for these


class Powers(NamedTuple):
    """A value a run, along the chain."""

    drags: Mapping[str, np.ndarray]  # of the wind, the sea, the swell and the water, so far as applied
    ideal: np.ndarray
    shaft_speed: np.ndarray | None
    deep: np.ndarray
    corrected: np.ndarray
    deep_speed: np.ndarray  # to which the corrected power belongs


class Corrections:
    def __init__(self, trial: Trial) -> None:
        self.trial = trial
        self.runs = trial.runs
        self.given: Any = with_derived_values(trial)  # `applies` stands guard over what may be None
        self.estimated = self._estimated_lengths()
        self.given = self.given._replace(**self.estimated)
        inputs = {f"traditional.{name}": value for name, value in self.given._asdict().items()} | {
            "the runs' wind": trial.runs.wind_speed,
            "the waves' height and angle": next((w for w in trial.runs.waves.values() if w.angle is not None), None),
            "the waves' period": next((w for w in trial.runs.waves.values() if w.period is not None), None),
            "ship.length": trial.ship.length,
            "trial.water_density": self.given.water_density,
            "trial.water_depth": trial.conditions.water_depth,
            "trial.displacement": trial.conditions.displacement,
            "traditional.water_temperature": self.given.water_viscosity,
            "traditional.load_variation.power": self.given.load_variation_power,
            "traditional.load_variation.shaft_speed": self.given.load_variation_shaft_speed,
            "traditional.model_tests": self.given.contract_draught_test,
        }
        needs = NEEDS | NEEDS_BY_METHOD.get(self.given.waves, {}) | NEEDS_BY_METHOD.get(self.given.shallow_water, {})
        if trial.corrects_by_contract:
            needs = {name: own for name, own in needs.items() if name not in CONTRACT_STEPS}
        self.missing = {name: [need for need in own if inputs[need] is None] for name, own in needs.items()}
        self.true_wind = wind_of_double_runs(trial)

    def _estimated_lengths(self) -> dict[str, Any]:
        """Those of the waterline that the method for the waves needs, and that the file lacks."""
        given = self.given
        lacking = [name for name in _WATERLINE[given.waves] if getattr(given, name) is None]
        if not (lacking and given.beam and self.runs.waves) or self.trial.repeats(Mistake.WAVES_DROPPED):
            return {}
        usual = usual_waterline(self.trial)
        return {name: usual[name] for name in lacking}

    def applies(self, name: str) -> bool:
        return self.missing.get(name) == []

    @cached_property
    def known(self) -> KnownHull:
        return completed_hull(self.trial)

    def missing_keys(self, name: str) -> list[str]:
        """The keys of the trial file that a correction lacks, besides the records of the runs."""
        return [in_own_place(need) for need in self.missing[name] if " " not in need]

    @property
    def relative_wind(self) -> np.ndarray | None:
        wind = self.true_wind
        return None if wind is None else relative_wind(wind, self.runs.heading, self.runs.speed_over_ground)

    def powers(self, speed: np.ndarray) -> Powers:
        given = self.given
        power = self.runs.shaft_power
        conditions = self.trial.conditions
        drags = self._drags(speed)
        ideal = power
        shaft_speed = None
        if drags:
            variation = given.load_variation_power or 0.0
            ideal = ideal_power(power, sum(drags.values()), speed, given.efficiency_at(speed), variation)
        if self.applies("shaft_speed"):
            shaft_speed = ideal_shaft_speed(self.runs.shaft_speed, power, ideal, given.load_variation_shaft_speed)
        corrected = ideal
        deep = ideal
        deep_speed = speed
        if conditions.water_depth and self.applies("shallow_water"):
            deep_speed, deep = point_in_deep_water(
                speed, ideal, self.known, conditions.water_depth, given.shallow_water
            )
            corrected = deep
        if conditions.displacement and self.applies("displacement"):
            corrected = at_displacement(deep, conditions.displacement, given.reference_displacement)
        if (lost := self.trial.used & np.isfinite(speed) & ~(corrected > 0)).any():
            raise EvaluationError(
                f"The corrections leave {self.runs.name_runs(self.runs.number[lost])} no power",
                "Check the weather, the water depth and the particulars, with their units.",
            )
        return Powers(drags, ideal, shaft_speed, deep, corrected, deep_speed)

    def _drags(self, speed: np.ndarray) -> dict[str, np.ndarray]:
        given = self.given
        runs = self.runs
        density = self.trial.conditions.water_density
        found = {}
        if self.applies("wind"):
            air = given.wind_coefficients, given.transverse_area, given.air_density
            found["wind"] = wind_resistance(self.relative_wind, runs.speed_over_ground, *air)
        if self.applies("waves"):
            for name in self.wave_systems:
                found[name] = given.wave_factor * density * self._in_waves(name, speed)
        if self.applies("water"):
            salinity = None if given.water_salinity is None else water.STANDARD_SALINITY
            standard = Water(water.REFERENCE_DENSITY, viscosity_at(water.REFERENCE_TEMPERATURE, salinity))
            on_trial = Water(density, given.water_viscosity)
            found["water"] = added_resistance(speed, runs.shaft_power, self.known, on_trial, standard)
        return found

    def resistances(self, powers: Powers) -> dict[str, np.ndarray]:
        """Of the wind, of all the waves together, and of the water, so far as applied."""
        of_waves = sum((powers.drags[name] for name in WAVE_SYSTEMS if name in powers.drags), 0 * powers.ideal)
        names = [name for name in ("wind", "waves", "water") if self.applies(name)]
        return {name: powers.drags.get(name, of_waves) for name in names}

    @property
    def needed_of_waves(self) -> tuple[str, ...]:
        """What the method needs of the sea and the swell, besides their height."""
        return ("period", "angle") if self.given.waves in waves.RESPONSES else ("angle",)

    @property
    def wave_systems(self) -> list[str]:
        """Those of which the method has all that it needs."""
        return [name for name in self.runs.waves if not self.trial.lacking_of_waves(name, self.needed_of_waves)]

    def head_sea_share(self, name: str) -> np.ndarray:
        """Of each run's power, what the sea or the swell would cost by STAwave-1 if it came from ahead."""
        given = self.given
        speed = self.runs.speed_over_ground
        bow_length = given.bow_length or usual_waterline(self.trial)["bow_length"]
        drag = stawave_1(self.runs.waves[name].height, 0, given.beam, bow_length, self.trial.conditions.water_density)
        return drag * speed / given.efficiency_at(speed) / self.runs.shaft_power

    def wave_sectors(self, name: str) -> WaveSectors:
        _, period, angle = self.runs.waves[name]
        counts = self.trial.used & (self.head_sea_share(name) > LEAST_WAVE_SHARE)
        is_ahead, is_astern = (is_head_sea(np.asarray(angle) + turn) for turn in (0, np.pi))
        length = self.trial.ship.length or 6 * self.given.beam
        is_long = name == "swell" if period is None else GRAVITY * period**2 / (2 * np.pi) > LONGEST_WAVE * length
        return WaveSectors(counts & ~is_ahead & ~is_astern, counts & is_astern, counts & is_ahead & is_long)

    @cached_property
    def wave_hull(self) -> waves.WaveHull:
        given = self.given
        length = self.trial.ship.length or 0.0
        conditions = self.trial.conditions
        hull = waves.WaveHull(length, given.beam, given.draught, given.block_coefficient, given.pitch_gyradius)
        if given.waves != "snnm":
            return hull
        aft, fore = conditions.draught_aft, conditions.draught_fore
        if aft is None or fore is None:
            aft = fore = float(given.draught)
        trim = float(np.arctan(abs(aft - fore) / length))
        if trim >= waves.MOST_TRIM or given.beam <= max(aft, fore):
            cause = f"SNNM needs a trim below {waves.MOST_TRIM} of the length, and a draught below the beam"
            raise EvaluationError(cause, "Check the draughts, or choose another traditional.waves.")
        lengths = {"entrance_length": given.entrance_length, "stern_length": given.stern_length}
        return hull._replace(draught=max(aft, fore), trim=trim, **lengths)

    def _in_waves(self, name: str, speed: np.ndarray) -> np.ndarray:
        """The resistance over the water's density."""
        given = self.given
        height, period, angle = self.runs.waves[name]
        if given.waves not in waves.RESPONSES:
            return stawave_1(height, angle, given.beam, given.bow_length, 1.0)
        assert period is not None and angle is not None
        period = period / (waves.PEAK_OVER_MEAN_PERIOD if given.peak_periods else 1)
        if (lacking := self.trial.used & (height > 0) & ~(period > 0)).any():
            raise EvaluationError(
                f"The {name} has no period on {self.runs.name_runs(self.runs.number[lacking])}", "Give it."
            )
        unit = np.where(np.isfinite(speed + angle + period), 0, np.nan)
        for row in np.flatnonzero((unit == 0) & (height > 0) & (period > 0)).tolist():
            own = name, float(period[row]), float(angle[row]), given.spreading
            unit[row] = waves.at_speed(given.waves, self.wave_hull, float(speed[row]), *own)
        return unit * height**2


class CoefficientWindLaw(WindLaw):
    """What a wind costs by the ship's own coefficients. Its error is that which the chain assumes for them."""

    def __init__(self, given: Particulars) -> None:
        self.given: Any = given
        radius = given.uncertainties.get("wind_coefficients", UNCERTAINTIES["wind_coefficients"][0] / 100)
        self.factor = Uncertain.stated(1.0, radius, "wind coefficients")

    def power(self, ahead: Any, across: Any, speed: Any) -> Uncertain:
        return self.factor * self.power_value(ahead, across, speed)

    def power_value(self, ahead: Any, across: Any, speed: Any) -> Any:
        given = self.given
        air = given.wind_coefficients, given.transverse_area, given.air_density
        return wind_resistance(ahead + 1j * across, speed, *air) * speed / given.efficiency_at(speed)

    def formula(self) -> str:
        given = self.given
        return (
            f"R = ½ ρ A (C(α) W² − C(0) V_G²) and P = R V/η_D, with the ship's own C(α), "
            f"A = {given.transverse_area:.0f} m², ρ = {given.air_density:.3f} kg/m³ "
            f"and η_D = {given.propulsive_efficiency:.3f}."
        )
