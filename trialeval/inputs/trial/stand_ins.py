"""Columns that a run table lacks, worked out from those that it has. They can be corrected as any column can."""

import re
from dataclasses import replace

import numpy as np

from trialeval.core.units import DAY, NAUTICAL_MILE
from trialeval.inputs.columns.channels import power_columns, shaft_columns
from trialeval.inputs.columns.columns import Columns
from trialeval.inputs.columns.languages import translated
from trialeval.inputs.columns.times import read_durations, read_times
from trialeval.inputs.columns.wind import ANGLES, SPEEDS
from trialeval.inputs.documents import quantity_at
from trialeval.parsing.naming import Header
from trialeval.parsing.numbers import Native, size_of
from trialeval.parsing.reader import quoted
from trialeval.parsing.section import Section
from trialeval.parsing.unit_names import plain_text
from trialeval.physics.wind import beaufort_speed

_FORCE = re.compile(r"(?i)(?:bft?|bn|f|force)?\.? ?(\d\d?(?:\.\d+)?)(?: ?[-/~] ?(\d\d?))? ?(?:bft?|级)?")


def add_stand_ins(columns: Columns, needed: np.ndarray, run_length: float | None, ship: Section) -> None:
    _shaft_power(columns, needed, ship)
    _wind_speed(columns, needed)
    if "duration" not in columns and "speed_over_ground" not in columns:
        _duration(columns, needed)
    if "duration" not in columns:
        return
    if "speed_over_ground" not in columns:
        _speed(columns, needed, run_length)
    if "counted_revolutions" in columns and not any(name.startswith("shaft_speed") for name in columns.by_name):
        turning = columns.values("counted_revolutions", needed) / read_durations(columns, needed)
        _add(columns, "counted_revolutions", Header("shaft_speed", unit="rpm"), turning)
        columns.reader.note("reading", "The shaft speed is the counted revolutions over the duration.", "Check both.")


def _add(columns: Columns, source: str, header: Header, values: np.ndarray) -> None:
    """The values are in SI. NaN stands for a cell that has had its message, or whose run is excluded."""
    assert header.unit is not None
    size = size_of(header.unit, columns.vocabulary[header.quantity].kind)
    cells: list[str] = [Native(f"{value / size:.10g}") for value in values.tolist()]
    numbers = dict(enumerate(values.tolist()))
    columns.by_name[header.name] = replace(columns.by_name[source], header=header, cells=cells, worked_out=numbers)


def _duration(columns: Columns, needed: np.ndarray) -> None:
    if "start_time" in columns and "end_time" in columns:
        with columns.reader.gathering():
            start, end = (
                read_times(columns, name, needed, range(len(needed)))[0] for name in ("start_time", "end_time")
            )
            _add(columns, "end_time", Header("duration", unit="s"), (end - start) % DAY)


def _shaft_power(columns: Columns, needed: np.ndarray, ship: Section) -> None:
    efficiency = quantity_at(ship, "shaft_efficiency")
    if power_columns(columns) or not (names := shaft_columns(columns, "brake_power")):
        return
    if "shaft_efficiency" not in ship:
        cause = f"{quoted(columns.by_name[names[0]].text)} is the engine's brake power, and the shaft's is needed"
        remedy = "State the share that reaches the propeller, as in `ship: {shaft_efficiency: 0.99}`."
        columns.reader.problem(columns.by_name[names[0]].place, cause, remedy)
    words = f"{quoted(columns.by_name[names[0]].text)}, times {efficiency or 1:g}"
    if not columns.reader.takes_reading("runs.brake_power", words):
        efficiency = 1.0
    for name in names:
        header = Header("shaft_power", columns.header(name).side, "kW")
        _add(columns, name, header, columns.values(name, needed) * (efficiency or 1))
    message = f"The shaft power is the brake power times {efficiency or 1:g}."
    columns.reader.note("reading", message, "None is needed.")


def _speed(columns: Columns, needed: np.ndarray, run_length: float | None) -> None:
    if run_length is None and "distance" not in columns:
        cause = "the runs have durations, and neither a speed nor a distance"
        place = columns.by_name["duration"].place
        remedy = "State the distance, as in `trial: {run_length: 1 nmi}`, or name the speed's column under `columns`."
        columns.reader.problem(place, cause, remedy)
    distance = columns.values("distance", needed) if "distance" in columns else run_length or NAUTICAL_MILE
    _add(columns, "duration", Header("speed_over_ground", unit="kn"), distance / read_durations(columns, needed))
    columns.reader.note("reading", "The speed over ground is the run's length over its duration.", "Check both.")


def _wind_speed(columns: Columns, needed: np.ndarray) -> None:
    """The wind's speed from its Beaufort number."""
    if (
        "wind_force" not in columns
        or any(name in columns for name in SPEEDS)
        or not any(name in columns for name in ANGLES)
    ):
        return
    column = columns.by_name["wind_force"]
    forces = np.full(len(needed), np.nan)
    for row, cell in enumerate(column.cells):
        if (found := _FORCE.fullmatch(plain_text(cell))) and float(found[2] or found[1]) <= 12:
            forces[row] = (float(found[1]) + float(found[2] or found[1])) / 2
        elif needed[row]:
            cause = f"{quoted(cell)} is no Beaufort number"
            columns.refuse_cell("wind_force", row, cause, "Give 0 to 12, or a range such as 4-5.")
    columns.units["wind_force"] = ("Beaufort", "header")
    name = "wind_speed" if re.search("(?i)rel|app", translated(column.text)) else "true_wind_speed"
    _add(columns, "wind_force", Header(name, unit="m/s"), beaufort_speed(forces))
    message = (
        "The wind is in Beaufort, which is coarse: one step is about 2.5 m/s. The interval does not allow for that."
    )
    columns.reader.note("beaufort", message, "Give the anemometer's readings, if there are any.")
