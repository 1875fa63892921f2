"""Checks of the current, the residuals and the answer that a fit gives."""

from collections.abc import Iterator

import numpy as np

from trialeval.analysis.contract.curves import ContractFigures
from trialeval.analysis.rational.propeller import Propeller
from trialeval.analysis.rational.solution import Solution
from trialeval.core.findings import Finding, name_runs, note, warning
from trialeval.core.uncertain import Uncertain
from trialeval.core.units import KILOWATT, KNOT, kilowatts, knots
from trialeval.model.trial import Trial

from .measured import outside

MOST_CURRENT = 6.0  # kn
LEAST_MARGIN = 0.04  # kn; on simulated trials with next to no scatter, 95 % of the errors are below it


def check_current_size(trial: Trial, current: Uncertain) -> Iterator[Finding]:
    remedy = "Check the speeds and headings, or choose another conventions.current."
    return outside(trial, "The current", current.value / KNOT, (-MOST_CURRENT, MOST_CURRENT), "kn", remedy)


def check_contract(solution: Solution) -> Iterator[Finding]:
    contract, (slowest, fastest) = solution.contract, solution.curve.speed_range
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
            figure=(contract.agreed.power / KILOWATT, np.clip(contract.agreed.power, *powers) / KILOWATT, "kW"),
        )
    for name, speed in speeds.items():
        if speed is not None and not solution.curve.covers(speed):
            yield warning(
                "extrapolated",
                f"{name}, {knots(speed)}, is outside {measured}, so it rests on the assumed shape of the curve.",
                remedy,
                figure=(speed / KNOT, min(max(speed, slowest), fastest) / KNOT, "kn"),
            )
    yield from _narrow_margin(contract)


def _narrow_margin(contract: ContractFigures) -> Iterator[Finding]:
    """Long runs in calm weather leave so little scatter that the radius falls below the conventions' own error."""
    if contract.margin is None or contract.verdict == "undecided":
        return
    if (margin := abs(contract.margin.value) / KNOT) < LEAST_MARGIN:
        yield warning(
            "narrow-margin",
            f"The verdict rests on a margin of {margin:.3f} kn (limit {LEAST_MARGIN} kn). The conventions themselves "
            "may err by that much, and the interval does not allow for it.",
            "See whether the other conventions give the same verdict.",
            figure=(margin, LEAST_MARGIN, "kn"),
        )


def residual_allowance(trial: Trial, propeller: Propeller, speed: Uncertain) -> np.ndarray | None:
    """The radius that the confidence of a run's means gives its residual of the power supplied."""
    runs = trial.runs
    if not runs.radii:
        return None
    by_shaft_speed, by_speed = propeller.slopes(runs.shaft_speed, speed.value)
    slopes = {"shaft_power": 1.0, "shaft_speed": by_shaft_speed, "speed_over_ground": by_speed}
    variance = np.nansum([(slopes[name] * radius) ** 2 for name, radius in runs.radii.items()], axis=0)
    return np.sqrt(np.where(variance > 0, variance, np.nan))


def check_means(trial: Trial, propeller: Propeller, speed: Uncertain, residuals: np.ndarray) -> Iterator[Finding]:
    if (allowance := residual_allowance(trial, propeller, speed)) is None:
        return
    ratio = np.abs(residuals) / allowance
    judged = trial.used & np.isfinite(ratio)
    if not judged.any():
        return
    beyond = trial.runs.number[judged & (ratio > 1)]
    worst = ratio[judged].max()
    largest = f"the largest is {worst:.2f} times what they allow."
    if len(beyond):
        message = f"The supplied residual exceeds the confidence of the means on {name_runs(beyond)}: {largest}"
        remedy = "Longer runs would not help: try another conventions.current."
        yield note("beyond-means", message, remedy, runs=beyond, figure=(worst, 1, ""))
    else:
        message = f"Every supplied residual lies within the confidence of its run's means: {largest}"
        yield note("within-means", message, "None is needed.", figure=(worst, 1, ""))
