"""The traditional evaluation of one trial, and the rational one beside it."""

import math
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from trialeval.analysis.contract.answer import Answer, Figures, Fitted, judge
from trialeval.analysis.contract.curves import is_covered
from trialeval.analysis.contract.draught import check_conversion, convert
from trialeval.analysis.rational.checks.measured import check_measured
from trialeval.analysis.rational.pipeline import evaluate_trial
from trialeval.analysis.rational.result import Attempt, Result, attempts_of
from trialeval.analysis.traditional.chain import ChainCurve
from trialeval.analysis.traditional.current import IterationError
from trialeval.core.errors import EvaluationError
from trialeval.core.findings import Finding, listing, name_runs, note, warning, warning_codes, warnings_first
from trialeval.core.uncertain import Uncertain
from trialeval.core.units import KNOT, kilowatts, knots
from trialeval.model.particulars import CURRENT_METHODS
from trialeval.model.trial import Trial

from . import current
from .chain import Chain, run_chain
from .corrections import Corrections
from .interval import Part, budget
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
    eedi_speed: float | None

    @property
    def power(self) -> float:
        """The power at which the speeds are given."""
        return self.trial.reference_power

    @cached_property
    def budget(self) -> list[Part]:
        """It runs the chain once for each input, so it is worked out only when it is asked for."""
        with np.errstate(all="ignore"):
            return budget(self.corrections, self.settings, self.chain, self.other_chain, self.power)

    @cached_property
    def answer(self) -> Answer:
        return _answer(self.trial, self.chain, math.hypot(*(part.radius for part in self.budget)))

    @property
    def agreed_answer(self) -> Answer:
        """The verdict is the agreed fit's, as in every command. Only where it has none does this method's count."""
        return self.rational.answer if self.rational else self.answer


def _answer(trial: Trial, chain: Chain, speed_radius: float) -> Answer:
    curve = ChainCurve(chain, trial.reference_power, speed_radius)
    speeds, powers = chain.points
    return judge(Fitted(curve, speeds, None, powers / curve.power_value(speeds)), Figures(trial, curve))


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

    eedi_speed, doubts = _eedi_speed(corrections, chain)
    findings += doubts
    findings += [*_omissions(corrections, chain), *_doubts(trial, chain)]
    findings += check_limits(corrections, settings, chain.speed, chain.method == "iterative")
    return CrossCheck(
        trial, corrections, settings, chain, other, rational, attempts, warnings_first(findings), eedi_speed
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
    shared = {finding.code for finding in (*check_measured(trial), *trial.notes)} | {"outlier"}
    findings = [finding for finding in evaluation.findings if finding.code == "outlier"]
    if codes := sorted(warning_codes(evaluation.findings) - shared):
        findings.append(warning("rational-doubtful", f"The rational evaluation finds {listing(codes)}.", remedy))
    return evaluation, evaluation.attempts, findings


def _eedi_speed(corrections: Corrections, chain: Chain) -> tuple[float | None, list[Finding]]:
    """The reference speed: at η_shaft P_ME and the EEDI's draught, in deep and calm water."""
    if (eedi := corrections.given.eedi) is None:
        return None, []
    speed = chain.curve.speed(eedi.shaft_power)
    findings = []
    speeds, powers = chain.points
    if eedi.test is not None:
        found = convert(speeds, Uncertain(powers), corrections.given.trial_draught_test, eedi.test)
        converted = found.curve.speed(eedi.shaft_power) if found.curve else None
        speed = converted.value if converted else None
        findings = [*check_conversion(found, "EEDI", eedi.shaft_power)]
    if not is_covered(eedi.shaft_power, powers.min(), powers.max()):
        message = f"The EEDI's shaft power, {kilowatts(eedi.shaft_power)}, is outside the corrected powers of the runs."
        findings.append(warning("extrapolated", message, "The rules ask for settings on both sides of it."))
    return speed, findings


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


def _doubts(trial: Trial, chain: Chain) -> Iterator[Finding]:
    power = trial.reference_power
    speed = chain.curve.speed(power)
    slowest = chain.points[0].min()
    fastest = chain.points[0].max()
    if speed is None or not is_covered(speed, slowest, fastest):
        measured = f"{slowest / KNOT:.2f} to {knots(fastest)}"
        message = f"The traditional speed at {kilowatts(power)} is outside the measured {measured}."
        limit = speed and np.clip(speed, slowest, fastest) / KNOT
        remedy = "Check the contract's power, or add a double run at that power."
        yield warning("extrapolated", message, remedy, figure=(speed and speed / KNOT, limit, "kn"))
    if conversion := _answer(trial, chain, 0.0).conversion:
        yield from check_conversion(conversion, "traditional", power)
