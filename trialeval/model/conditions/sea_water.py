"""The temperature and the density of the water, by ITTC 7.5-04-01-01.1."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, NamedTuple

from trialeval.core.findings import listing
from trialeval.model.quantities import DENSITY, WATER_TEMPERATURE
from trialeval.physics import water
from trialeval.physics.resistance import hull_friction, ideal_power, water_resistance

from .condition import Condition, ConditionKey, CurveChange, Day, PowerAt, Target, Typed

if TYPE_CHECKING:
    from trialeval.model.hull import KnownHull

USUAL_FORM_FACTOR = 1.2


class Water(NamedTuple):
    density: float
    viscosity: float


def viscosity_at(temperature: float, salinity: float | None) -> float:
    """The trial's and the contract's come from one formula, so that the same water needs no correction."""
    if salinity is None:
        return water.viscosity_of_sea_water(temperature)
    return water.viscosity(temperature, salinity)


def added_resistance(speed: Any, power: Any, known: KnownHull, on_trial: Water, wanted: Water) -> Any:
    """What the water of the trial adds to the resistance at a point, in N."""
    total = power * known.propulsive_efficiency / speed
    hull = known.hull
    return water_resistance(
        speed, total, hull.length, hull.wetted_area, *on_trial, wanted.viscosity, wanted.density, known.has_roughness
    )


def _to_water(day: Day, target: Target) -> CurveChange | None:
    given = day.given
    temperature = target.get("water_temperature") if given.water_viscosity else None
    density = target.get("water_density") if given.water_density else None
    if temperature is None and density is None:
        return None
    on_trial = Water(day.trial.conditions.water_density, given.water_viscosity or water.REFERENCE_VISCOSITY)
    wanted = on_trial._replace(density=density or on_trial.density)
    if temperature is not None:
        salinity = given.water_salinity
        if salinity is not None and density is not None:
            salinity = water.salinity_from(temperature, density)
        wanted = wanted._replace(viscosity=viscosity_at(temperature, salinity))
    hull = day.known.hull
    efficiency = day.known.propulsive_efficiency

    def power(before: PowerAt, speed: Any) -> Any:
        measured = before(speed)
        added = added_resistance(speed, measured, day.known, on_trial, wanted)
        return ideal_power(measured, added, speed, efficiency, given.load_variation_power or 0.0)

    def doubt(speed: Any) -> Any:
        """The ITTC's allowance for roughness cancels most of the viscosity's effect. A smooth hull has it all."""
        smooth, applied = (
            hull_friction(speed, hull.length, on_trial.viscosity, has_roughness)
            - hull_friction(speed, hull.length, wanted.viscosity, has_roughness)
            for has_roughness in (False, day.known.has_roughness)
        )
        unit_power = 0.5 * on_trial.density * hull.wetted_area * speed**3 / efficiency
        return (USUAL_FORM_FACTOR * smooth - applied) * unit_power

    label = f"Water of {', '.join(_words(temperature, density))}"
    was = _words(None if temperature is None else given.water_temperature, density and on_trial.density)
    if was:
        label += f", from {', '.join(was)}"
    allowance = "plus Townsin's" if day.known.has_roughness else "with no"
    formula = (
        "ITTC: ΔR = R (ρ/ρ₀ − 1) + ½ ρ S V² (C − C₀), with R = η_D P/V. C is the friction by the ITTC line of 1957 "
        f"{allowance} allowance for roughness. The power falls by ΔR V/η_D, with the load variation if given. Here "
        f"ν = {on_trial.viscosity * 1e6:.4f} and ν₀ = {wanted.viscosity * 1e6:.4f} mm²/s, L = {hull.length:.1f} m, "
        f"S = {hull.wetted_area:.0f} m² and η_D = {efficiency:.3f}."
    )
    needs = () if temperature is None else ("length", "wetted_area", "propulsive_efficiency")
    error = day.error_on_this_hull(day.trial.rules.errors.water)
    return CurveChange("water", label, power, error, formula, needs, doubt)


def _words(temperature: float | None, density: float | None) -> list[str]:
    words = []
    if temperature is not None:
        words.append(f"{temperature:g} °C")
    if density is not None:
        words.append(f"{density:.5g} kg/m³")
    return words


def _clause(target: Target, _: Typed) -> str:
    return f"with water of {listing(_words(target.get('water_temperature'), target.get('water_density')))}"


CONDITION = Condition(
    keys=(
        ConditionKey(
            "water_temperature",
            "or `trial`",
            WATER_TEMPERATURE,
            "water_temperature",
            "12 degC",
            water.REFERENCE_TEMPERATURE,
        ),
        ConditionKey("water_density", "or `trial`", DENSITY, "water_density", "1025 kg/m3", water.REFERENCE_DENSITY),
    ),
    correct=_to_water,
    clause=_clause,
)
