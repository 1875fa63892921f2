"""A trial's runs from the log that it names. They go on as a run table, so exclusions and corrections apply."""

import math

from trialeval.core.errors import Place
from trialeval.core.units import HOUR, UNITS
from trialeval.inputs.columns.columns import Columns
from trialeval.inputs.columns.headers import ColumnNames, recognise
from trialeval.inputs.columns.options import TableOptions
from trialeval.model.quantities import MOTION, VOCABULARIES
from trialeval.parsing.layout import CellTable, Column
from trialeval.parsing.section import Section

from .reduction.pipeline import Reduction, reduce_record
from .windows import read_logged_runs


def runs_from_log(root: Section, options: TableOptions) -> tuple[Columns, Reduction]:
    logged = read_logged_runs(root, options)
    root.reader.stop_on_problems()
    reduction, clock, naming = reduce_record(*logged), logged.record.clock, ColumnNames("runs")
    times = reduction.time.tolist()
    cells = {"time": list(map(clock.stamp, times))} if clock.is_time_of_day else {"time [h]": _texts(times, HOUR)}
    cells["duration [s]"] = _texts(reduction.duration.tolist(), 1.0)
    for name, means in reduction.means.items():
        unit = VOCABULARIES["runs"][name].kind.default_unit or "m/s"
        cells[f"{name} [{unit}]"] = _texts(means.value.tolist(), UNITS[unit].size)
        if name in MOTION:
            cells[f"{name}_radius [{unit}]"] = _texts(means.radius.tolist(), UNITS[unit].size)
    cells["set_aside"] = [reduction.set_aside.get(number, "") for number in reduction.numbers.tolist()]
    place = root.place_of("log")

    def locate(row: int) -> Place:
        return Place(place.file, f"run {row + 1} of the log")

    columns = [Column(text, recognise(text, naming), place, values, locate) for text, values in cells.items()]
    table = CellTable(place, columns, len(times))
    return Columns(table, "the log", TableOptions(naming, decimal="."), root.reader), reduction


def _texts(values: list[float], size: float) -> list[str]:
    return [f"{value / size:.10g}" if math.isfinite(value) else "" for value in values]
