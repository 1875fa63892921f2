"""A trial's runs from the log that it names. They are prepared as a sheet's runs are."""

import os
from contextlib import suppress
from dataclasses import asdict
from typing import Any

import numpy as np

from trialeval.core.clock import Clock
from trialeval.core.errors import EvaluationError, InputError, Place
from trialeval.core.findings import Finding
from trialeval.inputs.columns.headers import ColumnNames
from trialeval.inputs.columns.options import TableOptions
from trialeval.inputs.columns.wind import RELATIVE, WindColumns
from trialeval.inputs.log.sources import log_sources
from trialeval.inputs.trial.changes import in_use, read_exclusions, read_requests, set_aside
from trialeval.inputs.trial.runs import NO_RUNS, RunTable, RunValues, Timing
from trialeval.model.conventions import WAVE_SYSTEMS
from trialeval.model.quantities import EVIDENCE, MOTION, QUANTITIES
from trialeval.model.record import RunsOfLog
from trialeval.model.rules import RULES
from trialeval.parsing.naming import IGNORE
from trialeval.parsing.reader import Reader
from trialeval.parsing.section import RunNames, Section
from trialeval.prepare.reduction.checks import check_reduction
from trialeval.prepare.reduction.pipeline import Reduction, reduce_record
from trialeval.prepare.reduction.steady import find_runs
from trialeval.prepare.runs import prepare_runs
from trialeval.prepare.windows import RUN_KEYS, read_logged_runs

from .at_runs import RunWindows
from .wave_records import read_wave_samples, stored, waves_of_log

_FEWEST_BYTES = 2000  # a log with fewer has its header, and a few samples at most


def runs_from_log(root: Section, options: TableOptions, exclude: str, timing: Timing) -> RunTable:
    """The runs go by way of their means as a report stores them, so that a check of the report takes the same way."""
    reader = root.reader
    reduction = None
    name = f"{reader.name}, {reader.log_variant}" if reader.log_variant else reader.name
    first_note = len(reader.notes)
    if not reader.inputs.is_closed:
        if reader.is_under_way and _has_just_begun(root, options):
            return NO_RUNS
        has_waves = not any(system in root for system in WAVE_SYSTEMS)
        logged = read_logged_runs(root, options._replace(has_waves=has_waves))
        reader.stop_on_problems()
        try:
            reduction = reduce_record(*logged)
        except EvaluationError:
            if not reader.is_under_way:
                raise
            so_far = find_runs(logged.record, logged.limits, logged.elasticity)
            return NO_RUNS._replace(log=RunsOfLog(logged.record, *so_far, {}))
        reader.inputs.run_means[name] = _stored(reduction) | {
            "readings": dict(reader.table_readings),
            "waves": _logged_waves(root, options, reduction),
        }
    means = reader.inputs.run_means.get(name) or reader.inputs.run_means.get(reader.name)
    if means is None:
        raise InputError.at(root.place_of("log"), "the report does not hold this log's run means", "Write it again.")
    reader.table_readings |= means.get("readings", {})
    numbers = list(range(1, len(means["time"]) + 1))
    by_user = read_exclusions(root, exclude, RunNames(numbers))
    found = RunValues(
        place=root.place_of("log"),
        numbers=numbers,
        time=np.array(means["time"], float),
        clock=Clock(means["is_time_of_day"], tuple(means["days"]), means["zone"]),
        duration=np.array(means["duration"], float),
        values={
            name: np.array(values, float)
            for name, values in means["values"].items()
            if name != "speed_log" or RULES[reader.format].readings.uses_speed_log
        },
        wind=WindColumns(("wind_speed", "wind_angle"), (RELATIVE,)) if "wind_speed" in means["values"] else None,
        radii={name: np.array(radii, float) for name, radii in means["radii"].items()},
        exclusions=by_user + set_aside(dict(zip(numbers, means["set_aside"])), by_user),
        requests=read_requests(root, RunNames(numbers), ColumnNames("runs")),
        approaches=np.array(means["approaches"], float) if means.get("approaches") else None,
    )
    _check_means(found, reader)
    if reduction:
        checks = list(check_reduction(reduction, in_use(numbers, by_user)))
        means["findings"] = [asdict(finding) for finding in (*reader.notes[first_note:], *checks)]
    else:
        checks = [Finding(**one | {"runs": tuple(one["runs"])}) for one in means["findings"]]
    table = prepare_runs(found, timing._replace(marks="middle"), reader)
    reader.notes += checks
    return table._replace(
        is_twin=means["is_twin"], log=reduction and reduction.runs, logged_waves=means.get("waves", {})
    )


def _logged_waves(root: Section, options: TableOptions, reduction: Reduction) -> dict[str, Any]:
    """Few logs have columns of waves, so those that do are read once more, as a record of waves."""
    if not any(one.quantity == "waves" for one in root.reader.readings):
        return {}
    parts = []
    for source in log_sources(root, options, RUN_KEYS)[0]:
        of_time = tuple(pair for pair in source.options.naming.mapping if pair[1] in ("time", "date", IGNORE))
        own = source.options._replace(naming=ColumnNames("waves", of_time))
        with suppress(InputError):  # another file of the log has them
            parts.append(read_wave_samples(source._replace(options=own), Reader(root.reader.path)))
    found = waves_of_log(parts, RunWindows(reduction.start, reduction.end), reduction.record.clock)
    if not found:
        message = "The log has columns of waves, and no height could be read from them."
        root.reader.warn("unused-columns", message, "Check their units, or give the waves under `sea`.")
    return {system: stored(waves) for system, waves in found.items()}


def _has_just_begun(root: Section, options: TableOptions) -> bool:
    paths = [source.path for source in log_sources(root, options, RUN_KEYS)[0] if source.path]
    if all(map(os.path.isfile, paths)) and sum(map(os.path.getsize, paths)) < _FEWEST_BYTES * len(paths):
        for path in paths:
            root.reader.read_bytes(path)
        return True
    return False


def _stored(reduction: Reduction) -> dict[str, Any]:
    """In SI units. Released reports hold this form, so its keys must stay readable."""
    clock = reduction.record.clock
    elasticity = reduction.approach_elasticity
    return {
        # To the second, as `reduce` writes them, so that its table gives the same answer.
        "time": (np.rint(reduction.time) if clock.is_time_of_day else reduction.time).tolist(),
        "is_time_of_day": clock.is_time_of_day,
        "days": [int(day) for day in clock.days],
        "zone": clock.zone,
        "duration": reduction.duration.tolist(),
        "values": {name: means.value.tolist() for name, means in reduction.means.items()},
        "radii": {name: reduction.means[name].radius.tolist() for name in MOTION},
        "set_aside": [reduction.set_aside.get(number, "") for number in reduction.numbers.tolist()],
        "is_twin": reduction.record.is_twin,
        "approaches": elasticity and [part.tolist() for part in elasticity],
    }


def _check_means(found: RunValues, reader: Reader) -> None:
    corrected = {(request.run, request.column) for request in found.requests}
    clocks = [f"{one.message} {one.remedy}" for one in reader.notes if one.code == "clocks-differ" and one.value]
    remedy = clocks[0] if clocks else "Check the log there, or exclude the run."
    for name, values in found.values.items():
        if name in EVIDENCE:
            continue
        kind = QUANTITIES[name].kind
        for row in np.flatnonzero(found.used & ~((values >= kind.low) & (values <= kind.high))).tolist():
            if (row + 1, name) not in corrected:
                place = Place(found.place.file, f"run {row + 1} of the log")
                reader.problem(place, f"{name} has no possible mean", remedy)
