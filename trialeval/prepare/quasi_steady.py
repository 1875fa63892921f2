"""The file of a quasi-steady test."""

from collections.abc import Callable, Iterable
from dataclasses import replace

from trialeval.core.errors import InputError
from trialeval.core.uncertain import Uncertain
from trialeval.core.units import DURATION
from trialeval.inputs.columns.columns import check_unit_keys
from trialeval.inputs.columns.headers import ColumnNames
from trialeval.inputs.columns.options import TableOptions, read_options
from trialeval.inputs.documents import (
    TEST_KEYS,
    TEST_SHIP_KEYS,
    note_single_torque,
    open_document,
    read_density,
    read_origin,
    read_ship,
    read_tree,
    with_twin_columns,
)
from trialeval.inputs.log.sources import log_sources
from trialeval.inputs.trial.conventions import read_fixed_value
from trialeval.model.conventions import Fixed
from trialeval.model.quantities import CURRENT, EVIDENCE, MASS
from trialeval.model.quasi_steady import QuasiSteadyTest
from trialeval.model.record import Record
from trialeval.model.trial import Scale, Trial
from trialeval.parsing.numbers import CellError, read_quantity, split_number, split_radius
from trialeval.parsing.reader import Reader
from trialeval.parsing.section import Section
from trialeval.parsing.yaml_tree import Node
from trialeval.physics.wind import LOADS

from .record import read_log
from .trial import Sources
from .windows import read_windows

MOST_SAMPLES = 200_000
# Of ρD³. The range is narrower than the step from kilograms to tonnes, so it tells them apart.
USUAL_MASS = (10, 5000)


def read_test(path: str, overrides: Iterable[str], on_progress: Callable[[float], None]) -> QuasiSteadyTest:
    reader = Reader(path, on_progress)
    overrides = tuple(overrides)
    tree = read_tree(path, overrides, reader)
    if isinstance(tree.value, dict) and "runs" in tree.value:
        raise InputError.at(tree.place, "this is a trial of steady runs", "Evaluate it with `trialeval run`.")
    return quasi_steady_from_tree(tree, path, reader, overrides)


def quasi_steady_from_tree(tree: Node, path: str, reader: Reader, overrides: tuple[str, ...]) -> QuasiSteadyTest:
    root = open_document(tree, TEST_KEYS, reader)
    load = Sources(path)
    ship_section = root.section("ship", (*TEST_SHIP_KEYS, "effective_mass"))
    ship = read_ship(ship_section)
    signal = root.section("test_signal", ("period",))
    signal.require("period", "300 s")
    period = signal.quantity("period", DURATION._replace(low=0.1))
    current = _current(root, load)
    conditions = root.section("trial", ("water_density",))
    density = read_density(conditions)
    calibration = current if isinstance(current, Trial) else None
    if calibration and "water_density" not in conditions:
        density = calibration.conditions.water_density
    wind, convention = _wind(root.section("conventions", ("wind", "fixed")), calibration, load)
    options = read_options(root, TableOptions(ColumnNames("log")))
    record = None
    root.require("log", "log.csv")
    with reader.gathering():
        record = _record(root, options) if "log" in root else None
    if record is not None:
        ship = with_twin_columns(ship, ship_section) if record.is_twin else ship
        check_unit_keys(options, [reading.header for reading in reader.readings], reader)
    if calibration and not reader.problems:
        if abs(calibration.ship.propeller_diameter / ship.propeller_diameter - 1) > 0.002:
            cause = f"that trial's propeller has {calibration.ship.propeller_diameter:g} m, and is not this one"
            root.problem("calibration", cause, "Name a trial of this ship, or state the current.")
        ship = ship if "shafts" in ship_section or ship.shafts > 1 else ship._replace(shafts=calibration.ship.shafts)
    note_single_torque(ship, reader)
    scale = Scale(ship, density)
    mass = _effective_mass(ship_section, scale)
    origin = read_origin(root, path, overrides)
    reader.stop_on_problems()
    assert record is not None and period is not None and current is not None
    notes = tuple(reader.notes)
    readings = tuple(reader.readings)
    return QuasiSteadyTest(origin, scale, mass, record, period, current, wind, convention, notes, readings)


def _current(root: Section, load: Sources) -> Uncertain | Trial | None:
    if ("current" in root) == ("calibration" in root):
        remedy = "Give one of the two: `current: 0 kn`, positive with the ship, or `calibration: trial.yaml`."
        root.reader.problem(root.place_of("current"), "the test needs either a current or a calibration", remedy)
    elif "calibration" in root:
        return load(root, "calibration")
    elif (text := root.text("current")) is not None:
        try:
            stated, margin = split_radius(text)
            unit = split_number(margin, CURRENT).unit or split_number(stated, CURRENT).unit  # one may stand for both
            value, radius = (
                read_quantity(part, CURRENT._replace(default_unit=unit or "kn")) for part in (stated, margin)
            )
            return Uncertain.stated(value, abs(radius), ("current", value, radius))
        except CellError as error:
            root.problem("current", error.cause, "Write it as 0.3 kn, or as 0.3 ± 0.1 kn.")
    return None


def _wind(section: Section, calibration: Trial | None, load: Sources) -> tuple[Fixed | None, str]:
    """The wind parameter if it is stated, and the convention that it belongs to."""
    fixed = section.section("fixed", ("wind",))
    wind = read_fixed_value(fixed, "wind", load) if "wind" in fixed else None
    source = wind.source if wind else calibration
    convention = section.choice("wind", LOADS)
    if source is not None and "wind" in section and convention != source.conventions.wind:
        section.problem("wind", f"{source.origin.file} has another conventions.wind", "Use the same in both.")
    return wind, source.conventions.wind if source else convention


def _record(root: Section, options: TableOptions) -> Record:
    sources, section = log_sources(root, options, ("windows",))
    log = read_log(sources, root.reader)
    channels = {name: values for name, values in log.record.channels.items() if name not in EVIDENCE}
    record = replace(log.record, channels=channels).filled()
    windows = section and read_windows(section, log)
    if section and windows:
        if len(windows.starts) > 1:
            section.problem("windows", "a test is one stretch of the log", "Give one window.")
        rows = slice(*windows.pairs()[0])
        channels = {name: values[rows] for name, values in record.channels.items()}
        record = replace(
            record, time=record.time[rows], channels=channels, outside=len(record.time) - windows.lengths[0]
        )
    if len(record.time) > MOST_SAMPLES:
        cause = f"the test is longer than the limit of {MOST_SAMPLES:,} samples"
        root.problem("log", cause, "Cut the log to the test with `windows`, or average it.")
    return record


def _effective_mass(section: Section, scale: Scale) -> float | None:
    low, high = (bound * scale.of_power(3) for bound in USUAL_MASS)
    text = section.text("effective_mass") or ""
    for unit in ("t", "kg") if text[-1:].isdigit() else ():
        try:
            mass = read_quantity(text, MASS._replace(default_unit=unit), (low, high))
        except CellError:
            continue
        if low <= mass <= high:
            section.reader.note(
                "reading", f"The effective mass was read as {text} {unit}.", "Write its unit behind it."
            )
            return mass
    return section.quantity("effective_mass", MASS, (low, high)) if text else None
