"""What the traditional method needs beyond the trial itself, in SI. None stands for what was not given."""

from typing import NamedTuple

import numpy as np

STANDARD_AIR_DENSITY = 1.225
CURRENT_METHODS = ("iterative", "mean_of_means")
WIND_EXPONENTS = {"1/9": 1 / 9, "1/7": 1 / 7}
WAVE_HEIGHT_LIMITS = {"eye": 1.5, "measurement": 2.25}  # times √(L/100 m), in metres


class Tabulated(NamedTuple):
    x: np.ndarray  # rising
    y: np.ndarray


class Particulars(NamedTuple):
    current: str | None = None
    beam: float | None = None
    draught: float | None = None
    block_coefficient: float | None = None
    wetted_area: float | None = None
    waterplane_area: float | None = None
    bow_length: float | None = None
    transverse_area: float | None = None
    anemometer_height: float | None = None
    wind_exponent: float = WIND_EXPONENTS["1/9"]
    air_density: float = STANDARD_AIR_DENSITY
    wind_coefficients: Tabulated | None = None  # against the angle, once round the ship
    wave_height_by: str = "eye"
    water_density: float | None = None
    water_temperature: float | None = None  # °C
    water_viscosity: float | None = None
    propulsive_efficiency: float | None = None
    load_variation_power: float | None = None
    load_variation_shaft_speed: float | None = None
    reference_displacement: float | None = None
    trial_draught_test: Tabulated | None = None  # power against speed
    contract_draught_test: Tabulated | None = None
