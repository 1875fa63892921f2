"""`trialeval batch`."""

from __future__ import annotations

import sys
from collections import Counter
from collections.abc import Generator
from contextlib import ExitStack, closing
from functools import partial
from typing import TYPE_CHECKING

import click

from trialeval.commands.memory import collect_garbage_as_usual
from trialeval.commands.messages import STRICT, UNSUPPORTED, say
from trialeval.commands.options import PATH, drop_flag, force_flag, set_option, strict_flag, xlsx_option
from trialeval.core.errors import InputError, Place
from trialeval.core.findings import fails_strictly

if TYPE_CHECKING:
    from .rows import Entry

TRIALS_WORTH_A_PROCESS = 25


@click.command(short_help="Evaluate an archive, a row a trial.")
@click.argument("patterns", metavar="PATH...", type=PATH, nargs=-1, required=True)
@drop_flag
@set_option
@click.option("--csv", "csv_file", type=PATH, metavar="FILE", help="Write the rows as CSV; - for standard output.")
@xlsx_option
@click.option("--jsonl", is_flag=True, help="Print the JSON document of each trial on a line.")
@click.option("--against", type=PATH, metavar="OLD.csv", help="List what changed since an earlier --csv.")
@click.option("--jobs", type=click.IntRange(1, 256), metavar="N", help="Processes to use; one a core by default.")
@force_flag
@strict_flag
def batch(
    patterns: tuple[str, ...],
    drop_outliers: bool,
    settings: tuple[str, ...],
    csv_file: str | None,
    xlsx: str | None,
    jsonl: bool,
    against: str | None,
    jobs: int | None,
    force: bool,
    strict: bool,
) -> None:
    """Evaluate many trials. A broken one becomes a failed row, and the rest go on.

    PATH is a trial file, a folder (searched recursively), a pattern, or - for standard input.

    \b
    Example:
      trialeval batch archive --csv new.csv --against old.csv
    """
    from trialeval.commands.delivery import check_table_names
    from trialeval.render.csv_format import write_header, write_rows
    from trialeval.render.files import Outputs, refuse_input, table_like
    from trialeval.render.table import from_records
    from trialeval.render.terminal import Terminal
    from trialeval.render.xlsx_format import is_our_workbook, workbook

    from .changes import Baseline
    from .page import answer_sheet, changes_table, shown_part, summary, trials_table
    from .rows import ROW_FIELDS

    if csv_file == "" or (jsonl and csv_file == "-"):
        raise InputError.at(Place("--csv"), "this needs the name of a file", "Give one.")
    check_table_names(csv_file, xlsx)
    streams = jsonl or csv_file == "-"
    baseline = None if against is None else Baseline(against)
    shown = []
    sheet_rows = []
    statuses = Counter[str]()
    is_strict_failure = False
    with ExitStack() as stack:
        outputs = stack.enter_context(Outputs(filter(None, [against, *patterns]), force))
        table = None
        headers = from_records("", "", ROW_FIELDS, []).headers()
        if csv_file == "-":
            write_rows(table := sys.stdout.buffer, [headers])
        elif csv_file:
            write_header(table := stack.enter_context(outputs.open(csv_file, table_like(headers))), headers)
        for entry in stack.enter_context(closing(_entries(patterns, settings, drop_outliers, jsonl, streams, jobs))):
            row = entry.row
            if csv_file and table:
                refuse_input(csv_file, entry.paths)
                write_rows(table, [list(row.values())])
            if xlsx:
                refuse_input(xlsx, entry.paths)
                sheet_rows.append(row)
            if jsonl:
                print(entry.line, flush=True)
            elif not (csv_file or xlsx) and baseline is None:
                shown.append(shown_part(row))
            if baseline is not None:
                baseline.add(row)
            statuses[row["status"]] += 1
            is_strict_failure |= fails_strictly(row["status"], row["verdict"])
        if xlsx:
            content = workbook([answer_sheet(sheet_rows), from_records("trials", "", ROW_FIELDS, sheet_rows)])
            outputs.write(xlsx, content, is_our_workbook)
    terminal = Terminal(stderr=streams)
    if baseline is not None and against:
        changes = baseline.changes()
        terminal.show(terminal.table(changes_table(changes, against), gap=False))
        if not changes:
            say(f"No trial changed since {against}.")
    elif shown:
        terminal.show(terminal.table(trials_table(shown), gap=False))
    say(summary(statuses))
    if statuses["failed"] or (strict and is_strict_failure):
        sys.exit(UNSUPPORTED if statuses["failed"] else STRICT)


def _entries(
    patterns: tuple[str, ...], settings: tuple[str, ...], drop: bool, jsonl: bool, streams: bool, jobs: int | None
) -> Generator[Entry]:
    from trialeval.commands.progress import progress
    from trialeval.parsing.search import find_files

    from .rows import entry_of
    from .workers import available_cores, mapped

    collect_garbage_as_usual()
    paths = find_files(patterns)
    jobs = 1 if "-" in paths else min(jobs or min(available_cores(), len(paths) // TRIALS_WORTH_A_PROCESS), len(paths))
    evaluate = partial(entry_of, settings=settings, drop_outliers=drop, as_document=jsonl)
    shows_bar = not (streams and sys.stdout.isatty())
    with mapped(evaluate, paths, jobs) as entries, progress("Evaluating", shows_bar) as show:
        for done, entry in enumerate(entries, 1):
            show(done / len(paths))
            file = entry.row["file"]
            error = entry.row["error"]
            if entry.other_kind and len(paths) > 1:
                say(f"Skipped {file}: {entry.other_kind}.")
                continue
            if entry.usage_error:
                raise entry.usage_error
            if error:
                say(f"error: {error}" if error.startswith(file) else f"error: {file}: {error}")
            yield entry
