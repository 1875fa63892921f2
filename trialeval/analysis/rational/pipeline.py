"""The evaluation of one trial by its agreed method: the stages in order."""

from collections.abc import Iterator, Mapping
from dataclasses import replace
from functools import lru_cache

import numpy as np

from trialeval.analysis.contract.answer import Answer
from trialeval.analysis.contract.checks import check_answer
from trialeval.analysis.contract.limits import check_conditions
from trialeval.analysis.rational.checks.fits import check_other_fit, failure, what_weighing_gives
from trialeval.analysis.rational.checks.outliers import with_remarks
from trialeval.analysis.rational.joint.method import JOINT
from trialeval.core.errors import EvaluationError
from trialeval.core.findings import Finding, warning_codes, warnings_first
from trialeval.model.trial import Trial

from .approaches import approach_slope, check_approaches
from .borrowing import borrow
from .checks.doubts import attempt_with_doubts, with_doubts
from .result import Attempt, Borrowed, Method, Result
from .scrutiny import ScrutinisedRuns, scrutinise_runs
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
    method = method_of(trial.conventions.fit)

    # 1. Scrutiny: which runs can be believed.
    runs = scrutinise_runs(trial, method, drop_outliers, evaluate_lender)

    # 2. The power supplied by the propeller, which gives the current and each run's speed through water.
    # 3. The power required by the hull, the wind and the waves, which gives the curve in still air.
    # The staged fit solves these one after the other, and the joint fit both at once.
    attempts = _fit_by_each_method(runs, method)
    solution, findings = _agreed_solution(runs, attempts)
    findings += _check_propeller(solution, method, runs.borrowed)
    findings += _check_against_other_fits(runs, attempts)

    # 4. The contract: the curve is corrected to its conditions, and judged. The EEDI may have a method of its own.
    if runs.trial.has_own_eedi_method:
        solution, attempts = _with_traditional_eedi(solution, attempts)
        findings += attempts["traditional"].findings
    findings += check_answer(solution.answer, solution.curve)
    findings += check_conditions(solution.trial, solution.speed_through_water.value)
    return Result(method, runs.borrowed, solution, runs.first, warnings_first(findings), attempts)


def _fit_by_each_method(runs: ScrutinisedRuns, method: Method) -> dict[str, Attempt]:
    """By the agreed method, and by both rational fits."""
    agreed = runs.trial.conventions.fit
    own = method.attempt(runs.trial, runs.borrowed) if runs.has_dropped else runs.first
    attempts = {name: own if name == agreed else fit.attempt(runs.trial, runs.borrowed) for name, fit in FITS.items()}
    attempts[agreed] = own
    return {name: attempt_with_doubts(attempt, attempts["joint"]) for name, attempt in attempts.items()}


def _agreed_solution(runs: ScrutinisedRuns, attempts: Mapping[str, Attempt]) -> tuple[Solution, list[Finding]]:
    """With all findings so far. Raises the agreed method's error, if it has no solution."""
    attempt = attempts[runs.trial.conventions.fit]
    findings = [with_remarks(runs.trial, one) for one in (*runs.findings, *attempt.findings)]
    if isinstance(attempt.outcome, EvaluationError):
        raise failure(runs.trial, runs.borrowed, attempt.outcome.after(warnings_first(findings)), attempts, JOINT)
    return attempt.outcome, findings


def _with_traditional_eedi(solution: Solution, attempts: dict[str, Attempt]) -> tuple[Solution, dict[str, Attempt]]:
    from trialeval.analysis.traditional.method import attempt_for_eedi

    trial = solution.trial
    attempt, eedi = attempt_for_eedi(trial, attempts["joint"])
    solution = replace(solution, eedi=eedi)
    agreed = attempts[trial.conventions.fit]._replace(outcome=solution)
    return solution, attempts | {trial.conventions.fit: agreed, "traditional": attempt}


def _check_against_other_fits(runs: ScrutinisedRuns, attempts: Mapping[str, Attempt]) -> Iterator[Finding]:
    yield from check_other_fit(runs.trial, attempts)
    if "outlier" in warning_codes(attempts[runs.trial.conventions.fit].findings):
        yield from what_weighing_gives(runs.trial, runs.borrowed, JOINT)


def _check_propeller(solution: Solution, method: Method, borrowed: Borrowed) -> Iterator[Finding]:
    """Holds the slope that the approaches give against that from the runs' means."""
    trial = solution.trial
    slope = approach_slope(trial) if trial.conventions.fit in FITS else None
    if slope is None:
        return
    try:
        without = method.solve(trial.without_approaches(), borrowed)
    except EvaluationError:
        without = None
    yield from check_approaches(slope, solution, without)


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
