"""The two solves in order, with their checks."""

from functools import partial

from trialeval.analysis.rational.checks.outliers import effect_of_leaving_out
from trialeval.analysis.rational.checks.wind import check_stuck_anemometer
from trialeval.analysis.rational.result import Attempt, Borrowed, Method
from trialeval.core.errors import EvaluationError
from trialeval.core.findings import Finding
from trialeval.model.trial import Trial

from .checks.fitted import check_required, check_supplied
from .checks.suspects import check_runs
from .checks.weather import check_weather
from .misprints import suggest
from .scrutiny import scrutinise
from .solution import StagedSolution
from .solves import after_first_solve
from .supplied import identify, solve_system


def attempt_staged(trial: Trial, borrowed: Borrowed) -> Attempt:
    """Where a later stage fails, the findings of the earlier ones are kept: they may name the cause."""
    try:
        if trial.conventions.fit != "staged" and not trial.rules.shows_staged_troubles:  # nobody would see its findings
            return Attempt(solve_staged(trial, borrowed), ())
        system = solve_system(trial, borrowed.current)
    except EvaluationError as error:
        return Attempt(error, ())
    scrutiny = scrutinise(trial, system)
    findings: list[Finding] = []
    outcome: StagedSolution | EvaluationError
    try:
        supplied = identify(trial, system)
        findings += check_supplied(trial, supplied)
        outcome = StagedSolution.of(trial, borrowed, after_first_solve(trial, supplied, borrowed), system)
        findings += [*check_stuck_anemometer(trial), *check_weather(outcome), *check_required(trial, outcome.solves)]
    except EvaluationError as error:
        outcome = error
    suggestions = suggest(trial, system, scrutiny) if scrutiny.suspects else []
    effect = partial(effect_of_leaving_out, STAGED, trial, borrowed, outcome)
    findings[:0] = check_runs(trial, system, scrutiny, suggestions, effect)
    aside = [int(trial.runs.number[row]) for suspect in scrutiny.suspects for row in suspect.deletion.rows]
    suspects = aside or [run for finding in findings if finding.code == "outlier" for run in finding.runs]
    return Attempt(outcome, findings, suggestions, suspects)


def solve_staged(trial: Trial, borrowed: Borrowed) -> StagedSolution:
    system = solve_system(trial, borrowed.current)
    return StagedSolution.of(trial, borrowed, after_first_solve(trial, identify(trial, system), borrowed), system)


STAGED = Method(attempt_staged, solve_staged)
