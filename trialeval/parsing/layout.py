"""Finding the table in a grid: its header, its row of units, and which rows are data."""

import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from functools import partial
from itertools import zip_longest
from typing import NamedTuple

from trialeval.core.errors import InputError, Place, Problem
from trialeval.core.findings import Finding
from trialeval.parsing.marks import give_way_if_unseen, take_off_footnotes, units_from_preamble, unseen_rows
from trialeval.parsing.summaries import is_summary

from .grid import BLANKS, Grid
from .naming import HEADER_DEPTH, IGNORE, Header, Naming
from .numbers import looks_numeric
from .reader import quoted
from .unit_names import dimension_of, plain_text, unit_key

_SURE_SCORE = 5
_DATA_ALONE = re.compile(r"[-+\d][\d.,:/ T+-]*")


@dataclass
class CellColumn:
    text: str
    header: Header | None
    place: Place
    cells: list[str]
    locate: Callable[[int], Place]
    position: int = 0
    role: str | None = None  # what it serves for, where it holds no quantity
    is_stand_in: bool = False  # its header is another name for the quantity, and gives way to a key of the file
    # In SI, by row, for a column that was worked out from others. Its cells then only show these numbers.
    worked_out: dict[int, float] = field(default_factory=dict)


@dataclass
class CellTable:
    """A table as text: a cell a row in every column."""

    place: Place
    columns: list[CellColumn]
    length: int
    skipped: list[tuple[Place, str]] = field(default_factory=list)
    row_problems: dict[int, Problem] = field(default_factory=dict)
    title: list[list[str]] = field(default_factory=list)  # the rows around the table
    above: list[list[str]] = field(default_factory=list)  # those of them that stand above its header
    marks: list[Finding] = field(default_factory=list)  # what was hidden, struck through or footnoted
    absent_side: str | None = None  # whose columns were filled in for a shaft that is not there

    def keep_rows(self, rows: list[int]) -> None:
        for column in self.columns:
            column.cells = [column.cells[row] for row in rows]
            column.locate = partial(lambda locate, row: locate(rows[row]), column.locate)
        self.row_problems = {rows.index(row): problem for row, problem in self.row_problems.items() if row in rows}
        self.length = len(rows)


class Heading(NamedTuple):
    grid: Grid
    row: int
    texts: list[str]
    headers: list[Header | None]
    across: bool = False

    @property
    def score(self) -> int:
        return len({header.name for header in self.headers if header and header.quantity != IGNORE})


def best_heading(grids: Iterable[Grid], naming: Naming) -> Heading | None:
    """The row, or column, that names the most quantities, in any of the ways to cut the text."""
    best = None
    score = 0
    for grid in grids:
        for across in (False, True):
            part = Grid([row[:HEADER_DEPTH] for row in grid.rows[:200]], grid.locate) if across else grid
            heading = _heading(part.transposed() if across else part, naming)
            if heading and heading.score > score:
                best = heading._replace(grid=grid, across=across)
                score = heading.score
            if score >= _SURE_SCORE:
                return best
    return best


def _heading(grid: Grid, naming: Naming) -> Heading | None:
    best: Heading | None = None
    for index, row in enumerate(grid.rows[:HEADER_DEPTH]):
        if sum(cell[:1].isdigit() for cell in row) * 2 > sum(map(bool, row)):
            if best and best.score >= _SURE_SCORE:
                break
            continue
        if row and row[0].startswith("# "):  # a header may be written as a comment
            row = [row[0][2:], *row[1:]]
        heading = Heading(grid, index, row, [naming.recognise(cell) for cell in row])
        if index:
            merged = _below_groups(heading, grid.rows[index - 1], naming)
            heading = merged if merged.score >= heading.score else heading
        if heading.score > (best.score if best else 0):
            best = heading
    return best


def _below_groups(heading: Heading, above: list[str], naming: Naming) -> Heading:
    """A header of two rows, such as `True wind` over `speed` and `direction`."""
    if not any(above[1:]) or any(map(looks_numeric, above)):
        return heading
    units = [dimension_of(text) is not None for text in heading.texts]
    # Under a merged cell stands a name, even where the other columns have their units in this row.
    has_names = any(own and not (is_unit or upper) for own, is_unit, upper in zip_longest(heading.texts, units, above))
    if sum(units) * 2 > sum(map(bool, heading.texts)) and not has_names:
        return heading  # the row of units
    texts = []
    headers = []
    group = ""
    for position in range(max(len(above), len(heading.texts))):
        upper, own = (row[position] if position < len(row) else "" for row in (above, heading.texts))
        group = upper or group
        words = dict.fromkeys(f"{group} {own}".lower().split())
        joined = next((text for text in (f"{group} {own}", " ".join(words)) if naming.recognise(text)), None)
        if own and joined is None and upper and not naming.recognise(own):
            joined = f"{upper} {own}"
        text = (joined or own) if own else upper
        texts.append(text)
        headers.append(_with_unit_of_group(naming.recognise(text), own, group, naming))
    return heading._replace(texts=texts, headers=headers)


def _with_unit_of_group(header: Header | None, own: str, group: str, naming: Naming) -> Header | None:
    """The unit of `Output (PS)` holds for each column below it that it can measure, and for no other."""
    if header is None or not own:
        return header
    units = [part.strip() for part in (*re.findall(r"[\[(]([^\])]*)", plain_text(group)), group.rpartition(" ")[2])]
    if header.unit and header.unit in units and header.unit not in own and dimension_of(header.unit):
        return header if naming.measures(header, header.unit) else header._replace(unit=None)
    return header._replace(unit=header.unit or next((one for one in units if naming.measures(header, one)), None))


def extract(heading: Heading, naming: Naming) -> CellTable:
    if heading.grid.fault:
        raise heading.grid.fault
    grid = heading.grid.transposed() if heading.across else heading.grid
    texts = list(heading.texts)
    headers = list(heading.headers)
    if heading.across:  # only the first rows were searched for the header
        texts += grid.rows[heading.row][len(texts) :]
        headers += [naming.recognise(text) for text in texts[len(headers) :]]
    marks = [*grid.marks, *give_way_if_unseen(grid, heading.row, texts, headers)]
    known = [index for index, header in enumerate(headers) if header and header.quantity != IGNORE]
    measured = [index for index in known if (header := headers[index]) and header.quantity != "run"]
    table = CellTable(grid.locate(heading.row, None), [], 0, title=grid.rows[: heading.row], marks=marks)
    table.above = list(table.title)
    data: list[int] = []
    unseen: list[int] = []
    units: list[str] = []
    for index in range(heading.row + 1, len(grid.rows)):
        row = grid.rows[index]
        cells = [row[position] for position in measured if position < len(row)]
        if not data and not units and _is_unit_row(cells):
            units = row
            _take_units(headers, row, grid.locate(index, None))
        elif (is_data := _is_data(row, cells)) and index in grid.unseen_rows:
            unseen.append(index)
        elif is_data and not is_summary(index, grid.rows, data, headers):
            data.append(index)
        elif row not in (texts, units, grid.rows[heading.row]) and re.search(r"\w", " ".join(row)):
            if data and (sum(naming.recognise(cell) is not None for cell in row) > 2 or _is_unit_row(cells, 3)):
                raise second_header(grid.locate(index, None))
            table.skipped.append((grid.locate(index, None), " ".join(filter(None, row))))
            if not is_data:  # a row of means is no part of the title block
                table.title.append(row)
    rows = [grid.rows[index] for index in data]
    marks += unseen_rows(grid, unseen)
    marks += units_from_preamble(grid.rows[: heading.row], texts, headers, naming)
    table.length = len(rows)

    def locator(position: int) -> Callable[[int], Place]:
        return lambda row: grid.locate(data[row], position)

    width = max([len(texts), *map(len, rows)])
    for position in range(width):
        text, header = (texts[position], headers[position]) if position < len(texts) else ("", None)
        cells = [row[position] if position < len(row) else "" for row in rows]
        text = text or (units[position] if position < len(units) else "")
        if text or any(cells):
            place = grid.locate(heading.row, position)
            marks += take_off_footnotes(cells, locator(position)) if header else ()
            table.columns.append(CellColumn(text, header, place, cells, locator(position), position))
    if heading.across:
        table.title = [row for number, row in enumerate(heading.grid.rows) if number not in known]
        _refuse_ragged_lines(heading, known, data)
    elif grid.delimiter:
        for index, row in enumerate(rows):
            if len(row) != len(texts) and (fault := _shift(row, rows, headers, grid.delimiter)):
                cause, remedy = fault
                if grid.delimiter == BLANKS:  # it may have been cut in the wrong places
                    cause += f", which was read as {', '.join(map(quoted, texts[:30]))}"
                table.row_problems[index] = Problem(grid.locate(data[index], None), cause, remedy)
    return table


def second_header(place: Place) -> InputError:
    cause = "a second header starts here, and differs from the first"
    return InputError.at(place, cause, "Keep one table in a file or sheet.")


def _is_unit_row(cells: list[str], fewest: int = 1) -> bool:
    units = [cell for cell in cells if dimension_of(cell) and unit_key(cell) not in ("-", "1")]
    return len(units) >= fewest and not any(looks_numeric(cell) for cell in cells if cell not in units)


def _take_units(headers: list[Header | None], row: list[str], place: Place) -> None:
    for position, (header, cell) in enumerate(zip(headers, row)):
        if header is None or header.quantity == "run" or unit_key(cell) in ("", "-"):
            continue
        if header.quantity in ("time", "date", "start_time", "end_time") and not dimension_of(cell):
            continue  # a format or a zone, for people
        if header.unit and unit_key(header.unit) != unit_key(cell):
            cause = f"{header.name} has the unit {quoted(header.unit)} in its header and {quoted(cell)} here"
            raise InputError.at(place, cause, "State it once.")
        headers[position] = header._replace(unit=cell.strip("[]() "))


def _is_data(row: list[str], measured: list[str]) -> bool:
    filled = [cell for cell in row if cell]
    if not filled or re.match(r"#(?!\d+$|[A-Z/0]+[!?]?$)", filled[0]):
        return False
    if len(filled) == 1 and not _DATA_ALONE.fullmatch(filled[0]):
        return False
    if any(map(looks_numeric, measured)):
        return True
    # A numbered row of `n/a` is a run without values, and must not vanish as a remark.
    return filled[0].isdigit() and sum(map(bool, measured)) > 1


def _shift(
    row: list[str], rows: list[list[str]], headers: list[Header | None], delimiter: str
) -> tuple[str, str] | None:
    """Why a row of another length than the header may have its values under the wrong columns."""
    width = len(headers)
    cause = f"this row has {len(row)} cells and the header has {width}"
    others = [other for other in rows[:50] if len(other) == width]
    if len(row) < width:
        unneeded = [position for position in range(len(row), width) if headers[position] is None]
        if any(looks_numeric(other[position]) for other in others for position in unneeded):
            return cause, "Add the missing cell, even if it is empty."
        return None
    last_is_text = headers[-1] is None and not any(looks_numeric(other[-1]) for other in others)
    spills = any(map(looks_numeric, row[width:])) or (last_is_text and looks_numeric(row[width - 1]))
    if spills and delimiter == ",":
        return cause, "With commas in the numbers, put them in quotes or separate the cells by semicolons."
    if spills:
        return cause, "Give every column a header, and remove cells that do not belong."
    return None


def _refuse_ragged_lines(heading: Heading, known: list[int], data: list[int]) -> None:
    """With runs across, a line with a cell too many has shifted every run after it."""
    lines = heading.grid.rows
    counts = {
        line: sum(position < len(lines[line]) and bool(lines[line][position]) for position in data) for line in known
    }
    longest = max(counts, key=counts.__getitem__)
    usual = sorted(counts.values())[len(counts) // 2]
    if counts[longest] > usual and heading.grid.delimiter:
        cause = f"this line has {counts[longest]} values and most have {usual}"
        remedy = "Give a value a run; numbers with commas need quotes."
        raise InputError.at(heading.grid.locate(longest, None), cause, remedy)
