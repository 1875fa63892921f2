"""The LOG of a command: a logger's file, or a YAML file that names one under `log` and says how to read it."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any

from trialeval.core.errors import InputError
from trialeval.inputs.columns.columns import check_unit_keys
from trialeval.inputs.columns.headers import ColumnNames
from trialeval.inputs.columns.options import SHARED_KEYS, TableOptions, read_options
from trialeval.inputs.documents import open_document, read_tree
from trialeval.inputs.trial.file import KEYS, TEST_KEYS
from trialeval.parsing.reader import Reader, display_name
from trialeval.parsing.search import SUFFIXES
from trialeval.parsing.section import Section
from trialeval.parsing.yaml_tree import Node, overridden, with_value

LOG_KEYS = ("log", *SHARED_KEYS)


def is_log_setting(setting: str) -> bool:
    return re.split(r"[.=]", setting)[0].strip() in LOG_KEYS


@contextmanager
def log_document(
    path: str, settings: Sequence[str], flags: Mapping[str, tuple[str, Any]], on_progress: Callable[[float], None]
) -> Iterator[tuple[Section, TableOptions]]:
    """`flags` has the key under `log`, and the value, of each flag. Stops on the problems found meanwhile."""
    reader, is_document = Reader(path, on_progress), path.lower().endswith(SUFFIXES)
    try:
        if is_document:
            tree = read_tree(path, settings, reader)
        else:
            tree = Node({"log": Node(path, display_name(path))}, display_name(path))
            for setting in settings:
                tree = overridden(tree, setting, reader)
        for flag, (key, value) in flags.items():
            tree = with_value(tree, ["log", key], _node(value, flag)) if value else tree
        root = open_document(tree, (*KEYS, *TEST_KEYS) if is_document else ("log",), reader)
        root.require("log", "log.csv")
        options = read_options(root, TableOptions(ColumnNames("log")))
        reader.stop_on_problems()
        yield root, options
        check_unit_keys(options, [reading.header for reading in reader.readings], reader)
        reader.stop_on_problems()
    except InputError as error:
        problems = [*reader.problems, *error.problems]
        raise InputError(p if is_document else p._replace(remedy=_with_flags(p.remedy)) for p in problems) from None


def _node(value: str | tuple, flag: str) -> Node:
    return Node(value if isinstance(value, str) else [_node(item, flag) for item in value], flag)


def _with_flags(remedy: str) -> str:
    """A remedy for a trial file, put for someone who has none."""
    remedy = re.sub(r"`(columns|units): \{(\w+): ([^}]*)\}`", r"`--set \1.\2=\3`", remedy)
    remedy = re.sub(r"`(decimal|date_order|encoding): (\w+)`", r"`--set \1=\2`", remedy)
    return remedy.replace(" to the trial file", "").replace("under `columns`", "with `--set columns.NAME=HEADER`")
