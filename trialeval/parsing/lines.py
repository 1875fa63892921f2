"""A long file, packed or not, a megabyte at a time."""

import codecs
import gzip
import hashlib
import io
import os
import zlib
from collections.abc import Iterable, Iterator
from contextlib import suppress
from typing import Any, BinaryIO

from trialeval.core.errors import InputError, Place

from .reader import Reader, display_name

MOST_ROWS = 5_000_000
MOST_BYTES = 2_000_000_000
CHUNK = 1_000_000  # bytes; no line may be longer


def too_long(file: str) -> InputError:
    cause = f"the log passes the limit of {MOST_ROWS:,} rows or {MOST_BYTES / 1e9:g} GB"
    return InputError.at(Place(file), cause, "Split it, for example by the day.")


class _Stored:
    """A stream whose first bytes can be looked at, even in a pipe. It hashes and counts what passes."""

    def __init__(self, stream: BinaryIO) -> None:
        self.stream = stream
        self.start = stream.read(2)
        self.digest = hashlib.sha256()
        self.done = 0

    def read(self, size: int) -> bytes:
        data = self.start + self.stream.read(max(size - len(self.start), 0))
        self.start = b""
        self.digest.update(data)
        self.done += len(data)
        return data


def blocks(stream: BinaryIO, path: str, reader: Reader) -> Iterator[bytes]:
    """The file's content, unpacked if it is gzip. The limit counts what comes out."""
    file = display_name(path)
    size = 0
    unpacked = 0
    with suppress(OSError):  # a pipe has no size
        size = os.fstat(stream.fileno()).st_size
    stored: Any = _Stored(stream)
    source = gzip.GzipFile(fileobj=stored, mode="rb") if stored.start == b"\x1f\x8b" else stored
    try:
        while data := source.read(CHUNK):
            if max(size, unpacked := unpacked + len(data)) > MOST_BYTES:
                raise too_long(file)
            yield data
            if size:
                reader.on_progress(stored.done / size)
    except (EOFError, zlib.error, gzip.BadGzipFile):
        raise InputError.at(Place(file), "the gzip file is damaged, or cut short", "Copy it again.") from None
    reader.keep(path, stored.digest.hexdigest())


def chunks(content: Iterable[bytes], path: str, encoding: str) -> Iterator[str]:
    """Whole lines, each ending in \\n."""
    # A garbled byte spoils one cell, which is counted, and not the whole record.
    bytes_to_text = codecs.getincrementaldecoder(encoding)("replace")
    decoder = io.IncrementalNewlineDecoder(bytes_to_text, translate=True)
    pending = ""
    for data in content:
        text = pending + decoder.decode(data)
        end = text.rfind("\n") + 1
        if len(pending := text[end:]) > CHUNK:
            cause = "this is not a table: it has no line ends"
            raise InputError.at(Place(display_name(path)), cause, "Save the log as CSV.")
        if end:
            yield text[:end]
    if last := (pending + decoder.decode(b"", final=True)).strip("\n\0\x1a"):
        yield last + "\n"
