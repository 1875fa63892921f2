"""The files that `log` names: one, a list, or a pattern, each with its own options."""

import os
import re
from typing import NamedTuple

from trialeval.core.errors import InputError
from trialeval.core.patterns import matching_files
from trialeval.inputs.columns.options import TABLE_KEYS, TableOptions, read_options, table_source
from trialeval.inputs.documents import quantity_at
from trialeval.parsing.reader import quoted
from trialeval.parsing.section import Section
from trialeval.parsing.tables import is_path
from trialeval.parsing.yaml_tree import Node


class LogSource(NamedTuple):
    node: Node
    path: str | None  # None for a table in the file itself
    options: TableOptions
    offset: float = 0.0  # to be added to its times
    is_argument: bool = False  # named on the command line


def log_sources(
    root: Section, options: TableOptions, more_keys: tuple[str, ...]
) -> tuple[list[LogSource], Section | None]:
    node, options, section = table_source(root, "log", options, (*more_keys, "offset"))
    offset = (section and quantity_at(section, "offset")) or 0.0
    items = node.value if isinstance(node.value, list) else [node]
    if not items or not all(
        _is_file(item) or (isinstance(item.value, dict) and "file" in item.value) for item in items
    ):
        return [LogSource(node, None, options, offset)], section
    sources = {}
    for item in items:
        own = options
        shift = offset
        if isinstance(item.value, dict):
            entry = Section(item, "log", (*TABLE_KEYS, "offset"), root.reader)
            item = item.value["file"]
            own = read_options(entry, options)
            shift += quantity_at(entry, "offset") or 0.0
            if not _is_file(item):
                raise InputError.at(item.place, "one file or pattern is expected here", "Write `file: shaft.csv`.")
        name = str(item.value)
        is_argument = item.file == name and not item.line
        for path in _matches(name if is_argument else root.reader.resolve(name), item):
            sources[os.path.normcase(os.path.abspath(path))] = LogSource(item, path, own, shift, is_argument)
    # The result, and its hash, must not depend on the order in which the files are named.
    return [sources[key] for key in sorted(sources)], section


def _is_file(node: Node) -> bool:
    return is_path(node) and not str(node.value).endswith("\n")


def _matches(path: str, node: Node) -> list[str]:
    found = matching_files(path)
    if found == [path] and (os.path.lexists(path) or not re.search(r"[*?]", path)):
        return found
    if found := [match for match in found if os.path.isfile(match)]:
        return found
    raise InputError.at(node.place, f"no file matches {quoted(str(node.value))}", "Check the pattern.")
