"""How a command ends: with a message and an exit code, and never with a traceback for a user's mistake."""

import errno
import io
import os
import signal
import sys
from collections.abc import Sequence
from contextlib import suppress
from typing import Any, NoReturn

import click

from trialeval.commands.messages import BAD_INPUT, INTERRUPTED, PIPE_CLOSED, UNSUPPORTED, say, say_error
from trialeval.core.errors import EvaluationError, InputError


class Commands(click.Group):
    def __init__(self, *arguments: Any, **options: Any) -> None:
        super().__init__(*arguments, **options)
        self.sections: dict[str, Sequence[click.Command]] = {}

    def add_section(self, title: str, *commands: click.Command) -> None:
        self.sections[title] = commands
        for command in commands:
            self.add_command(command)

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        width = max(map(len, self.commands))
        for title, commands in self.sections.items():
            with formatter.section(title):
                formatter.write_dl([(f"{one.name:{width}}", one.get_short_help_str(80)) for one in commands])

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(self.commands)  # in the order of use

    def invoke(self, ctx: click.Context) -> Any:
        for name in ("stdout", "stderr"):
            if getattr(sys, name) is None:  # it was closed: the user wants the files and the exit code alone
                setattr(sys, name, open(os.devnull, "w", encoding="utf-8"))  # noqa: SIM115
        for stream in (sys.stdout, sys.stderr):
            if isinstance(stream, io.TextIOWrapper):
                stream.reconfigure(errors="replace")  # a ship's name that the code page lacks
        previous = signal.signal(signal.SIGTERM, signal.default_int_handler)
        try:
            try:
                return super().invoke(ctx)
            finally:
                sys.stdout.flush()
        except InputError as error:
            say_error(error)
            sys.exit(BAD_INPUT)
        except EvaluationError as error:
            _refuse(error)
        except MemoryError:
            say("error: there is not enough memory. Close other programs, or give a shorter stretch of the log.")
            sys.exit(BAD_INPUT)
        except KeyboardInterrupt:
            say("Interrupted.")
            sys.exit(INTERRUPTED)
        except OSError as error:
            # Python would otherwise try the same write again as it exits, and complain.
            with suppress(OSError):
                os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            is_closed_on_windows = os.name == "nt" and error.errno == errno.EINVAL and not error.filename
            if isinstance(error, BrokenPipeError) or is_closed_on_windows:
                sys.exit(PIPE_CLOSED)
            place = error.filename or "standard output"
            say(f"error: {place}: {error.strerror or error}. Check the place and the free space.")
            sys.exit(BAD_INPUT)
        finally:
            signal.signal(signal.SIGTERM, previous)


def _refuse(error: EvaluationError) -> NoReturn:
    from trialeval.render.page import Line
    from trialeval.render.terminal import Terminal

    terminal = Terminal(stderr=True)
    lines = terminal.paragraph(Line(f"error: {error.cause}.", "bad"), "", "  ")
    remedy = terminal.paragraph(Line(error.remedy), "  > ", "    ")
    terminal.show([*lines, *remedy, *terminal.findings(error.findings)])
    sys.exit(UNSUPPORTED)
