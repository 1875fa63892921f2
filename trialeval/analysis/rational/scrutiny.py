"""The first stage of an evaluation: the runs are looked at, and the suspect ones are named."""

from collections.abc import Callable
from typing import NamedTuple

from trialeval.analysis.unused import check_unused_keys
from trialeval.core.errors import EvaluationError
from trialeval.core.findings import Finding, warnings_first
from trialeval.model.trial import Trial

from .borrowing import borrow
from .checks.measured import check_lenders, check_measured
from .checks.outliers import dropping
from .result import Attempt, Borrowed, Method, Result


class ScrutinisedRuns(NamedTuple):
    trial: Trial  # without any outliers that were to be dropped
    borrowed: Borrowed
    first: Attempt  # of the agreed fit, with all runs. It is a fit that shows which runs lie off the laws
    has_dropped: bool
    findings: list[Finding]


def scrutinise_runs(
    trial: Trial, method: Method, drop_outliers: bool, evaluate_lender: Callable[[Trial], Result]
) -> ScrutinisedRuns:
    """Checks the runs as measured, and what the trial borrows. Suspects are dropped only if that was asked for."""
    findings = [*check_measured(trial), *trial.notes, *check_unused_keys(trial)]
    try:
        borrowed = borrow(trial, evaluate_lender)
        findings += check_lenders(trial, borrowed)
    except EvaluationError as error:
        raise error.after(warnings_first(findings)) from None
    first = method.attempt(trial, borrowed)
    has_dropped = drop_outliers and bool(first.suspects)
    if has_dropped:
        trial, record = dropping(trial, first)
        findings += record
    return ScrutinisedRuns(trial, borrowed, first, has_dropped, findings)
