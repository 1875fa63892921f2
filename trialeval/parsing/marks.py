"""What stands around a table's values: hidden and struck-through parts, footnotes, and units in a preamble."""

import os
import re
from collections.abc import Callable, Iterator, Sequence

from trialeval.core.errors import Place
from trialeval.core.findings import Finding, listing, note, warning
from trialeval.parsing.grid import Grid
from trialeval.parsing.naming import Header, Naming
from trialeval.parsing.numbers import FOOTNOTE, looks_numeric
from trialeval.parsing.reader import quoted
from trialeval.parsing.unit_names import dimension_of

_SHOW_IT = "If it counts, show it plainly. If not, delete it in a copy of the workbook."
_POWER = {"brake_power": "shaft_power", "shaft_torque": "shaft_power"}
_UNIT_LINE = r"\W*(?:(?:channel|ch|col(?:umn)?)\W*\d+\W+)?{}[\s:=,;\[(]+(?:(?:units?|in)[\s:=]+)?([^\s\])]+)\W*"


def _spots(places: Sequence[Place]) -> str:
    spots = [place.spot for place in places]
    return listing(spots if len(spots) <= 8 else [*spots[:7], f"{len(spots) - 7} more"])


def give_way_if_unseen(grid: Grid, row: int, texts: list[str], headers: list[Header | None]) -> Iterator[Finding]:
    """A column that its author has hidden or struck through is read only if no other has its quantity."""

    def kind(header: Header) -> str:
        return _POWER.get(header.quantity, header.quantity)

    seen = {kind(header) for place, header in enumerate(headers) if header and place not in grid.unseen_columns}
    for place, reason in grid.unseen_columns.items():
        if place < len(headers) and (header := headers[place]) and not header.mapped:
            start = f"The column {quoted(texts[place])} ({_spots([grid.locate(row, place)])}) is {reason}"
            if kind(header) in seen or reason != "hidden":
                headers[place] = None
                make = note if kind(header) in seen else warning
                yield make("unseen", f"{start}, and was not read.", _SHOW_IT)
            else:
                yield warning("unseen", f"{start}. It was read, since no other has its quantity.", _SHOW_IT)


def unseen_rows(grid: Grid, rows: Sequence[int]) -> Iterator[Finding]:
    for reason in dict.fromkeys(grid.unseen_rows[row] for row in rows):
        places = [grid.locate(row, None) for row in rows if grid.unseen_rows[row] == reason]
        message = f"In {os.path.basename(places[0].file)}, values that are {reason} were left out: {_spots(places)}."
        yield warning("unseen", message, _SHOW_IT)


def take_off_footnotes(cells: list[str], locate: Callable[[int], Place]) -> Iterator[Finding]:
    if (text := "".join(cells)).isascii() and "*" not in text:
        return
    marked = [row for row, cell in enumerate(cells) if FOOTNOTE.search(cell) and looks_numeric(cell)]
    for row in marked:
        cells[row] = FOOTNOTE.sub("", cells[row])
    if marked:
        message = f"A footnote mark was not read as a digit: {_spots([locate(row) for row in marked])}."
        yield note("reading", message, "See whether the footnote changes the value.")


def units_from_preamble(
    preamble: list[list[str]], texts: list[str], headers: list[Header | None], naming: Naming
) -> Iterator[Finding]:
    """A logger may give the units above the names: in a row of their own, or in a line for each channel."""
    unit_rows = [
        row for row in preamble if sum(bool(dimension_of(cell)) for cell in row if not looks_numeric(cell)) > 1
    ]
    unit_rows = [row for row in unit_rows if not any(map(looks_numeric, row))]
    lines = [line for row in preamble if len(line := " ".join(filter(None, row))) < 100]
    taken = []
    for place, (text, header) in enumerate(zip(texts, headers)):
        if (
            header is None
            or header.unit
            or header.implied_unit
            or header.quantity in ("time", "date")
            or not lines + unit_rows
        ):
            continue
        found = (re.fullmatch(_UNIT_LINE.format(re.escape(text)), line, re.IGNORECASE) for line in lines)
        units = [*(row[place] for row in unit_rows if place < len(row)), *(one[1] for one in found if one)]
        if unit := next((one for one in units if naming.measures(header, one)), None):
            headers[place] = header._replace(unit=unit)
            taken.append(f"{quoted(text)} in {unit}")
    if taken:
        yield note(
            "reading", f"Units from the lines above the table: {listing(taken)}.", "If wrong, correct them there."
        )
