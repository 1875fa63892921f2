"""What the runs say against any verdict, whichever method has fitted them."""

from collections.abc import Mapping
from dataclasses import replace

from trialeval.analysis.rational.joint.faults.causes import VENTILATION
from trialeval.analysis.rational.joint.solution import JointSolution
from trialeval.analysis.rational.result import Attempt
from trialeval.analysis.rational.solution import Solution
from trialeval.core.findings import warning_codes


def with_doubts(solution: Solution, joint: Solution | None) -> Solution:
    """The solution with the warnings that withhold its verdict. `joint` is the joint fit of the same runs."""
    doubts = joint.drawn_air if isinstance(joint, JointSolution) else ()
    return replace(solution, doubts=doubts) if doubts else solution


def attempts_with_doubts(attempts: Mapping[str, Attempt]) -> dict[str, Attempt]:
    """The same for each attempt. The staged fit's own word on drawn air gives way to the joint fit's."""
    doubted = dict(attempts)
    for name, attempt in attempts.items():
        solution = attempt.solution and with_doubts(attempt.solution, attempts["joint"].solution)
        if solution and solution.doubts:
            findings = attempt.findings
            if VENTILATION in warning_codes(solution.doubts):
                findings = [one for one in findings if one.code != VENTILATION]
            doubted[name] = attempt._replace(outcome=solution, findings=[*solution.doubts, *findings])
    return doubted
