"""The rows of a run table that have not been sailed yet. They are the schedule."""

import re
from collections.abc import Sequence

import numpy as np

from trialeval.inputs.columns.channels import shaft_columns
from trialeval.inputs.columns.columns import Columns
from trialeval.inputs.columns.meanings import settle_meanings
from trialeval.inputs.columns.options import TableOptions
from trialeval.model.trial import PlannedRun
from trialeval.parsing.layout import CellTable
from trialeval.parsing.reader import Reader

_SPEED_COLUMNS = ("speed_over_ground", "duration", "end_time")
_SHAFT_COLUMNS = (("shaft_speed", "counted_revolutions"), ("shaft_power", "shaft_torque", "brake_power"))


def _is_measured(cell: str) -> bool:
    """A formula that waits for its input shows zero, or an error."""
    return bool(cell) and not re.fullmatch(r"[-–—0.,:]+|#.*", cell)


def split_off_schedule(table: CellTable, options: TableOptions, reader: Reader) -> tuple[PlannedRun, ...]:
    """Takes the rows without a speed out of the table, and the last row too while it is being entered."""
    settle_meanings(table, reader)
    columns = Columns(table, "runs", options, Reader(reader.path), keep_empty=True)  # its problems are found later

    def have(quantities: Sequence[str]) -> list[bool]:
        cells = [one.cells for name, one in columns.by_name.items() if name.startswith(tuple(quantities))]
        return [not cells or any(_is_measured(own[row]) for own in cells) for row in range(table.length)]

    is_sailed = have(_SPEED_COLUMNS[:1] if "speed_over_ground" in columns else _SPEED_COLUMNS)
    if any(is_sailed):
        last = max(row for row, sailed in enumerate(is_sailed) if sailed)
        needed = [*_SHAFT_COLUMNS, ("heading",), ("time", "start_time"), ("wind_speed", "true_wind_speed")]
        cells = [[one.cells for name, one in columns.by_name.items() if name.startswith(names)] for names in needed]
        lacks = any(own and any(map(any, own)) and not any(one[last] for one in own) for own in cells)
        if lacks or last in table.row_problems or not all(have(names)[last] for names in _SHAFT_COLUMNS):
            is_sailed[last] = False
            message = (
                f"The last run is not complete ({table.columns[0].locate(last).within_file}), so it does not count yet."
            )
            reader.note("plan-assumes", message, "Enter its other values.")
    ahead = [row for row, sailed in enumerate(is_sailed) if not sailed]
    schedule = tuple(_planned(columns, row) for row in ahead)
    table.keep_rows([row for row, sailed in enumerate(is_sailed) if sailed])
    return tuple(run for run in schedule if any(value is not None for value in run))


def _planned(columns: Columns, row: int) -> PlannedRun:
    def value(quantity: str) -> float | None:
        own = [
            columns.values(name, np.zeros(columns.table.length, bool))[row] for name in shaft_columns(columns, quantity)
        ]
        total = float(np.sum(own)) / (len(own) if quantity == "shaft_speed" else 1) if own else np.nan
        return total if total > 0 or (quantity == "heading" and np.isfinite(total)) else None

    return PlannedRun(*map(value, PlannedRun._fields))
