"""JSON, written piece by piece so that a table of a million rows is never held as text."""

import json
from collections.abc import Iterator
from typing import Any

from .table import Table, plain

_encode = json.JSONEncoder(allow_nan=False).encode


def json_line(document: dict[str, Any]) -> str:
    return _encode(plain(document))


def json_pieces(value: Any, indent: str = "") -> Iterator[str]:
    """Indented, with a table's row on one line."""
    inner = indent + "  "
    if isinstance(value, Table):
        for index, row in enumerate(value.records()):
            yield f"{',' if index else '['}\n{inner}{_encode(row)}"
        yield f"\n{indent}]" if value.length else "[]"
    elif isinstance(value, dict) and value:
        for index, (key, member) in enumerate(value.items()):
            yield f"{',' if index else '{'}\n{inner}{_encode(key)}: "
            yield from json_pieces(member, inner)
        yield f"\n{indent}}}"
    elif isinstance(value, list) and value and isinstance(value[0], dict):
        for index, member in enumerate(value):
            yield f"{',' if index else '['}\n{inner}"
            yield from json_pieces(member, inner)
        yield f"\n{indent}]"
    else:
        yield _encode(plain(value))
