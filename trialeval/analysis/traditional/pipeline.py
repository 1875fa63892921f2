"""The traditional evaluation of one trial, and the rational one beside it."""

from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from trialeval.analysis.rational.checks.measured import check_measured
from trialeval.analysis.rational.nominal import is_covered
from trialeval.analysis.rational.pipeline import evaluate_trial
from trialeval.analysis.rational.result import Result
from trialeval.core.errors import EvaluationError
from trialeval.core.findings import Finding, listing, name_runs, note, warning, warnings_first
from trialeval.core.uncertain import Uncertain
from trialeval.core.units import KNOT, kilowatts, knots
from trialeval.model.particulars import CURRENT_METHODS
from trialeval.model.trial import Trial

from . import current
from .corrections import Corrections, Powers
from .draught import Conversion, convert
from .limits import check_limits

MOST_ROUNDS = 50
SETTLED = 1e-5  # m/s


class Chain(NamedTuple):
    """The result of one method for the current. Vectors have a value for every run."""

    method: str
    speed: np.ndarray
    powers: Powers
    points: tuple[np.ndarray, np.ndarray]  # the speeds and powers that the curve is fitted to
    curve: current.PowerLaw


class CrossCheck(NamedTuple):
    trial: Trial
    corrections: Corrections
    chain: Chain
    other_chain: Chain | None
    rational: Result | None
    power: float  # at which the speeds are given
    conversions: dict[str, Conversion]  # of the traditional and the rational curve
    findings: tuple[Finding, ...]


@np.errstate(all="ignore")  # an excluded run may hold zeros and NaN
def cross_check(trial: Trial, drop_outliers: bool = False) -> CrossCheck:
    rational, findings = _rational(trial, drop_outliers)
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
    conversions = _conversions(corrections, chain, rational, power)
    findings += [*_omissions(corrections, chain), *_doubts(chain, conversions, power)]
    findings += check_limits(corrections, settings, chain.speed, chain.method == "iterative")
    return CrossCheck(trial, corrections, chain, other, rational, power, conversions, warnings_first(findings))


def run_chain(corrections: Corrections, settings: list[current.Setting], method: str) -> Chain:
    trial, complete = corrections.trial, [setting for setting in settings if setting.weights is not None]
    if not complete:
        remedy = "Check the headings, and exclude fewer runs. The rational method can take a given current instead."
        raise EvaluationError("No setting in use was run in both directions, so the current is unknown", remedy)
    speed = current.mean_of_means(trial, settings)
    if method == "iterative":
        speed = _settled(corrections, settings, np.where(np.isfinite(speed), speed, trial.runs.speed_over_ground))
    powers = corrections.powers(speed)
    if method == "iterative":
        points = speed[trial.used], powers.corrected[trial.used]
    else:
        points = current.means_of(complete, speed, powers.corrected)
    return Chain(method, speed, powers, points, current.power_law(*points, len(complete) >= current.FEWEST_SETTINGS))


def _settled(corrections: Corrections, settings: list[current.Setting], speed: np.ndarray) -> np.ndarray:
    """The direct power method needs the speeds, and the fit of the current needs its powers."""
    for _ in range(MOST_ROUNDS):
        before, speed = speed, current.iterative(corrections.trial, settings, corrections.powers(speed).ideal)
        if np.abs(speed - before)[corrections.trial.used].max() < SETTLED:
            return speed
    raise EvaluationError(f"The iterative method does not converge in {MOST_ROUNDS} rounds", current.USE_MEANS)


def _rational(trial: Trial, drop_outliers: bool) -> tuple[Result | None, list[Finding]]:
    remedy = "See `trialeval run`."
    try:
        evaluation = evaluate_trial(trial, drop_outliers)
    except EvaluationError as error:
        outliers = [finding for finding in error.findings if finding.code == "outlier"]
        return None, [warning("rational-doubtful", f"There is no rational result. {error.cause}.", remedy), *outliers]
    shared = {finding.code for finding in check_measured(trial)} | {"outlier"}
    findings = [finding for finding in evaluation.findings if finding.code == "outlier"]
    if codes := sorted({found.code for found in evaluation.findings if found.severity == "warning"} - shared):
        findings.append(warning("rational-doubtful", f"The rational evaluation finds {listing(codes)}.", remedy))
    return evaluation, findings


def _conversions(
    corrections: Corrections, chain: Chain, rational: Result | None, power: float
) -> dict[str, Conversion]:
    if not corrections.applies("draught"):
        return {}
    tests = corrections.given.trial_draught_test, corrections.given.contract_draught_test
    conversions = {"traditional": convert(chain.points[0], Uncertain(chain.points[1]), *tests, power)}
    if rational is not None:
        speed = rational.solution.speed_through_water.value[rational.trial.used]
        conversions["rational"] = convert(speed, rational.solution.curve.power(speed), *tests, power)
    return conversions


def _omissions(corrections: Corrections, chain: Chain) -> Iterator[Finding]:
    trial = corrections.trial
    if left_out := [name.replace("_", " ") for name, needs in corrections.missing.items() if needs]:
        make, message = note, f"Not applied, for want of input: {listing(left_out)}."
        if not corrections.applies("wind"):
            make, message = warning, f"{message} The traditional speed is not reduced for wind."
        yield make("not-applied", message, "The table of corrections names the missing keys.")
    if corrections.applies("waves") and (
        unaimed := [n for n, waves in trial.runs.waves.items() if waves.angle is None]
    ):
        yield note("not-applied", f"The {unaimed[0]} has no angle, and is not corrected for.", "Add its angle.")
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
    for name, conversion in conversions.items():
        remedy = "Extend the curves under traditional.model_tests."
        if conversion.speed is None:
            message = f"The model tests do not reach far enough to convert the {name} curve at {kilowatts(power)}."
            yield warning("beyond-model-tests", message, remedy)
        elif conversion.left_out:
            message = f"{conversion.left_out} of the {name} points lie beyond the model test, and are not in its ratio."
            yield note("beyond-model-tests", message, remedy, figure=(conversion.left_out, 0, ""))
