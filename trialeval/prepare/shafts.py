"""Compares two shafts before they are added: in a run table, and in a logger's record."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from trialeval.core.findings import Finding, warning
from trialeval.model.quantities import SIDES

# For each quantity: its instrument, and how far the sides may differ as a share of their mean.
METERS = {
    "shaft_speed": ("tachometer", 0.06),
    "shaft_power": ("power meter", 0.15),
    "shaft_torque": ("torque meter", 0.12),
}
DEAD = 0.2  # of the other side's reading
LEAST_SHARE = 0.6  # of the other side's reading; no ship shares her load more unevenly on a straight course
REMEDY = "Check both shafts' meters, and exclude the runs that cannot be mended."


class ShaftDifference(NamedTuple):
    quantity: str
    words: str
    rows: np.ndarray  # a mask
    is_gross: bool  # one meter is dead or nearly so, and the ship's power is not known


def shafts_differ(message: str, is_gross: bool, **details: Any) -> Finding:
    if is_gross:
        message += " No verdict is given."
    return warning("shafts-differ", message, REMEDY, withholds_verdict=is_gross, **details)


def mend_dead_sides(values: dict[str, np.ndarray], where: np.ndarray | bool = True) -> list[ShaftDifference]:
    """A meter is dead where it shows next to nothing, and that shaft's other meter shows what the other shaft's does.

    Its values are replaced by those of the other side.
    """
    pairs = _pairs(values)
    found = []
    for quantity, pair in pairs.items():
        witnesses = [other for name, other in pairs.items() if (name == "shaft_speed") != (quantity == "shaft_speed")]
        turns = np.abs(witnesses[0][0] / witnesses[0][1] - 1) < 0.3 if witnesses else True
        under_way = np.fmax(*pair) > 0.1 * np.nanmax(np.fmax(*pair), initial=0)
        for side, own, other in zip(SIDES, pair, pair[::-1]):
            if (dead := (own < DEAD * other) & turns & under_way & where).any():
                own[dead] = other[dead]
                words = (
                    f"the {side} {METERS[quantity][0]} reads next to nothing, so the other shaft's value stands for it"
                )
                found.append(ShaftDifference(quantity, words, dead, True))
    return found


def far_off_sides(values: dict[str, np.ndarray]) -> Iterator[ShaftDifference]:
    for quantity, pair in _pairs(values).items():
        meter, limit = METERS[quantity]
        for side, own, other in zip(SIDES, pair, pair[::-1]):
            if (rows := (2 * (other - own) / (other + own) > limit) & (other > 0)).any():
                share = np.median(1 - (own / other)[rows]) * 100
                words = f"the {side} {meter} reads {share:.0f} % less than the other shaft's"
                yield ShaftDifference(quantity, words, rows, share > 100 * (1 - LEAST_SHARE))


def _pairs(values: dict[str, np.ndarray]) -> dict[str, list[np.ndarray]]:
    names = {quantity: [f"{quantity}_{side}" for side in SIDES] for quantity in METERS}
    return {quantity: [values[name] for name in pair] for quantity, pair in names.items() if {*pair} <= values.keys()}
