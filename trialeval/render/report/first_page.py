"""Keeps the page that is signed to one sheet of A4, by an estimate of the room that its words take.

Under the answer there are two columns: the corrections and choices at the left, the runs and the figure at the right.
Lengths are in mm, before the page is scaled down by ZOOM.
"""

import math
from typing import NamedTuple

import numpy as np
from rich.cells import cell_len

from trialeval.render.page import Appendix, Signed
from trialeval.render.table import Table

ZOOM = 0.86
ROOM = 239 / ZOOM  # between the top of the page and the signatures, less a reserve for other fonts
COLUMN_WIDTH = 101
FIGURE_SCALE = 0.85  # the figure is drawn larger and shrunk, so that its print is as small as the tables'
LEAST_FIGURE = 58
MOST_FIGURE = 100
FIGURE_WORDS = 17  # its heading and its caption
MOST_RUN_WIDTH = 50  # characters across the table of runs
MOST_RUNS_FIRST = 12  # a longer table of runs gives way to the figure
OWN_PARAGRAPHS = 2  # of the statements. The later ones are short, and share one
INCH = 25.4


class FirstPage(NamedTuple):
    figure: tuple[float, float] | None = None  # width and height in inches; None where the figure goes to a later page
    runs: Table | None = None  # None where they have no room
    findings: int = 0  # that have room. The others follow on the next page
    findings_are_right: bool = False  # they stand in the right column, since the left is full
    tables: int = 0  # of the left column, that have room


def _text(text: str, characters: float, line: float, gap: float) -> float:
    """`characters` is how many fit on a line."""
    return math.ceil(cell_len(text) / characters) * line + gap


def _widths(table: Table) -> list[int]:
    return [max(map(cell_len, [*column.texts(), *column.field.label.split()])) for column in table.columns]


def _narrowed(runs: Table) -> Table:
    """Without its last columns, where long labels leave them no room. A later page has them all."""
    fits = np.cumsum(_widths(runs)) <= MOST_RUN_WIDTH
    return runs._replace(columns=runs.columns[: max(int(fits.sum()), 1)])


def _table(table: Table) -> float:
    """A text column has the width that the numbers and the other texts leave."""
    if not table.length:
        return 0.0
    widths = [width + 2 for width in _widths(table)]
    widest = int(np.argmax(widths))
    left = max(66 - (sum(widths) - widths[widest]), 12)
    rows = sum(_text(cell or " ", left, 3.8, 0.95) for cell in table.columns[widest].texts())
    has_long_labels = any(" " in column.field.label and not column.is_text for column in table.columns)
    return 18 + 4 * has_long_labels + rows + _text(table.note, 70, 4.1, 1)


def _above_columns(appendix: Appendix, signed: Signed) -> float:
    height = 6.8 * math.ceil(cell_len(signed.name) / 56) + 8.5
    cells = [1 + cell_len(label + text) // 40 for label, text in appendix.particulars]
    height += sum(4.25 * max(cells[start : start + 3]) for start in range(0, len(cells), 3))
    statements = [f"{heading}. {text} " for heading, text in appendix.statements]
    paragraphs = [*statements[:OWN_PARAGRAPHS], "".join(statements[OWN_PARAGRAPHS:])]
    height += sum(_text(text, 132, 4.3, 1.5) for text in paragraphs)
    for line in signed.answer:
        if line.tone == "lead":
            height += _text(line.text, 84, 6, 0.6)
        elif line.tone not in ("further", "hint", "quiet"):
            height += _text(line.text, 118, 4.55, 0.6)
    return height + 19  # the frame, a line of small print, and the count of warnings


def first_page(appendix: Appendix, signed: Signed) -> FirstPage:
    """The findings come first. Where they fill the right column, the figure leaves the page, and then the runs."""
    room = ROOM - _above_columns(appendix, signed)
    heights = [_text(f"Warning. {one.message}", 62, 4.3, 1) for one in signed.findings]
    count = len(heights)
    table_ends = np.cumsum([_table(table) for table in signed.tables])
    tables = max(int((table_ends <= room).sum()), 1)
    are_right = bool(sum(heights) + table_ends[tables - 1] > room)
    if are_right:
        count = int((np.cumsum(heights) <= room - 5).sum())
        room -= sum(heights)
    narrowed = _narrowed(signed.runs)
    runs = _table(narrowed)
    needs_figure = signed.runs.length > MOST_RUNS_FIRST
    has_runs = runs + needs_figure * (FIGURE_WORDS + LEAST_FIGURE) <= room
    figure = room - has_runs * runs - FIGURE_WORDS
    size = (COLUMN_WIDTH / FIGURE_SCALE / INCH, min(figure, MOST_FIGURE) / FIGURE_SCALE / INCH)
    return FirstPage(size if figure >= LEAST_FIGURE else None, narrowed if has_runs else None, count, are_right, tables)
