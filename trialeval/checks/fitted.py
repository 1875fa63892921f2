"""Checks of the two solves and of the answer."""

from collections.abc import Iterator

import numpy as np

from ..findings import Finding, name_runs, note, warning
from ..rational.least_squares import Fit, added_columns_test
from ..rational.nominal import ContractFigures
from ..rational.normal_paper import normality_p_value
from ..rational.required import Required
from ..rational.scrutiny import SIGNIFICANCE, SMALLEST_DEVIATION
from ..rational.solution import Solution
from ..rational.supplied import Supplied
from ..trial import Trial
from ..units import HOUR, KILOWATT, KNOT, MEGAWATT, TIDAL_PERIOD, kilowatts, knots
from .measured import outside

NORMALITY_SIGNIFICANCE = 0.01
SHORTEST_TIDE = TIDAL_PERIOD / 3
MOST_CURRENT = 6.0  # kn
LEAST_MARGIN = 0.04  # kn; on simulated trials with next to no scatter, 95 % of the errors are below it


def check_supplied(trial: Trial, supplied: Supplied) -> Iterator[Finding]:
    yield from check_residuals(trial, supplied.fit, "power supplied")
    p1 = supplied.propeller.p1 / MEGAWATT
    if (radius := p1.radius) > -p1.value:
        yield warning(
            "propeller-not-identified",
            f"The slope of the propeller line, p1 = {p1.value:.3g} ± {radius:.2g}, cannot be told from zero. "
            "A current fitted with it is less sure than its radius says.",
            "Add runs, choose a simpler conventions.current, or take the current from another trial.",
            value=-p1.value,
            limit=radius,
        )
    current = supplied.current_at_runs.value / KNOT
    remedy = "Check the speeds and headings, or choose another conventions.current."
    yield from outside(trial, "The current", current, (-MOST_CURRENT, MOST_CURRENT), "kn", remedy)
    if supplied.current is not None:
        yield from _short_tide(trial, supplied)
    if trial.runs.radii:
        yield from _confidence_of_means(trial, supplied)


def check_required(trial: Trial, solution: Solution) -> Iterator[Finding]:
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
            value=slope * KNOT / KILOWATT,
            limit=0,
            unit="kW/kn",
        )


def check_residuals(trial: Trial, solution: Fit, name: str) -> Iterator[Finding]:
    if solution.dof == 0:
        yield warning(
            "no-dof",
            f"The {name} has as many parameters as runs. No degrees of freedom are left, so it fits whatever was "
            "measured, and what rests on it has no radius.",
            "Add runs, or choose simpler conventions.",
            value=0,
            limit=1,
        )
    elif solution.dof >= 3 and _is_measurable(trial, solution):
        p_value = normality_p_value(solution.standardised)
        if p_value < NORMALITY_SIGNIFICANCE:
            worst = trial.runs.number[trial.used][np.abs(solution.residuals).argmax()]
            yield warning(
                "not-normal",
                f"The residuals of the {name} are not straight on normal paper: p = {p_value:.2g} "
                f"(limit {NORMALITY_SIGNIFICANCE}). The radii assume that they are.",
                f"Check the record of run {worst}, whose residual is the largest, and try other conventions.",
                runs=[worst],
                value=p_value,
                limit=NORMALITY_SIGNIFICANCE,
            )


def check_contract(solution: Solution, contract: ContractFigures) -> Iterator[Finding]:
    slowest, fastest = solution.curve.speed_range
    measured = f"the measured {slowest / KNOT:.2f} to {knots(fastest)}"
    remedy = "Check the contract's figures and units, or add a double run at that power."
    speeds = {"The contract speed": contract.agreed.speed}
    if contract.speed is not None:
        speeds["The speed at the contract power"] = contract.speed.value
    elif contract.agreed.power is not None:
        powers = solution.curve.power_value(np.array([slowest, fastest]))
        yield warning(
            "extrapolated",
            f"The nominal curve reaches {kilowatts(contract.agreed.power)} nowhere near {measured}.",
            remedy,
            value=contract.agreed.power / KILOWATT,
            limit=np.clip(contract.agreed.power, *powers) / KILOWATT,
            unit="kW",
        )
    for name, speed in speeds.items():
        if speed is not None and not solution.curve.covers(speed):
            yield warning(
                "extrapolated",
                f"{name}, {knots(speed)}, is outside {measured}. The radius does not allow for that.",
                remedy,
                value=speed / KNOT,
                limit=min(max(speed, slowest), fastest) / KNOT,
                unit="kn",
            )


def check_verdict(contract: ContractFigures) -> Iterator[Finding]:
    """Long runs in calm weather leave so little scatter that the radius falls below the conventions' own error."""
    if contract.margin is None or contract.verdict == "undecided":
        return
    if (margin := abs(contract.margin.value) / KNOT) < LEAST_MARGIN:
        yield warning(
            "narrow-margin",
            f"The verdict rests on a margin of {margin:.3f} kn (limit {LEAST_MARGIN} kn). The conventions themselves "
            "may err by that much, and the radius does not allow for it.",
            "See whether the other conventions give the same verdict.",
            value=margin,
            limit=LEAST_MARGIN,
            unit="kn",
        )


def residual_allowance(trial: Trial, supplied: Supplied) -> np.ndarray | None:
    """The radius that the confidence of a run's means gives its residual in the first solve."""
    runs = trial.runs
    if not runs.radii:
        return None
    p0, p1, n = supplied.propeller.p0.value, supplied.propeller.p1.value, runs.shaft_speed
    slopes = {
        "shaft_power": 1.0,
        "shaft_speed": 3 * p0 * n**2 + 2 * p1 * n * supplied.speed_through_water.value,
        "speed_over_ground": p1 * n**2,
    }
    variance = np.nansum([(slopes[name] * radius) ** 2 for name, radius in runs.radii.items()], axis=0)
    return np.sqrt(np.where(variance > 0, variance, np.nan))


def _confidence_of_means(trial: Trial, supplied: Supplied) -> Iterator[Finding]:
    allowance = residual_allowance(trial, supplied)
    assert allowance is not None
    ratio = np.abs(supplied.residuals) / allowance
    judged = trial.used & np.isfinite(ratio)
    if not judged.any() or supplied.fit.dof == 0:
        return
    beyond = trial.runs.number[judged & (ratio > 1)]
    worst = ratio[judged].max()
    largest = f"the largest is {worst:.2f} times that radius."
    if len(beyond):
        message = f"The supplied residual exceeds the confidence of the means on {name_runs(beyond)}: {largest}"
        remedy = "Longer runs would not help: try another conventions.current."
        yield note("beyond-means", message, remedy, runs=beyond, value=worst, limit=1)
    else:
        message = f"Every supplied residual lies within the confidence of its run's means: {largest}"
        yield note("within-means", message, "None is needed.", value=worst, limit=1)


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
        make, effect = note, "It holds for these runs, but its mean and amplitude say little."
    else:
        make, effect = warning, f"Outside the runs of {source.origin.id} it says little."
    remedy = "Give conventions.current.high_tide if it is known, and compare the other conventions."
    yield make("short-tide", message + effect, remedy, value=span / HOUR, limit=SHORTEST_TIDE / HOUR, unit="h")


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
            value=test[1],
            limit=SIGNIFICANCE,
        )
