"""Finds where an instrument is frozen or reads zero while the ship is under way, and where two shafts differ."""

from collections.abc import Collection, Iterator

import numpy as np

from trialeval.core.units import KNOT
from trialeval.model.quantities import SIDES
from trialeval.model.record import Fault, Windows, is_angle

from .shafts import METERS, far_off_sides, mend_dead_sides

NO_FIX = 102.3 * KNOT  # what AIS, and receivers that follow it, write for no speed
SHORTEST_FREEZE = 60.0  # s
_FROZEN = "is frozen"
STALLED_ANEMOMETER = 0.5  # m/s
_USUAL_HOLDS = 8  # a frozen value is held so many times as long as nine in ten others
_BERTHING = 2.0  # m/s; a model is judged by its own top speed alone
_MODEL_SHAFT_SPEED = 6.0  # Hz
_BLOCK = 60.0  # s over which two shafts are compared, since waves load them in turn
_INSTRUMENTS = {"heading": "compass", "speed_over_ground": "GPS speed"} | {name: one[0] for name, one in METERS.items()}
_LEAST_JUMPS = {"speed_over_ground": 1.5, "wind_speed": 3.0}  # m/s: more than these change from one sample to the next


def instrument(name: str) -> str:
    quantity, _, side = name.rpartition("_") if name.endswith(SIDES) else (name, "", "")
    return f"{side} {'anemometer' if 'wind' in name else _INSTRUMENTS.get(quantity, quantity)}".strip()


def channel_of(name: str) -> str:
    """The channel of the record that a column goes into."""
    quantity = name.rpartition("_")[0] if name.endswith(SIDES) else name
    return "wind_ahead" if "wind" in name else "shaft_power" if quantity == "shaft_torque" else quantity


def stretches(rows: np.ndarray) -> list[tuple[int, int]]:
    """The first and the last index of each stretch of a mask."""
    edges = np.flatnonzero(np.diff(rows, prepend=False, append=False))
    return list(zip(edges[::2].tolist(), (edges[1::2] - 1).tolist()))


def without_no_fix(time: np.ndarray, speed: np.ndarray) -> list[Fault]:
    rows = np.abs(speed - NO_FIX) < 0.11 * KNOT
    speed[rows] = np.nan
    words = "the GPS speed shows 102.3, its mark for no fix"
    return [Fault("speed_over_ground", words, time[first], time[last]) for first, last in stretches(rows)]


@np.errstate(all="ignore")
def check_sensors(time: np.ndarray, values: dict[str, np.ndarray], held: Collection[str]) -> list[Fault]:
    """Sets to NaN what cannot be believed. A channel that is `held` from one change to the next is not frozen."""
    on_passage = _is_on_passage(values)
    faults = [
        Fault(channel_of(one.quantity), one.words, time[first], time[last], False, one.is_gross)
        for one in mend_dead_sides(values, on_passage)
        for first, last in stretches(one.rows)
    ]
    found = [(name, *stretch) for name in values if name != "thrust" for stretch in _faulty(time, values, name)]
    found = [one for one in found if one[0] not in held or one[1] != _FROZEN]
    for name, words, first, last in found:
        values[name][time.searchsorted(first) : time.searchsorted(last, "right")] = np.nan
        faults.append(Fault(channel_of(name), f"the {instrument(name)} {words}", first, last))
    return [*dict.fromkeys(faults), *_far_off(time, values, on_passage)]


def _is_on_passage(values: dict[str, np.ndarray]) -> np.ndarray:
    """While she berths or holds station, her shafts differ on purpose."""
    speed = values["speed_over_ground"]
    turning = [column for name, column in values.items() if name.startswith("shaft_speed")]
    if not any(name.endswith(SIDES) for name in values):
        return np.ones(len(speed), dtype=bool)
    some = speed[:: len(speed) // 5000 + 1]
    top = np.nanpercentile(np.append(some, 0), 95)
    is_ship = max(np.nanmax(column, initial=0) for column in turning) < _MODEL_SHAFT_SPEED
    is_slow = speed < max(0.5 * top, _BERTHING if is_ship else 0)
    return ~is_slow & ~np.any([column < 0 for column in turning], axis=0)


def _faulty(time: np.ndarray, values: dict[str, np.ndarray], name: str) -> Iterator[tuple[str, float, float]]:
    known = np.isfinite(values[name])
    own_time, own = (time, values[name]) if known.all() else (time[known], values[name][known])
    if len(own) < 10:
        return
    is_zero = own == 0
    for first, last in stretches(is_zero) if not is_angle(name) and name != "true_wind_speed" else ():
        jump = max(own[max(first - 1, 0)], own[min(last + 1, len(own) - 1)])
        # A stopped ship, and a wind that keeps pace with her, come down to zero gradually.
        is_abrupt = jump > _LEAST_JUMPS.get(name, -np.inf) or is_zero.all()
        if is_abrupt and last > first and _is_under_way(time, values, name, own_time[first], own_time[last]):
            yield "reads zero", own_time[first], own_time[last]
    for first, last in stretches(own < STALLED_ANEMOMETER) if name == "wind_speed" else ():
        jump = max(own[max(first - 1, 0)], own[min(last + 1, len(own) - 1)])
        is_long = own_time[last] - own_time[first] >= SHORTEST_FREEZE and own[first : last + 1].any()
        if is_long and jump > _LEAST_JUMPS[name] and _is_under_way(time, values, name, *own_time[[first, last]]):
            yield "reads next to nothing", own_time[first], own_time[last]
    # A sample of the changes is enough to judge the sensor's noise.
    starts = np.flatnonzero(np.append(True, own[1:] != own[:-1]))
    holds = np.diff(starts, append=len(own))
    changes = np.diff(own[starts[:20_000]])
    if len(changes) < 20 or not _is_noisy(changes):
        return
    for index in np.flatnonzero(holds >= _USUAL_HOLDS * np.percentile(holds[:20_000], 90)).tolist():
        start, end = own_time[[starts[index] + 1, starts[index] + holds[index] - 1]].tolist()
        is_long = end - start >= SHORTEST_FREEZE and (own[starts[index]] != 0 or name == "heading")
        if is_long and _is_under_way(time, values, name, start, end):
            yield _FROZEN, start, end


def _is_noisy(changes: np.ndarray) -> bool:
    """Whether the sensor flickers. A coarse or a smoothed one may well keep its value through a run."""
    sizes = np.abs(changes)
    return bool(np.mean(changes[1:] * changes[:-1] < 0) > 0.2 and np.mean(sizes > 1.5 * sizes.min()) > 0.2)


def _is_under_way(time: np.ndarray, values: dict[str, np.ndarray], name: str, start: float, end: float) -> bool:
    """By the other instruments. A shaft is judged by its own other meter, since a ship drifts on when it stops."""
    rows = slice(time.searchsorted(start), time.searchsorted(end, "right"))
    side = next((side for side in SIDES if name.endswith(side)), "")
    others = [one for one in values if one.startswith("shaft") and channel_of(one) != channel_of(name)]
    others = [one for one in others if one.endswith(side)] or others
    if not name.startswith(("shaft", "speed")):
        others.append("speed_over_ground")

    def is_high(one: str) -> bool:
        within = values[one][rows]
        whole = values[one][:: len(time) // 2000 + 1]
        least = 0.45 if one.startswith("shaft_speed") else 0.1  # a shaft that trails turns without power
        return np.mean(within[np.isfinite(within)].tolist() or 0) > least * np.nanmax(whole, initial=1e-9)

    return bool(others) and all(map(is_high, others))


def _far_off(time: np.ndarray, values: dict[str, np.ndarray], on_passage: np.ndarray) -> Iterator[Fault]:
    if not (
        sided := {name: np.where(on_passage, column, np.nan) for name, column in values.items() if name.endswith(SIDES)}
    ):
        return
    starts, ends = Windows.every(_BLOCK, time)
    means = {
        name: np.add.reduceat(np.nan_to_num(column), starts) / np.add.reduceat(np.isfinite(column), starts, dtype=int)
        for name, column in sided.items()
    }
    for one in far_off_sides(means):
        for first, last in stretches(one.rows):
            yield Fault(
                channel_of(one.quantity), one.words, time[starts[first]], time[ends[last] - 1], False, one.is_gross
            )
