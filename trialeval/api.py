"""The public Python interface."""

import json
import os
from collections.abc import Iterable, Mapping
from typing import Any

from .analysis.rational.pipeline import evaluate_trial
from .analysis.rational.result import Result
from .commands.run.document import run_document
from .core.errors import EvaluationError, InputError
from .core.findings import Finding, status_of
from .model.trial import Trial
from .prepare.trial import read_trial
from .render.table import plain

__all__ = ["Evaluation", "EvaluationError", "Finding", "InputError", "Trial", "evaluate", "load"]


class Evaluation:
    """The result of `evaluate`. Public: `status`, `findings` and `to_dict()`."""

    def __init__(self, result: Result) -> None:
        self._result = result
        self.findings = result.findings

    @property
    def status(self) -> str:
        """`ok`, or `doubtful` with a warning among the findings."""
        return status_of(self.findings)

    def to_dict(self) -> dict[str, Any]:
        """The document that `trialeval run --json` prints."""
        return plain(run_document(self._result))


def load(
    path: str | os.PathLike[str], *, overrides: Mapping[str, object] | None = None, exclude: Iterable[int] = ()
) -> Trial:
    """Read a trial file. Raises InputError with everything that is wrong in it.

    A file that names a log without a steady run raises EvaluationError.
    `overrides` replaces keys of the file, as `--set` does: {"conventions.water": "polynomial"}.
    `exclude` leaves out more runs, as `--exclude` does.
    """

    settings = [
        f"{key}={value if isinstance(value, str) else json.dumps(value, default=str)}"
        for key, value in (overrides or {}).items()
    ]
    return read_trial(os.fspath(path), settings, ",".join(map(str, exclude)))


def evaluate(trial: Trial, *, drop_outliers: bool = False) -> Evaluation:
    """Evaluate a trial. Raises EvaluationError where its data support no evaluation."""
    return Evaluation(evaluate_trial(trial, drop_outliers))
