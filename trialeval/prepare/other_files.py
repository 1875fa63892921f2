"""Holds the files of one log against each other: their clocks, and the times that they cover."""

import os
from collections.abc import Mapping

import numpy as np

from trialeval.core.clock import Clock
from trialeval.core.findings import listing
from trialeval.core.units import DEGREE
from trialeval.inputs.columns.wind import RELATIVE, WindColumns
from trialeval.inputs.log.samples import LogSamples
from trialeval.model.record import is_bridged
from trialeval.parsing.reader import Reader

from .clocks import OFFSET_REMEDY, offset_of_compass, offset_of_shaft, offset_of_wind
from .sensors import stretches
from .series import Series
from .sources import joined

LEAST_SLOW_OFFSET = 120.0  # s; the means of the wind and the heading hardly feel less
GROSS_OFFSET = 300.0  # s; from here on, a run has values from the turn or from another run
LEAST_LOST = 8  # minutes of steady running
LONGEST_GAP = 120.0  # s; a shorter one is bridged
STEADY_HEADING = 3 * DEGREE
ON_THE_LINE = 10 * DEGREE
STEADY_SHAFT_SPEED = 0.01


def _instrument(parts: list[LogSamples], *starts: str) -> list[LogSamples]:
    """All the tables of the files that have such a channel."""
    files = {part.file for part in parts if any(name.startswith(starts) for name in part.values)}
    return [part for part in parts if part.file in files]


def _apart_from(own: list[LogSamples], others: list[LogSamples]) -> list[LogSamples]:
    files = {part.file for part in others}
    return [part for part in own if part.file not in files]


def _name(parts: list[LogSamples]) -> str:
    return os.path.basename(parts[0].file)


def _channels(parts: list[LogSamples]) -> dict[str, Series]:
    """One shaft stands for both."""
    names = dict.fromkeys(name for part in parts for name in part.values)
    found = {name.removesuffix("_starboard"): joined(parts, name, Reader("")) for name in names}
    found = {name: Series(t, np.abs(v) if "shaft" in name else v) for name, (t, v) in found.items() if len(t) > 2}
    if "shaft_torque" in found and "shaft_speed" in found and "shaft_power" not in found:
        time, torque = found["shaft_torque"]
        found["shaft_power"] = Series(time, torque * np.interp(time, *found["shaft_speed"]))
    return found


@np.errstate(all="ignore")
def check_clocks(parts: list[LogSamples], wind: WindColumns | None, reader: Reader) -> None:
    if len({part.file for part in parts}) < 2:
        return
    _check_shaft(parts, reader)
    _check_compass(parts, reader)
    if wind and wind.frames[0] == RELATIVE:
        _check_anemometer(parts, reader)


def _warn_of_offset(offset: float, own: list[LogSamples], other: list[LogSamples], reader: Reader) -> None:
    message = (
        f"By the manoeuvres that both have seen, the clock of {_name(own)} is about {abs(offset):g} s "
        f"{'behind' if offset > 0 else 'ahead of'} that of {_name(other)}. No further offset was applied."
    )
    remedy = OFFSET_REMEDY.format(_name(own), f"{offset:g}s")
    reader.warn(
        "clocks-differ", message, remedy, figure=(offset, 0, "s"), withholds_verdict=abs(offset) >= GROSS_OFFSET
    )


def _check_shaft(parts: list[LogSamples], reader: Reader) -> None:
    shaft = _instrument(parts, "shaft_power", "shaft_torque")
    bridge = _apart_from(_instrument(parts, "speed_over_ground"), shaft)
    if not bridge:
        return
    meter, gps = _channels(shaft), _channels(bridge)
    if not ({"shaft_speed", "shaft_power"} <= meter.keys() and "speed_over_ground" in gps):
        return
    offset = offset_of_shaft(meter, gps)
    has_turns = "heading" in gps and abs(np.exp(1j * gps["heading"].values).mean()) < 0.9
    if offset:
        _warn_of_offset(offset, shaft, bridge, reader)
    elif not (has_turns or meter.keys() & gps.keys()):
        message = (
            f"The clocks of {_name(shaft)} and {_name(bridge)} cannot be compared: they share no channel, and no turn."
        )
        reader.note("clocks-differ", message, "See that they agree. In a quasi-steady test, seconds count.")


def _check_compass(parts: list[LogSamples], reader: Reader) -> None:
    bridge = _instrument(parts, "speed_over_ground")
    compass = _apart_from(_instrument(parts, "heading"), bridge)
    if not compass:
        return
    gps = _channels(bridge)
    heading, course = _channels(compass).get("heading"), gps.get("course_over_ground") or gps.get("heading")
    offset = offset_of_compass(heading, course) if heading and course else None
    if offset and abs(offset) >= LEAST_SLOW_OFFSET:
        _warn_of_offset(offset, compass, bridge, reader)


def _check_anemometer(parts: list[LogSamples], reader: Reader) -> None:
    bridge = _instrument(parts, "heading", "speed_over_ground")
    mast = _apart_from(_instrument(parts, "wind_speed"), bridge)
    if not mast:
        return
    wind, ship = _channels(mast), _channels(bridge)
    if {"wind_speed", "wind_angle"} <= wind.keys() and {"heading", "speed_over_ground"} <= ship.keys():
        offset = offset_of_wind(wind, ship)
        if offset and abs(offset) >= LEAST_SLOW_OFFSET:
            _warn_of_offset(offset, mast, bridge, reader)


def check_overlap(series: Mapping[str, Series], clock: Clock, reader: Reader) -> None:
    """Warns of steady running that only the GPS or only the shaft's meter has seen. A passage does not count."""
    speed, heading = series["speed_over_ground"], series.get("heading")
    turning = next(one for name, one in series.items() if name.startswith("shaft_speed"))
    power = next(one for name, one in series.items() if name.startswith(("shaft_power", "shaft_torque")))
    start, end = min(speed.time[0], turning.time[0]), max(speed.time[-1], turning.time[-1])
    if heading is None or len(heading.time) < 2 or end - start > 1e7:
        return
    minutes = np.arange(start, end, 60.0)
    has_gps, has_shaft = (is_bridged(one.time, minutes, max(LONGEST_GAP, 3 * one.step)) for one in (speed, power))
    if not (has_gps & has_shaft).any():
        return
    course = np.interp(minutes, heading.time, np.unwrap(heading.values))
    line = np.angle(np.exp(2j * course[has_gps & has_shaft]).sum()) / 2
    speeds, shaft_speeds = np.interp(minutes, *speed), np.abs(np.interp(minutes, *turning))
    on_a_run = (np.abs(np.sin(course - line)) < ON_THE_LINE) & (np.abs(np.gradient(course)) < STEADY_HEADING)
    on_a_run &= speeds > 0.6 * np.median(speeds[has_gps & has_shaft])
    is_steady = np.abs(np.gradient(shaft_speeds)) < STEADY_SHAFT_SPEED * shaft_speeds
    is_steady &= shaft_speeds > 0.6 * np.median(shaft_speeds[has_gps & has_shaft])
    for lacking, lost in (("shaft's", has_gps & ~has_shaft & on_a_run), ("GPS", has_shaft & ~has_gps & is_steady)):
        spans = [(first, last) for first, last in stretches(lost) if last - first + 1 >= LEAST_LOST]
        if spans:
            times = listing(f"{clock.moment(minutes[a])} to {clock.moment(minutes[b])}" for a, b in spans[:4])
            total = sum(last - first + 1 for first, last in spans)
            message = f"{total} min of steady running are lost, since no file has the {lacking} values then: {times}."
            remedy = "Add the missing file, or check its clock: it may be in another zone, or a 12-hour clock."
            reader.warn("no-overlap", message, remedy, figure=(total, LEAST_LOST, "min"))
