"""What shallow water costs, by ITTC 7.5-04-01-01.1. Lengths are in m, speeds in m/s and powers in W."""

from typing import Any, NamedTuple

import numpy as np

from trialeval.core.units import GRAVITY

from .resistance import friction
from .water import REFERENCE_DENSITY, REFERENCE_VISCOSITY

LEAST_BLOCKAGE = 0.05  # the midship area over the depth squared, from which Lackenby's correction applies


class Hull(NamedTuple):
    length: float
    beam: float
    draught: float
    block_coefficient: float
    wetted_area: float
    waterplane_area: float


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
