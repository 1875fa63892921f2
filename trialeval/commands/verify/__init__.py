"""`trialeval verify`."""

import sys

import click

from trialeval.commands.messages import STRICT
from trialeval.commands.options import PATH, agreed_option, json_flag, one_file, witness_option
from trialeval.core.patterns import matching_files


@click.command(short_help="Check a report against the data that it holds.")
@click.argument("report", metavar="REPORT.html", type=PATH, callback=one_file)
@click.argument("files", metavar="[FILE...]", type=PATH, nargs=-1)
@click.option("--extract", "folder", type=PATH, metavar="DIR", help="Write the report's inputs into this empty folder.")
@agreed_option
@witness_option
@json_flag
def verify(
    report: str,
    files: tuple[str, ...],
    folder: str | None,
    agreed: str | None,
    witnesses: tuple[str, ...],
    as_json: bool,
) -> None:
    """Evaluate the data in a report again, and say whether the figures shown follow from them.

    Each FILE is compared with the inputs that were used. The exit code is 0 if the report holds, and 3 if not,
    or if it departs from the agreed file, or a witness contradicts it.
    The check code shows that a report was changed. It is no digital signature.

    \b
    Example:
      trialeval verify report.html trial.yaml runs.xlsx
    """
    from trialeval.commands.delivery import print_json
    from trialeval.render.page import Line
    from trialeval.render.terminal import Terminal

    from .checking import check_report
    from .extracting import extract
    from .page import verify_document, verify_lines

    found = check_report(report, [path for pattern in files for path in matching_files(pattern)], agreed, witnesses)
    written = extract(found.inputs, folder) if folder is not None else []
    if as_json:
        print_json(verify_document(found, written))
    else:
        terminal = Terminal()
        for block in verify_lines(found, written):
            terminal.show(
                terminal.paragraph(block, "", "  ") if isinstance(block, Line) else terminal.table(block, gap=False)
            )
    if not found.holds:
        sys.exit(STRICT)
