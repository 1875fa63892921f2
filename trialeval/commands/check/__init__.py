"""`trialeval check`."""

import sys

import click

from trialeval.commands.memory import collect_garbage_as_usual
from trialeval.commands.messages import BAD_INPUT, STRICT, say_error
from trialeval.commands.options import PATH, json_flag, set_option, strict_flag
from trialeval.core.errors import InputError


@click.command(short_help="Validate files, and show how they were read.")
@click.argument("patterns", metavar="TRIAL...", type=PATH, nargs=-1, required=True)
@set_option
@json_flag
@strict_flag
def check(patterns: tuple[str, ...], settings: tuple[str, ...], as_json: bool, strict: bool) -> None:
    """Validate trial files and quasi-steady tests, and show how each column and unit was understood.

    Of a file with no runs yet, it shows what is agreed, and its code.
    Nothing is evaluated. TRIAL is a file, a folder, a pattern, or - for standard input.

    \b
    Example:
      trialeval check trial.yaml
    """
    from trialeval.commands.delivery import print_json
    from trialeval.parsing.search import find_files
    from trialeval.render.terminal import Terminal

    from .page import check_document, check_lines, checked

    collect_garbage_as_usual()
    terminal = Terminal()
    results = []
    for path in find_files(patterns):
        results.append(result := checked(path, settings))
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
