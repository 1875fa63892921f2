"""The `traditional` block of a trial file."""

import numpy as np

from trialeval.inputs.columns.options import TableOptions
from trialeval.inputs.columns.vocabulary import EFFICIENCY
from trialeval.inputs.documents import DRAUGHT, read_displacement
from trialeval.model.particulars import (
    CURRENT_METHODS,
    STANDARD_AIR_DENSITY,
    WAVE_HEIGHT_LIMITS,
    WIND_EXPONENTS,
    Particulars,
    Tabulated,
)
from trialeval.model.trial import Conditions, Ship
from trialeval.parsing.numbers import LENGTH, NUMBER, POSITIVE, Kind
from trialeval.parsing.section import Section

from .side_tables import open_whole_table

_AREA = Kind("area", "m2", POSITIVE, 1e6, thousands=True)
_QUANTITIES = {
    "beam": LENGTH._replace(high=150),
    "draught": DRAUGHT,
    "block_coefficient": NUMBER._replace(low=0.2, high=1),
    "wetted_area": _AREA,
    "waterplane_area": _AREA,
    "bow_length": LENGTH._replace(high=400),
    "transverse_area": _AREA,
    "anemometer_height": LENGTH._replace(low=1, high=120),
    "air_density": Kind("density", "kg/m3", 0.9, 1.6),
    "water_temperature": Kind("temperature", "degC", -2, 40),
    "water_viscosity": Kind("viscosity", "m2/s", 5e-7, 2.5e-6),
    "propulsive_efficiency": EFFICIENCY,
}
_USUAL_AREA = (20, 1e5)
KEYS = (
    "current",
    *_QUANTITIES,
    "wind_exponent",
    "wind_coefficients",
    "wave_height_by",
    "load_variation",
    "reference_displacement",
    "model_tests",
)


def read_particulars(
    root: Section, options: TableOptions, conditions: Conditions, has_density: bool, ship: Ship
) -> Particulars:
    section = root.section("traditional", KEYS)
    values = {
        key: section.quantity(key, kind, _USUAL_AREA if kind is _AREA else None) for key, kind in _QUANTITIES.items()
    }
    values["air_density"] = values["air_density"] or STANDARD_AIR_DENSITY
    variation = section.section("load_variation", ("power", "shaft_speed"))
    tests = section.section("model_tests", ("trial_draught", "contract_draught"))
    if "model_tests" in section:
        tests.require("trial_draught", "ballast.csv")
        tests.require("contract_draught", "design.csv")
    return Particulars(
        current=section.choice("current", CURRENT_METHODS) if "current" in section else None,
        wind_exponent=WIND_EXPONENTS[section.choice("wind_exponent", WIND_EXPONENTS)],
        wind_coefficients=_wind_coefficients(section, options),
        wave_height_by=section.choice("wave_height_by", WAVE_HEIGHT_LIMITS),
        water_density=conditions.water_density if has_density else None,
        load_variation_power=variation.quantity("power", NUMBER._replace(low=-1, high=1)),
        load_variation_shaft_speed=variation.quantity("shaft_speed", NUMBER._replace(low=-1, high=1)),
        reference_displacement=read_displacement(section, "reference_displacement", conditions.water_density, ship),
        trial_draught_test=_model_test(tests, "trial_draught", options),
        contract_draught_test=_model_test(tests, "contract_draught", options),
    )._replace(**values)  # type: ignore[arg-type]


def _tabulated(section: Section, key: str, options: TableOptions, vocabulary: str) -> Tabulated | None:
    """A table of two columns, sorted by the first. None where it is absent or has a problem."""
    if key not in section:
        return None
    reader, before = section.reader, len(section.reader.problems)
    with reader.gathering():
        columns = open_whole_table(section, key, options.for_other_table(vocabulary))
        for name in columns.vocabulary.keys() - columns.by_name.keys():
            columns.missing(name)
        pair = [columns.values(name) for name in columns.vocabulary if name in columns]
        columns.finish()
        if len(reader.problems) == before:
            return Tabulated(*np.array(pair)[:, np.argsort(pair[0], kind="stable")])
    return None


def _wind_coefficients(section: Section, options: TableOptions) -> Tabulated | None:
    table = _tabulated(section, "wind_coefficients", options, "wind_coefficients")
    if table is None:
        return None
    angle, coefficient = table
    if angle[0] >= 0 and angle[-1] < np.pi + 0.01:  # one side stands for both
        angle, coefficient = np.append(angle, -angle), np.tile(coefficient, 2)
    angle, first = np.unique(np.round(angle / np.pi % 2, 6) % 2 * np.pi, return_index=True)
    if angle[0] > 0.01 or np.diff(angle, append=2 * np.pi).max() > np.pi / 2 + 0.01 or (np.diff(table.x) == 0).any():
        remedy = "Give each angle once, from 0 to 180 degrees, at most 90 apart."
        section.problem("wind_coefficients", "the angles do not go round the ship", remedy)
    elif coefficient[first[0]] <= 0:
        section.problem(
            "wind_coefficients", "a head wind must have a positive one", "Turn the signs: positive is drag."
        )
    return Tabulated(angle, coefficient[first])


def _model_test(section: Section, key: str, options: TableOptions) -> Tabulated | None:
    table = _tabulated(section, key, options, "model_test")
    if table is not None and (len(table.x) < 3 or (np.diff(table) <= 0).any()):
        section.problem(key, "this is no curve", "Give three or more different speeds, with rising power.")
    return table
