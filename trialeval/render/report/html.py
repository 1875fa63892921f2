"""A page as one self-contained HTML file."""

import os
import re
from collections.abc import Iterator
from importlib import resources
from typing import Any, NamedTuple

import jinja2
from markupsafe import Markup
from rich.cells import cell_len

from trialeval import __version__
from trialeval.core.text import printable
from trialeval.render.page import Appendix, Bars, Page
from trialeval.render.table import Table

from .canvas import Plot, rendered

PRINTED_WIDTH = 112  # characters across an A4 page
LONG_TABLE = 25  # rows; a shorter one is kept on one page


class _Column(NamedTuple):
    label: str
    unit: str
    cells: list[str]
    is_text: bool

    @property
    def width(self) -> int:
        longest = max(map(cell_len, [*self.cells, *self.label.split(), self.unit]))
        return 2 + (min(longest, 20) if self.is_text else longest)


def report_html(page: Page, appendix: Appendix, command: str) -> str:
    environment = jinja2.Environment(
        autoescape=True, undefined=jinja2.StrictUndefined, trim_blocks=True, lstrip_blocks=True, finalize=_finalize
    )
    environment.globals |= {"parts": _parts, "svg": _inline_svg, "basename": os.path.basename, "long": LONG_TABLE}
    template, style = (
        resources.files(__package__).joinpath(f"page.{kind}").read_text("utf-8") for kind in ("html", "css")
    )
    blocks = page.full or page.blocks if appendix.blocks is None else appendix.blocks
    answer = [line for line in (*page.answer, page.status("below")) if line.tone != "hint"]
    signed = [*page.warnings, *(one for one in page.findings if one.code in ("excluded", "corrected"))]
    if appendix.front:  # it takes what room the words leave on the page
        lines = sum(-(-len(one.text) // 105) for one in answer) + sum(
            -(-len(one.message) // 115) + 0.3 for one in signed
        )
        lines += 1.5 * (len(page.title) // 50) + len(appendix.particulars) // 3
        appendix = appendix._replace(front=appendix.front._replace(height=min(max(7.0 - 0.19 * lines, 2.4), 4.4)))
    return environment.from_string(template).render(
        page=page,
        answer=answer,
        signed=signed,
        appendix=appendix,
        tables=[(block.table if isinstance(block, Bars) else block).condensed() for block in blocks],
        style=Markup(style),
        command=command,
        version=__version__,
    )


def _finalize(value: Any) -> Any:
    return printable(value) if type(value) is str else value


def _parts(table: Table) -> Iterator[list[_Column]]:
    """A table that is too wide for the paper is cut into parts, each with the first column."""
    key, *others = [
        _Column(column.field.label, column.field.unit, column.texts(), column.is_text and column.radii is None)
        for index, column in enumerate(table.columns)
        if not (index and column.is_empty)
    ]
    part = [key]
    for column in others:
        if len(part) > 1 and column.label and sum(one.width for one in (*part, column)) > PRINTED_WIDTH:
            yield part
            part = [key]
        part.append(column)
    yield part


def _inline_svg(plot: Plot) -> Markup:
    """matplotlib has escaped the text. Inside a page, namespaces are not needed and ids must not repeat."""
    svg = rendered(plot, "svg").decode()
    svg = re.sub(r"<!--.*?-->", "", svg[svg.index("<svg") :], flags=re.DOTALL)
    svg = re.sub(r'(<g) id="[^"]*"', r"\1", svg)
    head, rest = svg.split(">", 1)
    head = re.sub(r' (xmlns(:xlink)?|width|height)="[^"]*"', "", head)
    return Markup(head + ' role="img">' + re.sub(r"\s*\n\s*", "\n", rest))
