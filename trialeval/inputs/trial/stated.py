"""Lists what a trial file states, with each key's role from the table of keys."""

from collections.abc import Iterator
from contextlib import suppress
from typing import Any

from trialeval.core.findings import listing
from trialeval.core.units import NUMBER, Kind
from trialeval.inputs.columns.headers import ColumnNames, recognise
from trialeval.model.keys import CHOICE, KEYS, READING, RECORD, in_own_place, keys_under
from trialeval.model.stated import Stated
from trialeval.parsing.naming import IGNORE
from trialeval.parsing.numbers import CellError, read_quantity, split_number
from trialeval.parsing.reader import Reader
from trialeval.parsing.section import plain_number
from trialeval.parsing.unit_names import dimension_of, horsepower_named, plain_text
from trialeval.parsing.yaml_tree import Node

from .meaning import meaning_of

Path = tuple[str, ...]
_LAYOUT = ("columns", "units", "sources")
_MOST_TEXT = 400
_MOST_ITEMS = 60


def stated_keys(tree: Node, reader: Reader) -> dict[Path, Stated]:
    """By the keys that lead to each value. `reader` has read the file, and knows what its values mean."""
    found = dict(_walk(tree, (), RECORD, reader))
    format_number = Stated("format", KEYS["format"].role, str(reader.format), str(reader.format))
    return found | {("format",): format_number}


def _members(node: Node) -> dict[str, Node]:
    members = node.value if isinstance(node.value, dict) else {}
    return {name: member for name, member in members.items() if member.value is not None}


def _walk(node: Node, path: Path, role: str, reader: Reader) -> Iterator[tuple[Path, Stated]]:
    """`role` is that of the key above, and holds for a key that the table does not list."""
    dotted = ".".join(path)
    key = KEYS.get(in_own_place(dotted))
    role = key.role if key else role
    has_own_keys = isinstance(node.value, dict) and keys_under(in_own_place(dotted)) and dotted not in reader.values
    if has_own_keys:
        for name, member in _members(node).items():
            yield from _walk(member, (*path, name), role, reader)
        return
    value = reader.values[dotted] if dotted in reader.values else _plain(node, key.kind if key else None)
    default = reader.defaults.get(dotted, reader.usual_values.get(dotted))
    if key and key.default is not None:
        default = _plain(Node(key.default, node.file), key.kind)
    lent = dict(named for own, named in reader.lent.items() if f"{own}.".startswith(f"{dotted}."))
    meaning = meaning_of(in_own_place(dotted), reader.meanings.get(dotted, value), default, lent)
    if dotted == "conventions.priors.from":  # its value covers only her speeds and powers
        meaning = list(lent.values())
    if value == reader.usual_values.get(dotted):
        value = None
    words = "" if isinstance(node.value, str) else _in_words(node)
    yield path, Stated(dotted, role, _typed(node), value, meaning, lent, words)
    if role == RECORD:
        yield from _choices_in_layout(node, path, reader)


def _choices_in_layout(node: Node, path: Path, reader: Reader) -> Iterator[tuple[Path, Stated]]:
    """Most of a table's layout is a record. It is a choice where it scales a column, drops one, or picks a meter.

    It is a way of reading where it says which horsepower is meant.
    """
    if isinstance(node.value, list) and path[0] == "log":
        for number, item in enumerate(node.value[:100], 1):
            yield from _choices_in_layout(item, (*path, str(number)), reader)
    for name, member in _members(node).items():
        own = (*path, name)
        if _is_choice(own, member, reader):
            yield own, Stated(".".join(own), CHOICE, _typed(member), _plain(member, None))
        elif path[-1] == "units" and (horsepower := horsepower_named(_typed(member))):
            yield own, Stated(".".join(own), READING, _typed(member), horsepower)
        else:
            yield from _choices_in_layout(member, own, reader)


def _is_choice(path: Path, node: Node, reader: Reader) -> bool:
    if not isinstance(node.value, str) or not set(path) & set(_LAYOUT):
        return False
    if path[-1] in ("scale", "full_scale") or path[-2] == "sources" or "×" in path[-1] + node.value:
        return True
    if node.value != IGNORE:
        return False
    header = recognise(path[-1], ColumnNames("runs"))
    if header is None or header.quantity in ("run", "date", "time"):
        return False
    return not any((one.quantity or "").startswith(header.quantity) for one in reader.readings)


def _typed(node: Node) -> str:
    """On one line, as YAML would have it there. A table is only named."""
    if isinstance(node.value, dict):
        text = "{" + ", ".join(f"{name}: {_typed(member)}" for name, member in _members(node).items()) + "}"
    elif isinstance(node.value, list):
        text = "[" + ", ".join(map(_typed, node.value[:_MOST_ITEMS])) + "]"
    elif "\n" in (node.value or "").strip():
        text = "a table"
    else:
        text = " ".join((node.value or "").split())
    return text if len(text) <= _MOST_TEXT else f"{text[: _MOST_TEXT - 1]}…"


def _in_words(node: Node) -> str:
    """`{model: polynomial, order: 3}` as `model polynomial, order 3`, and `[8, 9]` as `8 and 9`."""
    if isinstance(node.value, dict):
        parts = []
        for name, member in _members(node).items():
            words = _in_words(member)
            if isinstance(member.value, dict):
                words = f"({words})"
            parts.append(f"{name.replace('_', ' ')} {words}")
        return ", ".join(parts)
    if isinstance(node.value, list):
        items = [_in_words(item) for item in node.value[:_MOST_ITEMS]]
        if len(node.value) > _MOST_ITEMS:
            items.append(f"{len(node.value) - _MOST_ITEMS} more")
        is_nested = any(isinstance(item.value, dict | list) for item in node.value)
        return "; ".join(items) if is_nested else listing(items)
    return _typed(node)


def _plain(node: Node, kind: Kind | None) -> Any:
    """A value without its spelling, for a key whose reader has not said what it means."""
    if isinstance(node.value, dict):
        return {name: _plain(member, None) for name, member in _members(node).items()}
    if isinstance(node.value, list):
        return [_plain(item, None) for item in node.value]
    text = " ".join(plain_text(node.value or "").split())
    if len(text) < 60:
        with suppress(CellError):
            dimension = dimension_of(split_number(text, NUMBER).unit) or "number"
            if kind or dimension != "wind force":
                return plain_number(read_quantity(text, kind or Kind(dimension, "-")))
    return text.casefold()
