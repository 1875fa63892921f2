"""Prepares the runs, whether they come from a sheet or from a log."""

import re
from collections.abc import Mapping

import numpy as np

from trialeval.core.findings import name_runs, warning
from trialeval.core.units import UNITS
from trialeval.inputs.columns.channels import is_twin
from trialeval.inputs.columns.columns import Columns
from trialeval.inputs.columns.times import read_instant
from trialeval.inputs.columns.unused import REMARKS
from trialeval.inputs.trial.changes import Request
from trialeval.inputs.trial.runs import RunTable, RunValues, Timing
from trialeval.model.quantities import EVIDENCE, MOST_PITCH_CHANGE, MOST_TORQUE_MISMATCH, MOTION, QUANTITIES, TORQUE
from trialeval.model.trial import Conditions, Correction, Runs, Scale, Ship, labels_by_number
from trialeval.parsing.numbers import CellError, read_quantity
from trialeval.parsing.reader import Reader
from trialeval.parsing.section import Section
from trialeval.prepare.channels import derive_channels
from trialeval.prepare.shafts import shafts_differ

from .angles import refuse_radians
from .shafts import far_off_sides, mend_dead_sides

USUAL_ADVANCE = (1.25, 3.0)  # of J/√K_P


def prepare_runs(found: RunValues, timing: Timing, reader: Reader) -> RunTable:
    used = found.used
    numbers = np.array(found.numbers)
    labels = labels_by_number(numbers, found.labels)
    _compare_shafts(found.values, numbers, labels, used, reader)
    if found.columns:
        refuse_radians({name: column[used] for name, column in found.values.items()}, found.wind, [found.columns])
    channels = derive_channels(found.values, found.wind, reader)
    for name in ("shaft_speed", "shaft_power"):
        if (used & (channels[name] == 0)).any():
            reader.problem(
                found.place, f"{name} is zero on both shafts in a run", "Enter the values, or exclude the run."
            )
    corrections = [*found.corrections, *(_correct(found, channels, request, reader) for request in found.requests)]
    if found.columns:
        is_corrected = np.isin(numbers, [one.run for one in corrections])
        _cross_check_torque(found.columns, channels, numbers, labels, used & ~is_corrected)
    duration = found.duration
    if duration is None and timing.run_length is not None:
        duration = timing.run_length / channels["speed_over_ground"]
    runs = Runs(
        number=numbers,
        labels=found.labels,
        time=_middles(found.time, duration, timing, found.are_start_times),
        heading=channels["heading"],
        speed_over_ground=channels["speed_over_ground"],
        shaft_speed=channels["shaft_speed"],
        shaft_power=channels["shaft_power"],
        duration=duration,
        wind_speed=channels.get("wind_speed"),
        wind_angle=channels.get("wind_angle"),
        waves={},
        radii=found.radii,
        typed=found.typed,
        protocol=found.protocol,
        optional={name: channels[name] for name in EVIDENCE if name in channels},
        approaches=found.approaches,
        remarks=_remarks(found),
    )
    twin = is_twin(found.columns.units if found.columns else ())
    return RunTable(runs, found.clock, used, found.exclusions, tuple(corrections), twin, found.columns)


def _remarks(found: RunValues) -> dict[int, str]:
    """What the protocol's columns of remarks say of each run."""
    columns = [cells for header, _, cells in found.protocol if REMARKS.search(header)]
    texts = ("; ".join(" ".join(cell.split()) for cell in cells if re.search(r"\w", cell)) for cells in zip(*columns))
    return {number: text for number, text in zip(found.numbers, texts) if text}


def _compare_shafts(
    values: dict[str, np.ndarray], numbers: np.ndarray, labels: Mapping[int, str], used: np.ndarray, reader: Reader
) -> None:
    with np.errstate(all="ignore"):
        differences = [*mend_dead_sides(values), *far_off_sides(values)]
    for one in differences:
        if (rows := one.rows & used).any():
            message = f"On {name_runs(numbers[rows], labels=labels)} {one.words}."
            reader.notes.append(shafts_differ(message, one.is_gross, runs=numbers[rows]))


def _correct(found: RunValues, channels: dict[str, np.ndarray], request: Request, reader: Reader) -> Correction:
    """Corrects what has no cell of its own: a log's mean, or the power where the table has the torque."""
    row = found.numbers.index(request.run)
    measured = "nothing"
    try:
        if request.column == "time":
            measured = found.clock.moment(found.time[row])
            found.time[row] = read_instant(request.text, found.clock, found.time[row])
        elif (values := {**channels, "duration": found.duration}.get(request.column)) is not None:
            quantity = QUANTITIES[request.column]
            measured = f"{values[row] / UNITS[quantity.unit].size:.6g} {quantity.unit}"
            near = (values[row] / 30, values[row] * 30) if request.column in MOTION and values[row] > 0 else None
            values[row] = read_quantity(request.text, quantity.kind._replace(default_unit=quantity.unit), near)
        else:
            raise CellError("the run table has no such column in use", "Correct one of its columns.")
    except CellError as error:
        reader.problem(request.place, f"corrections.{request.column}: {error.cause}", error.remedy)
    return Correction(request.run, request.column, measured, request.text, request.reason)


def _middles(time: np.ndarray, duration: np.ndarray | None, timing: Timing, headed_start: bool) -> np.ndarray:
    if timing.marks == "middle" or (timing.marks is None and not headed_start):
        return time
    if duration is not None:
        return time + duration / 2
    remedy = "Add trial.run_length, or a duration column."
    if timing.marks is None:
        timing.section.reader.note(
            "reading", "The start times stand for the middle of the runs, whose length is unknown.", remedy
        )
    else:
        timing.section.lacks(
            "time_marks", ["run_length"], "the middle of a run cannot be found from its start alone", remedy
        )
    return time


def _cross_check_torque(
    columns: Columns, channels: dict[str, np.ndarray], numbers: np.ndarray, labels: Mapping[int, str], used: np.ndarray
) -> None:
    """Where a table has both, the power is used and the torque is a witness."""
    if "shaft_torque" not in columns or "shaft_power" not in columns.units:
        return
    torque = columns.values("shaft_torque", np.zeros_like(used))
    with np.errstate(all="ignore"):
        mismatch = np.abs(2 * np.pi * channels["shaft_speed"] * torque / channels["shaft_power"] - 1)
    if (faulty := used & (mismatch > MOST_TORQUE_MISMATCH)).any():
        worst = mismatch[faulty].max() * 100
        columns.reader.notes.append(
            warning(
                "implausible",
                f"Power and torque differ by up to {worst:.3g} % on {name_runs(numbers[faulty], labels=labels)} "
                f"(limit {MOST_TORQUE_MISMATCH * 100:.0f} %). The power was used.",
                "Check both and their units, or ignore one under `columns`.",
                runs=numbers[faulty],
                figure=(worst, MOST_TORQUE_MISMATCH * 100, "%"),
            )
        )


def check_pitch(table: RunTable, ship: Ship, reader: Reader) -> None:
    pitch = table.runs.optional.get("propeller_pitch", np.empty(0))
    pitch = pitch[table.used & np.isfinite(pitch)] if len(pitch) else pitch
    if len(pitch) and np.ptp(pitch) > MOST_PITCH_CHANGE and not ship.has_controllable_pitch:
        message = (
            f"By the log, the propeller's pitch was {100 * pitch.min():.0f} to {100 * pitch.max():.0f} % on the runs. "
            "The file does not say that it is controllable, so it was taken as fixed."
        )
        reader.warn("pitch-changed", message, "Write `pitch: controllable` under `ship`.", withholds_verdict=True)


def without_torque_zero(runs: Runs, instruments: Section) -> Runs:
    """Takes off what the torque meter showed with no load: P − 2π N Q_0, with Q_0 drifting evenly over the runs."""
    section = instruments.section("torque_zero", ("before", "after"))
    section.require("before", "0 kNm")
    section.require("after", "12 kNm")
    largest = np.nanmax(runs.shaft_power / np.where(runs.shaft_speed > 0, runs.shaft_speed, np.nan), initial=1) / (
        2 * np.pi
    )
    kind = TORQUE._replace(low=-0.15 * largest, high=0.15 * largest)
    zeros = [section.quantity(key, kind) or 0.0 for key in ("before", "after")]
    times = runs.time[np.isfinite(runs.time)]
    if not len(times):
        return runs
    change = -2 * np.pi * runs.shaft_speed * np.interp(runs.time, [times.min(), times.max()], zeros)
    if np.nanmax(np.abs(change), initial=0):
        message = (
            f"The torque meter's zero, {zeros[0] / 1e3:g} kNm before the trial and {zeros[1] / 1e3:g} kNm after it, "
            f"was taken off. That changes the powers by {np.nanmin(change) / 1e3:+z.0f} to "
            f"{np.nanmax(change) / 1e3:+z.0f} kW."
        )
        instruments.reader.note("corrected", message, "Both parties should agree to this.")
    return runs._replace(shaft_power=runs.shaft_power + np.nan_to_num(change), typed={})


@np.errstate(all="ignore")
def check_assumed_speed(table: RunTable, ship: Ship, conditions: Conditions, reader: Reader) -> None:
    """A propeller that absorbs more has more pitch, so J/√K_P is near 2 for most ships. Another unit halves or doubles
    it.
    """
    runs = table.runs
    is_assumed = any((one.quantity, one.unit_from) == ("speed_over_ground", "default") for one in reader.readings)
    if not is_assumed or not table.used.any() or reader.problems:
        return
    scale = Scale(ship, conditions.water_density)
    ratios = scale.advance_ratio(runs.speed_over_ground, runs.shaft_speed)
    ratio = np.median((ratios / np.sqrt(scale.power_ratio(runs.shaft_power, runs.shaft_speed)))[table.used])
    if not USUAL_ADVANCE[0] < ratio < USUAL_ADVANCE[1]:
        size, unit = ("low", "m/s") if ratio < USUAL_ADVANCE[0] else ("high", "km/h")
        message = (
            f"The speed has no unit, so kn was assumed. That is too {size} for this propeller. No verdict is given."
        )
        remedy = f"State it, as in `units: {{speed_over_ground: {unit}}}`. If it is kn, check the other units."
        reader.notes.append(warning("unit-assumed", message, remedy, withholds_verdict=True))
