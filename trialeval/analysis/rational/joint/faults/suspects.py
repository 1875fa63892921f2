"""Suspect runs under the joint fit: which, for what likely cause, and what would fit instead."""

import math
from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from trialeval.analysis.rational.joint.fit import fit_jointly, laws_of
from trialeval.analysis.rational.joint.laws import by_point
from trialeval.analysis.rational.joint.solution import JointSolution
from trialeval.analysis.rational.joint.solver.scatter import Noise
from trialeval.analysis.rational.joint.solver.solving import Mixture, start
from trialeval.analysis.rational.result import Borrowed, Suggestion
from trialeval.analysis.rational.slips import digit_slips
from trialeval.analysis.run_words import exclusion_advice
from trialeval.core.distributions import DEVIATIONS
from trialeval.core.errors import EvaluationError
from trialeval.core.findings import Finding, warning
from trialeval.model.trial import Trial

from .bad_runs import LEAST_CHANCE, SUSPECT_CAUSES, BadRun, worst_run
from .causes import COLUMNS, RESISTANCE

MOST_SUSPECTS = 3
LEAST_CAUSE = 0.15  # a less likely cause is not mentioned
_WORDS = {"shaft_power": "power", "speed_over_ground": "speed", "shaft_speed": "shaft speed"}


class JointSuspect(NamedTuple):
    bad: BadRun
    errors: dict[str, tuple[float, float]]  # for each likely cause: ln(measured/fitting), and its radius


def find_suspects(trial: Trial, borrowed: Borrowed, solution: JointSolution | None) -> list[JointSuspect]:
    """Finds the worst run, fits without it, and looks again."""
    found: list[BadRun] = []
    with suppress(EvaluationError):
        while len(found) < MOST_SUSPECTS and trial.used.sum() > 3:
            # A gross misprint leaves no solution. It shows against the priors alone.
            mixture = solution.posterior.mixture if solution else Mixture(start(laws_of(trial, borrowed)))
            bad = worst_run(mixture)
            if bad is None:
                break
            found.append(bad)
            trial = trial.without([trial.runs.number[bad.row]], "")
            solution = None
            with suppress(EvaluationError):
                solution = fit_jointly(trial, borrowed)
    # Where the rest give no answer either, no single run is the cause.
    return [JointSuspect(bad, _errors(solution, bad.row)) for bad in found] if solution else []


def _errors(clean: JointSolution, row: int) -> dict[str, tuple[float, float]]:
    """The likely causes, the likeliest first. The fit with the run in it is too distorted to tell them apart."""
    tried = {cause: _error_of(clean, row, cause) for cause in SUSPECT_CAUSES}
    fits = {cause: found for cause, found in tried.items() if found}
    total = np.logaddexp.reduce([-np.inf, *(log_odds for *_, log_odds in fits.values())])
    ranked = sorted(fits.items(), key=lambda item: -item[1][2])
    return {cause: (error, radius) for cause, (error, radius, odds) in ranked if odds - total > math.log(LEAST_CAUSE)}


def _error_of(clean: JointSolution, row: int, cause: str) -> tuple[float, float, float] | None:
    """The error with which a run fits the others best, its radius, and the log odds of that cause."""
    mixture = clean.posterior.mixture
    laws = clean.laws
    is_row = np.arange(len(clean.trial.used)) == row
    error = 0.0
    found = None
    for _ in range(8):  # the laws are curved
        read = laws.without_errors([(cause, error * is_row)])
        state = laws.at(clean.estimates.all.value, read).of_runs(np.array([row]))
        if not np.isfinite(state.residuals).all():  # far too fast for its shaft speed
            error += -0.5 if cause == "shaft_speed" else 0.5
            continue
        noise = Noise.of(mixture.noise_variances[None], state, laws.power_noise[[row]])
        design = noise.whitened(by_point(laws.root, state.jacobian))[0]
        direction = state.directions()[COLUMNS.index(cause)]
        move, miss = noise.whitened(np.array([direction, state.residuals]))[0]
        precision = np.linalg.inv(np.eye(2) + design.T @ mixture.covariance @ design)
        weight = move @ precision @ move
        if not weight > 0:
            break
        step = move @ precision @ miss / weight
        if cause == RESISTANCE:  # it is in no column, so it was not taken off above
            error = 0.0
        error += float(np.clip(step, -1, 1))
        sizes, odds = np.array(list(SUSPECT_CAUSES[cause].items())).T
        spread = 1 + sizes**2 * weight
        prior = np.logaddexp.reduce(np.log(odds) - (error**2 * weight / spread + np.log(spread)) / 2)
        misfit = miss @ precision @ miss - step**2 * weight - np.linalg.slogdet(precision)[1] + 2 * noise.log_size[0]
        found = error, DEVIATIONS * weight**-0.5, prior - misfit / 2
    return found


def suggestions_for(trial: Trial, suspects: list[JointSuspect]) -> Iterator[Suggestion]:
    for bad, errors in suspects:
        for column, (error, radius) in errors.items():
            if column != RESISTANCE:
                measured = float(getattr(trial.runs, column)[bad.row])
                ratio = math.exp(-error)
                slips = tuple(digit_slips(trial, column, bad.row, ratio, ratio * radius))
                run = int(trial.runs.number[bad.row])
                yield Suggestion(run, column, measured, measured * ratio, measured * ratio * radius, slips)


def outlier_finding(trial: Trial, suspect: JointSuspect, effect: str, all_named: list[int]) -> Finding:
    row, chance, rivals = suspect.bad
    number = trial.runs.number
    causes = [_cause(cause, error) for cause, (error, _) in suspect.errors.items()]
    likely = f": probably {', or '.join(causes)}" if causes else ""
    message = f"Run {trial.run_names[row]} does not fit the others{likely}."
    if rivals:
        message += f" The fault may as well be in {trial.name_runs(number[list(rivals)])}."
    return warning(
        "outlier",
        f"{message} {effect}",
        f"Check the records. {exclusion_advice(trial, all_named)}",
        runs=number[[row, *rivals]],
        figure=(1 - chance, 1 - LEAST_CHANCE, ""),
    )


def _cause(cause: str, error: float) -> str:
    size = f"{abs(math.expm1(error)) * 100:.{0 if abs(error) > 0.1 else 1}f} %"
    if cause == RESISTANCE:
        return f"it met {size} {'more' if error > 0 else 'less'} resistance (helm, a short approach, a wrong wind)"
    return f"its {_WORDS[cause]} is {size} too {'high' if error > 0 else 'low'}"
