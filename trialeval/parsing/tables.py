"""A table in any of its forms (a text block, a list of mappings, a text file, a workbook) as columns of text."""

import os
import re
from collections.abc import Callable, Mapping
from functools import lru_cache
from typing import Any, Protocol, cast

from trialeval.core.errors import InputError, Place
from trialeval.core.findings import listing, note, warning

from .foreign import refuse_foreign
from .grid import Locator, candidate_grids, lines_of
from .layout import CellColumn, CellTable, Heading, best_heading, extract
from .naming import HEADER_DEPTH, Naming
from .reader import MOST_RUNS, Reader, Sense, TooLongError, display_name, key_remedy, nearest, quoted, yaml_word
from .section import Section
from .unit_names import dimension_of
from .yaml_tree import Node

MOST_LINES = 2 * MOST_RUNS + 200  # room for titles, and for a remark after every run
_MOST_REMEMBERED = 20_000  # characters
_WORKBOOK_START = b"PK\x03\x04"
_OLD_WORKBOOK_START = b"\xd0\xcf\x11\xe0"
_REMARK_KEYS = ("remark", "remarks", "comment", "comments", "note", "notes")


class TableForm(Protocol):
    """What has to be known of a table before its file is opened."""

    @property
    def naming(self) -> Naming: ...
    @property
    def sheet(self) -> str | None: ...
    @property
    def encoding(self) -> str | None: ...

    @property
    def pick_sheet(self) -> Callable[[Mapping[str, str]], str | None] | None:
        """Chooses among sheets that each hold such a table, by their names and titles."""


class NoHeaderError(InputError):
    pass


def is_path(node: Node) -> bool:
    return isinstance(node.value, str) and "\n" not in node.value.strip() and len(node.value) < 260


def read_table(node: Node, options: TableForm, reader: Reader, most_lines: int = MOST_LINES) -> CellTable:
    if isinstance(node.value, list):
        return _from_mappings(node.value, node.place, options.naming, reader, most_lines)
    if not isinstance(node.value, str) or not node.value.strip():
        raise InputError.at(node.place, "the table is empty", "Give a header and a row a run.")
    if is_path(node) and not node.value.endswith("\n"):
        path = reader.resolve(node.value)
        return table_from_file(reader.read_bytes(path, node.place), path, options, reader, most_lines)
    return _table_on_lines(node.value, node.line + 1, node.place, options.naming, most_lines)


def is_workbook(start: bytes) -> bool:
    return start.startswith((_WORKBOOK_START, _OLD_WORKBOOK_START))


def table_from_file(
    data: bytes, path: str, options: TableForm, reader: Reader, most_lines: int = MOST_LINES
) -> CellTable:
    file = display_name(path)
    if is_workbook(data):
        return _from_workbook(data, file, options, reader, most_lines)
    text = reader.decode(data, file, options.encoding, header_score(options.naming))
    refuse_foreign(text, Place(file))
    return _table_on_lines(text, 1, Place(file), options.naming, most_lines)


def header_score(naming: Naming) -> Sense:
    """Counts the headers in a text that are understood, with their units."""

    def score(text: str) -> int:
        lines = [line for line in text.splitlines()[:HEADER_DEPTH] if not line.isascii()]
        cells = {cell.strip(' "') for line in lines for cell in re.split(r"[,;|\t]|  +", line[:5000])}
        headers = filter(None, map(naming.recognise, cells))
        return sum(2 - bool(header.unit and not dimension_of(header.unit)) for header in headers) + sum(
            dimension_of(cell) is not None for cell in cells
        )

    return score


def found_heading(heading: Heading | None, place: Place, naming: Naming) -> Heading:
    if heading is None:
        names = ", ".join(list(naming.quantities)[:7])
        remedy = key_remedy(
            f"Head the columns with names such as {names}, or map your names, as in", "columns.NAME", "HEADER"
        )
        raise NoHeaderError.at(place, "no header with known columns was found", remedy)
    return heading


def too_many_runs(place: Place, most_lines: int = MOST_LINES) -> InputError:
    if most_lines > MOST_LINES:
        cause = f"in this form, a log is limited to {most_lines:,} rows"
        return InputError.at(place, cause, "Save it as CSV, with a row a sample.")
    cause = f"the table is longer than the limit of {MOST_RUNS} runs"
    return TooLongError.at(place, cause, "If it is a logger's record, name it under `log`, or use `trialeval reduce`.")


def table_from_text(text: str, locate: Locator, place: Place, naming: Naming, most_lines: int) -> CellTable:
    return _extracted(text_heading(text, locate, place, naming, most_lines), naming, most_lines)


def _table_on_lines(text: str, first_line: int, place: Place, naming: Naming, most_lines: int) -> CellTable:
    """A trial file is read again for each of its choices, so the headings of its small tables are remembered."""
    find = _remembered_heading if len(text) < _MOST_REMEMBERED else _remembered_heading.__wrapped__
    return _extracted(find(text, first_line, place, cast(Any, naming), most_lines), naming, most_lines)


@lru_cache(maxsize=16)
def _remembered_heading(text: str, first_line: int, place: Place, naming: Naming, most_lines: int) -> Heading:
    return text_heading(text, lines_of(place.file, first_line), place, naming, most_lines)


def text_heading(text: str, locate: Locator, place: Place, naming: Naming, most_lines: int) -> Heading:
    numbered = [(index, line) for index, line in enumerate(text.split("\n")) if line.strip(" \t;,")]
    lines = [line for _, line in numbered]
    if len(lines) > most_lines or max(map(len, lines), default=0) > 30 * MOST_LINES:
        raise too_many_runs(place, most_lines)
    grids = candidate_grids(lines, lambda line, column: locate(numbered[min(line, len(lines) - 1)][0], column), naming)
    return found_heading(best_heading(grids, naming), place, naming)


def _extracted(heading: Heading, naming: Naming, most_lines: int) -> CellTable:
    rows = heading.grid.rows
    width = max(map(len, rows))
    if len(rows) > most_lines or width * len(rows) > 250 * most_lines or width > MOST_LINES:
        raise too_many_runs(heading.grid.locate(0, None), most_lines)
    return extract(heading, naming)


def _from_workbook(data: bytes, file: str, options: TableForm, reader: Reader, most_lines: int) -> CellTable:
    """A hidden sheet is read only if no other has a table."""
    from .workbook import sheet_grids

    shown, hidden = sheet_grids(data, file, options.sheet)
    grids = shown | hidden
    headings = {name: found for name, grid in grids.items() if (found := best_heading([grid], options.naming))}
    enough = min(4, max((heading.score for heading in headings.values()), default=0))
    names = [name for name, heading in headings.items() if heading.score >= enough]
    names = [name for name in names if name in shown] or names
    example = names[:1]
    if len(names) > 1 and options.pick_sheet:
        titles = {name: " ".join(" ".join(row) for row in grids[name].rows[: headings[name].row]) for name in names}
        picked = options.pick_sheet(titles)
        names = [picked] if picked else names
        example = ["NAME"]
    if len(names) > 1:
        path = yaml_word(file.removeprefix(os.path.join(os.path.normpath(reader.folder), "")))
        remedy = f"Choose one, as in `{{file: {path}, sheet: {yaml_word(example[0])}}}`, or with --sheet."
        raise InputError.at(Place(file), f"the sheets {', '.join(map(quoted, names))} each hold a table", remedy)
    heading = found_heading(headings[names[0]] if names else None, Place(file), options.naming)
    if len(grids) > 1:
        others = listing(f"{quoted(name)}{' (hidden)' if name in hidden else ''}" for name in grids if name != names[0])
        state = ", which is hidden," if names[0] in hidden else ""
        message = f"The sheet {quoted(names[0])} of {os.path.basename(file)}{state} was read, and not {others}."
        make = warning if state else note
        reader.notes.append(make("reading", message, "To read another, name it under `sheet`."))
    table = _extracted(heading, options.naming, most_lines)
    table.title += [row for name, grid in shown.items() if name != names[0] for row in grid.rows[:HEADER_DEPTH]]
    return table


def _from_mappings(items: list[Node], place: Place, naming: Naming, reader: Reader, most_lines: int) -> CellTable:
    if len(items) > MOST_RUNS and most_lines <= MOST_LINES:
        raise too_many_runs(place)
    rows = [Section(item, "", None, reader) for item in items]

    def locator(key: str) -> Callable[[int], Place]:
        return lambda row: rows[row].place_of(key)

    columns: dict[str, CellColumn] = {}
    for index, (item, row) in enumerate(zip(items, rows)):
        for key, node in item.value.items() if isinstance(item.value, dict) else ():
            if key not in columns:
                header = naming.recognise(key)
                if header is None and key.lower() not in _REMARK_KEYS:
                    remedy = nearest(key, naming.quantities)
                    if node.value is None:
                        remedy = "Inside { }, a value with a comma needs quotes."
                    elif not key[:1].isdigit():
                        remedy += f" To keep it unread, add `columns: {{{yaml_word(key[:100])}: ignore}}`."
                    reader.problem(node.place, f"unknown key {quoted(key)}", remedy, is_misspelt=True)
                    continue
                columns[key] = CellColumn(key, header, node.place, [""] * len(rows), locator(key))
            columns[key].cells[index] = row.text(key) or ""
    return CellTable(place, list(columns.values()), len(rows))
