"""Where the rows of `trialeval batch` go. A trial's row is written at once, and kept only if something needs it."""

import sys
from contextlib import ExitStack
from dataclasses import dataclass
from typing import Any

from trialeval.commands.messages import say
from trialeval.commands.sisters import series_lines, series_table
from trialeval.render.csv_format import write_header, write_rows
from trialeval.render.files import Outputs, is_report, refuse_input, table_like
from trialeval.render.json_format import json_line
from trialeval.render.table import from_records
from trialeval.render.terminal import Terminal
from trialeval.render.xlsx_format import is_our_workbook, workbook

from .archive import Collected, archive_page, shown_series
from .changes import Baseline
from .page import answer_sheet, changes_table, shown_part, trials_table
from .rows import ROW_FIELDS, Entry


@dataclass
class BatchOutputs:
    csv_file: str | None
    xlsx: str | None
    report: str | None
    jsonl: bool
    by_series: bool
    baseline: Baseline | None

    def __post_init__(self) -> None:
        self.streams = self.jsonl or self.csv_file == "-"
        self._is_for_people = not (self.jsonl or self.csv_file or self.xlsx or self.baseline)
        self._archive = Collected()
        self._shown: list[dict[str, Any]] = []
        self._table: Any = None

    def open(self, files: Outputs, stack: ExitStack) -> None:
        headers = (series_table([]) if self.by_series else from_records("", "", ROW_FIELDS, [])).headers()
        if self.csv_file == "-":
            self._table = sys.stdout.buffer
            write_rows(self._table, [headers])
        elif self.csv_file:
            self._table = stack.enter_context(files.open(self.csv_file, table_like(headers)))
            write_header(self._table, headers)

    def add(self, entry: Entry) -> None:
        for name in filter(None, (self.csv_file, self.xlsx, self.report)):
            refuse_input(name, entry.paths)
        if self.xlsx or self.report or self.by_series:
            self._archive.add(entry)
        if self.baseline:
            self.baseline.add(entry.row)
        if not self.by_series:
            self._write(entry.row, entry.line)
            self._shown += [shown_part(entry.row)] if self._is_for_people and not self.report else []

    def _write(self, row: dict[str, Any], line: str | None) -> None:
        if self._table:
            write_rows(self._table, [list(row.values())])
        if self.jsonl:
            print(line, flush=True)

    def finish(self, files: Outputs) -> None:
        series = series_table(self._archive.series)
        for row in series.records() if self.by_series else ():
            self._write(row, json_line(row))
        if self.xlsx:
            rows = self._archive.rows
            trials = [answer_sheet(rows), from_records("trials", "", ROW_FIELDS, rows)]
            files.write(
                self.xlsx, workbook([series, *trials] if self.by_series else [*trials, series]), is_our_workbook
            )
        if self.report:
            from trialeval.render.report.html import report_html

            page = archive_page(self._archive)
            files.write(self.report, report_html(page, page.appendix(), "").encode(), is_report)

    def show(self, against: str | None) -> None:
        terminal = Terminal(stderr=self.streams)
        if self.baseline and against:
            changes = self.baseline.changes()
            terminal.show(terminal.table(changes_table(changes, against), gap=False))
            if not changes:
                say(f"No trial changed since {against}.")
        if self._shown:
            terminal.show(terminal.table(trials_table(self._shown), gap=False))
        if self.by_series:
            for number, table in enumerate(shown_series(self._archive.series) if self._is_for_people else ()):
                terminal.show(terminal.table(table, gap=bool(number)))
            for line in series_lines(self._archive.series):
                terminal.show(terminal.paragraph(line, "", "  "))
