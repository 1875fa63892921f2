"""Tables beside the runs, with a row a run, such as someone else's results."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from trialeval.core.errors import InputError
from trialeval.core.units import Kind
from trialeval.inputs.columns.columns import Columns
from trialeval.inputs.columns.options import TABLE_KEYS, TableOptions, table_source
from trialeval.inputs.documents import quantity_at
from trialeval.model.conventions import WAVE_SYSTEMS
from trialeval.model.trial import REPORTED_STEPS
from trialeval.parsing.numbers import size_of
from trialeval.parsing.section import Section
from trialeval.parsing.tables import read_table
from trialeval.physics.tables import Tabulated

from .runs import RunTable, known_runs, run_names

_OF_CLAIM = ("speed", "steps")
_CHANGE = Kind("speed", "kn", -5, 5)


def open_table(parent: Section, key: str, options: TableOptions, more_keys: tuple[str, ...] = ()) -> Columns:
    node, options, _ = table_source(parent, key, options, more_keys)
    return Columns(read_table(node, options, parent.reader), parent.path(key), options, parent.reader)


def open_whole_table(parent: Section, key: str, options: TableOptions, more_keys: tuple[str, ...] = ()) -> Columns:
    """A table in which every row counts."""
    return whole_table(open_table(parent, key, options, more_keys))


def whole_table(columns: Columns) -> Columns:
    """Raises InputError if the table has no rows, or a broken one."""
    if columns.table.row_problems:
        raise InputError(columns.table.row_problems.values())
    if not columns.table.length:
        raise InputError.at(columns.table.place, f"{columns.name} has no rows", "Add them, or remove the table.")
    return columns


class Reported(NamedTuple):
    """Someone else's results."""

    runs: dict[str, np.ndarray] | None = None
    speed: float | None = None  # at the contract's conditions
    steps: Mapping[str, float] = {}


def read_reported(root: Section, table: RunTable, options: TableOptions) -> Reported:
    found = Reported({})
    if root.holds_mapping("reported"):
        section = root.section("reported", (*_OF_CLAIM, *TABLE_KEYS))
        steps = section.section("steps", REPORTED_STEPS)
        changes = {name: steps.quantity(name, _CHANGE) or 0.0 for name in steps.members}
        if "waves" in changes and changes.keys() & set(WAVE_SYSTEMS):
            steps.problem("waves", "it stands for the sea and the swell together", "Give it, or give those two.")
        found = Reported({}, quantity_at(section, "speed"), changes)
        if section.members.keys() <= set(_OF_CLAIM):
            return found
    columns = open_whole_table(root, "reported", options.for_other_table("reported"), _OF_CLAIM)
    return found._replace(runs=_by_run(columns, table))


def _by_run(columns: Columns, table: RunTable) -> dict[str, np.ndarray]:
    """The table's columns with a value for every run, NaN where it has none."""
    rows = rows_of_runs(columns, table)
    values = {}
    for name, column in columns.by_name.items():
        if name != "run":
            values[name] = np.full(len(table.used), np.nan)
            values[name][rows] = columns.values(name, np.array([bool(cell.strip("-–")) for cell in column.cells]))
    columns.finish()
    return values


def rows_of_runs(columns: Columns, table: RunTable) -> list[int]:
    """For each row of a table beside the runs, the row of its run: by its `run` column, or else by its order."""
    row_of = {number: row for row, number in enumerate(table.runs.number.tolist())}
    if "run" in columns:
        numbers, labels = run_names(columns)
        known = known_runs(list(row_of), table.runs.labels).labels
        for index, label in enumerate(labels or ()):
            if not label.isdigit():
                numbers[index] = known.get(label.upper().replace(" ", ""), 0)
        for index, number in enumerate(numbers):
            if number not in row_of:
                remedy = f"The runs are numbered from {min(row_of)} to {max(row_of)}."
                raise InputError.at(
                    columns.by_name["run"].locate(index),
                    f"there is no run {labels[index] if labels else number}",
                    remedy,
                )
    elif columns.table.length == len(row_of):
        numbers = list(row_of)
    else:
        cause = f"{columns.name} has {columns.table.length} rows for {len(row_of)} runs"
        raise InputError.at(columns.table.place, cause, "Give a row for every run, or add a run column.")
    return [row_of[number] for number in numbers]


def rows_in_words(table: Tabulated, columns: Columns) -> list[str]:
    """A table of two columns, free of its spelling, so that two files can be compared."""
    quantities = list(columns.vocabulary.values())[:2]
    units = [quantity.unit for quantity in quantities]
    sizes = [size_of(quantity.unit, quantity.kind) for quantity in quantities]
    return [
        f"{y / sizes[1]:.6g} {units[1]} at {x / sizes[0]:.6g} {units[0]}".replace(" - ", " ").removesuffix(" -")
        for x, y in zip(*table)
    ]
