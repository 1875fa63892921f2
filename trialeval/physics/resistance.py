"""The corrections of ITTC 7.5-04-01-01.1, each as a formula in SI. A resistance is positive where it costs power."""

from typing import Any, NamedTuple

import numpy as np

from trialeval.core.units import DEGREE, GRAVITY
from trialeval.model.particulars import Tabulated

from .water import REFERENCE_DENSITY, REFERENCE_VISCOSITY
from .wind import Wind

REFERENCE_HEIGHT = 10.0
HULL_ROUGHNESS = 150e-6
HEAD_SEA = 45 * DEGREE
LEAST_BLOCKAGE = 0.05  # the midship area over the depth squared, from which Lackenby's correction applies


class Hull(NamedTuple):
    length: float
    beam: float
    draught: float
    block_coefficient: float
    wetted_area: float
    waterplane_area: float


def true_wind(speed: Any, angle: Any, heading: Any, speed_over_ground: Any) -> Any:
    """A complex number: its size is the speed, its argument the compass direction from which the wind comes."""
    return (speed * np.exp(1j * angle) - speed_over_ground) * np.exp(1j * heading)


def relative_wind(true: Any, heading: Any, speed_over_ground: Any) -> Any:
    """A complex number: its size is the speed, its argument the angle off the bow from which the wind comes."""
    ahead, across = Wind(np.abs(true), np.angle(true) - heading).relative(speed_over_ground)
    return ahead + 1j * across


def at_reference_height(true: Any, height: float, exponent: float) -> Any:
    """The true wind at 10 m, from that at the anemometer's height z: U (10 m/z)^p."""
    return true * (REFERENCE_HEIGHT / height) ** exponent


def wind_resistance(relative: Any, speed_over_ground: Any, table: Tabulated, area: float, density: float) -> Any:
    """R_AA = ½ ρ_air A (C_AA(α) W² − C_AA(0) V_G²)."""
    met, still = (np.interp(angle, *table, period=2 * np.pi) for angle in (np.angle(relative), 0.0))
    return 0.5 * density * area * (met * np.abs(relative) ** 2 - still * speed_over_ground**2)


def is_head_sea(angle: Any) -> Any:
    return np.cos(angle) >= np.cos(HEAD_SEA) - 1e-9


def wave_resistance(height: Any, angle: Any, beam: float, bow_length: float, density: float) -> Any:
    """STAwave-1: R_AW = ρ g H² B √(B/L_bow) / 16 within 45° of the bow, and else zero."""
    return density * GRAVITY * height**2 * beam * np.sqrt(beam / bow_length) / 16 * is_head_sea(angle)


def friction(speed: Any, length: float, viscosity: float) -> tuple[Any, Any]:
    """C_F = 0.075/(log Re − 2)² by the ITTC line of 1957, and Townsin's allowance ΔC_F for roughness."""
    reynolds = speed * length / viscosity
    roughness = 0.044 * ((HULL_ROUGHNESS / length) ** (1 / 3) - 10 * reynolds ** (-1 / 3)) + 0.000125
    return 0.075 / (np.log10(reynolds) - 2) ** 2, np.maximum(roughness, 0)


def water_resistance(
    speed: Any,
    total: Any,
    length: float,
    area: float,
    density: float,
    viscosity: float,
    standard: float = REFERENCE_VISCOSITY,
) -> Any:
    """R_AS = R_T0 (ρ/ρ_0 − 1) − R_F ((C_F0 + ΔC_F0)/(C_F + ΔC_F) − 1), where `total` is R_T0."""
    here, reference = (sum(friction(speed, length, nu)) for nu in (viscosity, standard))
    return total * (density / REFERENCE_DENSITY - 1) - 0.5 * density * area * speed**2 * (reference - here)


def ideal_power(power: Any, resistance: Any, speed: Any, efficiency: float, load_variation: float) -> Any:
    """The direct power method: ½ (P − x + √((P − x)² + 4 P x ξ_P)), with x = ΔR V/η_D."""
    added = resistance * speed / efficiency
    return (power - added + np.sqrt((power - added) ** 2 + 4 * power * added * load_variation)) / 2


def ideal_shaft_speed(shaft_speed: Any, power: Any, ideal: Any, load_variation: float) -> Any:
    """The shaft speed in ideal conditions: N/(1 + ξ_n (P − P_ideal)/P_ideal)."""
    return shaft_speed / (1 + load_variation * (power - ideal) / ideal)


def sinkage(speed: Any, hull: Hull, depth: float) -> Any:
    """The sinkage in m beyond that in deep water, after Raven: 1.46 ∇/L² Δ(Fr_h²/√(1 − Fr_h²)), with Fr_h² = V²/gh."""
    shallow, deep = (speed**2 / (GRAVITY * h) for h in (depth, 0.3 * hull.length))
    slenderness = hull.block_coefficient * hull.beam * hull.draught / hull.length
    return np.maximum(0, 1.46 * slenderness * (shallow / np.sqrt(1 - shallow) - deep / np.sqrt(1 - deep)))


def deep_water_power(
    power: Any, speed: Any, hull: Hull, depth: float, efficiency: float, density: float = REFERENCE_DENSITY
) -> Any:
    """The power in deep water, after Raven: (P − ΔR_V V/η_D)/r, with ΔR_V for the viscosity and r for the sinkage."""
    length, beam, draught, block, wetted_area, waterplane_area = hull
    form_factor = 1.017 + 20 * block * (beam / length) ** 2 * np.sqrt(draught / beam)
    line, roughness = friction(speed, length, REFERENCE_VISCOSITY)
    viscous = 0.5 * density * speed**2 * wetted_area * (1.06 * line * form_factor + roughness)
    added = 0.57 * viscous * (draught / depth) ** 1.79
    deeper = np.minimum(0.05, sinkage(speed, hull, depth) * waterplane_area / (block * length * beam * draught))
    return (power - added * speed / efficiency) / (1 + deeper) ** (2 / 3)


def deep_water_speed(speed: Any, midship_area: float, depth: float) -> Any:
    """The speed at equal power, after Lackenby (1963): V (1 + 0.1242 (A_M/h² − 0.05) + 1 − √tanh(g h/V²))."""
    if (blockage := midship_area / depth**2) < LEAST_BLOCKAGE:
        return speed
    return speed * (2 + 0.1242 * (blockage - LEAST_BLOCKAGE) - np.sqrt(np.tanh(GRAVITY * depth / speed**2)))


def at_displacement(power: Any, volume: float, reference: float) -> Any:
    """The power at the reference displacement, by the Admiralty formula: P (∇_ref/∇)^⅔."""
    return power * (reference / volume) ** (2 / 3)
