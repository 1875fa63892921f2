"""The traditional method with its checks, as one of the three methods of the pipeline."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from trialeval.analysis.rational.joint.method import JOINT
from trialeval.analysis.rational.result import Attempt, Borrowed, Method
from trialeval.core.errors import EvaluationError
from trialeval.core.findings import Finding, listing, name_runs, note, warning
from trialeval.model.keys import in_own_place
from trialeval.model.trial import Trial

from .chain import chains_of
from .corrections import Corrections
from .limits import check_limits
from .solution import TraditionalSolution

_OF_SUSPECT_RUNS = ("outlier", "current-step", "torque-drift", "anemometer-stuck")


def solve_traditional(trial: Trial, borrowed: Borrowed | None = None) -> TraditionalSolution:
    return TraditionalSolution.of(chains_of(trial))


def attempt_traditional(trial: Trial, borrowed: Borrowed) -> Attempt:
    outcome: TraditionalSolution | EvaluationError
    try:
        outcome = solve_traditional(trial)
    except EvaluationError as error:
        outcome = error
    if trial.conventions.fit != "traditional":  # it only stands beside the agreed fit
        return Attempt(outcome, ())
    # The method has no test for a faulty run, so it borrows that of the joint fit.
    as_measured = replace(trial, conventions=trial.conventions._replace(fit="joint", suspects="kept"))
    joint = JOINT.attempt(as_measured, borrowed)
    findings = [
        replace(finding, message=f"By the joint fit: {finding.message}")
        for finding in joint.findings
        if finding.code in _OF_SUSPECT_RUNS
    ]
    if isinstance(outcome, TraditionalSolution):
        findings += [*check_omissions(outcome), *check_limits(outcome.chains)]
    return Attempt(outcome, findings, joint.suggestions, joint.suspects, joint.chances)


def what_it_lacks(trial: Trial) -> list[str]:
    """Without its correction for the wind, the method is not worth a comparison."""
    return [in_own_place(name) for name in Corrections(trial).missing["wind"]]


def check_omissions(solution: TraditionalSolution) -> Iterator[Finding]:
    corrections = solution.corrections
    trial = solution.trial
    if failure := solution.chains.failure:
        yield warning("iterative-failed", f"{failure.cause}. Mean of means is used instead.", failure.remedy)
    if left_out := [name.replace("_", " ") for name, needs in corrections.missing.items() if needs]:
        make = note
        message = f"Not applied, for want of input: {listing(left_out)}."
        if not corrections.applies("wind"):
            make = warning if trial.relative_wind is None else note  # a recorded wind gets a warning by its size
            message = f"{message} The traditional speed is not reduced for wind."
        keys = dict.fromkeys(in_own_place(need) for needs in corrections.missing.values() for need in needs)
        yield make("not-applied", message, f"Give {listing(keys)}.", is_signed=True)
    if corrections.applies("waves") and (
        unaimed := [name for name in trial.runs.waves if name not in corrections.wave_systems]
    ):
        message = f"The {unaimed[0]} lacks its angle or its period, and is not corrected for."
        yield note("not-applied", message, "Add them.", is_signed=True)
    if len(unpaired := trial.runs.number[trial.used & np.isnan(solution.chain.speed)]):
        message = f"Mean of means leaves out {name_runs(unpaired)}, for want of a run in the other direction."
        yield warning("unpaired", message, "Exclude whole double runs.", runs=unpaired)


TRADITIONAL = Method(attempt_traditional, solve_traditional)
