"""Checks of a record that is read by a trial's calibration."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from trialeval.analysis.rational.checks.fitted import MOST_CURRENT
from trialeval.analysis.rational.checks.measured import MOST_WIND, doubtful_source
from trialeval.analysis.rational.checks.wind import MOST_WIND_JUMP
from trialeval.core.findings import Finding, note, warning, warning_codes
from trialeval.core.units import HOUR, KNOT, knots
from trialeval.physics.wind import true_wind

from .readings import MOST_RADIUS, Calibration, Readings

MOST_OUTSIDE = 0.5  # of the samples


def check_calibration(calibration: Calibration) -> Iterator[Finding]:
    if codes := sorted(warning_codes(calibration.findings)):
        yield doubtful_source("The calibration", calibration.trial, codes)
    for finding in calibration.trial.notes:
        if finding.code == "unit-assumed":
            yield replace(finding, message=f"{calibration.trial.origin.id}: {finding.message}")


def _outside_range(calibration: Calibration, outside: float) -> Iterator[Finding]:
    """`outside` is the share of the record."""
    if outside:
        low, high = calibration.advance_ratios
        yield (warning if outside > MOST_OUTSIDE else note)(
            "outside-calibration",
            f"For {_percent(outside)} of the record, the advance ratio J is outside the calibrated {low:.3f} to "
            f"{high:.3f}. The propeller line is extrapolated there, and the intervals do not allow for that.",
            "Manoeuvres do this. If it is the rule, check the units, the draught and the propeller's condition.",
            figure=(outside * 100, MOST_OUTSIDE * 100, "%"),
        )


def check_vague(*views: Readings) -> Iterator[Finding]:
    """Of the view of the record that lacks most for it."""
    share = max(float(np.average(view.is_vague, weights=view.samples)) for view in views)
    if share:
        yield (warning if share > MOST_OUTSIDE else note)(
            "wide-interval",
            f"For {_percent(share)} of the record, no speed is given: its interval is wider than "
            f"± {MOST_RADIUS / KNOT:g} kn, which is more than a likely current.",
            "The speed over ground says more there. A longer --average may narrow the interval.",
            figure=(share * 100, MOST_OUTSIDE * 100, "%"),
        )


def check_readings(readings: Readings) -> Iterator[Finding]:
    calibration = readings.calibration
    in_range = readings.in_range
    yield from check_calibration(calibration)
    yield from _current(readings)
    yield from _wind(readings)
    yield from _outside_range(calibration, float(np.average(~in_range & ~readings.is_vague, weights=readings.samples)))
    withheld = "so the power is not held against the model."
    if "wind_ahead" not in readings.channels:
        yield warning("no-wind-data", f"The log has no wind data, {withheld}", "Add wind_speed and wind_angle to it.")
    elif calibration.wind is None:
        remedy = "Fix a known value of wind under conventions.fixed in the trial file."
        yield warning("wind-not-identified", f"The trial does not identify the wind parameter, {withheld}", remedy)
    elif (beyond := in_range & ~readings.at_trial_speed).any():
        share = np.average(beyond, weights=readings.samples)
        slowest, fastest = calibration.curve.speed_range
        yield (warning if share > MOST_OUTSIDE else note)(
            "extrapolated",
            f"For {_percent(share)} of the record, the speed is outside the trial's {slowest / KNOT:.2f} to "
            f"{knots(fastest)}. The model's power is extrapolated there, and is left out of the summary.",
            "The speed through water holds all the same.",
            figure=(share * 100, MOST_OUTSIDE * 100, "%"),
        )


def _current(readings: Readings) -> Iterator[Finding]:
    current = np.abs(readings.values["current"][readings.in_range]) / KNOT
    if len(current := current[np.isfinite(current)]) and (worst := np.quantile(current, 0.9)) > MOST_CURRENT:
        message = f"The current reaches {worst:.1f} kn (limit {MOST_CURRENT:g} kn)."
        remedy = "Check the unit of the speed over ground, and that the trial is this ship's."
        yield warning("implausible", message, remedy, figure=(worst, MOST_CURRENT, "kn"))


def _wind(readings: Readings) -> Iterator[Finding]:
    """Read rightly, the true wind has no part that goes round with the ship."""
    channels = readings.channels
    if "wind_ahead" not in channels:
        return
    speed = np.hypot(channels["wind_ahead"], channels["wind_across"])
    if (worst := np.nanquantile(np.append(speed, 0), 0.9)) > MOST_WIND:
        message = f"The relative wind reaches {worst:.0f} m/s (limit {MOST_WIND} m/s)."
        yield warning("implausible", message, "Check its unit.", figure=(worst, MOST_WIND, "m/s"))
    ahead = true_wind(channels["wind_ahead"], 0.0, channels["speed_over_ground"]).real
    heading = channels.get("heading", np.nan * speed)
    known = np.isfinite(ahead + heading) & readings.in_range
    # The weather of a voyage changes too much for this, so courses are compared within two hours.
    jumps = []
    for span in np.unique(readings.time[known] // (2 * HOUR)).tolist():
        rows = known & (readings.time // (2 * HOUR) == span)
        if (back := np.cos(heading[rows] - heading[rows][0]) < -0.95).any():
            jumps.append(ahead[rows][back].mean() + ahead[rows][np.cos(heading[rows] - heading[rows][0]) > 0.95].mean())
    if jumps and (jump := abs(np.median(jumps))) > MOST_WIND_JUMP:
        message = (
            f"The true wind along the course jumps by {jump:.1f} m/s as the ship turns (limit {MOST_WIND_JUMP:g} m/s)."
        )
        remedy = "Check the wind's unit, and that it is relative."
        yield warning("wind-jumps", message, remedy, figure=(jump, MOST_WIND_JUMP, "m/s"))


def _percent(share: float) -> str:
    return "less than 1 %" if share < 0.01 else "over 99 %" if 0.99 < share < 1 else f"{share * 100:.0f} %"
