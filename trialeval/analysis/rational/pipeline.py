"""The rational evaluation of one trial: the stages in order."""

from functools import lru_cache

import numpy as np

from trialeval.core.errors import EvaluationError
from trialeval.core.findings import warnings_first
from trialeval.model.trial import Trial

from .borrowing import borrow
from .checks.answer import check_contract
from .checks.measured import check_lenders, check_measured
from .checks.outliers import dropping
from .result import Result
from .staged.method import STAGED

FITS = {"staged": STAGED}


@np.errstate(all="ignore")  # an excluded run may hold zeros and NaN
def evaluate_trial(trial: Trial, drop_outliers: bool = False) -> Result:
    """Raises EvaluationError, with what was found so far, where the data support no evaluation."""
    method, findings = FITS["staged"], [*check_measured(trial), *trial.notes]
    try:
        borrowed = borrow(trial, evaluate_lender)
        findings += check_lenders(trial, borrowed)
        attempt = first = method.attempt(trial, borrowed)
        if drop_outliers and (outliers := [found for found in first.findings if found.code == "outlier"]):
            trial, record = dropping(trial, outliers)
            findings += record
            attempt = method.attempt(trial, borrowed)
        findings += attempt.findings
        if isinstance(solution := attempt.outcome, EvaluationError):
            raise solution
        findings += check_contract(solution)
    except EvaluationError as error:
        raise error.after(warnings_first(findings)) from None
    return Result(method, borrowed, solution, first.suggestions, warnings_first(findings))


@lru_cache(maxsize=16)
def evaluate_lender(source: Trial) -> Result:
    try:
        return evaluate_trial(source)
    except EvaluationError as error:
        cause = f"{source.origin.file}, from which this trial takes values, cannot be evaluated. {error.cause}"
        raise EvaluationError(cause, error.remedy) from None
