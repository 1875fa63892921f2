"""Constants, and the units in which results are given. Inside the package everything is SI."""

import math
from typing import NamedTuple

GRAVITY = 9.81
HOUR = 3600.0
DAY = 24 * HOUR
NAUTICAL_MILE = 1852.0
KNOT = NAUTICAL_MILE / HOUR
RPM = 1 / 60
KILOWATT = 1e3
MEGAWATT = 1e6
DEGREE = math.pi / 180
SEA_WATER_DENSITY = 1025.0
TIDAL_PERIOD = 12.417 * HOUR


class Unit(NamedTuple):
    size: float
    suffix: str  # ends the JSON key and the CSV header


UNITS = {
    "": Unit(1.0, ""),
    "%": Unit(0.01, "percent"),
    "kn": Unit(KNOT, "kn"),
    "m/s": Unit(1.0, "ms"),
    "rpm": Unit(RPM, "rpm"),
    "kW": Unit(KILOWATT, "kw"),
    "W": Unit(1.0, "w"),
    "kg": Unit(1.0, "kg"),
    "m/s2": Unit(1.0, "ms2"),
    "N": Unit(1.0, "n"),
    "kN": Unit(1e3, "kilonewton"),
    "deg": Unit(DEGREE, "deg"),
    "m": Unit(1.0, "m"),
    "s": Unit(1.0, "s"),
    "h": Unit(HOUR, "h"),
    "m3": Unit(1.0, "m3"),
    "kg/m3": Unit(1.0, "kg_m3"),
}


def fixed_point(value: float, decimals: int, sign: str = "") -> str:
    """A number to so many decimals, never as -0.0."""
    return f"{value:{sign}z.{decimals}f}"


def figure_decimals(value: float) -> int:
    """Decimals that show four figures, for a model as for a ship."""
    return min(8, max(0, 3 - math.floor(math.log10(abs(value))))) if 0 < abs(value) < math.inf else 0


def power_decimals(power: float) -> int:
    return figure_decimals(power / KILOWATT)


def kilowatts(power: float) -> str:
    return f"{fixed_point(power / KILOWATT, power_decimals(power))} kW"


def knots(speed: float) -> str:
    return f"{fixed_point(speed / KNOT, 2)} kn"


def money(amount: float, currency: str | None) -> str:
    """A share of the price may have more decimals than a sum."""
    number = f"{amount:g}" if currency == "%" else f"{amount:,.{0 if amount.is_integer() else 2}f}"
    return f"{number} {currency or ''}".strip()


LARGEST = 1e12  # no quantity of a trial is larger in SI, and its cube still fits a float


class Kind(NamedTuple):
    """What a quantity is measured in, and which values it can have at all, in SI."""

    dimension: str
    default_unit: str | None
    low: float = -LARGEST
    high: float = LARGEST
    thousands: bool = False  # whether it runs into thousands, so that `9,274` has two readings
    sided: bool = False  # whether it may be typed as `S 10` or `P145`
    is_position: bool = False  # whether it may be typed as `50°06.2'N`


POSITIVE = 1e-9
NUMBER = Kind("number", "-")
LENGTH = Kind("length", "m", POSITIVE, 1e5, thousands=True)
DURATION = Kind("time", "s", POSITIVE, 1e6, thousands=True)
