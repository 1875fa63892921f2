"""JSON, written piece by piece so that a table of a million rows is never held as text."""

import json
from collections.abc import Callable, Iterator
from typing import Any

from .long_tables import is_long, long_text
from .table import Table, plain

_encode = json.JSONEncoder(allow_nan=False).encode


def json_line(document: dict[str, Any]) -> str:
    return _encode(plain(document))


def json_pieces(value: Any, on_progress: Callable[[float], None], indent: str = "") -> Iterator[str]:
    """Indented, with a table's row on one line."""
    inner = indent + "  "
    if isinstance(value, Table) and is_long(value):
        first, *others = (f"{_encode(key)}: " for key in value.headers())
        separators = [f",\n{inner}{{{first}", *(f", {key}" for key in others), "}"]
        for index, (text, share) in enumerate(long_text(value, separators, "null", '"')):
            yield text.decode() if index else "[" + text[1:].decode()
            on_progress(share)
        yield f"\n{indent}]"
    elif isinstance(value, Table):
        for index, row in enumerate(value.records()):
            yield f"{',' if index else '['}\n{inner}{_encode(row)}"
        yield f"\n{indent}]" if value.length else "[]"
    elif isinstance(value, dict) and value:
        for index, (key, member) in enumerate(value.items()):
            yield f"{',' if index else '{'}\n{inner}{_encode(key)}: "
            yield from json_pieces(member, on_progress, inner)
        yield f"\n{indent}}}"
    elif isinstance(value, list) and value and isinstance(value[0], dict):
        for index, member in enumerate(value):
            yield f"{',' if index else '['}\n{inner}"
            yield from json_pieces(member, on_progress, inner)
        yield f"\n{indent}]"
    else:
        yield _encode(plain(value))
