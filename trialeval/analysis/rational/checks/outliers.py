"""What is done with a suspect run, whichever fit has named it."""

from collections.abc import Sequence
from dataclasses import replace

from trialeval.analysis.rational.result import Borrowed, Method
from trialeval.analysis.rational.solution import Solution
from trialeval.core.errors import EvaluationError
from trialeval.core.findings import Finding
from trialeval.core.units import KNOT, kilowatts, knots
from trialeval.model.trial import Trial

from .measured import record_of_exclusion


def dropping(trial: Trial, outliers: list[Finding]) -> tuple[Trial, list[Finding]]:
    """The trial without these outliers, and the findings that keep that on record."""
    rest = trial.without({run for outlier in outliers for run in outlier.runs}, "dropped as an outlier")
    remedy = "It was dropped, as asked. Check the records, and agree on that under exclude."
    return rest, [*(replace(found, remedy=remedy) for found in outliers), record_of_exclusion(rest.exclusions[-1])]


def effect_of_leaving_out(
    method: Method, trial: Trial, borrowed: Borrowed, outcome: Solution | EvaluationError, runs: Sequence[int]
) -> str:
    before = outcome.reference_speed if isinstance(outcome, Solution) else None
    after, power = method.speed_without(trial, borrowed, runs), kilowatts(trial.reference_power)
    start = f"Without {'it' if len(runs) == 1 else 'them'}"
    if after is None:
        return f"{start}, the rest give no speed at {power}."
    change = "is" if before is None else f"changes by {(after.value - before.value) / KNOT:+z.2f} kn, to"
    return f"{start}, the speed at {power} {change} {knots(after.value)}."
