"""A table of a million rows as text. Its digits are looked up for whole columns at once.

A number gets four decimals, or eight in a column below 100. Cells are padded with zero bytes, which are then removed.
"""

from collections.abc import Iterator, Sequence
from functools import cache
from typing import Any

import numpy as np

from .table import Stamps, Table

LONG = 20_000  # rows
_CHUNK = 10_000
_GROUP = 10_000  # four digits, which fill one 32-bit word


def is_long(table: Table) -> bool:
    return table.length > LONG and all(
        isinstance(values, np.ndarray | Stamps) or not any(values) for _, values in table.flat()
    )


def long_text(table: Table, separators: Sequence[str], nothing: str, quote: str = "") -> Iterator[tuple[bytes, float]]:
    """Pieces of text, each with the share that is done. A row has a separator before each cell, and one at its end."""
    columns = [values for _, values in table.flat()]
    for start in range(0, table.length, _CHUNK):
        count = min(_CHUNK, table.length - start)
        parts = []
        for separator, values in zip(separators, columns):
            mark = quote * isinstance(values, Stamps)
            parts += [_repeated(separator + mark, count), _cells(values, start, count, nothing), _repeated(mark, count)]
        rows = np.concatenate([*parts, _repeated(separators[-1], count)], axis=1)
        yield rows.tobytes().translate(None, b"\0"), (start + count) / table.length


def _repeated(text: str, count: int) -> np.ndarray:
    return np.broadcast_to(np.frombuffer(text.encode(), np.uint8), (count, len(text)))


def _cells(values: Any, start: int, count: int, nothing: str) -> np.ndarray:
    if isinstance(values, list):
        return _repeated(nothing, count)
    if isinstance(values, Stamps):
        texts = values.clock.stamps(values.times[start : start + count])
    elif (part := values[start : start + count]).dtype == bool:
        texts = np.where(part, b"true", b"false")
    else:
        return _numbers(part, nothing)
    return texts.view(np.uint8).reshape(count, -1)


@cache
def _digits() -> np.ndarray:
    """The text of each group of four digits: in full, without its leading zeros, and without its trailing ones."""
    full = [b"%04d" % number for number in range(_GROUP)]
    forms = full, [text.lstrip(b"0") for text in full], [text.rstrip(b"0") for text in full]
    return np.array(forms, dtype="S4").view(np.uint32)


def _numbers(values: np.ndarray, nothing: str) -> np.ndarray:
    full, unpadded, trimmed = _digits()
    values = values.astype(float, copy=False) if values.dtype.kind == "f" else values
    known = np.abs(values) < _GROUP**2 - 1
    size = np.where(known, np.abs(values), 0)
    groups = 0 if values.dtype.kind != "f" else 2 if size.max() < 100 else 1
    whole, fraction = np.divmod(np.rint(size * _GROUP**groups).astype(np.int64), _GROUP**groups)
    high, low = np.divmod(whole, _GROUP)
    words = np.zeros((len(values), 4 + groups + (groups == 0)), np.uint32)
    text = words.view(np.uint8)
    text[:, 0] = ord("-") * ((values < 0) & (whole + fraction > 0))
    text[:, 1] = ord("0") * (whole == 0)
    words[:, 1] = unpadded[high]
    words[:, 2] = np.where(high, full[low], unpadded[low])
    text[:, 12] = ord(".") * (fraction > 0)
    first, second = np.divmod(fraction, _GROUP) if groups == 2 else (fraction, None)
    if second is None:
        words[:, 4] = trimmed[first]
    else:
        words[:, 4] = np.where(second, full[first], trimmed[first])
        words[:, 5] = trimmed[second]
    rows = np.flatnonzero(~known)
    others = np.full(len(rows), nothing, dtype=f"S{text.shape[1]}")
    huge = np.isfinite(values[rows])
    others[huge] = [f"{value:.12g}" for value in values[rows][huge].tolist()]
    text[rows] = others.view(np.uint8).reshape(len(rows), text.shape[1])
    return text
