"""`trialeval check`."""

import sys

import click

from trialeval.commands.memory import collect_garbage_as_usual
from trialeval.commands.messages import BAD_INPUT, STRICT, say_error
from trialeval.commands.options import PATH, force_flag, json_flag, report_option, set_option, strict_flag
from trialeval.core.errors import InputError, Place


@click.command(short_help="Validate files, and show how they were read.")
@click.argument("patterns", metavar="TRIAL...", type=PATH, nargs=-1, required=True)
@set_option
@json_flag
@report_option
@force_flag
@strict_flag
def check(
    patterns: tuple[str, ...], settings: tuple[str, ...], as_json: bool, report: str | None, force: bool, strict: bool
) -> None:
    """Validate trial files and quasi-steady tests, and show how each column and unit was understood.

    Of a file with no runs yet, it shows what is agreed, what is left open, and its code.
    Its report is the agreement, as a page to sign.
    Nothing is evaluated. TRIAL is a file, a folder, a pattern, or - for standard input.

    \b
    Example:
      trialeval check trial.yaml
    """
    from trialeval.commands.delivery import print_json
    from trialeval.parsing.search import find_files
    from trialeval.render.terminal import Terminal

    from .page import check_document, check_lines, checked, write_agreement

    collect_garbage_as_usual()
    terminal = Terminal()
    results = []
    paths = list(find_files(patterns))
    if report is not None and len(paths) > 1:
        raise InputError.at(Place("--report"), f"an agreement is one file, and {len(paths)} are named", "Name one.")
    for path in paths:
        result = checked(path, settings)
        results.append(result._replace(trial=None))  # a folder of logs would fill the memory
        if report is not None and result.error is None:
            write_agreement(result, report, force)
        if isinstance(result.error, InputError):
            say_error(result.error)
        elif not as_json:
            terminal.show(check_lines(terminal, result, is_first=len(results) == 1))
    if as_json:
        print_json(check_document(results))
    if any(result.error for result in results):
        sys.exit(BAD_INPUT)
    if strict and any(finding.severity == "warning" for result in results for finding in result.findings):
        sys.exit(STRICT)
