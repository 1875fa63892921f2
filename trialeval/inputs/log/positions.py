"""The speed and the course over ground, from positions."""

from typing import Any

import numpy as np

from trialeval.core.units import DEGREE

AXIS = 6_378_137.0
ECCENTRICITY_SQUARED = 0.00669438  # WGS 84
BASE = 10.0  # s between the two positions, at least: a fix is good to a metre or so
LONG_BASE = 180.0  # s, for a check: even positions to four decimals then give the speed to 1 %
POSITION = ("latitude", "longitude")


def over_ground(
    time: np.ndarray, latitude: np.ndarray, longitude: np.ndarray, base: float = BASE
) -> tuple[np.ndarray, np.ndarray]:
    """In m/s and radians. Positions may be in degrees, or in degrees and minutes as in 5030.5."""
    is_void = (latitude == 0) & (longitude == 0)
    latitude = np.where(is_void, np.nan, latitude)
    longitude = np.where(is_void, np.nan, longitude)
    if np.nanmax(np.abs(latitude), initial=0) > 90 * DEGREE:
        latitude, longitude = (_from_minutes(angle / DEGREE) * DEGREE for angle in (latitude, longitude))
    step = float(np.median(np.diff(time)))
    rows = np.arange(len(time))
    reach = max(1, round(base / 2 / step))
    before, after = np.maximum(rows - reach, 0), np.minimum(rows + reach, len(time) - 1)
    seconds = time[after] - time[before]
    flattening = 1 - ECCENTRICITY_SQUARED * np.sin(latitude) ** 2
    north = (latitude[after] - latitude[before]) * AXIS * (1 - ECCENTRICITY_SQUARED) / flattening**1.5
    turn = (longitude[after] - longitude[before] + np.pi) % (2 * np.pi) - np.pi
    east = turn * AXIS * np.cos(latitude) / np.sqrt(flattening)
    speed = np.hypot(north, east) / seconds
    is_sound = (seconds < 4 * reach * step) & (speed < 50)
    return np.where(is_sound, speed, np.nan), np.where(is_sound, np.arctan2(east, north) % (2 * np.pi), np.nan)


def speed_over_positions(time: np.ndarray, speed: np.ndarray, *position: Any) -> float | None:
    """The usual ratio of a speed to that which the positions give. None where they do not show a ship under way."""
    rows = np.array([time, speed, *position])[:, :: len(time) // 50_000 + 1]
    time, speed, latitude, longitude = rows[:, np.isfinite(rows).all(axis=0)]
    if len(time) < 10 or np.median(np.diff(time)) > LONG_BASE:  # between positions far apart she may have turned
        return None
    by_positions = over_ground(time, latitude, longitude, LONG_BASE)[0]
    ratios = (speed / by_positions)[(speed > 0.5 * np.quantile(speed, 0.9)) & (by_positions > 0.5)]
    if len(ratios) < 10:
        return None
    low, middle, high = np.quantile(ratios, [0.2, 0.4, 0.6])  # a turn cuts the corner, and only raises the ratio
    return float(middle) if high < 1.05 * low and 0.2 < middle < 5 else None


def _from_minutes(number: np.ndarray) -> np.ndarray:
    return np.trunc(number / 100) + np.fmod(number, 100) / 60
