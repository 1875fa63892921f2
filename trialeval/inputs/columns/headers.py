"""From a column's header to its quantity, its side and its unit."""

import re
from collections.abc import Collection
from functools import cache, lru_cache
from typing import NamedTuple

from trialeval.model.quantities import SIDES, TWIN_QUANTITIES, VOCABULARIES
from trialeval.model.wave_names import NAMED_SYSTEMS
from trialeval.parsing.naming import IGNORE, Header
from trialeval.parsing.numbers import FOOTNOTE
from trialeval.parsing.unit_names import dimension_of, plain_text, unit_key, unit_size

from .languages import EAST_ASIAN, translated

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
    "main": "",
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
_SHAFT_NUMBER = re.compile(r"(?i)(?:\bno\.? ?|#|(?<![\d.,]))([12])(?![\d.,/])")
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

    def measures(self, header: Header, unit: str) -> bool:
        entry = VOCABULARIES[self.vocabulary].get(header.quantity)
        return entry is not None and entry.kind.dimension != "number" and _is_unit_of(unit, entry.kind.dimension)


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
    number = _SHAFT_NUMBER.search(outside)
    if number:
        rest = (outside[: number.start()] + " " + outside[number.end() :]).strip(" _-")
        found = _by_parts(rest, list(units), text, naming)
        if found and found.quantity in TWIN_QUANTITIES and not found.side:
            return found._replace(side=SIDES[int(number[1]) - 1], is_numbered=True)
    return _by_parts(outside, units, text, naming)


def _by_parts(outside: str, units: list[str], text: str, naming: ColumnNames) -> Header | None:
    for name, suffix in _splits(outside):
        if found := next(filter(None, (_by_name(one, naming.vocabulary) for one in _in_english(name))), None):
            if EAST_ASIAN.search(text):  # brackets may hold the same name in the other language
                units = [unit for unit in units if dimension_of(unit) or not recognise(unit, naming)]
            return _with_units(found, [*suffix, *units], naming.vocabulary)
    return None


def _in_english(name: str) -> list[str]:
    """The whole translated, then its East Asian part alone; the English part only if that cannot be translated."""
    if name.isascii() or not (terms := EAST_ASIAN.findall(name)):
        return [name]
    own = translated("".join(terms))
    english = EAST_ASIAN.sub(" ", name)
    return [f"{own} {english}", english if EAST_ASIAN.search(own) else own]


def _is_unit_of(spelling: str, dimension: str) -> bool:
    return unit_size(spelling, dimension) is not None or dimension_of(spelling) == dimension


def _mapped(text: str, target: str, vocabulary: str) -> Header | None:
    if target == IGNORE:
        return Header(IGNORE, mapped=True)
    found = recognise(target, ColumnNames(vocabulary))
    assert found is not None  # the mapping was checked when it was read
    outside, brackets = _parts(text)
    dimension = VOCABULARIES[vocabulary][found.quantity].kind.dimension
    if found.quantity.endswith("wind_speed") and vocabulary == "runs" and "wind force" in map(dimension_of, brackets):
        return Header("wind_force", mapped=True)
    suffixes = [unit for _, suffix in _splits(outside) for unit in suffix if _is_unit_of(unit, dimension)]
    suffixes += [outside] if dimension == "power" and _is_unit_of(outside, dimension) else []
    # PS is a side, unless it is the only unit that a power has.
    sides = [one for one in brackets if unit_key(one) in _SIDES and not _is_unit_of(one, dimension)]
    # Brackets such as `x 1000 kW` count as a unit, and are refused; those with no unit in them are a remark.
    units = [
        one
        for one in (*brackets, *suffixes[-1:])
        if one not in sides and (dimension_of(one) or any(_is_unit_of(word, dimension) for word in _unit_words(one)))
    ]
    units.sort(key=lambda unit: (unit_size(unit, dimension) is None, unit_key(unit) == "ps"))
    remark = next((one for one in brackets if one not in (*units, *sides) and one not in ("1", "2")), None)
    unit = found.unit or next((one for one in units if one != "1"), None)
    return found._replace(unit=unit, mapped=True, is_vague=False, is_last_resort=False, remark=remark)


def _unit_words(text: str) -> list[str]:
    return re.findall(r"[^\W\d_]{2,}", text)


def names_starboard(text: str) -> bool:
    return any(_SIDES.get(word) == "starboard" for word in _words(text))


def _parts(text: str) -> tuple[str, list[str]]:
    """The name with the brackets that qualify it, and the brackets that should hold a unit."""
    text = plain_text(FOOTNOTE.sub("", text))
    outside = _BRACKETS.sub(" ", text).strip(" :*")
    units = []
    for bracket in _BRACKETS.findall(text):
        for part in filter(None, (part.strip() for part in bracket.split(","))):
            words = set(_words(part if part.isascii() else translated(part)))
            if words and words <= {"port", "starboard"}:
                units.append(words.pop())
            elif dimension_of(part) is None and words and words <= _QUALIFIERS:
                outside = f"{part} {outside}"
            elif dimension_of(part) or words:
                units.append(part)
    return outside, units


def _splits(text: str) -> list[tuple[str, list[str]]]:
    """The whole as a name; then, shortest unit first, each way to cut a unit off its end."""
    splits: list[tuple[str, list[str]]] = [(text, [])]
    for gap in reversed(list(re.finditer(r"\s+in\s+|[\s_,/-]+|(?=°)|(?<=[\u3040-\ud7af])(?=[A-Za-z])", text))):
        if gap.start() and dimension_of(text[gap.end() :]):
            splits.append((text[: gap.start()], [text[gap.end() :]]))
    return splits


def _by_name(name: str, vocabulary: str) -> Header | None:
    names = _names(vocabulary)
    words = _words(name)
    if found := names.get(" ".join(sorted(words))) or names.get("".join(words)):
        return found
    # `Power PS` and `Time s` end in a unit, and are left for the caller to split.
    last_is_unit = len(words) > 1 and words[-1] == "ps" and bool({"power", "output", "horsepower"} & set(words))
    sides = [word for word in words[: -1 if last_is_unit else None] if word in _SIDES]
    if len(sides) == 1 and not last_is_unit:
        found = names.get(" ".join(sorted(word for word in words if word != sides[0])))
        if found and found.quantity in TWIN_QUANTITIES:
            return found._replace(side=_SIDES[sides[0]])
    return None


def _with_units(found: Header, units: list[str], vocabulary: str) -> Header:
    if found.quantity in TWIN_QUANTITIES and not found.side:
        for unit in units:
            is_horsepower = unit_key(unit) == "ps" and found.quantity.endswith("power") and len(units) == 1
            if (side := _SIDES.get(unit_key(unit))) and not is_horsepower:
                found = found._replace(side=side)
                units.remove(unit)
                break
    if found.quantity.endswith("wind_speed") and vocabulary == "runs" and "wind force" in map(dimension_of, units):
        return found._replace(quantity="wind_force")
    dimension = VOCABULARIES[vocabulary][found.quantity].kind.dimension
    if found.quantity in (
        "time",
        "date",
        "start_time",
        "end_time",
        "duration",
        "run",
    ):  # a format or a zone, for people
        units = [unit for unit in units if dimension_of(unit) and unit_key(unit) != "-"]
    entry = VOCABULARIES[vocabulary][found.quantity]
    if dimension != "number" and not (entry.is_optional or entry.is_stand_in):
        units = [unit for unit in units if unit != "1"]  # the instrument's number
    # An unfit unit goes first, so that it is reported. `BHP (PS)` settles itself.
    units.sort(key=lambda unit: (_is_unit_of(unit, dimension), unit_size(unit, dimension) is None))
    return found._replace(unit=units[0]) if units else found


def _words(text: str) -> list[str]:
    text = re.sub(r"(?<=[a-z]{2})(?=[A-Z][a-z])|'s\b", " ", re.sub(r"\bM/E\b", "ME", text))
    words = (_SYNONYMS.get(word, word) for word in re.findall(r"[^\W_]+|#", text.casefold()))
    kept = [word for word in dict.fromkeys(words) if word and word not in _FILLERS]
    return [word for word in kept if word != "utc"] or kept or re.findall("gyro", text.casefold())


def _squeezed(text: str) -> str:
    return re.sub(r"[\s_]+", "", plain_text(text)).casefold()


@cache
def _names(vocabulary: str) -> dict[str, Header]:
    names = {}
    for quantity, entry in VOCABULARIES[vocabulary].items():
        for alias in filter(None, (quantity, *entry.names.split(", "))):
            name, _, implied = alias.partition("=")
            header = Header(
                quantity, implied_unit=implied or None, is_vague=name[0] == "~", is_last_resort=name[:2] == "~~"
            )
            words = _words(name)
            for key in (" ".join(sorted(words)), "".join(words)):
                if key not in names or not quantity.startswith(NAMED_SYSTEMS):  # those never take another's name
                    names[key] = header
    return names
