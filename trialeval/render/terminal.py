"""Pages in the terminal. Text is never parsed as markup, and no number is cut: a wide table is split instead."""

import errno
import textwrap
from collections import Counter
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from rich.cells import cell_len, chop_cells
from rich.console import Console
from rich.segment import Segment, Segments
from rich.style import Style

from trialeval.core.findings import Finding, counted, listing
from trialeval.core.text import printable

from .page import Bars, Line, Page
from .table import Column, Table

WIDEST = 100
GAP = "  "
BAR = 8  # characters on each side of zero
_NARROWEST_TEXT = 16
_TONES = {
    "": None,
    "further": None,
    "settlement": None,
    "agreement": None,
    "aside": None,
    "hint": Style(dim=True),
    "lead": Style(bold=True),
    "good": Style(bold=True, color="green"),
    "bad": Style(bold=True, color="red"),
    "open": Style(bold=True, color="yellow"),
    "quiet": Style(dim=True),
    "method": Style(dim=True),
}
_ASCII = {"±": "+/-", "█": "#", "│": "|", "─": "-", "°": " deg", "−": "-", "²": "^2", "³": "^3", "×": "x"}
_KEEP_TOGETHER = "\u2060"


class _Console(Console):
    def on_broken_pipe(self) -> None:
        raise BrokenPipeError(errno.EPIPE, "Broken pipe")  # rich would exit with 1, which has a meaning here


class _Laid(NamedTuple):
    """A column ready to print."""

    head: list[str]
    cells: list[str]
    width: int
    is_text: bool


class Terminal:
    def __init__(self, stderr: bool = False) -> None:
        self.console = _Console(stderr=stderr, markup=False, highlight=False, emoji=False)
        self.width = max(40, min(self.console.width, WIDEST))
        encoding = self.console.encoding
        self.substitutes = str.maketrans({k: v for k, v in _ASCII.items() if not k.encode(encoding, "ignore")})

    def show(self, lines: Iterable[Line]) -> None:
        segments = []
        for text, tone in lines:
            style = None if self.console.no_color else _TONES[tone]
            segments += [Segment(self.clean(text).rstrip(), style), Segment("\n")]
        self.console.print(Segments(segments), crop=False)

    def clean(self, text: str) -> str:
        return printable(text).translate(self.substitutes)

    def page(self, page: Page, detail: str | None = None) -> list[Line]:
        """The answer comes last, so that it stays on the screen. `detail` may be `brief` or `full`."""
        if detail == "brief":
            codes = ", ".join(dict.fromkeys(finding.code for finding in page.warnings))
            shown = [
                line for line in page.answer if line.text and line.tone not in ("aside", "quiet", "method", "hint")
            ]
            shown += [Line(one.message) for one in page.findings if one.is_in_answer and Line(one.message) not in shown]
            return list(self._answer([*shown, page.status(f"({codes})")]))
        notes = [finding for finding in page.findings if finding.severity != "warning"]
        said = {line.text for line in page.answer}
        way = [line for table in page.way for line in self.table(table)]
        answer = [*self._answer([*page.answer, page.status("below" if page.leads_with_answer else "above")])]
        end = [*self.findings(page.warnings), *([] if page.leads_with_answer else [*way, Line(""), *answer])]
        if detail == "full":
            end = [*self.findings(notes), *end]
        else:
            end = [*self._short_notes([one for one in notes if one.message not in said], page.full is not None), *end]
        lines = [*answer, Line("")] if page.leads_with_answer else []
        lines += self.paragraph(Line(page.title, "lead"))
        for block in (detail == "full" and page.full) or page.blocks:
            if isinstance(block, Bars):
                lines += self.table(block.table.with_labels(page.run_labels), bars=True)
            else:
                lines += self.table(block.with_labels(page.run_labels).condensed())
        return lines + end

    def _answer(self, lines: Iterable[Line]) -> Iterator[Line]:
        for line in lines:
            yield from self.paragraph(line, "", "  ") if line.text else [line]

    def _short_notes(self, notes: list[Finding], has_more_tables: bool) -> Iterator[Line]:
        shown = [note.message for note in notes if not (note.is_technical or note.unread)]
        unread: Counter[str] = Counter()
        for note in notes:
            unread.update(dict(note.unread))
        if unread:
            shown.append(
                f"Not needed, and not read: {listing(counted(count, what) for what, count in unread.items())}."
            )
        technical = sum(note.is_technical for note in notes)
        more = ["every table"] if has_more_tables else []
        more += ["each note's remedy"] if shown else []
        more += [counted(technical, "technical note")] if technical else []
        if more:
            yield Line("")
            for message in shown:
                yield from self.paragraph(Line(f"note: {message}"), "", "  ")
            yield from self.paragraph(Line(f"--full shows {listing(more)}.", "hint"))

    def findings(self, findings: Iterable[Finding]) -> Iterator[Line]:
        for finding in findings:
            is_warning = finding.severity == "warning"
            yield Line("")
            yield Line(f"{finding.severity}: {finding.code}", "open" if is_warning else "lead")
            yield from self.paragraph(Line(finding.message), "  ", "  ")
            yield from self.paragraph(Line(finding.remedy, "quiet"), "  > ", "    ")

    def paragraph(self, line: Line, first: str = "", rest: str = "") -> Iterator[Line]:
        for index, text in enumerate(_wrap(self.clean(line.text), self.width - max(len(first), len(rest)))):
            yield Line((rest if index else first) + text, line.tone)

    def table(self, table: Table, bars: bool = False, gap: bool = True) -> Iterator[Line]:
        """A table, laid out here: rich.table cuts cells short, and takes seconds for a long one."""
        if not table.length:
            return
        key, *others = [self._laid(column) for column in table.columns[:1]] + [
            laid
            for column in table.columns[1:]
            if not column.is_empty
            for laid in [self._laid(column), *([self._bars(column)] if bars else [])]
        ]
        yield from [Line("")] * gap
        yield from self.paragraph(Line(table.title, "lead"))
        for number, group in enumerate(self._groups(key, others)):
            if number:
                yield Line("")
            depth = max(len(column.head) for column in group)
            heads = [[""] * (depth - len(column.head)) + column.head for column in group]
            yield from (Line(_row(group, cells)) for cells in zip(*heads) if any(cells))
            yield Line(GAP.join("─" * column.width for column in group), "quiet")
            for cells in zip(*(column.cells for column in group)):
                parts = [_wrap(cell, c.width) if cell_len(cell) > c.width else [cell] for c, cell in zip(group, cells)]
                for index in range(max(map(len, parts))):
                    yield Line(_row(group, [part[index] if index < len(part) else "" for part in parts]))
        for note in table.note.splitlines():
            yield from self.paragraph(Line(note, "quiet"))

    def _laid(self, column: Column) -> _Laid:
        cells = [self.clean(text).replace("\n", " ") for text in column.texts()]
        label = self.clean(column.field.label)
        width = max(map(cell_len, [*cells, *(word[:24] for word in label.split()), column.field.unit]))
        return _Laid([*_wrap(label, width), column.field.unit], cells, width, column.is_text and column.radii is None)

    def _bars(self, column: Column) -> _Laid:
        values = [value if value is not None and abs(value) > 0 else 0.0 for value in list(column.values)]
        largest = max(map(abs, values)) or 1.0
        lengths = [round(value / largest * BAR) for value in values]
        cells = [self.clean(f"{'█' * -length:>{BAR}}│{'█' * length}") for length in lengths]
        return _Laid([f"{'-':>{BAR - 1}} 0 +"], cells, 2 * BAR + 1, True)

    def _narrowest(self, column: _Laid) -> int:
        """Text is wrapped between words; only a very long word is broken."""
        if not column.is_text:
            return column.width
        longest = max((cell_len(word) for cell in column.cells for word in cell.split()), default=0)
        return max(_NARROWEST_TEXT, min(longest, self.width // 3), *map(cell_len, column.head))

    def _groups(self, key: _Laid, others: list[_Laid]) -> Iterator[list[_Laid]]:
        """All columns at once if wrapping text makes them fit; else in parts, each with the first column."""

        def span(columns: list[_Laid]) -> int:
            return sum(column.width + len(GAP) for column in columns) - len(GAP)

        columns = [key, *others]
        narrowest = [self._narrowest(column) for column in columns]
        while span(columns) > self.width:
            loosest = max(range(len(columns)), key=lambda index: columns[index].width - narrowest[index])
            if columns[loosest].width <= narrowest[loosest]:
                break
            columns[loosest] = columns[loosest]._replace(width=columns[loosest].width - 1)
        group = columns[:1]
        for index, column in enumerate(columns[1:], 2):
            marks = [one for one in columns[index : index + 1] if not any(one.head)]  # they stay with their column
            if len(group) > 1 and any(column.head) and span([*group, column, *marks]) > self.width:
                yield group
                group = columns[:1]
            group.append(column)
        yield group


def _row(columns: list[_Laid], cells: Iterable[str]) -> str:
    padded = []
    for column, cell in zip(columns, cells):
        padding = " " * (column.width - cell_len(cell))
        padded.append(cell + padding if column.is_text else padding + cell)
    return GAP.join(padded)


def _wrap(text: str, width: int) -> list[str]:
    text = text.replace(" ± ", f"{_KEEP_TOGETHER}±{_KEEP_TOGETHER}")
    lines = [line.replace(_KEEP_TOGETHER, " ") for line in textwrap.wrap(text, width, break_on_hyphens=False)]
    # textwrap counts characters, and a Chinese one takes two cells.
    return [part for line in lines for part in (chop_cells(line, width) if cell_len(line) > width else [line])]
