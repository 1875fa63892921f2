"""Numbers as people type them: decimal commas, thousands separators, and a unit behind."""

import math
import re
from collections.abc import Callable
from typing import NamedTuple

from trialeval.core.errors import InputError, Place
from trialeval.core.units import POSITIVE, Kind

from .reader import quoted
from .unit_names import plain_text, unit_fault, unit_size

_NUMBER = re.compile(
    r"'?([-+]?) ?(\d+(?:[ '_]\d{3}(?!\d)|[.,]\d+)*[.,]?|[.,]\d+)([eE][-+]?\d{1,3}(?!\d))?\s*(.*)", re.ASCII | re.DOTALL
)
_AMBIGUOUS = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")
_GROUPED = re.compile(r"[1-9]\d{0,2}(?:[., '_]\d{3})+")
_DATE = re.compile(r"\d{4}-\d\d-\d\d(T.*)?|\d\d?[-.] ?(Jan|Feb|Mar|Mrz|Apr|Ma[iy]|Ju[nl]|Aug|Sep|O[ck]t|Nov|De[cz])")
_SIDES = r"(starboard|stbd|stb|sb|s)|(port|prt|ps|pt|bb|p)"
_SIDE_FIRST = re.compile(rf"(?:{_SIDES})\.?[ -]?\s*(\d.*)", re.IGNORECASE)
_SIDE_LAST = re.compile(rf"(\d[\d.,]*\s*(?:°|deg)?)\s*(?:{_SIDES})\.?", re.IGNORECASE)
_SIDE_WORDS = {
    "stbd": re.compile(r"(?i)右舷?|우현?|\b(steuerbord|right|green|r)(?![a-z])"),
    "port": re.compile(r"(?i)左舷?|좌현?|\b(backbord|left|red|l)(?![a-z])"),
}
_POINT_WORDS = re.compile(r"(?i)(n)orth|(s)outh|(e)ast|(w)est|(?:er)?ly|wards?|bound")
_POSITION = re.compile(
    r"(?i)([NSEW]?) ?(\d+(?:[.,]\d+)?)[° -]*(?:(\d\d?(?:[.,]\d+)?)['′ ]*(?:(\d\d?(?:[.,]\d+)?)[\"′']*)?)? ?([NSEW]?)"
)
# A raised digit or a star behind a number or a bracket. In `m²` and `min⁻¹` it belongs to the unit.
FOOTNOTE = re.compile(r"(?:(?<=[\d)\]°])|(?<=[A-Za-z]{2})(?<!cm|mm|km|ft)) ?(?:⁽?[⁰¹²³⁴-⁹ᵃᵇᶜᵈ]+⁾?|[*†‡※]+)$")
_POINTS = "N NNE NE ENE E ESE SE SSE S SSW SW WSW W WNW NW NNW"
_COMPASS = {"".join(sorted(name)): 22.5 * index for index, name in enumerate(_POINTS.split())}
_POINT_LETTERS = str.maketrans("北東东南西북동남서", "NEESWNESW", "偏 -")
STRUCK = "#STRUCK!"  # stands for a value that is struck through
UNCALCULATED = "#FORMULA!"  # stands for a workbook's formula that has no stored result
_NEVER_CALCULATED = (
    "the cell holds a formula that was never calculated",
    "Open the workbook in a spreadsheet program, and save it again.",
)


class CellError(Exception):
    def __init__(self, cause: str, remedy: str) -> None:
        super().__init__(cause, remedy)
        self.cause = cause
        self.remedy = remedy


class AmbiguityError(CellError):
    pass


class Native(str):
    """A number that a spreadsheet stored as one. Its point is a decimal point, whatever was typed elsewhere."""


class Typed(NamedTuple):
    sign: str
    digits: str
    exponent: str
    unit: str

    @property
    def is_ambiguous(self) -> bool:
        """Whether the one mark in it may be a decimal mark or a thousands separator."""
        return not self.exponent and _AMBIGUOUS.fullmatch(self.digits) is not None

    @property
    def mark(self) -> str | None:
        """The decimal mark that it implies, taking a single mark for one."""
        marks = [character for character in self.digits if character in ".,"]
        if len(marks) > 1 and len(set(marks)) == 1:
            return "," if marks[0] == "." else "."
        return marks[-1] if marks else None

    def value(self, mark: str | None) -> float:
        whole, _, fraction = self.digits.partition(mark or "\0")
        if not (whole.isdigit() or not whole or _GROUPED.fullmatch(whole)) or re.search("[.,]", fraction):
            raise CellError(f"{quoted(self.digits)} is not a number", "Write it as 1234.5 or 1234,5.")
        whole, fraction = (re.sub(r"\D", "", part) for part in (whole, fraction))
        return float(f"{self.sign}{whole or 0}.{fraction}{self.exponent}")


def looks_numeric(text: str) -> bool:
    """Whether a cell starts as a number, a time or a side and an angle."""
    return text[:1].isdigit() or bool(_NUMBER.match(text := plain_text(text)) or _SIDE_FIRST.match(text))


def compass_point(text: str) -> float | None:
    """`NNE` in degrees. The letters are sorted, since Chinese puts them in another order."""
    if len(text) > 3 and not text[0].isdigit():
        text = _POINT_WORDS.sub(lambda word: "".join(filter(None, word.groups())), text[:40])
    return _COMPASS.get("".join(sorted(text.upper().translate(_POINT_LETTERS)))) if len(text) < 6 else None


def split_number(text: str, kind: Kind) -> Typed:
    plain = plain_text(FOOTNOTE.sub("", text) if text[-1:] > "9" or text[-1:] == "*" else text).strip()
    if plain == STRUCK:
        raise CellError("the value is struck through", "Enter the value that counts, or exclude the run.")
    if kind.is_position and (found := _POSITION.fullmatch(plain)) and (found[1] or found[3] or found[5]):
        return _position(found)
    for word, others in (
        _SIDE_WORDS.items() if kind.sided and not (plain[:1].isdigit() and plain[-1:].isdigit()) else ()
    ):
        plain = others.sub(word, plain)
    if plain == UNCALCULATED:
        raise CellError(*_NEVER_CALCULATED)
    if kind.dimension == "angle" and (point := compass_point(plain)) is not None:
        return Typed("", f"{point:g}", "", "°T")
    if kind.sided and (side := _SIDE_FIRST.fullmatch(plain)):
        plain = ("-" if side[2] else "") + side[3]
    elif kind.sided and (side := _SIDE_LAST.fullmatch(plain)):
        plain = ("-" if side[3] else "") + side[1]
    if kind.dimension != "time" and _DATE.fullmatch(plain):
        remedy = "A spreadsheet may have made it of a number such as 14.9. Type that again, in a cell for numbers."
        raise CellError(f"{quoted(plain.partition('T')[0])} is a date, and no number", remedy)
    found = _NUMBER.fullmatch(plain)
    if found is None or re.match(r"[\d.,:]", re.sub("^1/", "/", found[4])):
        raise CellError(f"{quoted(text)} is not a number", "Enter the measured value.")
    return Typed(found[1], found[2], found[3] or "", found[4])


def _position(found: re.Match[str]) -> Typed:
    """Degrees, perhaps with minutes and seconds, and with the hemisphere in front or behind."""
    parts = [float(part.replace(",", ".")) for part in found.group(2, 3, 4) if part]
    degrees = sum(part / 60**place for place, part in enumerate(parts))
    return Typed("-" if (found[1] or found[5]).upper() in ("S", "W") else "", f"{degrees:.10f}", "", "deg")


def size_of(unit: str | None, kind: Kind) -> float:
    if unit is None:
        raise CellError("the unit is not stated, and this quantity has no default", "Write it, as in `12 kn`.")
    size = unit_size(unit, kind.dimension)
    if size is None:
        raise CellError(*unit_fault(unit, kind.dimension))
    return size


def within_range(value: float, kind: Kind, text: str) -> float:
    if kind.low <= value <= kind.high:
        return value
    if value <= 0 <= kind.low:
        need = "must be positive" if kind.low else "cannot be negative"
        raise CellError(f"{quoted(text)} {need}", "Check the value and its sign.")
    unit = kind.default_unit or "m/s"
    low, high = (bound / size_of(unit, kind) for bound in (kind.low, kind.high))
    bounds = f"{0 if kind.low == POSITIVE else low:.4g} to {high:.4g} {unit}".removesuffix(" -")
    raise CellError(f"{quoted(text)} is outside the possible {bounds}", "Check the value and its unit.")


def ambiguity(typed: Typed, remedy: str) -> CellError:
    decimal = typed.digits.replace(",", ".")
    grouped = re.sub("[.,]", "", typed.digits)
    return AmbiguityError(f"'{typed.digits}' is ambiguous: it may be {decimal} or {grouped}", remedy)


def read_quantity(
    text: str, kind: Kind, possible: tuple[float, float] | None = None, on_guess: Callable[[str], None] = lambda _: None
) -> float:
    """A value that stands alone. The point of `4.500` is a decimal point, unless only thousands are possible."""
    typed = split_number(text, kind)
    size = size_of(typed.unit or kind.default_unit, kind)
    value = typed.value(typed.mark) * size
    if typed.is_ambiguous and kind.thousands:
        low, high = possible or (kind.low, kind.high)
        as_decimal, as_thousands = (low <= abs(reading) <= high for reading in (value, value * 1000))
        if as_decimal == as_thousands and typed.mark == ",":
            raise ambiguity(typed, "Write it without a thousands separator, or with a decimal point.")
        if as_thousands:
            value *= 1 if as_decimal else 1000
            on_guess(f"{value / size:g}")
    return within_range(value if math.isfinite(value) else math.inf, kind, text)


def flag_quantity(flag: str, text: str, kind: Kind) -> float:
    try:
        return read_quantity(text, kind)
    except CellError as error:
        raise InputError.at(Place(flag), error.cause, error.remedy) from None


def split_radius(text: str) -> tuple[str, str]:
    stated, *margin = re.split(r"±|\+/?-", text, maxsplit=1)
    return stated, "".join(margin) or "0"
