"""Messages on standard error, and the exit codes."""

import shutil
import sys
import textwrap

import click

from trialeval.core.text import printable

UNSUPPORTED = 1
BAD_INPUT = 2
STRICT = 3
INTERRUPTED = 130
PIPE_CLOSED = 141


def say(message: str) -> None:
    """A message on standard error. It is wrapped for a terminal, and left on one line for a log."""
    for line in printable(message).splitlines():
        if sys.stderr.isatty():
            width = shutil.get_terminal_size().columns
            line = textwrap.fill(line, width, subsequent_indent="  ", break_on_hyphens=False, break_long_words=False)
        click.echo(line, err=True)


def say_error(error: Exception) -> None:
    say("\n".join(f"error: {line}" for line in str(error).splitlines()))
