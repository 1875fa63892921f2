"""From a record to its runs: the windows, and the means of every channel in them."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from trialeval.core.clock import duration_words
from trialeval.core.errors import EvaluationError
from trialeval.core.findings import counted
from trialeval.core.normal_paper import normality_p_value
from trialeval.core.units import DEGREE
from trialeval.model.approaches import Trace
from trialeval.model.quantities import EVIDENCE, MOTION
from trialeval.model.record import Record, RunsOfLog, Windows, turned

from .approaches import Approaches, speed_by_propeller
from .legs import FEWEST_SAMPLES, Steadiness
from .means import Averager, Means
from .set_aside import passages, spoilt_runs
from .steady import find_runs, shorter_search

# The least size of a spike: a value, and a share of the median.
LEAST_SPIKES = {"heading": (3 * DEGREE, 0.0), "wind_ahead": (3.0, 0.0), "wind_across": (3.0, 0.0)}
LEAST_SPIKE = (0.0, 0.015)
FEWEST_LEVELS = 10  # of a sensor; with fewer, no distribution can look normal
MOST_TESTED = 200  # samples; among more, a test finds fault with any real record


class Reduction(NamedTuple):
    record: Record
    limits: Steadiness
    windows: Windows
    are_given: bool
    unsettled: Windows  # stretches that were no runs
    time: np.ndarray  # the mean time of each run's samples, which is what its means belong to
    means: Mapping[str, Means]  # by channel, with the wind as wind_speed and wind_angle
    normal_p_values: Mapping[str, np.ndarray]
    spikes: np.ndarray  # in each run
    set_aside: Mapping[int, str]  # the reasons, by the runs' numbers
    approaches: Approaches | None
    by_propeller: Means | None  # the speed through water that it shows, as a share of each run's mean

    @property
    def traces(self) -> dict[int, Trace]:
        """By the runs' numbers. Of several runs on one leg, the first has its approach."""
        middles = (self.start + self.end) / 2
        found = {}
        for trace in self.approaches.traces if self.approaches else ():
            on_leg = np.flatnonzero((middles >= trace.start) & (middles <= trace.end))
            if len(on_leg):
                found[int(on_leg[0]) + 1] = trace
        return found

    @property
    def approach_elasticity(self) -> tuple[np.ndarray, np.ndarray] | None:
        """−(V_G/P) ∂P/∂V on each run, and its radius. NaN for a run without an approach, and None if none has one."""
        traces = self.traces
        if not traces:
            return None
        speed, shaft_speed, power = (self.means[name].value for name in MOTION)
        slopes, radii = np.full((2, len(speed)), np.nan)
        for number, trace in traces.items():
            slopes[number - 1], radii[number - 1] = trace.slope, trace.radius
        scale = speed * shaft_speed**2 / power
        return -slopes * scale, radii * scale

    @property
    def runs(self) -> RunsOfLog:
        return RunsOfLog(self.record, self.windows, self.unsettled, self.set_aside, self.traces)

    @property
    def numbers(self) -> np.ndarray:
        return np.arange(1, len(self.time) + 1)

    @property
    def start(self) -> np.ndarray:
        return self.record.time[self.windows.starts]

    @property
    def end(self) -> np.ndarray:
        return self.record.time[self.windows.ends - 1]

    @property
    def duration(self) -> np.ndarray:
        return self.end - self.start + self.record.step


@np.errstate(all="ignore")  # a channel may be empty throughout a window
def reduce_record(
    record: Record, limits: Steadiness, given: Windows | None, approaches: Approaches | None, elasticity: float | None
) -> Reduction:
    """With the propeller's `elasticity`, the speed through water that it shows helps to find the runs."""
    windows, unsettled = (given, Windows.of([])) if given else find_runs(record, limits, elasticity)
    if not len(windows.starts):
        raise _no_steady_run(record, limits, unsettled, elasticity)
    averager = Averager(record.time, windows)
    samples = {name: values[averager.rows] for name, values in record.channels.items() if name != "thrust"}
    # Angles are averaged as their differences from the run's own direction, so 359° and 1° give 0°.
    heading = samples["heading"].astype(np.float32)
    course = np.arctan2(averager.quantile(np.sin(heading), 0.5), averager.quantile(np.cos(heading), 0.5))
    samples["heading"] = turned(samples["heading"] - averager.spread(course))
    evidence = {name: samples.pop(name) for name in EVIDENCE if name in samples}
    samples, spikes = without_spikes(averager, samples)
    wind = [samples.pop(name) for name in ("wind_ahead", "wind_across") if name in samples]
    means = {name: averager.means(values) for name, values in samples.items()}
    north = 1e-9  # so that rounding does not turn 0° into 360°
    compass = np.maximum((means["heading"].value + course + north) % (2 * np.pi) - north, 0)
    means["heading"] = means["heading"]._replace(value=compass)
    if wind:
        means |= _vector_means(averager, *wind)
    time = averager.plain_means(np.where(np.isfinite(samples["speed_over_ground"]), record.time[averager.rows], np.nan))
    time = np.where(np.isfinite(time), time, averager.plain_means(record.time[averager.rows]))
    p_values = {name: _normal_p_values(averager, one) for name, one in means.items()}
    means |= {name: averager.means(values) for name, values in without_spikes(averager, evidence)[0].items()}
    set_aside = spoilt_runs(record, windows)
    if not given:
        set_aside |= passages(compass, means["shaft_speed"].value, averager.durations)
    by_propeller = None
    if approaches and approaches.elasticity is not None:
        shaft_speed = samples["shaft_speed"] / averager.spread(means["shaft_speed"].value)
        power = samples["shaft_power"] / averager.spread(means["shaft_power"].value)
        by_propeller = averager.means(
            speed_by_propeller(shaft_speed, power / shaft_speed**3, 1.0, approaches.elasticity)
        )
    return Reduction(
        record,
        limits,
        windows,
        given is not None,
        unsettled,
        time,
        means,
        p_values,
        spikes,
        set_aside,
        approaches,
        by_propeller,
    )


def without_spikes(averager: Averager, samples: Mapping[str, np.ndarray]) -> tuple[dict[str, np.ndarray], np.ndarray]:
    """The samples with NaN for their spikes, and the count in each window. The wind's two parts go together."""
    spikes = {name: averager.spikes(values, *LEAST_SPIKES.get(name, LEAST_SPIKE)) for name, values in samples.items()}
    if "wind_ahead" in spikes:
        spikes["wind_ahead"] = spikes["wind_across"] = spikes["wind_ahead"] | spikes["wind_across"]
    count = sum(averager.sums(found.astype(int)) for name, found in spikes.items() if name != "wind_across")
    return {name: np.where(spikes[name], np.nan, values) for name, values in samples.items()}, np.asarray(count)


def _vector_means(averager: Averager, ahead: np.ndarray, across: np.ndarray) -> dict[str, Means]:
    """The mean vector. Its speed varies with the samples' part along it, and its angle with their part across."""
    angle = np.arctan2(averager.plain_means(across), averager.plain_means(ahead))
    cosine = averager.spread(np.cos(angle))
    sine = averager.spread(np.sin(angle))
    speed = averager.means(ahead * cosine + across * sine)
    sideways = averager.means((across * cosine - ahead * sine) / averager.spread(speed.value))
    radius = np.minimum(sideways.radius, np.pi)
    return {"wind_speed": speed, "wind_angle": sideways._replace(value=angle, radius=radius)}


def _normal_p_values(averager: Averager, means: Means) -> np.ndarray:
    """A test of normality for each run, on samples far enough apart to be independent."""
    p_values = np.full(len(means.value), np.nan)
    for run in np.flatnonzero(means.effective_samples >= FEWEST_SAMPLES).tolist():
        start = averager.offsets[run]
        length = averager.lengths[run]
        stride = int(np.ceil(length / min(means.effective_samples[run], MOST_TESTED)))
        rows = slice(start, start + length, stride)
        residuals = means.residuals[rows]
        known = np.isfinite(residuals)
        levels = residuals + averager.elapsed[rows] * means.drift[run] / averager.durations[run]
        if (np.diff(np.sort(levels[known])) > 1e-6 * means.deviation[run]).sum() + 1 >= FEWEST_LEVELS:
            p_values[run] = normality_p_value(residuals[known])
    return p_values


def _no_steady_run(record: Record, limits: Steadiness, unsettled: Windows, elasticity: float | None) -> EvaluationError:
    stays = (
        f"within {limits.heading_tolerance / DEGREE:g}° of one heading and {limits.shaft_speed_tolerance * 100:g} % "
        f"of one shaft speed for {max(limits.shortest_run, FEWEST_SAMPLES * record.step):g} s"
    )
    reason = f"the ship is never under way and {stays}"
    if len(unsettled.starts):
        reason = f"the ship stays {stays} {counted(len(unsettled.starts), 'time')}, but her speed does not settle"
    remedy = (
        "Check the columns and the unit of the time. Or give the runs with --window (log.windows), or lower "
        "--shortest (log.shortest_run)."
    )
    return EvaluationError(
        f"No steady run was found in {duration_words(record.time[-1] - record.time[0])} of record: {reason}",
        " ".join(filter(None, [shorter_search(record, limits, 0, elasticity), record.time_words, remedy])),
    )
