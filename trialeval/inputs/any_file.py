"""A YAML file that may be a trial or a quasi-steady test."""

from __future__ import annotations

from typing import TYPE_CHECKING

from trialeval.model.trial import Trial
from trialeval.parsing.reader import Reader

from .documents import read_tree
from .trial.file import is_quasi_steady_test, trial_from_tree

if TYPE_CHECKING:
    from trialeval.model.quasi_steady import QuasiSteadyTest


def read_any(path: str, overrides: tuple[str, ...]) -> Trial | QuasiSteadyTest:
    reader = Reader(path)
    tree = read_tree(path, overrides, reader)
    if not is_quasi_steady_test(tree):
        return trial_from_tree(tree, path, reader, overrides)
    from .quasi_steady import quasi_steady_from_tree

    return quasi_steady_from_tree(tree, path, reader, overrides)
