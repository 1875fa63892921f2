"""Corrections of a curve for the depth, the water and the displacement, by the formulas of the ITTC."""

from collections.abc import Callable
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from trialeval.analysis.contract.curves import Curve
from trialeval.core.uncertain import Uncertain
from trialeval.core.units import MEGAWATT
from trialeval.model.contract import DEEP, Target
from trialeval.model.hull import KnownHull, completed_hull, with_derived_values
from trialeval.model.trial import Trial
from trialeval.physics import water
from trialeval.physics.resistance import at_displacement, friction, ideal_power, water_resistance
from trialeval.physics.shallow_water import Hull, deep_water_power, deep_water_speed

ROUGH_HULL = 2.0  # the errors for depth and water are so much larger where a main dimension had to be estimated
USUAL_FORM_FACTOR = 1.2
MAIN_DIMENSIONS = ("length", "beam", "draught")
STANDARD = Target(DEEP, water.REFERENCE_TEMPERATURE, water.REFERENCE_DENSITY)

_DEPTH_FORMULAS = {
    "raven": (
        "Raven, as in ITTC 7.5-04-01-01.1: P' = (P − 0.57 R_V (T/h)^1.79 V/η_D)/(1 + s A_W/∇)^(2/3). "
        "R_V is the viscous resistance, and s the added sinkage."
    ),
    "lackenby": "Lackenby: at equal power, V' = V (2 + 0.1242 (A_M/h² − 0.05) − √tanh(g h/V²)).",
}

PowerAt = Callable[[Any], Any]  # from the speed


class CurveChange(NamedTuple):
    """One correction."""

    name: str
    label: str
    power: Callable[[PowerAt, Any], Any]  # after it, from the curve before it and the speed
    error: float
    formula: str  # with its values, for someone who redoes it by hand
    needs: tuple[str, ...] = ()  # particulars of the hull
    doubt: PowerAt | None = None  # a further 95 % error, in W


class ChangedCurve(Curve):
    def __init__(self, before: Curve, change: CurveChange) -> None:
        self.before = before
        self.change = change
        self.speed_range = before.speed_range

    def power(self, speed: Any) -> Uncertain:
        before = self.before.power(speed)
        ratio = self.power_value(speed) / before.value
        if not before.errors:  # the correction's error alone must not pass for the whole interval
            return before * ratio
        change = self.change
        after = before * (Uncertain.stated(0.0, change.error, change.name) * (ratio - 1) + ratio)
        return (
            after + Uncertain.stated(0.0, 1.0, (change.name, "doubt")) * change.doubt(speed) if change.doubt else after
        )

    @np.errstate(all="ignore")  # a search may pass the critical speed of shallow water
    def power_value(self, speed: Any) -> Any:
        return self.change.power(self.before.power_value, speed)


class Corrector:
    """The corrections of one trial. `speeds` are those through water of the runs in use."""

    def __init__(self, trial: Trial, curve: Curve, speeds: np.ndarray) -> None:
        self.trial = trial
        self.curve = curve
        self.speeds = speeds
        self.given = with_derived_values(trial)
        self.errors = trial.rules.errors

    @cached_property
    def known(self) -> KnownHull:
        return completed_hull(self.trial)

    def changes(self, target: Target) -> list[CurveChange]:
        """Those that the trial has the records for. They end in deep water, whichever depth is named."""
        found = [
            self._to_deep_water() if target.water_depth else None,
            self._to_water(target.water_temperature, target.water_density),
            self._to_displacement(target.displacement),
        ]
        return [change for change in found if change]

    def to_depth(self, depth: float, draught: float | None) -> CurveChange:
        """From deep water to a named depth, at this draught or else the trial's."""
        known = self.known
        if draught:
            length, beam, on_trial, block, wetted, waterplane = known.hull
            hull = Hull(length, beam, draught, block, wetted + 2 * length * (draught - on_trial), waterplane)
            known = known._replace(hull=hull, midship_area=known.midship_area * draught / on_trial)

        def power(before: PowerAt, speed: Any) -> Any:
            if self.given.shallow_water == "lackenby":
                return before(deep_water_speed(speed, known.midship_area, depth))
            at_zero, at_one = (
                deep_water_power(one, speed, known.hull, depth, known.propulsive_efficiency) for one in (0.0, MEGAWATT)
            )
            return (before(speed) - at_zero) / (at_one - at_zero) * MEGAWATT  # Raven's correction is linear in P

        formula = (
            f"The inverse of the correction to deep water, with h = {depth:g} m and T = {known.hull.draught:.2f} m."
        )
        error = self._error(self.errors.depth)
        return CurveChange("contract_depth", f"Water {depth:g} m deep", power, error, formula, self._depth_needs)

    @property
    def _depth_needs(self) -> tuple[str, ...]:
        if self.given.shallow_water == "lackenby":
            return () if self.given.midship_area else ("beam", "draught")
        return (*Hull._fields, "propulsive_efficiency")

    def _error(self, share: float) -> float:
        return share * ROUGH_HULL if self.known.estimates.keys() & MAIN_DIMENSIONS else share

    def _hull_words(self) -> str:
        if self.given.shallow_water == "lackenby":
            return f"A_M = {self.known.midship_area:.0f} m²"
        length, beam, draught, block, wetted, waterplane = self.known.hull
        return (
            f"L = {length:.1f} m, B = {beam:.2f} m, T = {draught:.2f} m, C_B = {block:.3f}, S = {wetted:.0f} m², "
            f"A_W = {waterplane:.0f} m² and η_D = {self.known.propulsive_efficiency:.3f}"
        )

    def _in_deep_water(self, before: PowerAt, speed: Any, depth: float) -> Any:
        known = self.known
        if self.given.shallow_water != "lackenby":
            return deep_water_power(before(speed), speed, known.hull, depth, known.propulsive_efficiency)
        slower = speed
        for _ in range(4):  # finds the speed in shallow water that takes the same power
            slower = slower * speed / deep_water_speed(slower, known.midship_area, depth)
        return before(slower)

    def _to_deep_water(self) -> CurveChange | None:
        """Where the depth changed between the runs, the curve has taken up the part that goes with the speed."""
        if self.trial.water_depths is None:
            return None
        depths = self.trial.water_depths[self.trial.used]
        usual = float(np.mean(depths**-2.0) ** -0.5)  # the effect falls with about the square of the depth
        label = f"Deep water, from {usual:g} m"
        lowest, highest = self.speeds.min(), self.speeds.max()
        trend = np.zeros(1)
        if np.ptp(depths):
            label = f"Deep water, from {depths.min():.3g} to {depths.max():.3g} m"
            own = [self._in_deep_water(self.curve.power_value, *run) for run in zip(self.speeds, depths)]
            excess = np.log(own / self._in_deep_water(self.curve.power_value, self.speeds, usual))
            excess = np.where(np.isfinite(excess), excess, 0.0)
            order = min(2, int((np.diff(np.log(np.sort(self.speeds))) > 0.01).sum()), len(depths) // 2 - 1)
            trend = np.polyfit(np.log(self.speeds / highest), excess, max(order, 0))

        def power(before: PowerAt, speed: Any) -> Any:
            along = np.polyval(trend, np.log(np.clip(speed, lowest, highest) / highest))
            return self._in_deep_water(before, speed, usual) * np.exp(along)

        formula = f"{_DEPTH_FORMULAS[self.given.shallow_water]} Here h = {usual:.1f} m, {self._hull_words()}."
        if np.ptp(depths):
            formula += " What each run's own depth changes is fitted against the speed, and added."
        return CurveChange("water_depth", label, power, self._error(self.errors.depth), formula, self._depth_needs)

    def _to_water(self, temperature: float | None, density: float | None) -> CurveChange | None:
        given = self.given
        temperature = None if given.water_viscosity is None else temperature
        density = None if given.water_density is None else density
        if temperature is None and density is None:
            return None
        density_on_trial = self.trial.conditions.water_density
        viscosity = viscosity_on_trial = given.water_viscosity or water.REFERENCE_VISCOSITY
        wanted = []
        on_trial = []
        if temperature is not None:
            viscosity = self._viscosity(temperature, density)
            wanted.append(f"{temperature:g} °C")
            on_trial += [] if given.water_temperature is None else [f"{given.water_temperature:g} °C"]
        if density is not None:
            wanted.append(f"{density:.5g} kg/m³")
            on_trial.append(f"{density_on_trial:.5g} kg/m³")
        hull = self.known.hull
        efficiency = self.known.propulsive_efficiency
        waters = density_on_trial, viscosity_on_trial, viscosity, density or density_on_trial

        def power(before: PowerAt, speed: Any) -> Any:
            measured = before(speed)
            added = water_resistance(speed, measured * efficiency / speed, hull.length, hull.wetted_area, *waters)
            return ideal_power(measured, added, speed, efficiency, given.load_variation_power or 0.0)

        def doubt(speed: Any) -> Any:
            """The ITTC's allowance for roughness cancels most of the viscosity's effect. A smooth hull has it all."""
            here, there = (friction(speed, hull.length, one) for one in (viscosity_on_trial, viscosity))
            on_smooth_hull = USUAL_FORM_FACTOR * (here[0] - there[0])
            unit_power = 0.5 * density_on_trial * hull.wetted_area * speed**3 / efficiency
            return (on_smooth_hull - (sum(here) - sum(there))) * unit_power

        label = f"Water of {', '.join(wanted)}" + (f", from {', '.join(on_trial)}" if on_trial else "")
        needs = () if temperature is None else ("length", "wetted_area", "propulsive_efficiency")
        formula = (
            "ITTC: ΔR = R (ρ/ρ₀ − 1) + ½ ρ S V² (C − C₀), with R = η_D P/V. C is the friction by the ITTC line of 1957 "
            "plus Townsin's allowance for roughness. The power falls by ΔR V/η_D, with the load variation if "
            "given. Here "
            f"ν = {viscosity_on_trial * 1e6:.4f} and ν₀ = {viscosity * 1e6:.4f} mm²/s, L = {hull.length:.1f} m, "
            f"S = {hull.wetted_area:.0f} m² and η_D = {efficiency:.3f}."
        )
        return CurveChange("water", label, power, self._error(self.errors.water), formula, needs, doubt)

    def _viscosity(self, temperature: float, density: float | None) -> float:
        """By the formula that gave the trial's, so that the same water needs no correction."""
        salinity = self.given.water_salinity
        if salinity is None:
            return water.viscosity_of_sea_water(temperature)
        return water.viscosity(temperature, salinity if density is None else water.salinity_from(temperature, density))

    def _to_displacement(self, wanted: float | None) -> CurveChange | None:
        on_trial = self.trial.conditions.displacement
        if not (wanted and on_trial):
            return None

        def power(before: PowerAt, speed: Any) -> Any:
            return at_displacement(before(speed), on_trial, wanted)

        label = f"Displacement {wanted:.0f} m³, from {on_trial:.0f} m³"
        formula = f"Admiralty formula: P × ({wanted:.0f}/{on_trial:.0f})^(2/3)."
        return CurveChange("displacement", label, power, self.errors.displacement, formula)
