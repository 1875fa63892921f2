"""The relative wind from a table's two wind columns, whichever way those are reckoned."""

import re
from typing import NamedTuple

import numpy as np

from trialeval.core.findings import Finding, note, warning
from trialeval.core.units import DEGREE
from trialeval.parsing.reader import Reader, yaml_word
from trialeval.physics.wind import Wind

from .columns import Columns
from .languages import translated

SPEEDS, ANGLES = ("wind_speed", "true_wind_speed"), ("wind_angle", "true_wind_direction", "true_wind_angle")
LEAST_MISFIT = 2.5  # m/s of scatter in the true wind, before the headers are doubted
_SAYS_RELATIVE = re.compile(r"(?i)rel|app|\b[ar]w[sad]\b|wind_angle|°r")


class Frame(NamedTuple):
    is_true: bool  # else it is the wind that the moving ship feels
    by_compass: bool  # else off the bow

    def __str__(self) -> str:
        kind = "true" if self.is_true else "relative"
        return f"the {kind} wind, coming from its {'compass direction' if self.by_compass else 'angle off the bow'}"


RELATIVE, TRUE = Frame(False, False), Frame(True, True)
_FRAMES = (RELATIVE, TRUE, Frame(True, False), Frame(False, True))


class WindColumns(NamedTuple):
    names: tuple[str, str]  # of the speed and the angle
    frames: tuple[Frame, ...]  # that the headers allow, the likeliest first
    is_stated: bool = True  # else the first frame is only the default
    remedy: str = "Check the wind's columns and their unit."


def _says_relative(columns: Columns, name: str) -> bool:
    return columns.header(name).mapped or bool(_SAYS_RELATIVE.search(translated(columns.by_name[name].text)))


def wind_columns(columns: Columns) -> WindColumns | None:
    """Relative, if there are both kinds."""
    pairs = [("wind_speed", "wind_angle"), *(("true_wind_speed", angle) for angle in ANGLES[1:])]
    pairs += [("wind_speed", "true_wind_direction")]
    if "wind_angle" in columns and not _says_relative(columns, "wind_angle"):
        pairs += [("true_wind_speed", "wind_angle")]
    names = next((pair for pair in pairs if all(name in columns for name in pair)), None)
    if names is None:
        if present := [name for name in (*SPEEDS, *ANGLES) if name in columns]:
            remedy = "Give wind_speed with wind_angle, or true_wind_speed with true_wind_direction."
            cause = f"the wind needs a speed and a direction of one kind, and has {' and '.join(present)}"
            columns.reader.problem(columns.by_name[present[0]].place, cause, remedy)
        return None
    speed, angle = (yaml_word(columns.by_name[name].text) for name in names)
    says_relative = [_says_relative(columns, name) for name in names]
    remedy = (
        f"Say what they are: `columns: {{true_wind_speed: {speed}, true_wind_direction: {angle}}}`, "
        "or likewise wind_speed and wind_angle for the relative wind."
    )
    by_compass = names[1] == "true_wind_direction" or columns.is_by_compass(names[1])
    if names[0] == "true_wind_speed":
        is_open = names[1] == "wind_angle" and not by_compass
        return WindColumns(names, _FRAMES[1:3] if is_open else (Frame(True, by_compass),), True, remedy)
    if by_compass:
        return WindColumns(
            names, (Frame(False, True),) if says_relative[0] else (TRUE, Frame(False, True)), True, remedy
        )
    return WindColumns(names, (RELATIVE,), any(says_relative), remedy)


def relative_wind(wind: WindColumns, values: dict[str, np.ndarray], reader: Reader) -> tuple[np.ndarray, np.ndarray]:
    """The speed and the angle off the bow."""
    speed, angle = (values[name] for name in wind.names)
    frame = wind.frames[0]
    if "heading" in values:
        frame, finding = _frame(wind, speed, angle, values["heading"], values["speed_over_ground"])
        reader.notes += [finding] if finding else []
    if frame.by_compass:
        angle = (angle - values["heading"] + np.pi) % (2 * np.pi) - np.pi
    if not frame.is_true:
        return speed, angle
    ahead, across = Wind(speed, angle).relative(values["speed_over_ground"])
    return np.hypot(ahead, across), np.arctan2(across, ahead)


def _frame(wind: WindColumns, *columns: np.ndarray) -> tuple[Frame, Finding | None]:
    """Read the right way, the true wind does not change as the ship turns."""
    rows = np.array([column[:: len(column) // 2000 + 1] for column in columns])
    speed, angle, heading, over_ground = rows[:, np.isfinite(rows).all(axis=0)]
    turn = np.exp(1j * heading)
    frame = wind.frames[0]
    if len(turn) >= 4 and abs(turn.mean()) < 0.8:  # else she hardly turned
        measured = speed * np.exp(1j * angle)
        true = {
            one: measured * (1 if one.by_compass else turn) - (not one.is_true) * over_ground * turn for one in _FRAMES
        }
        scatter = {one: _scatter(values) for one, values in true.items()}
        frame, best = min(wind.frames, key=scatter.__getitem__), min(_FRAMES, key=scatter.__getitem__)
        # An angle that was logged without its side spoils the part across the course, and leaves this one.
        along = _scatter((true[frame] * np.exp(-0.5j * np.angle((turn * turn).mean()))).real)
        is_sure = along > max(LEAST_MISFIT, 3 * scatter[best])
        if is_sure and not wind.is_stated and np.median(np.abs(np.angle(measured))) > 10 * DEGREE:
            message = f"The wind's values do not turn with the ship as a relative wind does, and were read as {best}."
            return best, warning("wind-frame", message, wind.remedy)
        if is_sure or scatter[frame] > max(LEAST_MISFIT, 5 * scatter[best]):
            message = f"The wind was read as {frame}, yet its values look like {best}."
            return frame, warning("wind-frame", message, wind.remedy)
    if frame == RELATIVE:
        return frame, None
    return frame, note("reading", f"The wind was read as {frame}, and converted to relative wind.", wind.remedy)


def _scatter(values: np.ndarray) -> float:
    """The root mean square about the mean, without the worst tenth."""
    squares = np.sort(np.abs(values - values.mean()) ** 2)
    return float(np.sqrt(squares[: len(squares) - len(squares) // 10].mean()))
