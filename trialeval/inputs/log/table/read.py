"""From a log, in any form that a table can have, to its samples."""

from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import chain, islice

import numpy as np

from trialeval.core.clock import Clock
from trialeval.core.errors import InputError, Place, Problem
from trialeval.core.findings import listing
from trialeval.inputs.columns.channels import needed_columns
from trialeval.inputs.columns.columns import Columns
from trialeval.inputs.columns.headers import same_header
from trialeval.inputs.columns.options import TableOptions
from trialeval.inputs.columns.waves import names_waves
from trialeval.inputs.columns.wind import wind_columns
from trialeval.inputs.log.positions import BASE, POSITION, over_ground
from trialeval.inputs.log.quality import quality_in
from trialeval.inputs.log.samples import REPEATED, LogFile, LogSamples
from trialeval.inputs.log.table.cells import Flag
from trialeval.model.quantities import EVIDENCE, OPTIONAL, WAVE_QUANTITIES
from trialeval.model.record import Flaws
from trialeval.parsing.foreign import refuse_foreign
from trialeval.parsing.grid import BLANKS, lines_of
from trialeval.parsing.layout import CellColumn, CellTable, extract
from trialeval.parsing.lines import CHUNK
from trialeval.parsing.naming import Header
from trialeval.parsing.numbers import CellError, within_range
from trialeval.parsing.reader import Reader, display_name, key_remedy, quoted
from trialeval.parsing.stamps import read_stamp
from trialeval.parsing.tables import read_table, table_from_file, table_from_text, text_heading
from trialeval.parsing.unit_names import unit_key
from trialeval.parsing.workbook import MOST_UNPACKED_BYTES
from trialeval.parsing.yaml_tree import Node

from .cells import Cells, Layout, Numeric, split_line
from .cross_checks import check_time_steps, columns_for_checks, cross_check
from .times import Times, from_numbers, numeric_time, take_days_for_times, time_order, with_dates_and_zones

SAMPLE_LINES = 500  # from which the header, the units and the decimal mark are taken
MOST_TABLE_ROWS = 200_000  # in a form that cannot be read in bulk
FEWEST_TIMES = 3


Required = tuple[str, ...] | None  # None where other tables may have what this one lacks


class NoQuantityError(InputError):
    """A table has times, and no column of anything that is read."""


def read_inline_table(node: Node, options: TableOptions, reader: Reader, required: Required) -> LogSamples:
    return _finish(_whole(read_table(node, options, reader, MOST_TABLE_ROWS), options, reader, required))


def read_workbook(
    content: Iterator[bytes], path: str, options: TableOptions, reader: Reader, required: Required
) -> LogSamples:
    data = b"".join(islice(content, MOST_UNPACKED_BYTES // CHUNK + 1))
    if len(data) > MOST_UNPACKED_BYTES:
        cause = f"the workbook is larger than the limit of {MOST_UNPACKED_BYTES / 1e6:g} MB"
        raise InputError.at(Place(display_name(path)), cause, "Save the log as CSV.")
    return _finish(_whole(table_from_file(data, path, options, reader, MOST_TABLE_ROWS), options, reader, required))


def read_text_table(file: LogFile, required: Required) -> LogSamples:
    return _finish(_streamed(file.texts, file.name, file.options, file.reader, required))


def read_lines(header: str, texts: list[str], file: LogFile) -> LogSamples:
    """Reads lines of cells under a header, with tabs between them. Empties the list, to free its memory."""
    lines = iter([f"{header}\n{''.join(texts[:3])}", *texts[3:]])
    texts.clear()
    return read_text_table(file._replace(texts=lines), None)


def read_numbers(header: str, stamps: Sequence[str], numbers: np.ndarray, file: LogFile) -> LogSamples:
    """Reads a stamp and a row of numbers for each sample, in the units that the header names."""
    place = Place(file.name)
    texts = header.split("\t")
    first_rows = [list(stamps[:SAMPLE_LINES]), *([f"{value:g}" for value in own] for own in numbers[:SAMPLE_LINES].T)]
    columns = [
        CellColumn(text, file.options.naming.recognise(text), place, cells, lambda _: place, position)
        for position, (text, cells) in enumerate(zip(texts, first_rows))
    ]
    cells = _prepared(CellTable(place, columns, len(first_rows[0])), file.options, file.reader, None)
    cells.add_numbers(stamps, numbers)
    return _finish(cells)


def read_narrow_tables(tables: Mapping[tuple[str, str], Callable[[], LogSamples]], file: LogFile) -> list[LogSamples]:
    """Reads the table of each header and source, for a format that sorts its readings into tables.

    A table that cannot be read is left out where another source has its header, or where it is only further evidence.
    """
    reader = file.reader
    parts = []
    errors: dict[str, InputError] = {}
    read = set()
    for (header, source), read_it in tables.items():
        problems = len(reader.problems)
        try:
            parts.append(read_it()._replace(source=source))
            read.add(header)
        except InputError as error:
            del reader.problems[problems:]
            errors.setdefault(header, error)
            if not source.endswith(REPEATED):
                names = listing(map(quoted, header.split("\t")[1:]))
                origin = f" from {source}" if source else ""
                message = f"The values of {names}{origin} cannot be read, and were left out."
                reader.note("unused-columns", message, error.problems[0].remedy)
    for header, failure in errors.items():
        found = file.options.naming.recognise(header.rpartition("\t")[2])
        is_needless = header in read or (found is not None and found.quantity in EVIDENCE)
        if not parts or not is_needless:
            raise failure
    return parts


def _whole(table: CellTable, options: TableOptions, reader: Reader, required: Required) -> Cells:
    cells = _prepared(table, options, reader, required)
    cells.add_table()
    return cells


def _streamed(texts: Iterator[str], file: str, options: TableOptions, reader: Reader, required: Required) -> Cells:
    first = next(texts, "")
    refuse_foreign(first, Place(file))
    locate = lines_of(file, 1)
    naming = options.naming
    lines = first.split("\n", SAMPLE_LINES)[:SAMPLE_LINES]
    heading = text_heading("\n".join(lines), locate, Place(file), naming, MOST_TABLE_ROWS)
    sample = extract(heading, naming)
    delimiter = heading.grid.delimiter or BLANKS
    start = sample.columns[0].locate(0).line - 1 if sample.length else len(lines)
    widths = Counter(len(split_line(line, delimiter)) for line in lines[start:] if line.strip())
    width = max(widths, key=widths.__getitem__, default=0)
    last = max(column.position for column in sample.columns if column.header)
    if heading.across or width <= last or (delimiter == BLANKS and width != len(sample.columns)):
        text = first
        for more in texts:
            text += more
            if text.count("\n") > MOST_TABLE_ROWS:
                break
        return _whole(table_from_text(text, locate, Place(file), naming, MOST_TABLE_ROWS), options, reader, required)
    sample.skipped.clear()  # these lines are read again, and counted then
    cells = _prepared(sample, options, reader, required)
    layout = Layout(delimiter, width, heading.grid.rows[heading.row])
    for text in chain([first.split("\n", start)[-1]], texts):
        start += cells.add_text(text, layout, locate, start)
    return cells


def _prepared(table: CellTable, options: TableOptions, reader: Reader, required: Required) -> Cells:
    """Settles what each column holds, before the long part begins."""
    before = len(reader.problems)
    if not table.length:
        raise InputError.at(table.place, "the log has no rows", "Add a row for each sample below the header.")
    if len(table.row_problems) * 2 > table.length:
        raise InputError([next(iter(table.row_problems.values()))])
    if required is None:  # a header that is mapped may be in another table
        mapping = tuple(
            pair for pair in options.naming.mapping if any(same_header(pair[0], c.text) for c in table.columns)
        )
        options = options._replace(naming=options.naming._replace(mapping=mapping))
    columns = Columns(table, options.name, options, reader, keep_empty=True)
    for column in table.columns if options.has_waves else ():
        if column.header is None and names_waves(column.text):
            column.role = "waves"
    take_days_for_times(columns)
    for_checks = columns_for_checks(columns)
    names = [name for name in _numeric_columns(columns, required) if name not in for_checks] + for_checks
    stamped = [name for name in ("time", "date") if name in columns]
    if not stamped:
        columns.missing("time")
    for name in names:
        columns.has_usable_unit(name)
    numeric = {name: Numeric(columns.kind(name), columns.unit(name), columns.decimal_mark(name)) for name in names}
    if time := numeric_time(columns):
        numeric["time"] = time
        stamped.remove("time")
    if len(reader.problems) > before:
        reader.stop_on_problems()
    return Cells(columns, numeric, stamped, _flags(columns, names), for_checks)


def _numeric_columns(columns: Columns, required: Required) -> list[str]:
    if columns.options.naming.vocabulary == "waves":
        names = [name for name in columns.by_name if name in WAVE_QUANTITIES and columns.has_known_unit(name)]
        if not names:
            columns.missing("height")
            raise NoQuantityError(columns.reader.problems)
        return names
    by_position = "speed_over_ground" not in columns and all(name in columns for name in POSITION)
    optional = [name for name in OPTIONAL if name in columns and columns.has_known_unit(name)]
    if required is not None:
        required = tuple(name for name in required if not (by_position and name in ("speed_over_ground", "heading")))
        return [
            *needed_columns(columns, wind_columns(columns), required),
            *(POSITION if by_position else ()),
            *optional,
        ]
    spare = ["time", "date", *(() if by_position else POSITION), *OPTIONAL]
    if any(name.startswith("shaft_power") for name in columns.by_name):
        spare.append("shaft_torque")
    if "wind_speed" in columns and "wind_angle" in columns:
        spare.append("true_wind")
    names = [name for name in columns.by_name if not name.startswith(tuple(spare))] + optional
    if not names:
        columns.missing("speed_over_ground")
        raise NoQuantityError(columns.reader.problems)
    return names


def _flags(columns: Columns, names: list[str]) -> list[Flag]:
    """The columns of quality, each with the channels that it speaks for."""
    flags = []
    for column in columns.table.columns:
        quality = None if column.header else quality_in(column.text, column.cells, columns.reader)
        if quality is None:
            continue
        own = names
        if quality.subject:
            quantity = quality.quantity(columns.options.naming)
            own = [name for name in names if quantity and name.startswith(quantity)]
        if own:
            flags.append(Flag(column, quality, own))
            column.role = "quality"
    return flags


def _speed_from_positions(time: np.ndarray, values: dict[str, np.ndarray], columns: Columns) -> None:
    source = columns.by_name["latitude"]
    known = np.isfinite(values["latitude"] + values["longitude"])
    if known.sum() < FEWEST_TIMES:
        raise InputError.at(source.place, "too few rows have a position", "Give the speed over ground, or positions.")
    found = over_ground(time[known], *(values.pop(name)[known] for name in POSITION))
    columns.is_heading_course |= "heading" not in values
    for name, column in zip(
        ("speed_over_ground", "heading" if "heading" not in values else "course_over_ground"), found
    ):
        if name not in values:
            values[name] = np.full(len(time), np.nan)
            values[name][known] = column
            columns.by_name[name] = replace(source, header=Header(name, is_vague=True))
    message = f"The speed over ground was found from the positions, over {BASE:g} s or more."
    columns.reader.note("reading", message, "Log the receiver's own speed, if it has one.")


def _finish(cells: Cells) -> LogSamples:
    columns = cells.columns
    times = _times(cells)
    timed = int(np.isfinite(times.seconds).sum())
    if timed * 2 < cells.rows + cells.broken_rows:
        raise InputError([_fault_of_times(cells)])
    rows, out_of_order = time_order(times, columns)
    time = times.seconds[rows]
    is_repeat = np.isfinite(times.seconds)
    is_repeat[rows] = False
    repeats = np.flatnonzero(is_repeat)
    adds = np.zeros(len(repeats), dtype=bool)
    if len(time) < FEWEST_TIMES:
        cause = f"the log has fewer than {FEWEST_TIMES} different times"
        raise InputError.at(cells.stamps.place, cause, "Give every sample its own time, with the seconds.")
    values = {}
    empty = 0
    unreadable = 0
    for name in (name for name in cells.numeric if name != "time"):
        column = cells.take(name)
        assert column is not None
        kept = column[rows]
        # Rows with one stamp may be those of different instruments.
        places = time.searchsorted(times.seconds[repeats])
        fills = np.isnan(kept[places]) & ~np.isnan(column[repeats])
        kept[places[fills]] = column[repeats[fills]]
        adds = adds | fills
        values[name], counts = _checked(cells, name, kept)
        empty = empty + counts[0]
        unreadable = unreadable + counts[1]
    cross_check(time, values, cells.for_checks, columns)
    _drop_empty_columns(columns, values)
    check_time_steps(time, values, columns)
    if "latitude" in values:
        _speed_from_positions(time, values, columns)
    columns.finish()
    flaws = Flaws(
        cells.broken_rows,
        cells.rows - timed,
        int((~adds).sum()),
        out_of_order,
        empty,
        unreadable,
        void_fixes=cells.marked_bad,
    )
    return LogSamples(time, times.clock, values, flaws, columns, times.bare_unit)


def _times(cells: Cells) -> Times:
    columns = cells.columns
    seconds = cells.take("time")
    if seconds is None:
        raise InputError([_fault_of_times(cells)])
    if "time" in cells.numeric:
        times = from_numbers(columns, np.where(np.abs(seconds) < cells.numeric["time"].kind.high, seconds, np.nan))
    elif "time" in columns and unit_key(columns.unit("time") or "") == "mm:ss":
        times = Times(seconds / 60, Clock(), "s")
    else:
        times = Times(seconds, Clock(True, (), cells.stamps.first and cells.stamps.first.zone))
    columns.units |= {name: ("clock" if name == "time" else name, "cells") for name in cells.stamped}
    return with_dates_and_zones(times, cells.take("day"), cells.stamps, columns)


def _fault_of_times(cells: Cells) -> Problem:
    if cells.broken_rows >= cells.rows:
        return Problem(cells.columns.table.place, "most rows do not fit the header", "Give every row all its cells.")
    for name in cells.stamped[:1]:
        column = cells.columns.by_name[name]
        for row, cell in enumerate(column.cells):
            try:
                read_stamp(cell)
            except CellError as error:
                return Problem(column.locate(row), f"{name}: {error.cause}", error.remedy)
    remedy = "Give every row its time, as in 2013-06-05 13:44:10, or in seconds."
    return cells.faults.get("time") or Problem(cells.stamps.place, "most rows have no time", remedy)


def _checked(cells: Cells, name: str, values: np.ndarray) -> tuple[np.ndarray, tuple[int, int]]:
    """A column without impossible values, and its counts of empty and of unreadable cells. Most must be readable."""
    spec = cells.numeric[name]
    bad = (values < spec.kind.low) | (values > spec.kind.high)
    empty = int(np.isnan(values).sum())
    unreadable = int(bad.sum())
    if name in (*OPTIONAL, *WAVE_QUANTITIES, *cells.for_checks):  # no fault in it stops the reading, or is counted
        return np.where(bad, np.nan, values), (0, 0)
    if unreadable * 2 > len(values) - empty:
        problem = cells.faults.get(name)
        for value in values[bad & np.isfinite(values)][:1]:
            try:
                within_range(value, spec.kind, f"{value / (spec.size or 1):g}")
            except CellError as error:
                problem = Problem(cells.columns.by_name[name].place, f"{name}: {error.cause}", error.remedy)
        problem = problem or Problem(cells.columns.by_name[name].place, f"{name} is infinite", "Check the column.")
        remedy = f"{problem.remedy} Most of this column's cells cannot be used."
        raise InputError([problem._replace(remedy=remedy)])
    values[bad] = np.nan
    return values, (empty, unreadable)


def _drop_empty_columns(columns: Columns, values: dict[str, np.ndarray]) -> None:
    """A log can do without its wind and its thrust."""
    for name in [name for name, column in values.items() if np.isnan(column).all()]:
        partners = [other for other in values if any(word in name and word in other for word in ("wind", "thrust"))]
        if name in (*OPTIONAL, *WAVE_QUANTITIES) or (
            name == "heading" and columns.is_heading_course and len(values) > 1
        ):
            del values[name]
            columns.units.pop(name, None)
            continue
        if name not in partners and name in values:
            cause = f"the column {quoted(columns.by_name[name].text)} is empty"
            raise InputError.at(
                columns.by_name[name].place, cause, key_remedy("Name another, as in", f"columns.{name}", "HEADER")
            )
        if name in values:
            message = f"The log's column {quoted(columns.by_name[name].text)} is empty, so it is read without that."
            columns.reader.note("reading", message, "If another column holds it, name that under `columns`.")
        for partner in partners:
            values.pop(partner, None)
            columns.units.pop(partner, None)
