"""The trial file."""

import os
from collections.abc import Iterable
from typing import Any

import numpy as np

from trialeval.core.errors import InputError, Place
from trialeval.core.provenance import Inputs
from trialeval.core.units import SEA_WATER_DENSITY
from trialeval.inputs.columns.columns import Columns, check_unit_keys
from trialeval.inputs.columns.headers import ColumnNames
from trialeval.inputs.columns.options import TableOptions, read_options, table_source
from trialeval.inputs.documents import (
    TRIAL_FILE_KEYS,
    note_single_torque,
    open_document,
    quantity_at,
    read_density,
    read_displacement,
    read_origin,
    read_ship,
    read_time_zone,
    read_tree,
    subsection,
    with_twin_columns,
    word_at,
)
from trialeval.inputs.trial.changes import read_exclusions
from trialeval.inputs.trial.contract import context_of_tests, note_on_shaft_efficiency, read_contract, read_engine
from trialeval.inputs.trial.conventions import read_conventions
from trialeval.inputs.trial.expected import check_before_runs, is_before_runs, read_expected, require_guarantee
from trialeval.inputs.trial.meaning import code_of_lender
from trialeval.inputs.trial.particulars import density_from_salinity, particulars_section, read_particulars
from trialeval.inputs.trial.priors import check_particulars, check_sister, read_instruments
from trialeval.inputs.trial.runs import NO_RUNS, RunTable, Timing, read_runs
from trialeval.inputs.trial.schedule import split_off_schedule
from trialeval.inputs.trial.side_tables import Reported, read_reported
from trialeval.model.keys import FURTHER_RECORDS
from trialeval.model.particulars import Particulars
from trialeval.model.trial import Conditions, Ship, Trial
from trialeval.parsing.reader import Reader
from trialeval.parsing.section import Section
from trialeval.parsing.stamps import DATE_ORDERS, read_date
from trialeval.parsing.tables import read_table
from trialeval.parsing.yaml_tree import Node
from trialeval.physics.wind import Wind
from trialeval.prepare.runs import check_assumed_speed, prepare_runs

from .relations import held_against_itself, read_confirmed
from .runs import check_pitch, without_torque_zero
from .variants import TrialFile
from .waves import read_waves

SHIP_NAMES = ("name", "hull_number", "imo_number", "design")
TRIAL_NAMES = ("yard", "owner", "place")
MOST_CHAIN = 8


def read_trial(
    path: str,
    overrides: Iterable[str] = (),
    exclude: str = "",
    needs_runs: bool = True,
    inputs: Inputs | None = None,
    follower: Any = None,
) -> Trial:
    """`inputs` holds the trial file, where that is not on disk."""
    reader = Reader(path, inputs=inputs)
    reader.follower = follower
    overrides = tuple(overrides)
    return trial_from_tree(read_tree(path, overrides, reader), path, reader, overrides, exclude, None, needs_runs)


class Sources:
    """Loads the trials that a file refers to, each once, and refuses a circle."""

    def __init__(self, path: str, outer: "Sources | None" = None) -> None:
        self.chain: tuple[str, ...] = (*(outer.chain if outer else ()), path)
        self.loaded: dict[str, Trial | InputError] = outer.loaded if outer else {}

    def __call__(self, section: Section, key: str) -> Trial | None:
        name = section.text(key)
        reader = section.reader
        if not name:
            section.problem(key, "no file is named", "Name the other trial's file.")
            return None
        path = reader.resolve(name)
        reader.lent[section.path(key)] = (name, None)
        with reader.gathering():
            trial = self._load(reader.of_other_trial(path), section.place_of(key))
            reader.lent[section.path(key)] = (name, code_of_lender(trial))
            reader.digests |= dict.fromkeys(trial.origin.paths, trial.origin.sha256 or "")
            return trial
        return None

    def _load(self, reader: Reader, place: Place) -> Trial:
        path = reader.path
        real = path if "\0" in path else os.path.realpath(path)
        if real in map(os.path.realpath, self.chain):
            cause = f"the trials refer to each other in a circle: {' -> '.join((*self.chain, path))}"
            raise InputError.at(place, cause, "Let one of them stand on its own runs.")
        if len(self.chain) > MOST_CHAIN:
            cause = f"the trials refer to each other in a chain longer than the limit of {MOST_CHAIN}"
            raise InputError.at(place, cause, "Refer to the first of them directly.")
        if real not in self.loaded:
            try:
                tree = read_tree(path, (), reader, place)
                self.loaded[real] = trial_from_tree(tree, path, reader, sources=Sources(path, self))
            except InputError as error:
                self.loaded[real] = error
        if isinstance(loaded := self.loaded[real], InputError):
            raise loaded
        return loaded


def is_quasi_steady_test(tree: Node) -> bool:
    return isinstance(tree.value, dict) and "test_signal" in tree.value


def trial_from_tree(
    tree: Node,
    path: str,
    reader: Reader,
    overrides: tuple[str, ...] = (),
    exclude: str = "",
    sources: Sources | None = None,
    needs_runs: bool = True,
    is_planned: bool = True,
) -> Trial:
    """A trial that needs no runs may be one that `is_planned`, and then needs the contract's guarantee instead."""
    if is_quasi_steady_test(tree):
        raise InputError.at(tree.place, "this is a quasi-steady test", "Evaluate it with `trialeval quasi-steady`.")
    if needs_runs and is_before_runs(tree):
        remedy = (
            "Add it, as in `runs: runs.csv`, or a `log`. Before the trial, see `trialeval check` and `trialeval plan`."
        )
        raise InputError.at(tree.place, "runs is missing, so this trial has no runs yet", remedy)
    root = open_document(tree, TRIAL_FILE_KEYS, reader)
    ship_section = subsection(root, "ship")
    section = subsection(root, "trial")
    ship = read_ship(ship_section)
    options = read_options(root, TableOptions(ColumnNames("log" if "log" in root else "runs")))
    table = None
    before_runs = NO_RUNS
    read_time_zone(section)  # a file without runs has it checked too
    reader.is_under_way = not needs_runs
    if needs_runs or "runs" in root or "log" in root:
        table = _run_table(root, section, ship_section, options, exclude)
        if table is not None and not len(table.used):
            before_runs = table
            table = None
    else:
        check_before_runs(root)
    if table is None and not needs_runs and is_planned:
        require_guarantee(root)
    given = particulars_section(root, ship_section, section)
    density = read_density(section) if "water_density" in section else density_from_salinity(given)
    conditions = _conditions(section, table, ship, density or SEA_WATER_DENSITY)
    conventions = read_conventions(root, table, sources or Sources(path))
    engine = read_engine(ship_section, table)
    at_wind = _at_wind(root)
    reported = Reported()
    particulars = None
    if given.members or (density is not None and "contract" in root):
        context = context_of_tests(root, ship, engine, conditions)
        particulars = read_particulars(given, options, conditions, density is not None, context)
    contract = read_contract(root, table, options, ship, engine, conditions, particulars or Particulars())
    check_particulars(root, conventions.priors, particulars if given.members else None)
    meters = subsection(root, "instruments")
    instruments = read_instruments(meters)
    if table is not None and "torque_zero" in meters:
        table = table._replace(runs=without_torque_zero(table.runs, meters))
    if table is not None:
        ship = with_twin_columns(ship, ship_section) if table.is_twin else ship
        if table.absent_side and ship.shafts > 1:
            cause = f"the {table.absent_side} shaft has no values"
            ship_section.problem("shafts", cause, "Give them; or, if she has one shaft, write `shafts: 1`.")
        if table.columns:
            table.columns.finish()
        note_single_torque(ship, reader)
        note_on_shaft_efficiency(engine, contract, reader)
        if "reported" in root:
            with reader.gathering():
                reported = read_reported(root, table, options)
        check_unit_keys(options, [reading.header for reading in reader.readings], reader)
        check_pitch(table, ship, reader)
        check_assumed_speed(table, ship, conditions, reader)
    origin = read_origin(root, path, overrides)._replace(exclude=exclude)
    expected = read_expected(root, contract, engine)
    identity = _texts(ship_section, SHIP_NAMES) | _texts(section, TRIAL_NAMES)
    confirmed = read_confirmed(root)
    reader.stop_on_problems()
    table = table or before_runs
    trial = Trial(
        origin,
        ship,
        conditions,
        table.runs,
        table.clock,
        table.exclusions,
        table.corrections,
        conventions,
        instruments,
        contract,
        at_wind,
        reported.runs,
        particulars,
        tuple(reader.notes),
        tuple(reader.readings),
        table.log,
        expected,
        engine,
        identity,
        TrialFile(trial_from_tree, tree, reader, exclude),
        table.schedule,
        reported.speed,
        reported.steps,
        confirmed,
    )
    check_sister(root, trial)
    return held_against_itself(trial, root)


def _texts(section: Section, keys: Iterable[str]) -> dict[str, str]:
    return {key: " ".join(text.split()) for key in keys if (text := section.text(key))}


def _run_table(root: Section, section: Section, ship: Section, options: TableOptions, exclude: str) -> RunTable | None:
    marks = word_at(section, "time_marks") if "time_marks" in section else None
    timing = Timing(marks, quantity_at(section, "run_length", (20, 50_000)), section, ship)
    word_at(section, "wave_angles")  # checks it
    if "runs" in root and "log" in root:
        root.problem("log", "the file has both runs and a log", "Keep one of the two.")
    elif "log" not in root:
        root.require("runs", "runs.csv")
    with root.reader.gathering():
        if ("runs" in root) != ("log" in root):
            if "log" in root:
                from .logged import runs_from_log

                table = runs_from_log(root, options, exclude, timing)
            elif (sheet := _runs_from_sheet(root, options, exclude, timing)) is not None:
                table = sheet
            else:
                return None
            if not len(table.used):
                return table
            table = _dated(table, root, options)
            if table.clock.zone is None:
                table = table._replace(clock=table.clock._replace(zone=read_time_zone(section)))
            return table._replace(runs=table.runs._replace(waves=read_waves(root, table, options)))
    read_exclusions(root, exclude, None)
    return None


def _runs_from_sheet(root: Section, options: TableOptions, exclude: str, timing: Timing) -> RunTable | None:
    reader = root.reader
    node, options, _ = table_source(root, "runs", options)
    cells = read_table(node, options, reader)
    schedule = split_off_schedule(cells, options, reader) if reader.is_under_way else ()
    if reader.is_under_way and not cells.length:
        return NO_RUNS._replace(schedule=schedule)
    found = read_runs(Columns(cells, "runs", options, reader), root, exclude, timing)
    return prepare_runs(found, timing, reader)._replace(schedule=schedule) if found else None


def _dated(table: RunTable, root: Section, options: TableOptions) -> RunTable:
    """Times without a date start on the trial's `date`, if that is one."""
    date = root.members["date"].value if "date" in root else None
    if table.clock.days or not isinstance(date, str) or not (readings := read_date(date)):
        return table
    days = [day for day, order in zip(readings, DATE_ORDERS) if day and options.date_order in (None, order)]
    days = days[:-1] if len(days) > 1 and readings[-1] else days  # the year is first only where nothing else fits
    return table._replace(clock=table.clock._replace(days=tuple(dict.fromkeys(days))))


def _conditions(section: Section, table: RunTable | None, ship: Ship, density: float) -> Conditions:
    course = quantity_at(section, "reference_course")
    if course is None and table is not None:
        aside = [run for one in table.exclusions if one.is_set_aside for run in one.runs]
        aside += list(table.log.set_aside) if table.log else []
        headings = np.where(np.isin(table.runs.number, aside), np.nan, table.runs.heading)[
            np.argsort(table.runs.number)
        ]
        course = next((float(heading) for heading in headings if np.isfinite(heading)), 0.0)
    further = {key: quantity_at(section, key) for key in FURTHER_RECORDS}
    aft, fore = quantity_at(section, "draught_aft"), quantity_at(section, "draught_fore")
    return Conditions(
        reference_course=course or 0.0,
        has_course=course is not None,
        water_density=density,
        draught_aft=aft,
        draught_fore=fore,
        displacement=read_displacement(section, "displacement", density, ship),
        water_depth=quantity_at(section, "water_depth", (_least_depth(section, aft or fore), 12_000)),
        further={key: value for key, value in further.items() if value is not None},
    )


def _least_depth(section: Section, draught: float | None) -> float:
    """Decides what `4.500 m` means. In `4,500 m` the comma is taken for thousands."""
    return 5 if "," in (section.text("water_depth") or "") else draught or 0


def _at_wind(root: Section) -> Wind | None:
    if "at_wind" not in root:
        return None
    section = subsection(root, "at_wind")
    section.require("speed", "10 kn")
    return Wind(quantity_at(section, "speed") or 0.0, quantity_at(section, "angle") or 0.0)
