"""The output of `trialeval check`: how a file was understood."""

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from trialeval.analysis.contract.open_terms import OpenTerm, check_open_terms, open_terms
from trialeval.analysis.rational.checks.measured import check_measured
from trialeval.commands.choices import agreement_section, lender_sentences
from trialeval.commands.delivery import command_line, write_report
from trialeval.commands.run.tables import measured_view, runs_table
from trialeval.core.errors import EvaluationError, InputError, Place
from trialeval.core.findings import Finding, counted, warnings_first
from trialeval.core.provenance import ColumnReading, Origin
from trialeval.inputs.documents import default_id
from trialeval.model.relations.model_tests import check_model_tests
from trialeval.model.stated import Agreement
from trialeval.model.trial import Trial
from trialeval.parsing.reader import display_name
from trialeval.prepare.any_file import read_any
from trialeval.render.page import Line, envelope
from trialeval.render.table import Field, Fields, Table, tabulate_rows
from trialeval.render.terminal import Terminal

from .agreement import agreed_table, agreement_page, open_table

READING_FIELDS: Fields[ColumnReading] = (
    Field("table", "table", "", lambda column: column.table),
    Field("header", "header", "", lambda column: column.header),
    Field("quantity", "read as", "", lambda column: column.quantity),
    Field("unit", "unit", "", lambda column: column.unit),
    Field("unit_from", "unit from", "", lambda column: column.unit_from or None),
    Field("first_cell", "first cell", "", lambda column: column.first_cell),
)


class Checked(NamedTuple):
    origin: Origin
    summary: str = ""
    findings: Sequence[Finding] = ()
    readings: Sequence[ColumnReading] = ()
    runs: Table | None = None
    error: InputError | None = None
    agreement: Agreement | None = None  # what it would fix, as an agreed file
    open: Sequence[OpenTerm] = ()  # of a file with no runs yet
    trial: Trial | None = None


@np.errstate(all="ignore")  # an excluded run may hold zeros and NaN
def checked(path: str, settings: tuple[str, ...]) -> Checked:
    try:
        trial = read_any(path, settings, takes_plans=True)
    except InputError as error:
        return Checked(Origin(default_id(path), path), error=error)
    except EvaluationError as error:  # its log has no run
        return Checked(Origin(default_id(path), path), error=InputError.at(Place(path), error.cause, error.remedy))
    if not isinstance(trial, Trial):
        summary = f"a test of {counted(len(trial.record.time), 'sample')}"
        return Checked(trial.origin, summary, trial.notes, trial.readings)
    agreement = Agreement.of(trial.variants.stated)
    findings = warnings_first([*trial.notes, *check_model_tests(trial)])
    if not len(trial.used):
        terms = open_terms(trial)
        findings = warnings_first([*check_open_terms(trial, terms), *findings])
        return Checked(
            trial.origin, "it has no runs yet", findings, trial.readings, None, None, agreement, terms, trial
        )
    summary = f"{counted(len(trial.used), 'run')}, {trial.used.sum()} in use"
    findings = warnings_first([*check_measured(trial), *findings])
    return Checked(
        trial.origin,
        summary,
        findings,
        trial.readings,
        measured_view(runs_table(trial)),
        agreement=agreement,
        trial=trial,
    )


def check_lines(terminal: Terminal, result: Checked, is_first: bool) -> Iterator[Line]:
    if not is_first:
        yield Line("")
    yield Line(f"{display_name(result.origin.file)} is valid: {result.summary}.", "good")  # on one line, for grep
    for name in dict.fromkeys(column.table for column in result.readings):
        table = _readings([column for column in result.readings if column.table == name])
        yield from terminal.table(table.view("header quantity unit unit_from first_cell", f"Columns of {name}"))
    if result.runs is not None:
        yield from terminal.table(result.runs)
    elif result.agreement:
        yield from terminal.table(agreed_table(result.agreement))
        yield from terminal.table(open_table(result.open))
    yield from terminal.findings(result.findings)
    if result.agreement:
        yield Line("")
        if result.runs is None:
            yield Line(f"Its code is {result.agreement.code}. Both parties should note it down.", "lead")
        else:
            yield Line(f"As an agreed file, its code would be {result.agreement.code}.", "quiet")
        for sentence in lender_sentences(result.agreement):
            yield from terminal.paragraph(Line(sentence), "", "  ")


def check_document(results: Sequence[Checked]) -> dict[str, Any]:
    files = [
        envelope(result.origin, result.findings, result.error)
        | {"columns": _readings(result.readings), "agreement": agreement_section(result.agreement, ())}
        | {"open": open_table(result.open)}
        for result in results
    ]
    return {"format": max((result.origin.format for result in results), default=1), "files": files}


def _readings(readings: Sequence[ColumnReading]) -> Table:
    return tabulate_rows("columns", "Columns", READING_FIELDS, readings)


def write_agreement(result: Checked, path: str, force: bool) -> None:
    """A trial with runs gives an agreement too: an amended one, which the parties take after the trial."""
    if result.trial is None or result.agreement is None:
        raise InputError.at(
            Place(result.origin.file), "this is no trial file", "Name the file that the parties agree on."
        )
    page = agreement_page(result.trial, result.agreement, result.open, result.findings)
    write_report(page, path, command_line(), force)
