"""For a suspect run: the values that would fit, and simple slips that would explain them. Suggestions only."""

from dataclasses import replace

import numpy as np

from trialeval.analysis.rational.propeller import line_slopes
from trialeval.analysis.rational.result import Suggestion
from trialeval.analysis.rational.slips import digit_slips
from trialeval.core.distributions import student_factor
from trialeval.core.errors import EvaluationError
from trialeval.core.least_squares import Fit, f_test, fit
from trialeval.model.trial import Trial

from .scrutiny import SIGNIFICANCE, Scrutiny
from .supplied import SuppliedSystem, solve_system


def suggest(trial: Trial, system: SuppliedSystem, scrutiny: Scrutiny) -> list[Suggestion]:
    """Hold each suspect run against the fit without all of them."""
    kept = trial.used.copy()
    kept[[row for suspect in scrutiny.suspects for row in suspect.deletion.rows]] = False
    clean = scrutiny.clean
    suggestions = []
    for row in sorted({row for suspect in scrutiny.suspects for row in suspect.rows}):
        for column, (fitting, radius) in _fitting_values(trial, system, clean, kept, row).items():
            measured = float(getattr(trial.runs, column)[row])
            slips = digit_slips(trial, column, row, fitting / measured, radius / measured)
            slips += _exchanges(trial, system, scrutiny, clean, column, row)
            run = int(trial.runs.number[row])
            suggestions.append(Suggestion(run, column, measured, fitting, radius, tuple(slips)))
    return suggestions


def _fitting_values(
    trial: Trial, system: SuppliedSystem, clean: Fit, kept: np.ndarray, row: int
) -> dict[str, tuple[float, float]]:
    """Each value that would put the run on the line if the other two were right, with its radius."""
    runs = trial.runs
    design = system.design[row]
    if kept[row]:  # a rival: it takes the place of the run that was set aside
        others = trial.used & (np.arange(len(kept)) != row)
        clean = fit(system.design[others], runs.shaft_power[others])
    p0, p1 = clean.parameters.value[:2]
    n = runs.shaft_speed[row]
    power = runs.shaft_power[row]
    predicted = float(design @ clean.parameters.value)

    def radius_at(columns: np.ndarray) -> float:
        spread = np.sqrt(1 + ((columns @ clean.pseudo_inverse) ** 2).sum())
        return float(student_factor(clean.dof) * clean.residual_std * spread)

    values = {"shaft_power": (predicted, radius_at(design))}
    if p0 > 0 > p1:
        speed = (predicted / n**2 - p0 * n) / p1
        by_speed = line_slopes(p0, p1, n, speed)[1]
        change = (power - predicted) / by_speed
        moved = design + np.eye(len(design))[1] * change * n**2
        values["speed_over_ground"] = (runs.speed_over_ground[row] + change, radius_at(moved) / abs(by_speed))
        root = max(np.roots([p0, p1 * speed, 0, -power]), key=lambda root: root.real).real
        moved = design * (root / n) ** np.array([3] + [2] * (len(design) - 1))
        values["shaft_speed"] = (root, radius_at(moved) / line_slopes(p0, p1, root, speed)[0])
    return {column: value for column, value in values.items() if value[0] > 0}


def _exchanges(
    trial: Trial, system: SuppliedSystem, scrutiny: Scrutiny, clean: Fit, column: str, row: int
) -> list[str]:
    """Whether all runs fit once this value changes places with its partner's in the double run."""
    pair = next((list(pair) for pair in scrutiny.pairs if row in pair), None)
    if pair is None:
        return []
    values = getattr(trial.runs, column).copy()
    values[pair] = values[pair[::-1]]
    try:
        exchanged = solve_system(replace(trial, runs=trial.runs._replace(**{column: values})), system.carried).fit
    except EvaluationError:
        return []
    gain = exchanged.sum_of_squares - clean.sum_of_squares
    if f_test(gain, exchanged.dof - clean.dof, clean.sum_of_squares, clean.dof)[1] < SIGNIFICANCE:
        return []
    return [f"exchanged with run {trial.run_names[sum(pair) - row]}"]
