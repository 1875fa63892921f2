"""What the words on a tank's page say: of the kind of power, a margin and the loading, and which test is meant."""

import re
from collections.abc import Iterable, Mapping
from typing import NamedTuple

from trialeval.core.units import NUMBER, POSITIVE
from trialeval.parsing.numbers import CellError, read_quantity
from trialeval.parsing.unit_names import plain_text

_NUMBER = r"(\d+(?:[.,]\d+)?)"
_MARGIN_WORD = r"(?:margin|allowance|\bs\.?m\b\.?|zuschlag)"
_MARGIN = re.compile(rf"(?i){_MARGIN_WORD}[^\d%]{{0,25}}{_NUMBER} ?%|{_NUMBER} ?%[^\d%,;]{{0,20}}?{_MARGIN_WORD}")
_WITHOUT = re.compile(r"(?i)\b(no|not|without|excl\w*|w/o|ohne)\b[^,;]{0,25}$")
_DRAUGHT_WORD = r"(?:dra(?:ugh|f)t|tiefgang|\bT_?[maf]?\b|ballast|design|scantling)"
_DRAUGHT = re.compile(rf"(?i){_DRAUGHT_WORD}[^\d,;]{{0,22}}{_NUMBER}(?: ?/ ?{_NUMBER})? ?m\b(?![³3²2/])")
_DISPLACEMENT = re.compile(
    r"(?i)(?:displ\w*\.?|verdrängung|[Δ∇])[^\d,;]{0,22}(\d[\d.,' ]*?) ?(t|tonnes?|tons?|m3|m³)(?!\w)"
)
_KINDS = {
    "effective": r"effective|\behp\b|\bp[ _]?e\b",
    "brake": r"brake|engine|\bbhp\b|\bp[ _]?bs?\b",
    "delivered": r"delivered|\bdhp\b|\bp[ _]?d[ts]?\b",
    "shaft": r"shaft|\bshp\b|\bp[ _]?st?\b",
}
# The names of a loading that can only be meant for one key. `Design` is so only beside a test in ballast alone.
_NAMES = {"trial": r"ballast|trial", "contract": r"contract|guarantee", "eedi": r"eedi|summer"}
SAME_TEST = 0.03  # of the draught


def kind_of_power(header: str) -> str | None:
    """`shaft`, `brake`, `delivered` or `effective`; None where the header does not say."""
    name = re.sub(r"[\[(].*?[\])]", " ", plain_text(header)).lower()
    name = re.sub(r"(?<=\w)[ ,_]+(in )?ps$", "", name.strip())  # a horsepower
    return next((kind for kind, pattern in _KINDS.items() if re.search(pattern, name)), None)


def _value(text: str) -> float:
    return float(text.replace(",", "."))


def margin_in(texts: Iterable[str]) -> float | None:
    """The share that a title says the powers include."""
    for text in texts:
        for found in _MARGIN.finditer(text):
            share = _value(found[1] or found[2]) / 100
            if share and not _WITHOUT.search(text[: found.start()]):
                return share
    return None


def draught_in(text: str) -> float | None:
    """The mean of the one or two draughts that a title states."""
    draughts = [_value(number) for found in _DRAUGHT.finditer(text) for number in found.groups() if number]
    return sum(draughts) / len(draughts) if 0 < len(draughts) <= 2 and min(draughts) > 0 else None


def displacement_in(text: str, density: float) -> float | None:
    """The volume, if a title states one displacement."""
    found = _DISPLACEMENT.findall(text)
    if not found:
        return None
    number, unit = found[0]
    try:
        value = read_quantity(number, NUMBER._replace(low=POSITIVE, thousands=True), (50, 1e6))
    except CellError:
        return None
    return value if unit[0].lower() == "m" else 1000 * value / density


class Wanted(NamedTuple):
    """The test that a key asks for."""

    name: str  # `trial`, `contract` or `eedi`
    draught: float | None

    def pick(self, titles: Mapping[str, str]) -> str | None:
        """The one of several tests that is surely meant. `titles` has further words of each, by its name."""
        texts = {label: f"{label} {title}" for label, title in titles.items()}
        draughts = {label: draught_in(text) for label, text in texts.items()}
        if self.draught and any(draughts.values()):
            fitting = [label for label, own in draughts.items() if own and self.is_at(own)]
        else:
            fitting = self._named(list(titles))
        return fitting[0] if len(fitting) == 1 else None

    def is_at(self, draught: float) -> bool:
        """Whether a test at this draught is the one."""
        return self.draught is not None and abs(draught / self.draught - 1) < SAME_TEST

    def _named(self, labels: list[str]) -> list[str]:
        in_ballast = [label for label in labels if re.search("(?i)ballast", label)]
        if self.name == "contract" and len(labels) == 2 and len(in_ballast) == 1:
            return [label for label in labels if label not in in_ballast]
        return [label for label in labels if re.search(f"(?i){_NAMES[self.name]}", label)]
