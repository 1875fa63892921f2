"""One trial of an archive as one row. Its fields are those of `run`."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np

from trialeval import __version__
from trialeval.analysis.comparison.sisters import Sister, sister_of
from trialeval.analysis.contract.answer import Answer
from trialeval.analysis.evaluation import evaluate_for_parties
from trialeval.analysis.rational.pipeline import FITS
from trialeval.analysis.rational.result import Attempt, Result, attempts_of
from trialeval.analysis.rational.solution import Solution
from trialeval.commands.run.document import (
    CLAUSE_FIELDS,
    CONTRACT_FIELDS,
    CORRELATION,
    CURRENT_FIELDS,
    DRAUGHT_FIELDS,
    PENALTY_RANGE,
    REFERENCE_FIELDS,
    failed_document,
    run_document,
)
from trialeval.commands.run.staged import LINE_FIELDS, required_field, staged_of
from trialeval.core.errors import EvaluationError, InputError
from trialeval.core.findings import Finding, status_of
from trialeval.core.provenance import Origin
from trialeval.inputs.documents import default_id, read_tree
from trialeval.inputs.trial.expected import is_before_runs
from trialeval.model.hull import with_derived_values
from trialeval.model.trial import Trial
from trialeval.parsing.reader import Reader
from trialeval.prepare.trial import is_quasi_steady_test, trial_from_tree
from trialeval.render.json_format import json_line
from trialeval.render.table import Field, Fields, record, within


class Outcome(NamedTuple):
    origin: Origin
    findings: tuple[Finding, ...]
    error: Exception | None
    result: Result | None = None
    trial: Trial | None = None

    @property
    def solution(self) -> Solution | None:
        return self.result and self.result.solution

    @property
    def attempts(self) -> Mapping[str, Attempt]:
        return self.result.attempts if self.result else attempts_of(self.error)


class Entry(NamedTuple):
    """What a worker sends back."""

    row: dict[str, Any]
    line: str | None  # the whole document, where it was asked for
    paths: tuple[str, ...]
    other_kind: str | None = None  # what the file is, if no trial that was sailed
    usage_error: InputError | None = None
    ship: Sister | None = None


def _codes(findings: tuple[Finding, ...], severities: str = "warning note") -> list[str]:
    return list(dict.fromkeys(finding.code for finding in findings if finding.severity in severities))


IDENTITY_FIELDS: Fields[Outcome] = (
    Field("id", "trial", "", lambda o: o.origin.id),
    Field("file", "file", "", lambda o: o.origin.file),
    Field("title", "title", "", lambda o: o.origin.title or None),
    Field("date", "date", "", lambda o: o.origin.date or None),
    Field("status", "status", "", lambda o: "failed" if o.error else status_of(o.findings)),
)
RECORD_FIELDS: Fields[Outcome] = (
    Field("warnings", "warnings", "", lambda o: _codes(o.findings, "warning")),
    Field("findings", "findings", "", lambda o: _codes(o.findings)),
    Field("error", "error", "", lambda o: o.error and " ".join(str(o.error).splitlines())),
    Field("overrides", "overrides", "", lambda o: list(o.origin.overrides)),
    Field("input_sha256", "input", "", lambda o: o.origin.sha256),
    Field("version", "version", "", lambda o: __version__),
)
_CONTRACT: Fields[Outcome] = within(lambda o: o.result and o.result.answer, CONTRACT_FIELDS)
_REFERENCE: Fields[Outcome] = within(lambda o: o.solution, REFERENCE_FIELDS)
_C_PV: Fields[Outcome] = within(lambda o: staged_of(o.attempts), [required_field("c_pv")])
_LINE: Fields[Outcome] = within(lambda o: (staged := staged_of(o.attempts)) and staged.propeller.line, LINE_FIELDS)
_RUNS: Fields[Solution] = (
    *(field._replace(name=f"current_{field.name}") for field in CURRENT_FIELDS),
    Field("runs", "runs", "", lambda s: len(s.trial.used)),
    Field("runs_used", "runs used", "", lambda s: s.trial.used.sum()),
    Field("conventions", "conventions", "", lambda s: s.method_text()),
)
_REST: Fields[Outcome] = within(lambda o: o.solution, _RUNS)


def _speed_of(fit: str) -> Field[Outcome]:
    def speed(outcome: Outcome) -> object:
        solution = outcome.attempts[fit].solution if outcome.attempts else None
        return solution and solution.reference_speed

    return Field(f"{fit}_speed", fit, "kn", speed, 2, radius=True)


# Columns are only ever added at the end, since a script may count them.
_FITS: Fields[Outcome] = (
    Field("fit", "fit", "", lambda o: o.result and o.result.trial.conventions.fit),
    *map(_speed_of, FITS),
)
_AT_DRAUGHT: Fields[Outcome] = within(
    lambda o: o.result and o.result.answer.conversion and o.result.answer, DRAUGHT_FIELDS
)
_DRAUGHT = tuple(field._replace(name=f"contract_draught_{field.name}") for field in _AT_DRAUGHT)
_DECIDING: Fields[Answer] = (
    Field("deciding_speed", "speed", "kn", lambda a: a.deciding.reference_speed, 2, radius=True),
    Field("steps", "steps", "", lambda a: [step.name for step in a.steps]),
    *CLAUSE_FIELDS,
)
_CLAUSE: Fields[Outcome] = within(lambda o: o.result and o.result.answer, _DECIDING)
_FIRST_RELEASE = (*IDENTITY_FIELDS, *_CONTRACT, *_REFERENCE, *_C_PV, *_LINE, *_REST, *RECORD_FIELDS)
_CHOICES: Field[Outcome] = Field(
    "choices", "choices", "", lambda o: o.result and [one.key for one in o.result.pricing.choices]
)
_PENALTY_RANGE: Fields[Outcome] = within(lambda o: o.result and o.result.answer, PENALTY_RANGE)
_CORRELATION: Fields[Outcome] = within(lambda o: o.result and o.result.answer, CORRELATION)


def _name_field(name: str, key: str) -> Field[Outcome]:
    return Field(name, name.replace("_", " "), "", lambda o: o.trial and o.trial.identity.get(key))


_SHIP: Fields[Outcome] = (
    _name_field("ship_name", "name"),
    _name_field("hull_number", "hull_number"),
    _name_field("design", "design"),
    Field("draught", "draught", "m", lambda o: o.result and o.result.answer.draught, 1),
    Field("trial_draught", "trial draught", "m", lambda o: o.trial and with_derived_values(o.trial).draught, 1),
)
ROW_FIELDS = (*_FIRST_RELEASE, *_FITS, *_DRAUGHT, *_CLAUSE, _CHOICES, *_PENALTY_RANGE, *_CORRELATION, *_SHIP)

_OTHER_KINDS = {
    "a quasi-steady test, for `trialeval quasi-steady`": is_quasi_steady_test,
    "a trial with no runs yet, for `trialeval plan`": is_before_runs,
}


@np.errstate(all="ignore")  # an excluded run may hold zeros and NaN
def entry_of(path: str, settings: tuple[str, ...], drop_outliers: bool, as_document: bool) -> Entry:
    reader = Reader(path)
    origin = Origin(default_id(path), path)
    trial = None
    kind = None
    try:
        tree = read_tree(path, settings, reader)
        kind = next((words for words, is_it in _OTHER_KINDS.items() if is_it(tree)), None)
        trial = trial_from_tree(tree, path, reader, settings)
        origin = trial.origin
        result = evaluate_for_parties(trial, drop_outliers, is_in_bulk=True)
        line = json_line(run_document(result)) if as_document else None
        row = record(ROW_FIELDS, Outcome(origin, result.findings, None, result, trial))
        return Entry(row, line, origin.paths, ship=sister_of(result.answer))
    except (InputError, EvaluationError) as fault:
        error: Exception = fault
    except Exception as fault:  # a fault of ours in one trial must not cost the results of thousands
        error = EvaluationError(f"Internal error: {fault!r}", "Please report it, with the file.")
        trial = None
    origin = origin._replace(format=reader.format)
    line = json_line(failed_document(origin, trial, error)) if as_document else None
    origin = origin._replace(sha256=reader.sha256 if reader.digests else None)
    row = record(ROW_FIELDS, Outcome(origin, getattr(error, "findings", ()), error, trial=trial))
    return Entry(row, line, (path, *reader.digests), kind, _usage_error(error))


def _usage_error(error: Exception) -> InputError | None:
    """A --set that no trial could take is the command's fault, and not the trial's."""
    problems = [
        problem
        for problem in getattr(error, "problems", ())
        if problem.place.file.startswith("--set") and problem.is_misspelt
    ]
    return InputError(problems) if problems else None
