"""A trial from Python's own values. They are written as a trial file, so that a report can hold them."""

import csv
import datetime
import hashlib
import io
import re
from collections.abc import Iterable, Mapping, Sequence
from itertools import zip_longest
from typing import Any

import numpy as np
import yaml

from trialeval.core.errors import InputError, Place
from trialeval.core.provenance import InputFile, Inputs
from trialeval.model.trial import Trial
from trialeval.parsing.reader import Reader
from trialeval.parsing.yaml_tree import Node, parse_yaml
from trialeval.prepare.trial import read_trial

NAME = "trial.yaml"
_SHOWN_AS = "the mapping"
# The keys that hold a table. A plain mapping of columns could otherwise not be told from one of keys.
_TABLE_KEYS = (
    *("runs", "log", "sea", "swell", "reported", "open_water", "wind_coefficients", "penalty"),
    *("trial_draught", "contract_draught", "eedi_draught", "table"),
)


class _Dumper(yaml.SafeDumper):
    pass


_Dumper.add_representer(
    str, lambda dumper, text: dumper.represent_scalar("tag:yaml.org,2002:str", text, "|" if "\n" in text else None)
)


def trial_from_mapping(mapping: Mapping[str, Any], settings: Iterable[str], exclude: str) -> Trial:
    text = yaml.dump(_plain(mapping, ""), Dumper=_Dumper, sort_keys=False, allow_unicode=True)
    content = text.encode(errors="replace")
    inputs = Inputs({NAME: InputFile(hashlib.sha256(content).hexdigest(), content)}, {})
    try:
        return read_trial(NAME, settings, exclude, inputs=inputs)
    except InputError as error:
        tree = parse_yaml(text, NAME, Reader(NAME))
        problems = (
            one._replace(place=_place(one.place, tree)) if one.place.file == NAME else one for one in error.problems
        )
        raise type(error)(problems) from None


def _place(place: Place, tree: Node) -> Place:
    """The keys that lead to a line, since the user has never seen the lines."""
    words = []
    while isinstance(tree.value, dict) and (
        before := [key for key, one in tree.value.items() if one.line <= place.line]
    ):
        words.append(before[-1])
        tree = tree.value[before[-1]]
    spot = ".".join(words)
    if isinstance(tree.value, str) and place.line > tree.line + 1:
        spot += f", row {place.line - tree.line - 1}"
    return Place(_SHOWN_AS, spot)


def _plain(value: Any, key: str) -> Any:
    if key in _TABLE_KEYS and (rows := _rows(value)):
        text = io.StringIO()
        csv.writer(text, lineterminator="\n").writerows([_cell(cell) for cell in row] for row in rows)
        return text.getvalue()
    if isinstance(value, Mapping):
        # The runs that an exclusion names are no table.
        return {str(name): _plain(member, "" if key == "exclude" else name) for name, member in value.items()}
    if _is_list(value):
        return [_plain(item, key if key == "exclude" else "") for item in value]
    return _cell(value) or None


def _is_list(value: Any) -> bool:
    return isinstance(value, Iterable) and not isinstance(value, str | bytes | Mapping)


def _rows(table: Any) -> list[Sequence[Any]] | None:
    """The header and the rows, or None for what is no table."""
    names = getattr(table, "column_names", None) or getattr(getattr(table, "dtype", None), "names", None)
    names = getattr(table, "columns", None) if names is None else names
    if isinstance(table, Mapping) and "file" not in table and all(map(_is_list, table.values())):
        names = table.keys()
    if names is not None:
        columns = {name: table[name] for name in names}
        index: Any = getattr(table, "index", None)
        if getattr(index, "name", None) is not None and index.name not in columns:  # a DataFrame's times or run numbers
            columns = {index.name: index, **columns}
        return [list(columns), *zip_longest(*columns.values())]
    rows = [row._asdict() if hasattr(row, "_asdict") else row for row in table] if _is_list(table) else []
    if rows and all(isinstance(row, Mapping) and "file" not in row for row in rows):
        header = list(dict.fromkeys(name for row in rows for name in row))
        return [header, *([row.get(name) for name in header] for row in rows)]
    return [list(row) for row in rows] if rows and all(map(_is_list, rows)) else None


def _cell(value: Any) -> str:
    value = value.as_py() if hasattr(value, "as_py") else value
    if isinstance(value, np.timedelta64):
        value = value.astype("timedelta64[us]").item()
    if isinstance(value, datetime.timedelta):
        return f"{value.total_seconds():g} s"
    if value is None or (not isinstance(value, str) and str(value) in ("nan", "NaT", "<NA>")):
        return ""
    if isinstance(value, float | np.floating) and re.fullmatch(r"-?\d{1,3}\.\d{3}", str(value)):
        return f"{value}0"  # 4.512 could be read with a thousands separator
    return str(value).lower() if isinstance(value, bool) else str(value)
