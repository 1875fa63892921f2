"""Holds a log's channels against other columns of their table: the speed against the positions, and so on."""

import numpy as np

from trialeval.core.errors import InputError
from trialeval.core.units import KNOT
from trialeval.inputs.columns.channels import shaft_columns
from trialeval.inputs.columns.columns import Columns
from trialeval.inputs.columns.meanings import note_power_from_torque
from trialeval.inputs.log.positions import POSITION, speed_over_positions
from trialeval.model.quantities import MOST_TORQUE_MISMATCH, SIDES
from trialeval.parsing.reader import key_remedy, quoted
from trialeval.parsing.unit_names import unit_size

MOST_SPEED_MISMATCH = 0.03
SPEED_UNITS = ("kn", "km/h", "m/s", "mph")
LONGEST_INERTIA = 10.0  # s; within this, no ship's speed follows her shaft's


def columns_for_checks(columns: Columns) -> list[str]:
    """Those that are read only to check others. No fault in them stops an evaluation."""
    names: list[str] = []
    if "speed_over_ground" in columns and all(name in columns for name in POSITION):
        names += POSITION
    for side in ("", *(f"_{side}" for side in SIDES)):
        if f"shaft_power{side}" in columns and f"shaft_torque{side}" in columns:
            names.append(f"shaft_torque{side}")
    return [name for name in names if any(columns.by_name[name].cells) and columns.has_known_unit(name)]


@np.errstate(all="ignore")
def cross_check(time: np.ndarray, values: dict[str, np.ndarray], names: list[str], columns: Columns) -> None:
    """Takes their columns out of `values`."""
    heard = {name: values.pop(name) for name in names if name in values}
    if all(name in heard for name in POSITION):
        _check_speed(speed_over_positions(time, values["speed_over_ground"], *map(heard.get, POSITION)), columns)
    for name, torque in heard.items():
        side = name.removeprefix("shaft_torque")
        turning = values.get(f"shaft_speed{side}", values.get("shaft_speed"))
        if name != side and turning is not None and f"shaft_power{side}" in values:
            _check_power(values[f"shaft_power{side}"], np.abs(2 * np.pi * turning * torque), side, columns)
    for name in heard:
        if columns.units[name][1] == "default" and columns.by_name[name].role is None:
            columns.by_name[name].role = "check"
            del columns.units[name]


def _check_speed(ratio: float | None, columns: Columns) -> None:
    """`ratio` is the speed as it was read, over that which the positions give."""
    unit, source = columns.units["speed_over_ground"]
    if ratio is None or unit is None:
        return
    if abs(ratio - 1) < MOST_SPEED_MISMATCH:
        if source == "default":
            columns.units["speed_over_ground"] = (unit, "the positions")
        return
    size = (unit_size(unit, "speed") or KNOT) / ratio
    fitting = [one for one in SPEED_UNITS if abs((unit_size(one, "speed") or 0) / size - 1) < MOST_SPEED_MISMATCH]
    column = columns.by_name["speed_over_ground"]
    words = f"read in {unit}, {quoted(column.text)} is {ratio:.3g} times the speed that the positions give"
    if fitting and source == "default":
        cause = f"the speed has no unit, and seems to be in {fitting[0]}: {words}"
        raise InputError.at(column.place, cause, key_remedy("State it, as in", "units.speed_over_ground", fitting[0]))
    slip = f" It may be in {fitting[0]}." if fitting else ""
    remedy = "Check its unit and the log's times. If the positions are wrong, ignore them under `columns`."
    message = f"When {words}.{slip} No verdict is given."
    columns.reader.warn("implausible", message, remedy, figure=(ratio, 1, ""), withholds_verdict=True)


def _check_power(power: np.ndarray, by_torque: np.ndarray, side: str, columns: Columns) -> None:
    """Where the power reads zero and the torque does not, the torque's power takes its place."""
    is_loaded = by_torque > 0.2 * np.nanmax(by_torque, initial=0)
    both = is_loaded & (np.abs(power) > 0)
    ratio = float(np.median(np.abs(power[both]) / by_torque[both])) if both.any() else 1.0
    name = f"shaft_torque{side}"
    if abs(ratio - 1) > 2 * MOST_TORQUE_MISMATCH:
        if columns.units[name][1] != "default":
            message = f"The log's power is {ratio:.3g} times that which its torque gives. The power was used."
            columns.reader.warn("implausible", message, "Check both and their units, or ignore one under `columns`.")
        return
    is_dead = is_loaded & ~(np.abs(power) > 0)
    if (is_loaded & (power == 0)).sum() > 1 or not both.any():
        power[is_dead] = by_torque[is_dead]
        columns.by_name[name].role = "power"
        note_power_from_torque(f"in {is_dead.sum()} rows of the log", columns.reader)


def check_time_steps(time: np.ndarray, values: dict[str, np.ndarray], columns: Columns) -> None:
    """Bare numbers that were taken for seconds may be days. A ship's speed then follows her shaft from row to row."""
    shafts = [name for name in shaft_columns(columns, "shaft_speed") if name in values]
    step = float(np.median(np.diff(time)))
    if columns.units.get("time") != ("s", "cells") or step > LONGEST_INERTIA:
        return
    if not shafts or "speed_over_ground" not in values:
        return
    speed = values["speed_over_ground"][:5000]
    changes = np.diff([speed, np.abs(values[shafts[0]][:5000])])
    changes = changes[:, np.isfinite(changes).all(axis=0)]
    if changes.shape[1] < 20 or not changes.std(axis=1).all():
        return
    if np.median(np.abs(changes[0])) > 0.01 * np.nanmedian(speed) and np.corrcoef(changes)[0, 1] > 0.4:
        cause = f"the times have no unit, and cannot be seconds: no ship's speed follows her shaft's within {step:g} s"
        raise InputError.at(columns.by_name["time"].place, cause, key_remedy("State it, as in", "units.time", "d"))
