"""The columns that each kind of table can have, and the usual names for them."""

from typing import NamedTuple

from trialeval.core.units import DEGREE
from trialeval.parsing.numbers import DURATION, NUMBER, POSITIVE, Kind


class Quantity(NamedTuple):
    kind: Kind
    # Besides its own. `name=unit` implies the unit, `name=?` leaves it open, and `~name` gives way to any other name.
    names: str = ""


SPEED = Kind("speed", "kn", POSITIVE, 100)
SHAFT_SPEED = Kind("shaft speed", "rpm", POSITIVE, 1000, thousands=True)
POWER = Kind("power", "kW", POSITIVE, thousands=True)
WIND_SPEED = Kind("speed", None, 0, 200)
COURSE = Kind("angle", "deg", -360.5 * DEGREE, 360.5 * DEGREE)
BEARING = COURSE._replace(sided=True)
CURRENT = Kind("speed", "kn", -20, 20)

TIME = Kind("time", "h")
EFFICIENCY = Kind("number", "-", 0.05, 1.2)
TWIN_QUANTITIES = ("shaft_speed", "shaft_power", "shaft_torque", "thrust", "brake_power")
# These are read only where the quantity that follows from them has no column.
STAND_INS = ("distance", "counted_revolutions", "brake_power", "wind_force", "latitude", "longitude")
RADIUS_QUANTITIES = ("speed_over_ground", "shaft_speed", "shaft_power")

_RUN = {"run": Quantity(NUMBER, "run number, ~number, ~#, run id, trial number, test number, lauf, fahrt")}
_PROPELLER = {
    "shaft_speed": Quantity(
        SHAFT_SPEED,
        "rpm=rpm, shaft rpm=rpm, ~engine rpm=rpm, ~me rpm=rpm, rps=Hz, shaft rps=Hz, ~revolutions, ~engine speed, "
        "~shaft revolutions, ~engine revolutions, ~me revolutions, rate of revolutions, ~n, drehzahl",
    ),
    "shaft_power": Quantity(
        POWER,
        "~power, delivered power, ~p, pd, ~kw=kW, shp=?, leistung, wellenleistung, ~shaft output, ~shaft horsepower=?",
    ),
}
_MEASURED = {
    "time": Quantity(
        TIME, "time stamp, date time, clock, clock time, utc, time of day, ~elapsed time, ~t, zeit, uhrzeit"
    ),
    "date": Quantity(TIME, "day, datum"),
    "heading": Quantity(
        COURSE,
        "hdg, ~course, ~cog, ~course over ground, true heading, ~true course, ~running direction, "
        "~run direction, heading angle, ~kurs",
    ),
    "speed_over_ground": Quantity(SPEED, "sog, gps speed, gps sog, ground speed, ~speed, vg, v g, geschwindigkeit"),
    **_PROPELLER,
    "shaft_torque": Quantity(Kind("torque", "kNm", POSITIVE, thousands=True), "torque, ~q, drehmoment"),
    "wind_speed": Quantity(WIND_SPEED, "relative wind speed, relative wind, ~wind, aws, rws, windgeschwindigkeit"),
    "wind_angle": Quantity(
        BEARING, "~wind direction, relative wind angle, relative wind direction, awa, rwa, rwd, windrichtung"
    ),
    "true_wind_speed": Quantity(WIND_SPEED, "true wind, tws"),
    "true_wind_direction": Quantity(COURSE, "twd"),
    "true_wind_angle": Quantity(BEARING, "twa"),
}
_HEIGHT, _PERIOD = Kind("length", "m", 0, 100), Kind("time", "s", 0, 100)
_WAVES = {
    "height": Quantity(_HEIGHT, "wave height, sea height, swell height, significant height, hs"),
    "period": Quantity(_PERIOD, "wave period, sea period, swell period"),
    "angle": Quantity(BEARING, "direction, wave angle, wave direction, sea angle, swell angle"),
}
_WAVES_IN_RUNS = {
    "sea_height": Quantity(_HEIGHT, "wave height, significant wave height, hs"),
    "sea_period": Quantity(_PERIOD, "wave period"),
    "sea_angle": Quantity(BEARING, "sea direction, wave angle, wave direction, relative wave direction"),
    "swell_height": Quantity(_HEIGHT),
    "swell_period": Quantity(_PERIOD),
    "swell_angle": Quantity(BEARING, "swell direction, relative swell direction"),
}


def _from(name: str, low: float) -> Quantity:
    return _MEASURED[name]._replace(kind=_MEASURED[name].kind._replace(low=low))


VOCABULARIES: dict[str, dict[str, Quantity]] = {
    "runs": {
        **_RUN,
        **_MEASURED,
        "start_time": Quantity(TIME, "start"),
        "end_time": Quantity(TIME, "end, stop time, finish time"),
        "duration": Quantity(
            DURATION, "run duration, dauer, ~run time, ~mile time, ~time on mile, ~time taken, ~stopwatch"
        ),
        "distance": Quantity(Kind("length", None, POSITIVE, 1e5), "run length, run distance, mile=nmi"),
        "counted_revolutions": Quantity(Kind("number", "-", POSITIVE, thousands=True), "revolutions count, counter"),
        "brake_power": Quantity(
            POWER, "pb, bhp=?, brake horsepower=?, ~engine power, ~engine output, ~me power, ~me output, ~output"
        ),
        "wind_force": Quantity(NUMBER, "beaufort, bft, bf, true wind force, relative wind force, beaufort number"),
        "current": Quantity(CURRENT),
        "set_aside": Quantity(NUMBER),
        **_WAVES_IN_RUNS,
        **{f"{name}_radius": Quantity(_MEASURED[name].kind._replace(low=0)) for name in RADIUS_QUANTITIES},
    },
    "waves": {**_RUN, **_WAVES},
    "reported": {
        **_RUN,
        "speed_through_water": Quantity(SPEED, "stw, speed"),
        "current": Quantity(CURRENT, "current speed"),
        **_PROPELLER,
        "propulsive_efficiency": Quantity(EFFICIENCY, "eta d, etad, efficiency"),
    },
    "log": {
        **_MEASURED,
        # A logger goes on while the ship lies still or goes astern.
        "speed_over_ground": _from("speed_over_ground", 0),
        **{name: _from(name, -_MEASURED[name].kind.high) for name in ("shaft_speed", "shaft_power", "shaft_torque")},
        "thrust": Quantity(Kind("force", "kN", thousands=True), "shaft thrust"),
        "latitude": Quantity(Kind("angle", "deg"), "~lat, ~gps lat, ~gps latitude"),
        "longitude": Quantity(Kind("angle", "deg"), "~lon, ~long, ~lng, ~gps lon, ~gps longitude"),
    },
    "wind_coefficients": {
        "angle": Quantity(BEARING, "wind angle, direction, awa, relative wind angle, relative wind direction"),
        "coefficient": Quantity(Kind("number", "-", -5, 5), "caa, c aa, wind coefficient, cx, c x, cda"),
    },
    "model_test": {
        "speed": Quantity(SPEED, "speed through water, vs, v s, v"),
        "power": Quantity(POWER, "shaft power, delivered power, pd, p d, ~pb, ~p b, ~brake power, ~p"),
    },
}
