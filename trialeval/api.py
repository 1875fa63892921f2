"""The public Python interface."""

import json
import os
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np

from trialeval.commands.run.answer import answer_lines
from trialeval.commands.run.document import ANSWER_FIELDS
from trialeval.core.units import KNOT
from trialeval.prepare.agreed import with_agreement
from trialeval.prepare.from_mapping import trial_from_mapping
from trialeval.prepare.witnesses.means import with_witnesses
from trialeval.render.table import record

from .analysis.evaluation import evaluate_for_parties
from .analysis.rational.result import Result
from .commands.contract import curve_fields
from .commands.run.document import run_document
from .core.errors import EvaluationError, InputError
from .core.findings import Finding, status_of
from .model.trial import Trial
from .prepare.trial import read_trial
from .render.table import plain

__all__ = ["Evaluation", "EvaluationError", "Finding", "InputError", "Trial", "evaluate", "load"]


class Evaluation:
    """The result of `evaluate`. Printing it shows the answer. Its figures are those that decide the contract."""

    @np.errstate(all="ignore")
    def __init__(self, result: Result, drop_outliers: bool = False) -> None:
        self._result = result
        self._drop_outliers = drop_outliers
        answer = record(ANSWER_FIELDS, result.answer)
        self.findings = result.findings
        self.speed_kn: float | None = answer["speed_kn"]
        self.speed_radius_kn: float | None = answer["speed_radius_kn"]  # half the 95 % interval
        self.verdict: str | None = answer["verdict"]

    @np.errstate(all="ignore")
    def __repr__(self) -> str:
        lines = [line.text for line in answer_lines(self._result.solution)]
        return "\n".join([*lines, *(f"Warning: {one.message}" for one in self.findings if one.severity == "warning")])

    @property
    def status(self) -> str:
        """`ok`, or `doubtful` with a warning among the findings."""
        return status_of(self.findings)

    @np.errstate(all="ignore")
    def curve(self, speeds_kn: float | Iterable[float]) -> list[dict[str, Any]]:
        """A row for each speed, with `speed_kn`, `power_kw`, `power_radius_kw` and `extrapolated`.

        The power is None beyond the model tests.
        """
        speeds = np.array(list(speeds_kn) if isinstance(speeds_kn, Iterable) else [speeds_kn], float) * KNOT
        return [record(curve_fields(self._result.answer), speed) for speed in speeds]

    @np.errstate(all="ignore")
    def to_dict(self) -> dict[str, Any]:
        """The document that `trialeval run --json` prints."""
        return plain(run_document(self._result))

    @np.errstate(all="ignore")
    def write_report(self, path: str | os.PathLike[str], *, full: bool = False) -> None:
        """Writes the report that `trialeval run --report` does. Raises InputError if it cannot."""
        from .commands.delivery import write_report
        from .commands.run.page import run_page

        write_report(run_page(self._result, full, self._drop_outliers), os.fspath(path), "", is_full=full)


@np.errstate(all="ignore")
def load(
    path: str | os.PathLike[str] | Mapping[str, Any],
    *,
    overrides: Mapping[str, object] | None = None,
    exclude: Iterable[int] = (),
) -> Trial:
    """Read a trial file, or a mapping with the same keys. Raises InputError with everything that is wrong in it.

    In a mapping, a table may be a list of rows, or anything with named columns, such as a DataFrame.

    A file that names a log without a steady run raises EvaluationError.
    `overrides` replaces keys of the file, as `--set` does: {"conventions.water": "polynomial"}.
    `exclude` leaves out more runs, as `--exclude` does.
    """

    settings = [
        f"{key}={value if isinstance(value, str) else json.dumps(value, default=str)}"
        for key, value in (overrides or {}).items()
    ]
    excluded = ",".join(map(str, exclude))
    if isinstance(path, Mapping):
        return trial_from_mapping(path, settings, excluded)
    return read_trial(os.fspath(path), settings, excluded)


def evaluate(
    trial: Trial | str | os.PathLike[str] | Mapping[str, Any],
    *,
    drop_outliers: bool = False,
    agreed: str | os.PathLike[str] | None = None,
    witnesses: Iterable[str | os.PathLike[str]] = (),
) -> Evaluation:
    """Evaluate a trial, or what `load` would take. Raises EvaluationError where its data support no evaluation.

    The keywords do what --drop-outliers, --agreed and --witness do.
    """
    if not isinstance(trial, Trial):
        trial = load(trial)
    trial = with_agreement(trial, None if agreed is None else os.fspath(agreed))
    paths = [witnesses] if isinstance(witnesses, str | os.PathLike) else witnesses
    trial = with_witnesses(trial, [os.fspath(path) for path in paths])
    return Evaluation(evaluate_for_parties(trial, drop_outliers), drop_outliers)
