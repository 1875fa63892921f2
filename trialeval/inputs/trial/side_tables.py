"""Tables beside the runs, with a row a run: the sea, the swell, and someone else's results."""

import numpy as np

from trialeval.core.errors import InputError, Place
from trialeval.core.findings import name_runs
from trialeval.inputs.columns.columns import Columns
from trialeval.inputs.columns.headers import ColumnNames
from trialeval.inputs.columns.options import TableOptions, table_source
from trialeval.inputs.columns.vocabulary import VOCABULARIES
from trialeval.model.conventions import WAVE_SYSTEMS
from trialeval.model.trial import Waves
from trialeval.parsing.reader import STANDARD_INPUT, Reader
from trialeval.parsing.section import Section
from trialeval.parsing.tables import NoHeaderError, read_table, table_from_file

from .runs import RunTable, run_numbers

_WAVE_KEYS = ("height", "period", "angle")


def open_table(parent: Section, key: str, options: TableOptions) -> Columns:
    node, options, _ = table_source(parent, key, options)
    return Columns(read_table(node, options, parent.reader), parent.path(key), options, parent.reader)


def open_sheet(path: str, sheet: str | None) -> Columns | None:
    """A run table without a trial file; None if none of its headers is known."""
    if path == STANDARD_INPUT:
        raise InputError.at(Place("--from"), "a trial file cannot refer to standard input", "Name the table's file.")
    reader, options = Reader(path), TableOptions(ColumnNames("runs"), sheet=sheet)
    try:
        return Columns(table_from_file(reader.read_bytes(path), path, options, reader), "runs", options, reader)
    except NoHeaderError:
        return None


def open_whole_table(parent: Section, key: str, options: TableOptions) -> Columns:
    """A table in which every row counts."""
    columns = open_table(parent, key, options)
    if columns.table.row_problems:
        raise InputError(columns.table.row_problems.values())
    if not columns.table.length:
        raise InputError.at(columns.table.place, f"{columns.name} has no rows", "Add them, or remove the table.")
    return columns


def read_waves(
    root: Section, in_runs: Columns, table: RunTable, options: TableOptions, towards: bool
) -> dict[str, Waves]:
    systems = {}
    for system in WAVE_SYSTEMS:
        parts = {key: f"{system}_{key}" for key in _WAVE_KEYS if f"{system}_{key}" in in_runs}
        values = {key: in_runs.values(name, table.used) for key, name in parts.items()}
        if system in root:
            with root.reader.gathering():
                stated = _stated_waves(root, system, table, options.for_other_table("waves"))
                if twice := stated.keys() & values.keys():
                    root.problem(system, f"the {twice.pop()} is in the run table too", "Keep one of the two.")
                values |= stated
        if "height" in values:
            angle = values.get("angle")
            angle = angle % (2 * np.pi) - np.pi if towards and angle is not None else angle
            systems[system] = Waves(values["height"], values.get("period"), angle)
        elif values:
            place = root.place_of(system) if system in root else in_runs.table.place
            root.reader.problem(place, f"the {system} has no height", "Add it, or remove its other values.")
    return systems


def _stated_waves(root: Section, system: str, table: RunTable, options: TableOptions) -> dict[str, np.ndarray]:
    node = root.members[system]
    if isinstance(node.value, dict) and "file" not in node.value:
        section = root.section(system, _WAVE_KEYS)
        stated = {key: section.quantity(key, VOCABULARIES["waves"][key].kind) for key in section.members}
        return {key: np.full(len(table.used), np.nan if value is None else value) for key, value in stated.items()}
    return _by_run(open_whole_table(root, system, options), table, complete=True)


def read_reported(root: Section, table: RunTable, options: TableOptions) -> dict[str, np.ndarray]:
    return _by_run(open_whole_table(root, "reported", options.for_other_table("reported")), table, complete=False)


def _by_run(columns: Columns, table: RunTable, complete: bool) -> dict[str, np.ndarray]:
    """The table's columns with a value for every run, NaN where it has none."""
    row_of = {number: row for row, number in enumerate(table.runs.number.tolist())}
    if "run" in columns:
        numbers = run_numbers(columns)
        for index, number in enumerate(numbers):
            if number not in row_of:
                remedy = f"The runs are numbered from {min(row_of)} to {max(row_of)}."
                raise InputError.at(columns.by_name["run"].locate(index), f"there is no run {number}", remedy)
    elif columns.table.length == len(row_of):
        numbers = list(row_of)
    else:
        cause = f"{columns.name} has {columns.table.length} rows for {len(row_of)} runs"
        raise InputError.at(columns.table.place, cause, "Give a row for every run, or add a run column.")
    rows = [row_of[number] for number in numbers]
    if complete and (lacking := set(table.runs.number[table.used].tolist()) - set(numbers)):
        cause = f"{columns.name} has no row for {name_runs(lacking)}"
        raise InputError.at(columns.table.place, cause, "Give a row for every run in use.")
    values = {}
    for name, column in columns.by_name.items():
        if name in columns.vocabulary and name != "run":
            needed = table.used[rows] if complete else np.array([bool(cell.strip("-–")) for cell in column.cells])
            values[name] = np.full(len(row_of), np.nan)
            values[name][rows] = columns.values(name, needed)
    columns.finish()
    return values
