"""A trial's runs from the log that it names. They are prepared as a sheet's runs are."""

import numpy as np

from trialeval.core.errors import Place
from trialeval.inputs.columns.headers import ColumnNames
from trialeval.inputs.columns.options import TableOptions
from trialeval.inputs.columns.wind import RELATIVE, WindColumns
from trialeval.inputs.trial.changes import in_use, read_exclusions, read_requests, set_aside
from trialeval.inputs.trial.runs import RunTable, RunValues, Timing
from trialeval.model.quantities import MOTION, QUANTITIES
from trialeval.parsing.reader import Reader
from trialeval.parsing.section import RunNames, Section
from trialeval.prepare.reduction.checks import check_reduction
from trialeval.prepare.reduction.pipeline import reduce_record
from trialeval.prepare.runs import prepare_runs
from trialeval.prepare.windows import read_logged_runs


def runs_from_log(root: Section, options: TableOptions, exclude: str, timing: Timing) -> RunTable:
    reader = root.reader
    logged = read_logged_runs(root, options)
    reader.stop_on_problems()
    reduction = reduce_record(*logged)
    clock = logged.record.clock
    names = RunNames(reduction.numbers.tolist())
    by_user = read_exclusions(root, exclude, names)
    found = RunValues(
        place=root.place_of("log"),
        numbers=reduction.numbers.tolist(),
        # To the second, as `reduce` writes them, so that its table gives the same answer.
        time=np.rint(reduction.time) if clock.is_time_of_day else reduction.time.copy(),
        clock=clock,
        duration=reduction.duration,
        values={name: means.value.copy() for name, means in reduction.means.items()},
        wind=WindColumns(("wind_speed", "wind_angle"), (RELATIVE,)) if logged.record.has_wind else None,
        radii={name: reduction.means[name].radius for name in MOTION},
        exclusions=by_user + set_aside(reduction.set_aside, by_user),
        requests=read_requests(root, names, ColumnNames("runs")),
    )
    _check_means(found, reader)
    table = prepare_runs(found, timing._replace(marks="middle"), reader)
    reader.notes += check_reduction(reduction, in_use(found.numbers, by_user))
    return table._replace(is_twin=reduction.record.is_twin, log=reduction.runs)


def _check_means(found: RunValues, reader: Reader) -> None:
    corrected = {(request.run, request.column) for request in found.requests}
    for name, values in found.values.items():
        kind = QUANTITIES[name].kind
        for row in np.flatnonzero(found.used & ~((values >= kind.low) & (values <= kind.high))).tolist():
            if (row + 1, name) not in corrected:
                place = Place(found.place.file, f"run {row + 1} of the log")
                reader.problem(place, f"{name} has no possible mean", "Check the log there, or exclude the run.")
