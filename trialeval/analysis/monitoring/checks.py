"""Checks of a record that is read by a trial's calibration."""

from collections.abc import Iterator

import numpy as np

from trialeval.analysis.rational.checks.measured import doubtful_source
from trialeval.core.findings import Finding, note, warning
from trialeval.core.units import KNOT, knots

from .readings import Calibration, Readings

MOST_OUTSIDE = 0.5  # of the samples


def check_calibration(calibration: Calibration) -> Iterator[Finding]:
    if codes := sorted({finding.code for finding in calibration.findings if finding.severity == "warning"}):
        yield doubtful_source("The calibration", calibration.trial, codes)


def _outside_range(calibration: Calibration, outside: float) -> Iterator[Finding]:
    """`outside` is the share of the record."""
    if outside:
        low, high = calibration.advance_ratios
        yield (warning if outside > MOST_OUTSIDE else note)(
            "outside-calibration",
            f"For {_percent(outside)} of the record, the advance ratio J is outside the calibrated {low:.3f} to "
            f"{high:.3f}. The propeller line is extrapolated there, and the radii do not allow for that.",
            "Manoeuvres do this. If it is the rule, check the units, the draught and the propeller's condition.",
            figure=(outside * 100, MOST_OUTSIDE * 100, "%"),
        )


def check_readings(readings: Readings) -> Iterator[Finding]:
    calibration, in_range = readings.calibration, readings.in_range
    yield from check_calibration(calibration)
    yield from _outside_range(calibration, float(np.average(~in_range, weights=readings.samples)))
    withheld = "so the power is not held against the model."
    if "wind_ahead" not in readings.channels:
        yield warning("no-wind-data", f"The log has no wind data, {withheld}", "Add wind_speed and wind_angle to it.")
    elif calibration.wind is None:
        remedy = "Fix a known value of wind under conventions.fixed in the trial file."
        yield warning("wind-not-identified", f"The trial does not identify the wind parameter, {withheld}", remedy)
    elif (beyond := in_range & ~readings.at_trial_speed).any():
        share, (slowest, fastest) = np.average(beyond, weights=readings.samples), calibration.curve.speed_range
        yield (warning if share > MOST_OUTSIDE else note)(
            "extrapolated",
            f"For {_percent(share)} of the record, the speed is outside the trial's {slowest / KNOT:.2f} to "
            f"{knots(fastest)}. The model's power is extrapolated there, and is left out of the summary.",
            "The speed through water holds all the same.",
            figure=(share * 100, MOST_OUTSIDE * 100, "%"),
        )


def _percent(share: float) -> str:
    return "less than 1 %" if share < 0.01 else "over 99 %" if 0.99 < share < 1 else f"{share * 100:.0f} %"
