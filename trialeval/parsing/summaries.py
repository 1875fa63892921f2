"""Tells a row of means from a run, by its label or by its values."""

import math
import re
from collections.abc import Sequence

from trialeval.core.units import NUMBER
from trialeval.parsing.naming import Header
from trialeval.parsing.numbers import CellError, looks_numeric, split_number

_LABELS = r"(mean|average|avg|ave|m\.?o\.?m|total|sum|min|max|median|std|mittel(wert)?|summe)\b|平均|평균|合计|合計"
_LABEL = re.compile(_LABELS, re.IGNORECASE)
_LABEL_ALONE = re.compile(rf"(?:{_LABELS})\.?", re.IGNORECASE)
_AVERAGED = ("speed_over_ground", "shaft_power", "brake_power", "shaft_torque")
_SAME_MEAN = 0.002  # as a share, beside the rounding
_NEARBY = 100  # rows

Headers = Sequence[Header | None]


def is_summary(index: int, rows: list[list[str]], data: list[int], headers: Headers) -> bool:
    """`data` has the rows that were taken for runs so far."""
    row = rows[index]
    if _is_labelled(row) and not _is_remark(index, rows, headers):
        return not _is_a_run(index, rows, headers)
    if len(data) < 2 or not all(_cell(rows[one], headers, "time", "start_time") for one in data[-2:]):
        return False
    is_timed = looks_numeric(_cell(row, headers, "time", "start_time"))
    first, second, own = (_degrees(one, headers) for one in (rows[data[-2]], rows[data[-1]], row))
    # The mean of two opposite headings lies across them, where nobody steered.
    is_across = abs((first - second) % 360 - 180) < 20 and not abs((own - first + 45) % 180 - 45) < 45
    return (not is_timed or is_across) and _holds_means(row, [rows[one] for one in data[-_NEARBY:]], headers)


def _is_labelled(row: list[str]) -> bool:
    return bool(_LABEL.match(next(filter(None, row), ""))) or any(map(_LABEL_ALONE.fullmatch, row))


def _is_remark(index: int, rows: list[list[str]], headers: Headers) -> bool:
    """A buoy calls a sea's steepness AVERAGE, in a column that has a word in every row. It has no headings."""
    row = rows[index]
    has_headings = any(header and header.quantity in ("heading", "course_over_ground") for header in headers)
    if has_headings or not looks_numeric(row[0]):
        return False
    place = next(place for place, cell in enumerate(row) if _LABEL_ALONE.fullmatch(cell))
    nearby = [other for other in rows[max(0, index - _NEARBY) : index + _NEARBY] if other and looks_numeric(other[0])]
    return sum(place < len(other) and bool(other[place]) for other in nearby) > 0.8 * len(nearby)


def _cell(row: list[str], headers: Headers, *quantities: str) -> str:
    return next((text for text, header in zip(row, headers) if header and header.quantity in quantities), "")


def _degrees(row: list[str], headers: Headers) -> float:
    found = re.match(r"\d{1,3}(?!\d)", _cell(row, headers, "heading", "course_over_ground"))
    return float(found[0]) if found else math.nan


def _is_a_run(index: int, rows: list[list[str]], headers: Headers) -> bool:
    """A row of means has a heading that nobody steered, and a row of maxima an earlier row's time."""
    own = rows[index]
    time = _cell(own, headers, "time", "start_time")
    earlier = rows[max(0, index - _NEARBY) : index]
    others = [row for row in rows[max(0, index - _NEARBY) : index + _NEARBY] if not _is_labelled(row)]
    is_steered = any((_degrees(own, headers) - _degrees(row, headers) + 15) % 360 <= 30 for row in others)
    return (
        is_steered and looks_numeric(time) and all(time != _cell(row, headers, "time", "start_time") for row in earlier)
    )


def _holds_means(row: list[str], before: list[list[str]], headers: Headers) -> bool:
    """Whether its speed and power are the mean of the last two runs, four runs or all runs, or their mean of means."""
    places = [place for place, header in enumerate(headers[: len(row)]) if header and header.quantity in _AVERAGED]
    places = [place for place in places if row[place]]

    def is_mean(place: int, weights: Sequence[float]) -> bool:
        values = [_number(one[place] if place < len(one) else "") for one in before[-len(weights) :]]
        mean = sum(value * weight for value, weight in zip(values, weights)) / sum(weights)
        rounding = 0.5 * 10.0 ** -len(re.split("[.,]|$", row[place])[1])
        return abs(_number(row[place]) - mean) <= rounding + _SAME_MEAN * abs(mean)

    choices = [(1, 1), (1, 1, 1, 1), (1, 3, 3, 1), (1,) * len(before)]
    return bool(places) and any(
        all(is_mean(place, one) for place in places) for one in choices if len(one) <= len(before)
    )


def _number(cell: str) -> float:
    try:
        typed = split_number(cell, NUMBER)
        return typed.value(typed.mark)
    except CellError:
        return math.nan
