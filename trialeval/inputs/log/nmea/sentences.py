"""What each kind of NMEA 0183 sentence says, as numbers under headers that the table reader knows."""

import math
import re
from collections.abc import Callable, Iterable, Iterator
from functools import partial
from typing import NamedTuple

from trialeval.core.units import KNOT

MOTION_HEADER = "SOG [kn]\tCOG"
POSITION_HEADER = "latitude\tlongitude"
# In the order in which they are preferred. The standard's true wind is off the bow, as its relative wind is.
WIND_HEADERS = (
    "relative wind speed [m/s]\trelative wind angle",
    "true wind speed [m/s]\ttrue wind direction",
    "true wind speed [m/s]\ttrue wind angle",
)
SHAFT_HEADER = "shaft rpm"
ENGINE_HEADER = "engine rpm"
_SPEED_UNITS = {"N": KNOT, "M": 1.0, "K": 1 / 3.6, "S": 0.44704}
_VOID_MODES = ("N", "E", "M", "S", "V")  # not valid, dead reckoning, entered by hand, simulated, void

Parts = list[str]


class VoidError(Exception):
    """The instrument marks this sentence as not valid."""


class Reading(NamedTuple):
    header: str
    numbers: tuple[float, ...]  # in the header's units
    instance: str = ""  # such as the number of a shaft


def _require(is_valid: bool) -> None:
    if not is_valid:
        raise VoidError


def _number(field: str) -> float:
    """NaN for an empty field, and infinity for one that is no number."""
    try:
        return float(field or "nan")
    except ValueError:
        return math.inf


def _speed(fields: Parts) -> float | None:
    """In m/s, from the first of these pairs of a value and its unit that is filled in."""
    return next((float(value) * _SPEED_UNITS[unit] for value, unit in zip(fields[::2], fields[1::2]) if value), None)


def _position(latitude: str, north: str, longitude: str, east: str) -> Iterator[Reading]:
    def degrees(text: str, side: str) -> float:
        whole, minutes = divmod(float(text), 100)
        return (whole + minutes / 60) * (-1 if side in ("S", "W") else 1)

    if latitude and longitude:
        yield Reading(POSITION_HEADER, (degrees(latitude, north), degrees(longitude, east)))


def _rmc(fields: Parts) -> Iterator[Reading]:
    _require(fields[1] == "A" and fields[11] not in _VOID_MODES)
    if fields[6]:
        yield Reading(MOTION_HEADER, (_number(fields[6]), _number(fields[7])))
    else:
        yield from _position(*fields[2:6])


def _vtg(fields: Parts) -> Iterator[Reading]:
    """The old form has the four values without their letters."""
    is_old = fields[5] != "N" and fields[1] != "T" and not fields[4]
    _require(fields[8] not in _VOID_MODES)
    knots, kilometres = fields[2:4] if is_old else fields[4:7:2]
    if knots or kilometres:
        speed = _number(knots) if knots else float(kilometres) / 3.6 / KNOT
        yield Reading(MOTION_HEADER, (speed, _number(fields[0])))


def _gga(fields: Parts) -> Iterator[Reading]:
    _require(fields[5] in ("1", "2", "3", "4", "5"))
    yield from _position(*fields[1:5])


def _gns(fields: Parts) -> Iterator[Reading]:
    _require(any(mode not in _VOID_MODES for mode in fields[5]))
    yield from _position(*fields[1:5])


def _gll(fields: Parts) -> Iterator[Reading]:
    _require(fields[5] != "V" and fields[6] not in _VOID_MODES)
    yield from _position(*fields[:4])


def _hdt(fields: Parts) -> Iterator[Reading]:
    if fields[0]:
        yield Reading("heading", (_number(fields[0]),))


def _ths(fields: Parts) -> Iterator[Reading]:
    _require(fields[1] not in _VOID_MODES)
    yield from _hdt(fields)


def _wind(header: str, speed: float | None, angle: str, sign: int = 1) -> Iterator[Reading]:
    if speed is not None:
        yield Reading(header, (speed, sign * _number(angle)))


def _mwv(fields: Parts) -> Iterator[Reading]:
    _require(fields[4] != "V")
    if fields[2]:
        yield from _wind({"R": WIND_HEADERS[0], "T": WIND_HEADERS[2]}[fields[1]], _speed(fields[2:4]), fields[0])


def _off_the_bow(header: str, fields: Parts) -> Iterator[Reading]:
    yield from _wind(header, _speed(fields[2:8]), fields[0], -1 if fields[1] == "L" else 1)


def _rpm(fields: Parts) -> Iterator[Reading]:
    _require(fields[4] != "V")
    if fields[2]:
        yield Reading(
            SHAFT_HEADER if fields[0] == "S" else ENGINE_HEADER, (_number(fields[2]),), str(int(fields[1] or 0))
        )
    if pitch := _number(fields[3] or "0"):
        yield Reading("propeller pitch [%]", (pitch,), str(int(fields[1] or 0)))


def _xdr(fields: Parts) -> Iterator[Reading]:
    """Each transducer has four fields: its type, value, unit and name. Only the tachometers of the drive are read."""
    for kind, value, unit, name in zip(*(fields[start::4] for start in range(4))):
        drive = re.match(r"(?i)(shaft|prop)|eng|m/?e(?![a-z])", name)
        if (kind, unit) == ("T", "R") and value and drive:
            yield Reading(SHAFT_HEADER if drive[1] else ENGINE_HEADER, (_number(value),), re.sub(r"\D", "", name))


def _vbw(fields: Parts) -> Iterator[Reading]:
    _require(fields[2] != "V")
    if fields[0]:
        yield Reading("speed log [kn]", (_number(fields[0]),))


def _vhw(fields: Parts) -> Iterator[Reading]:
    if speed := _speed(fields[4:8]):
        yield Reading("speed log [kn]", (speed / KNOT,))


def _dpt(fields: Parts) -> Iterator[Reading]:
    """A positive offset leads from the transducer to the surface. Else the transducer is taken to be at the keel."""
    if fields[0]:
        offset = float(fields[1] or 0)
        yield Reading("water depth [m]" if offset > 0 else "depth below keel [m]", (float(fields[0]) + offset,))


# Each takes the fields, padded with empty ones.
READERS: dict[str, Callable[[Parts], Iterable[Reading]]] = {
    "RMC": _rmc,
    "VTG": _vtg,
    "GGA": _gga,
    "GNS": _gns,
    "GLL": _gll,
    "ZDA": lambda _: (),
    "HDT": _hdt,
    "THS": _ths,
    "MWV": _mwv,
    "VWR": partial(_off_the_bow, WIND_HEADERS[0]),
    "VWT": partial(_off_the_bow, WIND_HEADERS[2]),
    "MWD": lambda fields: _wind(WIND_HEADERS[1], _speed(fields[4:8]), fields[0]),
    "MDA": lambda fields: _wind(WIND_HEADERS[1], _speed(fields[16:20]), fields[12]),
    "RPM": _rpm,
    "XDR": _xdr,
    "VBW": _vbw,
    "VHW": _vhw,
    "DPT": _dpt,
}
