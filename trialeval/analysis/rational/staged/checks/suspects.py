"""Findings about single runs: outliers, and runs that cannot be checked."""

from collections.abc import Callable, Iterator

import numpy as np

from trialeval.analysis.rational.result import Suggestion
from trialeval.analysis.rational.staged.scrutiny import SIGNIFICANCE, Scrutiny, Suspect
from trialeval.analysis.rational.staged.supplied import SuppliedSystem
from trialeval.analysis.run_words import exclusion_advice
from trialeval.core.findings import Finding, note, warning
from trialeval.model.trial import Trial

from .ventilation import check_ventilation

MOST_LEVERAGE = 0.9
Effect = Callable[[list[int]], str]  # says what leaving out these runs would change


def check_runs(
    trial: Trial, system: SuppliedSystem, scrutiny: Scrutiny, suggestions: list[Suggestion], effect: Effect
) -> Iterator[Finding]:
    stops = not system.has_slope
    for suspect in scrutiny.suspects:
        yield _outlier(trial, suspect, suggestions, stops, effect)
    if stops and not scrutiny.suspects:
        yield from _run_that_turns_the_line(trial, system, scrutiny)
    yield from _unchecked(trial, scrutiny)
    yield from check_ventilation(trial, system, scrutiny)


def _outlier(trial: Trial, suspect: Suspect, suggestions: list[Suggestion], stops: bool, effect: Effect) -> Finding:
    test = suspect.deletion
    number = trial.runs.number
    named = number[suspect.rows].tolist()
    aside = sorted(number[list(test.rows)].tolist())
    message = (
        f"{trial.name_runs(aside, 'Run')} {'lies' if len(aside) == 1 else 'lie'} off the propeller line, further than "
        f"chance explains (p = {suspect.corrected_p_value:.2g}; limit {SIGNIFICANCE})."
    )
    if suspect.rivals:
        message += f" The fault may as well be in {trial.name_runs(number[list(suspect.rivals)])}."
    message += " " + effect(aside)
    remedy = f"Check the records. {exclusion_advice(trial, aside)}"
    slips = [
        f"{trial.name_runs([s.run])} {s.column}, {slip}" for s in suggestions if s.run in named for slip in s.slips
    ]
    if slips and stops:  # a failed evaluation has no table of suspect runs
        remedy += f" Possible slips: {'; '.join(slips)}."
    return warning("outlier", message, remedy, runs=named, figure=(suspect.corrected_p_value, SIGNIFICANCE, ""))


def _run_that_turns_the_line(trial: Trial, system: SuppliedSystem, scrutiny: Scrutiny) -> Iterator[Finding]:
    """Few runs make no test significant, yet the user needs to know which one made p1 positive."""
    solution = system.fit
    rows = np.flatnonzero(trial.used).tolist()
    change = solution.pseudo_inverse[1] * solution.residuals / np.maximum(1 - solution.leverage, 1e-12)
    restoring = {rows[index] for index in np.flatnonzero(solution.parameters.value[1] < change)}
    tests = [test for test in scrutiny.deletions if len(test.rows) == 1 and test.rows[0] in restoring]
    if not tests:
        return
    best = min(tests, key=lambda test: test.rest)
    if best.rest < 0.1 * solution.sum_of_squares:
        number = trial.runs.number[best.rows[0]]
        yield warning(
            "outlier",
            f"{trial.name_runs([number], 'Run')} may be what makes p1 positive: without it p1 is negative and the "
            "rest fit far better, though the runs are too few to make that significant.",
            f"Check its record. {exclusion_advice(trial, [number])}",
            runs=[number],
            figure=(min(1.0, best.p_value * len(scrutiny.deletions)), SIGNIFICANCE, ""),
        )


def _unchecked(trial: Trial, scrutiny: Scrutiny) -> Iterator[Finding]:
    numbers = trial.runs.number[trial.used]
    leverage = scrutiny.fit.leverage
    if scrutiny.fit.dof < 2:
        yield note(
            "unchecked",
            f"No run can be checked against the others: that takes 2 degrees of freedom, not {scrutiny.fit.dof}.",
            "Verify every run from its record, or choose a simpler conventions.current.",
            runs=numbers,
            figure=(scrutiny.fit.dof, 2, ""),
        )
    elif leverage.max() > MOST_LEVERAGE:
        numbers = numbers[leverage > MOST_LEVERAGE]
        yield note(
            "high-leverage",
            f"{trial.name_runs(numbers, 'Run')} cannot be checked: with a leverage of {leverage.max():.2f} "
            f"(limit {MOST_LEVERAGE}), the fit follows an error there instead of showing it.",
            "Verify the record, or choose a simpler conventions.current.",
            runs=numbers,
            figure=(leverage.max(), MOST_LEVERAGE, ""),
            is_technical=True,
        )
