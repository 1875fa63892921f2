"""What `init --from` can learn from a run table, and from the title block around it."""

import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from itertools import zip_longest
from typing import NamedTuple

from trialeval.core.errors import InputError, MissingExtraError, Place
from trialeval.core.text import printable
from trialeval.inputs.columns.columns import Columns
from trialeval.inputs.columns.headers import ColumnNames
from trialeval.inputs.columns.languages import translated
from trialeval.inputs.columns.options import TableOptions
from trialeval.model.conventions import WAVE_SYSTEMS
from trialeval.parsing.numbers import looks_numeric
from trialeval.parsing.reader import STANDARD_INPUT, Reader, known_encoding, yaml_word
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
    "length": (
        r"\bl_?(?:pp|bp)\b|length"
        + _GAP
        + r"(?:b\.? ?p|p\.? ?p|between perp\w*)\b|(?<!run )(?<!mile )(?<!measured )(?<!wave )\blength",
        15,
        500,
    ),
    "beam": (r"\b(?:breadth|beam)(?:[\s,(]*(?:mou?lded|mld))?", 3, 80),
    "water_depth": (r"(?:water|sea) depth|depth of (?:the )?(?:water|sea)", 3, 12_000),
    "sea_height": (
        r"(?<!swell )(?:(?:wind[ -]?(?:waves?|sea)|sea|(?:significant )?wave) height|height of (?:the )?(?:waves|sea))",
        0.05,
        12,
    ),
    "swell_height": (r"swell(?: wave)? height|height of (?:the )?swell", 0.05, 12),
    "run_length": (r"(?:run|measured|mile) (?:length|distance)|\bdistance", 300, 20_000),
}
_NUMBER = r"[\s:=]*(-?\d(?:[\d., ]*\d)?)\s*"
# For each key: its label, and the units that it may have.
_AMOUNTS = {
    "displacement": (r"displacement(?: volume| mass)?|\bdispl?\b\.?", r"m3|tonnes|tons?|mt|t"),
    "water_density": (r"(?<!air )density(?: of (?:sea ?)?water)?|specific gravity", r"kg/m3|t/m3"),
    "air_temperature": (r"(?:air|ambient) temp(?:erature|\.)?", r"° ?c|deg ?c"),
    "sea_period": (r"(?<!swell )(?:wind[ -]?(?:waves?|sea)|sea|wave) period", r"s|sec"),
    "swell_period": (r"swell(?: wave)? period", r"s|sec"),
    "water_temperature": (r"(?:water|sea) temp(?:erature|\.)?", r"° ?c|deg ?c"),
}
_TEXTS = {
    "date": r"\bdate(?: of (?:the )?trial)?\b[\s:=]*(\d{1,4}[-./年 ]+\w{1,9}[-./月 ]+\d{1,4})",
    "hull_number": r"\b(?:hull|yard|ship) ?(?:no|nr|number)?\b[\s.:#]*([a-z]{0,4}-?\d[\w-]*)",
    "imo_number": r"\bimo ?(?:no|nr|number)?[\s.:]*(\d{7})\b",
}
# A label that fills a cell, or stands before a colon in it.
_NAMES = {
    "name": r"(?:ship|vessel)(?:['’]?s)?(?: name)?|name of (?:the )?(?:ship|vessel)|船名|선명",
    "yard": r"(?:ship)?(?:yard|builder)",
    "owner": r"(?:ship ?)?owner",
    "place": r"(?:trial )?(?:place|location|site)|(?:trial|sea) area",
}
_LEAST_SURE_DEPTH = 36  # m; a plain `depth` below this may be that of the hull
_MIDDLE = r"(?:midships?|amidships|mid|mean|m\.?s?)\b"
_ENDS = re.compile(rf"{_DRAUGHT}((?:{_GAP}\b(?:{_FORE}|{_AFT}|{_MIDDLE})){{2,4}})[\s).]*(.*)")
# A label is not sure to mean what we need if one of these comes before it. The last two stand for a list of labels.
_OTHER_MEANING = re.compile(
    r"(overall|o\.?a\.?|waterline|summer|scantling|max\.?|maximum|contract|light|\bx|[a-z]{2} ?/)[\s(]*$"
)
_MORE_VALUES = re.compile(r"\s*(?:[/x×~-]|to\b)\s*\d")


class RunSheet(NamedTuple):
    columns: Columns | None  # None where no table could be made out
    particulars: dict[str, str]  # by key of the trial file
    not_taken: Sequence[str] = ()  # the rows of the title block with numbers that went nowhere


def read_sheet(path: str, sheet: str | None, encoding: str | None) -> RunSheet:
    if path == STANDARD_INPUT:
        raise InputError.at(Place("--from"), "a trial file cannot refer to standard input", "Name the table's file.")
    encoding = encoding and known_encoding(encoding, Place("--encoding"))
    reader = Reader(path)
    options = TableOptions(ColumnNames("runs"), sheet=sheet, encoding=encoding)
    data = reader.read_bytes(path)
    try:
        table = table_from_file(data, path, options, reader)
        title = _with_labels_beside(table.title)
        found = _particulars(title)
        rest = [row for row in title if not _particulars([row]).items() & found.items()]
        lines = [" ".join(filter(None, row)) for row in rest if any(map(looks_numeric, row))]
        columns = Columns(table, "runs", options, reader)
        return RunSheet(columns, {key: value for key, value in found.items() if _is_needed(key, found, columns)}, lines)
    except MissingExtraError:
        raise
    except InputError:  # the written file is read again, and this becomes its open question
        return RunSheet(None, {})


def _is_needed(key: str, found: Mapping[str, str], columns: Columns) -> bool:
    """The waves of the title block count only with a height, and only where the runs have none of their own."""
    system = key.partition("_")[0]
    return system not in WAVE_SYSTEMS or (f"{system}_height" in found and f"{system}_height" not in columns)


def _with_labels_beside(rows: list[list[str]]) -> list[list[str]]:
    """A row of labels above a row of values becomes one row for each label, with its value."""
    result: list[list[str]] = []
    for row in rows:
        above = result[-1] if result else []
        pairs = [[label, value] for label, value in zip_longest(above, row, fillvalue="") if label or value]
        are_labels = len(pairs) > 1 and all(label and not looks_numeric(label) for label, _ in pairs)
        if are_labels and not _particulars([row]) and len(_particulars(pairs)) > max(len(_particulars([above])), 1):
            result[-1:] = pairs
        else:
            result.append(row)
    return result


def _names(row: list[str]) -> Iterator[tuple[str, str]]:
    """The ship's name and the like: what follows the label, in its own cell or in the next."""
    cells = [" ".join(printable(cell).split()) for cell in row if cell.strip()]
    for cell, following in zip_longest(cells, cells[1:], fillvalue=""):
        label, _, own = (part.strip() for part in cell.replace("：", ":").partition(":"))
        value = own or following
        is_label = value.endswith(":") or any(re.fullmatch(one, value, re.IGNORECASE) for one in _NAMES.values())
        for key, pattern in _NAMES.items():
            if re.fullmatch(pattern, label, re.IGNORECASE) and re.search(r"[^\W\d]{2}", value) and not is_label:
                yield key, yaml_word(value[:100])


def _particulars(rows: list[list[str]]) -> dict[str, str]:
    """A value that occurs with two different numbers, such as a design and a trial draught, is left open."""
    found: dict[str, set[str]] = {}
    for row in rows:
        text = re.sub("螺旋[桨槳]|プロペラ|프로펠러", " propeller ", plain_text(" ".join(row))[:500])
        text = " ".join(translated(text.replace("米", " m ")).lower().split())
        if "design" in text:
            text = re.sub(f"{_DRAUGHT}|displacement", "", text)
        for key, words in (*_amounts_and_texts(text, " ".join(row)), *_names(row)):
            found.setdefault(key, set()).add(words)
        lengths = {key: _labelled(label, text) for key, (label, *_) in _LABELS.items()}
        lengths |= _listed_draughts(text)
        for key, length in lengths.items():
            if length and (value := _in_metres(*length, *_LABELS[key][1:])):
                found.setdefault(key, set()).add(f"{value:g} m")
        if share := _labelled(r"(?:shaft(?:ing)?|transmission) efficiency", text):
            value = float(share[0].replace(",", "."))
            found.setdefault("shaft_efficiency", set()).add(f"{value / 100 if value > 1 else value:g}")
    return {key: values.pop() for key, values in found.items() if len(values) == 1}


def _listed_draughts(text: str) -> dict[str, tuple[str, str | None] | None]:
    """As in `Draft (F/M/A) 6.10 / 7.05 / 8.00`. None for both, unless each place that is named has its value."""
    found = _ENDS.search(text)
    if not found or _OTHER_MEANING.search(text[: found.start()]):
        return {}
    places = re.findall(rf"\b(?:({_FORE})|({_AFT})|{_MIDDLE})", found[1])
    if len(places) == 2 and re.search(r"[\[(]\s*m$", found[1]):  # as in `Draught aft (m)`
        return {}
    listed = re.match(rf"(?:{_VALUE}[\s/]*)+", found[2])
    values = re.findall(_VALUE, listed[0]) if listed else []
    unit = next((before or behind for before, _, behind in values if before or behind), None)
    # A last `m` may be the unit, and not the middle.
    if len(places) == len(values) + 1 and not any(places[-1]):
        places = places[:-1]
    draughts: dict[str, tuple[str, str | None] | None] = dict.fromkeys(("draught_fore", "draught_aft"))
    if len(places) != len(values):
        return draughts
    for (is_fore, is_aft), (_, number, _) in zip(places, values):
        if is_fore or is_aft:
            draughts["draught_fore" if is_fore else "draught_aft"] = number, unit
    return draughts


def _is_sure(found: re.Match[str]) -> bool:
    """Whether a label and its value stand alone."""
    return not (_OTHER_MEANING.search(found.string[: found.start()]) or _MORE_VALUES.match(found.string, found.end()))


def _amounts_and_texts(text: str, as_typed: str) -> Iterator[tuple[str, str]]:
    for key, (label, units) in _AMOUNTS.items():
        unit = rf"(?:[\[(]?\s*({units})(?![a-z])[\])]?)?"
        found = re.search(rf"(?:{label})\s*{unit}{_NUMBER}{unit}", text)
        if found and _is_sure(found):
            number = found[2]
            if key == "water_density":  # 1.025 and 1,025 are the same, whichever is meant
                with suppress(ValueError):
                    value = float(number.replace(",", "."))
                    yield key, f"{value * 1000 if value < 2 else value:g} kg/m3"
            elif key.endswith("_temperature"):
                yield key, f"{number} degC"
            elif key.endswith("_period"):
                yield key, f"{number} s"
            elif stated := found[1] or found[3]:
                yield key, f"{number} {stated}"
    if (depth := _labelled(r"\bdepth", text)) and (metres := _in_metres(*depth, _LEAST_SURE_DEPTH, 12_000)):
        yield "water_depth", f"{metres:g} m"
    for key, pattern in _TEXTS.items():
        found = re.search(pattern, text)
        if key == "date" and not found:
            found = re.search(r"\b(\d{4}-\d\d-\d\d)(?!\d)", as_typed)
        if found:
            yield key, yaml_word(found[1] if key == "date" else found[1].upper())


def _labelled(label: str, text: str) -> tuple[str, str | None] | None:
    found = next(filter(_is_sure, re.finditer(rf"(?:{label})[\s.)]*{_VALUE}", text)), None)
    return (found[2], found[1] or found[3]) if found else None


def _in_metres(number: str, unit: str | None, low: float, high: float) -> float | None:
    """Without a unit, m and mm cannot be mistaken for each other. Nor can 6,800 mm and 6.8 mm."""
    value = float(number.replace(",", "."))
    sizes = [unit_size(unit, "length") or 0] if unit else [1.0, 1e-3] if high < 100 else [1.0] if low < 100 else []
    readings = [
        value * size * factor for size in sizes for factor in (1, 1000)[: 1 + bool(re.search(r"\D\d{3}$", number))]
    ]
    return next((reading for reading in readings if low <= reading <= high), None)
