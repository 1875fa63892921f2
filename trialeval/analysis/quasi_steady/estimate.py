"""One evaluation of a test's samples, without radii. The pipeline repeats it to find them."""

from collections.abc import Mapping
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from trialeval.analysis.rational.propeller import PropellerLine
from trialeval.core.least_squares import Fit, RankDeficientError
from trialeval.core.uncertain import Uncertain
from trialeval.core.units import GRAVITY
from trialeval.model.quasi_steady import QuasiSteadyTest

from .balance import Balance, solve_balance
from .signal import Signal
from .thrust import jet_efficiency, wake_factor


class SampleSeries(NamedTuple):
    """A value a sample, none of them missing."""

    shaft_speed: np.ndarray
    power: np.ndarray
    speed: np.ndarray  # through water
    extra_load: np.ndarray  # the wind's, less that of still air
    thrust: np.ndarray | None


class Choices(NamedTuple):
    """What stays the same when the evaluation is repeated."""

    speed: float  # of the steady state
    wind: float | None  # None: to be fitted
    bend: float | None


class Solve(NamedTuple):
    fit: Fit
    residuals: np.ndarray  # a value a sample
    mean: float  # of what was fitted


class SawToothEstimate(NamedTuple):
    values: Mapping[str, float]  # in SI; NaN or absent where there is none
    solves: Mapping[str, Solve]


def estimate(test: QuasiSteadyTest, signal: Signal, series: SampleSeries, choices: Choices) -> SawToothEstimate:
    n = series.shaft_speed
    v = series.speed
    speed = choices.speed
    scale = test.scale
    supplied = _solve(signal, [n**3, n**2 * v], series.power)
    p0, p1 = supplied.fit.parameters.value
    balance = solve_balance(signal, series.power, v, series.extra_load, choices.wind, choices.bend)
    extra_load = signal.mean(series.extra_load)
    in_wind = balance.steady_power(speed, extra_load)
    power = in_wind - balance.wind * extra_load * speed
    line = PropellerLine(Uncertain(p0), Uncertain(p1), scale)
    shaft_speed = float(line.shaft_speed(Uncertain(power), Uncertain(speed)).value)
    values = {
        "p0": p0,
        "p1": p1,
        "storage": balance.storage,
        "response": 1 / balance.storage,
        "bend": balance.bend,
        "wind": balance.wind,
        "power": power,
        "power_in_wind": in_wind,
        "shaft_speed": shaft_speed,
        "advance_ratio": scale.advance_ratio(speed, shaft_speed),
        "power_ratio": scale.power_ratio(power, shaft_speed),
        "power_coefficient": scale.power_coefficient(power, speed),
        "froude_number": speed / np.sqrt(GRAVITY * (scale.ship.length or np.nan)),
    }
    solves = {"supplied": supplied, "required": Solve(balance.fit, balance.residuals, balance.mean_power)}
    if series.thrust is not None:
        solves["thrust"] = _solve(signal, [n**2, n * v], series.thrust)
        values |= _propulsor(test, signal, series, speed, values, solves["thrust"].fit.parameters.value)
        if test.effective_mass is not None and np.isfinite(values["wake_factor"]):
            with suppress(RankDeficientError):
                motion, hull = _hull(test, signal, series, speed, values, balance)
                if hull["resistance"] > 0:
                    solves["motion"] = motion
                    values |= hull
    return SawToothEstimate(values, solves)


def _solve(signal: Signal, columns: list[np.ndarray], target: np.ndarray) -> Solve:
    solution = signal.fit(columns, target)
    return Solve(solution, target - np.column_stack(columns) @ solution.parameters.value, signal.mean(target))


def _loading(test: QuasiSteadyTest, thrust: np.ndarray | float, speed: np.ndarray | float) -> np.ndarray | float:
    return 2 * thrust / (test.scale.of_power(2) * np.pi / 4 * speed**2)


def _propulsor(
    test: QuasiSteadyTest,
    signal: Signal,
    series: SampleSeries,
    speed: float,
    values: Mapping[str, float],
    line: np.ndarray,
) -> dict[str, float]:
    """T = t0 N² + t1 N V, and the wake that the two lines imply at the mean working point."""
    t0, t1 = line
    p0 = values["p0"]
    p1 = values["p1"]
    n = signal.mean(series.shaft_speed)
    v = signal.mean(series.speed)
    loading = float(_loading(test, t0 * n**2 + t1 * n * v, v))
    factor = wake_factor(loading, t1 * v / (t0 * n + t1 * v), p1 * v / (p0 * n + p1 * v))
    thrust = (t0 * values["shaft_speed"] + t1 * speed) * values["shaft_speed"]
    jet = float(jet_efficiency(_loading(test, thrust, speed), factor))
    return {
        "tn0": t0 / test.scale.of_power(4),
        "tn1": t1 / test.scale.of_power(3),
        "thrust": thrust,
        "thrust_ratio": thrust / (test.scale.of_power(4) * values["shaft_speed"] ** 2),
        "wake_factor": factor,
        "wake_fraction": factor * jet,
        "jet_efficiency": jet,
        "hydraulic_efficiency": thrust * speed * (1 - factor * jet) / (values["power"] * jet),
    }


def _hull(
    test: QuasiSteadyTest,
    signal: Signal,
    series: SampleSeries,
    speed: float,
    values: Mapping[str, float],
    balance: Balance,
) -> tuple[Solve, dict[str, float]]:
    """m dV/dt + R(V) = T (1 − t_TJ η_TJ), with R = r1 V + r2 V²."""
    mass = test.effective_mass
    thrust = series.thrust
    v = series.speed
    assert mass is not None and thrust is not None
    # The storage term says how much power a force costs, and so gives the wind's force from its power.
    wind = balance.wind * series.extra_load * mass / balance.storage
    jet = jet_efficiency(np.maximum(_loading(test, thrust, v), 0), values["wake_factor"])
    columns = [thrust * jet, v, v**2]
    target = thrust - mass * signal.rate(v) - wind
    solution = signal.fit(columns, target, is_rate=True)
    factor, r1, r2 = solution.parameters.value
    resistance = r1 * speed + r2 * speed**2
    deduction = factor * values["jet_efficiency"]
    residuals = signal.smoothed(target - np.column_stack(columns) @ solution.parameters.value)
    return Solve(solution, residuals, signal.mean(thrust)), {
        "deduction_factor": factor,
        "thrust_deduction": deduction,
        "resistance": resistance,
        "resistance_coefficient": resistance / (test.scale.of_power(2) * speed**2),
        "hull_efficiency": (1 - deduction) / (1 - values["wake_fraction"]),
        "propulsive_efficiency": resistance * speed / values["power"],
    }
