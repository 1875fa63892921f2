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
from trialeval.commands.options import PATH, drop_flag, force_flag, report_option, set_option, strict_flag, xlsx_option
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
@report_option
@click.option("--series", "by_series", is_flag=True, help="Give a row for each series of sister ships instead.")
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
    report: str | None,
    by_series: bool,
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
      trialeval batch archive --series --report archive.html
      trialeval batch archive --csv new.csv --against old.csv
    """
    from trialeval.commands.delivery import check_report_name, check_table_names
    from trialeval.render.files import Outputs
    from trialeval.render.report import require_extra

    from .changes import Baseline
    from .outputs import BatchOutputs
    from .page import summary

    if csv_file == "" or (jsonl and csv_file == "-"):
        raise InputError.at(Place("--csv"), "this needs the name of a file", "Give one.")
    check_table_names(csv_file, xlsx)
    check_report_name(report)
    if report:
        require_extra()
    baseline = None if against is None else Baseline(against)
    statuses = Counter[str]()
    is_strict_failure = False
    with ExitStack() as stack:
        files = stack.enter_context(Outputs(filter(None, [against, *patterns]), force))
        outputs = BatchOutputs(csv_file, xlsx, report, jsonl, by_series, baseline)
        outputs.open(files, stack)
        entries = _entries(patterns, settings, drop_outliers, jsonl and not by_series, outputs.streams, jobs)
        for entry in stack.enter_context(closing(entries)):
            outputs.add(entry)
            statuses[entry.row["status"]] += 1
            is_strict_failure |= fails_strictly(entry.row["status"], entry.row["verdict"])
        outputs.finish(files)
    outputs.show(against)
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
