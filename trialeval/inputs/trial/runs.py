"""A run table's cells as numbers, with its exclusions and corrections."""

import itertools
import re
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from trialeval.core.clock import Clock
from trialeval.core.errors import InputError, Place, Problem
from trialeval.core.findings import name_runs
from trialeval.core.units import DAY
from trialeval.inputs.columns.channels import needed_columns
from trialeval.inputs.columns.columns import Columns
from trialeval.inputs.columns.times import read_durations, read_times
from trialeval.inputs.columns.wind import WindColumns, wind_columns
from trialeval.inputs.trial.changes import Request, in_use, set_aside
from trialeval.model.conventions import WAVE_SYSTEMS
from trialeval.model.quantities import APPROACH, MOTION, OPTIONAL
from trialeval.model.record import RunsOfLog
from trialeval.model.rules import RULES
from trialeval.model.trial import Correction, Exclusion, PlannedRun, Runs, labels_by_number
from trialeval.parsing.reader import MOST_RUNS, quoted, yaml_word
from trialeval.parsing.section import RunNames, Section
from trialeval.parsing.tables import too_many_runs
from trialeval.parsing.unit_names import plain_text

from .changes import correct_cell, read_exclusions, read_requests
from .protocol import cells_as_typed, protocol_of
from .stand_ins import add_stand_ins

_RUN_NUMBER = re.compile(r"(?:run|no|nr|r|#)?[.\s#]*0*([1-9]\d{0,5})(?:[.,]0*)?", re.IGNORECASE | re.ASCII)
_REQUIRED = ("heading", "speed_over_ground", "shaft_speed", "shaft_power")


class Timing(NamedTuple):
    marks: str | None  # None where the file does not say
    run_length: float | None
    section: Section
    ship: Section


class RunValues(NamedTuple):
    """The runs of a sheet or of a log, as numbers in SI, before they are prepared."""

    place: Place
    numbers: list[int]
    time: np.ndarray
    clock: Clock
    duration: np.ndarray | None
    values: dict[str, np.ndarray]  # by column, such as `shaft_torque_port`
    wind: WindColumns | None
    radii: dict[str, np.ndarray]
    exclusions: tuple[Exclusion, ...]
    requests: list[Request]  # the corrections that are still to be made
    corrections: Sequence[Correction] = ()  # those that were made in the cells
    labels: list[str] | None = None
    are_start_times: bool = False
    typed: Mapping[str, tuple[str, list[str]]] = {}
    protocol: Sequence[tuple[str, str, list[str]]] = ()
    columns: Columns | None = None
    approaches: np.ndarray | None = None  # as in `Runs`

    @property
    def used(self) -> np.ndarray:
        return in_use(self.numbers, self.exclusions)


class RunTable(NamedTuple):
    runs: Runs
    clock: Clock
    used: np.ndarray
    exclusions: tuple[Exclusion, ...]
    corrections: tuple[Correction, ...]
    is_twin: bool
    columns: Columns | None = None  # of a sheet, for those that only some trials need
    log: RunsOfLog | None = None
    schedule: tuple[PlannedRun, ...] = ()
    logged_waves: Mapping[str, Any] = {}  # by their system, as a report stores them

    @property
    def absent_side(self) -> str | None:
        if self.log:
            return self.log.record.absent_side
        return self.columns.table.absent_side if self.columns else None


_EMPTY = np.empty(0)
NO_RUNS = RunTable(
    Runs(_EMPTY, None, _EMPTY, _EMPTY, _EMPTY, _EMPTY, _EMPTY, None, None, None, {}, {}, {}),
    Clock(),
    _EMPTY,
    (),
    (),
    False,
)


def run_names(columns: Columns) -> tuple[list[int], list[str] | None]:
    """The runs' numbers, and their labels where those are no plain numbers, such as 1A and 1B."""
    counted = list(range(1, columns.table.length + 1))
    if "run" not in columns:
        return counted, None
    column = columns.by_name["run"]
    columns.units["run"] = (None, "")
    labels = [plain_text(cell) for cell in column.cells]
    plain = [int(found[1]) if (found := _RUN_NUMBER.fullmatch(label)) else None for label in labels]
    if len(labels) > 3 and not len(labels) % 2 and all(a and b in ("", a) for a, b in zip(labels[::2], labels[1::2])):
        return counted, [label for label in labels[::2] for _ in range(2)]  # the double runs are numbered
    remedy = f"Name each run once; or count the rows, with `columns: {{{yaml_word(column.text)}: ignore}}`."
    seen = set()
    problems = []
    for row, (label, number) in enumerate(zip(labels, plain)):
        if not label or (number or label.upper()) in seen:
            cause = f"run {number or quoted(label)} occurs twice" if label else "this run has no number"
            problems.append(Problem(column.locate(row), cause, remedy, topic="run"))
        seen.add(number or label.upper())
    if problems:
        raise InputError(problems)
    # A run that has a number keeps it, and the others take those that follow.
    free = itertools.count(max(filter(None, plain), default=0) + 1)
    return [number or next(free) for number in plain], None if all(plain) else labels


def known_runs(numbers: list[int], labels: list[str] | None) -> RunNames:
    named = zip(labels or (), numbers)
    return RunNames(set(numbers), {label.upper().replace(" ", ""): n for label, n in named if not label.isdigit()})


def read_runs(columns: Columns, root: Section, exclude: str, timing: Timing) -> RunValues | None:
    """None where a column is missing; the reader then has the problem."""
    table = columns.table
    reader = columns.reader
    if table.length > MOST_RUNS:
        raise too_many_runs(table.place)
    if not table.length:
        raise InputError.at(table.place, "the table has no runs", "Add a row for each run below the header.")
    numbers = list(range(1, table.length + 1))
    labels = None
    with reader.gathering():
        numbers, labels = run_names(columns)
    exclusions = read_exclusions(root, exclude, known_runs(numbers, labels))
    if "set_aside" in columns:  # `reduce` writes this column
        columns.units["set_aside"] = (None, "")
        reasons = {number: cell for number, cell in zip(numbers, columns.by_name["set_aside"].cells) if cell}
        if reader.takes_choice("runs.set_aside", ", ".join(map(str, reasons))):
            exclusions += set_aside(reasons, exclusions)
    used = in_use(numbers, exclusions)
    reader.problems += [problem for row, problem in table.row_problems.items() if used[row]]
    for row in table.row_problems:  # its values may stand under the wrong columns
        for name, column in columns.by_name.items():
            column.cells[row] = column.cells[row] if name == "run" else ""
    needed = used & np.array([row not in table.row_problems for row in range(table.length)])

    as_typed = cells_as_typed(columns)
    add_stand_ins(columns, needed, timing.run_length, timing.ship)
    before = len(reader.problems)
    wind = wind_columns(columns)
    names = needed_columns(columns, wind, _REQUIRED)
    time_name = next((name for name in ("time", "start_time", "date") if name in columns), None)
    if time_name is None:
        columns.missing("time")
    is_complete = len(reader.problems) == before
    requests = read_requests(root, known_runs(numbers, labels), columns.options.naming, "time" in columns)
    readable = {*names, "time", "start_time", "end_time", "date", "duration", "current", *OPTIONAL}
    in_cells = [
        r for r in requests if r.column in columns and (r.column in readable or r.column.startswith(WAVE_SYSTEMS))
    ]
    corrections = [correct_cell(columns, numbers.index(request.run), request) for request in in_cells]
    values = _values(columns, names, needed) | _optional_values(columns, numbers, labels, used)
    time = np.full(table.length, np.nan)
    clock = Clock()
    duration = None
    if time_name is not None:
        with reader.gathering():
            order = sorted(range(table.length), key=lambda row: 0 if labels else numbers[row])
            time, clock = read_times(columns, time_name, needed, order)
            duration = _durations(columns, time_name, time, needed, order)
    if not is_complete:
        return None

    if time_name == "time" and clock.is_time_of_day:
        _refuse_time_on_the_mile(columns, time[used], values["speed_over_ground"][used])
    return RunValues(
        place=table.place,
        numbers=numbers,
        time=time,
        clock=clock,
        duration=duration,
        values=values,
        wind=wind,
        radii=_radii(columns),
        exclusions=exclusions,
        requests=[request for request in requests if request not in in_cells],
        corrections=corrections,
        labels=labels,
        are_start_times=time_name == "start_time",
        typed=_typed(columns, names),
        protocol=protocol_of(columns, as_typed),
        columns=columns,
        approaches=_approaches(columns, numbers),
    )


def _values(columns: Columns, names: list[str], needed: np.ndarray) -> dict[str, np.ndarray]:
    values: dict[str, np.ndarray] = {}
    for name in names:
        wind = values.get("wind_speed", values.get("true_wind_speed"))
        if wind is not None and "wind" in name and not wind.all():  # a calm has no direction
            values[name] = np.where(wind == 0, 0.0, columns.values(name, needed & (wind != 0)))
        else:
            values[name] = columns.values(name, needed)
    return values


def _optional_values(
    columns: Columns, numbers: list[int], labels: list[str] | None, used: np.ndarray
) -> dict[str, np.ndarray]:
    """A cell that cannot be read is left out, with a note. Format 1 has no use for a speed log."""
    uses_speed_log = RULES[columns.reader.format].readings.uses_speed_log
    values = {}
    for name in OPTIONAL:
        if name not in columns or (name == "speed_log" and not uses_speed_log):
            continue
        if (
            name == "course_over_ground" and "duration" in columns.units
        ):  # a timed distance lies along the course already
            continue
        if not columns.has_known_unit(name):
            continue
        values[name] = columns.values(name, np.zeros_like(used))
        if len(lacking := np.array(numbers)[used & np.isnan(values[name])]):
            named = name_runs(lacking, labels=labels_by_number(numbers, labels))
            message = f"The column {name} has no usable value on {named}."
            columns.reader.note("reading", message, "None is needed. Fill it in if it is known.")
    return values


def _durations(
    columns: Columns, time_name: str, time: np.ndarray, needed: np.ndarray, order: list[int]
) -> np.ndarray | None:
    if "duration" in columns:
        return read_durations(columns, needed)
    if "end_time" not in columns or time_name != "start_time":
        return None
    duration = (read_times(columns, "end_time", needed, order)[0] - time) % DAY
    for row in np.flatnonzero(needed & ((duration == 0) | (duration > DAY / 2))):
        place = columns.by_name["end_time"].locate(int(row))
        columns.reader.problem(place, "the run does not end after its start", "Check both times.")
    return duration


def _radii(columns: Columns) -> dict[str, np.ndarray]:
    optional = np.zeros(columns.table.length, dtype=bool)
    present = [name for name in MOTION if f"{name}_radius" in columns]
    return {name: columns.values(f"{name}_radius", optional) for name in present}


def _approaches(columns: Columns, numbers: list[int]) -> np.ndarray | None:
    """`reduce` writes these two columns. A run that had no approach has empty cells."""
    names = APPROACH, f"{APPROACH}_radius"
    if not all(name in columns for name in names):
        return None
    values = np.array([columns.values(name, np.zeros(columns.table.length, dtype=bool)) for name in names])
    is_filled = np.array([bool(cell) for cell in columns.by_name[APPROACH].cells])
    spoilt = np.array(numbers)[is_filled & np.isnan(values).any(axis=0)]
    if len(spoilt):
        message = f"The approach of {name_runs(spoilt)} lacks a usable elasticity or radius, and was left out."
        columns.reader.note("reading", message, "Write the table again with `trialeval reduce`.")
    return values


def _typed(columns: Columns, names: list[str]) -> dict[str, tuple[str, list[str]]]:
    sources = {"shaft_torque": "shaft_power", **{name: name for name in MOTION}}
    return {sources[name]: (name, columns.by_name[name].cells) for name in names if name in sources}


def _refuse_time_on_the_mile(columns: Columns, time: np.ndarray, speed: np.ndarray) -> None:
    """Times that give the same distance at every speed are no clock."""
    distance = time % DAY * speed
    if len(speed) > 3 and speed.max() > 1.1 * speed.min() and distance.max() < 1.02 * distance.min():
        column = columns.by_name["time"]
        remedy = f"Add the time of day, and write `columns: {{duration: {yaml_word(column.text)}}}`."
        columns.reader.problem(column.place, "these are the times on the measured distance, and not the clock", remedy)
