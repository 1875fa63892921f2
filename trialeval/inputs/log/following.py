"""Follows logs that grow. Each time, only a file's start and its new lines are parsed."""

import copy
import hashlib
import io
import os
from collections.abc import Callable
from contextlib import suppress
from typing import Any, BinaryIO, NamedTuple

import numpy as np

from trialeval.core.errors import InputError, Place
from trialeval.inputs.log.gpx import is_gpx
from trialeval.inputs.log.samples import START, LogSamples
from trialeval.model.quantities import OPTIONAL
from trialeval.model.record import usual_step
from trialeval.parsing.lines import MOST_BYTES
from trialeval.parsing.reader import Reader
from trialeval.parsing.tables import is_workbook

_JOIN = 30.0  # s before the last known sample, where the new samples take over. A speed from positions needs them
_OVERLAP = 4 * _JOIN
_LEAST_OVERLAP = 5000  # bytes

Parse = Callable[[BinaryIO], list[LogSamples]]


class _Followed(NamedTuple):
    start: bytes  # whole lines, with the header
    end: bytes  # the last lines that were read, to be read again
    size: int  # of all that was read
    digest: Any
    parts: list[LogSamples]


class Follower:
    def __init__(self) -> None:
        self._files: dict[str, _Followed] = {}
        self.bytes_read = 0

    def read(self, path: str, named_at: Place | None, reader: Reader, parse: Parse) -> list[LogSamples]:
        """A file is closed before it is parsed. One that was rewritten, and not added to, is read whole again."""
        known = self._files.pop(path, None)
        found = None
        if known:
            notes, problems = len(reader.notes), len(reader.problems)
            with suppress(InputError):
                found = self._continued(known, path, named_at, reader, parse)
            if found is None:
                del reader.notes[notes:], reader.problems[problems:]
        if found is None:
            with reader.opened(path, named_at) as stream:
                data = stream.read(min(os.fstat(stream.fileno()).st_size, MOST_BYTES + 1))
            self.bytes_read += len(data)
            if not _is_plain_text(data):
                return parse(io.BytesIO(data))
            data = _whole_lines(data)
            found = _followed(
                _whole_lines(data[:START]), data, len(data), hashlib.sha256(data), parse(io.BytesIO(data))
            )
        self._files[path] = found
        reader.keep(path, found.digest.hexdigest())
        return [_copied(part) for part in found.parts]

    def _continued(
        self, known: _Followed, path: str, named_at: Place | None, reader: Reader, parse: Parse
    ) -> _Followed | None:
        if known.size - len(known.end) < len(known.start):
            return None
        with reader.opened(path, named_at) as stream:
            start = stream.read(len(known.start))
            stream.seek(known.size - len(known.end))
            end = _whole_lines(stream.read())
        self.bytes_read += len(start) + len(end)
        if start != known.start or not end.startswith(known.end):
            return None
        new = {_key(part): part for part in parse(io.BytesIO(start + end))}
        if any(_key(old) in new and new[_key(old)].clock != old.clock for old in known.parts):
            return None
        parts = [_extended(old, new.pop(_key(old), None)) for old in known.parts]
        digest = known.digest.copy()
        digest.update(end[len(known.end) :])
        return _followed(start, end, known.size + len(end) - len(known.end), digest, [*parts, *new.values()])


def _followed(start: bytes, last_read: bytes, size: int, digest: Any, parts: list[LogSamples]) -> _Followed:
    span = max(len(part.time) * usual_step(part.time[-1000:]) for part in parts)
    overlap = max(int(size * _OVERLAP / span), _LEAST_OVERLAP)
    cut = last_read.rfind(b"\n", 0, max(len(last_read) - overlap, 0)) + 1
    return _Followed(start, last_read[cut:], size, digest, parts)


def _is_plain_text(data: bytes) -> bool:
    return b"\n" in data[:START] and b"\0" not in data[:200] and not (is_workbook(data) or is_gpx(data))


def _whole_lines(data: bytes) -> bytes:
    return data[: data.rfind(b"\n") + 1]


def _key(part: LogSamples) -> tuple[str, ...]:
    return part.source, *sorted(name for name in part.values if name not in OPTIONAL)


def _extended(old: LogSamples, new: LogSamples | None) -> LogSamples:
    if new is None or new.time[-1] <= old.time[-1]:
        return old
    kept = old.time <= old.time[-1] - _JOIN
    added = new.time > old.time[-1] - _JOIN
    kept |= old.time < new.time[added][0]

    def column(part: LogSamples, name: str, rows: np.ndarray) -> np.ndarray:
        return part.values[name][rows] if name in part.values else np.full(rows.sum(), np.nan)

    values = {name: np.append(column(old, name, kept), column(new, name, added)) for name in old.values | new.values}
    return old._replace(time=np.append(old.time[kept], new.time[added]), values=values)


def _copied(part: LogSamples) -> LogSamples:
    """The later steps change a table in place."""
    columns = copy.copy(part.columns)
    columns.by_name = {name: copy.copy(column) for name, column in columns.by_name.items()}
    return part._replace(values={name: values.copy() for name, values in part.values.items()}, columns=columns)
