"""Typed values from a mapping in a YAML file. A fault is recorded, and the default returned."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterable, Mapping
from typing import Any, NamedTuple

from trialeval.core.errors import Place
from trialeval.core.units import Kind

from .numbers import CellError, read_quantity
from .reader import Reader, nearest, quoted
from .unit_names import plain_text
from .yaml_tree import Node


class RunNames(NamedTuple):
    numbers: Collection[int]
    labels: Mapping[str, int] = {}  # such as 1A, in capitals


def plain_number(value: float) -> str:
    """A number without the noise that a conversion of its unit leaves."""
    return f"{value:z.8g}"


class Section:
    def __init__(self, node: Node, name: str, keys: Collection[str] | None, reader: Reader) -> None:
        """`keys` are the known ones; None admits any."""
        self.name = name
        self.place = node.place
        self.reader = reader
        self.members: dict[str, Node] = {}
        self._paths: dict[str, str] = {}  # of the keys that came from another section
        self.is_broken = not isinstance(node.value, dict) and node.value is not None
        if self.is_broken:
            example = f", such as `{next(iter(keys))}: ...`" if keys else ""
            reader.problem(node.place, f"{name or 'the file'} must hold keys with values", f"Write them{example}.")
        for key, member in node.value.items() if isinstance(node.value, dict) else ():
            if keys is not None and key not in keys:
                remedy = nearest(key, keys)
                if member.value is None and (" " in key or key[:1].isdigit()):
                    remedy = "Write `key: value` with a blank; inside { }, a value with a comma needs quotes."
                reader.problem(member.place, f"unknown key {quoted(self.path(key))}", remedy, is_misspelt=True)
            elif member.value is not None:
                self.members[key] = member

    def __contains__(self, key: str) -> bool:
        return key in self.members

    def path(self, key: str) -> str:
        return self._paths.get(key) or (f"{self.name}.{key}" if self.name else key)

    def expect(self, paths: Mapping[str, str]) -> None:
        """Says under which path each of these keys belongs, for a section that gathers keys from others."""
        self._paths |= paths

    def adopt(self, other: Section, keys: Iterable[str]) -> None:
        """Takes in these keys of another section, for what may stand in either. One from --set replaces the file's."""
        for key in keys:
            if key not in other:
                continue
            is_in_file = other.members[key].line > 0
            if key in self and is_in_file == (self.members[key].line > 0):
                other.problem(key, f"it is given as {self.path(key)} too", "Keep one of the two.")
            elif key not in self or not is_in_file:
                self.members[key] = other.members[key]
                self._paths[key] = other.path(key)

    def place_of(self, key: str) -> Place:
        return self.members[key].place if key in self else self.place

    def problem(self, key: str, cause: str, remedy: str, is_misspelt: bool = False) -> None:
        self.reader.rejected.add(key)
        self.reader.problem(self.place_of(key), f"{self.path(key)}: {cause}", remedy, is_misspelt)

    def lacks(self, key: str, needed: Iterable[str], cause: str, remedy: str) -> None:
        """A problem of this key, for want of others. It is none if one of those was given, and rejected."""
        if self.reader.rejected.isdisjoint(needed):
            self.problem(key, cause, remedy)

    def require(self, key: str, example: str) -> None:
        if key not in self and not self.is_broken:
            self.reader.problem(self.place, f"{self.path(key)} is missing", f"Add it, as in `{key}: {example}`.")

    def section(self, key: str, keys: Collection[str] | None) -> Section:
        absent = Node(None, self.place.file, self.place.line)
        return Section(self.members.get(key, absent), self.path(key), keys, self.reader)

    def holds_mapping(self, key: str) -> bool:
        return key in self and isinstance(self.members[key].value, dict)

    def items(self, key: str) -> list[Node]:
        """A list; a single item may stand for a list of one."""
        if key not in self:
            return []
        node = self.members[key]
        return node.value if isinstance(node.value, list) else [node]

    def text(self, key: str) -> str | None:
        if key not in self:
            return None
        value = self.members[key].value
        if isinstance(value, str):
            return value.strip()
        self.problem(key, "one value is expected here", "Give one; text that starts with [ or { needs quotes.")
        return None

    def quantity(self, key: str, kind: Kind, possible: tuple[float, float] | None = None) -> float | None:
        """`possible` is narrower than the kind's range, where the rest of the file rules more out."""
        if (text := self.text(key)) is None:
            return None

        def report(number: str) -> None:
            message = f"{self.path(key)}: {quoted(text)} was read as {number}."
            self.reader.note("reading", message, "Write it without a thousands separator, or with other decimals.")

        try:
            value = read_quantity(text, kind, possible, report)
        except CellError as error:
            self.problem(key, error.cause, error.remedy)
            return None
        self.means(key, plain_number(value))
        return value

    def means(self, key: str, value: Any, usual: Any = None) -> None:
        """Records what a key was read as, and what holds without it, so that two files can be compared."""
        self.reader.values[self.path(key)] = value
        if usual is not None:
            self.reader.usual_values[self.path(key)] = usual

    def choice(self, key: str, options: Collection[str], default: str | None = None) -> str:
        """One of the options. Unless a default is named, it is the first of them."""
        default = default or next(iter(options))
        text = self.text(key)
        if text is not None:
            word = re.sub("[ -]", "_", plain_text(text).lower())
            if word in options:
                self.means(key, word, default)
                return word
            self.problem(key, f"unknown choice {quoted(text)}", nearest(text, options), is_misspelt=True)
        return default

    def integer(self, key: str, low: int, high: int) -> int | None:
        text = self.text(key)
        if text is None:
            return None
        if re.fullmatch(r"\d{1,9}(\.0*)?", text, re.ASCII) and low <= float(text) <= high:
            return int(float(text))
        self.problem(key, f"{quoted(text)} is not allowed", f"Give a whole number from {low} to {high}.")
        return None

    def run_numbers(self, key: str, existing: RunNames | None) -> tuple[int, ...]:
        """Runs as a list, or as `1, 2` or `1-4`. `existing` is None where the run table could not be read."""
        texts = [item.value if isinstance(item.value, str) else "?" for item in self.items(key)]
        try:
            return parse_run_numbers(",".join(texts), existing) if texts else ()
        except CellError as error:
            self.problem(key, error.cause, error.remedy)
            return ()


def parse_run_numbers(text: str, existing: RunNames | None) -> tuple[int, ...]:
    numbers: set[int] = set()
    for part in re.split(r"[,;\s]+", re.sub(r"\s*[-–]\s*", "-", text).strip(" ,;")):
        if existing is None:
            continue
        if part.upper() in existing.labels:
            numbers.add(existing.labels[part.upper()])
            continue
        found = re.fullmatch(r"(\d{1,6})(?:-(\d{1,6}))?", part, re.ASCII)
        if found is None or int(found[2] or found[1]) < int(found[1]):
            raise CellError(f"{quoted(text)} is no list of runs", "Write their numbers, as in 1,2 or 1-4.")
        first, last = int(found[1]), int(found[2] or found[1])
        if missing := [number for number in (first, last) if number not in existing.numbers]:
            remedy = f"The runs are numbered from {min(existing.numbers)} to {max(existing.numbers)}."
            raise CellError(f"there is no run {missing[0]}", remedy)
        numbers.update(number for number in existing.numbers if first <= number <= last)
    return tuple(sorted(numbers))
