"""What yard and owner agree on before the trial, and the choices that they have."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from typing import Generic, NamedTuple

from trialeval.physics.wind import LOADS

from .currents import CurrentConvention, Lender

# For each convention of the water: its parameters, each with the power of V that it multiplies.
WATER_PARAMETERS = {"cubic": {"water": 3}, "polynomial": {"water_1": 1, "water_2": 2, "water_3": 3}}
WAVE_SYSTEMS = ("sea", "swell")
WEATHER = ("wind", *WAVE_SYSTEMS)
REQUIRED_PARAMETERS = (*(name for names in WATER_PARAMETERS.values() for name in names), *WEATHER)
FIT_NAMES = ("staged", "joint")  # the rational ones
METHOD_WORDS = {"staged": "the staged fit", "joint": "the joint fit", "traditional": "the traditional method"}
# The first choice is the default.
CHOICES: dict[str, Collection[str]] = {
    "water": WATER_PARAMETERS,
    "wind": LOADS,
    "waves": ("none", *LOADS),
    "required_speed": ("through_water", "over_ground"),
    "required_power": ("measured", "fitted"),
}


# The joint fit's priors that a file may state, each with a usual value and its 95 % radius.
STATEABLE_PRIORS = {
    "propeller_elasticity": "0.82 ± 0.44",
    "wake_slope": "0 ± 0.059",
    "wake_bend": "0 ± 0.098",
    "hull_exponent": "3.5 ± 0.88",
    "hull_2": "0.6 ± 1.6",
    "hull_3": "0 ± 2.9",
    "hull_4": "0 ± 7.8",
    "wind_drag": "18 ± 18",
    "wind_hump": "0.4 ± 0.78",
    "wind_aft": "0.9 ± 0.39",
    "sea_drag": "0.36 ± 0.51",
    "swell_drag": "0.36 ± 0.81",
    "waves_beam": "0.4 ± 0.39",
    "waves_stern": "0.1 ± 0.2",
    "waves_exponent": "0.5 ± 0.78",
    "anemometer_gain": "1.03 ± 0.16",
    "sea_growth": "0.7 ± 0.62",
    "current_mean": "0 ± 1.5",
    "tide_cos": "0 ± 1.1",
    "tide_sin": "0 ± 1.1",
    "overtide_cos": "0 ± 0.11",
    "overtide_sin": "0 ± 0.11",
    "daily_tide_cos": "0 ± 0.3",
    "daily_tide_sin": "0 ± 0.3",
}


class Fixed(NamedTuple, Generic[Lender]):
    """A parameter that is not fitted: stated, or taken from a sister's trial."""

    value: float = 0.0
    radius: float = 0.0
    source: Lender | None = None


class PriorChoice(NamedTuple, Generic[Lender]):
    """Where the joint fit's priors come from."""

    from_particulars: bool = False
    stated: Mapping[str, tuple[float, float]] = {}  # values with their radii
    sister: Lender | None = None

    def __str__(self) -> str:
        base = "from the particulars" if self.from_particulars else "generic"
        base = f"from {self.sister.origin.id}" if self.sister else base
        return base + (f", with {', '.join(self.stated)} stated" if self.stated else "")


class Conventions(NamedTuple, Generic[Lender]):
    fit: str  # the agreed one
    priors: PriorChoice[Lender]
    current: CurrentConvention[Lender]
    water: str
    wind: str
    waves: str
    wind_smoothing: int | None
    fixed: Mapping[str, Fixed[Lender]]
    fairing: tuple[int, ...] | None  # the runs that the faired curve leaves out
    required_speed: str
    required_power: str
    suspects: str  # `weighed` by their chance of being faulty, or `kept` as measured
    approaches: str  # whether the propeller's slope from them is `used`, or `unused`
