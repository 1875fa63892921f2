"""Text cut into cells, in each of the ways that it might be meant."""

import csv
import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import NamedTuple

from trialeval.core.errors import InputError, Place
from trialeval.core.findings import Finding

from .aligned import aligned_rows
from .naming import Naming

DELIMITERS = "\t;|,"
BLANKS = " "
_SEPARATOR_LINE = re.compile(r'\s*"?sep=(.)"?[;,\t ]*', re.IGNORECASE)


class Grid(NamedTuple):
    rows: list[list[str]]
    locate: Callable[[int, int | None], Place]  # from a row, and a column or none
    delimiter: str | None = None
    fault: InputError | None = None  # counts only if this turns out to be the right way to cut
    # Each with the reason: `hidden` or `struck through`.
    unseen_rows: Mapping[int, str] = {}
    unseen_columns: Mapping[int, str] = {}
    marks: Sequence[Finding] = ()  # what else is to be said of the sheet

    def transposed(self) -> "Grid":
        width = max(map(len, self.rows), default=0)
        columns = [[row[column] if column < len(row) else "" for row in self.rows] for column in range(width)]
        return self._replace(
            rows=columns,
            locate=lambda row, column: self.locate(column or 0, row),
            unseen_rows=self.unseen_columns,
            unseen_columns=self.unseen_rows,
        )


Locator = Callable[[int, int | None], Place]  # from a line, counted from 0, and a column or none


def lines_of(file: str, first_line: int) -> Locator:
    def locate(line: int, column: int | None) -> Place:
        return Place.on_line(file, first_line + line, None if column is None else column + 1)

    return locate


def candidate_grids(lines: list[str], locate: Locator, naming: Naming) -> Iterator[Grid]:
    stated = _SEPARATOR_LINE.fullmatch(lines[0]) if lines else None
    if stated and stated[1] not in '" ':
        yield delimited(["", *lines[1:]], stated[1], locate)
        return
    text = "\n".join(lines)
    for delimiter in DELIMITERS:
        if delimiter in text:
            yield delimited(lines, delimiter, locate)
    is_padded = sum(line.count(" ,") > 1 for line in lines) > 0.8 * len(lines)  # the blanks only align the commas
    if not is_padded:
        yield Grid(aligned_rows(lines, naming), locate, BLANKS)


def delimited(lines: list[str], delimiter: str, locate: Locator) -> Grid:
    if not any('"' in line for line in lines):
        return Grid([[cell.strip() for cell in line.split(delimiter)] for line in lines], locate, delimiter)
    rows = []
    starts = [0]
    fault = None
    # A remark's quote must not open a cell.
    text = ("#\n" if line.startswith("# ") and '"' in line else f"{line}\n" for line in lines)
    reader = csv.reader(text, delimiter=delimiter, skipinitialspace=True)
    try:
        for row in reader:
            if any("\n" in cell and cell.partition("\n")[2].count(delimiter) > 2 for cell in row):
                raise csv.Error
            rows.append([" ".join(cell.split()) for cell in row])
            starts.append(reader.line_num)
    except csv.Error:
        cause = "a quote opens here and takes in the rows below"
        fault = InputError.at(locate(starts[-1], None), cause, "Close the quote, or remove it.")
    return Grid(rows, lambda row, column: locate(starts[row], column), delimiter, fault)
