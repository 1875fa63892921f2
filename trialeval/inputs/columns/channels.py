"""The measured channels from whichever columns hold them: torque, twin shafts, true wind. For runs and logs."""

from collections.abc import Iterable

import numpy as np

from trialeval.core.findings import name_runs, warning
from trialeval.model.quantities import SIDES
from trialeval.parsing.reader import Reader, yaml_word

from .columns import Columns
from .wind import WindColumns, relative_wind

MOST_TORQUE_MISMATCH = 0.01


def shaft_columns(columns: Columns, quantity: str) -> list[str]:
    """The column of a quantity, or its port and starboard columns."""
    sides = [f"{quantity}_{side}" for side in SIDES if f"{quantity}_{side}" in columns]
    if len(sides) == 2:
        return sides
    if sides and quantity not in columns:
        cause = f"there is a column {sides[0]}, and none for the other shaft"
        header = yaml_word(columns.by_name[sides[0]].text)
        remedy = f"Add it; or, for a single screw, write `columns: {{{quantity}: {header}}}`."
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
        "heading": ["heading"] * ("heading" in columns),
        "speed_over_ground": ["speed_over_ground"] * ("speed_over_ground" in columns),
        "shaft_speed": shaft_columns(columns, "shaft_speed"),
        "shaft_power": power_columns(columns),
        "wind": list(wind.names) if wind else [],
        "thrust": shaft_columns(columns, "thrust"),
    }
    for quantity in (*required, *["heading"] * bool(wind and wind.frames[0].by_compass and "heading" not in required)):
        if not found[quantity]:
            columns.missing(quantity)
    return [name for names in found.values() for name in names]


def derive_channels(values: dict[str, np.ndarray], wind: WindColumns | None, reader: Reader) -> dict[str, np.ndarray]:
    """Power summed and shaft speed averaged over the shafts, and the wind relative to the ship."""
    channels: dict[str, np.ndarray] = {
        name: values[name] for name in ("heading", "speed_over_ground") if name in values
    }

    def of_shafts(quantity: str) -> list[np.ndarray]:
        return [values[name] for name in (quantity, *(f"{quantity}_{side}" for side in SIDES)) if name in values]

    speeds, torques = of_shafts("shaft_speed"), of_shafts("shaft_torque")
    channels["shaft_speed"] = speeds[0] if len(speeds) == 1 else (speeds[0] + speeds[1]) / 2
    if len(speeds) != len(torques):
        speeds = [channels["shaft_speed"]] * len(torques)
    powers = of_shafts("shaft_power") or [2 * np.pi * speed * torque for speed, torque in zip(speeds, torques)]
    channels["shaft_power"] = sum(powers[1:], powers[0])
    if thrusts := of_shafts("thrust"):
        channels["thrust"] = sum(thrusts[1:], thrusts[0])
    if wind and wind.names[0] in values:
        channels["wind_speed"], channels["wind_angle"] = relative_wind(wind, values, reader)
    return channels


def cross_check_torque(
    columns: Columns, channels: dict[str, np.ndarray], numbers: np.ndarray, used: np.ndarray
) -> None:
    """Where a table has both, the power is used and the torque is a witness."""
    if "shaft_torque" not in columns or "shaft_power" not in columns.units:
        return
    torque = columns.values("shaft_torque", np.zeros_like(used))
    with np.errstate(all="ignore"):
        mismatch = np.abs(2 * np.pi * channels["shaft_speed"] * torque / channels["shaft_power"] - 1)
    if (faulty := used & (mismatch > MOST_TORQUE_MISMATCH)).any():
        worst = mismatch[faulty].max() * 100
        columns.reader.notes.append(
            warning(
                "implausible",
                f"Power and torque differ by up to {worst:.3g} % on {name_runs(numbers[faulty])} "
                f"(limit {MOST_TORQUE_MISMATCH * 100:.0f} %). The power was used.",
                "Check both and their units, or ignore one under `columns`.",
                runs=numbers[faulty],
                figure=(worst, MOST_TORQUE_MISMATCH * 100, "%"),
            )
        )
