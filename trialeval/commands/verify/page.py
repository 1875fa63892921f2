"""The output of `trialeval verify`."""

from collections.abc import Iterator, Sequence
from typing import Any

from trialeval import __version__
from trialeval.analysis.contract.choices import check_departures
from trialeval.analysis.rational.result import Result
from trialeval.commands.choices import agreement_section, lender_sentences, main_choices_table
from trialeval.commands.contract import VERDICT_TONES
from trialeval.commands.run.answer import answer_lines
from trialeval.commands.run.document import ANSWER_FIELDS
from trialeval.commands.verify.checking import FileMatch, Verification
from trialeval.commands.witnesses import witness_lines, witness_section, witness_table
from trialeval.core.findings import counted
from trialeval.render.page import Line, findings_table
from trialeval.render.table import Table, record

MOST_DIFFERENCES = 12  # that are shown


def verify_document(found: Verification, written: Sequence[str]) -> dict[str, Any]:
    return {
        "version": __version__,
        "holds": found.holds,
        "check_code": found.code or None,
        "report_version": found.version or None,
        "figures_compared": found.figures,
        "differences": found.differences,
        "warnings_not_shown": found.new_warnings,
        "answer": record(ANSWER_FIELDS, found.result.answer if found.result else None),
        "overrides": found.overrides,
        "agreement": agreement_section(found.agreement, found.departures),
        "corrections": [{"release": one.release, "description": one.words} for one in found.corrections],
        "reported_answer": record(ANSWER_FIELDS, found.as_reported.answer) if found.as_reported else None,
        "inputs": [
            {"name": name, "sha256": file.sha256, "is_held": file.content is not None}
            for name, file in (found.inputs.files.items() if found.inputs else ())
        ],
        "files": [{"file": match.path, "outcome": match.outcome, "input": match.input_name} for match in found.files],
        "witness": _witness_part(found.witnessed),
        "extracted": list(written),
    }


def _witness_part(witnessed: Result | None) -> dict[str, Any] | None:
    if witnessed is None or witnessed.testimony is None:
        return None
    return (witness_section(witnessed) or {}) | {"findings": findings_table(witnessed.testimony.findings)}


def _witness_blocks(witnessed: Result | None) -> Iterator[Line | Table]:
    if witnessed is None or witnessed.testimony is None:
        return
    yield witness_table(witnessed)
    yield from witness_lines(witnessed)
    for one in witnessed.testimony.findings:
        yield Line(f"{one.message} {one.remedy}", "open") if one.severity == "warning" else Line(one.message, "quiet")


def verify_lines(found: Verification, written: Sequence[str]) -> Iterator[Line | Table]:
    if found.result:
        yield Line(f"Evaluated again, from the data in the report of trialeval {found.version}:", "quiet")
        yield from _main_lines(found.result)
        yield main_choices_table(found.result)
    for name, file in found.inputs.files.items() if found.inputs else ():
        if file.content is None:
            yield Line(f"The record {name} is not in the report. Its run means were used.", "quiet")
    yield from map(_file_line, found.files)
    yield from _witness_blocks(found.witnessed)
    if found.overrides:
        yield Line(f"The file was changed on the command line: {'; '.join(found.overrides)}.", "open")
    if found.agreement:
        which = "The agreed file" if found.is_agreed_file_given else "The report names an agreed file. That"
        departures = counted(len(found.departures), "departure") if found.departures else "no departure"
        yield Line(f"{which} has the code {found.agreement.code}. The report has {departures} from it.")
        yield from map(Line, lender_sentences(found.agreement))
        yield from (Line(one.message, "open") for one in check_departures(found.departures))
    yield from (Line(f"Wrote {path}.") for path in written)
    yield from (
        Line(f"This evaluation has a warning that the report lacks: {text}", "open") for text in found.new_warnings
    )
    if found.as_reported and found.differences:
        yield from _correction_lines(found, found.as_reported)
        return
    for one in found.corrections:
        yield Line(f"Release {one.release} corrected a wrong result: {one.words}. That does not change this answer.")
    yield from (Line(text, "open") for text in found.differences[:MOST_DIFFERENCES])
    if (more := len(found.differences) - MOST_DIFFERENCES) > 0:
        yield Line(f"--json lists {more} more.", "open")
    if found.may_be_outdated and found.differences:
        yield Line(
            f"The report matches its check code. CHANGELOG.md lists the results corrected since {found.version}."
        )
    if found.differences:
        yield Line("The report does not hold.", "bad")
        return
    if found.departs or found.is_contradicted:
        fault = "it departs from the agreed file" if found.departs else "a witness contradicts its protocol"
        yield Line(f"The report's {found.figures} figures follow from its data, but {fault}.", "bad")
        return
    changed = ", as the command line changed them" if found.overrides else ""
    yield Line(f"The report holds: its {found.figures} figures follow from its data{changed}.", "good")
    yield Line(f"Its check code is {found.code}. Compare that with the signed paper: the code is no digital signature.")
    if found.has_other_files:
        yield Line("The files that you gave are not the ones used.", "bad")


def _main_lines(result: Result) -> Iterator[Line]:
    for line in answer_lines(result.solution):
        if line.tone in ("lead", "settlement", *VERDICT_TONES.values()):
            yield Line(line.text)


def _correction_lines(found: Verification, as_reported: Result) -> Iterator[Line]:
    yield Line(f"The report is intact, and its figures are those that trialeval {found.version} gave:", "quiet")
    yield from _main_lines(as_reported)
    for one in found.corrections:
        yield Line(f"Release {one.release} corrected a wrong result: {one.words}.", "open")
    if found.refusal:
        yield Line(f"Today its data are refused: {found.refusal}", "open")
    yield Line("So the report is outdated. Write it again with this version.", "bad")


def _file_line(match: FileMatch) -> Line:
    detail = f", {match.detail}" if match.detail else ""
    name = "file" if match.path == match.input_name else match.input_name
    if match.outcome == "same":
        return Line(f"{match.path} is the {name} that was used{detail}.")
    if match.outcome == "differs":
        return Line(f"{match.path} differs from the {name} that was used{detail}.", "bad")
    return Line(f"{match.path} is none of the inputs.", "open")
