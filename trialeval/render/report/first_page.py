"""Keeps the page that is signed to one sheet of A4, by an estimate of the room that its words take, in mm."""

import math
from typing import NamedTuple

import numpy as np
from rich.cells import cell_len

from trialeval.core.findings import Finding
from trialeval.render.page import Appendix, Signed
from trialeval.render.table import Table

ROOM = 222  # between the top of the page and the signatures, less a reserve for other fonts
SMALL = 0.85  # the size of the print on a full page
LEAST_FIGURE = 62
MOST_FIGURE = 105
FIGURE_WORDS = 15  # its heading and its caption
INCH = 25.4


class FirstPage(NamedTuple):
    figure_height: float | None = None  # in inches; None where the figure goes to a later page
    is_full: bool = False  # the print is smaller, and the findings stand beside the tables
    findings: int = 0  # that have room. The others follow on the next page


def _text(text: str, characters: float, line: float, gap: float) -> float:
    """`characters` is how many fit on a line."""
    return math.ceil(cell_len(text) / characters) * line + gap


def _table(table: Table) -> float:
    if not table.length:
        return 0.0
    texts = [column.texts() for column in table.columns if column.is_text]
    rows = sum(_text(" ".join(cells), 88, 3.8, 0.95) for cells in zip(*texts))
    return 17 + rows + _text(table.note, 128, 4.1, 1)


def _above_tables(appendix: Appendix, signed: Signed, size: float) -> float:
    height = 6.8 * math.ceil(cell_len(signed.name) / 48) + 8.5
    cells = [1 + cell_len(label + text) // (34 / size) for label, text in appendix.particulars]
    height += sum(4.25 * max(cells[start : start + 3]) for start in range(0, len(cells), 3))
    height += sum(_text(heading + text, 112 / size, 4.3, 1.5) for heading, text in appendix.statements)
    for line in signed.answer:
        if line.tone == "lead":
            height += _text(line.text, 72 / size, 6, 0.6)
        elif line.tone not in ("further", "hint"):
            height += _text(line.text, 100 / size, 4.55, 0.6)
    return size * (height + 14)


def first_page(appendix: Appendix, signed: Signed) -> FirstPage:
    """The figure leaves the page first. Then the findings move beside the tables, in smaller print."""

    def finding(one: Finding, size: float, characters: float) -> float:
        return size * _text(f"Warning. {one.message}", characters / size, 4.3, 1)

    count = len(signed.findings)
    left = ROOM - _above_tables(appendix, signed, 1) - sum(map(_table, signed.tables))
    left -= sum(finding(one, 1, 112) for one in signed.findings)
    if left - FIGURE_WORDS >= LEAST_FIGURE:
        return FirstPage(min(left - FIGURE_WORDS, MOST_FIGURE) / INCH, False, count)
    if left >= 0:
        return FirstPage(None, False, count)
    left = ROOM - _above_tables(appendix, signed, SMALL)
    heights = np.cumsum([finding(one, SMALL, 38) for one in signed.findings])
    return FirstPage(None, True, int((heights <= left).sum()))
