"""The one table of quantities: each with its unit, its range, its usual names and its label."""

from typing import NamedTuple

from trialeval.core.units import DEGREE, DURATION, LARGEST, LENGTH, NUMBER, POSITIVE, Kind

from .wave_names import NAMED_SYSTEMS, wave_names


class Quantity(NamedTuple):
    kind: Kind
    # Besides its own. `name=unit` implies the unit, `name=?` leaves it open, and `~name` gives way to any other name.
    # `~~name` gives way to those too.
    names: str = ""
    tables: tuple[str, ...] = ("runs",)  # the kinds of table that may have it
    label: str = ""  # heads its column in our tables
    decimals: int | None = None  # that are shown; None for four figures
    is_twin: bool = False  # each shaft may have a column of its own
    is_stand_in: bool = False  # it is read only where the quantity that follows from it has no column
    is_optional: bool = False  # it is further evidence, and no fault in it stops an evaluation
    lowest_logged: float | None = None  # a logger goes on while the ship lies still or goes astern

    @property
    def unit(self) -> str:
        """The unit in which it is shown."""
        return self.kind.default_unit or "m/s"

    def in_log(self) -> "Quantity":
        return self if self.lowest_logged is None else self._replace(kind=self.kind._replace(low=self.lowest_logged))


SPEED = Kind("speed", "kn", POSITIVE, 100)
SHAFT_SPEED = Kind("shaft speed", "rpm", POSITIVE, 1000, thousands=True)
POWER = Kind("power", "kW", POSITIVE, thousands=True)
WIND_SPEED = Kind("speed", None, 0, 200)
COURSE = Kind("angle", "deg", -360.5 * DEGREE, 360.5 * DEGREE)
BEARING = COURSE._replace(sided=True)
LOGGED_DRAUGHT = LENGTH._replace(high=40)
POSITION_ANGLE = Kind("angle", "deg", is_position=True)
CURRENT = Kind("speed", "kn", -20, 20)

TIME = Kind("time", "h")
EFFICIENCY = Kind("number", "-", 0.05, 1.2)
SHAFT_EFFICIENCY = EFFICIENCY._replace(low=0.8, high=1)
WATER_TEMPERATURE = Kind("temperature", "degC", -2, 40)
TORQUE = Kind("torque", "kNm", POSITIVE, thousands=True)
HEIGHT = Kind("length", "m", 0, 100)
PERIOD = Kind("time", "s", 0, 100)
AREA = Kind("area", "m2", POSITIVE, 1e6, thousands=True)
DENSITY = Kind("density", "kg/m3", 900, 1300, thousands=True)
DRAUGHT = LENGTH._replace(low=0.02, high=40)
MASS = Kind("mass", None, POSITIVE, thousands=True)
VOLUME = Kind("volume", "m3", POSITIVE, thousands=True)
DEPTH = LENGTH._replace(high=12_000)
MOST_TORQUE_MISMATCH = 0.01  # between a power and that which the torque gives
MOST_PITCH_CHANGE = 0.02  # of the full pitch, for one that counts as fixed
SIDES = ("port", "starboard")
MOTION = ("speed_over_ground", "shaft_speed", "shaft_power")  # their means from a log have an interval
_BOTH = ("runs", "log")

QUANTITIES = {
    "run": Quantity(
        NUMBER, "run number, ~number, ~#, run id, trial number, test number, lauf, fahrt", ("runs", "waves", "reported")
    ),
    "time": Quantity(
        TIME,
        "time stamp, time string, date time, clock, clock time, utc, time of day, ~elapsed time, ~t, zeit, uhrzeit",
        _BOTH,
    ),
    "date": Quantity(TIME, "day, days, day number, datum", _BOTH),
    "heading": Quantity(
        COURSE,
        "hdg, hdt, ~course, true heading, ~true course, ~running direction, ~run direction, heading angle, "
        "~kurs, ~~gyro, "
        "~~gyro compass, ~~compass, ~~direction",
        _BOTH,
        "heading",
        1,
    ),
    "course_over_ground": Quantity(
        COURSE, "cog, gps cog, gps course, ground course, course made good, ~cmg", _BOTH, is_optional=True
    ),
    "speed_over_ground": Quantity(
        SPEED,
        "sog, gps speed, gps sog, ground speed, ~speed, vg, v g, geschwindigkeit",
        _BOTH,
        "over ground",
        3,
        lowest_logged=0,
    ),
    "shaft_speed": Quantity(
        SHAFT_SPEED,
        "rpm=rpm, shaft rpm=rpm, ~engine rpm=rpm, ~me rpm=rpm, rps=Hz, shaft rps=Hz, ~revolutions, ~engine speed, "
        "~shaft revolutions, ~engine revolutions, ~me revolutions, rate of revolutions, ~n, drehzahl, "
        "revolutions per minute=rpm, shaft revolutions per minute=rpm, revolutions per min=rpm",
        (*_BOTH, "reported"),
        "shaft speed",
        2,
        is_twin=True,
        lowest_logged=-SHAFT_SPEED.high,
    ),
    "shaft_power": Quantity(
        POWER,
        "~power, delivered power, ~p, pd, ~kw=kW, shp=?, leistung, wellenleistung, ~shaft output, ~shaft horsepower=?",
        (*_BOTH, "reported"),
        "power",
        is_twin=True,
        lowest_logged=-LARGEST,
    ),
    "shaft_torque": Quantity(TORQUE, "torque, ~q, drehmoment", _BOTH, is_twin=True, lowest_logged=-LARGEST),
    "wind_speed": Quantity(
        WIND_SPEED, "relative wind speed, relative wind, ~wind, aws, rws, windgeschwindigkeit", _BOTH, "wind", 1
    ),
    "wind_angle": Quantity(
        BEARING,
        "~wind direction, relative wind angle, relative wind direction, awa, rwa, rwd, windrichtung",
        _BOTH,
        "wind from",
        0,
    ),
    "true_wind_speed": Quantity(WIND_SPEED, "true wind, tws", _BOTH),
    "true_wind_direction": Quantity(COURSE, "twd", _BOTH),
    "true_wind_angle": Quantity(BEARING, "twa", _BOTH),
    "start_time": Quantity(TIME, "start"),
    "end_time": Quantity(TIME, "end, stop time, finish time"),
    "duration": Quantity(
        DURATION, "run duration, dauer, ~run time, ~mile time, ~time on mile, ~time taken, ~stopwatch"
    ),
    "distance": Quantity(Kind("length", None, POSITIVE, 1e5), "run length, run distance, mile=nmi", is_stand_in=True),
    "counted_revolutions": Quantity(
        NUMBER._replace(low=POSITIVE, thousands=True), "revolutions count, counter", is_stand_in=True
    ),
    "brake_power": Quantity(
        POWER,
        "pb, bhp=?, brake horsepower=?, ~engine power, ~engine output, ~me power, ~me output, ~output",
        is_twin=True,
        is_stand_in=True,
    ),
    "wind_force": Quantity(
        NUMBER, "beaufort, bft, bf, true wind force, relative wind force, beaufort number", is_stand_in=True
    ),
    "speed_log": Quantity(
        SPEED, "doppler log, em log, doppler speed, doppler speed log", _BOTH, label="log", decimals=2, is_optional=True
    ),
    "water_depth": Quantity(
        DEPTH,
        "~depth, sea depth, depth of water, wassertiefe",
        _BOTH,
        "depth",
        1,
        is_optional=True,
    ),
    "depth_below_keel": Quantity(
        DEPTH,
        "depth under keel, ukc, under keel clearance, dbk",
        _BOTH,
        "below keel",
        1,
        is_optional=True,
    ),
    "draught_aft": Quantity(LOGGED_DRAUGHT, "draft aft", ("log",), "draught aft", 2, is_optional=True),
    "draught_fore": Quantity(
        LOGGED_DRAUGHT, "draft fore, draft fwd, draught fwd", ("log",), "draught fore", 2, is_optional=True
    ),
    "propeller_pitch": Quantity(Kind("number", "%", -2, 2), "cpp pitch", ("log",), is_optional=True),
    "approach_elasticity": Quantity(NUMBER._replace(low=-20, high=20)),
    "approach_elasticity_radius": Quantity(NUMBER._replace(low=POSITIVE)),
    "current": Quantity(CURRENT),
    "set_aside": Quantity(NUMBER),
    "sea_height": Quantity(HEIGHT, "wave height, significant wave height, hs"),
    "sea_period": Quantity(PERIOD, "wave period"),
    "sea_angle": Quantity(BEARING, "sea direction, wave angle, wave direction, relative wave direction"),
    "swell_height": Quantity(HEIGHT),
    "swell_period": Quantity(PERIOD),
    "swell_angle": Quantity(BEARING, "swell direction, relative swell direction"),
    "thrust": Quantity(Kind("force", "kN", thousands=True), "shaft thrust", ("log",), is_twin=True),
    "latitude": Quantity(POSITION_ANGLE, "~lat, ~gps lat, ~gps latitude", ("log",), is_stand_in=True),
    "longitude": Quantity(POSITION_ANGLE, "~lon, ~long, ~lng, ~gps lon, ~gps longitude", ("log",), is_stand_in=True),
}
WAVE_KINDS = {"height": HEIGHT, "period": PERIOD, "angle": BEARING}
QUANTITIES |= {
    f"{system}_{part}": Quantity(kind, wave_names(system, part), ("runs", "waves"), is_stand_in=True)
    for system in NAMED_SYSTEMS
    for part, kind in WAVE_KINDS.items()
}
QUANTITIES |= {f"{name}_radius": Quantity(QUANTITIES[name].kind._replace(low=0)) for name in MOTION}
APPROACH = "approach_elasticity"  # −(V_G/P) ∂P/∂V at the run's shaft speed, from the approach to the run
OPTIONAL = tuple(name for name, quantity in QUANTITIES.items() if quantity.is_optional)
EVIDENCE = tuple(name for name in OPTIONAL if name != "course_over_ground")  # these are kept as they are
TWIN_QUANTITIES = tuple(name for name, quantity in QUANTITIES.items() if quantity.is_twin)


def _of_table(table: str) -> dict[str, Quantity]:
    return {name: quantity for name, quantity in QUANTITIES.items() if table in quantity.tables}


# In a run table these names usually head somebody's result, and in a log the instrument.
_LOGGED_SPEED_LOG = QUANTITIES["speed_log"]._replace(
    names=f"{QUANTITIES['speed_log'].names}, stw, speed through water, water speed, log speed, speed lw"
)
# The columns of each kind of table. In the small ones, a plain word such as `speed` has a meaning of its own.
VOCABULARIES: dict[str, dict[str, Quantity]] = {
    "runs": _of_table("runs"),
    "waves": {
        "height": Quantity(HEIGHT, "~height, wave height, significant height, hs"),
        "period": Quantity(PERIOD, "~period, wave period"),
        "angle": Quantity(BEARING, "~angle, ~direction, wave angle, wave direction"),
        "time": QUANTITIES["time"]._replace(names="time stamp, date time, clock, utc, time of day, valid time, zeit"),
        "date": QUANTITIES["date"]._replace(names="datum"),
        **{f"sea_{part}": Quantity(kind, is_stand_in=True) for part, kind in WAVE_KINDS.items()},
        **{f"swell_{part}": QUANTITIES[f"swell_{part}"] for part in WAVE_KINDS},
        **_of_table("waves"),
    },
    # As release 1.3 read a table of waves. Its reports are checked with these names.
    "plain_waves": {
        "run": QUANTITIES["run"],
        "height": Quantity(HEIGHT, "wave height, sea height, swell height, significant height, hs"),
        "period": Quantity(PERIOD, "wave period, sea period, swell period"),
        "angle": Quantity(BEARING, "direction, wave angle, wave direction, sea angle, swell angle"),
    },
    "reported": {
        **_of_table("reported"),
        "speed_through_water": Quantity(SPEED, "stw, speed"),
        "current": Quantity(CURRENT, "current speed"),
        "propulsive_efficiency": Quantity(EFFICIENCY, "eta d, etad, efficiency"),
    },
    "log": {name: quantity.in_log() for name, quantity in _of_table("log").items()} | {"speed_log": _LOGGED_SPEED_LOG},
    "wind_coefficients": {
        "angle": Quantity(BEARING, "wind angle, direction, awa, relative wind angle, relative wind direction"),
        "coefficient": Quantity(Kind("number", "-", -5, 5), "caa, c aa, wind coefficient, cx, c x, cda"),
    },
    "open_water": {
        "advance_ratio": Quantity(NUMBER._replace(low=0, high=3), "j, advance coefficient"),
        "torque_coefficient": Quantity(NUMBER._replace(low=-0.5, high=3), "kq, k q, 10kq, 10 kq, 10 k q"),
    },
    "penalty": {"shortfall": Quantity(SPEED, "deficiency, speed deficiency"), "amount": Quantity(NUMBER, "penalty")},
    "model_test": {
        "speed": Quantity(SPEED, "speed through water, vs, v s, v"),
        "power": Quantity(
            POWER,
            "shaft power, delivered power, pd, p d, ~pb, ~p b, ~brake power, ~p, ~~ps, ~~p s, ~~pdt, ~~pds, ~~pbs, "
            "~~pst, ~~engine power, ~~shp=?, ~~dhp=?, ~~bhp=?, ~~shaft horsepower=?, ~~delivered horsepower=?, "
            "~~brake horsepower=?",
        ),
        "shaft_speed": Quantity(
            SHAFT_SPEED,
            "rpm=rpm, shaft rpm=rpm, rps=Hz, ~n, ns, n s, nt, n t, ~revolutions, shaft revolutions, "
            "rate of revolutions",
            is_optional=True,
        ),
        "propulsive_efficiency": Quantity(
            EFFICIENCY, "eta d, etad, η d, ηd, qpc, quasi propulsive coefficient", is_optional=True
        ),
        "draught": Quantity(DRAUGHT, "draft, mean draught, ~t=?, ~tm", is_optional=True),
    },
}
WAVE_QUANTITIES = frozenset(name for name in VOCABULARIES["waves"] if name.endswith(tuple(WAVE_KINDS)))
