"""Rows of time, tag and value, as a ship's automation exports them. Each column is known by its contents."""

import re
from collections import defaultdict
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import NamedTuple

from trialeval.core.errors import InputError, Place
from trialeval.core.provenance import ColumnReading
from trialeval.inputs.columns.headers import ColumnNames
from trialeval.inputs.columns.unused import cut_short
from trialeval.inputs.log.quality import Quality, quality_in
from trialeval.inputs.log.samples import REPEATED, LogFile, LogSamples
from trialeval.inputs.log.table.cells import split_line
from trialeval.inputs.log.table.read import FEWEST_TIMES, read_lines, read_narrow_tables
from trialeval.parsing.lines import MOST_ROWS, too_long
from trialeval.parsing.naming import IGNORE
from trialeval.parsing.numbers import CellError, looks_numeric
from trialeval.parsing.reader import key_remedy, quoted
from trialeval.parsing.stamps import read_stamp
from trialeval.parsing.unit_names import dimension_of

_TAG = re.compile(r"(?i)tag(.?(name|id))?|name|channel|signal|sensor|parameter|variable|item|key|field|path")
_VALUE = re.compile(r"(?i).*(value|val|reading|data)")
_UNIT = re.compile(r"(?i).*(units?|uom)")
_HEADER_DEPTH = 20
_MOST_SOURCES = 12  # different texts in a column; one with more names no device
_MOST_STREAMS = 2000


class Roles(NamedTuple):
    delimiter: str
    header: list[str]
    clocks: dict[int, str]  # by position, with the header that the table reader gets
    tag: int
    value: int
    unit: int | None
    qualities: dict[int, Quality]
    sources: list[int]  # such as a device or an instance


def read_tagged(file: LogFile) -> list[LogSamples] | None:
    roles = _roles(file)
    if roles is None:
        return None
    time = "\t".join(roles.clocks.values())
    tables: dict[tuple[str, str], list[str]] = defaultdict(list)
    names: dict[tuple[str, str], str | None] = {}
    last: dict[tuple[str, str], tuple[str, str]] = {}
    broken = bad = rows = 0
    for text in file.texts:
        kept = defaultdict(list)
        for line in text.split("\n"):
            cells = split_line(line, roles.delimiter)
            if len(cells) < len(roles.header) or cells == roles.header:
                broken += bool(rows and line.strip() and cells != roles.header)
                continue
            rows += 1
            key = cells[roles.tag], "" if roles.unit is None else cells[roles.unit]
            if key not in names:
                names[key] = _header_of(*key, file.options.naming)
            name = names[key]
            if name is None:
                continue
            if any(quality.is_bad(cells[place]) for place, quality in roles.qualities.items()):
                bad += 1
                continue
            stream = f"{time}\t{name}", " ".join(cells[place] for place in roles.sources).strip()
            stamp, value = "\t".join(cells[place] for place in roles.clocks), cells[roles.value]
            before = last.get(stream)
            last[stream] = stamp, value
            if before and before[0] == stamp and before[1] != value:
                stream = stream[0], stream[1] + REPEATED
            kept[stream].append(f"{stamp}\t{value}\n")
        if rows > 4 * MOST_ROWS or len(last) > _MOST_STREAMS:
            raise too_long(file.name)
        for stream, lines in kept.items():
            tables[stream].append("".join(lines))
    _list_unused([tag for (tag, _), name in names.items() if not name], bool(tables), file)
    long_enough = [stream for stream, texts in tables.items() if sum(one.count("\n") for one in texts) >= FEWEST_TIMES]
    readers = {stream: partial(read_lines, stream[0], tables[stream], file) for stream in long_enough or tables}
    first, *rest = read_narrow_tables(readers, file)
    flaws = first.flaws._replace(broken_rows=first.flaws.broken_rows + broken, void_fixes=bad)
    return [first._replace(flaws=flaws), *rest]


def _header_of(tag: str, unit: str, naming: ColumnNames) -> str | None:
    name = f"{tag} [{unit}]" if unit.strip("-") else tag
    found = naming.recognise(name)
    return name if found and found.quantity not in (IGNORE, "time", "date") else None


def _list_unused(tags: list[str], has_known: bool, file: LogFile) -> None:
    unread = cut_short([quoted(tag) for tag in dict.fromkeys(tags)])
    if not has_known:
        remedy = key_remedy(
            "Name them as in", "columns.speed_over_ground", "TAG", f". The tags are {unread or 'missing'}."
        )
        raise InputError.at(Place(file.name), "none of the tags is a known quantity", remedy)
    file.reader.readings += [ColumnReading("log", tag, None, None, None, "") for tag in tags[:200]]
    if tags:
        remedy = "If one of them is, name it under `columns`."
        file.reader.note("unused-columns", f"Tags of the log that are not needed: {unread}.", remedy)


def _roles(file: LogFile) -> Roles | None:
    naming = file.options.naming
    lines = [line for line in file.start.split("\n")[:-1] if line.strip()][:1000]
    for index, line in enumerate(lines[:_HEADER_DEPTH]):
        delimiter = max(",;\t|", key=line.count)
        header = split_line(line, delimiter)
        if len(header) < 3:
            continue
        has_header = not any(map(looks_numeric, header))
        meanings = [naming.recognise(cell) for cell in header] if has_header else []
        known = {place: found.quantity for place, found in enumerate(meanings) if found}
        if {*known.values()} - {"time", "date", IGNORE}:
            return None  # a column for each quantity
        below = lines[index + 1 :] if has_header else lines[index:]
        rows = [split_line(one, delimiter) for one in below]
        rows = [row for row in rows if len(row) == len(header)]
        if len(rows) * 2 > len(lines) - index - 1 > 0:
            header = header if has_header else [""] * len(header)
            return _by_contents(delimiter, header, known, list(zip(*rows)), file)
    return None


def _by_contents(
    delimiter: str, header: list[str], known: dict[int, str], columns: list[tuple[str, ...]], file: LogFile
) -> Roles | None:
    distinct = [set(cells) - {""} for cells in columns]
    clocks = {place: header[place] for place, quantity in known.items() if quantity != IGNORE}
    times = [place for place in clocks if known[place] == "time"]
    if len(times) > 1:  # a stamp says more than a number
        kept = max(times, key=lambda place: _is_time(columns[place][0]))
        clocks = {place: text for place, text in clocks.items() if place == kept or place not in times}
    if not clocks:
        clocks = dict.fromkeys([place for place, cells in enumerate(columns) if _is_time(cells[0])][:1], "time")
    free = [place for place in range(len(header)) if place not in clocks and place not in known and distinct[place]]

    def take(score: Callable[[int], float]) -> int | None:
        best = max(free, key=score, default=None)
        if best is None or score(best) <= 0:
            return None
        free.remove(best)
        return best

    def share(place: int, test: Callable[[str], object]) -> float:
        return sum(bool(test(cell)) for cell in distinct[place]) / len(distinct[place])

    def as_tag(place: int) -> float:
        tags = [cell for cell in distinct[place] if not dimension_of(cell) or not _UNIT.fullmatch(header[place])]
        count = sum(_header_of(cell, "", file.options.naming) is not None for cell in tags)
        is_named = bool(_TAG.fullmatch(header[place]))
        if is_named:
            return count + 0.5  # it wins a tie
        return count if count > 1 or not header[place] else 0

    def as_unit(place: int) -> float:
        if _UNIT.fullmatch(header[place]):
            return 1
        return share(place, lambda cell: dimension_of(cell) not in (None, "number")) - 0.5

    tag = take(as_tag)
    if tag is None or not clocks:
        return None
    numeric = [place for place in free if share(place, looks_numeric) > 0.3]
    if not numeric:
        return None
    named = [place for place in numeric if _VALUE.fullmatch(header[place])]
    value = max(named or numeric, key=lambda place: len(distinct[place]))
    free.remove(value)
    unit = take(as_unit)
    verdicts = {place: quality_in(header[place], columns[place], file.reader) for place in free}
    qualities = {place: quality for place, quality in verdicts.items() if quality}
    sources = [place for place in free if place not in qualities and len(distinct[place]) <= _MOST_SOURCES]
    sources = [place for place in sources if not re.search("(?i)qual|status|flag", header[place])]
    return Roles(delimiter, header, clocks, tag, value, unit, qualities, sources)


def _is_time(cell: str) -> bool:
    with suppress(CellError):
        return read_stamp(cell).seconds is not None
    return re.fullmatch(r"1\d{9,18}(\.\d+)?", cell) is not None
