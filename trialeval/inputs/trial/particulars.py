"""The particulars of the ship and the day, the model tests, and the choices of the traditional method."""

import re
from collections.abc import Mapping

import numpy as np

from trialeval.core.units import LENGTH
from trialeval.inputs.columns.options import TableOptions
from trialeval.inputs.documents import key_of, quantity_at, read_displacement, read_share, subsection, word_at
from trialeval.model.contract import USUAL_SHAFT_EFFICIENCY, Engine
from trialeval.model.keys import DAY_KEYS, HULL_KEYS, KEYS, OLD_PLACES, keys_under
from trialeval.model.model_tests import TEST_DRAUGHTS
from trialeval.model.particulars import (
    OF_EDITION,
    WIND_EXPONENTS,
    Eedi,
    Particulars,
)
from trialeval.model.quantities import AREA
from trialeval.model.rules import RULES
from trialeval.model.trial import Conditions
from trialeval.parsing.section import Section, plain_number
from trialeval.parsing.yaml_tree import Node
from trialeval.physics import water
from trialeval.physics.air import STANDARD_AIR_DENSITY, Topsides, air_density, built_in_curves, fujiwara
from trialeval.physics.tables import Tabulated

from .model_tests import TestContext, read_model_tests
from .side_tables import open_whole_table, rows_in_words

_AIR = ("air_pressure", "air_temperature", "air_humidity")
_USUAL_AIR = {"air_pressure": (101_325.0, "1013 hPa"), "air_temperature": (15.0, "15 °C")}
# The fields of Particulars that hold a key's quantity as it stands.
_PLAIN = (
    *(key for key in HULL_KEYS if KEYS[f"ship.{key}"].kind and key != "pitch_gyradius"),
    *("air_density", "water_temperature", "water_viscosity"),
)
_TOPSIDES = {
    "length_overall": LENGTH._replace(high=500),
    "side_area": AREA,
    "deck_area": AREA._replace(low=0),
    "centre_ahead": LENGTH._replace(low=-200, high=200),
    "centre_height": LENGTH._replace(high=100),
    "top_height": LENGTH._replace(high=120),
}
_USUAL_AREA = (20, 1e5)
_TRADITIONAL_KEYS = (*keys_under("traditional"), *OLD_PLACES)


def particulars_section(root: Section, ship: Section, trial: Section) -> Section:
    """All the particulars in one section. Each may stand in its own place, or under `traditional` as in format 1."""
    section = Section(Node(None, ship.place.file, ship.place.line), "ship", None, root.reader)
    section.expect({name: f"traditional.{name}" for name in keys_under("traditional")} | OLD_PLACES)
    section.adopt(ship, (*HULL_KEYS, "open_water"))
    section.adopt(trial, DAY_KEYS)
    section.adopt(root, ("model_tests", "eedi"))
    section.adopt(root.section("traditional", _TRADITIONAL_KEYS), _TRADITIONAL_KEYS)
    return section


def _salinity(section: Section, density: float | None) -> float | None:
    if "water_salinity" not in section:
        return None
    if "water_temperature" not in section:
        section.problem("water_salinity", "the water's temperature is needed too", "Give trial.water_temperature.")
    temperature = quantity_at(section, "water_temperature") or 0.0
    if section.text("water_salinity") != "from_density":
        return quantity_at(section, "water_salinity")
    if density is None:
        section.problem("water_salinity", "there is no density to take it from", "Give trial.water_density.")
    return density and min(max(water.salinity_from(temperature, density), 0), 42)


def density_from_salinity(section: Section) -> float | None:
    """The water's density from its salinity and temperature, for a trial that states no density."""
    salinity = _salinity(section, None)
    temperature = quantity_at(section, "water_temperature")
    return None if salinity is None or temperature is None else water.density(temperature, salinity)


def _air_density(section: Section, stated: float | None) -> float:
    if not any(key in section for key in _AIR):
        return stated or STANDARD_AIR_DENSITY
    if stated:
        section.problem("air_density", "it follows from the air's pressure and temperature too", "Keep one of the two.")
    values = {key: quantity_at(section, key) for key in _AIR}
    for key, (usual, words) in _USUAL_AIR.items():
        if key not in section:
            values[key] = usual
            message = f"The file gives no {key.replace('_', ' ')}, so {words} was taken for the air's density."
            section.reader.note("reading", message, f"If it is known, add trial.{key}.")
    pressure, temperature, humidity = (value or 0.0 for value in values.values())
    return air_density(pressure, temperature, humidity)


def _uncertainties(section: Section) -> dict[str, float]:
    stated = {key: quantity_at(section, key) for key in section.members}
    return {key: radius for key, radius in stated.items() if radius is not None}


def _eedi(parent: Section, tests: Mapping[str, Tabulated | None], engine: Engine) -> Eedi | None:
    if "eedi" not in parent:
        return None
    section = subsection(parent, "eedi")
    method = word_at(section, "method")
    if section.members.keys() == {"method"} and not tests["eedi"]:  # as `init` writes it
        return None
    rated, limited, power = (quantity_at(section, key, (100e3, 200e6)) for key in ("mcr", "limited_mcr", "power"))
    if "power" not in section and engine.mcr is None and "mcr" not in section.reader.rejected:
        section.require("mcr", "9000 kW")
    if not tests["eedi"] and "eedi_draught" not in section.reader.rejected:
        section.require("draught", "eedi")
    draught = word_at(section, "draught")
    if "draught" in section and draught != "trial" and not tests[draught]:
        remedy = f"Give model_tests.{draught}_draught. No other way leads from one draught to another."
        section.lacks("draught", ["draught", f"{draught}_draught"], "there is no model test at this draught", remedy)
    usual = USUAL_SHAFT_EFFICIENCY
    if RULES[parent.reader.format].readings.eedi_takes_shaft_efficiency:
        usual = engine.shaft_efficiency or usual
    for key, default in (("shaft_efficiency", usual), ("mcr", engine.mcr or 0)):
        section.reader.defaults[section.path(key)] = plain_number(default)
    efficiency = quantity_at(section, "shaft_efficiency") or usual
    eedi = Eedi(draught, None if draught == "trial" else tests[draught], efficiency, power, method=method)
    return eedi if power else eedi._replace(rated=rated or engine.mcr, limited=limited)


def _edition(section: Section) -> str | None:
    if "edition" not in section:
        return None
    edition = word_at(section, "edition")
    for key in ("edition", *OF_EDITION):  # each of these is a choice now, whatever its word
        section.reader.usual_values.pop(section.path(key), None)
    return edition


def read_particulars(
    section: Section, options: TableOptions, conditions: Conditions, has_density: bool, context: TestContext
) -> Particulars:
    """The particulars that a file gives, wherever they stand in it."""
    ship, engine = context[:2]
    values = {
        key: quantity_at(section, key, _USUAL_AREA if key_of(section, key).kind is AREA else None) for key in _PLAIN
    }
    values["air_density"] = _air_density(section, values["air_density"])
    variation = subsection(section, "load_variation")
    tests = subsection(section, "model_tests")
    if "model_tests" in section:
        tests.require("trial_draught", "ballast.csv")
    model_tests = read_model_tests(tests, options, context)
    curves = dict.fromkeys(TEST_DRAUGHTS) | {name: test.curve for name, test in model_tests.items()}
    method = word_at(section, "waves")
    spreads = word_at(section, "spreading", "true" if method == "snnm" else "false") == "true"
    wind_exponent = WIND_EXPONENTS[word_at(section, "wind_exponent")]
    shallow_water = word_at(section, "shallow_water")
    # A mass at the reference condition floats in the reference water.
    reference_density = water.REFERENCE_DENSITY if has_density else conditions.water_density
    return Particulars(
        current=word_at(section, "current") if "current" in section else None,
        wind_exponent=wind_exponent,
        wind_coefficients=_wind_coefficients(section, options, values),
        wave_height_by=word_at(section, "wave_height_by"),
        water_density=conditions.water_density if has_density else None,
        load_variation_power=quantity_at(variation, "power"),
        load_variation_shaft_speed=quantity_at(variation, "shaft_speed"),
        reference_displacement=read_displacement(section, "reference_displacement", reference_density, ship),
        tests=model_tests,
        water_salinity=_salinity(section, conditions.water_density),
        waves=method,
        spreading=spreads,
        peak_periods=word_at(section, "wave_periods") == "peak",
        pitch_gyradius=quantity_at(section, "pitch_gyradius") or 0.25,
        ship_type=word_at(section, "ship_type") if "ship_type" in section else None,
        shallow_water=shallow_water,
        edition=_edition(section),
        stated_choices=frozenset(key for key in OF_EDITION if key in section),
        open_water=_open_water(section, options),
        model_test_radius=read_share(tests, "radius", RULES[section.reader.format].errors.model_tests),
        eedi=_eedi(section, curves, engine),
        uncertainties=_uncertainties(subsection(section, "uncertainties")),
    )._replace(**values)  # type: ignore[arg-type]


def _tabulated(section: Section, key: str, options: TableOptions, vocabulary: str) -> Tabulated | None:
    """A table of two columns, sorted by the first. None where it is absent or has a problem."""
    if key not in section:
        return None
    reader = section.reader
    before = len(section.reader.problems)
    with reader.gathering():
        columns = open_whole_table(section, key, options.for_other_table(vocabulary))
        for name in columns.vocabulary.keys() - columns.by_name.keys():
            columns.missing(name)
        pair = [columns.values(name) for name in columns.vocabulary if name in columns]
        columns.finish()
        if len(reader.problems) == before:
            table = Tabulated(*np.array(pair)[:, np.argsort(pair[0], kind="stable")])
            section.means(key, rows_in_words(table, columns))
            return table
    reader.rejected.add(key)
    return None


def _named_curve(parent: Section, values: Mapping[str, float | None]) -> Tabulated | None:
    section = parent.section("wind_coefficients", ("built_in", "fujiwara"))
    if len(section.members) != 1:
        parent.problem("wind_coefficients", "one source is expected here", "Give `built_in` or `fujiwara`.")
    if "built_in" in section:
        curves = built_in_curves()
        return curves[section.choice("built_in", curves)]
    topsides = section.section("fujiwara", _TOPSIDES)
    for key in _TOPSIDES:
        topsides.require(key, "100")
    parent.require("beam", "32 m")
    parent.require("transverse_area", "600 m2")
    given = [
        topsides.quantity(key, kind, _USUAL_AREA if kind.dimension == "area" else None)
        for key, kind in _TOPSIDES.items()
    ]
    numbers = [number for number in (*given, values["beam"], values["transverse_area"]) if number is not None]
    return fujiwara(Topsides(*numbers)) if len(numbers) == len(Topsides._fields) else None


def _wind_coefficients(section: Section, options: TableOptions, values: Mapping[str, float | None]) -> Tabulated | None:
    node = section.members.get("wind_coefficients")
    if node and isinstance(node.value, dict) and {"built_in", "fujiwara"} & node.value.keys():
        table = _named_curve(section, values)
    else:
        table = _tabulated(section, "wind_coefficients", options, "wind_coefficients")
        headers = [one.header for one in section.reader.readings if one.quantity == "coefficient"]
        if table and re.match("(?i)c.?x", headers[-1]) and table.y[np.abs(table.x).argmin()] < 0:
            table = table._replace(y=-table.y)
            message = "The wind's C_X is negative for a head wind, as the ITTC has it, so its sign was turned."
            section.reader.note("reading", message, "None is needed.")
    if table is None:
        return None
    angle, coefficient = table
    if angle[0] >= 0 and angle[-1] < np.pi + 0.01:  # one side stands for both
        angle = np.append(angle, -angle)
        coefficient = np.tile(coefficient, 2)
    angle, first = np.unique(np.round(angle / np.pi % 2, 6) % 2 * np.pi, return_index=True)
    if angle[0] > 0.01 or np.diff(angle, append=2 * np.pi).max() > np.pi / 2 + 0.01 or (np.diff(table.x) == 0).any():
        remedy = "Give each angle once, from 0 to 180 degrees, at most 90 apart."
        section.problem("wind_coefficients", "the angles do not go round the ship", remedy)
    elif coefficient[first[0]] <= 0:
        section.problem(
            "wind_coefficients", "a head wind must have a positive one", "Turn the signs: positive is drag."
        )
    return Tabulated(angle, coefficient[first])


def _open_water(section: Section, options: TableOptions) -> Tabulated | None:
    """K_Q against J. A table of 10 K_Q is known by its header."""
    table = _tabulated(section, "open_water", options, "open_water")
    if table is None:
        return None
    if len(table.x) < 3 or (np.diff(table.x) <= 0).any() or table.y[-1] >= table.y[0]:
        section.problem("open_water", "this is no curve", "Give three or more different J, with falling K_Q.")
    header = [one.header for one in section.reader.readings if one.quantity == "torque_coefficient"][-1]
    return table._replace(y=table.y / 10) if "10" in header else table
