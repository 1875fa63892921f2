"""YAML as a tree of text with line numbers.

Only the parser's events are used. So no object is ever constructed, and `12:56` and `074` stay as typed.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import Any, NamedTuple, NoReturn

import yaml

from trialeval.core.errors import InputError, Place

from .reader import Reader, quoted

MOST_DEPTH = 20
MOST_VALUES = 250_000  # with every alias expanded
_LOADER = getattr(yaml, "CBaseLoader", yaml.BaseLoader)
_NULLS = frozenset(("", "~", "null", "Null", "NULL"))
_PLAIN_TAGS = {None, "!", *(f"tag:yaml.org,2002:{tag}" for tag in ("str", "int", "float", "map", "seq"))}
_TOO_DEEP = f"the nesting is deeper than the limit of {MOST_DEPTH}", "Flatten it."
_BACKSLASH = (
    "inside double quotes, a backslash starts an escape",
    "Put a Windows path in single quotes, or write it with forward slashes.",
)
_MANGLED_PATH = re.compile(
    r"[^,;]*[\0-\x1f\x85\u2028\u2029][^,;]*\.(csv|tsv|txt|dat|nmea|gz|xlsx?|ods|ya?ml)", re.IGNORECASE
)
_SYNTAX_REMEDY = "Indent with blanks, not tabs, close every bracket and quote, and put quotes around text with ': '."


class Node(NamedTuple):
    value: str | list[Node] | dict[str, Node] | None
    file: str
    line: int = 0  # of its key, where it has one; 0 for a value from the command line

    @property
    def place(self) -> Place:
        return Place.on_line(self.file, self.line) if self.line else Place(self.file)


def parse_yaml(text: str, file: str, reader: Reader, numbered: bool = True) -> Node:
    try:
        return _Builder(yaml.parse(text, _LOADER), file, reader, numbered).document()
    except yaml.MarkedYAMLError as error:
        marks = [mark.line + 1 for mark in (error.problem_mark, error.context_mark) if mark is not None]
        cause = f"this is not valid YAML: {error.problem}"
        if "nesting" in cause:  # the parser looks ahead, and may meet its own limit first
            raise InputError.at(Place(file, f"line {marks[0]}" if marks else ""), *_TOO_DEEP) from None
        if len(set(marks)) > 1:
            cause += f" (in what starts on line {marks[1]})"
        place = Node(None, file, marks[0] if marks and numbered else 0).place
        if re.search("escape|hex", cause, re.IGNORECASE):
            raise InputError.at(place, *_BACKSLASH) from None
    except (yaml.YAMLError, UnicodeError):
        found = re.search(r"[\0-\x08\x0b-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]", text)
        place = Place(file, f"line {text.count(chr(10), 0, found.start()) + 1}" if found else "")
        raise InputError.at(place, "there is a control character here", "Remove it, and save as UTF-8.") from None
    raise InputError.at(place, cause, _SYNTAX_REMEDY, is_misspelt=True)


class _Builder:
    def __init__(self, events: Iterator[Any], file: str, reader: Reader, numbered: bool) -> None:
        self.events = events
        self.file = file
        self.reader = reader
        self.numbered = numbered
        self.anchors: dict[str, tuple[Node, int]] = {}
        self.count = 0

    def document(self) -> Node:
        documents = [
            self.node(next(self.events), 0) for event in self.events if isinstance(event, yaml.DocumentStartEvent)
        ]
        documents = [node for node in documents if node.value is not None] or [Node(None, self.file, 1)]
        if len(documents) > 1:
            raise InputError.at(documents[1].place, "a second YAML document starts", "Keep one trial in a file.")
        return documents[0]

    def node(self, event: Any, depth: int) -> Node:
        kind = type(event)
        before = self.count
        line = event.start_mark.line + 1 if self.numbered else 0
        self.count += 1
        if kind is yaml.AliasEvent:
            if event.anchor not in self.anchors:
                self.refuse(line, f"the alias *{event.anchor} refers to nothing", "Put quotes around this text.")
            node, size = self.anchors[event.anchor]
            self.count += size
        elif event.tag not in _PLAIN_TAGS:
            self.refuse(line, f"the tag {quoted(event.tag)} is not allowed", "Remove it, or put quotes around it.")
        elif kind is yaml.ScalarEvent:
            if event.style == '"' and len(event.value) < 260 and _MANGLED_PATH.fullmatch(event.value):
                self.refuse(line, *_BACKSLASH)
            node = Node(None if not event.style and event.value in _NULLS else event.value, self.file, line)
        elif depth >= MOST_DEPTH:
            self.refuse(line, *_TOO_DEEP)
        elif kind is yaml.SequenceStartEvent:
            node = Node([self.node(item, depth + 1) for item in self.until(yaml.SequenceEndEvent)], self.file, line)
        else:
            node = Node(self.mapping(depth + 1), self.file, line)
        if self.count > MOST_VALUES:
            cause = f"with its aliases expanded, the file passes the limit of {MOST_VALUES} values"
            self.refuse(line, cause, "Keep only the trial in it.")
        if event.anchor and kind is not yaml.AliasEvent:
            # A long text counts for more, since every use of it is parsed anew.
            length = len(node.value) // 20 if isinstance(node.value, str) else 0
            self.anchors[event.anchor] = (node, self.count - before + length)
        return node

    def mapping(self, depth: int) -> dict[str, Node]:
        members: dict[str, Node] = {}
        merged: dict[str, Node] = {}
        for event in self.until(yaml.MappingEndEvent):
            key = self.node(event, depth)
            value = self.node(next(self.events), depth)
            if not isinstance(key.value, str):
                self.reader.problem(key.place, "a key is missing here", "Write `name: value`.")
            elif key.value == "<<" and isinstance(value.value, dict):
                merged |= value.value
            elif key.value in members and value.value is None:
                continue  # an empty key says nothing, so a filled one may be pasted below or above a template's
            elif key.value in members and members[key.value].value is not None:
                cause = f"duplicate key {quoted(key.value)}, first given on line {members[key.value].line}"
                self.reader.problem(key.place, cause, "Keep one of the two.")
            else:
                members[key.value] = Node(value.value, self.file, key.line)
        return merged | members

    def until(self, end: type) -> Iterator[Any]:
        while type(event := next(self.events)) is not end:
            yield event

    def refuse(self, line: int, cause: str, remedy: str) -> NoReturn:
        raise InputError.at(Node(None, self.file, line).place, cause, remedy)


def overridden(root: Node, setting: str, reader: Reader) -> Node:
    """The tree with `a.b=value` applied. An empty value removes the key."""
    origin = f"--set {setting}"
    key, equals, text = setting.partition("=")
    path = [part.strip() for part in key.split(".")]
    if not equals or not all(path) or len(path) > MOST_DEPTH:
        raise InputError.at(
            Place(origin), "this is no KEY=VALUE", "Write, say, --set conventions.water=polynomial.", True
        )
    text = text.strip()
    if text.startswith(("{", "[", '"', "'")) and path not in (["title"], ["id"]):
        value = parse_yaml(text, origin, reader, numbered=False)
    else:
        value = Node(None if text in _NULLS else text, origin)
    return with_value(root, path, value)


def with_value(root: Node, path: list[str], value: Node) -> Node:
    return _put(root, path, value, value.file, "")


def _put(node: Node, path: list[str], value: Node, origin: str, parent: str) -> Node:
    if not path:
        return value
    key = path[0]
    rest = path[1:]
    if isinstance(node.value, list) and (parent != "log" or key.isdecimal()):
        if not (key.isdecimal() and 1 <= int(key[:9]) <= len(node.value)):
            cause = f"{parent} is a list of {len(node.value)}, with no item {quoted(key)}"
            raise InputError.at(Place(origin), cause, "Count its items from 1, or set the whole list.")
        items = list(node.value)
        items[int(key) - 1] = _put(items[int(key) - 1], rest, value, origin, key)
        return node._replace(value=items)
    if isinstance(node.value, dict):
        members = dict(node.value)
    else:  # the short forms `current: tide` and `runs: runs.xlsx` keep their meaning
        members = {} if node.value is None else {"model" if parent == "current" else "file": node}
    members[key] = _put(members.get(key, Node(None, origin)), rest, value, origin, key)
    return node._replace(value=members)
