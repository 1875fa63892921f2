"""A YAML file that may be a trial or a quasi-steady test."""

from __future__ import annotations

from typing import TYPE_CHECKING

from trialeval.inputs.documents import read_tree
from trialeval.inputs.trial.expected import is_before_runs
from trialeval.model.trial import Trial
from trialeval.parsing.reader import Reader

from .trial import is_quasi_steady_test, trial_from_tree

if TYPE_CHECKING:
    from trialeval.model.quasi_steady import QuasiSteadyTest


def read_any(path: str, overrides: tuple[str, ...], takes_plans: bool = False) -> Trial | QuasiSteadyTest:
    reader = Reader(path)
    tree = read_tree(path, overrides, reader)
    if not is_quasi_steady_test(tree):
        needs_runs = not (takes_plans and is_before_runs(tree))
        is_planned = isinstance(tree.value, dict) and "expected" in tree.value
        return trial_from_tree(tree, path, reader, overrides, needs_runs=needs_runs, is_planned=is_planned)
    from .quasi_steady import quasi_steady_from_tree

    return quasi_steady_from_tree(tree, path, reader, overrides)
