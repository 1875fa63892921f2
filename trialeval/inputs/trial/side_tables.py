"""Tables beside the runs, with a row a run: the sea, the swell, and someone else's results."""

from collections.abc import Iterator

import numpy as np

from trialeval.core.errors import InputError
from trialeval.core.findings import Finding, name_runs, warning
from trialeval.inputs.columns.columns import Columns
from trialeval.inputs.columns.options import TABLE_KEYS, TableOptions, table_source
from trialeval.inputs.documents import quantity_at
from trialeval.model.conventions import WAVE_SYSTEMS
from trialeval.model.quantities import BEARING, VOCABULARIES
from trialeval.model.record import turned
from trialeval.model.trial import Waves
from trialeval.parsing.numbers import size_of, split_number
from trialeval.parsing.section import Section
from trialeval.parsing.tables import read_table
from trialeval.parsing.unit_names import COMPASS_UNITS, unit_key
from trialeval.physics.tables import Tabulated

from .runs import RunTable, known_runs, run_names

_WAVE_KEYS = ("height", "period", "angle")


def open_table(parent: Section, key: str, options: TableOptions, more_keys: tuple[str, ...] = ()) -> Columns:
    node, options, _ = table_source(parent, key, options, more_keys)
    return Columns(read_table(node, options, parent.reader), parent.path(key), options, parent.reader)


def open_whole_table(parent: Section, key: str, options: TableOptions, more_keys: tuple[str, ...] = ()) -> Columns:
    """A table in which every row counts."""
    columns = open_table(parent, key, options, more_keys)
    if columns.table.row_problems:
        raise InputError(columns.table.row_problems.values())
    if not columns.table.length:
        raise InputError.at(columns.table.place, f"{columns.name} has no rows", "Add them, or remove the table.")
    return columns


def read_waves(root: Section, table: RunTable, options: TableOptions, towards: bool) -> dict[str, Waves]:
    systems = {}
    for system in WAVE_SYSTEMS:
        values = _waves_in_runs(table.columns, system, table) if table.columns else {}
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
            root.reader.notes += _check_turning(system, systems[system], table)
        elif values:
            place = table.columns.table.place if table.columns and system not in root else root.place_of(system)
            root.reader.problem(place, f"the {system} has no height", "Add it, or remove its other values.")
    return systems


def _waves_in_runs(columns: Columns, system: str, table: RunTable) -> dict[str, np.ndarray]:
    names = {key: f"{system}_{key}" for key in _WAVE_KEYS if f"{system}_{key}" in columns}
    values = {key: columns.values(name, table.used) for key, name in names.items()}
    if "angle" in names and columns.is_by_compass(names["angle"]):
        values["angle"] = turned(values["angle"] - table.runs.heading)
    return values


def _stated_waves(root: Section, system: str, table: RunTable, options: TableOptions) -> dict[str, np.ndarray]:
    node = root.members[system]
    if isinstance(node.value, dict) and "file" not in node.value:
        section = root.section(system, _WAVE_KEYS)
        stated = {key: section.quantity(key, VOCABULARIES["waves"][key].kind) for key in section.members}
        values = {key: np.full(len(table.used), np.nan if value is None else value) for key, value in stated.items()}
        by_compass = stated.get("angle") is not None and (
            unit_key(split_number(section.text("angle") or "", BEARING).unit) in COMPASS_UNITS
        )
    else:
        columns = open_whole_table(root, system, options)
        if root.reader.is_under_way:
            _without_runs_to_come(columns, table)
        values = _by_run(columns, table, complete=True)
        by_compass = "angle" in columns and columns.is_by_compass("angle")
    return values | {"angle": turned(values["angle"] - table.runs.heading)} if by_compass else values


def _without_runs_to_come(columns: Columns, table: RunTable) -> None:
    sailed = {*map(str, table.runs.number.tolist()), *(table.runs.labels or ())}
    rows = list(range(min(columns.table.length, len(table.used))))
    if "run" in columns:
        rows = [row for row, cell in enumerate(columns.by_name["run"].cells) if cell in sailed]
    columns.table.keep_rows(rows)


def _check_turning(system: str, waves: Waves, table: RunTable) -> Iterator[Finding]:
    """Waves that come from ahead on one course come from astern on the other."""
    if waves.angle is None or not waves.height[table.used].any() or table.used.sum() < 2:
        return
    angle = waves.angle[table.used]
    heading = table.runs.heading[table.used]
    steady, steady_by_compass = (abs(np.exp(1j * values).mean()) for values in (angle, angle + heading))
    if steady > 0.9 and steady_by_compass < 0.5:
        yield warning(
            "waves-frame",
            f"The {system}'s angle does not turn with the ship, so it looks like a compass direction. It was read as "
            "off the bow.",
            f"If it is by the compass, mark it °T: `{system}: {{angle: 70 °T}}`, or `units: {{{system}_angle: °T}}`. "
            "Else give it run by run, negative from port.",
        )


def read_reported(root: Section, table: RunTable, options: TableOptions) -> tuple[dict[str, np.ndarray], float | None]:
    """The values for each run, and the one speed at the contract's conditions."""
    speed = None
    if root.holds_mapping("reported"):
        section = root.section("reported", ("speed", *TABLE_KEYS))
        speed = quantity_at(section, "speed")
        if section.members.keys() == {"speed"}:
            return {}, speed
    columns = open_whole_table(root, "reported", options.for_other_table("reported"), ("speed",))
    return _by_run(columns, table, complete=False), speed


def _by_run(columns: Columns, table: RunTable, complete: bool) -> dict[str, np.ndarray]:
    """The table's columns with a value for every run, NaN where it has none."""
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


def rows_in_words(table: Tabulated, columns: Columns) -> list[str]:
    """A table of two columns, free of its spelling, so that two files can be compared."""
    quantities = list(columns.vocabulary.values())[:2]
    units = [quantity.unit for quantity in quantities]
    sizes = [size_of(quantity.unit, quantity.kind) for quantity in quantities]
    return [
        f"{y / sizes[1]:.6g} {units[1]} at {x / sizes[0]:.6g} {units[0]}".replace(" - ", " ").removesuffix(" -")
        for x, y in zip(*table)
    ]
