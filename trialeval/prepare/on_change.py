"""Channels that are logged only when they change. Such a value holds until the next."""

from collections.abc import Iterable

import numpy as np

from trialeval.model.record import GAP, is_angle, is_bridged, turned
from trialeval.parsing.lines import MOST_ROWS
from trialeval.parsing.reader import Reader
from trialeval.prepare.sources import source_key

from .series import Series

_LEAST_HOLES = 5
_LEAST_SHARE = 0.15  # of the other channels' samples, that fall into its holes
_LONGEST_SILENCE = 1800.0  # s, of all channels, after which the logger is taken to have been off
# A dead band beyond this share of the value could move the answer.
_HARMLESS_BANDS = {"shaft_speed": 0.001, "speed_over_ground": 0.005, "shaft_power": 0.005, "shaft_torque": 0.005}


def is_logged_on_change(series: Series, others: np.ndarray, name: str) -> bool:
    """It has many holes while the others go on, and after a hole it has moved no more than after any other step."""
    steps = np.diff(series.time)
    if len(steps) < _LEAST_HOLES or not len(others):
        return False
    holes = steps > GAP * np.quantile(steps, 0.1)
    within = np.diff(others.searchsorted(series.time))[holes].sum()
    if holes.sum() < _LEAST_HOLES or within < _LEAST_SHARE * len(others):
        return False
    changes = np.abs(turned(np.diff(series.values)) if is_angle(name) else np.diff(series.values))
    never_repeats = np.mean(changes[~holes] == 0) < 0.01
    has_dead_band = np.quantile(changes[~holes], 0.02) > 0.3 * np.median(changes[holes])
    return bool(never_repeats and has_dead_band)


def held(series: Series, time: np.ndarray) -> np.ndarray:
    rows = series.time.searchsorted(time, "right") - 1
    return np.where(rows >= 0, series.values[rows], np.nan)


def even_times(series: Iterable[Series]) -> np.ndarray:
    """Times for a record in which no channel of the ship's motion has a rate of its own."""
    own = list(series)
    every = np.unique(np.concatenate([one.time for one in own]))
    step = max(min(float(np.quantile(np.diff(one.time), 0.1)) for one in own), np.ptp(every) / MOST_ROWS)
    time = np.arange(every[0], every[-1] + step / 2, step)
    return time[is_bridged(every, time, _LONGEST_SILENCE)]


def say_held(series: Series, name: str, reader: Reader) -> None:
    changes = np.abs(np.diff(series.values))
    share = np.quantile(changes[changes > 0], 0.02) / max(float(np.median(np.abs(series.values))), 1e-9)
    message = f"The {name.replace('_', ' ')} is logged on change, so each value was held until the next."
    if share > _HARMLESS_BANDS.get(source_key(name), np.inf):
        message += f" Its dead band of {100 * share:.2g} % hides what happens within a run."
        reader.warn("reading", message, "Export the values at a fixed rate, if the logger has them.")
    else:
        reader.note("reading", message, "None is needed.")
