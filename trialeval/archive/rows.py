"""One trial of an archive as one row. Its fields are those of `run`."""

from typing import Any, NamedTuple

import numpy as np

from .. import __version__
from ..errors import EvaluationError, InputError
from ..findings import Finding, status_of
from ..output.json_format import json_line
from ..output.run import document
from ..output.run.page import conventions_text
from ..output.run.view import RunView
from ..output.table import Field, record
from ..pipeline import evaluate
from ..reading.documents import default_id, read_tree
from ..reading.reader import Reader
from ..reading.trial_file import is_quasi_steady_test, trial_from_tree
from ..trial import Origin


class Outcome(NamedTuple):
    origin: Origin
    findings: tuple[Finding, ...]
    error: Exception | None


class Entry(NamedTuple):
    """What a worker sends back."""

    row: dict[str, Any]
    line: str | None  # the whole document, where it was asked for
    paths: tuple[str, ...]
    is_test: bool = False  # a quasi-steady test, and no trial
    usage_error: InputError | None = None


def _codes(findings: tuple[Finding, ...], severities: str = "warning note") -> list[str]:
    return list(dict.fromkeys(finding.code for finding in findings if finding.severity in severities))


IDENTITY_FIELDS = (
    Field("id", "trial", "", lambda o: o.origin.id),
    Field("file", "file", "", lambda o: o.origin.file),
    Field("title", "title", "", lambda o: o.origin.title or None),
    Field("date", "date", "", lambda o: o.origin.date or None),
    Field("status", "status", "", lambda o: "failed" if o.error else status_of(o.findings)),
)
RESULT_FIELDS = (
    *document.REFERENCE_FIELDS,
    document.C_PV,
    *document.PROPELLER_FIELDS,
    *(field._replace(name=f"current_{field.name}") for field in document.CURRENT_FIELDS),
    Field("runs", "runs", "", lambda v: len(v.trial.used)),
    Field("runs_used", "runs used", "", lambda v: v.trial.used.sum()),
    Field("conventions", "conventions", "", conventions_text),
)
RECORD_FIELDS = (
    Field("warnings", "warnings", "", lambda o: _codes(o.findings, "warning")),
    Field("findings", "findings", "", lambda o: _codes(o.findings)),
    Field("error", "error", "", lambda o: o.error and " ".join(str(o.error).splitlines())),
    Field("overrides", "overrides", "", lambda o: list(o.origin.overrides)),
    Field("input_sha256", "input", "", lambda o: o.origin.sha256),
    Field("version", "version", "", lambda o: __version__),
)
ROW_FIELDS = (*IDENTITY_FIELDS, *document.CONTRACT_FIELDS, *RESULT_FIELDS, *RECORD_FIELDS)


@np.errstate(all="ignore")  # an excluded run may hold zeros and NaN
def entry_of(path: str, settings: tuple[str, ...], drop_outliers: bool, as_document: bool) -> Entry:
    reader, origin, trial, is_test = Reader(path), Origin(default_id(path), path), None, False
    try:
        tree = read_tree(path, settings, reader)
        is_test = is_quasi_steady_test(tree)
        trial = trial_from_tree(tree, path, reader, settings)
        origin = trial.origin
        view = RunView(evaluate(trial, drop_outliers=drop_outliers))
        line = json_line(document.document_of(view)) if as_document else None
        return Entry(_row(Outcome(origin, view.evaluation.findings, None), view), line, origin.paths)
    except (InputError, EvaluationError) as fault:
        error: Exception = fault
    except Exception as fault:  # a fault of ours in one trial must not cost the results of thousands
        error, trial = EvaluationError(f"Internal error: {fault!r}", "Please report it, with the file."), None
    line = json_line(document.failed_document(origin, trial, error)) if as_document else None
    origin = origin._replace(sha256=reader.sha256 if reader.digests else None)
    row = _row(Outcome(origin, getattr(error, "findings", ()), error), None)
    return Entry(row, line, (path, *reader.digests), is_test, _usage_error(error))


def _row(outcome: Outcome, view: RunView | None) -> dict[str, Any]:
    results = record(document.CONTRACT_FIELDS, view and view.contract) | record(RESULT_FIELDS, view)
    return record(IDENTITY_FIELDS, outcome) | results | record(RECORD_FIELDS, outcome)


def _usage_error(error: Exception) -> InputError | None:
    """A --set that no trial could take is the command's fault, and not the trial's."""
    problems = [
        problem
        for problem in getattr(error, "problems", ())
        if problem.place.file.startswith("--set")
        and any(words in problem.cause for words in ("unknown key", "unknown choice", "KEY=VALUE", "valid YAML"))
    ]
    return InputError(problems) if problems else None
