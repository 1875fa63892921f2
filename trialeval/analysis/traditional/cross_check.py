"""The result that `run` has with the traditional method, beside that of the rational fit."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from trialeval.analysis.contract.answer import Answer
from trialeval.analysis.rational.pipeline import evaluate_trial
from trialeval.analysis.rational.result import Result
from trialeval.core.errors import EvaluationError
from trialeval.core.findings import Finding, listing, warning, warning_codes, warnings_first
from trialeval.model.trial import Trial

from .chain import Chain
from .corrections import Corrections
from .solution import TraditionalSolution

SEE_RUN = "See `trialeval run`."


class CrossCheck(NamedTuple):
    traditional: Result
    rational: Result | None  # None where that fit has no answer
    findings: tuple[Finding, ...]
    is_deciding: bool  # the traditional method is the agreed one, or the agreed fit has no answer

    @property
    def solution(self) -> TraditionalSolution:
        assert isinstance(self.traditional.solution, TraditionalSolution)
        return self.traditional.solution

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
    def answer(self) -> Answer:
        return self.solution.answer

    @property
    def agreed(self) -> Result:
        """The result whose verdict counts."""
        return self.traditional if self.is_deciding or self.rational is None else self.rational


def cross_check(trial: Trial, drop_outliers: bool = False) -> CrossCheck:
    """Both methods take the same runs: the outliers that are dropped are those of the rational fit."""
    is_agreed = trial.conventions.fit == "traditional"
    try:
        rational = evaluate_trial(trial.with_rational_fit(), drop_outliers)
    except EvaluationError as error:
        result = evaluate_trial(trial.with_fit("traditional"))
        doubt = warning("rational-doubtful", f"There is no rational result. {error.cause}.", SEE_RUN)
        return CrossCheck(result, None, warnings_first([doubt, *_with_outliers(result.findings, error.findings)]), True)
    result = evaluate_trial(rational.trial.with_fit("traditional"))
    findings = _with_outliers(result.findings, rational.findings)
    if codes := sorted(warning_codes(rational.findings) - warning_codes(findings)):
        findings.append(warning("rational-doubtful", f"The rational evaluation finds {listing(codes)}.", SEE_RUN))
    return CrossCheck(result, rational, warnings_first(findings), is_agreed)


def _with_outliers(own: Sequence[Finding], rational: Sequence[Finding]) -> list[Finding]:
    if "outlier" in warning_codes(own):
        return list(own)
    return [*own, *(one for one in rational if one.code == "outlier" and one.severity == "warning")]
