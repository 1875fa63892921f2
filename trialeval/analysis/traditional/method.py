"""The traditional method with its checks, as one of the three methods of the pipeline."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from trialeval.analysis.contract.answer import WEATHER_LEFT_IN, ReferenceSpeed
from trialeval.analysis.contract.eedi import check_eedi
from trialeval.analysis.rational.checks.doubts import attempt_with_doubts
from trialeval.analysis.rational.joint.method import JOINT
from trialeval.analysis.rational.result import Attempt, Borrowed, Method
from trialeval.core.errors import EvaluationError
from trialeval.core.findings import Finding, listing, note, warning, warning_codes
from trialeval.model.keys import in_own_place
from trialeval.model.trial import Trial

from .chain import chains_of
from .corrections import Corrections
from .limits import check_limits
from .solution import TraditionalSolution

_OF_SUSPECT_RUNS = ("outlier", "current-step", "torque-drift", "anemometer-stuck")


def solve_traditional(trial: Trial, borrowed: Borrowed | None = None) -> TraditionalSolution:
    return TraditionalSolution.of(chains_of(trial))


def _outcome(trial: Trial) -> TraditionalSolution | EvaluationError:
    try:
        return solve_traditional(trial)
    except EvaluationError as error:
        return error


def attempt_traditional(trial: Trial, borrowed: Borrowed) -> Attempt:
    outcome = _outcome(trial)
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
        findings += [*check_omissions(outcome), *check_limits(outcome.chains, joint.solution)]
    return Attempt(outcome, findings, joint.suggestions, joint.suspects, joint.chances)


def attempt_for_eedi(trial: Trial, joint: Attempt) -> tuple[Attempt, ReferenceSpeed | None]:
    """Beside the fit that settles the contract. Its findings concern the reference speed, and withhold no verdict."""
    assert trial.particulars and trial.particulars.eedi
    attempt = attempt_with_doubts(Attempt(_outcome(trial), ()), joint)
    solution = attempt.outcome
    if not isinstance(solution, TraditionalSolution):
        assert isinstance(solution, EvaluationError)
        message = f"The traditional method gives no speed for the EEDI. {solution.cause}."
        failed = attempt._replace(findings=[warning("eedi", message, solution.remedy)])
        return failed, ReferenceSpeed.withheld(trial.particulars.eedi)
    if WEATHER_LEFT_IN in warning_codes(solution.doubts):
        left_in = solution.weather_left_in()
        keys = listing(dict.fromkeys(key for keys in left_in.values() for key in keys))
        message = (
            f"The traditional method cannot correct for the {listing(left_in)}, so it gives no speed for the EEDI."
        )
        findings = [warning("eedi", message, f"Give {keys}.")]
    else:
        own = [*check_omissions(solution), *check_limits(solution.chains, joint.solution)]
        # The notes among them stand on the EEDI's sheet.
        findings = [
            replace(one, message=f"For the EEDI: {one.message}", is_signed=False, is_technical=True) for one in own
        ]
        findings += check_eedi(solution.answer)
    return attempt._replace(findings=findings), solution.answer.eedi


def what_it_lacks(trial: Trial) -> list[str]:
    """Without its correction for the wind, the method is not worth a comparison."""
    return [in_own_place(name) for name in Corrections(trial).missing["wind"]]


def check_omissions(solution: TraditionalSolution) -> Iterator[Finding]:
    corrections = solution.corrections
    trial = solution.trial
    if failure := solution.chains.failure:
        yield warning("iterative-failed", f"{failure.cause}. Mean of means is used instead.", failure.remedy)
    if solution.chain.iteration and solution.chain.iteration.is_bounded:
        low, high = solution.chain.iteration.exponents
        message = f"The iterative method fails with a free exponent, so that is held between {low:g} and {high:g}."
        yield note("exponent-bounded", message, "None is needed.")
    if left_out := [name.replace("_", " ") for name, needs in corrections.missing.items() if needs]:
        make = note
        message = f"Not applied, for want of input: {listing(left_out)}."
        if not corrections.applies("wind"):
            make = warning if trial.relative_wind is None else note  # a recorded wind gets a warning by its size
            message = f"{message} The traditional speed is not reduced for wind."
        keys = dict.fromkeys(in_own_place(need) for needs in corrections.missing.values() for need in needs)
        yield make("not-applied", message, f"Give {listing(keys)}.", is_signed=True)
    if corrections.applies("waves") and corrections.estimated:
        lengths = listing(f"{name.replace('_', ' ')} {value:.0f} m" for name, value in corrections.estimated.items())
        message = f"Estimated for the waves' correction: {lengths}. The interval allows for that."
        remedy = f"Give {listing(f'ship.{name}' for name in corrections.estimated)}."
        yield note("particulars-estimated", message, remedy)
    if corrections.applies("waves") and (
        unaimed := [name for name in trial.runs.waves if name not in corrections.wave_systems]
    ):
        message = f"The {unaimed[0]} lacks its angle or its period, and is not corrected for."
        yield note("not-applied", message, "Add them.", is_signed=True)
    if len(unpaired := trial.runs.number[trial.used & np.isnan(solution.chain.speed)]):
        message = f"Mean of means leaves out {trial.name_runs(unpaired)}, for want of a run in the other direction."
        yield warning("unpaired", message, "Exclude whole double runs.", runs=unpaired)


TRADITIONAL = Method(attempt_traditional, solve_traditional)
