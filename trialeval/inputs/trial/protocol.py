"""A run table as its protocol has it, for a surveyor to tick off."""

import re
from collections.abc import Mapping

from trialeval.inputs.columns.columns import Columns
from trialeval.parsing.numbers import Native

_MOST_DECIMALS = 4  # a spreadsheet stores a formula's result with more digits than it shows


def cells_as_typed(columns: Columns) -> dict[int, list[str]]:
    """To be taken before any correction."""
    return {id(column): list(column.cells) for column in columns.table.columns}


def protocol_of(columns: Columns, as_typed: Mapping[int, list[str]]) -> list[tuple[str, str, list[str]]]:
    """Every column, read or not: its header, its unit where the header lacks that, and its cells."""
    names = {id(column): name for name, column in columns.by_name.items()}
    found = []
    for column in columns.table.columns:
        if any(as_typed.get(id(column), ())):
            unit = columns.units.get(names.get(id(column), ""), (None,))[0] or ""
            is_needless = unit in ("clock", "date") or unit.casefold() in column.text.casefold()
            found.append((column.text, "" if is_needless else unit, as_typed[id(column)]))
    return found


def as_shown(cells: list[str]) -> list[str]:
    """A workbook stores values without their format: 14.0 as 14, and 08:00 with its seconds."""
    if all(re.fullmatch(r"(.*T)?\d\d:\d\d:00", cell) for cell in cells):
        return [cell[:-3].replace("T", " ") for cell in cells]
    decimals = [
        len(f"{float(cell):.{_MOST_DECIMALS}f}".rstrip("0").partition(".")[2])
        for cell in cells
        if isinstance(cell, Native)
    ]
    if not decimals:
        return cells
    return [
        f"{float(cell):.{max(decimals)}f}" if isinstance(cell, Native) or re.fullmatch(r"-?[0-9]+", cell) else cell
        for cell in cells
    ]
