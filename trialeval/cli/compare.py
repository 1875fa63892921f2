"""`trialeval compare`."""

import re
from typing import Any

import click

from ..errors import EvaluationError, InputError, Place, Problem
from .options import PATH, drop_flag, output_options, set_option

MOST_TRIALS = 12


@click.command(short_help="Set trials side by side.")
@click.argument("patterns", metavar="TRIAL TRIAL...", type=PATH, nargs=-1, required=True)
@drop_flag
@set_option
@output_options
def compare(patterns: tuple[str, ...], drop_outliers: bool, settings: tuple[str, ...], **flags: Any) -> None:
    """Compare sister ships, two trims, two evaluations of one trial, or a model's test and a ship's.

    Each difference is from the first TRIAL. --set applies to all; --set 2:KEY=VALUE to the second alone.

    \b
    Example:
      trialeval compare a.yaml a.yaml --set 2:conventions.water=polynomial
    """
    from .. import comparison
    from ..output.compare.page import compare_document, compare_page
    from ..reading.search import find_files
    from .delivery import Delivery

    delivery = Delivery(patterns[0], flags)
    with delivery.attempt(lambda error: compare_document(delivery.origin, None, error)):
        paths = [path for pattern in patterns for path in find_files([pattern])]
        if not 2 <= len(paths) <= MOST_TRIALS:
            cause = f"{len(paths)} given, where 2 to {MOST_TRIALS} can be compared"
            raise InputError.at(Place("TRIAL"), cause, "For an archive, use `trialeval batch`.")
        inputs = _read(paths, settings)
        ids = [one.origin.id for one in inputs]
        labels = [name if ids.count(name) == 1 else f"{name} ({index})" for index, name in enumerate(ids, 1)]
        views, sides = zip(*(_evaluated(one, label, drop_outliers) for one, label in zip(inputs, labels)))
        power = getattr(views[0], "reference_power", None)
        page = compare_page(comparison.compare(sides, power), views)
        missed = any(getattr(view, "contract", None) and view.contract.verdict == "not-met" for view in views)
        delivery.deliver(page._replace(verdict="not-met" if missed else None))


def _read(paths: list[str], settings: tuple[str, ...]) -> list[Any]:
    from ..reading.any_file import read_any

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


def _evaluated(subject: Any, label: str, drop_outliers: bool) -> tuple[Any, Any]:
    from ..output.compare.sides import trial_side
    from ..output.run.view import RunView
    from ..pipeline import evaluate
    from ..trial import Trial

    try:
        if isinstance(subject, Trial):
            view = RunView(evaluate(subject, drop_outliers=drop_outliers))
            return view, trial_side(view, label)
        from ..output.records.quasi_steady import quasi_steady_side
        from ..records.quasi_steady.pipeline import evaluate_test

        result = evaluate_test(subject)
        return result, quasi_steady_side(result, label)
    except EvaluationError as error:
        raise EvaluationError(f"{subject.origin.file}: {error.cause}", error.remedy, error.findings) from None
