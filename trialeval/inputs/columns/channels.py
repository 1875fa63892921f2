"""Which columns hold the measured channels: torque, twin shafts, true wind. For runs and logs."""

from collections.abc import Iterable

from trialeval.model.quantities import SIDES
from trialeval.parsing.reader import key_remedy

from .columns import Columns
from .wind import WindColumns


def shaft_columns(columns: Columns, quantity: str) -> list[str]:
    """The column of a quantity, or its port and starboard columns."""
    sides = [f"{quantity}_{side}" for side in SIDES if f"{quantity}_{side}" in columns]
    if len(sides) == 2:
        return sides
    if sides and quantity not in columns:
        cause = f"there is a column {sides[0]}, and none for the other shaft"
        header = columns.by_name[sides[0]].text
        remedy = key_remedy("Add it; or, for a single screw, write", f"columns.{quantity}", header)
        columns.reader.problem(columns.by_name[sides[0]].place, cause, remedy)
        return sides
    return [quantity] if quantity in columns else []


def power_columns(columns: Columns) -> list[str]:
    return shaft_columns(columns, "shaft_power") or shaft_columns(columns, "shaft_torque")


def is_twin(names: Iterable[str]) -> bool:
    return any(name.endswith(SIDES) for name in names)


def needed_columns(columns: Columns, wind: WindColumns | None, required: tuple[str, ...]) -> list[str]:
    """The numeric columns that the channels come from. Reports those that are missing."""
    found = {
        "heading": (["heading"] if "heading" in columns else []),
        "speed_over_ground": (["speed_over_ground"] if "speed_over_ground" in columns else []),
        "shaft_speed": shaft_columns(columns, "shaft_speed"),
        "shaft_power": power_columns(columns),
        "wind": list(wind.names) if wind else [],
        "thrust": shaft_columns(columns, "thrust"),
    }
    for quantity in (
        *required,
        *(["heading"] if wind and wind.frames[0].by_compass and "heading" not in required else []),
    ):
        if not found[quantity]:
            columns.missing(quantity)
    return [name for names in found.values() for name in names]
