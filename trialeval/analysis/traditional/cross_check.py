"""The traditional method's result beside the rational one, whichever of them is agreed."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import cast

import numpy as np

from trialeval.analysis.contract.answer import Answer
from trialeval.analysis.contract.checks import check_steps
from trialeval.analysis.contract.curves import is_covered
from trialeval.analysis.contract.draught import check_conversion
from trialeval.analysis.contract.eedi import check_eedi
from trialeval.analysis.contract.limits import check_conditions
from trialeval.analysis.rational.checks.doubts import with_doubts
from trialeval.analysis.rational.checks.measured import check_measured
from trialeval.analysis.rational.pipeline import evaluate_trial
from trialeval.analysis.rational.result import Attempt, Result, attempts_of
from trialeval.core.errors import EvaluationError
from trialeval.core.findings import Finding, listing, warning, warning_codes, warnings_first
from trialeval.core.units import KNOT, kilowatts, knots
from trialeval.model.trial import Trial

from .chain import Chain
from .corrections import Corrections
from .limits import check_limits
from .method import check_omissions, solve_traditional
from .solution import TraditionalSolution


@dataclass(frozen=True, eq=False)
class CrossCheck:
    solution: TraditionalSolution
    rational: Result | None
    attempts: Mapping[str, Attempt]
    findings: tuple[Finding, ...]

    @property
    def trial(self) -> Trial:
        return self.solution.trial

    @property
    def corrections(self) -> Corrections:
        return self.solution.corrections

    @property
    def chain(self) -> Chain:
        return self.solution.chain

    @property
    def resistances(self) -> dict[str, np.ndarray]:
        return self.corrections.resistances(self.chain.powers)

    @property
    def other_chain(self) -> Chain | None:
        return self.solution.chains.other

    @property
    def answer(self) -> Answer:
        return self.solution.answer

    @property
    def power(self) -> float:
        """The power at which the speeds are given."""
        return self.trial.reference_power

    @property
    def is_deciding(self) -> bool:
        """Where it is the agreed method, or where the agreed fit has no answer."""
        return self.rational is None or self.trial.conventions.fit == "traditional"

    @property
    def agreed_answer(self) -> Answer:
        return self.answer if self.is_deciding or self.rational is None else self.rational.answer


@np.errstate(all="ignore")  # an excluded run may hold zeros and NaN
def cross_check(trial: Trial, drop_outliers: bool = False) -> CrossCheck:
    rational, attempts, findings = _rational(trial.with_rational_fit(), drop_outliers)
    trial = rational.trial.with_fit(trial.conventions.fit) if rational else trial
    findings = [*check_measured(trial), *trial.notes, *findings]
    try:
        solution = solve_traditional(trial)
    except EvaluationError as error:
        raise error.after(warnings_first(findings)) from None
    solution = cast(TraditionalSolution, with_doubts(solution, attempts["joint"].solution if attempts else None))
    findings += [*solution.doubts, *check_omissions(solution), *_doubts(solution)]
    findings += [*check_conditions(trial, solution.chain.speed, is_strict=True), *check_limits(solution.chains)]
    return CrossCheck(solution, rational, attempts, warnings_first(dict.fromkeys(findings)))


def _rational(trial: Trial, drop_outliers: bool) -> tuple[Result | None, Mapping[str, Attempt], list[Finding]]:
    remedy = "See `trialeval run`."
    try:
        evaluation = evaluate_trial(trial, drop_outliers)
    except EvaluationError as error:
        outliers = [finding for finding in error.findings if finding.code == "outlier"]
        return (
            None,
            attempts_of(error),
            [warning("rational-doubtful", f"There is no rational result. {error.cause}.", remedy), *outliers],
        )
    shared = {finding.code for finding in (*check_measured(trial), *trial.notes)} | {
        "outlier",
        "outside-limits",
        "eedi",
    }
    if trial.corrects_by_contract:  # this method then finds the same
        shared |= {"condition-not-named", "particulars-estimated"}
    findings = [finding for finding in evaluation.findings if finding.code == "outlier"]
    if codes := sorted(warning_codes(evaluation.findings) - shared):
        findings.append(warning("rational-doubtful", f"The rational evaluation finds {listing(codes)}.", remedy))
    return evaluation, evaluation.attempts, findings


def _doubts(solution: TraditionalSolution) -> Iterator[Finding]:
    power = solution.trial.reference_power
    speed = solution.chain.curve.speed(power)
    slowest, fastest = solution.curve.speed_range
    if speed is None or not is_covered(speed, slowest, fastest):
        measured = f"{slowest / KNOT:.2f} to {knots(fastest)}"
        message = f"The traditional speed at {kilowatts(power)} is outside the measured {measured}."
        limit = speed and np.clip(speed, slowest, fastest) / KNOT
        remedy = "Check the contract's power, or add a double run at that power."
        yield warning("extrapolated", message, remedy, figure=(speed and speed / KNOT, limit, "kn"))
    answer = solution.answer
    if answer.conversion:
        yield from check_conversion(answer.conversion, "traditional", power)
    yield from answer.doubts_of_model_tests
    yield from check_steps(answer)
    yield from check_eedi(answer)
