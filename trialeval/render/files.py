"""Files that are written whole or not at all, and never over an input."""

import os
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from types import TracebackType
from typing import BinaryIO

from trialeval.core.errors import InputError, Place


def unwritable(path: str, error: OSError) -> InputError:
    remedy = "Check the folder and the free space, and close the file in other programs."
    return InputError.at(Place(path), f"cannot write: {error.strerror or error}", remedy)


def refuse_input(path: str, inputs: Iterable[str]) -> None:
    if os.path.exists(path) and any(os.path.exists(read) and os.path.samefile(read, path) for read in inputs):
        raise InputError.at(Place(path), "this is an input, and would be overwritten", "Write to another place.")


def create_new(path: str, content: bytes) -> None:
    """Write a file that must not exist yet."""
    try:
        os.makedirs(os.path.dirname(path) or ".", exist_ok=True)
        open(path, "xb").close()  # claims the name
    except OSError as error:
        if os.path.lexists(path):
            raise InputError.at(Place(path), "this file exists already", "Choose another name, or remove it.") from None
        raise unwritable(path, error) from None
    try:
        with Outputs() as outputs:
            outputs.write(path, content)
    except BaseException:
        os.remove(path)
        raise


class Outputs:
    """Files that take their places together, and only once all of them are complete."""

    def __init__(self, inputs: Iterable[str] = ()) -> None:
        self.inputs = list(inputs)
        self.drafts: dict[str, str] = {}

    def __enter__(self) -> "Outputs":
        return self

    def __exit__(self, kind: type | None, error: BaseException | None, trace: TracebackType | None) -> None:
        try:
            for path, draft in self.drafts.items() if error is None else ():
                try:
                    os.replace(draft, path)
                except OSError as fault:
                    raise unwritable(path, fault) from None
        finally:
            for draft in self.drafts.values():
                with suppress(OSError):
                    os.remove(draft)

    @contextmanager
    def open(self, path: str) -> Iterator[BinaryIO]:
        refuse_input(path, self.inputs)
        try:
            target = path  # a device or a pipe is written to, not replaced
            if os.path.isfile(path) or not os.path.exists(path):
                folder, name = os.path.split(os.path.realpath(path))
                os.makedirs(folder, exist_ok=True)
                target = self.drafts[os.path.join(folder, name)] = os.path.join(folder, f".{name}.{os.getpid()}.part")
            with open(target, "wb") as stream:
                yield stream
                if target != path:
                    stream.flush()
                    os.fsync(stream.fileno())
        except BrokenPipeError:
            raise
        except OSError as error:
            raise unwritable(path, error) from None

    def write(self, path: str, content: bytes) -> None:
        with self.open(path) as stream:
            stream.write(content)
