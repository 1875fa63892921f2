"""Holds an angle without a unit against its range and the ship's turns, since it may be in radians."""

from collections.abc import Mapping

import numpy as np

from trialeval.core.errors import InputError
from trialeval.core.units import DEGREE
from trialeval.inputs.columns.columns import Columns
from trialeval.inputs.columns.wind import WindColumns
from trialeval.parsing.reader import key_remedy

from .wind import scatter_of_true_wind

LEAST_GAIN = 0.02  # m/s less scatter in the true wind. Degrees give far more scatter when they are read as radians
MOST_SAMPLES = 2000


def _as_radians(name: str, values: Mapping[str, np.ndarray], tables: list[Columns]) -> Columns | None:
    """The table that has this angle, if its degrees were only assumed and its numbers stay within one turn."""
    holder = next((columns for columns in tables if columns.units.get(name) == ("deg", "default")), None)
    numbers = np.abs(values[name][np.isfinite(values[name])]) / DEGREE if holder and name in values else np.empty(0)
    return holder if len(numbers) > 1 and np.quantile(numbers, 0.99) < 2 * np.pi + 0.02 else None


def _refusal(name: str, columns: Columns, evidence: str) -> InputError:
    cause = f"{name} has no unit, and seems to be in radians: it stays within 6.3, and {evidence}"
    remedy = key_remedy("State it, as in", f"units.{name}", "rad", ", or `deg`.")
    return InputError.at(columns.by_name[name].place, cause, remedy)


def refuse_radians(values: Mapping[str, np.ndarray], wind: WindColumns | None, tables: list[Columns]) -> None:
    if "heading" not in values or "speed_over_ground" not in values:
        return
    if columns := _as_radians("heading", values, tables):
        turns = np.exp(1j * values["heading"][np.isfinite(values["heading"])] / DEGREE)
        if abs(turns.mean()) < 0.6 < abs((turns**2).mean()):
            raise _refusal("heading", columns, "the two courses differ by 3.14")
    if wind and (columns := _as_radians(wind.names[1], values, tables)):
        rows = np.array([values[name] for name in (*wind.names, "heading", "speed_over_ground")])
        rows = rows[:, np.isfinite(rows).all(axis=0)]
        speed, angle, heading, over_ground = rows[:, :: rows.shape[1] // MOST_SAMPLES + 1]
        if len(speed) < 4:
            return
        in_degrees, in_radians = (
            scatter_of_true_wind(wind.frames[0], speed * np.exp(1j * one), heading, over_ground)
            for one in (angle, angle / DEGREE)
        )
        if in_radians < in_degrees - LEAST_GAIN:
            raise _refusal(wind.names[1], columns, "only then does the true wind not turn with the ship")
