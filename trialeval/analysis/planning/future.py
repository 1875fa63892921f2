"""Double runs that have not been sailed: their times, their weather, and what the laws expect of them."""

from collections.abc import Mapping
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from trialeval.analysis.rational.joint.laws import Knowledge, Laws, State
from trialeval.core.errors import EvaluationError
from trialeval.core.units import HOUR
from trialeval.model.trial import Expected, Runs, Trial, Waves
from trialeval.physics.wind import relative_wind

USUAL_DOUBLE_RUN = 2 * HOUR
USUAL_WIND = 7.0  # m/s, Beaufort 4
_RECENT = 4  # runs, whose weather is taken to go on


class Outlook(NamedTuple):
    """What is taken to hold for the runs to come."""

    start: float  # the time of the first
    double_run: float
    course: float  # of the first
    wind: complex | None  # the true wind's speed, and the compass direction that it comes from
    waves: Mapping[str, tuple[float, float | None]]  # the height, and the compass direction where it is recorded

    def calmer(self) -> "Outlook":
        """Half the wind, which raises a quarter of the sea, and half the swell."""
        waves = {name: (height / (4 if name == "sea" else 2), turn) for name, (height, turn) in self.waves.items()}
        return self._replace(wind=self.wind and self.wind / 2, waves=waves)


def outlook_before(expected: Expected, course: float) -> Outlook:
    waves = {"sea": (expected.sea, course + expected.wind_angle)} if expected.sea is not None else {}
    waves["swell"] = expected.swell, course + expected.swell_angle
    wind = (USUAL_WIND if expected.wind is None else expected.wind) * np.exp(1j * (course + expected.wind_angle))
    return Outlook(0.0, expected.double_run or USUAL_DOUBLE_RUN, course, complex(wind), waves)


def outlook_on_board(trial: Trial, anemometer_gain: float) -> Outlook:
    """The weather of the last runs, and the pace so far."""
    runs = trial.runs
    order = np.flatnonzero(trial.used)[np.argsort(runs.time[trial.used])]
    recent = order[-_RECENT:]
    times = np.sort(runs.time[np.isfinite(runs.time)])
    wind = None if trial.relative_wind is None else complex(trial.true_wind(anemometer_gain)[recent].mean())
    waves = {}
    for name, (height, _, angle) in runs.waves.items():
        direction = None if angle is None else float(np.angle(np.exp(1j * (angle + runs.heading))[recent].sum()))
        waves[name] = float(height[recent].mean()), direction
    double_run = trial.expected.double_run or 2 * float(np.median(np.diff(times).tolist() or 0)) or USUAL_DOUBLE_RUN
    return Outlook(times[-1] + double_run / 2, double_run, runs.heading[order[-1]] + np.pi, wind, waves)


def future_laws(
    trial: Trial, known: Knowledge, values: Mapping[str, float], outlook: Outlook, powers: np.ndarray, count: int
) -> tuple[Laws, State]:
    """The laws for a double run at each of the powers, in each of `count` turns. The runs count in that order."""
    assert known.middle is not None
    turn, power, back = (part.ravel() for part in np.meshgrid(np.arange(count), powers, (0, 1), indexing="ij"))
    time = outlook.start + outlook.double_run * (turn + back / 2)
    heading = outlook.course + np.pi * back
    waves = {
        name: Waves(
            np.full(len(time), height),
            _usual_period(trial, name, len(time)),
            None if direction is None else direction - heading,
        )
        for name, (height, direction) in outlook.waves.items()
    }
    share = power / known.middle.power
    speed = known.middle.speed * share**0.28
    shaft_speed = known.middle.shaft_speed * share**0.32
    origin = trial.mean_time if trial.used.any() else outlook.start + 1.5 * outlook.double_run
    given = None if trial.conventions.current.is_fitted else np.zeros(len(time))
    for _ in range(4):  # the speeds are moved until the runs lie near both laws
        relative = relative_wind(outlook.wind or 0, heading, speed)
        wind = (None, None)
        if outlook.wind is not None:
            wind = np.abs(relative) * values.get("anemometer_gain", 1.0), np.angle(relative)
        runs = Runs(np.arange(len(time)), None, time, heading, speed, shaft_speed, power, None, *wind, waves, {}, {})
        future = replace(trial, runs=runs, exclusions=(), ship=trial.ship._replace(pitch="fixed"))
        laws = Laws(future, known, given, origin)
        state = laws.at(np.array([values.get(name, prior.mean) for name, prior in laws.priors.items()]))
        step = np.clip(np.nan_to_num(state.residuals[1] / (state.by_speed[1] * speed)), -0.15, 0.15) * speed
        shaft_speed = shaft_speed * np.exp(np.nan_to_num(state.residuals[0] - state.by_speed[0] * step, nan=0.3) / 3.8)
        speed = speed + step
    if not np.isfinite(state.residuals).all():
        cause = "The laws give the ship no steady speed at some of the planned powers, in this weather"
        raise EvaluationError(cause, "Check the contract's figures, the propeller's diameter and what is expected.")
    return laws, state


def _usual_period(trial: Trial, system: str, count: int) -> np.ndarray | None:
    waves = trial.runs.waves.get(system)
    return None if waves is None or waves.period is None else np.full(count, np.median(waves.period[trial.used]))
