"""The sea and the swell where a file gives them for each run: in the run table, in a table of their own, or once."""

import re
from typing import NamedTuple

import numpy as np

from trialeval.core.errors import InputError
from trialeval.core.findings import counted
from trialeval.inputs.columns.columns import Columns
from trialeval.inputs.columns.headers import ColumnNames
from trialeval.inputs.columns.options import TableOptions
from trialeval.inputs.columns.waves import columns_of_system, is_total
from trialeval.model.conventions import WAVE_SYSTEMS
from trialeval.model.mistakes import Mistake
from trialeval.model.quantities import BEARING, WAVE_KINDS, WAVE_QUANTITIES
from trialeval.parsing.numbers import split_number
from trialeval.parsing.reader import quoted
from trialeval.parsing.section import Section
from trialeval.parsing.unit_names import COMPASS_UNITS, unit_key
from trialeval.parsing.yaml_tree import Node

from .runs import RunTable
from .side_tables import rows_of_runs

_MISSING = re.compile(r"-?9{3,}([.,][09]*)?|MM")
_MISSING_SIZE = re.compile(r"-?99([.,][09]*)?")  # 99° is a direction


class StatedWaves(NamedTuple):
    """One system as its source has it: a value a run for each of height, period and angle, NaN where one is missing."""

    values: dict[str, np.ndarray]
    headers: dict[str, str]  # of the columns that they came from
    is_by_compass: bool = False
    is_total: bool = False  # the sea's height is that of all waves, with the swell

    def joined(self, other: "StatedWaves") -> "StatedWaves":
        """With the parts that the other has."""
        is_by_compass = (other if "angle" in other.values else self).is_by_compass
        return StatedWaves(self.values | other.values, self.headers | other.headers, is_by_compass, other.is_total)


def waves_in_runs(table: RunTable, system: str, has_key: bool) -> StatedWaves:
    """From the run table. A column with a buoy's name gives way to the file's key for this system."""
    columns = table.columns
    if columns is None:
        return StatedWaves({}, {})
    names = {part: f"{system}_{part}" for part in WAVE_KINDS if f"{system}_{part}" in columns}
    names = {part: name for part, name in names.items() if not (has_key and columns.by_name[name].is_stand_in)}
    return _read(columns, names, table.used)


def waves_in_mapping(root: Section, system: str, count: int) -> StatedWaves:
    """From `sea: {height: …}`, which holds for so many runs."""
    section = root.section(system, WAVE_KINDS)
    stated = {part: section.quantity(part, WAVE_KINDS[part]) for part in section.members}
    values = {part: np.full(count, np.nan if value is None else value) for part, value in stated.items()}
    unit = "" if stated.get("angle") is None else split_number(section.text("angle") or "", BEARING).unit
    return StatedWaves(values, {}, unit_key(unit) in COMPASS_UNITS)


def waves_in_rows(columns: Columns, system: str, table: RunTable) -> StatedWaves:
    """From a table with a row for each run."""
    if columns.reader.is_under_way:
        _without_runs_to_come(columns, table)
    rows = rows_of_runs(columns, table)
    lacking = set(table.runs.number[table.used].tolist()) - set(table.runs.number[rows].tolist())
    if lacking:
        cause = f"{columns.name} has no row for {table.runs.name_runs(lacking)}"
        raise InputError.at(columns.table.place, cause, "Give a row for every run in use.")
    names = columns_of_system(columns.by_name, system)
    stated = _read(columns, names, table.used[rows])
    columns.finish()
    values = {part: np.full(len(table.used), np.nan) for part in names}
    for part, column in values.items():
        column[rows] = stated.values[part]
    return stated._replace(values=values, is_total=is_total(columns.by_name, system))


def _read(columns: Columns, names: dict[str, str], needed: np.ndarray) -> StatedWaves:
    values = {}
    for part, name in names.items():
        is_missing = np.array([_is_missing(cell, part) for cell in columns.by_name[name].cells])
        if columns.reader.repeats(Mistake.WAVES_MISREAD):
            is_missing[:] = False
        values[part] = np.where(is_missing, np.nan, columns.values(name, needed & ~is_missing))
        _report_missing(columns, part, name, np.flatnonzero(needed & is_missing).tolist())
    headers = {part: columns.by_name[name].text for part, name in names.items()}
    return StatedWaves(values, headers, "angle" in names and columns.is_by_compass(names["angle"]))


def _is_missing(cell: str, part: str) -> bool:
    return bool(_MISSING.fullmatch(cell) or (part != "angle" and _MISSING_SIZE.fullmatch(cell)))


def _report_missing(columns: Columns, part: str, name: str, rows: list[int]) -> None:
    column = columns.by_name[name]
    if not rows:
        return
    code = column.cells[rows[0]]
    if part == "height":
        columns.refuse_cell(name, rows[0], f"{code} stands for a missing value", "Enter the height.")
        return
    message = f"The column {quoted(column.text)} of {columns.name} has {code} in {counted(len(rows), 'row')}."
    instead = "A usual value was taken." if len(rows) == len(column.cells) else "The other runs' values were taken."
    say = columns.reader.warn if 2 * len(rows) > len(column.cells) else columns.reader.note
    say("reading", f"{message} That stands for a missing value. {instead}", f"Enter the {part}, if it is known.")


def _without_runs_to_come(columns: Columns, table: RunTable) -> None:
    sailed = {*map(str, table.runs.number.tolist()), *(table.runs.labels or ())}
    rows = list(range(min(columns.table.length, len(table.used))))
    if "run" in columns:
        rows = [row for row, cell in enumerate(columns.by_name["run"].cells) if cell in sailed]
    columns.table.keep_rows(rows)


def wave_options(options: TableOptions, system: str) -> TableOptions:
    """For one system's table. A unit of the other system does not hold there, and one of this holds for its columns."""
    units: dict[str, Node] = {}
    for key, node in options.units.items():
        meant = ColumnNames("waves").recognise(key)
        start, _, part = (meant.quantity if meant else "").rpartition("_")
        if part in WAVE_KINDS and start in ("", system):
            units |= {name: node for name in sorted(WAVE_QUANTITIES) if name.endswith(part)}
        elif start not in WAVE_SYSTEMS:
            units[key] = node
    return options._replace(units=units, name=system)
