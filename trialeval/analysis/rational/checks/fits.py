"""What the fit that was not agreed has to say of the agreed one."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

from trialeval.analysis.rational.result import AgreedFitError, Attempt, Borrowed, Method
from trialeval.analysis.rational.solution import Solution
from trialeval.core.errors import EvaluationError
from trialeval.core.findings import Finding, listing, note, warning, warning_codes
from trialeval.core.units import KNOT, kilowatts, knots
from trialeval.model.conventions import METHOD_WORDS
from trialeval.model.rules import RULES
from trialeval.model.trial import Trial

LEAST_DIFFERENCE = 0.02 * KNOT  # less would change nobody's mind
OTHER_FIT = "None is needed: the joint fit is the agreed one."
ADOPT = "To adopt it, agree on `fit: joint` under conventions, or try --set conventions.fit=joint."


def check_other_fit(trial: Trial, attempts: Mapping[str, Attempt]) -> Iterator[Finding]:
    staged = attempts["staged"]
    joint = attempts["joint"]
    if trial.conventions.fit == "joint":
        if trial.rules.shows_staged_troubles:
            yield from _staged_troubles(staged, {finding.code for finding in joint.findings})
    elif (own := attempts[trial.conventions.fit].solution) and joint.solution and not own.answer.fitted.is_corrected:
        agreed = own.reference_speed
        other = joint.solution.reference_speed
        if agreed and other and abs(other.value - agreed.value) > max(agreed.radius, LEAST_DIFFERENCE):
            yield warning(
                "fits-differ",
                f"The joint fit gives {_answer(joint.solution)}, outside {METHOD_WORDS[trial.conventions.fit]}'s "
                "interval. On simulated trials in real weather it is the more accurate one.",
                ADOPT,
                figure=(abs(other.value - agreed.value) / KNOT, agreed.radius / KNOT, "kn"),
            )


def _staged_troubles(staged: Attempt, known: set[str]) -> Iterator[Finding]:
    if isinstance(staged.outcome, EvaluationError):
        yield note(
            "staged-failed", f"The staged fit gives no answer. {staged.outcome.cause}.", OTHER_FIT, is_technical=True
        )
    for found in staged.findings:
        if found.severity == "warning" and found.code not in known:
            # Scripts take the code `outlier` for the agreed fit's word.
            renamed = note("staged-outlier", f"Staged fit: {found.message}", OTHER_FIT)
            code = renamed.code if found.code == "outlier" else found.code
            yield replace(
                found, code=code, severity="note", message=renamed.message, remedy=OTHER_FIT, is_technical=True
            )


def failure(
    trial: Trial, borrowed: Borrowed, error: EvaluationError, attempts: Mapping[str, Attempt], joint: Method
) -> AgreedFitError:
    """The agreed fit's error. Where the joint fit has an answer, the remedy gives it."""
    remedy = error.remedy
    if pitch := next((one for one in trial.notes if one.code == "pitch-changed"), None):
        remedy = f"The pitch was changed between the runs. {pitch.remedy}"
    solution = attempts["joint"].solution
    if solution and solution.reference_speed:
        checked = joint.attempt(trial.with_fit("joint"), borrowed)
        codes = sorted(warning_codes(checked.findings))
        remedy += (
            f" The joint fit gives {_answer(solution)}{f', and warns of {listing(codes)}' if codes else ''}. {ADOPT}"
        )
    remedy += "".join(f" {one.message} {one.remedy}" for one in what_weighing_gives(trial, borrowed, joint))
    failed = AgreedFitError(error.cause, remedy, error.findings)
    failed.attempts = attempts
    return failed


def what_weighing_gives(trial: Trial, borrowed: Borrowed, joint: Method) -> Iterator[Finding]:
    """For a file that is refused or has a suspect run, in a format that does not weigh its runs."""
    number = trial.rules.weighing_format
    if number is None:
        return
    attempt = joint.attempt(trial.in_format(RULES[number]), borrowed)
    if attempt.solution and attempt.solution.reference_speed:
        faulty = f", and finds a fault in {trial.name_runs(attempt.suspects)}" if attempt.suspects else ""
        message = f"Format {number} gives suspect runs less weight. It gives {_answer(attempt.solution)}{faulty}."
        remedy = f"To adopt it, agree on `format: {number}` with the joint fit, or try --set format={number}."
        yield note("newer-format", message, remedy)


def _answer(solution: Solution) -> str:
    """At the contract's conditions, or else on trial."""
    speed, where = solution.answer.deciding.reference_speed, solution.answer.where
    if speed is None:
        speed, where = solution.reference_speed, "the trial draught"
    assert speed is not None
    return (
        f"{speed.value / KNOT:.2f} ± {knots(speed.radius)} at {kilowatts(solution.trial.reference_power)} and {where}"
    )
