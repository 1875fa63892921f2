"""What a plan rests on."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from trialeval.analysis.contract.curves import is_covered
from trialeval.analysis.rational.checks.measured import check_measured
from trialeval.analysis.rational.result import Result
from trialeval.core.errors import EvaluationError
from trialeval.core.findings import Finding, note, warning
from trialeval.core.units import kilowatts
from trialeval.model.relations.model_tests import check_model_tests
from trialeval.model.trial import Trial

from .future import USUAL_WIND

_UNTIL_MORE_RUNS = ("wide-interval", "extrapolated")  # every trial has these until its last runs, so they are notes


def findings_so_far(trial: Trial, so_far: Result | None, failure: EvaluationError | None) -> Iterator[Finding]:
    if failure:
        yield warning("no-answer-yet", f"The runs so far give no answer. {failure.cause}.", failure.remedy)
    own = [*(check_measured(trial) if trial.used.any() else ()), *trial.notes, *check_model_tests(trial)]
    for finding in so_far.findings if so_far else failure.findings if failure else own:
        if not finding.is_technical:
            yield replace(finding, severity="note") if finding.code in _UNTIL_MORE_RUNS else finding


def check_plan(trial: Trial, added: Sequence[float]) -> Iterator[Finding]:
    if trial.conventions.fit != "joint":
        message = "The plan holds for the joint fit, which is not the agreed one."
        yield note("plan-assumes", message, "Agree on `fit: joint` under conventions.")
    if trial.expected.wind is None and not trial.used.any():
        message = f"No wind is expected in the file, so {USUAL_WIND:.0f} m/s along the course was assumed."
        yield note("plan-assumes", message, "Give it, as in `expected: {wind: 5 m/s, sea: 0.5 m}`.")
    powers = [*trial.runs.shaft_power[trial.used], *added]
    if added and not is_covered(trial.reference_power, min(powers), max(powers)):
        message = f"Your schedule leaves {kilowatts(trial.reference_power)} outside the powers that are sailed."
        yield warning("extrapolated", message, "Add a double run on the other side of it.")
