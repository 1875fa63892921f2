"""Files that are written whole or not at all, and never over an input or anything else that is not ours."""

import os
import re
import shutil
import stat
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from types import TracebackType
from typing import BinaryIO

from trialeval.core.errors import LOCKED, InputError, Place, is_locked


def unwritable(path: str, error: OSError) -> InputError:
    if is_locked(error, path):
        return InputError.at(Place(path), f"{LOCKED[0]}, so nothing was written", LOCKED[1])
    remedy = "Check the folder and the free space, and close the file in other programs."
    return InputError.at(Place(path), f"cannot write: {error.strerror or error}", remedy)


def refuse_input(path: str, inputs: Iterable[str]) -> None:
    if os.path.exists(path) and any(os.path.exists(read) and os.path.samefile(read, path) for read in inputs):
        raise InputError.at(Place(path), "this is an input, and would be overwritten", "Write to another place.")


OutputKind = Callable[[bytes], bool]  # whether a file's content is that of an earlier output
FIGURE_WIDTH = 7.0  # inches: the text of an A4 page
FIGURE_DPI = 200
_MOST_SNIFFED = 20_000_000


def is_report(content: bytes) -> bool:
    return content.lower().startswith(b"<!doctype html") and b"<dd>trialeval " in content


def is_figure(content: bytes) -> bool:
    """Our figures have one width, and name no program that made them."""
    if content.startswith(b"\x89PNG"):
        dots_per_metre = round(FIGURE_DPI / 0.0254).to_bytes(4)
        is_as_wide = int.from_bytes(content[16:20]) == round(FIGURE_WIDTH * FIGURE_DPI)
        return is_as_wide and b"pHYs" + dots_per_metre in content[:500] and b"Software" not in content[:500]
    return (
        bool(re.search(rb'<svg [^>]*width="%dpt"' % (FIGURE_WIDTH * 72), content[:500])) and b"<metadata" not in content
    )


def table_like(headers: list[str]) -> OutputKind:
    """Our tables have gained columns between releases, commands share their names, and Excel may have saved one."""

    def is_earlier(content: bytes) -> bool:
        line = content[:20_000].decode("utf-8-sig", "replace").partition("\n")[0].strip()
        old = [name.strip('"') for name in re.split("[,;\t]", line)]
        is_ours = all(re.fullmatch("[a-z0-9_]+", name) for name in old) and bool(
            re.search("_radius|,used,|_residual_", line)
        )
        is_alike = old[0] == headers[0] and len({*old} & {*headers}) >= 0.7 * max(len(old), len(headers) / 2)
        return is_ours or is_alike

    return is_earlier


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
            outputs.write(path, content, lambda _: False)
    except BaseException:
        os.remove(path)
        raise


class Outputs:
    """Files that take their places together, and only once all of them are complete."""

    def __init__(self, inputs: Iterable[str] = (), force: bool = False) -> None:
        self.inputs = list(inputs)
        self.force = force
        self.drafts: dict[str, str] = {}

    def __enter__(self) -> "Outputs":
        return self

    def __exit__(self, kind: type | None, error: BaseException | None, trace: TracebackType | None) -> None:
        try:
            if error is None:
                self._replace_all()
        finally:
            for draft in self.drafts.values():
                with suppress(OSError):
                    os.remove(draft)

    def _replace_all(self) -> None:
        """The old files step aside first, so that they can all come back if one of them is locked."""
        aside: dict[str, str] = {}
        placed = []
        path = ""
        try:
            for path, draft in self.drafts.items():
                if os.path.exists(path):
                    shutil.copymode(path, draft)
                    if len(self.drafts) > 1:
                        os.replace(path, f"{draft}.old")
                        aside[path] = f"{draft}.old"
            for path, draft in self.drafts.items():
                os.replace(draft, path)
                placed.append(path)
        except BaseException as error:
            for new in placed if len(self.drafts) > 1 else ():
                os.remove(new)
            for own, old in aside.items():
                os.replace(old, own)
            raise unwritable(path, error) if isinstance(error, OSError) else error from None
        for old in aside.values():
            with suppress(OSError):
                os.remove(old)

    @contextmanager
    def open(self, path: str, kind: OutputKind) -> Iterator[BinaryIO]:
        refuse_input(path, self.inputs)
        try:
            target = path  # a device or a pipe is written to, not replaced
            is_stream = re.match(r"/dev/(std|fd/)|/proc/", path)
            if not is_stream and (os.path.isfile(path) or not os.path.exists(path)):
                self._guard(path, kind)
                folder, name = os.path.split(os.path.realpath(path))
                os.makedirs(folder, exist_ok=True)
                target = self.drafts[os.path.join(folder, name)] = os.path.join(folder, f".{name}.{os.getpid()}.part")
            with open(target, "ab" if is_stream else "wb") as stream:
                yield stream
                if target != path:
                    stream.flush()
                    os.fsync(stream.fileno())
        except BrokenPipeError:
            raise
        except OSError as error:
            raise unwritable(path, error) from None

    def _guard(self, path: str, kind: OutputKind) -> None:
        if not os.path.exists(path):
            return
        if not (os.stat(path).st_mode & stat.S_IWUSR and os.access(path, os.W_OK)):
            raise InputError.at(Place(path), "this file is read-only", "Write to another place, or make it writable.")
        with open(path, "rb") as stream:
            content = stream.read(_MOST_SNIFFED)
        if content and not self.force and not kind(content):
            cause = "this file exists, and is no earlier output of this kind"
            raise InputError.at(
                Place(path), cause, "Check that the output's name is there, or add --force to replace it."
            )

    def write(self, path: str, content: bytes, kind: OutputKind) -> None:
        with self.open(path, kind) as stream:
            stream.write(content)
