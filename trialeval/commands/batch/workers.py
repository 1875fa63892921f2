"""A function mapped over many items by several processes, in order.

Each worker has a fixed share and a pipe of its own. The library's pools share one pipe, and hang when a worker
dies in the middle of writing to it.
"""

import multiprocessing
import os
import signal
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from typing import Any, TypeVar

from trialeval.core.errors import EvaluationError

Returned = TypeVar("Returned")


def available_cores() -> int:
    affinity = getattr(os, "sched_getaffinity", None)
    return len(affinity(0)) if affinity else os.cpu_count() or 1


@contextmanager
def mapped(function: Callable[[str], Returned], items: Sequence[str], jobs: int) -> Iterator[Iterator[Returned]]:
    if jobs <= 1:
        yield map(function, items)
        return
    workers = []
    pipes = []
    try:
        for share in range(jobs):
            receiver, sender = multiprocessing.Pipe(duplex=False)
            worker = multiprocessing.Process(target=_work, args=(function, items[share::jobs], sender, receiver))
            with _deaf_to_interrupts():
                worker.start()
                workers.append(worker)
            sender.close()
            pipes.append(receiver)
        yield (_received(pipes[index % jobs], item) for index, item in enumerate(items))
    finally:
        for worker in workers:
            worker.kill()
        for worker in workers:
            worker.join()


def _received(pipe: Any, item: str) -> Any:
    try:
        return pipe.recv()
    except (EOFError, OSError):
        raise EvaluationError(
            f"A worker process died at or before {item}, and no file was written",
            "Check the free memory, and try again with fewer --jobs.",
        ) from None


@contextmanager
def _deaf_to_interrupts() -> Iterator[None]:
    """Blocks Ctrl-C. A new process inherits this, and so cannot be caught in the middle of its imports."""
    mask = getattr(signal, "pthread_sigmask", None)
    if mask is None:  # Windows
        previous = signal.signal(signal.SIGINT, signal.SIG_IGN)
    else:
        mask(signal.SIG_BLOCK, [signal.SIGINT])
    try:
        yield
    finally:
        if mask is None:
            signal.signal(signal.SIGINT, previous)
        else:
            mask(signal.SIG_UNBLOCK, [signal.SIGINT])


def _work(function: Callable[[str], object], items: Sequence[str], sender: Any, receiver: Any) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # the parent ends the workers
    signal.signal(signal.SIGTERM, signal.SIG_DFL)
    receiver.close()  # else the pipe would stay open, and this process alive, once the parent is gone
    with suppress(BrokenPipeError):
        for item in items:
            sender.send(function(item))
