"""From a page to the outputs that were asked for, and the exit code."""

from __future__ import annotations

import os
import sys
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from typing import Any

import click
import numpy as np

from trialeval.core.errors import EvaluationError, InputError, Place
from trialeval.core.findings import fails_strictly, status_of
from trialeval.core.provenance import Origin
from trialeval.inputs.documents import default_id
from trialeval.parsing.reader import shell_word
from trialeval.render.csv_format import write_table
from trialeval.render.files import Outputs, is_figure, is_report, table_like
from trialeval.render.long_tables import is_long
from trialeval.render.page import Page, envelope, findings_table
from trialeval.render.table import Table
from trialeval.render.xlsx_format import is_our_workbook, require_openpyxl, workbook

from .messages import STRICT, say
from .progress import progress

_OUTPUT_FLAGS = (
    "as_json",
    "csv_folder",
    "report",
    "plot_folder",
    "plot_format",
    "strict",
    "force",
    "out",
    "brief",
    "xlsx",
    "watch",
)


def print_json(document: dict[str, Any]) -> None:
    from trialeval.render.json_format import json_pieces

    is_slow = any(isinstance(value, Table) and is_long(value) for value in document.values())
    with progress("Writing", is_slow and not sys.stdout.isatty()) as show:
        sys.stdout.writelines(json_pieces(document, show))
    sys.stdout.write("\n")


def check_table_names(csv_name: str | None, workbook_name: str | None) -> None:
    """A spreadsheet program refuses a file whose content is not what its name says."""
    if csv_name and csv_name.lower().endswith((".xlsx", ".xls", ".xlsm", ".ods")):
        raise InputError.at(
            Place(csv_name), "CSV is text, and this is a workbook's name", "For a workbook, use --xlsx."
        )
    if workbook_name is not None:
        if not workbook_name.lower().endswith(".xlsx"):
            raise InputError.at(Place("--xlsx"), "this needs the name of a workbook", "Give one that ends in .xlsx.")
        require_openpyxl()


def check_report_name(name: str | None) -> None:
    if name is None:
        return
    if name in ("-", ""):
        raise InputError.at(Place("--report"), "this needs the name of a file or folder", "Give one.")
    if name.lower().endswith((".pdf", ".doc", ".docx", ".xlsx")):
        remedy = "Name it .html; for a PDF, open that in a browser and print it to a file."
        raise InputError.at(Place(name), "the report is an HTML page", remedy)


def write_report(page: Page, path: str, command: str, force: bool = False, is_full: bool = False) -> None:
    """For those who write a report and no other file."""
    from trialeval.render.report import require_extra

    check_report_name(path)
    require_extra()
    from trialeval.render.report.html import report_html

    with Outputs((path for origin in page.origins for path in origin.paths), force) as outputs:
        outputs.write(path, report_html(page, page.appendix(), command, is_full).encode(), is_report)


class Delivery:
    def __init__(self, path: str, flags: Mapping[str, Any]) -> None:
        self.flags = flags
        self.origin = Origin(default_id(path), path)  # until the file has been read
        for flag, name in (("csv_folder", "--csv"), ("plot_folder", "--plots")):
            if flags[flag] in ("-", ""):
                raise InputError.at(Place(name), "this needs the name of a file or folder", "Give one.")
        check_table_names(flags["csv_folder"], flags["xlsx"])
        check_report_name(flags["report"])

        if flags["brief"] and flags["full"]:
            raise InputError.at(Place("--brief"), "this does not go with --full", "Keep one of the two.")
        self.detail = "brief" if flags["brief"] else "full" if flags["full"] else None
        self.wants_figures = bool(flags["report"] or flags["plot_folder"])
        self.wants_all = self.wants_figures or bool(
            flags["full"] or flags["as_json"] or flags["csv_folder"] or flags["xlsx"]
        )

    @contextmanager
    def attempt(self, failed: Callable[[Exception], dict[str, Any]] | None = None) -> Iterator[None]:
        """Runs a command's work. With --json, a failure is printed as a document too."""
        try:
            if self.wants_figures:
                from trialeval.render.report import require_extra

                require_extra()
            with np.errstate(all="ignore"):  # NaN stands for what does not apply, and is shown as that
                yield
        except (InputError, EvaluationError) as error:
            if self.flags["as_json"]:
                print_json(failed(error) if failed else envelope(self.origin, (), error))
            raise

    def deliver(self, page: Page, more_files: Mapping[str, Table] = {}) -> None:
        """Writes the files, then prints. A table for the file `-` sends the page to standard error."""
        tables = dict(more_files)
        piped = tables.pop("-", None)
        self.write_files(page, tables)
        self._print(page, piped)

    def write_files(self, page: Page, tables: Mapping[str, Table] = {}) -> None:
        tables = dict(tables)
        with Outputs((path for origin in page.origins for path in origin.paths), self.flags["force"]) as outputs:
            if folder := self.flags["csv_folder"]:
                tables |= {
                    os.path.join(folder, f"{t.name}.csv"): t for t in (*page.files, findings_table(page.findings))
                }
            for path, table in tables.items():
                with (
                    outputs.open(path, table_like(table.headers())) as stream,
                    progress("Writing", is_long(table)) as show,
                ):
                    write_table(stream, table, show)
            if path := self.flags["xlsx"]:
                sentences = [line.text for line in (*page.answer, page.status("under findings")) if line.tone != "hint"]
                content = workbook([*page.files, findings_table(page.findings)], [page.title, *sentences])
                outputs.write(path, content, is_our_workbook)
            if self.wants_figures:
                self._write_figures(page, outputs)

    def _print(self, page: Page, piped: Table | None) -> None:
        if piped is not None:
            write_table(sys.stdout.buffer, piped)
        if self.flags["as_json"]:
            print_json(page.document)
        else:
            from trialeval.render.terminal import Terminal

            terminal = Terminal(stderr=piped is not None)
            terminal.show(terminal.page(page, self.detail))
        if self.flags["strict"] and fails_strictly(status_of(page.findings), page.verdict):
            sys.exit(STRICT)

    def _write_figures(self, page: Page, outputs: Outputs) -> None:
        from trialeval.render.report.canvas import fonts_for, rendered
        from trialeval.render.report.html import report_html

        appendix = page.appendix()
        kind = self.flags["plot_format"]
        if self.flags["report"]:
            outputs.write(
                self.flags["report"],
                report_html(page, appendix, command_line(), self.flags["full"]).encode(),
                is_report,
            )
        if folder := self.flags["plot_folder"]:
            if kind == "png" and not fonts_for(page.title)[1]:
                say("No installed font has all the characters of the title. SVG leaves them to the viewer.")
            for plot in appendix.all_plots:
                outputs.write(os.path.join(folder, f"{plot.name}.{kind}"), rendered(plot, kind, page.title), is_figure)


def command_line() -> str:
    """The command that gives this result again. It has no folders, so that the same input gives the same bytes."""
    context = click.get_current_context()
    words = ["trialeval", context.command.name or ""]
    for parameter in context.command.params:
        value = context.params.get(parameter.name or "")
        if not value or parameter.name in _OUTPUT_FLAGS:
            continue
        for item in value if isinstance(value, tuple) else [value]:
            if isinstance(parameter, click.Argument):
                words.append(os.path.basename(item))
            elif item is True:
                words.append(parameter.opts[0])
            elif parameter.name in ("agreed", "witnesses"):
                words += [parameter.opts[0], os.path.basename(item)]
            else:
                words += [parameter.opts[0], *(item if isinstance(item, tuple) else [str(item)])]
    return " ".join(map(shell_word, [*words, "--report", "report.html"]))
