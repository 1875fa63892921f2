"""The traditional evaluation of one trial, and the rational one beside it."""

import math
from collections.abc import Iterator, Mapping
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from trialeval.analysis.contract.curves import is_covered
from trialeval.analysis.contract.draught import Conversion, check_conversion, convert, convert_solution
from trialeval.analysis.rational.checks.measured import check_measured
from trialeval.analysis.rational.pipeline import evaluate_trial
from trialeval.analysis.rational.result import Attempt, Result, attempts_of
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


class CrossCheck(NamedTuple):
    trial: Trial
    corrections: Corrections
    chain: Chain
    other_chain: Chain | None
    rational: Result | None
    power: float  # at which the speeds are given
    conversions: dict[str, Conversion]  # of the traditional curve, and of each fit's
    findings: tuple[Finding, ...]
    attempts: Mapping[str, Attempt]
    budget: list[Part]
    eedi_speed: float | None

    @property
    def speed(self) -> Uncertain | None:
        return _with_radius(self.chain.curve.speed(self.power), self.budget)


def _with_radius(speed: float | None, parts: list[Part]) -> Uncertain | None:
    radius = math.hypot(*(part.radius for part in parts))
    return None if speed is None else Uncertain.stated(speed, radius if math.isfinite(radius) else 0.0, "traditional")


@np.errstate(all="ignore")  # an excluded run may hold zeros and NaN
def cross_check(trial: Trial, drop_outliers: bool = False) -> CrossCheck:
    rational, attempts, findings = _rational(trial, drop_outliers)
    trial = rational.trial if rational else trial
    findings = [*check_measured(trial), *trial.notes, *findings]
    corrections, settings = Corrections(trial), current.settings_of(trial)
    agreed = corrections.given.current
    method = agreed or CURRENT_METHODS[int(trial.used.sum() < current.FEWEST_RUNS)]
    try:
        try:
            chain = run_chain(corrections, settings, method)
        except EvaluationError as error:
            if agreed or error.remedy != current.USE_MEANS:
                raise
            findings.append(warning("iterative-failed", f"{error.cause}. Mean of means is used instead.", error.remedy))
            chain = run_chain(corrections, settings, "mean_of_means")
    except EvaluationError as error:
        raise error.after(warnings_first(findings)) from None
    other = None
    with suppress(EvaluationError):
        other = run_chain(corrections, settings, next(name for name in CURRENT_METHODS if name != chain.method))
    power = trial.reference_power
    parts = budget(corrections, settings, chain, other, power)
    conversions = _conversions(corrections, chain, parts, attempts, power)
    eedi_speed, doubts = _eedi_speed(corrections, chain)
    findings += doubts
    findings += [*_omissions(corrections, chain), *_doubts(chain, conversions, power)]
    findings += check_limits(corrections, settings, chain.speed, chain.method == "iterative")
    return CrossCheck(
        trial,
        corrections,
        chain,
        other,
        rational,
        power,
        conversions,
        warnings_first(findings),
        attempts,
        parts,
        eedi_speed,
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
    shared = {finding.code for finding in (*check_measured(trial), *trial.notes)} | {"outlier", "verdicts-differ"}
    findings = [finding for finding in evaluation.findings if finding.code == "outlier"]
    if codes := sorted(warning_codes(evaluation.findings) - shared):
        findings.append(warning("rational-doubtful", f"The rational evaluation finds {listing(codes)}.", remedy))
    return evaluation, evaluation.attempts, findings


def _conversions(
    corrections: Corrections, chain: Chain, parts: list[Part], attempts: Mapping[str, Attempt], power: float
) -> dict[str, Conversion]:
    if not corrections.applies("draught"):
        return {}
    tests = corrections.given.trial_draught_test, corrections.given.contract_draught_test
    # The speed's radius is carried over as one of the power, by the same share at all speeds.
    factor = Uncertain(1.0)
    if speed := _with_radius(chain.curve.speed(power), parts):
        factor = speed.through(1.0, (power - chain.curve.power(speed.value + 1e-4)) / 1e-4 / power)
    fits = {name: convert_solution(one.solution, *tests, power) for name, one in attempts.items() if one.solution}
    return {"traditional": convert(chain.points[0], factor * chain.points[1], *tests, power), **fits}


def _eedi_speed(corrections: Corrections, chain: Chain) -> tuple[float | None, list[Finding]]:
    """The reference speed: at η_shaft P_ME and the EEDI's draught, in deep and calm water."""
    if (eedi := corrections.given.eedi) is None:
        return None, []
    speed, findings, (speeds, powers) = chain.curve.speed(eedi.shaft_power), [], chain.points
    if eedi.test is not None:
        found = convert(speeds, Uncertain(powers), corrections.given.trial_draught_test, eedi.test, eedi.shaft_power)
        speed = float(found.speed.value) if found.speed else None
        findings = [*check_conversion(found, "EEDI", eedi.shaft_power)]
    if not is_covered(eedi.shaft_power, powers.min(), powers.max()):
        message = f"The EEDI's shaft power, {kilowatts(eedi.shaft_power)}, is outside the corrected powers of the runs."
        findings.append(warning("extrapolated", message, "The rules ask for settings on both sides of it."))
    return speed, findings


def _omissions(corrections: Corrections, chain: Chain) -> Iterator[Finding]:
    trial = corrections.trial
    if left_out := [name.replace("_", " ") for name, needs in corrections.missing.items() if needs]:
        make, message = note, f"Not applied, for want of input: {listing(left_out)}."
        if not corrections.applies("wind"):
            make, message = warning, f"{message} The traditional speed is not reduced for wind."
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


def _doubts(chain: Chain, conversions: dict[str, Conversion], power: float) -> Iterator[Finding]:
    speed, slowest, fastest = chain.curve.speed(power), chain.points[0].min(), chain.points[0].max()
    if speed is None or not is_covered(speed, slowest, fastest):
        measured = f"{slowest / KNOT:.2f} to {knots(fastest)}"
        message = f"The traditional speed at {kilowatts(power)} is outside the measured {measured}."
        limit = speed and np.clip(speed, slowest, fastest) / KNOT
        remedy = "Check the contract's power, or add a double run at that power."
        yield warning("extrapolated", message, remedy, figure=(speed and speed / KNOT, limit, "kn"))
    if conversions:
        yield from check_conversion(conversions["traditional"], "traditional", power)
