"""The files of a comparison, and what each evaluation brings to it."""

import re

from trialeval.analysis.comparison.trials import Quantity, Side
from trialeval.analysis.quasi_steady.pipeline import QuasiSteadyResult, evaluate_test
from trialeval.analysis.rational.pipeline import evaluate_trial
from trialeval.analysis.rational.result import Result
from trialeval.analysis.rational.solution import Solution
from trialeval.commands.quasi_steady.page import quasi_steady_side
from trialeval.core.errors import EvaluationError, InputError, Place, Problem
from trialeval.core.units import KNOT
from trialeval.inputs.any_file import read_any
from trialeval.model.quasi_steady import QuasiSteadyTest
from trialeval.model.trial import Trial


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
            return result.solution, _trial_side(result, label)
        test = evaluate_test(subject)
        return test, quasi_steady_side(test, label)
    except EvaluationError as error:
        raise EvaluationError(f"{subject.origin.file}: {error.cause}", error.remedy, error.findings) from None


def _trial_side(result: Result, label: str) -> Side:
    trial, solution, quantities = result.trial, result.solution, {}
    parameters = solution.parameters()
    for name, value, unit, *_ in parameters:
        if name == "current_0":  # the other coefficients depend on each trial's origin of time
            name = "current_mean"
        if not (name.startswith(("current", "faired")) and name[-1].isdigit()):
            quantities[name] = Quantity(value, unit)
    if solution.current_convention.values is not None:
        quantities["current_mean"] = Quantity(solution.mean_current / KNOT, "kn")
    conventions = {parameter.name: parameter.convention for parameter in parameters if parameter.convention}
    diameter, course = trial.ship.propeller_diameter, trial.conditions.reference_course
    return Side(trial.origin, label, result.findings, diameter, quantities, conventions, solution.curve, course)
