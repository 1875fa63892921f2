"""The joint fit with its checks."""

from contextlib import suppress
from dataclasses import replace

from trialeval.analysis.rational.checks.outliers import effect_of_leaving_out
from trialeval.analysis.rational.joint.faults.blame import Blame, run_chances
from trialeval.analysis.rational.joint.faults.suspects import find_suspects, outlier_finding, suggestions_for
from trialeval.analysis.rational.joint.faults.weighing import MOST_RUNS_WEIGHED
from trialeval.analysis.rational.result import Attempt, Borrowed, Method
from trialeval.core.errors import EvaluationError
from trialeval.core.findings import note
from trialeval.model.trial import Trial

from .checks import check_joint, check_stated_priors
from .fit import as_measured, can_be_weighed, fit_jointly
from .solution import JointSolution


def attempt_joint(trial: Trial, borrowed: Borrowed) -> Attempt:
    outcome: JointSolution | EvaluationError
    try:
        outcome = fit_jointly(trial, borrowed)
    except EvaluationError as error:
        outcome = error
    if trial.conventions.fit != "joint":  # it only stands beside the agreed fit, and its checks are not shown
        return Attempt(outcome, ())
    weighs = (trial.rules.names_faults_by_weighing or trial.conventions.suspects == "weighed") and can_be_weighed(trial)
    attempt = _with_faults(trial, borrowed, outcome) if weighs else _with_suspects(trial, borrowed, outcome)
    if isinstance(outcome, EvaluationError):
        return attempt
    findings = [*attempt.findings, *check_joint(outcome)]
    others = dict(attempt.others)
    if trial.conventions.priors.stated:
        unstated = _without_stated_priors(trial, borrowed)
        others["without_stated_priors"] = unstated
        findings += check_stated_priors(outcome, unstated) if unstated else ()
    return attempt._replace(findings=findings, others=others)


def _with_faults(trial: Trial, borrowed: Borrowed, outcome: JointSolution | EvaluationError) -> Attempt:
    """Where the runs are kept as measured, their faults are weighed too, but only in order to name them."""
    weighed = outcome
    if trial.conventions.suspects == "kept":
        with suppress(EvaluationError):
            weighed = fit_jointly(replace(trial, conventions=trial.conventions._replace(suspects="weighed")), borrowed)
    if isinstance(weighed, EvaluationError) or weighed.weighing is None:
        return Attempt(outcome, ())
    unweighed = as_measured(weighed, borrowed)
    blame = Blame(weighed.weighing, is_weighed=weighed is outcome)
    findings = list(blame.findings(weighed, unweighed))
    chances = run_chances(weighed.weighing)
    return Attempt(outcome, findings, list(blame.suggestions()), blame.suspects, chances, {"as_measured": unweighed})


def _with_suspects(trial: Trial, borrowed: Borrowed, outcome: JointSolution | EvaluationError) -> Attempt:
    """Format 1 names its suspects by leaving out one run after another."""
    suspects = find_suspects(trial, borrowed, outcome if isinstance(outcome, JointSolution) else None)
    named = [int(trial.runs.number[suspect.bad.row]) for suspect in suspects]
    effect = effect_of_leaving_out(JOINT, trial, borrowed, outcome, named) if named else ""
    findings = [outlier_finding(trial, suspect, effect, named) for suspect in suspects]
    if trial.conventions.suspects == "weighed":
        message = f"Runs are weighted only in trials of up to {MOST_RUNS_WEIGHED} runs. These runs count as measured."
        findings.append(note("not-applied", message, "Exclude any run that is named as an outlier."))
    return Attempt(outcome, findings, list(suggestions_for(trial, suspects)), named)


def _without_stated_priors(trial: Trial, borrowed: Borrowed) -> JointSolution | None:
    conventions = trial.conventions._replace(priors=trial.conventions.priors._replace(stated={}))
    try:
        return fit_jointly(replace(trial, conventions=conventions), borrowed)
    except EvaluationError:
        return None


JOINT = Method(attempt_joint, fit_jointly)
