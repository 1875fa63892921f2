"""The public Python interface."""

import html
import json
import os
from collections.abc import Iterable, Mapping
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from trialeval.commands.batch.archive import Collected, archive_page
from trialeval.commands.batch.rows import entry_of
from trialeval.commands.contract import STEP_FIELDS, settlement_section
from trialeval.commands.run.answer import answer_lines
from trialeval.commands.run.document import ANSWER_FIELDS, CORRELATION
from trialeval.commands.run.tables import runs_table
from trialeval.commands.sisters import series_table
from trialeval.core.errors import Place
from trialeval.core.findings import counted, listing
from trialeval.core.units import KNOT
from trialeval.parsing.search import find_files
from trialeval.prepare.agreed import with_agreement
from trialeval.prepare.from_mapping import trial_from_mapping
from trialeval.prepare.witnesses.means import with_witnesses
from trialeval.render.report import require_extra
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

if TYPE_CHECKING:
    from matplotlib.figure import Figure

__all__ = [
    "Archive",
    "Evaluation",
    "EvaluationError",
    "Finding",
    "InputError",
    "Trial",
    "evaluate",
    "evaluate_all",
    "load",
]

Path = str | os.PathLike[str]


class Evaluation:
    """The result of `evaluate`. Printing it shows the answer. Its figures are those that decide the contract.

    `runs` and `corrections` are lists of rows, and `settlement` and `correlation` mappings, with the keys of the JSON.
    """

    @np.errstate(all="ignore")
    def __init__(self, trial: Trial, drop_outliers: bool = False) -> None:
        self._trial = trial
        self._drop_outliers = drop_outliers
        result = self._result
        solution = result.solution
        answer = record(ANSWER_FIELDS, result.answer)
        self.findings = result.findings
        self.speed_kn: float | None = answer["speed_kn"]
        self.speed_radius_kn: float | None = answer["speed_radius_kn"]  # half the 95 % interval
        self.verdict: str | None = answer["verdict"]
        self.runs = list(runs_table(result.trial, solution, result.agreed.chances).records())
        self.corrections = [record(STEP_FIELDS, step) for step in (*solution.trial_steps, *result.answer.steps)]
        self.settlement = settlement_section(result.answer)
        self.correlation = record(CORRELATION, result.answer) if result.answer.correlation else None
        self._lines = [line.text for line in answer_lines(solution)]
        self._lines += [f"Warning: {one.message}" for one in self.findings if one.severity == "warning"]

    @cached_property
    def _result(self) -> Result:
        return evaluate_for_parties(self._trial, self._drop_outliers)

    def __getstate__(self) -> dict[str, Any]:
        """A pickle holds the trial and the named results. The fit is repeated only if a method then needs it."""
        return {name: value for name, value in vars(self).items() if name != "_result"}

    def __repr__(self) -> str:
        return "\n".join(self._lines)

    def _repr_html_(self) -> str:
        def cells(row: dict[str, Any]) -> str:
            change, speed = row["change_kn"], row["speed_kn"]
            texts = (row["description"], "" if change is None else f"{change:+z.2f}", f"{speed:.2f}" if speed else "")
            return "".join(f"<td>{html.escape(text)}</td>" for text in texts)

        rows = "".join(f"<tr>{cells(row)}</tr>" for row in self.corrections)
        answer = "<br>".join(map(html.escape, self._lines))
        head = "<tr><th></th><th>change [kn]</th><th>speed [kn]</th></tr>"
        return f"<div><b>{html.escape(self._trial.origin.id)}</b><p>{answer}</p><table>{head}{rows}</table></div>"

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
    def figure(self, name: str) -> "Figure":
        """A figure, by the name that `--plots` gives its file. Raises InputError with the names that this trial has."""
        require_extra()
        from .commands.run.page import run_page
        from .render.report.canvas import figure_of

        page = run_page(self._result, False, self._drop_outliers)
        plots = {plot.name: plot for plot in page.appendix().all_plots}
        if name not in plots:
            raise InputError.at(Place("figure"), f"this trial has no figure {name!r}", f"It has {listing(plots)}.")
        return figure_of(plots[name], page.title)

    @np.errstate(all="ignore")
    def to_dict(self) -> dict[str, Any]:
        """The document that `trialeval run --json` prints."""
        return plain(run_document(self._result))

    @np.errstate(all="ignore")
    def write_report(self, path: Path, *, full: bool = False) -> None:
        """Writes the report that `trialeval run --report` does. Raises InputError if it cannot."""
        from .commands.delivery import write_report
        from .commands.run.page import run_page

        write_report(run_page(self._result, full, self._drop_outliers), os.fspath(path), "", is_full=full)


class Archive:
    """The result of `evaluate_all`. `trials` has the rows of `trialeval batch`, and `series` those of --series."""

    def __init__(self, collected: Collected) -> None:
        self._collected = collected
        self.trials = collected.rows
        self.series = list(series_table(collected.series).records())

    def __repr__(self) -> str:
        return f"<Archive of {counted(len(self.trials), 'trial')}, with {len(self.series)} series>"

    def write_report(self, path: Path) -> None:
        """Writes the report that `trialeval batch --report` does. Raises InputError if it cannot."""
        from .commands.delivery import write_report

        write_report(archive_page(self._collected), os.fspath(path), "")


def _as_paths(paths: Path | Iterable[Path]) -> list[str]:
    return [os.fspath(path) for path in ([paths] if isinstance(paths, str | os.PathLike) else paths)]


def evaluate_all(paths: Path | Iterable[Path]) -> Archive:
    """Evaluate trial files, folders or patterns, as `trialeval batch` does. A broken trial becomes a failed row."""
    files = find_files(_as_paths(paths))
    collected = Collected()
    for file in files:
        entry = entry_of(file, (), drop_outliers=False, as_document=False)
        if not (entry.other_kind and len(files) > 1):
            collected.add(entry)
    return Archive(collected)


@np.errstate(all="ignore")
def load(
    path: Path | Mapping[str, Any],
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
    trial: Trial | Path | Mapping[str, Any],
    *,
    drop_outliers: bool = False,
    agreed: Path | None = None,
    witnesses: Iterable[Path] = (),
) -> Evaluation:
    """Evaluate a trial, or what `load` would take. Raises EvaluationError where its data support no evaluation.

    The keywords do what --drop-outliers, --agreed and --witness do.
    """
    if not isinstance(trial, Trial):
        trial = load(trial)
    trial = with_agreement(trial, None if agreed is None else os.fspath(agreed))
    return Evaluation(with_witnesses(trial, _as_paths(witnesses)), drop_outliers)
