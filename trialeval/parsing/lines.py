"""A long text file, a few megabytes at a time."""

import codecs
import hashlib
import io
import os
from collections.abc import Iterator
from contextlib import suppress
from typing import BinaryIO

from trialeval.core.errors import InputError, Place

from .reader import Reader, display_name

MOST_ROWS = 5_000_000
MOST_BYTES = 2_000_000_000
CHUNK = 1_000_000  # bytes; no line may be longer


def too_long(file: str) -> InputError:
    cause = f"the log passes the limit of {MOST_ROWS:,} rows or {MOST_BYTES / 1e9:g} GB"
    return InputError.at(Place(file), cause, "Split it, for example by the day.")


def chunks(stream: BinaryIO, start: bytes, path: str, encoding: str, reader: Reader) -> Iterator[str]:
    """Whole lines, each ending in \\n. `start` is what has been read from the stream already."""
    file, size, done, pending = display_name(path), 0, 0, ""
    with suppress(OSError):  # a pipe has no size
        size = os.fstat(stream.fileno()).st_size
    # A garbled byte spoils one cell, which is counted, and not the whole record.
    bytes_to_text = codecs.getincrementaldecoder(encoding)("replace")
    decoder, digest, data = io.IncrementalNewlineDecoder(bytes_to_text, translate=True), hashlib.sha256(), start
    while data:
        done += len(data)
        if max(size, done) > MOST_BYTES:
            raise too_long(file)
        digest.update(data)
        text = pending + decoder.decode(data)
        end = text.rfind("\n") + 1
        if len(pending := text[end:]) > CHUNK:
            raise InputError.at(Place(file), "this is not a table: it has no line ends", "Save the log as CSV.")
        if end:
            yield text[:end]
        if size:
            reader.on_progress(done / size)
        data = stream.read(CHUNK)
    reader.digests[path] = digest.hexdigest()
    if last := (pending + decoder.decode(b"", final=True)).strip("\n\0\x1a"):
        yield last + "\n"
