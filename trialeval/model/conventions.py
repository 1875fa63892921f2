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


# The joint fit's priors that a file may state.
STATEABLE_PRIORS = (
    *("propeller_elasticity", "wake_slope", "wake_bend", "hull_exponent", "hull_2", "hull_3", "hull_4"),
    *("wind_drag", "wind_hump", "wind_aft", "sea_drag", "swell_drag"),
    *("waves_beam", "waves_stern", "waves_exponent", "anemometer_gain", "sea_growth"),
    *("current_mean", "tide_cos", "tide_sin", "overtide_cos", "overtide_sin", "daily_tide_cos", "daily_tide_sin"),
)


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
