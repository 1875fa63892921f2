"""The LOG of a command: a logger's files, or a YAML file that names one under `log` and says how to read it."""

import os
import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from fnmatch import fnmatch
from typing import Any

from trialeval.core.errors import InputError, Place, Problem
from trialeval.inputs.columns.columns import check_unit_keys
from trialeval.inputs.columns.headers import ColumnNames
from trialeval.inputs.columns.options import SHARED_KEYS, TableOptions, read_options
from trialeval.inputs.documents import TEST_KEYS, TRIAL_FILE_KEYS, open_document, read_tree
from trialeval.parsing.reader import KeyRemedy, Reader, display_name
from trialeval.parsing.search import SUFFIXES
from trialeval.parsing.section import Section
from trialeval.parsing.yaml_tree import Node, overridden, with_value

LOG_KEYS = ("log", *SHARED_KEYS)


def is_log_setting(setting: str) -> bool:
    return re.split(r"[.=]", setting)[0].strip() in LOG_KEYS


@contextmanager
def log_document(
    paths: Sequence[str],
    offsets: Sequence[str],
    settings: Sequence[str],
    flags: Mapping[str, tuple[str, Any]],
    on_progress: Callable[[float], None],
) -> Iterator[tuple[Section, TableOptions]]:
    """`flags` has the key under `log`, and the value, of each flag. Stops on the problems found meanwhile."""
    path = paths[0]
    reader = Reader(path, on_progress)
    is_document = any(one.lower().endswith(SUFFIXES) for one in paths)
    try:
        if is_document:
            if len(paths) > 1 or offsets:
                cause = "a YAML file names its logs and their offsets itself"
                raise InputError.at(Place("LOG"), cause, "Give it alone, and list them under `log`.")
            tree = read_tree(path, settings, reader)
        else:
            tree = Node({"log": Node({"file": _files(paths, offsets)}, display_name(path))}, display_name(path))
            for setting in settings:
                tree = overridden(tree, setting, reader)
        for flag, (key, value) in flags.items():
            if value:
                tree = with_value(tree, ["log", key], _node(value, flag))
        root = open_document(tree, (*TRIAL_FILE_KEYS, *TEST_KEYS) if is_document else ("log",), reader)
        root.require("log", "log.csv")
        options = read_options(root, TableOptions(ColumnNames("log")))
        reader.stop_on_problems()
        yield root, options
        check_unit_keys(options, [reading.header for reading in reader.readings], reader)
        reader.stop_on_problems()
    except InputError as error:
        problems = [*reader.problems, *error.problems]
        raise InputError(problems if is_document else map(_with_flag, problems)) from None


def _files(paths: Sequence[str], offsets: Sequence[str]) -> Node:
    """A file that is named again with its offset counts once, with that offset."""
    items = [Node(path, path) for path in paths]
    for offset in offsets:
        name, _, duration = offset.rpartition("=")
        matching = [path for path in paths if name in (path, os.path.basename(path)) or fnmatch(path, f"*{name}")]
        if not name or not matching:
            raise InputError.at(
                Place(f"--offset {offset}"), "this names none of the logs", "Write, say, shaft.csv=-16s."
            )
        items += [
            Node({"file": Node(path, path), "offset": Node(duration, "--offset")}, "--offset") for path in matching
        ]
    return Node(items, display_name(paths[0]))


def _node(value: str | tuple, flag: str) -> Node:
    return Node(value if isinstance(value, str) else [_node(item, flag) for item in value], flag)


def _with_flag(problem: Problem) -> Problem:
    return problem._replace(remedy=problem.remedy.with_flag) if isinstance(problem.remedy, KeyRemedy) else problem
