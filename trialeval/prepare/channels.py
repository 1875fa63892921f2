"""From columns to channels, for the runs of a sheet and the samples of a log alike."""

from collections.abc import Mapping

import numpy as np

from trialeval.inputs.columns.wind import WindColumns
from trialeval.model.quantities import EVIDENCE, SIDES
from trialeval.parsing.reader import Reader
from trialeval.prepare.drift import along_heading
from trialeval.prepare.wind import wind_off_the_bow


def derive_channels(values: dict[str, np.ndarray], wind: WindColumns | None, reader: Reader) -> dict[str, np.ndarray]:
    """Power summed and shaft speed averaged over the shafts, and the wind relative to the ship."""
    channels: dict[str, np.ndarray] = {
        name: values[name] for name in ("heading", "speed_over_ground") if name in values
    }

    if "course_over_ground" in values and "heading" in values:
        speed = along_heading(values["speed_over_ground"], values["heading"], values["course_over_ground"], reader)
        channels["speed_over_ground"] = speed
        values = values | {"speed_over_ground": speed}
    channels |= {name: values[name] for name in EVIDENCE if name in values}

    channels |= shaft_channels(values)
    if wind and wind.names[0] in values:
        channels["wind_speed"], channels["wind_angle"] = wind_off_the_bow(wind, values, reader)
    return channels


def shaft_channels(values: Mapping[str, np.ndarray]) -> dict[str, np.ndarray]:
    """The shaft speed, the power and the thrust of the whole ship, as far as the columns give them."""

    def of_shafts(quantity: str) -> list[np.ndarray]:
        return [values[name] for name in (quantity, *(f"{quantity}_{side}" for side in SIDES)) if name in values]

    channels = {}
    speeds = of_shafts("shaft_speed")
    torques = of_shafts("shaft_torque")
    if speeds:
        channels["shaft_speed"] = speeds[0] if len(speeds) == 1 else (speeds[0] + speeds[1]) / 2
    if speeds and len(speeds) != len(torques):
        speeds = [channels["shaft_speed"]] * len(torques)
    powers = of_shafts("shaft_power") or [2 * np.pi * speed * torque for speed, torque in zip(speeds, torques)]
    for name, parts in (("shaft_power", powers), ("thrust", of_shafts("thrust"))):
        if parts:
            channels[name] = sum(parts[1:], parts[0])
    return channels
