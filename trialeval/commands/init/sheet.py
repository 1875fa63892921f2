"""What `init --from` can learn from a run table, and from the title block around it."""

import re
from typing import NamedTuple

from trialeval.core.errors import InputError, MissingExtraError, Place
from trialeval.inputs.columns.columns import Columns
from trialeval.inputs.columns.headers import ColumnNames
from trialeval.inputs.columns.languages import translated
from trialeval.inputs.columns.options import TableOptions
from trialeval.parsing.reader import STANDARD_INPUT, Reader, known_encoding
from trialeval.parsing.tables import table_from_file
from trialeval.parsing.unit_names import plain_text, unit_size

_UNIT = r"[\[(]?\s*(mm|cm|m|ft|nmi|nm|n\.m|%)\b\.?[\])]?"
_VALUE = rf"(?:{_UNIT})?[\s:=]*(\d+(?:[.,]\d+)?)(?![.,]?\d)\s*(?:{_UNIT})?"
_DRAUGHT = r"(?:draughts?|drafts?)"
_FORE = r"(?:fore|fwd|forward|f\.?p?)\b"
_AFT = r"(?:aft|a\.?p?)\b"
_GAP = r"[\s.,:=()/|_-]*"
# For each key: its label, and the values that are possible, in m.
_LABELS = {
    "propeller_diameter": (
        rf"(?:propeller|prop\b){_GAP}(?:diameter|diam|dia|d)\b|diameter of (?:the )?propeller",
        0.5,
        13,
    ),
    "draught_fore": (
        rf"{_DRAUGHT}(?:{_GAP}{_AFT}.*?)?{_GAP}(?:at )?\b{_FORE}|\b{_FORE}{_GAP}{_DRAUGHT}|\b[dt]_?f\b",
        0.5,
        30,
    ),
    "draught_aft": (
        rf"{_DRAUGHT}(?:{_GAP}{_FORE}.*?)?{_GAP}(?:at )?\b{_AFT}|\b{_AFT}{_GAP}{_DRAUGHT}|\b[dt]_?a\b",
        0.5,
        30,
    ),
    "run_length": (r"(?:run|measured|mile) (?:length|distance)|\bdistance", 300, 20_000),
}
_BOTH = re.compile(rf"{_DRAUGHT}{_GAP}(?:({_FORE}){_GAP}{_AFT}|{_AFT}{_GAP}{_FORE})\)?\s*{_VALUE}[\s/]*{_VALUE}")


class Sheet(NamedTuple):
    columns: Columns | None  # None where no table could be made out
    particulars: dict[str, str]  # by key of the trial file


def read_sheet(path: str, sheet: str | None, encoding: str | None) -> Sheet:
    if path == STANDARD_INPUT:
        raise InputError.at(Place("--from"), "a trial file cannot refer to standard input", "Name the table's file.")
    encoding = encoding and known_encoding(encoding, Place("--encoding"))
    reader = Reader(path)
    options = TableOptions(ColumnNames("runs"), sheet=sheet, encoding=encoding)
    data = reader.read_bytes(path)
    try:
        table = table_from_file(data, path, options, reader)
        return Sheet(Columns(table, "runs", options, reader), _particulars(table.title))
    except MissingExtraError:
        raise
    except InputError:  # the written file is read again, and this becomes its open question
        return Sheet(None, {})


def _particulars(rows: list[list[str]]) -> dict[str, str]:
    """A value that occurs with two different numbers, such as a design and a trial draught, is left open."""
    found: dict[str, set[str]] = {}
    for row in rows:
        text = re.sub("螺旋[桨槳]|プロペラ|프로펠러", " propeller ", plain_text(" ".join(row))[:500])
        text = " ".join(translated(text.replace("米", " m ")).lower().split())
        if "design" in text:
            text = re.sub(_DRAUGHT, "", text)
        lengths = {key: _labelled(label, text) for key, (label, *_) in _LABELS.items()}
        if both := _BOTH.search(text):
            unit = next(filter(None, both.group(2, 4, 5, 7)), None)
            order = ("draught_fore", "draught_aft") if both[1] else ("draught_aft", "draught_fore")
            lengths |= dict(zip(order, [(both[3], unit), (both[6], unit)]))
        for key, length in lengths.items():
            if length and (value := _in_metres(*length, *_LABELS[key][1:])):
                found.setdefault(key, set()).add(f"{value:g} m")
        if share := _labelled(r"(?:shaft(?:ing)?|transmission) efficiency", text):
            value = float(share[0].replace(",", "."))
            found.setdefault("shaft_efficiency", set()).add(f"{value / 100 if value > 1 else value:g}")
    return {key: values.pop() for key, values in found.items() if len(values) == 1}


def _labelled(label: str, text: str) -> tuple[str, str | None] | None:
    found = re.search(rf"(?:{label})[\s.)]*{_VALUE}", text)
    return (found[2], found[1] or found[3]) if found else None


def _in_metres(number: str, unit: str | None, low: float, high: float) -> float | None:
    """Without a unit, m and mm cannot be mistaken for each other. Nor can 6,800 mm and 6.8 mm."""
    value = float(number.replace(",", "."))
    sizes = [unit_size(unit, "length") or 0] if unit else [1.0, 1e-3] if high < 100 else []
    readings = [
        value * size * factor for size in sizes for factor in (1, 1000)[: 1 + bool(re.search(r"\D\d{3}$", number))]
    ]
    return next((reading for reading in readings if low <= reading <= high), None)
