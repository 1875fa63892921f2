"""The conditions that a contract may name, such as deep water. Each is one record, in a file of its own.

The keys, their reading, the checks, the corrections and the words of the signed clause all follow from this list.
"""

from . import depth, displacement, sea_water

CONDITIONS = (  # in the order in which they are corrected for
    depth.CONDITION,
    sea_water.CONDITION,
    displacement.CONDITION,
)
CONDITION_KEYS = tuple(key for condition in CONDITIONS for key in condition.keys)
STANDARD = {key.name: key.standard for key in CONDITION_KEYS if key.standard is not None}


def standard_at(volume: float | None) -> dict[str, float]:
    """The standard conditions. The displacement has no standard, so it is given, if it is known."""
    if volume is None:
        return dict(STANDARD)
    return STANDARD | {displacement.DISPLACEMENT_KEY: volume}
