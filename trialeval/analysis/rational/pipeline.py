"""The evaluation of one trial by its agreed method: the stages in order."""

from functools import lru_cache

import numpy as np

from trialeval.analysis.contract.answer import Answer
from trialeval.analysis.contract.checks import check_answer
from trialeval.analysis.contract.limits import check_conditions
from trialeval.analysis.rational.checks.fits import check_other_fit, failure, what_weighing_gives
from trialeval.analysis.rational.joint.method import JOINT
from trialeval.analysis.unused import check_unused_keys
from trialeval.core.errors import EvaluationError
from trialeval.core.findings import warning_codes, warnings_first
from trialeval.model.trial import Trial

from .approaches import approach_slope, check_approaches
from .borrowing import borrow
from .checks.doubts import attempt_with_doubts, with_doubts
from .checks.measured import check_lenders, check_measured
from .checks.outliers import dropping
from .result import Borrowed, Method, Result
from .solution import Solution
from .staged.method import STAGED

FITS = {"staged": STAGED, "joint": JOINT}  # the rational ones, which are always tried


def method_of(name: str) -> Method:
    if name in FITS:
        return FITS[name]
    from trialeval.analysis.traditional.method import TRADITIONAL  # few trials need it

    return TRADITIONAL


@np.errstate(all="ignore")  # an excluded run may hold zeros and NaN
def evaluate_trial(trial: Trial, drop_outliers: bool = False) -> Result:
    """Raises EvaluationError, with what was found so far, where the data support no evaluation by the agreed fit."""
    agreed = trial.conventions.fit
    method = method_of(agreed)
    findings = [*check_measured(trial), *trial.notes, *check_unused_keys(trial)]
    try:
        borrowed = borrow(trial, evaluate_lender)
        findings += check_lenders(trial, borrowed)
    except EvaluationError as error:
        raise error.after(warnings_first(findings)) from None
    attempt = first = method.attempt(trial, borrowed)
    if drop_outliers and first.suspects:
        trial, record = dropping(trial, first)
        findings += record
        attempt = method.attempt(trial, borrowed)
    attempts = {name: attempt if name == agreed else fit.attempt(trial, borrowed) for name, fit in FITS.items()}
    attempts[agreed] = attempt
    attempts = {name: attempt_with_doubts(one, attempts["joint"]) for name, one in attempts.items()}
    attempt = attempts[agreed]
    findings += attempt.findings
    if isinstance(solution := attempt.outcome, EvaluationError):
        raise failure(trial, borrowed, solution.after(warnings_first(findings)), attempts, JOINT)
    findings += [*check_answer(solution.answer, solution.curve), *check_other_fit(trial, attempts)]
    findings += check_conditions(trial, solution.speed_through_water.value, is_strict=agreed == "traditional")
    if agreed in FITS and (slope := approach_slope(trial)):
        findings += check_approaches(slope, solution, _without_approaches(method, trial, borrowed))
    if "outlier" in warning_codes(attempt.findings):
        findings += what_weighing_gives(trial, borrowed, JOINT)
    return Result(method, borrowed, solution, first, warnings_first(findings), attempts)


def _without_approaches(method: Method, trial: Trial, borrowed: Borrowed) -> Solution | None:
    try:
        return method.solve(trial.without_approaches(), borrowed)
    except EvaluationError:
        return None


@np.errstate(all="ignore")
def answer_of(trial: Trial, drop_outliers: bool = False) -> Answer:
    """The agreed fit's answer alone, which is quicker than the whole evaluation."""
    if drop_outliers:
        return evaluate_trial(trial, drop_outliers).answer
    borrowed = borrow(trial, evaluate_lender)
    solution = method_of(trial.conventions.fit).solve(trial, borrowed)
    joint = solution if trial.conventions.fit == "joint" else JOINT.attempt(trial, borrowed).solution
    return with_doubts(solution, joint).answer


@lru_cache(maxsize=16)
def evaluate_lender(source: Trial) -> Result:
    source = source.with_rational_fit()
    try:
        result = evaluate_trial(source)
    except EvaluationError as error:
        cause = f"{source.origin.file}, from which this trial takes values, cannot be evaluated. {error.cause}"
        raise EvaluationError(cause, error.remedy) from None
    if source.conventions.fit == "staged":
        return result
    # A parameter that is borrowed is the staged fit's, so that fit's findings count too.
    staged = STAGED.attempt(source.with_fit("staged"), result.borrowed)
    return result._replace(attempts={**result.attempts, "staged": staged})
