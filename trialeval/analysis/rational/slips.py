"""Slips of the pen that would explain a suspect value."""

import re
from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from trialeval.model.trial import Trial


def digit_slips(trial: Trial, column: str, row: int, ratio: float, tolerance: float) -> list[str]:
    """The best misprint of each kind that turns the cell as typed into `ratio` times its value."""
    name, cells = trial.runs.typed.get(column, (column, []))
    typed = re.search(r"\d(?:[\d.,' ]*\d)?", cells[row]) if cells else None
    if typed is None or abs(ratio - 1) <= tolerance:
        return []
    text = typed.group()
    best: dict[str, tuple[float, str]] = {}
    for kind, variant in _variants(text):
        miss = abs(_digits(variant) / _digits(text) - ratio)
        if miss <= tolerance and miss < best.get(kind, (np.inf, ""))[0]:
            best[kind] = (miss, variant)
    label = "" if name == column else f"{name} "
    return [f"{kind} ({label}{text} should be {variant})" for kind, (_, variant) in best.items()]


def _digits(text: str) -> float:
    return float(re.sub(r"\D", "", text))


def _variants(text: str) -> Iterator[tuple[str, str]]:
    places = [index for index, character in enumerate(text) if character.isdigit()]
    for first, second in pairwise(places):
        swapped = list(text)
        swapped[first] = text[second]
        swapped[second] = text[first]
        yield "two digits transposed", "".join(swapped)
    for place in places:
        for digit in "0123456789":
            yield "one wrong digit", text[:place] + digit + text[place + 1 :]
