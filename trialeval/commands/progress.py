"""A progress bar on standard error, for a terminal only, and only once the work turns out to be long."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager

PATIENCE = 0.5
REFRESH = 0.1


@contextmanager
def progress(label: str, wanted: bool = True) -> Iterator[Callable[[float], None]]:
    """Yields a function that takes the share that is done."""
    if not (wanted and sys.stderr.isatty()):
        yield lambda _: None
        return
    from rich.console import Console
    from rich.progress import Progress

    bar = Progress(console=Console(stderr=True), transient=True, auto_refresh=False, redirect_stdout=False)
    task = bar.add_task(label, total=1.0)
    due = time.monotonic() + PATIENCE
    with ExitStack() as stack:

        def show(share: float) -> None:
            nonlocal due
            if time.monotonic() >= due:
                if not bar.live.is_started:
                    stack.enter_context(bar)
                bar.update(task, completed=share, refresh=True)
                due = time.monotonic() + REFRESH

        yield show
