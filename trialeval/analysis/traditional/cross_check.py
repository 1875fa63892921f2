"""The traditional evaluation of one trial, and the rational one beside it."""

import math
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from trialeval.analysis.contract.answer import Answer, Fitted
from trialeval.analysis.contract.checks import check_steps
from trialeval.analysis.contract.curves import is_covered
from trialeval.analysis.contract.draught import check_conversion
from trialeval.analysis.contract.eedi import check_eedi
from trialeval.analysis.contract.figures import Figures
from trialeval.analysis.rational.checks.measured import check_measured
from trialeval.analysis.rational.pipeline import evaluate_trial
from trialeval.analysis.rational.result import Attempt, Result, attempts_of
from trialeval.analysis.traditional.chain import ChainCurve
from trialeval.analysis.traditional.corrections import CoefficientWindLaw
from trialeval.analysis.traditional.current import IterationError
from trialeval.core.errors import EvaluationError
from trialeval.core.findings import Finding, listing, name_runs, note, warning, warning_codes, warnings_first
from trialeval.core.units import KNOT, kilowatts, knots
from trialeval.model.particulars import CURRENT_METHODS
from trialeval.model.trial import Trial

from . import current
from .chain import Chain, run_chain
from .corrections import Corrections
from .interval import BudgetPart, budget
from .limits import check_limits


@dataclass(frozen=True, eq=False)
class CrossCheck:
    trial: Trial
    corrections: Corrections
    settings: list[current.Setting]
    chain: Chain
    other_chain: Chain | None
    rational: Result | None
    attempts: Mapping[str, Attempt]
    findings: tuple[Finding, ...]

    @property
    def power(self) -> float:
        """The power at which the speeds are given."""
        return self.trial.reference_power

    @cached_property
    def budget(self) -> list[BudgetPart]:
        """It runs the chain once for each input, so it is worked out only when it is asked for."""
        with np.errstate(all="ignore"):
            return budget(self.corrections, self.settings, self.chain, self.other_chain, self.power)

    @cached_property
    def answer(self) -> Answer:
        return _answer(self.corrections, self.chain, math.hypot(*(part.radius for part in self.budget)))

    @property
    def agreed_answer(self) -> Answer:
        """The verdict is the agreed fit's, as in every command. Only where it has none does this method's count."""
        return self.rational.answer if self.rational else self.answer


def _answer(corrections: Corrections, chain: Chain, speed_radius: float) -> Answer:
    trial = corrections.trial
    curve = ChainCurve(chain, trial.reference_power, speed_radius)
    speeds, powers = chain.points
    fitted = Fitted(
        curve,
        speeds,
        point_factors=powers / curve.power_value(speeds),
        wind_law=CoefficientWindLaw(corrections.given) if corrections.applies("wind") else None,
        run_speeds=np.where(np.isfinite(chain.speed), chain.speed, trial.runs.speed_over_ground)[trial.used],
        is_corrected=not trial.corrects_by_contract,
    )
    return Answer(fitted, Figures(trial, curve))


@np.errstate(all="ignore")  # an excluded run may hold zeros and NaN
def cross_check(trial: Trial, drop_outliers: bool = False) -> CrossCheck:
    rational, attempts, findings = _rational(trial, drop_outliers)
    trial = rational.trial if rational else trial
    findings = [*check_measured(trial), *trial.notes, *findings]
    corrections = Corrections(trial)
    settings = current.settings_of(trial)
    agreed = corrections.given.current
    method = agreed or CURRENT_METHODS[int(trial.used.sum() < current.FEWEST_RUNS)]
    try:
        try:
            chain = run_chain(corrections, settings, method)
        except IterationError as error:
            if agreed:
                raise
            findings.append(warning("iterative-failed", f"{error.cause}. Mean of means is used instead.", error.remedy))
            chain = run_chain(corrections, settings, "mean_of_means")
    except EvaluationError as error:
        raise error.after(warnings_first(findings)) from None
    other = None
    with suppress(EvaluationError):
        other = run_chain(corrections, settings, next(name for name in CURRENT_METHODS if name != chain.method))

    findings += [*_omissions(corrections, chain), *_doubts(corrections, chain)]
    findings += check_limits(corrections, settings, chain.speed, chain.method == "iterative")
    return CrossCheck(
        trial, corrections, settings, chain, other, rational, attempts, warnings_first(dict.fromkeys(findings))
    )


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
    shared = {finding.code for finding in (*check_measured(trial), *trial.notes)} | {"outlier", "outside-limits"}
    if trial.corrects_by_contract:  # this method then finds the same
        shared |= {"condition-not-named", "particulars-estimated"}
    findings = [finding for finding in evaluation.findings if finding.code == "outlier"]
    if codes := sorted(warning_codes(evaluation.findings) - shared):
        findings.append(warning("rational-doubtful", f"The rational evaluation finds {listing(codes)}.", remedy))
    return evaluation, evaluation.attempts, findings


def _omissions(corrections: Corrections, chain: Chain) -> Iterator[Finding]:
    trial = corrections.trial
    if left_out := [name.replace("_", " ") for name, needs in corrections.missing.items() if needs]:
        make = note
        message = f"Not applied, for want of input: {listing(left_out)}."
        if not corrections.applies("wind"):
            make = warning
            message = f"{message} The traditional speed is not reduced for wind."
        yield make("not-applied", message, "The table of corrections names the missing keys.")
    if corrections.applies("waves") and (
        unaimed := [name for name in trial.runs.waves if name not in corrections.wave_systems]
    ):
        yield note(
            "not-applied", f"The {unaimed[0]} lacks its angle or its period, and is not corrected for.", "Add them."
        )
    if len(unpaired := trial.runs.number[trial.used & np.isnan(chain.speed)]):
        message = f"Mean of means leaves out {name_runs(unpaired)}, for want of a run in the other direction."
        yield warning("unpaired", message, "Exclude whole double runs.", runs=unpaired)


def _doubts(corrections: Corrections, chain: Chain) -> Iterator[Finding]:
    power = corrections.trial.reference_power
    speed = chain.curve.speed(power)
    slowest = chain.points[0].min()
    fastest = chain.points[0].max()
    if speed is None or not is_covered(speed, slowest, fastest):
        measured = f"{slowest / KNOT:.2f} to {knots(fastest)}"
        message = f"The traditional speed at {kilowatts(power)} is outside the measured {measured}."
        limit = speed and np.clip(speed, slowest, fastest) / KNOT
        remedy = "Check the contract's power, or add a double run at that power."
        yield warning("extrapolated", message, remedy, figure=(speed and speed / KNOT, limit, "kn"))
    answer = _answer(corrections, chain, 0.0)
    if answer.conversion:
        yield from check_conversion(answer.conversion, "traditional", power)
    yield from check_steps(answer)
    yield from check_eedi(answer)
