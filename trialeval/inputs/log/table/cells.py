"""A log's rows as arrays: by numpy where the cells are plain, and one by one where they are not."""

import csv
import math
import re
from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from functools import lru_cache
from itertools import product
from typing import Any, NamedTuple

import numpy as np

from trialeval.core.errors import InputError, Place, Problem
from trialeval.core.units import Kind
from trialeval.inputs.columns.columns import Columns, read_cell
from trialeval.inputs.columns.headers import recognise
from trialeval.inputs.log.quality import Quality
from trialeval.model.quantities import OPTIONAL
from trialeval.parsing.grid import BLANKS, Locator
from trialeval.parsing.layout import CellColumn, second_header
from trialeval.parsing.lines import MOST_ROWS, too_long
from trialeval.parsing.numbers import AmbiguityError, CellError, Native, looks_numeric
from trialeval.parsing.unit_names import plain_text, unit_size

from .stamps import StampReader

_PIECE = 400  # lines that are read one by one, for the sake of one odd cell among them
_PLACEHOLDER = re.compile(r"[A-Za-z#/?*!-]{1,8}")
_MOST_PLACEHOLDERS = 4
_SWAPPED_MARKS = bytes.maketrans(b".,", b",.")
_SWAP = np.frombuffer(_SWAPPED_MARKS, np.uint8)


class Numeric(NamedTuple):
    """How to read a column of numbers."""

    kind: Kind
    unit: str | None
    mark: str | None

    @property
    def size(self) -> float | None:
        return None if self.unit is None else unit_size(self.unit, self.kind.dimension)


class Layout(NamedTuple):
    delimiter: str
    width: int  # cells in a row
    header: list[str]


class Flag(NamedTuple):
    """A column of quality."""

    column: CellColumn
    quality: Quality
    names: list[str]  # of the channels that it speaks for


class Cells:
    """Gathers the numbers in SI, with NaN for an empty cell and infinity for one that cannot be read."""

    def __init__(
        self,
        columns: Columns,
        numeric: Mapping[str, Numeric],
        stamped: Sequence[str],
        flags: Sequence[Flag],
        for_checks: list[str],
    ) -> None:
        self.columns = columns
        self.for_checks = for_checks
        self.flags = flags
        self.marked_bad = 0
        self.numeric = numeric
        self.stamped = stamped
        self.positions = {name: columns.by_name[name].position for name in (*stamped, *numeric)}
        self.stamps = StampReader(columns.by_name[next(iter(stamped), "time")].place)
        self.faults: dict[str, Problem] = {}  # the first of each column
        self.rows = self.broken_rows = 0
        self._parts: dict[str, list[np.ndarray]] = defaultdict(list)
        self._placeholders: set[str] = set()  # such as n/a: once met, they no longer hold up the bulk
        self._has_commas = any(spec.mark == "," for spec in numeric.values())
        lengths = [len(cell.encode()) for name in stamped for cell in columns.by_name[name].cells[:500]]
        self._stamp_length = min(max(lengths, default=0), 60) + 2

    def take(self, name: str) -> np.ndarray | None:
        """A whole column. The stamps are under `time`, and their dates under `day`."""
        parts = self._parts.pop(name, None)
        return None if parts is None else np.concatenate(parts)

    def add_table(self) -> None:
        """Adds the rows of the table that the columns came from, where that is the whole log."""
        table = self.columns.table
        by_name = self.columns.by_name
        rows = [row for row in range(table.length) if row not in table.row_problems]
        self.broken_rows += len(table.row_problems)
        cells = {name: [by_name[name].cells[row] for row in rows] for name in self.positions}
        codes = [[flag.column.cells[row] for row in rows] for flag in self.flags]
        self._add_cells(cells, codes, lambda name, index: by_name[name].locate(rows[index]))

    def add_numbers(self, stamps: Sequence[str], numbers: np.ndarray) -> None:
        """Adds rows whose cells after the first are numbers already, with NaN where one is missing."""
        own = {}
        for name, spec in self.numeric.items():
            if name == "time":
                times = (_number(stamp, spec) for stamp in stamps)
                own[name] = np.array([np.inf if isinstance(time, CellError) else time for time in times])
            else:
                own[name] = numbers[:, self.positions[name] - 1] * (spec.size or 1.0)
        self._add(own, {name: np.array([stamp[:80].encode() for stamp in stamps]) for name in self.stamped}, [])

    def add_text(self, text: str, layout: Layout, locate: Locator, first: int) -> int:
        """Returns the number of lines. `first` is the number that `locate` takes for the first of them."""
        if count := self._add_plain(text, layout):
            return count
        lines = text.split("\n")[:-1]
        for start in range(0, len(lines), _PIECE):
            piece = lines[start : start + _PIECE]
            if not self._add_plain("\n".join([*piece, ""]), layout):
                self._add_lines(piece, layout, locate, first + start)
        return len(lines)

    def _add_plain(self, text: str, layout: Layout) -> int:
        """Adds lines in bulk, and returns their number; or adds none, and returns 0, if one is not plain."""
        delimiter = layout.delimiter
        if not text.strip() or any(spec.size is None for spec in self.numeric.values()):
            return 0
        for word, end in product(self._placeholders, (delimiter, delimiter, "\n")):  # twice, as neighbours overlap
            text = text.replace(f"{delimiter}{word}{end}", f"{delimiter}inf{end}")
        if self._has_commas:  # exchanged and not replaced, so that a thousands point fails to be read
            text, delimiter = (part.encode().translate(_SWAPPED_MARKS).decode() for part in (text, delimiter))
        # Every column is in the type, so that numpy refuses a row of another length.
        kinds = {self.positions[name]: f"S{self._stamp_length}" for name in self.stamped}
        kinds |= {self.positions[name]: "f8" for name in self.numeric}
        kinds |= {flag.column.position: "U12" for flag in self.flags}
        dtype = np.dtype([(str(position), kinds.get(position, "U1")) for position in range(layout.width)])
        lines = _with_empty_cells_marked(text, delimiter).split("\n")[:-1]
        try:
            rows = np.loadtxt(
                lines, dtype, None, None if delimiter == BLANKS else delimiter, ndmin=1, quotechar='"', encoding=None
            )
        except ValueError:
            return 0
        stamps = {name: np.ascontiguousarray(rows[str(self.positions[name])]) for name in self.stamped}
        is_cut = any(cells.view(np.uint8)[cells.itemsize - 1 :: cells.itemsize].any() for cells in stamps.values())
        if is_cut or len(rows) != len(lines):  # fewer where a quote stays open
            return 0
        if self._has_commas:
            stamps = {name: _SWAP[cells.view(np.uint8)].view(cells.dtype) for name, cells in stamps.items()}
        with np.errstate(over="ignore"):
            numbers = {name: rows[str(self.positions[name])] * spec.size for name, spec in self.numeric.items()}
        self._add(numbers, stamps, [rows[str(flag.column.position)] for flag in self.flags])
        return len(lines)

    def _add_lines(self, lines: list[str], layout: Layout, locate: Locator, first: int) -> None:
        rows = []
        numbers = []
        for number, line in enumerate(lines, first):
            row = split_line(line, layout.delimiter)
            if not any(row) or line.startswith("#") or row[: len(layout.header)] == layout.header:
                continue
            if not any(map(looks_numeric, row)):
                if sum(recognise(cell, self.columns.options.naming) is not None for cell in row) > 2:
                    raise second_header(locate(number, None))
                self.broken_rows += 1
            elif len(row) < layout.width or any(map(looks_numeric, row[layout.width :])):
                self.broken_rows += 1  # its values may stand under the wrong columns
            else:
                rows.append(row)
                numbers.append(number)
        cells = {name: [row[position] for row in rows] for name, position in self.positions.items()}
        codes = [[row[flag.column.position] for row in rows] for flag in self.flags]
        self._add_cells(cells, codes, lambda name, index: locate(numbers[index], self.positions[name]))

    def _add_cells(
        self, cells: Mapping[str, list[str]], codes: Sequence[Any], locate: Callable[[str, int], Place]
    ) -> None:
        numbers = {}
        for name, spec in self.numeric.items():
            numbers[name] = values = np.full(len(cells[name]), np.inf)
            for index, cell in enumerate(cells[name]):
                found = _number(cell, spec)
                if not isinstance(found, CellError):
                    values[index] = found
                    continue
                if name in OPTIONAL or name in self.for_checks:
                    found = CellError(found.cause, found.remedy)  # no doubt about it stops the reading
                if name not in self.faults or isinstance(found, AmbiguityError):
                    self.faults[name] = Problem(locate(name, index), f"{name}: {found.cause}", found.remedy)
                if isinstance(found, AmbiguityError):
                    raise InputError([self.faults[name]])
                if len(self._placeholders) < _MOST_PLACEHOLDERS and _PLACEHOLDER.fullmatch(cell):
                    self._placeholders.add(cell)
        texts = {name: [plain_text(cell)[:80].encode() for cell in cells[name]] for name in self.stamped}
        self._add(numbers, {name: np.array(column, dtype=bytes) for name, column in texts.items()}, codes)

    def _add(self, numbers: dict[str, np.ndarray], stamps: Mapping[str, np.ndarray], codes: Sequence[Any]) -> None:
        count = len(next(iter(numbers.values())))
        if not count:
            return
        self.rows += count
        if self.rows > MOST_ROWS:
            raise too_long(self.columns.table.place.file)
        for flag, own in zip(self.flags, codes):
            distinct, places = np.unique(own, return_inverse=True)
            is_bad = np.array([flag.quality.is_bad(code) for code in distinct.tolist()])[places]
            self.marked_bad += int(is_bad.sum())
            for name in flag.names:
                numbers[name] = np.where(is_bad, np.nan, numbers[name])
        for name, cells in stamps.items():
            if "time" not in numbers:
                numbers["time"], numbers["day"] = self.stamps.read_times(cells)
            else:
                own = numbers.get("day", 0)
                numbers["day"] = np.where(own, own, self.stamps.read_dates(stamps[name]))
        for name, values in numbers.items():
            self._parts[name].append(values)


def split_line(line: str, delimiter: str) -> list[str]:
    if delimiter == BLANKS:
        return line.split()
    try:
        cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True)) if '"' in line else None
    except csv.Error:
        return [line]
    return [cell.strip() for cell in cells or line.split(delimiter)]


def _with_empty_cells_marked(text: str, delimiter: str) -> str:
    if delimiter == BLANKS:
        return text
    # Searching the text for two characters takes several times as long as this.
    raw = np.frombuffer(text.encode(), np.uint8)
    is_edge = raw == ord(delimiter)
    if not (is_edge[:-1] & (is_edge[1:] | (raw[1:] == ord("\n")))).any():
        return text
    for _ in range(2):  # neighbours overlap
        text = text.replace(2 * delimiter, f"{delimiter}nan{delimiter}")
    return text.replace(f"{delimiter}\n", f"{delimiter}nan\n")


@lru_cache(maxsize=50_000, typed=True)
def _number(cell: str, spec: Numeric) -> float | CellError:
    if not isinstance(cell, Native) and cell.lower() in ("", "nan"):
        return math.nan
    try:
        return read_cell(cell, spec.kind, spec.unit, spec.mark)
    except CellError as error:
        return error.with_traceback(None)
