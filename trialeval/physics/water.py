"""Sea water by its temperature in °C, from 0 to 35, and its salinity in g/kg, from 0 to 40."""

import numpy as np

STANDARD_SALINITY = 35.165
REFERENCE_TEMPERATURE = 15.0
REFERENCE_DENSITY = 1026.0
REFERENCE_VISCOSITY = 1.1883e-6  # m²/s; it goes with `viscosity_of_sea_water`
_VISCOSITIES = {5: 1.5614e-6, 15: REFERENCE_VISCOSITY, 25: 0.9425e-6}


def _fresh_and_sea(t: float) -> tuple[float, float]:
    """Cubics fitted to TEOS-10 and to the table of ITTC 7.5-02-01-03, in kg/m³."""
    return (
        999.853 + 0.0605 * t - 0.008011 * t**2 + 4.395e-5 * t**3,
        1028.162 - 0.05887 * t - 0.006032 * t**2 + 2.979e-5 * t**3,
    )


def density(temperature: float, salinity: float) -> float:
    """In kg/m³, linear in the salinity."""
    fresh, sea = _fresh_and_sea(temperature)
    return fresh + (sea - fresh) * salinity / STANDARD_SALINITY


def salinity_from(temperature: float, density: float) -> float:
    fresh, sea = _fresh_and_sea(temperature)
    return STANDARD_SALINITY * (density - fresh) / (sea - fresh)


def viscosity(temperature: float, salinity: float) -> float:
    """ν = μ_fresh (1 + a s + b s²)/ρ in m²/s, after Sharqawy, Lienhard and Zubair (2010)."""
    t = temperature
    s = salinity / 1000
    fresh = 4.2844e-5 + 1 / (0.157 * (t + 64.993) ** 2 - 91.296)
    a = 1.541 + 0.01998 * t - 9.52e-5 * t**2
    b = 7.974 - 0.07561 * t + 4.724e-4 * t**2
    return fresh * (1 + a * s + b * s**2) / density(temperature, salinity)


def viscosity_of_sea_water(temperature: float) -> float:
    """The viscosity in m²/s where the salinity is unknown: a parabola through the logarithms of three known values."""
    parabola = np.polyfit(list(_VISCOSITIES), np.log(list(_VISCOSITIES.values())), 2)
    return float(np.exp(np.polyval(parabola, temperature)))
