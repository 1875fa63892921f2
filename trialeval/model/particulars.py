"""The particulars of the ship and the day, in SI. None stands for what was not given."""

import math
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from trialeval.physics.air import STANDARD_AIR_DENSITY
from trialeval.physics.tables import Tabulated

from .model_tests import ModelTest

CURRENT_METHODS = ("iterative", "mean_of_means")
WIND_EXPONENTS = {"1/9": 1 / 9, "1/7": 1 / 7}
WAVE_HEIGHT_LIMITS = {"eye": 1.5, "measurement": 2.25}  # times √(L/100 m), in metres
WAVE_METHODS = ("stawave_1", "stawave_2", "snnm")
SHIP_TYPES = ("tanker", "bulk_carrier", "gas_carrier", "general_cargo", "container_ship")
EDITIONS = ("2015", "2025")  # of ISO 15016
OF_EDITION = ("wind_exponent", "waves", "spreading", "shallow_water")  # the keys whose defaults an edition sets
EEDI_METHODS = ("agreed", "traditional")
SHALLOW_WATER_METHODS = ("raven", "lackenby")
# The 95 % radii of the inputs, unless others are stated, each with its unit. They rest on judgement.
UNCERTAINTIES = {
    "shaft_power": (1.0, "%"),
    "speed_over_ground": (0.1, "%"),
    "wind_speed": (10.0, "%"),
    "wind_angle": (5.0, "deg"),
    "wind_coefficients": (25.0, "%"),
    "wave_height": (30.0, "%"),
    "wave_period": (15.0, "%"),
    "wave_angle": (20.0, "deg"),
    "wave_method": (50.0, "%"),
    "propulsive_efficiency": (5.0, "%"),
    "water_depth": (10.0, "%"),
    "displacement": (1.0, "%"),
    "run_scatter": (2.0, "%"),
}


class Eedi(NamedTuple):
    draught: str  # `trial`, `contract` or `eedi`
    test: Tabulated | None  # at that draught; None where it is the trial's
    shaft_efficiency: float
    stated_power: float | None = None  # P_ME, which else follows from the next two
    rated: float | None = None
    limited: float | None = None  # by a limit that can be overridden
    method: str = EEDI_METHODS[0]

    @property
    def brake_power(self) -> float:
        """P_ME is 75 % of the MCR, or 83 % of a limited one if that is less."""
        return self.stated_power or min(0.75 * (self.rated or 1), 0.83 * (self.limited or math.inf))

    @property
    def shaft_power(self) -> float:
        return self.shaft_efficiency * self.brake_power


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
    tests: Mapping[str, ModelTest] = {}  # by their draught: `trial`, `contract` or `eedi`
    water_salinity: float | None = None  # g/kg
    waves: str = WAVE_METHODS[0]
    spreading: bool = False
    peak_periods: bool = False  # else the periods are the mean ones
    entrance_length: float | None = None
    stern_length: float | None = None
    pitch_gyradius: float = 0.25
    ship_type: str | None = None
    shallow_water: str = SHALLOW_WATER_METHODS[0]
    midship_area: float | None = None
    eedi: Eedi | None = None
    uncertainties: Mapping[str, float] = {}  # those that were stated, in SI
    open_water: Tabulated | None = None  # K_Q against J
    model_test_radius: float | None = None  # of the ratio between the two draughts, as a share
    wave_factor: float = 1.0  # varied only to find the interval
    edition: str | None = None
    stated_choices: frozenset[str] = frozenset()  # those keys of OF_EDITION that the file has
    has_roughness: bool = True  # the water's correction has the allowance ΔC_F
    efficiency_shape: Tabulated | None = None  # η_D over `propulsive_efficiency`, against speed

    def efficiency_at(self, speed: Any) -> Any:
        """η_D. Beyond the model test it stays as at the test's end."""
        if self.efficiency_shape is None:
            return self.propulsive_efficiency
        return self.propulsive_efficiency * np.interp(speed, *self.efficiency_shape)

    @property
    def trial_draught_test(self) -> Tabulated | None:
        """Power against speed."""
        return self.tests["trial"].curve if "trial" in self.tests else None

    @property
    def contract_draught_test(self) -> Tabulated | None:
        """Power against speed."""
        return self.tests["contract"].curve if "contract" in self.tests else None
