"""The relative wind from two wind columns, whichever way those are reckoned."""

import numpy as np

from trialeval.core.findings import Finding, note, warning
from trialeval.core.units import DEGREE
from trialeval.inputs.columns.wind import FRAMES, RELATIVE, Frame, WindColumns
from trialeval.model.rules import RULES
from trialeval.parsing.reader import Reader
from trialeval.physics.wind import Wind, true_wind

LEAST_MISFIT = 2.5  # m/s of scatter in the true wind, before the headers are doubted


def wind_off_the_bow(wind: WindColumns, values: dict[str, np.ndarray], reader: Reader) -> tuple[np.ndarray, np.ndarray]:
    """The speed and the angle off the bow."""
    speed, angle = (values[name] for name in wind.names)
    frame = wind.frames[0]
    is_off_stern = wind.angles is None and frame == RELATIVE and _is_off_the_stern(speed, angle, values)
    is_turned = is_off_stern and RULES[reader.format].readings.turns_wind_from_stern
    if is_off_stern:
        reader.notes.append(_off_stern_warning(is_turned))
    if wind.angles == "towards" or is_turned:
        angle = angle % (2 * np.pi) - np.pi
    if "heading" in values and not is_off_stern:
        frame, finding = _frame(wind, speed, angle, values["heading"], values["speed_over_ground"])
        reader.notes += [finding] if finding else []
    if frame.by_compass:
        angle = (angle - values["heading"] + np.pi) % (2 * np.pi) - np.pi
    if not frame.is_true:
        return speed, angle
    ahead, across = Wind(speed, angle).relative(values["speed_over_ground"])
    return np.hypot(ahead, across), np.arctan2(across, ahead)


def _is_off_the_stern(speed: np.ndarray, angle: np.ndarray, values: dict[str, np.ndarray]) -> bool:
    """Over both courses the true wind cancels, and the ship's own speed is left. That comes from ahead."""
    if "heading" not in values:
        return False
    rows = np.array([speed * np.cos(angle), values["heading"], values["speed_over_ground"]])[
        :, :: len(speed) // 2000 + 1
    ]
    ahead, heading, over_ground = rows[:, np.isfinite(rows).all(axis=0)]
    if len(ahead) < 2 or abs(np.exp(1j * heading).mean()) > 0.4:
        return False
    gain = np.linalg.lstsq(np.array([over_ground, np.cos(heading - heading[0])]).T, ahead, rcond=None)[0][0]
    return bool(gain < -0.6)


def _off_stern_warning(is_turned: bool) -> Finding:
    message = "The wind's angles put the ship's own head wind astern, so they seem to be counted from the stern."
    if is_turned:
        message += " They were turned by 180°."
    return warning("wind-off-stern", message, "If that is so, write `trial: {wind_angles: towards}`.")


def _frame(wind: WindColumns, *columns: np.ndarray) -> tuple[Frame, Finding | None]:
    """Read the right way, the true wind does not change as the ship turns."""
    rows = np.array([column[:: len(column) // 2000 + 1] for column in columns])
    speed, angle, heading, over_ground = rows[:, np.isfinite(rows).all(axis=0)]
    turn = np.exp(1j * heading)
    frame = wind.frames[0]
    if len(turn) >= 4 and abs(turn.mean()) < 0.8:  # else she hardly turned
        measured = speed * np.exp(1j * angle)
        true = {one: _true_wind(one, measured, heading, over_ground) for one in FRAMES}
        scatter = {one: _scatter(values) for one, values in true.items()}
        frame = min(wind.frames, key=scatter.__getitem__)
        best = min(FRAMES, key=scatter.__getitem__)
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


def scatter_of_true_wind(frame: Frame, measured: np.ndarray, heading: np.ndarray, over_ground: np.ndarray) -> float:
    return _scatter(_true_wind(frame, measured, heading, over_ground))


def _scatter(values: np.ndarray) -> float:
    """The root mean square about the mean, without the worst tenth."""
    squares = np.sort(np.abs(values - values.mean()) ** 2)
    return float(np.sqrt(squares[: len(squares) - len(squares) // 10].mean()))


def _true_wind(frame: Frame, measured: np.ndarray, heading: np.ndarray, over_ground: np.ndarray) -> np.ndarray:
    off_the_bow = measured * np.exp(-1j * heading) if frame.by_compass else measured
    return true_wind(off_the_bow, heading, 0.0 if frame.is_true else over_ground)
