"""A page as one self-contained HTML file."""

import re
from collections.abc import Iterator, Mapping
from importlib import resources
from typing import Any, NamedTuple

import jinja2
from markupsafe import Markup, escape
from rich.cells import cell_len

from trialeval import __version__
from trialeval.core.text import printable
from trialeval.render.page import Appendix, Bars, Page
from trialeval.render.report.seal import CODE_SLOT, RECORD_SLOT, sealed
from trialeval.render.table import Table

from .canvas import Plot, rendered
from .first_page import OWN_PARAGRAPHS, ZOOM, FirstPage, first_page

PRINTED_WIDTH = 112  # characters across an A4 page
LONG_WORD = 36  # characters
LONG_TABLE = 25  # rows; a shorter one is kept on one page


class _Column(NamedTuple):
    label: str
    unit: str
    cells: list[str]
    is_text: bool
    key: str

    @property
    def style(self) -> str:
        """A very long word, such as the name of a wind curve, may be broken anywhere."""
        if not self.is_text:
            return "number"
        has_long_word = any(len(word) > LONG_WORD for cell in self.cells for word in cell.split())
        return "text long" if has_long_word else "text"

    @property
    def width(self) -> int:
        longest = max(map(cell_len, [*self.cells, *self.label.split(), self.unit]))
        return 2 + (min(longest, 20) if self.is_text else longest)


def report_html(page: Page, appendix: Appendix, command: str, is_full: bool = False) -> str:
    environment = jinja2.Environment(
        autoescape=True, undefined=jinja2.StrictUndefined, trim_blocks=True, lstrip_blocks=True, finalize=_finalize
    )
    environment.globals |= {"svg": _inline_svg, "marked": _marked, "long": LONG_TABLE}
    environment.globals["parts"] = lambda table: _parts(table.with_labels(page.run_labels))
    environment.filters |= {"plain": lambda text: text.replace("`", ""), "css": _css_text}
    template, style = (
        resources.files(__package__).joinpath(f"page.{kind}").read_text("utf-8") for kind in ("html", "css")
    )
    signed = appendix.signed
    blocks = page.full or page.blocks if appendix.blocks is None else appendix.blocks
    status = [page.status("below")] if page.has_status else []
    answer = [line for line in (*(signed or page).answer, *status) if line.tone != "hint"]
    front = appendix.front
    plots = appendix.plots
    layout = FirstPage()
    if signed:
        layout = first_page(appendix, signed._replace(runs=signed.runs.with_labels(page.run_labels)))
        if front and layout.figure:
            front = front._replace(width=layout.figure[0], height=layout.figure[1])
        elif front:
            plots, front = [front, *plots], None
    html = environment.from_string(template).render(
        page=page,
        answer=answer,
        signed=signed,
        appendix=appendix,
        front=front,
        plots=plots,
        layout=layout,
        zoom=ZOOM,
        own_paragraphs=OWN_PARAGRAPHS,
        next_page=[_for_paper(table) for table in signed.next_page] if signed else [],
        tables=[_for_paper(block) for block in blocks],
        full_tables=[_for_paper(block) for block in appendix.full_blocks],
        is_full=is_full,
        files={name: file for origin in page.origins if origin.inputs for name, file in origin.inputs.files.items()},
        style=Markup(style),
        command=command,
        version=__version__,
        code=Markup(CODE_SLOT),
        record=Markup(RECORD_SLOT),
    )
    return sealed(html, signed.record) if signed else html


def _for_paper(block: Table | Bars) -> Table:
    table = block.table if isinstance(block, Bars) else block
    return (
        table if table.name in ("protocol", "other_choices") or not table.columns[0].field.label else table.condensed()
    )


def _css_text(text: str) -> Markup:
    """A user's text inside a quoted string of a style sheet."""
    return Markup(re.sub(r"[^A-Za-z0-9 ]", lambda found: f"\\{ord(found[0]):06X} ", printable(text[:60])))


def _marked(text: str, marks: Mapping[str, str]) -> Markup:
    """The sentence with its key figures marked, so that a check finds them whatever the wording."""
    paths = {figure: path for path, figure in marks.items()}
    if not paths:
        return escape(printable(text))
    figures = "|".join(map(re.escape, sorted(paths, key=len, reverse=True)))
    pieces = re.split(rf"(?<![\w.,])({figures})(?!\w|[.,]\d)", printable(text))
    span = Markup('<span data-figure="{}">{}</span>')
    return Markup("").join(span.format(paths[one], one) if index % 2 else one for index, one in enumerate(pieces))


def _finalize(value: Any) -> Any:
    return printable(value) if type(value) is str else value


def _parts(table: Table) -> Iterator[list[_Column]]:
    """A table that is too wide for the paper is cut into parts, each with the first column."""
    key, *others = [
        _Column(
            column.field.label,
            column.field.unit,
            column.texts(),
            column.is_text and column.radii is None,
            column.field.key(),
        )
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
