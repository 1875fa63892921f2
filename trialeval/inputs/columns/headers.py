"""From a column's header to its quantity, its side and its unit."""

import re
from collections.abc import Collection
from functools import cache, lru_cache
from typing import NamedTuple

from trialeval.parsing.naming import IGNORE, Header
from trialeval.parsing.unit_names import dimension_of, plain_text, unit_key, unit_size

from .vocabulary import TWIN_QUANTITIES, VOCABULARIES

OPEN_UNIT = "?"
_BRACKETS = re.compile(r"[\[({]([^\[\](){}]*)[\])}]")
_SYNONYMS = {
    **dict.fromkeys(("velocity", "spd", "vel"), "speed"),
    **dict.fromkeys(("rel", "apparent", "app"), "relative"),
    **dict.fromkeys(("propeller", "prop"), "shaft"),
    **dict.fromkeys(("rev", "revs", "revolution"), "revolutions"),
    **dict.fromkeys(("no", "nr", "num", "#"), "number"),
    **dict.fromkeys(("abs", "absolute"), "true"),
    "dir": "direction",
    "pwr": "power",
    "dgps": "gps",
    "sig": "significant",
}
_FILLERS = {
    "mean",
    "avg",
    "average",
    "measured",
    "of",
    "the",
    "ship",
    "ships",
    "vessel",
    "total",
    "gyro",
    "mid",
    "middle",
    "local",
    "lt",
}
_SIDES = {
    **dict.fromkeys(("port", "ps", "p", "bb", "prt"), "port"),
    **dict.fromkeys(("starboard", "stbd", "stb", "sb", "s"), "starboard"),
}
_QUALIFIERS = {"true", "relative", "gps", "sog", "start", "end", "over", "ground", "shaft"}
_LONGEST_HEADER = 100


class ColumnNames(NamedTuple):
    """A kind of table, and the user's `columns` mapping as pairs of header and quantity."""

    vocabulary: str
    mapping: tuple[tuple[str, str], ...] = ()

    @property
    def quantities(self) -> Collection[str]:
        return VOCABULARIES[self.vocabulary]

    def recognise(self, text: str) -> Header | None:
        return recognise(text, self)


def same_header(one: str, other: str) -> bool:
    """Whether a name that the user gave means this header, with or without its brackets."""
    wanted = _squeezed(one)
    return bool(wanted) and wanted in (_squeezed(other), _squeezed(_BRACKETS.sub("", other)))


@lru_cache(maxsize=4096)
def recognise(text: str, naming: ColumnNames) -> Header | None:
    if not text or len(text) > _LONGEST_HEADER:
        return None
    for header, target in naming.mapping:
        if same_header(header, text):
            return _mapped(text, target, naming.vocabulary)
    outside, units = _parts(text)
    for name, suffix in _splits(outside):
        found = _by_name(name, naming.vocabulary)
        if found is not None:
            return _with_units(found, [*suffix, *units], naming.vocabulary)
    return None


def _mapped(text: str, target: str, vocabulary: str) -> Header | None:
    if target == IGNORE:
        return Header(IGNORE, mapped=True)
    found = recognise(target, ColumnNames(vocabulary))
    assert found is not None  # the mapping was checked when it was read
    outside, units = _parts(text)
    dimension = VOCABULARIES[vocabulary][found.quantity].kind.dimension
    suffixes = [unit for _, suffix in _splits(outside) for unit in suffix if unit_size(unit, dimension)]
    # In a header that needed mapping, brackets may hold anything; and beside a side, PS is no horsepower.
    units = [unit for unit in (*units, *suffixes[-1:]) if dimension_of(unit)]
    units = [unit for unit in units if not (found.side and unit.lower() in _SIDES)]
    return found._replace(unit=found.unit or next(iter(units), None), mapped=True)


def _parts(text: str) -> tuple[str, list[str]]:
    """The name with the brackets that qualify it, and the brackets that should hold a unit."""
    text = plain_text(text)
    outside, units = _BRACKETS.sub(" ", text).strip(" :*"), []
    for bracket in _BRACKETS.findall(text):
        for part in filter(None, (part.strip() for part in bracket.split(","))):
            words = set(_words(part))
            if dimension_of(part) is None and words and words <= _QUALIFIERS:
                outside = f"{part} {outside}"
            elif dimension_of(part) or words:
                units.append(part)
    return outside, units


def _splits(text: str) -> list[tuple[str, list[str]]]:
    """The whole as a name; then, shortest unit first, each way to cut a unit off its end."""
    splits: list[tuple[str, list[str]]] = [(text, [])]
    for gap in reversed(list(re.finditer(r"\s+in\s+|[\s_,/-]+|(?=°)", text))):
        if gap.start() and dimension_of(text[gap.end() :]):
            splits.append((text[: gap.start()], [text[gap.end() :]]))
    return splits


def _by_name(name: str, vocabulary: str) -> Header | None:
    names, words = _names(vocabulary), _words(name)
    if found := names.get(" ".join(sorted(words))) or names.get("".join(words)):
        return found
    # `Power PS` and `Time s` end in a unit, and are left for the caller to split.
    last_is_unit = len(words) > 1 and words[-1] == "ps" and "power" in words
    sides = [word for word in words[: -1 if last_is_unit else None] if word in _SIDES]
    if len(sides) == 1 and not last_is_unit:
        found = names.get(" ".join(sorted(word for word in words if word != sides[0])))
        if found and found.quantity in TWIN_QUANTITIES:
            return found._replace(side=_SIDES[sides[0]])
    return None


def _with_units(found: Header, units: list[str], vocabulary: str) -> Header:
    if found.quantity in TWIN_QUANTITIES and not found.side:
        for unit in units:
            is_horsepower = unit_key(unit) == "ps" and found.quantity == "shaft_power" and len(units) == 1
            if (side := _SIDES.get(unit_key(unit))) and not is_horsepower:
                found = found._replace(side=side)
                units.remove(unit)
                break
    dimension = VOCABULARIES[vocabulary][found.quantity].kind.dimension
    if found.quantity in ("time", "date", "start_time", "end_time", "run"):  # a format or a zone, for people
        units = [unit for unit in units if dimension_of(unit) and unit_key(unit) != "-"]
    # An unfit unit goes first, so that it is reported.
    units.sort(key=lambda unit: unit_size(unit, dimension) is not None)
    return found._replace(unit=units[0]) if units else found


def _words(text: str) -> list[str]:
    text = re.sub(r"(?<=[a-z]{2})(?=[A-Z][a-z])|'s\b", " ", text)
    words = (_SYNONYMS.get(word, word) for word in re.findall(r"[^\W_]+|#", text.casefold()))
    kept = [word for word in words if word not in _FILLERS]
    return [word for word in kept if word != "utc"] or kept


def _squeezed(text: str) -> str:
    return re.sub(r"[\s_]+", "", plain_text(text)).casefold()


@cache
def _names(vocabulary: str) -> dict[str, Header]:
    names = {}
    for quantity, entry in VOCABULARIES[vocabulary].items():
        for alias in filter(None, (quantity, *entry.names.split(", "))):
            name, _, implied = alias.partition("=")
            header, words = Header(quantity, implied_unit=implied or None), _words(name)
            names[" ".join(sorted(words))] = names["".join(words)] = header
    return names
