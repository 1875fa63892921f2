"""Cuts one test out of a tank's table, which may have several draughts side by side or one under the other."""

import numpy as np

from trialeval.core.errors import InputError
from trialeval.core.findings import listing
from trialeval.inputs.columns.columns import Columns
from trialeval.parsing.layout import CellColumn, CellTable
from trialeval.parsing.reader import Reader, quoted, yaml_word

from .tank_words import Wanted, kind_of_power


def own_columns(table: CellTable, wanted: Wanted, key: str, reader: Reader) -> list[str]:
    """Keeps the columns of one draught, and returns the lines of the title that are about it."""
    groups = _groups(table)
    lines = [" ".join(filter(None, row)) for row in table.above[: -1 if groups else None]]
    lines += [table.place.sheet, *(text for _, text in table.skipped)]
    if not groups:
        return lines
    label = next((label for label, columns in groups.items() if any(map(_is_mapped_power, columns))), None)
    if label is None:
        label = wanted.pick(dict.fromkeys(groups, ""))
        if label is None:
            raise _which_columns(table, groups, key)
        message = f"Of the tests that stand side by side, {quoted(label)} was read for {key}."
        reader.note("reading", message, "To read another, name its power under `columns`.")
    others = [column for other, columns in groups.items() if other != label for column in columns]
    has_speed = any(_holds(column, "speed") for column in groups[label])
    table.columns = [one for one in table.columns if one not in others or (_holds(one, "speed") and not has_speed)]
    return [*lines, label]


def _holds(column: CellColumn, quantity: str) -> bool:
    return column.header is not None and column.header.quantity == quantity


def _is_mapped_power(column: CellColumn) -> bool:
    return _holds(column, "power") and column.header is not None and column.header.mapped


def _groups(table: CellTable) -> dict[str, list[CellColumn]]:
    """The columns under each name of the row above the header, if more than one name has a power under it."""
    names = table.above[-1] if table.above else []
    groups: dict[str, list[CellColumn]] = {}
    for column in table.columns:
        label = next((name for name in reversed(names[: column.position + 1]) if name), None)
        if label:
            groups.setdefault(label, []).append(column)
    groups = {label: columns for label, columns in groups.items() if any(_holds(one, "power") for one in columns)}
    kinds = [{kind_of_power(one.text) for one in columns if _holds(one, "power")} for columns in groups.values()]
    return groups if len(kinds) > 1 and set.intersection(*kinds) else {}


def _which_columns(table: CellTable, groups: dict[str, list[CellColumn]], key: str) -> InputError:
    cause = f"{key}: the table has several tests side by side, {listing(map(quoted, groups))}"
    header = next(column.text for columns in groups.values() for column in columns if _holds(column, "power"))
    example = yaml_word(f"NAME {header}")
    remedy = f"Choose one, as in `{{file: FILE, columns: {{power: {example}}}}}`, with its name for NAME."
    return InputError.at(table.place, cause, remedy)


def own_rows(columns: Columns, wanted: Wanted) -> float | None:
    """Keeps the rows of one draught that have a power. Returns that draught, if a column has it."""
    table = columns.table
    draughts = _draughts(columns)
    rows = [row for row, cell in enumerate(columns.by_name["power"].cells) if cell.strip("-–— ")]
    found = sorted({draughts[row] for row in rows}) if draughts else []
    speeds = [columns.by_name["speed"].cells[row] for row in rows]
    is_stacked = len(set(speeds)) < len(speeds) or _starts_again(columns, rows)
    if draughts and len(found) > 1 and is_stacked:
        fitting = [draught for draught in found if wanted.is_at(draught)]
        if len(fitting) != 1:
            cause = f"{columns.name}: the table has several draughts, {listing(f'{one:g}' for one in found)} m"
            raise InputError.at(table.place, cause, "Say which is meant, as in `{file: FILE, draught: DRAUGHT}`.")
        rows = [row for row in rows if draughts[row] == fitting[0]]
        message = f"Of the draughts in its table, that of {fitting[0]:g} m was read for {columns.name}."
        columns.reader.note("reading", message, "To read another, give it as `draught`.")
        found = fitting
    table.keep_rows(rows)
    return found[0] if len(found) == 1 else None


def _starts_again(columns: Columns, rows: list[int]) -> bool:
    steps = np.diff(columns.values("speed", np.zeros(columns.table.length, dtype=bool))[rows])
    return bool((steps > 0).any() and (steps < 0).any())


def _draughts(columns: Columns) -> list[float] | None:
    """Of each row. An empty cell has that of the row above, as under a merged cell."""
    if "draught" not in columns or not columns.has_known_unit("draught"):
        return None
    draughts = columns.values("draught", np.zeros(columns.table.length, dtype=bool)).tolist()
    for row, cell in enumerate(columns.by_name["draught"].cells):
        if row and not cell:
            draughts[row] = draughts[row - 1]
    return draughts if np.isfinite(draughts).all() else None
