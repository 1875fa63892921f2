"""A sheet as its author sees it, whichever library has read it."""

import datetime
import re
from collections.abc import Callable, Collection, Sequence
from functools import lru_cache
from typing import NamedTuple

from trialeval.core.findings import Finding
from trialeval.parsing.numbers import Native
from trialeval.parsing.unit_names import dimension_of

MOST_CELLS = 2_000_000
_LITERALS = re.compile(r'"([^"]*)"|\\(.)|\[[^\]]*\]|[_*].|([^\d#?.,Ee+ -])')


class Sheet(NamedTuple):
    """Rows and columns count from 0."""

    rows: dict[int, dict[int, str]]  # the cells that hold something
    hidden_rows: Collection[int] = ()
    hidden_columns: Collection[int] = ()
    struck: Collection[tuple[int, int]] = ()
    merged: Sequence[tuple[int, int, int, int]] = ()  # first row, first column, last row, last column
    marks: Sequence[Finding] = ()


class Tab(NamedTuple):
    is_hidden: bool
    read: Callable[[], Sheet]


class TooManyCellsError(Exception):
    pass


@lru_cache(maxsize=256)
def _unit_in(number_format: str) -> tuple[str, float]:
    """The unit that a format writes behind its number, and the factor by which commas there scale the number."""
    own = number_format.partition(";")[0].replace("General", "0")
    if (number := re.match(r"(?:\[[^\]]*\])*[#,]*[0#][0#?.,]*", own)) is None:
        return "", 1.0
    unit = "".join("".join(parts) for parts in _LITERALS.findall(own[number.end() :])).strip()
    commas = len(number[0]) - len(number[0].rstrip(","))
    return (unit, 1000.0**-commas) if dimension_of(unit) not in (None, "number") else ("", 1.0)


def cell_text(value: object, number_format: str = "") -> str:
    if isinstance(value, int | float) and number_format and (found := _unit_in(number_format))[0]:
        number = f"{value * found[1]:.12g}"
        padding = "0" if re.search(r"\.\d{3}$", number) else ""  # 4.512 could be read with a thousands separator
        return f"{number}{padding} {found[0]}"
    if isinstance(value, datetime.datetime) and value.year < 1905:  # a clock time past 24:00, in either epoch
        value -= datetime.datetime(1904, 1, 1) if value.year == 1904 else datetime.datetime(1899, 12, 31)
    if isinstance(value, datetime.timedelta):
        minutes, seconds = divmod(round(value.total_seconds(), 3), 60)
        return f"{minutes // 60:02.0f}:{minutes % 60:02.0f}:{seconds:06.3f}"
    if isinstance(value, datetime.date | datetime.time):
        return value.isoformat()
    if isinstance(value, float):
        return Native(repr(value))
    return "" if value is None else " ".join(str(value).split())
