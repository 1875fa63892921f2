"""A table's two wind columns, and how their headers say that they are reckoned."""

import re
from typing import NamedTuple

from trialeval.parsing.reader import yaml_word

from .columns import Columns
from .languages import translated

SPEEDS = ("wind_speed", "true_wind_speed")
ANGLES = ("wind_angle", "true_wind_direction", "true_wind_angle")
_SAYS_RELATIVE = re.compile(r"(?i)rel|app|\b[ar]w[sad]\b|wind_angle|°r")


class Frame(NamedTuple):
    is_true: bool  # else it is the wind that the moving ship feels
    by_compass: bool  # else off the bow

    def __str__(self) -> str:
        kind = "true" if self.is_true else "relative"
        return f"the {kind} wind, coming from its {'compass direction' if self.by_compass else 'angle off the bow'}"


RELATIVE = Frame(False, False)
TRUE = Frame(True, True)
FRAMES = (RELATIVE, TRUE, Frame(True, False), Frame(False, True))


class WindColumns(NamedTuple):
    names: tuple[str, str]  # of the speed and the angle
    frames: tuple[Frame, ...]  # that the headers allow, the likeliest first
    is_stated: bool = True  # else the first frame is only the default
    remedy: str = "Check the wind's columns and their unit."
    angles: str | None = "from"  # or `towards`; None where the file does not say


def _says_relative(columns: Columns, name: str) -> bool:
    return columns.header(name).mapped or bool(_SAYS_RELATIVE.search(translated(columns.by_name[name].text)))


def wind_columns(columns: Columns) -> WindColumns | None:
    found = _by_headers(columns)
    return found and found._replace(angles=columns.options.wind_angles)


def _by_headers(columns: Columns) -> WindColumns | None:
    """The relative wind's columns, if there are both kinds."""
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
        return WindColumns(names, FRAMES[1:3] if is_open else (Frame(True, by_compass),), True, remedy)
    if by_compass:
        return WindColumns(
            names, (Frame(False, True),) if says_relative[0] else (TRUE, Frame(False, True)), True, remedy
        )
    return WindColumns(names, (RELATIVE,), any(says_relative), remedy)
