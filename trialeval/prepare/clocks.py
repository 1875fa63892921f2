"""How far an instrument's clock is from that of the GPS, by the manoeuvres that both have seen."""

from collections.abc import Callable, Mapping

import numpy as np

from trialeval.core.units import HOUR

from .series import Series

OFFSET_REMEDY = "Give the offset of its clock: under `log`, `{{file: {0}, offset: {1}}}`; or --offset {0}={1}."
LEAST_GAIN = 1.4  # by so many times an offset must lessen the misfit, before it is believed
MOST_MISFIT = 0.25  # of the variation; what fits worse is no shared manoeuvre
_POINTS = 1500
_COARSE = np.concatenate([np.arange(-120, 121, 4), np.arange(-900, 901, 20), np.arange(-28, 29) * HOUR / 2])
_FINE = np.concatenate([np.arange(-7200, 7201, 40), np.arange(-56, 57) * HOUR / 4])  # for a clock that was set wrongly


def offset_of_shaft(shaft: Mapping[str, Series], bridge: Mapping[str, Series]) -> float | None:
    """What to add to the shaft's times; None where nothing shows an offset.

    A channel that both files have must agree. Else the propeller must: P/N³ falls along a line with V/N.
    That shows the offset in a turn. In a saw-tooth it does not, since the shaft's inertia looks the same.
    """
    span = max(5.0, *(_step(series) for series in (shaft["shaft_speed"], bridge["speed_over_ground"])))
    time = shaft["shaft_speed"][0]
    at = np.linspace(time[0], time[-1], _POINTS)
    turning = smoothed(shaft["shaft_speed"], span)
    at = at[turning(at) > 0.3 * np.nanmax(turning(at), initial=0)]
    shared = next((name for name in shaft if name in bridge and name != "heading"), None)
    if shared:
        target = smoothed(shaft[shared], span)(at)
        other = smoothed(bridge[shared], span)
        return _best(lambda lag: _misfit(target, [other(at + lag)]), span)
    speed = smoothed(bridge["speed_over_ground"], span)
    n = turning(at)
    target = smoothed(shaft["shaft_power"], span)(at) / n**3
    fixed = [n, (turning(at + span) - turning(at - span)) / n**2]  # the wake, and the shaft's own inertia
    hours = (at - at.mean()) / HOUR if len(at) else at
    heading = bridge.get("heading")

    def misfit(lag: float) -> tuple[float, int]:
        columns = [speed(at + lag) / n, *fixed]
        if heading is not None:  # the current, which changes slowly
            turn = np.interp(at + lag, heading[0], unwrapped)
            columns += [part(turn) * hours**power / n for part in (np.cos, np.sin) for power in range(3)]
        return _misfit(target, columns)

    unwrapped = np.unwrap(heading[1]) if heading is not None else at
    best = _best(misfit, span)
    # The shaft's own columns explain its noise at any offset, so the ship's motion has to add to them.
    return best if best and misfit(best)[0] < _misfit(target, fixed)[0] / 2 else None


def offset_of_compass(heading: Series, course: Series) -> float | None:
    """What to add to the compass's times, so that she turns when her course over ground does."""
    span = max(10.0, _step(heading), _step(course))
    at = np.linspace(heading.time[0], heading.time[-1], _POINTS)
    line = np.angle(np.exp(2j * heading.values).sum()) / 2
    own, other = (smoothed(Series(time, np.cos(angle - line)), span) for time, angle in (heading, course))
    target = own(at)

    def misfit(lag: float) -> tuple[float, int]:
        difference = target - other(at + lag)
        count = int(np.isfinite(difference).sum())
        return (float(np.nanmean(difference**2) / np.nanvar(target)), count) if count > 50 else (np.inf, 0)

    return _best(misfit, span) if np.nanvar(target) > 0.1 else None


def offset_of_wind(wind: Mapping[str, Series], bridge: Mapping[str, Series]) -> float | None:
    """What to add to the anemometer's times. Its wind from ahead is her speed, and a true wind that changes slowly."""
    time, speed = wind["wind_speed"]
    angle_time, angle = wind["wind_angle"]
    heading = bridge["heading"]
    span = max(30.0, _step(wind["wind_speed"]), _step(heading))
    ahead = smoothed(Series(time, speed * np.interp(time, angle_time, np.cos(angle))), span)
    at = np.linspace(heading.time[0], heading.time[-1], _POINTS)
    hours = (at - at.mean()) / HOUR
    parts = [smoothed(Series(heading.time, part(heading.values)), span)(at) for part in (np.cos, np.sin)]
    columns = [part * hours**power for part in parts for power in range(2)]
    over_ground = smoothed(bridge["speed_over_ground"], span)(at)
    if np.nanvar(parts[0]) + np.nanvar(parts[1]) < 0.2:  # she has hardly turned
        return None
    return _best(lambda lag: _misfit(ahead(at - lag) - over_ground, columns), span)


def _step(series: Series) -> float:
    return float(np.median(np.diff(series[0][:2000])))


def smoothed(series: Series, span: float) -> Callable[[np.ndarray], np.ndarray]:
    """The mean over twice this span around any time, so that noise favours no offset. NaN in a gap."""
    time, values = series
    integral = np.append(0, np.cumsum(np.diff(time) * (values[1:] + values[:-1]) / 2))

    def mean(at: np.ndarray) -> np.ndarray:
        before, after = time.searchsorted(at - span), time.searchsorted(at + span, "right")
        is_known = (after > before) & (before > 0) & (after < len(time))
        return np.where(
            is_known, (np.interp(at + span, time, integral) - np.interp(at - span, time, integral)) / (2 * span), np.nan
        )

    return mean


def _misfit(target: np.ndarray, columns: list[np.ndarray]) -> tuple[float, int]:
    """The share of the target's variance that the columns leave, and the points that they have in common."""
    rows = np.array([target, np.ones(len(target)), *columns])
    rows = rows[:, np.isfinite(rows).all(axis=0)]
    if rows.shape[1] < max(50, len(target) / 3) or not rows[0].var():
        return np.inf, 0
    rows /= np.sqrt((rows * rows).mean(axis=1, keepdims=True)) + 1e-300
    products = rows[1:] @ rows.T
    left = rows[0] - np.linalg.solve(products[:, 1:] + 1e-9 * np.eye(len(products)), products[:, 0]) @ rows[1:]
    return float(left.var() / rows[0].var()), len(left)


def _best(misfit: Callable[[float], tuple[float, int]], span: float) -> float | None:
    """The usual offsets come first, since double runs repeat, and so fit more than one."""
    found = _best_of(_COARSE, misfit, span)
    if found is None and misfit(0)[0] > MOST_MISFIT:
        return _best_of(_FINE, misfit, span)
    return found


def _best_of(lags: np.ndarray, misfit: Callable[[float], tuple[float, int]], span: float) -> float | None:
    tried = {lag: misfit(lag) for lag in sorted(set(lags.tolist()), key=abs)}
    # A part of the record may fit better than the whole. A periodic manoeuvre fits again after each period.
    most = max(count for _, count in tried.values())
    misfits = {lag: value for lag, (value, count) in tried.items() if count >= 0.8 * most}
    near = next(lag for lag, value in misfits.items() if value <= 1.5 * min(misfits.values()))
    if abs(near) > 120:  # there the first that fits well may lie on the slope of a broad dip
        near = min((lag for lag in misfits if abs(lag - near) <= 120), key=misfits.__getitem__)
        for step in (20, -20):  # or at the end of what was tried
            while misfit(near + step)[0] < misfit(near)[0]:
                near += step
    least, best = min((misfit(near + step)[0], near + step) for step in range(-20, 21))
    return best if least < min(MOST_MISFIT, tried[0][0] / LEAST_GAIN) and abs(best) >= max(3, span / 2) else None
