"""What changed since an earlier `batch --csv`."""

import csv
import io
import math
import os
from collections import Counter
from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

from trialeval.core.errors import InputError, Place
from trialeval.parsing.reader import Reader, quoted
from trialeval.parsing.tables import is_workbook
from trialeval.render.csv_format import text_of

# The results that are watched, each with its wording.
NUMBERS = {
    "reference_speed_kn": ("speed", " kn"),
    "speed_kn": ("speed at the contract's conditions", " kn"),
    "reference_speed_radius_kn": ("radius", " kn"),
    "reference_power_kw": ("at a power of", " kW"),
    "shaft_speed_rpm": ("shaft speed", " rpm"),
    "power_kw": ("power", " kW"),
}
TEXTS = ("id", "file", "input_sha256", "status", "verdict")
TOLERANCE = 1e-6  # relative: Excel keeps about ten digits
MOST_BYTES = 500_000_000


class TrialChange(NamedTuple):
    id: str
    file: str
    kinds: list[str]  # new, missing, input, result, verdict, status
    speed_change: float | None = None  # kn
    details: str | None = None


class Baseline:
    def __init__(self, path: str) -> None:
        self.rows = list(_read_rows(path))
        self.unmatched = {_same_file(row["file"]): row for row in self.rows}
        self.waiting: list[Mapping[str, Any]] = []
        self.found: list[TrialChange] = []

    def add(self, row: Mapping[str, Any]) -> None:
        if (old := self.unmatched.pop(_same_file(row["file"]), None)) is None:
            self.waiting.append({key: row[key] for key in (*TEXTS, *NUMBERS)})
        else:
            self.found += _change(old, row)

    def changes(self) -> list[TrialChange]:
        """A trial that is no longer at its old path is known by its hash, or else by its id."""
        for key in ("input_sha256", "id"):
            counts = Counter(row[key] for row in self.waiting) + Counter(row[key] for row in self.unmatched.values())
            moved = {row[key]: file for file, row in self.unmatched.items() if row[key] and counts[row[key]] == 2}
            for row in self.waiting:
                if row[key] in moved:
                    self.found += _change(self.unmatched.pop(moved[row[key]]), row)
            self.waiting = [row for row in self.waiting if row[key] not in moved]
        rest = [(row, "new") for row in self.waiting] + [(row, "missing") for row in self.unmatched.values()]
        return self.found + [TrialChange(row["id"], row["file"], [kind]) for row, kind in rest]


def _change(old: Mapping[str, Any], new: Mapping[str, Any]) -> Iterator[TrialChange]:
    numbers = [key for key in NUMBERS if not _agree(old[key], new[key])]
    if all(row["speed_kn"] is None or _agree(row["speed_kn"], row["reference_speed_kn"]) for row in (old, new)):
        numbers = [key for key in numbers if key != "speed_kn"]  # it would say the same twice
    texts = [key for key in ("verdict", "status") if old[key] != new[key]]
    kinds = (["input"] if old["input_sha256"] != new["input_sha256"] else []) + (["result"] if numbers else []) + texts
    details = [f"{old[key] or 'no verdict'} -> {new[key] or 'no verdict'}" for key in texts]
    before, after = (row["speed_kn"] or row["reference_speed_kn"] for row in (old, new))
    if before is not None and after is not None:
        for key in numbers:
            name, unit = NUMBERS[key]
            values = ["none" if row[key] is None else f"{row[key]:.5g}" for row in (old, new)]
            details.append(f"{name} {values[0]} -> {values[1]}{unit}")
    if kinds:
        comparable = before is not None and after is not None and "reference_power_kw" not in numbers
        yield TrialChange(
            new["id"], new["file"], kinds, after - before if comparable else None, "; ".join(details) or None
        )


def _agree(old: float | None, new: float | None) -> bool:
    return old == new if old is None or new is None else math.isclose(old, new, rel_tol=TOLERANCE, abs_tol=1e-7)


def _same_file(path: str) -> str:
    return os.path.normcase(os.path.abspath((path or "").replace("\\", "/").replace("\0", "")))


def _read_rows(path: str) -> Iterator[dict[str, Any]]:
    """The rows of a `batch --csv`, as it was written or as Excel saved it again."""
    reader = Reader(path)
    remedy = "Name a file that `trialeval batch --csv` wrote."
    data = reader.read_bytes(path, most=MOST_BYTES)
    text = "" if is_workbook(data) else reader.decode(data, path)
    del data
    delimiter = max(",;\t", key=text[:200].count)
    table = csv.DictReader(io.StringIO(text), delimiter=delimiter, restval="")
    try:
        if missing := [key for key in (*TEXTS, *NUMBERS) if key not in (table.fieldnames or ())]:
            raise InputError.at(Place(path, "line 1"), f"there is no column {missing[0]}", remedy)
        for cells in table:
            row: dict[str, Any] = {key: text_of(cells[key]) or None for key in TEXTS}
            for key in NUMBERS:
                try:
                    row[key] = float(cells[key].replace(",", ".")) if cells[key].strip() else None
                except ValueError:
                    raise csv.Error(f"{key}: {quoted(cells[key])} is not a number") from None
            if row["file"]:
                yield row
    except csv.Error as error:
        raise InputError.at(Place(path, f"line {table.line_num}"), str(error), remedy) from None
