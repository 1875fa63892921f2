"""The files of a comparison, and what each evaluation brings to it."""

import re
from collections.abc import Sequence
from contextlib import suppress

from trialeval.analysis.comparison.ranking import TrialSeries, rank_series
from trialeval.analysis.comparison.series import kind_of_series
from trialeval.analysis.comparison.sisters import SisterSeries, series_in, series_of, sister_of
from trialeval.analysis.comparison.together import fit_together
from trialeval.analysis.comparison.trials import Side, SideQuantity
from trialeval.analysis.quasi_steady.pipeline import QuasiSteadyResult, evaluate_test
from trialeval.analysis.rational.pipeline import evaluate_trial
from trialeval.analysis.rational.solution import Solution
from trialeval.commands.quasi_steady.page import quasi_steady_side
from trialeval.core.errors import EvaluationError, InputError, Place, Problem
from trialeval.core.findings import Finding
from trialeval.core.units import KNOT
from trialeval.model.hull import with_derived_values
from trialeval.model.keys import CHOICE
from trialeval.model.quasi_steady import QuasiSteadyTest
from trialeval.model.stated import Agreement
from trialeval.model.trial import Trial
from trialeval.prepare.any_file import read_any


def read_all(paths: list[str], settings: tuple[str, ...]) -> list[Trial | QuasiSteadyTest]:
    own: list[list[str]] = [[] for _ in paths]
    for setting in settings:
        numbered = re.fullmatch(r"(\d{1,3}):(.*)", setting, re.DOTALL | re.ASCII)
        if numbered and not 1 <= int(numbered[1]) <= len(paths):
            raise InputError.at(Place(f"--set {setting}"), "there is no such trial", f"Count from 1 to {len(paths)}.")
        for chosen in [own[int(numbered[1]) - 1]] if numbered else own:
            chosen.append(numbered[2] if numbered else setting)
    inputs = []
    problems: list[Problem] = []
    for path, overrides in zip(paths, own):
        try:
            inputs.append(read_any(path, tuple(overrides)))
        except InputError as error:
            problems += error.problems
    if problems:
        raise InputError(problems)
    return inputs


def evaluated(subject: Trial | QuasiSteadyTest, label: str, drop: bool) -> tuple[Solution | QuasiSteadyResult, Side]:
    try:
        if isinstance(subject, Trial):
            result = evaluate_trial(subject, drop)
            return result.solution, _trial_side(result.solution, result.findings, label)
        test = evaluate_test(subject)
        return test, quasi_steady_side(test, label)
    except EvaluationError as error:
        raise EvaluationError(f"{subject.origin.file}: {error.cause}", error.remedy, error.findings) from None


def evaluated_together(
    inputs: Sequence[Trial | QuasiSteadyTest], labels: Sequence[str], drop: bool, kind: str | None
) -> tuple[Sequence[Solution | QuasiSteadyResult], list[Side], TrialSeries, SisterSeries | None]:
    for test in (one for one in inputs if not isinstance(one, Trial)):
        raise InputError.at(Place(test.origin.file), "a quasi-steady test has no runs to fit", "Leave out --together.")
    trials = [one.with_fit("joint") for one in inputs if isinstance(one, Trial)]
    kind = kind_of_series(trials, kind)
    solutions, sides = zip(*(evaluated(one, label, drop) for one, label in zip(trials, labels)))
    together = fit_together(solutions, kind == "trims")
    # The interval of a trial by itself is not the one that is shown.
    kept = [[one for one in side.findings if one.code != "wide-interval"] for side in sides]
    shared = [_trial_side(one, own, label) for one, own, label in zip(together, kept, labels)]
    sisters = _as_series(solutions, labels) if kind == "sisters" else None
    odd = [labels.index(ship.id) for ship in sisters.standing_out] if sisters else []
    return together, shared, rank_series(kind, together, solutions, odd), sisters


def sisters_among(solutions: Sequence[Solution | QuasiSteadyResult], labels: Sequence[str]) -> SisterSeries | None:
    """None unless all are trials of sister ships, by the rule of `batch --series`."""
    trials = [one for one in solutions if isinstance(one, Solution)]
    series = series_in(sister_of(one.answer) for one in trials)
    if len(series) != 1 or len({ship.runs for ship in (*series[0].ships, *series[0].left_out)}) != len(solutions):
        return None
    with suppress(InputError):
        if kind_of_series([one.trial for one in trials], None) == "trims":
            return None
    return _as_series(trials, labels)


def _as_series(solutions: Sequence[Solution], labels: Sequence[str]) -> SisterSeries | None:
    """Each by her own fit, at the first one's power."""
    power = solutions[0].trial.reference_power
    ships = [sister_of(one.answer, power)._replace(id=label) for one, label in zip(solutions, labels)]
    series = series_of("", ships)
    return series if len(series.ships) > 1 else None


def _trial_side(solution: Solution, findings: Sequence[Finding], label: str) -> Side:
    trial = solution.trial
    quantities = {}
    parameters = solution.parameters()
    for name, value, unit, *_ in parameters:
        if name == "current_0":  # the other coefficients depend on each trial's origin of time
            name = "current_mean"
        if not (name.startswith(("current", "faired")) and name[-1].isdigit()):
            quantities[name] = SideQuantity(value, unit)
    if solution.current_convention.values is not None:
        quantities["current_mean"] = SideQuantity(solution.mean_current / KNOT, "kn")
    conventions = {parameter.name: parameter.convention for parameter in parameters if parameter.convention}
    diameter = trial.ship.propeller_diameter
    course = trial.conditions.reference_course
    curve = solution.answer.reported.curve
    choices = Agreement.of(one for one in trial.variants.stated if one.role == CHOICE).stated
    is_corrected = curve is not solution.curve
    where = "the contract's conditions" if is_corrected else "the trial's conditions"
    draught = (
        solution.answer.draught
        if solution.answer.reported is solution.answer.deciding
        else with_derived_values(trial).draught
    )
    where += f" and a draught of {draught:.1f} m" if draught else " and draught"
    return Side(trial.origin, label, findings, diameter, quantities, conventions, curve, course, where, choices)
