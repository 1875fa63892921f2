"""The one table of the trial file's keys. The reader, the manual's list and the pricing of choices come from it.

A key's role says how a report shows it, and whether it may differ from the file that the parties agreed on.
"""

import math
from collections.abc import Iterable, Mapping
from functools import cache
from typing import NamedTuple

from trialeval.core.units import DEGREE, DURATION, HOUR, KNOT, LENGTH, NUMBER, Kind
from trialeval.model.particulars import EDITIONS, EEDI_METHODS

from .conditions import CONDITION_KEYS
from .contract import DOUBT_GOES_TO, FRACTIONS, POWER_PLACES
from .conventions import CHOICES, REQUIRED_PARAMETERS, STATEABLE_PRIORS
from .particulars import (
    CURRENT_METHODS,
    SHALLOW_WATER_METHODS,
    SHIP_TYPES,
    UNCERTAINTIES,
    WAVE_HEIGHT_LIMITS,
    WAVE_METHODS,
    WIND_EXPONENTS,
)
from .quantities import (
    AREA,
    BEARING,
    COURSE,
    DENSITY,
    DEPTH,
    DRAUGHT,
    EFFICIENCY,
    POWER,
    SHAFT_EFFICIENCY,
    SHAFT_SPEED,
    SPEED,
    VOLUME,
    WATER_TEMPERATURE,
    WIND_SPEED,
)

CLAUSE = "clause"  # of the contract
RECORD = "record"  # of the day, or how its tables are laid out
PARTICULAR = "particular"  # of the ship
CHOICE = "choice"  # someone's judgement, which has a price in knots
READING = "reading"  # how a record is meant. It has its effect in knots too, but counts for no agreed code

SHORTFALL = SPEED._replace(low=0, high=5 * KNOT)
_WATERLINE = LENGTH._replace(low=0.1, high=400)
_EXPECTED_HEIGHT = LENGTH._replace(low=0, high=8)
_STATED_CURRENT = Kind("speed", "kn", -10, 10)
_POSITIVE_PRIORS = ("propeller_elasticity", "wind_drag", "sea_drag", "swell_drag", "sea_growth", "anemometer_gain")


def _share(most: float) -> Kind:
    return Kind("number", "%", 0, most)


class Key(NamedTuple):
    role: str
    help: str  # for the manual; empty where the key above it says all
    kind: Kind | None = None  # of a quantity
    options: tuple[str, ...] = ()  # of a word. The first is the default, unless the help says otherwise
    default: str | None = None  # as it would be typed, where its reader does not say; empty for none
    has_usual_value: bool = False  # a particular that is estimated, or done without, where the file lacks it

    @property
    def unit(self) -> str:
        """Of a bare number."""
        return (self.kind and self.kind.default_unit) or ""


def _word(role: str, help: str, options: Iterable[str]) -> Key:
    return Key(role, help, options=tuple(options))


def _optional(help: str, kind: Kind | None = None, options: Iterable[str] = (), default: str | None = None) -> Key:
    return Key(PARTICULAR, help, kind, tuple(options), default, has_usual_value=True)


def _prior_kind(name: str) -> Kind:
    if name == "current_mean" or "tide" in name:
        return _STATED_CURRENT
    return Kind("number", "-", 1e-3 if name in _POSITIVE_PRIORS else -100, 1000)


def _under(parent: str, keys: Mapping[str, Key]) -> dict[str, Key]:
    return {f"{parent}.{name}": key for name, key in keys.items()}


_SHIP = {
    "name": Key(PARTICULAR, "text for the report"),
    "hull_number": Key(PARTICULAR, "the same"),
    "imo_number": Key(PARTICULAR, "the same"),
    "design": Key(RECORD, "names her [series of sisters](archives.md#series)"),
    "propeller_diameter": Key(PARTICULAR, "required", LENGTH._replace(low=0.01, high=30)),
    "length": Key(PARTICULAR, "between perpendiculars", LENGTH._replace(low=0.5, high=1000)),
    "beam": Key(PARTICULAR, "moulded", LENGTH._replace(high=150)),
    "shafts": Key(PARTICULAR, "their number"),
    "shaft_height": Key(PARTICULAR, "above the base line", LENGTH._replace(low=-30, high=30)),
    "pitch": _optional(
        "write `controllable` if the pitch was changed between double runs", options=("fixed", "controllable")
    ),
    "mcr": Key(CLAUSE, "the maximum continuous rating at the brake, of all engines", POWER),
    "mcr_shaft_speed": Key(CLAUSE, "the propeller's, at that rating", SHAFT_SPEED),
    "shaft_efficiency": Key(CLAUSE, "converts a brake or delivered power to the shaft's", SHAFT_EFFICIENCY),
    "draught": _optional("the mean on trial, if `trial` has no draughts", DRAUGHT),
    "block_coefficient": _optional("on trial", NUMBER._replace(low=0.2, high=1)),
    "wetted_area": _optional("on trial", AREA),
    "waterplane_area": _optional("on trial", AREA),
    "midship_area": _optional("on trial", AREA._replace(high=3000)),
    "transverse_area": _optional("the frontal area above the water", AREA),
    "wind_coefficients": _optional("the [wind's resistance](traditional.md#wind) by its angle"),
    "anemometer_height": _optional("above the water", LENGTH._replace(low=1, high=120)),
    "bow_length": _optional("from the bow to 95 % of the beam", LENGTH._replace(high=400)),
    "entrance_length": _optional("from the bow to 99 % of the beam", _WATERLINE),
    "stern_length": _optional("the same from the stern", _WATERLINE),
    "ship_type": _optional("estimates the entrance and stern lengths; no default", options=SHIP_TYPES, default=""),
    "pitch_gyradius": _optional(
        "over the length; 0.25 by default", NUMBER._replace(low=0.15, high=0.4), default="0.25"
    ),
    "open_water": _optional("a table of `J` and `KQ`, for the propeller's slope"),
    "propulsive_efficiency": _optional("η_D, from the model tests", EFFICIENCY),
    "load_variation": _optional("ξ_P and ξ_n, as `{power, shaft_speed}`"),
    "load_variation.power": _optional("", NUMBER._replace(low=-1, high=1)),
    "load_variation.shaft_speed": _optional("", NUMBER._replace(low=-1, high=1)),
}
_TRIAL = {
    "yard": Key(RECORD, "text for the report"),
    "owner": Key(RECORD, "the same"),
    "place": Key(RECORD, "the same"),
    "draught_aft": Key(RECORD, "as read", DRAUGHT),
    "draught_fore": Key(RECORD, "as read", DRAUGHT),
    "displacement": Key(RECORD, "a volume, or a mass in t", VOLUME),
    "water_depth": Key(RECORD, "from the surface", DEPTH),
    "water_temperature": Key(RECORD, "of the sea", WATER_TEMPERATURE),
    "water_density": Key(RECORD, "1025 by default", DENSITY),
    "water_salinity": Key(RECORD, "or `from_density`; gives viscosity and density", Kind("salinity", "g/kg", 0, 42)),
    "water_viscosity": Key(RECORD, "kinematic", Kind("viscosity", "m2/s", 5e-7, 2.5e-6)),
    "air_density": Key(RECORD, "1.225, unless the next three give it", Kind("density", "kg/m3", 0.9, 1.6)),
    "air_pressure": Key(RECORD, "on deck", Kind("pressure", "hPa", 8e4, 1.1e5, thousands=True)),
    "air_temperature": Key(RECORD, "on deck", Kind("temperature", "degC", -40, 55)),
    "air_humidity": Key(RECORD, "relative", _share(1)),
    "reference_course": Key(RECORD, "the current counts along it; by default the first heading", COURSE),
    "run_length": Key(READING, "as in `1 nmi`", LENGTH),
    "time_zone": Key(RECORD, 'of the protocol\'s clock, as in `"+08:00"`; for records that are in UTC'),
    "time_marks": _word(RECORD, "which part of a run its time is", ("middle", "start")),
    "wind_angles": _word(READING, "what an angle says", ("from", "towards")),
    "wave_angles": _word(READING, "the same", ("from", "towards")),
    "wave_periods": _word(READING, "which were recorded", ("mean", "peak")),
    "wave_height_by": _word(RECORD, "how it was found", WAVE_HEIGHT_LIMITS),
}
# What a condition needs from the day, where that is no key of the list above.
FURTHER_RECORDS = {
    key.day_key: Key(RECORD, "on trial", key.kind) for key in CONDITION_KEYS if key.day_key not in _TRIAL
}
_CONTRACT = {
    "speed": Key(CLAUSE, "the guaranteed speed", SPEED),
    "power": Key(CLAUSE, "or a share of `ship.mcr`, as in `85 %`, which is a brake power", POWER),
    "power_at": _word(CLAUSE, "where the power is meant", POWER_PLACES),
    "sea_margin": Key(CLAUSE, "with `15 %`, the power is divided by 1.15", _share(0.6)),
    "shaft_speed": Key(CLAUSE, "at the contract power", SHAFT_SPEED),
    "draught": Key(CLAUSE, "or `trial`, or a name such as `design`", DRAUGHT),
    **{key.name: Key(CLAUSE, key.help, key.kind) for key in CONDITION_KEYS},
    "wind": Key(CLAUSE, "from ahead, as in `Bft 2` or `5 m/s`; or `{speed, angle}`", WIND_SPEED._replace(high=25)),
    "trial_weather": Key(CLAUSE, "the worst in which the trial counts. A limit, and no correction"),
    "trial_weather.wind": Key(CLAUSE, "as in `Bft 4`", WIND_SPEED._replace(high=25)),
    "trial_weather.wave_height": Key(CLAUSE, "as in `1 m` or `sea state 3`", _EXPECTED_HEIGHT),
    "allowance": Key(CLAUSE, "the shortfall up to which there is no penalty", SHORTFALL, default="0 kn"),
    "penalty": Key(CLAUSE, "what a shortfall [costs](contract.md#the-settlement)"),
    "penalty.amount": Key(CLAUSE, "for each step, as in `50000 USD`"),
    "penalty.per": Key(CLAUSE, "the step of speed", SHORTFALL._replace(low=0.001 * KNOT)),
    "penalty.fractions": _word(CLAUSE, "what a part of a step costs", FRACTIONS),
    "penalty.at_most": Key(CLAUSE, "a sum; or a shortfall, whose sum is then the most"),
    "cancellation": Key(CLAUSE, "the shortfall beyond which the owner may cancel", SHORTFALL),
    "undecided": _word(CLAUSE, "who gets the doubt", DOUBT_GOES_TO),
}
_MODEL_TESTS = {
    "trial_draught": Key(CLAUSE, "a table of `speed` and `power`, with its loading"),
    "contract_draught": Key(CLAUSE, "the same"),
    "eedi_draught": Key(CLAUSE, "the same"),
    "radius": Key(CHOICE, "the 95 % error of the ratio between two draughts", _share(0.2)),
}
_EEDI = {
    "method": _word(RECORD, "the method for the reference speed alone", EEDI_METHODS),
    "draught": _word(
        CLAUSE, "whose model test converts the speed. It is seldom the contract's", ("eedi", "contract", "trial")
    ),
    "mcr": Key(CLAUSE, "P_ME is 75 % of it; by default `ship.mcr`. A permanent limit belongs here", POWER),
    "limited_mcr": Key(CLAUSE, "a limit that can be overridden. P_ME is 83 % of it, if that is less", POWER),
    "power": Key(CLAUSE, "P_ME itself, as with a shaft generator", POWER),
    "shaft_efficiency": Key(CLAUSE, "by default the ship's, or else 0.99", SHAFT_EFFICIENCY),
}
_INSTRUMENTS = {
    "shaft_power": Key(CHOICE, "the 95 % error that all readings share", _share(0.2)),
    "shaft_speed": Key(CHOICE, "the same", _share(0.2)),
    "speed_over_ground": Key(CHOICE, "the same", _share(0.2)),
    "torque_zero": Key(CHOICE, "what the meter showed with no load, as in `{before: 0 kNm, after: 12 kNm}`"),
}
_CONVENTIONS = {
    "fit": _word(CHOICE, "the agreed method", ("joint", "staged", "traditional")),
    "suspects": _word(CHOICE, "whether a run that may be faulty counts for less", ("weighed", "kept")),
    "approaches": _word(
        CHOICE, "whether they give the [propeller's slope](logs.md#the-approaches)", ("used", "unused")
    ),
    "current": Key(CHOICE, "fitted, unless it is `none` or [given](trial-file.md#a-given-current)"),
    "priors": _word(CHOICE, "or a mapping of [single priors](theory/method.md#priors)", ("generic", "particulars")),
    "priors.base": _word(CHOICE, "what the others are", ("generic", "particulars")),
    "priors.from": Key(CHOICE, "the file of a [sister ship's trial](comparing.md#trims-and-sister-ships-together)"),
    **{f"priors.{name}": Key(CHOICE, "", _prior_kind(name)) for name in STATEABLE_PRIORS},
    "water": _word(
        CHOICE, "this key and the following are of the [staged fit](theory/method.md#the-staged-fit)", CHOICES["water"]
    ),
    "wind": _word(CHOICE, "its law", CHOICES["wind"]),
    "waves": _word(CHOICE, "their law", CHOICES["waves"]),
    "wind_smoothing": Key(CHOICE, "`none`, or the order of a polynomial in time", default="none"),
    "fixed": Key(CHOICE, "[parameters](trial-file.md#the-staged-fits-conventions) that are not fitted"),
    **{f"fixed.{name}": Key(CHOICE, "") for name in REQUIRED_PARAMETERS},
    "fairing": Key(CHOICE, "`none`, `true`, or `{without: [8, 9]}`", default="none"),
    "required_speed": _word(CHOICE, "the speed that the second solve uses", CHOICES["required_speed"]),
    "required_power": _word(CHOICE, "the same", CHOICES["required_power"]),
}
_ERROR_KINDS = {"%": _share(3), "deg": Kind("angle", "deg", 0, math.pi / 2)}


def _uncertainty(name: str) -> Key:
    usual, unit = UNCERTAINTIES[name]
    hangs_on_other_keys = name in ("shaft_power", "speed_over_ground", "wave_method")
    return Key(CHOICE, "", _ERROR_KINDS[unit], default=None if hangs_on_other_keys else f"{usual} {unit}")


_TRADITIONAL = {
    "edition": Key(CHOICE, "sets [its defaults](traditional.md#editions) together; none by default", options=EDITIONS),
    "current": _word(CHOICE, "iterative by default, from eight runs on", CURRENT_METHODS),
    "wind_exponent": _word(CHOICE, "the 2015 edition has 1/7", WIND_EXPONENTS),
    "waves": _word(CHOICE, "their [method](traditional.md#waves)", WAVE_METHODS),
    "spreading": _word(CHOICE, "of the waves; `true` by default for SNNM", ("false", "true")),
    "shallow_water": _word(CHOICE, "every fit follows this choice", SHALLOW_WATER_METHODS),
    "uncertainties": Key(CHOICE, "the [errors of its inputs](traditional.md#the-interval)"),
    **{f"uncertainties.{name}": _uncertainty(name) for name in UNCERTAINTIES},
    "reference_displacement": Key(CLAUSE, "the older name of `contract.trial_displacement`", VOLUME),
}
_EXPECTED = {
    "wind": Key(RECORD, "the true wind", WIND_SPEED._replace(high=25)),
    "wind_angle": Key(RECORD, "off the bow, on the first course", BEARING),
    "sea": Key(RECORD, "its height, if it will be recorded", _EXPECTED_HEIGHT),
    "swell": Key(RECORD, "its height", _EXPECTED_HEIGHT),
    "swell_angle": Key(RECORD, "off the bow", BEARING),
    "double_run": Key(RECORD, "the time that one takes", Kind("time", "h", 60, 12 * HOUR)),
    "lowest_power": Key(RECORD, "that may be sailed: a shaft power, or a share of the MCR", POWER),
    "highest_power": Key(RECORD, "the same", POWER),
}
_LOG = {
    "offset": Key(RECORD, "added to its times", Kind("time", None, -1e10, 1e10)),
    "windows": Key(CHOICE, "the runs, if they are not to be found"),
    "shortest_run": Key(CHOICE, "180 s by default", DURATION._replace(low=0.1), default="180 s"),
    "heading_tolerance": Key(CHOICE, "3° by default", Kind("angle", "deg", 0.1 * DEGREE, 45 * DEGREE), default="3 deg"),
    "shaft_speed_tolerance": Key(CHOICE, "1.5 % by default", Kind("number", "%", 0.0005, 0.5), default="1.5 %"),
}

KEYS: dict[str, Key] = {
    "format": Key(CLAUSE, "3. A file without it is of [format 1](formats.md)"),
    "id": Key(RECORD, "by default the file's name"),
    "title": Key(RECORD, "text"),
    "date": Key(RECORD, "times without a date start on it"),
    "runs": Key(RECORD, "the [run table](tables.md#the-run-table)"),
    "sea": Key(RECORD, "`height`, `period` and `angle`: one mapping, a table of runs, or a [record by time](waves.md)"),
    "swell": Key(RECORD, "the same"),
    "exclude": Key(CHOICE, "runs to leave out, as in `- {runs: [1, 2], reason: rudder moved}`"),
    "corrections": Key(CHOICE, "as in `- {run: 3, shaft_power: 11549 kW, reason: misprint}`"),
    "confirmed": Key(
        CHOICE, "keys whose [unlikely values](findings.md#unlikely-values) are right, as in `[ship.beam]`"
    ),
    "at_wind": Key(RECORD, "the `speed` and `angle` of a true wind, for a second result; as `--wind`, `--wind-angle`"),
    "at_wind.speed": Key(RECORD, "", WIND_SPEED),
    "at_wind.angle": Key(RECORD, "", BEARING),
    "reported": Key(RECORD, "someone else's results, for [`audit`](audit.md)"),
    "reported.speed": Key(RECORD, "the one speed that they claim at the contract's conditions", SPEED),
    "reported.steps": Key(RECORD, "their corrections, as in `{current: -0.26 kn, wind: 0.15 kn}`"),
    "columns": Key(RECORD, "this key and the following say [how tables are read](tables.md#options)"),
    "units": Key(RECORD, "of columns"),
    "sources": Key(RECORD, "of a log's channels"),
    "encoding": Key(RECORD, "a code page"),
    "decimal": _word(RECORD, "found by default", ("point", "comma")),
    "date_order": _word(RECORD, "found by default", ("day_first", "month_first", "year_first")),
    "ship": Key(PARTICULAR, "the ship"),
    **_under("ship", _SHIP),
    "trial": Key(RECORD, "the day"),
    **_under("trial", _TRIAL | FURTHER_RECORDS),
    "contract": Key(CLAUSE, "the [clause](contract.md)"),
    **_under("contract", _CONTRACT),
    "model_tests": Key(CLAUSE, "they convert to [another draught](model-tests.md)"),
    **_under("model_tests", _MODEL_TESTS),
    "eedi": Key(CLAUSE, "the [reference speed](eedi.md)"),
    **_under("eedi", _EEDI),
    "instruments": Key(CHOICE, "the meters' errors"),
    **_under("instruments", _INSTRUMENTS),
    "conventions": Key(CHOICE, "how the runs are fitted"),
    **_under("conventions", _CONVENTIONS),
    "traditional": Key(CHOICE, "the [traditional method](traditional.md)"),
    **_under("traditional", _TRADITIONAL),
    "expected": Key(RECORD, "what a trial is [planned](planning.md) for"),
    **_under("expected", _EXPECTED),
    "log": Key(RECORD, "a [logger's record](logs.md), in place of `runs`"),
    **_under("log", _LOG),
}

# Format 1 had these under `traditional`, where they are still read.
_NOT_OF_HULL = ("name", "hull_number", "imo_number", "propeller_diameter", "length", "shafts", "shaft_height", "pitch")
HULL_KEYS = tuple(
    name
    for name, key in _SHIP.items()
    if key.role == PARTICULAR and "." not in name and name not in (*_NOT_OF_HULL, "open_water")
)
DAY_KEYS = (
    *("water_temperature", "water_viscosity", "water_salinity", "wave_periods", "wave_height_by"),
    *("air_density", "air_pressure", "air_temperature", "air_humidity"),
)
OLD_PLACES = {
    **{name: f"ship.{name}" for name in HULL_KEYS},
    **{name: f"trial.{name}" for name in DAY_KEYS},
    "model_tests": "model_tests",
    "eedi": "eedi",
}


def in_own_place(path: str) -> str:
    """The path of a key, also if it stands in its old place under `traditional`."""
    if not path.startswith("traditional."):
        return path
    _, name, *rest = path.split(".")
    return ".".join([OLD_PLACES[name], *rest]) if name in OLD_PLACES else path


@cache
def keys_under(parent: str) -> tuple[str, ...]:
    """The names of the keys right below this one; of the whole file for an empty name."""
    splits = (path.rpartition(".") for path in KEYS)
    return tuple(name for above, _, name in splits if above == parent)
