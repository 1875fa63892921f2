"""What the runs say against any verdict, whichever method has fitted them."""

from collections.abc import Iterator
from dataclasses import replace

from trialeval.analysis.contract.answer import WEATHER_LEFT_IN
from trialeval.analysis.rational.joint.faults.causes import VENTILATION
from trialeval.analysis.rational.joint.solution import JointSolution
from trialeval.analysis.rational.result import Attempt
from trialeval.analysis.rational.solution import Solution
from trialeval.core.findings import LEAST_EFFECT, Finding, listing, warning, warning_codes
from trialeval.core.units import KNOT
from trialeval.model.mistakes import Mistake

from .measured import LEAST_WAVE


def with_doubts(solution: Solution, joint: Solution | None) -> Solution:
    """The solution with the warnings that withhold its verdict. `joint` is the joint fit of the same runs."""
    doubts = joint.drawn_air if isinstance(joint, JointSolution) else ()
    for doubt in _weather_left_in(solution, joint):
        doubts += (doubt,)
        if doubt.value:
            solution = solution.with_weather_left_in(doubt.value * KNOT)
    return replace(solution, doubts=doubts) if doubts else solution


def _weather_left_in(solution: Solution, joint: Solution | None) -> Iterator[Finding]:
    """The joint fit says what such weather is worth, if it can."""
    trial = solution.trial
    left_in = solution.weather_left_in()
    if not left_in or trial.repeats(Mistake.WEATHER_LEFT_IN):
        return
    costs = {step.name: step.change for step in joint.trial_steps if step.is_applied} if joint else {}
    known = [cost for name in left_in if (cost := costs.get(name)) is not None]
    message = (
        f"The {listing(left_in)} {'was' if len(left_in) == 1 else 'were'} recorded, and could not be corrected for."
    )
    worth = sum(known) / KNOT if len(known) == len(left_in) else None
    if worth is not None:
        if abs(worth) < LEAST_EFFECT / KNOT:
            return
        message += f" By the joint fit, that is worth {worth:+.2f} kn."
    elif "wind" not in left_in and all(
        trial.runs.waves[name].height[trial.used].max() < LEAST_WAVE for name in left_in
    ):
        return
    keys = listing(dict.fromkeys(key for keys in left_in.values() for key in keys))
    message += f" The method lacks {keys}. No verdict, settlement or EEDI speed is given."
    remedy = "Add what it lacks, or agree on another method."
    yield warning(WEATHER_LEFT_IN, message, remedy, figure=(worth, LEAST_EFFECT / KNOT, "kn"), withholds_verdict=True)


def attempt_with_doubts(attempt: Attempt, joint: Attempt) -> Attempt:
    """The same for an attempt. The staged fit's own word on drawn air gives way to the joint fit's."""
    solution = attempt.solution and with_doubts(attempt.solution, joint.solution)
    if not (solution and solution.doubts):
        return attempt
    findings = attempt.findings
    if VENTILATION in warning_codes(solution.doubts):
        findings = [one for one in findings if one.code != VENTILATION]
    return attempt._replace(outcome=solution, findings=[*solution.doubts, *findings])
