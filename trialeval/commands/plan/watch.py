"""`plan --watch`: follows the trial's files, and keeps one screen up to date."""

import os
import textwrap
import time
from collections.abc import Callable, Iterable, Sequence
from typing import Any

from trialeval.analysis.planning.pipeline import Plan
from trialeval.commands.memory import collect_garbage_as_usual
from trialeval.commands.plan.on_board import answer_so_far, instruction, runs_so_far
from trialeval.commands.plan.page import plan_page
from trialeval.core.errors import EvaluationError, InputError
from trialeval.render.json_format import json_line
from trialeval.render.page import Line, Page
from trialeval.render.terminal import Terminal

WIDTH = 80
HEIGHT = 24
LEAST_TABLE = 8  # lines, which give way to one long warning
MOST_WARNING = 6
POLL = 0.5  # s
_RETRY = 4  # polls, after a failure

Signature = list[tuple[int, int] | None]


def _signature(paths: Iterable[str]) -> Signature:
    """The folders count too, since a pattern may match a new file."""
    found: Signature = []
    for path in paths:
        for one in (path, os.path.dirname(path) or "."):
            try:
                state = os.stat(one)
                found.append((state.st_mtime_ns, state.st_size))
            except OSError:
                found.append(None)
    return found


class Watch:
    """`read` evaluates the files as they are now. `save` writes the outputs of a new page."""

    def __init__(self, path: str, read: Callable[[], Plan], save: Callable[[Page], None]) -> None:
        self.read = read
        self.save = save
        self.paths: tuple[str, ...] = (path,)
        self.plan: Plan | None = None
        self.page: Page | None = None
        self.trouble: str | None = None
        self.updated = ""
        self._seen: Signature | None = None
        self._saved: Any = None
        self._polls = 0

    def poll(self) -> bool:
        """Reads the files again if they have changed. Returns whether it has."""
        signature = _signature(self.paths)
        self._polls += 1
        if signature == self._seen and not (self.trouble and self._polls % _RETRY == 0):
            return False
        self._seen = signature
        try:
            plan = self.read()
            self.page = plan_page(plan)
            self.plan = plan
            self.updated = time.strftime("%H:%M:%S")
            if self.paths != plan.trial.origin.paths:
                self.paths = plan.trial.origin.paths
                self._seen = None  # one of them may have changed while it was read
            if (
                shown := (plan.advice.action, plan.findings, plan.options, [*answer_so_far(plan)], len(plan.trial.used))
            ) != self._saved:
                self.save(self.page)
                self._saved = shown
            self.trouble = None
        except (InputError, EvaluationError) as error:
            self.trouble = str(error).partition("\n")[0]
        return True

    def screen(self, terminal: Terminal) -> list[Line]:
        def wrapped(lines: Sequence[Line], most: int) -> list[Line]:
            """As many of these paragraphs as have room. None is cut."""
            paragraphs = [list(terminal.paragraph(line, "", "  ")) for line in lines]
            if sum(map(len, paragraphs)) <= most:
                return [part for paragraph in paragraphs for part in paragraph]
            shown: list[Line] = []
            for paragraph in paragraphs:
                shown += paragraph if len(shown) + len(paragraph) < most else []
            return [*shown, Line("There is more: see `trialeval plan` without --watch.", "open")]

        cause = textwrap.shorten(f"Not up to date: {self.trouble}", 3 * WIDTH, placeholder=" …")
        trouble = wrapped([Line(cause, "bad")] if self.trouble else [], 5)
        if self.plan is None:
            return [Line("Waiting for files that can be read. Ctrl-C ends this.", "quiet"), *trouble]
        plan = self.plan
        top = wrapped([*instruction(plan), *answer_so_far(plan)], 11)
        remarks = [Line(f"Warning: {one.message}", "open") for one in plan.findings if one.severity == "warning"]
        remarks += [
            Line(one.message, "quiet")
            for one in plan.findings
            if one.code in ("plan-assumes", "unit-assumed") and one.severity == "note"
        ]
        foot = [Line(f"{plan.trial.origin.id[:30]}, read at {self.updated}. Ctrl-C ends this.", "quiet")]
        room = max(HEIGHT - 1 - len(top) - len(trouble) - len(foot), 0)
        said = wrapped(remarks, min(room, max(room - LEAST_TABLE, MOST_WARNING)))
        runs = runs_so_far(plan)
        table: list[Line] = []
        for count in range(min(runs.length, room), 0, -1):
            title = runs.title if count == runs.length else f"The last {count} of {runs.length} runs"
            table = list(terminal.table(runs.rows_at(slice(-count, None))._replace(title=title)))
            if len(table) <= room - len(said):
                break
        return [*top, *said, *(table if len(table) <= room - len(said) else []), *trouble, *foot]


def follow(watch: Watch, as_json: bool) -> None:
    """Until it is interrupted. A pipe gets each new screen, or each new document on a line."""
    collect_garbage_as_usual()
    terminal = Terminal()
    terminal.width = min(terminal.width, WIDTH)
    last: Any = None
    while True:
        if watch.poll():
            if as_json:
                shown: Any = json_line((watch.page.document if watch.page else {}) | {"trouble": watch.trouble})
            else:
                lines = watch.screen(terminal)
                shown = lines[:-1] if watch.plan else lines
            if as_json and shown != last:
                print(shown, flush=True)
            elif not as_json and terminal.console.is_terminal:
                terminal.console.clear()
                terminal.show(lines)
            elif not as_json and shown != last:
                terminal.show([*lines, Line("")])
            last = shown
        time.sleep(POLL)
