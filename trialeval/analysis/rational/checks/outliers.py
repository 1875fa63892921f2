"""What is done with a suspect run, whichever fit has named it."""

from collections.abc import Sequence
from dataclasses import replace

from trialeval.analysis.rational.result import Attempt, Borrowed, Method
from trialeval.analysis.rational.solution import Solution
from trialeval.core.errors import EvaluationError
from trialeval.core.findings import Finding, name_runs
from trialeval.core.units import KNOT, kilowatts, knots
from trialeval.model.trial import Trial

from .measured import record_of_exclusion


def dropping(trial: Trial, attempt: Attempt) -> tuple[Trial, list[Finding]]:
    """The trial without the runs that a fit suspects, and the findings that keep that on record. Rivals stay."""
    rest = trial.without(attempt.suspects, "dropped as an outlier")
    remedy = "It was dropped, as asked. Check the records, and agree on that under exclude."
    record = [replace(found, remedy=remedy) for found in attempt.findings if found.code == "outlier"]
    return rest, [*record, record_of_exclusion(rest.exclusions[-1])]


def effect_of_leaving_out(
    method: Method, trial: Trial, borrowed: Borrowed, outcome: Solution | EvaluationError, runs: Sequence[int]
) -> str:
    before = outcome.reference_speed if isinstance(outcome, Solution) else None
    after = method.speed_without(trial, borrowed, runs)
    power = kilowatts(trial.reference_power)
    start = f"Without {'it' if len(runs) == 1 else name_runs(runs)}"
    if after is None:
        return f"{start}, the rest give no speed at {power}."
    change = "is" if before is None else f"changes by {(after.value - before.value) / KNOT:+z.2f} kn, to"
    return f"{start}, the speed at {power} {change} {knots(after.value)}."
