"""Units as people spell them."""

import re
import unicodedata
from functools import lru_cache

from trialeval.core.units import DAY, DEGREE, GRAVITY, HOUR, KNOT, NAUTICAL_MILE, RPM

METRIC_HORSEPOWER = 735.49875
HORSEPOWER = 745.69987158227
FOOT = 0.3048
CLOCK_UNITS = "hh:mm h:mm hh:mm:ss h:mm:ss hhmm hh.mm h:m h:min mm:ss"
COMPASS_UNITS = ("°t", "degt", "°true", "degtrue")
BEAUFORT_UNITS = ("bft", "bf", "bn", "beaufort", "级")
# Yards mean the metric horsepower by these as often as the British one, which is 1.4 % larger.
OPEN_HORSEPOWERS = ("bhp", "shp", "dhp", "horsepower", "馬力", "马力", "마력")
SCALED = re.compile(r"(\d+(?:\.\d+)?(?:e[-+]\d\d)?) × (\S+)")  # such as `90 × kW`, for a channel in per cent
_MILLI = {"mW": "milliwatt", "mN": "millinewton", "mNm": "millinewtonmetre"}  # only their case tells them from mega

# For each dimension: the size in SI, and the spellings without case or blanks. Messages show the first.
_SPELLINGS = {
    "speed": {
        KNOT: "kn kt kts knot knots kns knoten nm/h 节 節 ノット 노트",
        1.0: "m/s ms m/sec mps m_s ms-1 m_per_s meters/second metres/second 米/秒",
        1 / 3.6: "km/h kmh kph km/hr km_h",
        1609.344 / HOUR: "mph mi/h",
        0.01: "cm/s cm/sec",
    },
    "shaft speed": {
        RPM: "rpm 1/min /min min-1 r/min rev/min u/min upm 转/分 轉/分 回/分 회/분",
        1.0: "Hz 1/s /s s-1 rps rev/s",
    },
    "power": {
        1e3: "kW kilowatt kilowatts 千瓦",
        1e6: "MW",
        1.0: "W",
        1e-3: "milliwatt",
        METRIC_HORSEPOWER: "PS cv metrichp",
        HORSEPOWER: "hp",
    },
    "torque": {
        1e3: "kNm kn-m kn_m",
        1.0: "Nm n-m n_m",
        1e6: "MNm",
        1e-3: "millinewtonmetre",
        1e3 * GRAVITY: "tm tfm t-m",
    },
    "angle": {DEGREE: "deg ° degree degrees degs grad 度 도 °t degt °true degtrue °r degr", 1.0: "rad radian radians"},
    "length": {
        1.0: "m metre metres meter meters 米",
        1e-3: "mm 毫米",
        1e-2: "cm",
        1e3: "km",
        FOOT: "ft feet foot",
        NAUTICAL_MILE: "nmi nm sm nmile nmiles 海里 해리",
    },
    "time": {
        1.0: "s sec secs second seconds 秒 초",
        60.0: "min mins minute minutes 分 분",
        HOUR: "h hr hrs hour hours",
        DAY: "d day days",
        1e-3: "ms msec",
        1e-6: "us μs",
        1e-9: "ns",
    },
    "mass": {1e3: "t tonne tonnes ton tons mt", 1.0: "kg"},
    "volume": {1.0: "m3 cbm"},
    "area": {1.0: "m2"},
    "density": {1.0: "kg/m3", 1e3: "t/m3 kg/l g/cm3"},
    "force": {1e3: "kN", 1.0: "N", 1e6: "MN", 1e-3: "millinewton"},
    "temperature": {1.0: "degC °c c celsius"},
    "pressure": {100.0: "hPa mbar mb", 1.0: "Pa", 1e3: "kPa", 1e5: "bar"},
    "salinity": {1.0: "g/kg psu ppt ‰"},
    "viscosity": {1.0: "m2/s", 1e-6: "mm2/s cst"},
    "number": {1.0: "- 1", 0.01: "%"},
}
_SIZES = {
    dimension: {spelling: size for size, spellings in sizes.items() for spelling in spellings.lower().split()}
    for dimension, sizes in _SPELLINGS.items()
}
_TYPOGRAPHY = str.maketrans(
    {"º": "°", "˚": "°", "−": "-", "–": "-", "—": "-", "‑": "-", "’": "'", "【": "[", "】": "]"}
)


def plain_text(text: str) -> str:
    """The text without typography: one minus, one degree sign, ordinary digits and blanks."""
    if text.isascii():
        return text
    text = unicodedata.normalize("NFKC", text.translate(_TYPOGRAPHY)).translate(_TYPOGRAPHY)
    return re.sub("[\u200b-\u200f\ufeff]", "", text).strip()


@lru_cache(maxsize=1024)
def unit_key(spelling: str) -> str:
    key = re.sub(r"[\s·*^\[\]()]", "", plain_text(spelling))
    key = _MILLI.get(key, key.lower())
    return key if key in CLOCK_UNITS.split() else key.replace(".", "")


def unit_size(spelling: str, dimension: str) -> float | None:
    if scaled := SCALED.fullmatch(spelling):
        size = unit_size(scaled[2], dimension)
        return size and float(scaled[1]) * size
    return _SIZES[dimension].get(unit_key(spelling))


@lru_cache(maxsize=1024)
def dimension_of(spelling: str) -> str | None:
    """What a spelling would measure, if it is a unit at all."""
    scaled = SCALED.fullmatch(spelling)
    key = unit_key(scaled[2] if scaled else spelling)
    if key in CLOCK_UNITS.split():
        return "time"
    if key in OPEN_HORSEPOWERS:
        return "power"
    if key in BEAUFORT_UNITS:
        return "wind force"
    return next((dimension for dimension, sizes in _SIZES.items() if key in sizes), None)


def unit_fault(spelling: str, dimension: str) -> tuple[str, str]:
    """The cause and the remedy, for a unit that does not measure this dimension."""
    other = dimension_of(spelling)
    if other == dimension == "power":
        return f"'{spelling[:30]}' may be metric or British horsepower", "Say which: PS (735.5 W) or hp (745.7 W)."
    cause = f"is a unit of {other}, not of {dimension}" if other else f"is no known unit of {dimension}"
    names = ", ".join(text.split()[0] for text in _SPELLINGS[dimension].values() if "milli" not in text)
    remedy = "Give a bare number." if dimension == "number" else f"Use one of: {names}."
    if not spelling.isascii() and not other:
        remedy += " If it looks garbled, state the file's `encoding`."
    return f"'{spelling[:30]}' {cause}", remedy


def horsepower_named(spelling: str) -> str | None:
    """`PS` or `hp`; None for any other unit."""
    return {METRIC_HORSEPOWER: "PS", HORSEPOWER: "hp"}.get(unit_size(spelling, "power") or 0.0)
