"""The evaluation that the parties sign: that of the trial as it stands, and what a change to its file would give."""

from collections.abc import Iterator

import numpy as np

from trialeval.analysis.contract.answer import Answer
from trialeval.analysis.contract.choices import LEAST_CHANGE, Pricer, Pricing, check_departures, stated_with_flags
from trialeval.analysis.rational.joint.estimating import estimator_of
from trialeval.analysis.rational.result import Result
from trialeval.analysis.witnesses import hear_witnesses
from trialeval.core.errors import EvaluationError, InputError
from trialeval.core.findings import Finding, note, warnings_first
from trialeval.core.units import KNOT, knots
from trialeval.model.rules import LATEST
from trialeval.model.trial import Trial

from .rational.checks.doubts import attempt_with_doubts
from .rational.pipeline import answer_of, evaluate_trial


@np.errstate(all="ignore")
def evaluate_for_parties(trial: Trial, drop_outliers: bool = False, is_in_bulk: bool = False) -> Result:
    """In bulk, the choices are only listed, and the trial is evaluated again only where that may give a warning."""
    result = evaluate_trial(trial, drop_outliers)
    pricer = Pricer(trial, drop_outliers, result.answer, answer_of, estimator_of(result) if is_in_bulk else None)
    departures = trial.agreement.departures(stated_with_flags(trial, drop_outliers)) if trial.agreement else []
    findings = list(pricer.check()) if trial.rules.warns_of_choices or not is_in_bulk else []
    findings += check_departures(departures)
    pricing = Pricing(pricer.choices, None, departures)
    if not is_in_bulk:
        pricing = Pricing(list(map(pricer.priced, pricer.choices)), pricer.without(pricer.judgements), departures)
        findings += _in_latest_format(result.answer, drop_outliers)
        result = with_traditional(result)
    if trial.witnesses:  # they are held against the runs that remain, so no other run is dropped for their sake
        testimony = hear_witnesses(result.trial, result.answer, answer_of)
        result = result._replace(testimony=testimony)
        findings += testimony.findings
    return result._replace(findings=warnings_first([*result.findings, *findings]), pricing=pricing)


def with_traditional(result: Result) -> Result:
    """The traditional method stands beside a rational fit where the particulars allow."""
    given = result.trial.particulars
    if "traditional" in result.attempts or not (given and given.wind_coefficients):
        return result
    from .traditional.method import TRADITIONAL, what_it_lacks

    if what_it_lacks(result.trial):
        return result
    attempt = attempt_with_doubts(TRADITIONAL.attempt(result.trial, result.borrowed), result.attempts["joint"])
    return result._replace(attempts={**result.attempts, "traditional": attempt})


def _in_latest_format(answer: Answer, drop_outliers: bool) -> Iterator[Finding]:
    trial = answer.trial
    if trial.rules is LATEST or answer.verdict is None:
        return
    try:
        latest = answer_of(trial.variants.with_key("format", str(LATEST.format)), drop_outliers)
    except (InputError, EvaluationError):
        return
    speed, own = latest.deciding.speed, answer.deciding.speed
    if speed is None or latest.verdict is None:
        return
    is_other_verdict = latest.verdict != answer.verdict
    if is_other_verdict or own is None or abs(speed.value - own.value) >= LEAST_CHANGE:
        verdict = f": {latest.verdict.replace('-', ' ')}" if is_other_verdict else ", with the same verdict"
        message = (
            f"This file is of format {trial.rules.format}. "
            f"Format {LATEST.format} gives {speed.value / KNOT:.2f} ± {knots(speed.radius)}{verdict}."
        )
        remedy = f"To adopt it, agree on `format: {LATEST.format}`, or try --set format={LATEST.format}."
        yield note("newer-format", message, remedy, is_in_answer=is_other_verdict, is_signed=True)
