"""Checks of a quasi-steady test."""

from collections.abc import Iterator, Mapping

import numpy as np

from trialeval.analysis.monitoring.checks import check_calibration
from trialeval.analysis.monitoring.readings import Calibration
from trialeval.analysis.rational.checks.measured import ADVANCE_RATIO_RANGE, MOST_OFF_COURSE, POWER_RATIO_RANGE
from trialeval.core.findings import Finding, note, warning
from trialeval.core.uncertain import Uncertain
from trialeval.core.units import DEGREE
from trialeval.model.quasi_steady import QuasiSteadyTest
from trialeval.model.record import turned

from .estimate import SampleSeries
from .samples import Excitation, Samples
from .speed import MeasuredCurrent

GOOD_AMPLITUDE = (0.05, 0.15)
GOOD_REPETITION = 0.8  # the harmonics that are kept hold 89 % of a saw with upright flanks
CALM = 0.1  # of the load of still air, which takes a few per cent of the power
_UNITS = "Check the units, and the propeller's diameter."
_MASS = "Check ship.effective_mass, and the thrust and its unit."
PLAUSIBLE = {
    "advance_ratio": (ADVANCE_RATIO_RANGE, _UNITS),
    "power_ratio": (POWER_RATIO_RANGE, _UNITS),
    "thrust_ratio": ((0.02, 0.8), _UNITS),
    "wake_fraction": ((0, 0.7), _UNITS),
    "hydraulic_efficiency": ((0.4, 1), _UNITS),
    "thrust_deduction": ((0, 0.45), _MASS),
}


def check_signal(samples: Samples, excitation: Excitation) -> Iterator[Finding]:
    amplitude, repetition = (100 * share for share in excitation)
    limit = 100 * float(np.clip(excitation.amplitude, *GOOD_AMPLITUDE))
    if not GOOD_AMPLITUDE[0] <= excitation.amplitude <= GOOD_AMPLITUDE[1]:
        message = f"The shaft speed follows the signal by ±{amplitude:.1f} % (limit ±{limit:.0f} %)."
        yield warning("test-signal", message, "The method is meant for ±10 %.", figure=(amplitude, limit, "%"))
    if repetition < (limit := 100 * GOOD_REPETITION):
        message = (
            f"Only {repetition:.0f} % of the shaft speed's variation repeats with the period (limit {limit:.0f} %)."
        )
        remedy = "Check test_signal.period, and cut the log to the test with log.windows."
        yield warning("test-signal", message, remedy, figure=(repetition, limit, "%"))
    heading = samples.channels.get("heading", np.empty(0))
    if len(heading := heading[np.isfinite(heading)]):
        off = np.abs(turned(heading - np.arctan2(np.sin(heading).sum(), np.cos(heading).sum())))
        if (worst := np.percentile(off, 98) / DEGREE) > (limit := MOST_OFF_COURSE / DEGREE):
            message = (
                f"The heading strays by {worst:.0f}° (limit {limit:.0f}°), so rudder and current change the balance."
            )
            remedy = "Cut the log to one straight course, with log.windows."
            yield warning("unsteady", message, remedy, figure=(worst, limit, "deg"))


def check_current(reference: Calibration | Uncertain, current: MeasuredCurrent) -> Iterator[Finding]:
    if isinstance(reference, Calibration) and (ratio := current.advance_ratio) is not None:
        yield from check_calibration(reference)
        if not reference.covers(np.array(ratio)):
            low, high = reference.advance_ratios
            yield warning(
                "outside-calibration",
                f"The advance ratio J comes no nearer than {ratio:.3f} to the calibrated {low:.3f} to {high:.3f}.",
                "Check the units, the draught and the propeller's condition; or state the current.",
                figure=(ratio, min(max(ratio, low), high), ""),
            )


def check_wind(test: QuasiSteadyTest, series: SampleSeries, origin: str | None) -> Iterator[Finding]:
    share = float(series.extra_load.mean() / series.speed.mean() ** 2)
    if not test.record.has_wind:
        message = "The log has no wind data, so the results are not reduced for wind."
        yield (note if test.is_model else warning)("no-wind-data", message, "At sea, add wind_speed and wind_angle.")
    elif origin is None:
        yield (note if abs(share) < CALM else warning)(
            "wind-not-identified",
            f"This record does not give the wind parameter, so the results hold for its own wind, whose load is "
            f"{1 + share:.2g} times that of still air.",
            "Name a trial under calibration, or give wind under conventions.fixed.",
            figure=(abs(share), CALM, ""),
        )


def check_steady_state(test: QuasiSteadyTest, values: Mapping[str, Uncertain]) -> Iterator[Finding]:
    for name, ((low, high), remedy) in PLAUSIBLE.items():
        if name in values and not low <= (value := values[name].value) <= high:
            message = f"The {name.replace('_', ' ')}, {value:.3g}, is outside {low:g} to {high:g}."
            yield warning("implausible", message, remedy, figure=(value, min(max(value, low), high), ""))
    if "thrust" not in values:
        return
    if "wake_fraction" not in values:
        yield warning(
            "no-solution",
            "The convention for the wake has no solution: no positive wake makes the hydraulic efficiency stationary. "
            "So there is no wake, thrust deduction, resistance or efficiency. The steady power is not affected.",
            "Check the thrust, its zero and its unit.",
        )
        return
    if test.effective_mass is None:
        message = "Without the ship's mass there is no resistance and no thrust deduction."
        yield warning("no-solution", message, "Add ship.effective_mass.")
    elif "resistance" not in values:
        yield warning("no-solution", "The balance of forces gives no positive resistance.", _MASS)
    if not np.isfinite(values["wake_fraction"].radius):
        message = "With one of the periods left out, the wake has no solution. What rests on it has no interval."
        yield warning("no-solution", message, "Record more periods.")
    yield note(
        "conventional",
        "Wake, thrust deduction, resistance and efficiencies are defined by conventions. Their intervals allow for "
        "noise, and not for the difference from a towed hull and an open-water propeller.",
        "Compare them only with values by the same conventions.",
    )
