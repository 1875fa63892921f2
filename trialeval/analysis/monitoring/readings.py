"""The calibrated propeller as a speed log, and the power against the trial's model."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from trialeval.analysis.contract.curves import is_covered
from trialeval.analysis.rational.result import Result
from trialeval.core.distributions import student_factor
from trialeval.core.errors import EvaluationError
from trialeval.core.uncertain import Uncertain
from trialeval.core.units import DAY, KNOT
from trialeval.model.quantities import EVIDENCE
from trialeval.model.record import Record, Windows
from trialeval.model.trial import Trial, mean_draught
from trialeval.prepare.reduction.means import Averager
from trialeval.prepare.reduction.pipeline import LEAST_SPIKE, without_spikes

RESULTS = ("speed_through_water", "current", "nominal_power", "model_power", "power_excess")
# The wake changes as the hull fouls. On two real ships, the error against their speed logs was 0.3 to 0.5 kn rms on
# other voyages at the trial's loading. This 95 % allowance, as a share of the speed, is sized to that.
WAKE_ALLOWANCE = 0.055
WAKE_DAYS = 30  # after which it applies in full; it grows with the root of the time
WAKE_BY_DRAUGHT = 0.3  # for each share by which the draught differs. In ballast the wake is up to 0.07 larger
MOST_RADIUS = 2 * KNOT  # of a speed. Few currents are stronger, so the speed over ground then says more
_CHUNK = 2000  # samples whose errors are held at a time
_NEIGHBOURS = 12  # the fewest samples from which the scatter of one is judged


class Calibration:
    """What a trial knows of its ship."""

    def __init__(self, result: Result, record: Record | None = None) -> None:
        """`record` is the one to be monitored, whose wake may be another."""
        self.trial = result.trial
        self.findings = result.findings
        solution = result.solution
        if self.trial.ship.has_controllable_pitch:
            cause = "A propeller of controllable pitch is no speed log: its power depends on the pitch too"
            raise EvaluationError(cause, "Use the trial of a ship with a fixed pitch.")
        self.propeller = solution.propeller
        self.curve = solution.curve
        self.wind = solution.law_of_measured_wind
        self.scale = self.trial.scale
        self.scatters = solution.scatters()
        ratios = solution.advance_ratio[self.trial.used]
        self.advance_ratios = float(ratios.min()), float(ratios.max())
        self.wake_allowance = _wake_allowance(self.trial, record) if record else 0.0
        # On trial, if the record has a draught to compare it with.
        self.draught = _draught(self.trial.conditions._asdict(), record.channels) if record else None

    def covers(self, advance_ratio: np.ndarray) -> np.ndarray:
        return is_covered(advance_ratio, *self.advance_ratios)

    def speed(self, power: np.ndarray, shaft_speed: np.ndarray) -> Uncertain:
        """The speed through water. Its radius allows for a miss of the line as large as those of the trial's runs."""
        return self.propeller.speed(self.scatters["supplied"].of_another_row + power, shaft_speed)

    def values(self, channels: Mapping[str, np.ndarray]) -> dict[str, np.ndarray]:
        """Each of RESULTS; NaN where the propeller does not drive the ship ahead."""
        power = channels["shaft_power"]
        shaft_speed = channels["shaft_speed"]
        speed = self.propeller.speed_value(power, shaft_speed)
        speed[~((speed > 0) & (power > 0) & (shaft_speed > 0))] = np.nan
        nominal = self.curve.power_value(speed)
        model = nominal + (self.wind.power_value(*_wind(channels), speed) if self.wind else np.nan)
        return dict(zip(RESULTS, (speed, channels["speed_over_ground"] - speed, nominal, model, power - model)))

    def radii(self, channels: Mapping[str, np.ndarray]) -> dict[str, np.ndarray]:
        """The radii of RESULTS from the calibration alone, as if the channels were exact."""
        # Seven figures are ample for a radius, and halve the memory.
        radii = np.empty((len(RESULTS), len(channels["shaft_power"])), dtype=np.float32)
        for start in range(0, radii.shape[1], _CHUNK):
            part = {name: values[start : start + _CHUNK] for name, values in channels.items()}
            speed = self.speed(part["shaft_power"], part["shaft_speed"])
            speed = speed + Uncertain.stated(0.0, 1.0, "wake") * (speed.value * self._wake_error(part))
            nominal = self.curve.power(speed.value) + speed.through(0.0, self.curve.slope(speed.value))
            model = nominal + self.scatters["required"].of_another_row
            if self.wind is not None:
                added = self.wind.power(*_wind(part), speed.value)
                faster = speed.value + 1e-6
                model += added + speed.through(0.0, (self.wind.power_value(*_wind(part), faster) - added.value) / 1e-6)
            radii[:, start : start + _CHUNK] = np.array([speed.radius, nominal.radius, model.radius])[[0, 0, 1, 2, 2]]
        return dict(zip(RESULTS, radii))

    def _wake_error(self, channels: Mapping[str, np.ndarray]) -> Any:
        if self.draught is None:
            return self.wake_allowance
        change = np.nan_to_num(_draught(channels, self.trial.conditions._asdict()) / self.draught - 1)
        return np.hypot(self.wake_allowance, WAKE_BY_DRAUGHT * change)


def _draught(own: Mapping[str, Any], other: Mapping[str, Any]) -> Any:
    """The mean of the ends that both have. None where they have none in common."""
    ends = [
        own[name]
        for name in ("draught_aft", "draught_fore")
        if own.get(name) is not None and other.get(name) is not None
    ]
    return mean_draught(ends)


def _wake_allowance(trial: Trial, record: Record) -> float:
    """In full where a date is missing, unless this is the trial's own log."""
    if trial.log and np.array_equal(trial.log.record.time, record.time):
        return 0.0
    shift = record.clock.shift_to(trial.clock) if record.clock.days and trial.clock.days else None
    if shift is None:
        return WAKE_ALLOWANCE
    days = np.abs(record.time[[0, -1]] + shift - trial.mean_time).max() / DAY
    return WAKE_ALLOWANCE * float(np.sqrt(np.clip((days - 1) / WAKE_DAYS, 0, 1)))


class Readings(NamedTuple):
    """A value a sample, or a value a window."""

    calibration: Calibration
    time: np.ndarray
    samples: np.ndarray
    channels: Mapping[str, np.ndarray]
    values: Mapping[str, np.ndarray]
    radii: Mapping[str, np.ndarray]
    is_vague: np.ndarray  # its interval was too wide, so it has no values
    spikes: int = 0

    @property
    def advance_ratio(self) -> np.ndarray:
        return self.calibration.scale.advance_ratio(self.values["speed_through_water"], self.channels["shaft_speed"])

    @property
    def in_range(self) -> np.ndarray:
        return self.calibration.covers(self.advance_ratio)

    @property
    def at_trial_speed(self) -> np.ndarray:
        """Whether the trial covered this speed. Elsewhere the model of the power is extrapolated."""
        return is_covered(self.values["speed_through_water"], *self.calibration.curve.speed_range)


def shortest_average(record: Record) -> float:
    return _NEIGHBOURS * record.step


def by_sample(calibration: Calibration, record: Record) -> Readings:
    """A sample's radius has the calibration's, and the scatter of the samples around it."""
    values = calibration.values(record.channels)
    radii = calibration.radii(record.channels)
    size = max(_NEIGHBOURS, round(60 / record.step))
    starts = np.arange(0, max(len(record.time) - size + 1, 1), size)
    averager = Averager(record.time, Windows(starts, np.append(starts[1:], len(record.time))))
    scatters = {}
    for name, series in values.items():
        means = averager.means(np.where(averager.spikes(series, *LEAST_SPIKE), np.nan, series))
        scatters[name] = student_factor(np.maximum(means.samples - 2, 1)) * means.deviation
    # The propeller's noise is in both of these. Large changes of her real speed are in the first alone.
    own, of_current = scatters["speed_through_water"], scatters["current"]
    scatters["speed_through_water"] = np.where(own > MOST_RADIUS, np.fmin(of_current, own), own)
    for name, series in values.items():
        scatter = averager.spread(np.nan_to_num(scatters[name]))
        radii[name][:] = np.where(np.isfinite(series), np.hypot(radii[name], scatter), np.nan)
    samples = np.broadcast_to(1, len(record.time))
    return Readings(calibration, record.time, samples, record.channels, values, radii, _withhold_vague(values, radii))


def by_window(calibration: Calibration, record: Record, length: float) -> Readings:
    """A window's radius has the calibration's, and the confidence of its mean."""
    averager = Averager(record.time, Windows.every(length, record.time))
    wanted = {name: values for name, values in record.channels.items() if name not in ("heading", "thrust", *EVIDENCE)}
    samples, spikes = without_spikes(averager, wanted)
    channels = {name: averager.plain_means(values) for name, values in samples.items()}
    channels |= {name: averager.plain_means(record.channels[name]) for name in EVIDENCE if name in record.channels}
    radii = calibration.radii(channels)
    values = {}
    for name, series in calibration.values(samples).items():
        means = averager.means(series)
        # A mean of the few samples in which the propeller happened to drive would not stand for the window.
        driven = means.samples * 2 >= averager.sums(np.isfinite(samples["shaft_power"]).astype(int))
        values[name] = np.where(driven, means.value, np.nan)
        scatter = np.where(means.samples > 2, np.nan_to_num(means.radius), np.nan)
        radii[name] = np.where(np.isfinite(values[name]), np.hypot(radii[name], scatter), np.nan)
    if "heading" in record.channels:
        heading = record.channels["heading"].astype(np.float32)
        east, north = (averager.plain_means(part(heading).astype(float)) for part in (np.sin, np.cos))
        channels["heading"] = np.arctan2(east, north) % (2 * np.pi)
    time = averager.plain_means(record.time)
    return Readings(
        calibration, time, averager.lengths, channels, values, radii, _withhold_vague(values, radii), int(spikes.sum())
    )


def _withhold_vague(values: Mapping[str, np.ndarray], radii: Mapping[str, np.ndarray]) -> np.ndarray:
    """Blanks the results wherever the speed is known less well than any likely current, and says where."""
    is_vague = radii["speed_through_water"] > MOST_RADIUS
    for results in (*values.values(), *radii.values()):
        results[is_vague] = np.nan
    return is_vague


def _wind(channels: Mapping[str, np.ndarray]) -> tuple[Any, Any]:
    return channels.get("wind_ahead", np.nan), channels.get("wind_across", np.nan)
