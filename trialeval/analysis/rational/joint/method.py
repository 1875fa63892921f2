"""The joint fit with its checks."""

from functools import partial

from trialeval.analysis.rational.checks.outliers import effect_of_leaving_out
from trialeval.analysis.rational.result import Attempt, Borrowed, Method
from trialeval.core.errors import EvaluationError
from trialeval.model.trial import Trial

from .checks import check_joint
from .fit import fit_jointly
from .solution import JointSolution
from .suspects import find_suspects, outlier_finding, suggestions_for


def attempt_joint(trial: Trial, borrowed: Borrowed) -> Attempt:
    solution = None
    outcome: JointSolution | EvaluationError
    try:
        outcome = solution = fit_jointly(trial, borrowed)
    except EvaluationError as error:
        outcome = error
    if trial.conventions.fit != "joint":  # it only stands beside the agreed fit, and its checks are not shown
        return Attempt(outcome, ())
    suspects = find_suspects(trial, borrowed, solution) if trial.format == 1 else []
    effect = partial(effect_of_leaving_out, JOINT, trial, borrowed, outcome)
    findings = [outlier_finding(trial, suspect, effect) for suspect in suspects]
    findings += check_joint(solution) if solution else ()
    named = [int(trial.runs.number[suspect.bad.row]) for suspect in suspects]
    return Attempt(outcome, findings, list(suggestions_for(trial, suspects)), named)


JOINT = Method(attempt_joint, lambda trial, borrowed: fit_jointly(trial, borrowed).curve)
