"""What a witness's turns show: how its clock stands to the protocol's, and which legs the protocol lacks."""

from collections.abc import Mapping, Sequence

import numpy as np

from trialeval.core.clock import Clock
from trialeval.core.units import DAY, DEGREE, HOUR, KNOT
from trialeval.model.record import Flaws, Record, Windows, interpolated, turned
from trialeval.model.trial import Runs, Trial
from trialeval.model.witnesses import OTHER_COURSE, SteadyLeg
from trialeval.prepare.at_runs import RunWindows
from trialeval.prepare.clocks import smoothed
from trialeval.prepare.reduction.legs import FEWEST_SAMPLES, Steadiness, find_legs, in_blocks
from trialeval.prepare.reduction.means import Averager
from trialeval.prepare.series import Series

MOST_OFFSET = 14 * HOUR  # of any time zone
_SPEED_SCALE = 0.5 * KNOT
_METER_SCALES = {"shaft_power": 0.04, "shaft_speed": 0.015}  # as shares
_AS_GOOD = 0.06  # in the score for each run. One that fits well counts 1.5
_LONGEST_APPROACH = 45 * 60
_LEG = Steadiness(shortest_run=300.0, heading_tolerance=5 * DEGREE, shaft_speed_tolerance=0.03)
_ON_LINE = 12 * DEGREE
_SLOWEST = 0.75  # of the slowest run


def _at_offsets(series: Series, windows: RunWindows, offsets: np.ndarray) -> np.ndarray:
    """The mean on each run, in a row for each offset of the record's clock."""
    half = float(np.nanmedian(windows.end - windows.start)) / 2
    return smoothed(series, half)(np.nan_to_num(windows.middle, nan=-9e9) - offsets[:, None])


def offset_by_turns(series: Mapping[str, Series], runs: Runs, shifts: Sequence[float]) -> float | None:
    """What to add to a track's times, so that she is on each run's course at its time. None if nothing fits.

    `shifts` are the whole days and zones that may apply. Double runs repeat, so the speeds have to fit too.
    """
    minutes = np.arange(-MOST_OFFSET, MOST_OFFSET + 1, 60)
    offsets = np.add.outer(shifts, minutes).ravel()
    windows = RunWindows.of(runs)
    time, course = series["course"]
    north, east = (_at_offsets(Series(time, part(course)), windows, offsets) for part in (np.cos, np.sin))
    along = north * np.cos(runs.heading) + east * np.sin(runs.heading)
    fits = (along > np.cos(OTHER_COURSE)) & (np.hypot(north, east) > 0.97)
    credit = np.ones(along.shape)
    if "speed_over_ground" in series:
        misfit = _at_offsets(series["speed_over_ground"], windows, offsets) - runs.speed_over_ground
        credit = np.nan_to_num(np.exp(-0.5 * (misfit / _SPEED_SCALE) ** 2))
    is_covered = np.isfinite(along)
    score = np.where(fits, 0.5 + credit, -1.0 * is_covered).sum(axis=1)
    best = int(score.argmax())
    # A leg is longer than its run, so several offsets fit. One that reaches a further run is no better for that.
    quality = score / np.maximum(is_covered.sum(axis=1), 1)
    is_good = (np.abs(offsets - offsets[best]) < _LONGEST_APPROACH) & (quality >= quality[best] - _AS_GOOD)
    chosen = _roundest(np.flatnonzero(is_good), np.tile(minutes, len(shifts)))
    is_found = fits[chosen].sum() >= max(2, 0.6 * is_covered[chosen].sum())
    return float(offsets[chosen]) if is_found else None


def _roundest(good: np.ndarray, minutes: np.ndarray) -> int:
    """A time zone is likelier than a wrong clock."""
    for step in (DAY, HOUR, HOUR / 2, 60):
        whole = good[minutes[good] % step == 0]
        if len(whole):
            break
    return int(whole[(len(whole) - 1) // 2])


def offset_by_settings(series: Mapping[str, Series], runs: Runs, shifts: Sequence[float]) -> float | None:
    """The same for a meter, in half hours. Another setting may fit an altered power, so nearly all runs have to fit."""
    name = next((name for name in _METER_SCALES if name in series), None)
    if name is None:
        return None
    offsets = np.add.outer(shifts, sorted(np.arange(-MOST_OFFSET, MOST_OFFSET + 1, HOUR / 2), key=abs)).ravel()
    misfit = np.abs(_at_offsets(series[name], RunWindows.of(runs), offsets) / getattr(runs, name) - 1)
    fitting = (misfit < _METER_SCALES[name]).mean(axis=1)
    return float(offsets[fitting.argmax()]) if fitting.max() > 0.85 else None


def by_minutes(speed: Series, course: Series) -> Record:
    """A track as means of a minute, which a phone's noise hardly moves. Its speed stands in for the shaft's."""
    averager = Averager(speed.time, Windows.every(60.0, speed.time))
    velocity = speed.values * np.exp(1j * interpolated(*course, speed.time, "heading"))
    mean = averager.plain_means(velocity.real) + 1j * averager.plain_means(velocity.imag)
    channels = {"heading": np.angle(mean), "speed_over_ground": np.abs(mean), "shaft_speed": np.abs(mean)}
    return Record(averager.plain_means(speed.time), Clock(), channels, Flaws())


def unlisted_legs(track: Record, trial: Trial) -> list[SteadyLeg]:
    """The steady legs on the trial's line that hold no run of the protocol.

    Before the first run and after the last, only a leg out and a leg back count. One alone is a passage.
    """
    runs = trial.runs
    if len(track.time) < 2 * FEWEST_SAMPLES:
        return []
    slowest = _SLOWEST * runs.speed_over_ground[trial.used].min()
    legs: dict[tuple[float, float], SteadyLeg] = {}
    for leg in _steady_legs(track):
        is_on_line = np.abs(turned(runs.heading[trial.used] - leg.course)).min() < _ON_LINE
        start, end = _between_turns(track, leg)
        is_listed = (runs.time > start) & (runs.time < end) & (np.cos(runs.heading - leg.course) > 0)
        if is_on_line and leg.speed > slowest and not is_listed.any():
            legs[start, end] = leg  # the last of a stretch, since the approach comes first
    first, last = np.nanmin(runs.time), np.nanmax(runs.time)
    before = [leg for leg in legs.values() if leg.end < first]
    after = [leg for leg in legs.values() if leg.start > last]
    between = [leg for leg in legs.values() if leg not in before + after]
    return sorted([*_double_runs(before[::-1]), *between, *_double_runs(after)])


def _steady_legs(track: Record) -> list[SteadyLeg]:
    blocks = in_blocks(track, _LEG)
    found = []
    for first, last, _ in find_legs(blocks, _LEG, 3 if track.step > 100 else FEWEST_SAMPLES):
        course = float(blocks.heading[first:last].mean() % (2 * np.pi))
        speed = float(blocks.speed[first:last].mean())
        found.append(SteadyLeg(float(blocks.time[first]), float(blocks.time[last - 1]), course, speed))
    return found


def _between_turns(track: Record, leg: SteadyLeg) -> tuple[float, float]:
    """From when she was last seen on another course to when she next was. That includes any gap in the track."""
    elsewhere = track.time[np.cos(track.channels["heading"] - leg.course) < 0.5]
    return elsewhere[elsewhere < leg.start].max(initial=-np.inf), elsewhere[elsewhere > leg.end].min(initial=np.inf)


def _double_runs(legs: list[SteadyLeg]) -> list[SteadyLeg]:
    """Those that form pairs, counted from the trial outwards."""
    paired: list[SteadyLeg] = []
    for one, other in zip(legs[::2], legs[1::2]):
        if np.cos(one.course - other.course) > 0 or abs(one.start - other.start) > 3 * HOUR:
            break
        paired += [one, other]
    return paired
