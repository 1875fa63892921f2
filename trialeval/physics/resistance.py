"""Friction, and the power that a change of resistance or displacement costs, by ITTC 7.5-04-01-01.1.

A resistance is in N, and positive where it costs power. Speeds are in m/s, and powers in W.
"""

from typing import Any

import numpy as np

from .water import REFERENCE_DENSITY, REFERENCE_VISCOSITY

HULL_ROUGHNESS = 150e-6


def friction(speed: Any, length: float, viscosity: float) -> tuple[Any, Any]:
    """C_F = 0.075/(log Re − 2)² by the ITTC line of 1957, and Townsin's allowance ΔC_F for roughness."""
    reynolds = speed * length / viscosity
    roughness = 0.044 * ((HULL_ROUGHNESS / length) ** (1 / 3) - 10 * reynolds ** (-1 / 3)) + 0.000125
    return 0.075 / (np.log10(reynolds) - 2) ** 2, np.maximum(roughness, 0)


def hull_friction(speed: Any, length: float, viscosity: float, has_roughness: bool) -> Any:
    """C_F + ΔC_F, or C_F alone, as in the water's correction of ISO 15016:2015."""
    smooth, roughness = friction(speed, length, viscosity)
    return smooth + roughness if has_roughness else smooth


def water_resistance(
    speed: Any,
    total: Any,
    length: float,
    area: float,
    density: float,
    viscosity: float,
    standard: float = REFERENCE_VISCOSITY,
    standard_density: float = REFERENCE_DENSITY,
    has_roughness: bool = True,
) -> Any:
    """R_AS = R_T0 (ρ/ρ_0 − 1) − R_F ((C_F0 + ΔC_F0)/(C_F + ΔC_F) − 1), where `total` is R_T0."""
    here, reference = (hull_friction(speed, length, nu, has_roughness) for nu in (viscosity, standard))
    return total * (density / standard_density - 1) - 0.5 * density * area * speed**2 * (reference - here)


def ideal_power(power: Any, resistance: Any, speed: Any, efficiency: float, load_variation: float) -> Any:
    """The direct power method: ½ (P − x + √((P − x)² + 4 P x ξ_P)), with x = ΔR V/η_D."""
    added = resistance * speed / efficiency
    return (power - added + np.sqrt((power - added) ** 2 + 4 * power * added * load_variation)) / 2


def ideal_shaft_speed(shaft_speed: Any, power: Any, ideal: Any, load_variation: float) -> Any:
    """The shaft speed in ideal conditions: N/(1 + ξ_n (P − P_ideal)/P_ideal)."""
    return shaft_speed / (1 + load_variation * (power - ideal) / ideal)


def at_displacement(power: Any, volume: float, reference: float) -> Any:
    """The power at the reference displacement, by the Admiralty formula: P (∇_ref/∇)^⅔."""
    return power * (reference / volume) ** (2 / 3)
