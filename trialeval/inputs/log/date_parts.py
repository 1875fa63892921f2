"""A table whose times stand in columns of year, month, day, hour and minute, as buoys write them."""

import re
from itertools import chain

from trialeval.parsing.numbers import looks_numeric

from .samples import LogFile, LogSamples
from .table.read import read_lines

_GAP = r"[ \t,;]+"
_PARTS = ("yy|yyyy|yr|year", "mm|mo|month", "dd|dy|day", "hh|hr|hour")
_HEADER = re.compile(rf"(?i)#? *{_GAP.join(f'(?:{words})' for words in _PARTS)}({_GAP}(?:mm|mn|min|minute))?{_GAP}")
BUOY_HEADER = "time (GMT)"  # the NDBC's files are in UTC, and do not say so


def has_date_parts(headers: list[str]) -> bool:
    """Whether a table's first headers are the parts of a date."""
    return _HEADER.match(" ".join(headers)) is not None


def read_date_parts(file: LogFile) -> list[LogSamples] | None:
    """None for a file of another kind."""
    first = file.start.partition("\n")[0]
    found = _HEADER.match(first)
    if found is None:
        return None
    delimiter = next((mark for mark in "\t;," if mark in first), None)
    count = 5 if found[1] else 4
    rows = ([cell.strip() for cell in line.split(delimiter)] for text in file.texts for line in text.splitlines())
    names = next(rows)[count:]
    second = next(rows, [])
    if not any(map(looks_numeric, second)):
        names = [name if unit == "-" else f"{name} [{unit}]" for name, unit in zip(names, second[count:])]
    lines = [_with_stamp(row, count) for row in chain([second], rows) if row and row[0].isdigit()]
    header = "\t".join([BUOY_HEADER if first.startswith("#YY") else "time", *names])
    return [read_lines(header, ["".join(lines)], file)]


def _with_stamp(row: list[str], count: int) -> str:
    year, month, day, hour, minute = [*row[:count], *["0"] * 5][:5]
    if len(year) == 2:
        year = f"20{year}" if year < "70" else f"19{year}"
    return "\t".join([f"{year}-{month:0>2}-{day:0>2} {hour:0>2}:{minute:0>2}", *row[count:]]) + "\n"
