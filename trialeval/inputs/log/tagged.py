"""Rows of time, tag and value, as a ship's automation exports them."""

import re
from collections import defaultdict

from trialeval.core.errors import InputError, Place
from trialeval.core.findings import listing
from trialeval.parsing.lines import MOST_ROWS, too_long
from trialeval.parsing.naming import IGNORE
from trialeval.parsing.reader import quoted

from .samples import LogFile, LogSamples
from .table.cells import split_line
from .table.read import read_narrow_tables

_ROLES = {
    "tag": r"tag(.?(name|id))?|name|channel|signal|sensor|parameter|variable|item|key",
    "value": r"value|val|reading|data",
    "unit": r"units?|uom",
}


def read_tagged(file: LogFile) -> list[LogSamples] | None:
    if (layout := _layout(file)) is None:
        return None
    delimiter, header, positions, clocks = layout
    tag, value, unit = (positions.get(role) for role in _ROLES)
    assert tag is not None and value is not None
    tables: dict[str, list[str]] = defaultdict(list)
    names: dict[tuple[str, str], str | None] = {}
    broken = rows = 0
    for text in file.texts:
        kept = defaultdict(list)
        for line in text.split("\n"):
            if len(cells := split_line(line, delimiter)) < len(header) or cells == header:
                broken += bool(rows and line.strip() and cells != header)
                continue
            if (key := (cells[tag], cells[unit] if unit is not None else "")) not in names:
                name = f"{key[0]} [{key[1]}]" if key[1].strip("-") else key[0]
                found = file.options.naming.recognise(name)
                names[key] = name if found and found.quantity not in (IGNORE, "time", "date") else None
            if (rows := rows + 1) and names[key]:
                kept[names[key]].append("\t".join([*(cells[n] for n in clocks), cells[value]]))
        if rows > 4 * MOST_ROWS:
            raise too_long(file.name)
        for own, lines in kept.items():
            tables[str(own)].append("\n".join([*lines, ""]))
    unread = listing(quoted(key[0]) for key in [key for key, name in names.items() if not name][:30])
    if not tables:
        remedy = f"Name them as in `columns: {{speed_over_ground: TAG}}`. The tags are {unread or 'missing'}."
        raise InputError.at(Place(file.name), "none of the tags is a known quantity", remedy)
    if unread:
        remedy = "If one of them is, name it under `columns`."
        file.reader.note("unused-columns", f"Tags of the log that are not needed: {unread}.", remedy)
    time = "\t".join(header[n] for n in clocks)
    first, *rest = read_narrow_tables({f"{time}\t{name}": texts for name, texts in tables.items()}, file)
    return [first._replace(flaws=first.flaws._replace(broken_rows=first.flaws.broken_rows + broken)), *rest]


def _layout(file: LogFile) -> tuple[str, list[str], dict[str, int], list[int]] | None:
    """The delimiter, the header, and the positions of the roles and of the time."""
    for line in file.start.split("\n")[:20]:
        header = split_line(line, delimiter := max(",;\t|", key=line.count))
        positions = {
            role: n
            for n, cell in enumerate(header)
            for role, words in _ROLES.items()
            if re.fullmatch(words, cell.lower())
        }
        known = {n: found.quantity for n, cell in enumerate(header) if (found := file.options.naming.recognise(cell))}
        if {"tag", "value"} <= positions.keys() and known and {*known.values()} <= {"time", "date"}:
            return delimiter, header, positions, list(known)
    return None
