"""What is done with a suspect run, whichever fit has named it."""

from collections.abc import Sequence
from dataclasses import replace

from trialeval.analysis.rational.result import Attempt, Borrowed, Method
from trialeval.analysis.rational.solution import Solution
from trialeval.core.errors import EvaluationError
from trialeval.core.findings import Finding
from trialeval.core.units import KNOT, kilowatts, knots
from trialeval.model.trial import Trial

from .measured import record_of_exclusion

_SUSPICIONS = ("outlier", "ventilation")


def dropping(trial: Trial, attempt: Attempt) -> tuple[Trial, list[Finding]]:
    """The trial without the runs that a fit suspects, and the findings that keep that on record. Rivals stay."""
    rest = trial.without(attempt.suspects, "dropped as an outlier")
    remedy = "It was dropped, as asked. Check the records, and agree on that under exclude."
    record = [replace(found, remedy=remedy) for found in attempt.findings if found.code == "outlier"]
    return rest, [*record, record_of_exclusion(rest, rest.exclusions[-1])]


def effect_of_leaving_out(
    method: Method, trial: Trial, borrowed: Borrowed, outcome: Solution | EvaluationError, runs: Sequence[int]
) -> str:
    start = f"Without {'it' if len(runs) == 1 else trial.name_runs(runs)}"
    power = trial.reference_power
    rest = method.without(trial, borrowed, runs)
    after = rest.answer.speed_at(power) if rest else None
    if rest is None or after is None:
        return f"{start}, the rest give no speed at {kilowatts(power)}."
    before = outcome.answer.speed_at(power) if isinstance(outcome, Solution) else None
    change = "is" if before is None else f"changes by {(after.value - before.value) / KNOT:+z.2f} kn, to"
    return f"{start}, the speed at {kilowatts(power)} and {rest.answer.where} {change} {knots(after.value)}."


def with_remarks(trial: Trial, finding: Finding) -> Finding:
    """A finding that suspects some runs, with what the protocol says of them."""
    remarks = trial.runs.remarks
    if finding.code not in _SUSPICIONS:
        return finding
    said = [
        f' The protocol says of {trial.name_runs([run])}: "{remarks[run]}".' for run in finding.runs if run in remarks
    ]
    return replace(finding, message=finding.message + "".join(said))
