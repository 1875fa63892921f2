"""The air's density, and the wind's coefficients C(α) on the frontal area. Positive is drag."""

from importlib import resources
from typing import Any, NamedTuple

import numpy as np

from trialeval.core.units import DEGREE

from .tables import Tabulated

STANDARD_AIR_DENSITY = 1.225  # kg/m³, at 15 °C and 1013 hPa


def air_density(pressure: float, temperature: float, humidity: float = 0.0) -> float:
    """ρ = (p − 0.378 φ e)/(287.05 T) in kg/m³, from Pa, °C and a share, with Magnus's vapour pressure e."""
    vapour = 611.2 * np.exp(17.62 * temperature / (243.12 + temperature))
    return float((pressure - 0.378 * humidity * vapour) / (287.05 * (temperature + 273.15)))


def built_in_curves() -> dict[str, Tabulated]:
    """The ITTC's curves of C(α) by the kind of ship, from ahead to astern."""
    text = resources.files(__package__).joinpath("wind_curves.txt").read_text(encoding="utf-8")
    rows = [line.split() for line in text.splitlines() if not line.startswith("#")]
    return {name: Tabulated(np.linspace(0, np.pi, len(values)), np.array(values, float)) for name, *values in rows}


class Topsides(NamedTuple):
    """What the wind meets, in m and m²."""

    length_overall: float
    side_area: float
    deck_area: float  # the side area of all that stands on deck
    centre_ahead: float  # of the side area, from midships
    centre_height: float  # of the side area, above the water
    top_height: float  # of the superstructure
    beam: float
    transverse_area: float


def fujiwara(ship: Topsides) -> Tabulated:
    """C = cos α (p + q sin²α (1 − ½ cos²α) + r sin α cos²α), by the regression of Fujiwara, Ueno and Ikeda (2005)."""
    length, side, deck, ahead, height, top, beam, front = ship
    forward = (
        0.922 - 0.507 * side / (length * beam) - 1.162 * ahead / length,
        -0.458 - 3.245 * side / (length * top) + 2.313 * front / (beam * top),
        0.585 + 0.906 * deck / side - 3.239 * beam / length,
    )
    aft = (
        -0.018 + (5.091 * beam - 10.367 * height) / length + 3.011 * deck / length**2 + 0.341 * front / beam**2,
        1.901
        - 12.727 * side / (length * top)
        - 24.407 * front / side
        + 40.310 * beam / length
        + 5.481 * front / (beam * top),
        0.314 + 1.117 * deck / side,
    )

    def coefficient(angle: Any, p: float, q: float, r: float) -> Any:
        cos, sin = np.cos(angle), np.sin(angle)
        return cos * (p + q * sin**2 * (1 - cos**2 / 2) + r * sin * cos**2)

    # The table leaves out 81° to 99°, so that a straight line joins the two halves.
    first = np.arange(81) * DEGREE
    second = np.arange(100, 181) * DEGREE
    return Tabulated(np.append(first, second), np.append(coefficient(first, *forward), coefficient(second, *aft)))
