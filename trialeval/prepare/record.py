"""From a log's files, in any format, to a `Record`."""

from collections.abc import Callable
from functools import partial
from itertools import chain
from typing import BinaryIO, NamedTuple

import numpy as np

from trialeval.core.clock import Clock
from trialeval.core.findings import warning
from trialeval.core.units import HOUR
from trialeval.inputs.columns.channels import is_twin, needed_columns
from trialeval.inputs.columns.columns import Columns
from trialeval.inputs.columns.meanings import note_absent_shaft, note_negative_shaft
from trialeval.inputs.columns.options import TableOptions
from trialeval.inputs.columns.wind import WindColumns, wind_columns
from trialeval.inputs.log.date_parts import read_date_parts
from trialeval.inputs.log.gpx import is_gpx, read_gpx
from trialeval.inputs.log.nmea import read_nmea
from trialeval.inputs.log.samples import START, LogFile, LogSamples
from trialeval.inputs.log.sources import LogSource
from trialeval.inputs.log.table.read import read_inline_table, read_text_table, read_workbook
from trialeval.inputs.log.table.times import hour_jumps
from trialeval.inputs.log.tagged import read_tagged
from trialeval.model.quantities import MOTION, OPTIONAL, SIDES
from trialeval.model.record import Flaws, Record
from trialeval.parsing.layout import CellTable
from trialeval.parsing.lines import blocks, chunks
from trialeval.parsing.reader import Reader, display_name, quoted
from trialeval.parsing.tables import header_score, is_workbook
from trialeval.prepare.channels import derive_channels
from trialeval.prepare.merging import at_times, common_times, parts_on_one_clock
from trialeval.prepare.on_change import held, is_logged_on_change, say_held
from trialeval.prepare.sources import check_alternation, joined, with_shafts_apart

from .angles import refuse_radians
from .other_files import check_clocks, check_overlap
from .sensors import check_sensors, without_no_fix

# Each format is asked in turn, and returns None for a file that is not its own. Whatever is left is a table.
FORMATS: list[Callable[[LogFile], list[LogSamples] | None]] = [read_nmea, read_tagged]


class Log(NamedTuple):
    record: Record
    bare_unit: str


def read_log(sources: list[LogSource], reader: Reader, required: tuple[str, ...] = MOTION) -> Log:
    # A lone table is refused for a missing column before its rows are read.
    parts = [
        part for source in sources for part in read_samples(source, reader, required if len(sources) == 1 else None)
    ]
    parts, clock = parts_on_one_clock(with_shafts_apart(parts))
    wind, names = _chosen_columns(parts, required, reader)
    names += _optional_columns(parts)
    faults = [
        f
        for p in parts
        if "speed_over_ground" in p.values
        for f in without_no_fix(p.time, p.values["speed_over_ground"])
    ]
    time, values, flaws, on_change = _merged(parts, names, clock, "heading" in required, reader)
    refuse_radians(values, wind, [part.columns for part in parts])
    check_clocks(parts, wind, reader)
    first_table = parts[0].columns
    time_words = ""
    if "time" in first_table:
        time_words = f"The time was taken from {quoted(first_table.by_name['time'].text)}."
    rows = sum(len(part.time) for part in parts)
    bare_unit = parts[0].bare_unit
    del parts
    _check_hour_jump(time, clock, reader)
    _take_sizes(values, reader)
    absent_side = _drop_absent_shaft(values, reader)
    faults += check_sensors(time, {name: one for name, one in values.items() if name not in OPTIONAL}, on_change)
    if "course_over_ground" in values:  # the speed needs both angles at its own times
        angles = Record(time, clock, values, flaws)
        values["heading"], values["course_over_ground"] = map(angles.bridged, ("heading", "course_over_ground"))
    if wind and wind.frames[0].is_true:  # it is turned by the ship's heading and speed at its own times
        sparse = Record(time, clock, values, flaws)
        derived = derive_channels({name: sparse.bridged(name) for name in values}, wind, reader)
        channels = derive_channels(values, None, reader) | {name: derived[name] for name in derived if "wind" in name}
    else:
        channels = derive_channels(values, wind, reader)
    if "wind_speed" in channels:
        speed = channels.pop("wind_speed")
        angle = channels.pop("wind_angle")
        angle[speed == 0] = 0  # a calm has no direction
        if np.isfinite(speed).any():
            channels["wind_ahead"] = speed * np.cos(angle)
            channels["wind_across"] = speed * np.sin(angle)
        else:
            message = "The anemometer gives nothing but zero, so the log is read without wind."
            reader.notes.append(warning("sensor-fault", message, "Check the instrument."))
            faults = [fault for fault in faults if fault.channel != "wind_ahead"]
    outside = rows - len(time)
    record = Record(time, clock, channels, flaws, is_twin(values), outside, tuple(faults), absent_side, time_words)
    return Log(record, bare_unit)


def read_samples(source: LogSource, reader: Reader, required: tuple[str, ...] | None = None) -> list[LogSamples]:
    """The tables of one file, with whatever quantities they have, unless some are required."""
    node, path, options = source[:3]
    if path is None:
        parts = [read_inline_table(node, options, reader, required)]
    else:
        parse = partial(_parsed, path, options, reader, required)
        named_at = None if source.is_argument else node.place
        if reader.follower:
            parts = reader.follower.read(path, named_at, reader, parse)
        else:
            with reader.opened(path, named_at) as stream:
                parts = parse(stream)
    return [part._replace(time=part.time + source.offset) if source.offset else part for part in parts]


def _parsed(
    path: str, options: TableOptions, reader: Reader, required: tuple[str, ...] | None, stream: BinaryIO
) -> list[LogSamples]:
    content = blocks(stream, path, reader)
    start = next(content, b"")
    if is_workbook(start):
        return [read_workbook(chain([start], content), path, options, reader, required)]
    if is_gpx(start):
        return read_gpx(chain([start], content), LogFile(display_name(path), "", iter(()), options, reader))
    encoding = reader.encoding_of(start, display_name(path), options.encoding, header_score(options.naming))
    texts = chunks(chain([start], content), path, encoding)
    first = next(texts, "").lstrip("\ufeff")
    file = LogFile(display_name(path), first[:START], chain([first], texts), options, reader)
    formats = FORMATS if options.naming.vocabulary == "log" else [read_date_parts]
    return next((found for read in formats if (found := read(file))), []) or [read_text_table(file, required)]


def _chosen_columns(
    parts: list[LogSamples], required: tuple[str, ...], reader: Reader
) -> tuple[WindColumns | None, list[str]]:
    """Looks at the columns of all the tables as if they were one."""
    read = {name: part.columns.by_name[name] for part in parts[::-1] for name in part.values if name not in OPTIONAL}
    unread = [column for part in parts for column in part.columns.table.columns if column.header is None]
    table = CellTable(parts[0].columns.table.place, [*read.values(), *unread], 0)
    options = parts[0].columns.options
    columns = Columns(
        table, "log", options._replace(naming=options.naming._replace(mapping=())), reader, keep_empty=True
    )
    before = len(reader.problems)
    wind = wind_columns(columns)
    names = needed_columns(columns, wind, required)
    if len(reader.problems) > before:
        reader.stop_on_problems()
    return wind, names


def _optional_columns(parts: list[LogSamples]) -> list[str]:
    """One table's course over ground counts as that where another table has the true heading."""
    if any("heading" in part.values and not part.columns.is_heading_course for part in parts):
        for part in parts:
            if part.columns.is_heading_course and "heading" in part.values:
                part.values["course_over_ground"] = part.values["heading"]
    return [name for name in OPTIONAL if any(name in part.values for part in parts)]


def _merged(
    parts: list[LogSamples], names: list[str], clock: Clock, has_runs: bool, reader: Reader
) -> tuple[np.ndarray, dict[str, np.ndarray], Flaws, list[str]]:
    """The times, the columns at those, the flaws, and the columns that were logged on change."""
    flaws = Flaws(*map(sum, zip(*(part.flaws for part in parts))))
    first = parts[0]
    series = {name: joined(parts, name, reader) for name in names}
    longest = max((one.time for one in series.values()), key=len)
    all_times = first.time if len(parts) == 1 else longest
    sparse = [name for name, one in series.items() if len(parts) > 1 or len(one.time) < 0.9 * len(all_times)]
    on_change = [name for name in sparse if is_logged_on_change(series[name], all_times, name)]
    for name, one in series.items():
        check_alternation(one, name, reader)
        if name in on_change:
            say_held(one, name, reader)
    motion = [one for name, one in series.items() if name.startswith(("shaft", "speed_over_ground"))]
    if len(parts) == 1 and not on_change and any(len(one.time) > 0.6 * len(first.time) for one in motion):
        return first.time, {name: first.values[name] for name in names}, flaws, []
    time = common_times(series, parts, clock, on_change)
    if has_runs and not on_change and len({part.file for part in parts}) > 1:
        check_overlap(series, clock, reader)
    # Where each instrument has rows of its own, an empty cell is no flaw.
    flaws = flaws._replace(empty_cells=0) if len(parts) == 1 else flaws
    values = {name: held(one, time) if name in on_change else at_times(one, time, name) for name, one in series.items()}
    return time, values, flaws, on_change


def _check_hour_jump(time: np.ndarray, clock: Clock, reader: Reader) -> None:
    steps = np.diff(time)
    for row in hour_jumps(steps, float(np.median(steps[:5000])), HOUR):
        message = f"After {clock.moment(time[row])} the log's time jumps ahead by exactly an hour."
        remedy = "If the clock was set forward, split the log there and give the later part `offset: -1 h`."
        reader.notes.append(warning("clock-jump", message, remedy, figure=(1, 0, "h")))


def _take_sizes(values: dict[str, np.ndarray], reader: Reader) -> None:
    """Reads a shaft that counts negative by its size."""
    for name, column in values.items():
        if name.startswith(("shaft", "thrust")) and (column < 0).sum() > 0.9 * (np.abs(column) > 0).sum():
            np.negative(column, out=column)
            note_negative_shaft(name, reader)


def _drop_absent_shaft(values: dict[str, np.ndarray], reader: Reader) -> str | None:
    """Does without a shaft that shows nothing at all, and returns its side."""
    for side, other in (SIDES, SIDES[::-1]):
        own = [name for name in values if name.endswith(side)]
        if f"shaft_speed_{side}" in own and len(own) > 1 and not any(np.nan_to_num(values[name]).any() for name in own):
            for name in own:
                del values[name]
                values[name.removesuffix(f"_{side}")] = values.pop(name.replace(side, other))
            note_absent_shaft(side, reader)
            return side
    return None
