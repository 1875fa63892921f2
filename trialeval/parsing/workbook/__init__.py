"""The sheets of a workbook as grids of text, with what their author has hidden or struck through."""

import io
import warnings
import zipfile
from collections import Counter
from collections.abc import Iterable
from itertools import chain
from typing import NamedTuple

from trialeval.core.errors import InputError, Place, missing_extra
from trialeval.core.findings import listing, note
from trialeval.parsing.grid import Grid
from trialeval.parsing.numbers import STRUCK, looks_numeric
from trialeval.parsing.reader import nearest, quoted

from .cells import MOST_CELLS, Sheet, Tab, TooManyCellsError

MOST_UNPACKED_BYTES = 50_000_000
FAR = 50  # rows or columns; a cell or two beyond so wide a gap belong to no table
_RESAVE = "Save it again as xlsx without a password, or as CSV."


class Grids(NamedTuple):
    shown: dict[str, Grid]
    hidden: dict[str, Grid]


def sheet_grids(data: bytes, file: str, sheet: str | None) -> Grids:
    """The named sheet, or all of them."""
    try:
        with warnings.catch_warnings(action="ignore"):  # about styles and extensions, which are not read
            tabs = _tabs(data, file)
            grids = Grids({}, {})
            for name in tabs if sheet is None else [_chosen(list(tabs), sheet, file)]:
                is_hidden = tabs[name].is_hidden and sheet is None
                (grids.hidden if is_hidden else grids.shown)[name] = _grid(name, tabs[name].read(), file)
            return grids
    except ImportError as error:
        raise missing_extra(file, error, "excel") from None
    except TooManyCellsError:
        cause = f"a sheet passes the limit of {MOST_CELLS} cells"
        raise InputError.at(Place(file), cause, "Save the table alone as CSV.") from None
    except (InputError, KeyboardInterrupt):
        raise
    except BaseException as error:  # none of the libraries has one class for a damaged file
        cause = f"the workbook is damaged, or has a password ({quoted(str(error))})"
        raise InputError.at(Place(file), cause, _RESAVE) from None


def _tabs(data: bytes, file: str) -> dict[str, Tab]:
    from .older import other_tabs, xls_tabs

    if not data.startswith(b"PK"):
        return xls_tabs(data)
    archive = zipfile.ZipFile(io.BytesIO(data))
    if sum(member.file_size for member in archive.infolist()) > MOST_UNPACKED_BYTES:
        cause = f"the workbook unpacks to more than the limit of {MOST_UNPACKED_BYTES / 1e6:g} MB"
        raise InputError.at(Place(file), cause, "Save the one sheet as CSV.")
    if {"content.xml", "xl/workbook.bin"} & {*archive.namelist()}:
        return other_tabs(data, archive)
    from .xlsx import xlsx_tabs

    return xlsx_tabs(data)


def _chosen(names: list[str], wanted: str, file: str) -> str:
    for name in names:
        if name.strip().casefold() == wanted.strip().casefold():
            return name
    if wanted in map(str, range(1, len(names) + 1)):
        return names[int(wanted) - 1]
    raise InputError.at(Place(file), f"there is no sheet {quoted(wanted)}", nearest(wanted, names))


def _letters(column: int) -> str:
    return (_letters(column // 26 - 1) if column >= 26 else "") + chr(ord("A") + column % 26)


def _grid(title: str, sheet: Sheet, file: str) -> Grid:
    cells = {row: own for row, own in sorted(sheet.rows.items()) if own}
    marks = list(sheet.marks)
    if strays := _take_out_strays(cells):
        spots = listing(f"{_letters(column)}{row + 1}" for row, column in strays[:10])
        message = f"In the sheet {quoted(title)}, cells far from the table were not read: {spots}."
        marks.append(note("skipped-rows", message, "If they belong to it, move them there."))
    struck_rows, struck_columns = _strike(
        cells, {(row, column) for row, column in sheet.struck if column in cells.get(row, ())}
    )
    _fill_merged(cells, sheet.merged)
    numbers = list(cells)
    if sum(max(own) for own in cells.values()) > 5 * MOST_CELLS:
        raise TooManyCellsError

    def locate(row: int, column: int | None) -> Place:
        spot = f"row {numbers[row] + 1}" if column is None else f"cell {_letters(column)}{numbers[row] + 1}"
        return Place(file, spot, sheet=f"sheet {quoted(title)}")

    unseen = dict.fromkeys(sheet.hidden_rows, "hidden") | dict.fromkeys(struck_rows, "struck through")
    return Grid(
        [[own.get(column, "") for column in range(max(own) + 1)] for own in cells.values()],
        locate,
        unseen_rows={index: unseen[row] for index, row in enumerate(numbers) if row in unseen},
        unseen_columns=dict.fromkeys(sheet.hidden_columns, "hidden") | dict.fromkeys(struck_columns, "struck through"),
        marks=marks,
    )


def _take_out_strays(cells: dict[int, dict[int, str]]) -> list[tuple[int, int]]:
    strays = []
    for axis, counts in enumerate(({row: len(own) for row, own in cells.items()}, Counter(chain(*cells.values())))):
        edge = max((line for line, count in counts.items() if count > 2), default=MOST_CELLS) + FAR
        if max(counts, default=0) > edge:
            strays += [(row, column) for row, own in cells.items() for column in own if (row, column)[axis] > edge]
    for row, column in (strays := sorted(set(strays))):
        del cells[row][column]
        if not cells[row]:
            del cells[row]
    return strays


def _strike(cells: dict[int, dict[int, str]], struck: set[tuple[int, int]]) -> tuple[set[int], set[int]]:
    """The rows and the columns that are struck through. A single value that is struck through is marked in its cell."""
    if not struck:
        return set(), set()
    in_column = Counter(chain(*cells.values()))
    rows = {row for row, count in Counter(row for row, _ in struck).items() if count * 2 > len(cells[row])}
    counts = Counter(column for row, column in struck if row not in rows)
    columns = {column for column, count in counts.items() if count > 2 and count * 2 > in_column[column]}
    for row, column in struck:
        if row not in rows and column not in columns:
            if column == min(cells[row]):  # the run's own name
                rows.add(row)
            elif looks_numeric(cells[row][column]):
                cells[row][column] = STRUCK
    return rows, columns


def _fill_merged(cells: dict[int, dict[int, str]], merged: Iterable[tuple[int, int, int, int]]) -> None:
    """A merged value holds for every run beside it. A merged header is left for the search of the table."""

    def has_values(row: int) -> bool:
        return sum(map(looks_numeric, cells.get(row, {}).values())) > 1

    for top, left, bottom, right in merged:
        if (text := cells.get(top, {}).get(left)) and has_values(top):
            for row in filter(has_values, range(top, min(bottom, top + 2000) + 1)):
                last = (
                    min(right, left + FAR) if top == bottom and looks_numeric(text) and _is_across(cells[row]) else left
                )
                cells[row] |= dict.fromkeys(range(left, last + 1), text)


def _is_across(row: dict[int, str]) -> bool:
    """Whether this is one quantity's row in a table whose runs go across: a name, and then values that are alike."""
    name, *values = (row[column] for column in sorted(row))
    return not looks_numeric(name) and all(map(looks_numeric, values[1:])) and not any(":" in one for one in values)
