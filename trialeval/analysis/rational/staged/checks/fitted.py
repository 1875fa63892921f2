"""Checks of how well the two solves fit."""

from collections.abc import Iterator
from functools import partial

import numpy as np

from trialeval.analysis.rational.checks.fitted import check_current_size, check_means
from trialeval.analysis.rational.staged.required import Required
from trialeval.analysis.rational.staged.scrutiny import SIGNIFICANCE, SMALLEST_DEVIATION
from trialeval.analysis.rational.staged.solves import Solves
from trialeval.analysis.rational.staged.supplied import Supplied
from trialeval.core.findings import Finding, note, warning
from trialeval.core.least_squares import Fit, added_columns_test
from trialeval.core.units import HOUR, KILOWATT, KNOT, MEGAWATT, TIDAL_PERIOD
from trialeval.model.trial import Trial

NORMALITY_SIGNIFICANCE = 0.01
SHORTEST_TIDE = TIDAL_PERIOD / 3


def check_supplied(trial: Trial, supplied: Supplied) -> Iterator[Finding]:
    yield from check_residuals(trial, supplied.fit, "power supplied")
    p1 = supplied.propeller.p1 / MEGAWATT
    if (radius := p1.radius) > -p1.value:
        yield warning(
            "propeller-not-identified",
            f"The slope of the propeller line, p1 = {p1.value:.3g} ± {radius:.2g}, cannot be told from zero. "
            "A current fitted with it is less sure than its interval says.",
            "Add runs, choose a simpler conventions.current, or take the current from another trial.",
            figure=(-p1.value, radius, ""),
        )
    yield from check_current_size(trial, supplied.current_at_runs)
    if supplied.current is not None:
        yield from _short_tide(trial, supplied)
    if supplied.fit.dof:
        yield from check_means(trial, supplied.propeller, supplied.speed_through_water, supplied.residuals)


def check_required(trial: Trial, solution: Solves) -> Iterator[Finding]:
    required = solution.required
    yield from check_residuals(trial, required.fit, "power required")
    if solution.faired is not None and solution.faired.dof == 0:
        yield from check_residuals(trial, solution.faired, "faired curve")
    yield from _lack_of_fit(trial, required)
    slope = solution.curve.slope(np.linspace(*solution.curve.speed_range, 12)).min()
    if slope <= 0:
        yield warning(
            "curve-not-rising",
            "The nominal power falls with the speed somewhere in the measured range.",
            "Use the cubic for conventions.water, and remove conventions.fairing.",
            figure=(slope * KNOT / KILOWATT, 0, "kW/kn"),
        )


def check_residuals(trial: Trial, solution: Fit, name: str) -> Iterator[Finding]:
    if solution.dof == 0:
        yield warning(
            "no-dof",
            f"The {name} has as many parameters as runs. No degrees of freedom are left, so it fits whatever was "
            "measured, and what rests on it has no interval.",
            "Add runs, or choose simpler conventions.",
            figure=(0, 1, ""),
        )
    elif solution.dof >= 3 and _is_measurable(trial, solution):
        p_value = solution.scatter.normal_p_value
        if p_value < NORMALITY_SIGNIFICANCE:
            worst = trial.run_names[trial.used][np.abs(solution.residuals).argmax()]
            yield warning(
                "not-normal",
                f"The residuals of the {name} are not straight on normal paper: p = {p_value:.2g} "
                f"(limit {NORMALITY_SIGNIFICANCE}). The intervals assume that they are.",
                f"Check the record of run {worst}, whose residual is the largest, and try other conventions.",
                runs=[worst],
                figure=(p_value, NORMALITY_SIGNIFICANCE, ""),
            )


def _is_measurable(trial: Trial, solution: Fit) -> bool:
    """Whether the residuals are more than rounding."""
    return bool(solution.residual_std > 0.1 * SMALLEST_DEVIATION * trial.runs.shaft_power[trial.used].max())


def _short_tide(trial: Trial, supplied: Supplied) -> Iterator[Finding]:
    assert supplied.current is not None
    source = supplied.convention.source or trial
    span = float(np.ptp(source.runs.time[source.used]))
    if supplied.current.convention.model != "tide" or span >= SHORTEST_TIDE:
        return
    message = f"The tide is fitted over only {span / HOUR:.1f} h (limit {SHORTEST_TIDE / HOUR:.1f} h). "
    if source is trial:
        make = partial(note, is_technical=True)
        effect = "It holds for these runs, but its mean and amplitude say little."
    else:
        make = warning
        effect = f"Outside the runs of {source.origin.id} it says little."
    remedy = "Give conventions.current.high_tide if it is known, and compare the other conventions."
    yield make("short-tide", message + effect, remedy, figure=(span / HOUR, SHORTEST_TIDE / HOUR, "h"))


def _lack_of_fit(trial: Trial, required: Required) -> Iterator[Finding]:
    if trial.conventions.water != "cubic" or not _is_measurable(trial, required.fit):
        return
    exponents = [1, 2, 3] if "water" in trial.conventions.fixed else [1, 2]
    test = added_columns_test(required.fit, required.speed[trial.used, None] ** exponents)
    if test is not None and test[1] < SIGNIFICANCE:
        yield warning(
            "lack-of-fit",
            f"The polynomial water convention fits significantly better than the cubic: p = {test[1]:.2g} "
            f"(limit {SIGNIFICANCE}). The cubic's answer is biased.",
            "Agree on conventions.water: polynomial. The table of other conventions shows its answer.",
            figure=(test[1], SIGNIFICANCE, ""),
        )
