"""Holds a report against its own check code, its own data, and the files that the user has."""

import difflib
import hashlib
import os
import posixpath
import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, replace
from enum import Enum
from itertools import zip_longest
from typing import Any, NamedTuple

import numpy as np

from trialeval import __version__
from trialeval.analysis.contract.choices import stated_with_flags
from trialeval.analysis.evaluation import evaluate_for_parties
from trialeval.analysis.rational.pipeline import answer_of
from trialeval.analysis.rational.result import Result
from trialeval.analysis.witnesses import CONTRADICTIONS, hear_witnesses
from trialeval.commands.choices import flags_of
from trialeval.commands.run.checkable import ANSWER, checkable_values, restored_agreement, restored_inputs
from trialeval.core.errors import EvaluationError, InputError, MissingExtraError, Place
from trialeval.core.findings import warning_codes
from trialeval.core.provenance import Inputs
from trialeval.inputs.trial.terms import scale_and_currency
from trialeval.model.stated import Agreement, Departure
from trialeval.model.trial import Trial
from trialeval.parsing.reader import MOST_BYTES, Reader
from trialeval.parsing.tables import is_workbook
from trialeval.prepare.agreed import read_agreement
from trialeval.prepare.trial import read_trial
from trialeval.prepare.witnesses.means import stored_witnesses, with_witnesses
from trialeval.render.report.seal import CODE_SLOT, RECORD_FORM, Seal, Shown, read_seal

from .corrected import CorrectedResult, as_before, corrections_behind, corrections_since

MOST_REPORT_BYTES = 100_000_000
_NUMBER = re.compile(r"[-+]?\d+(?:\.\d+)?(?:e[-+]?\d+)?")
_LAST_DIGIT = 0.52  # half a unit, and a little for another machine's rounding


class FileMatch(NamedTuple):
    path: str
    outcome: str  # `same`, `differs` or `unused`
    input_name: str | None = None
    detail: str = ""


@dataclass
class Verification:
    code: str
    version: str = ""
    inputs: Inputs | None = None
    result: Result | None = None
    refusal: str = ""  # why the data give no result today
    figures: int = 0  # that were compared
    differences: list[str] = field(default_factory=list)
    new_warnings: list[str] = field(default_factory=list)
    files: list[FileMatch] = field(default_factory=list)
    overrides: list[str] = field(default_factory=list)
    agreement: Agreement | None = None  # the user's, or else the one that the report was written with
    is_agreed_file_given: bool = False
    departures: list[Departure] = field(default_factory=list)
    corrections: list[CorrectedResult] = field(default_factory=list)  # of later releases, that explain every difference
    as_reported: Result | None = None  # the result before those
    may_be_outdated: bool = False  # it is intact, and results were corrected since its release
    witnessed: Result | None = None  # the result with the user's witnesses

    @property
    def has_other_files(self) -> bool:
        """Other files may be given beside the inputs, but none may pass for one."""
        outcomes = {match.outcome for match in self.files}
        return "differs" in outcomes or outcomes == {"unused"}

    @property
    def departs(self) -> bool:
        return self.is_agreed_file_given and bool(self.departures)

    @property
    def is_contradicted(self) -> bool:
        """Whether a witness that the user gave contradicts the protocol."""
        testimony = self.witnessed and self.witnessed.testimony
        return bool(testimony and warning_codes(testimony.findings).intersection(CONTRADICTIONS))

    @property
    def holds(self) -> bool:
        return not (self.differences or self.has_other_files or self.departs or self.is_contradicted)


@np.errstate(all="ignore")  # an excluded run may hold zeros and NaN
def check_report(
    path: str, files: Sequence[str], agreed: str | None = None, witnesses: Sequence[str] = ()
) -> Verification:
    """Evaluates a report's data again, and compares the figures, the text, the files and the agreement."""
    seal = _seal_of(path)
    found = Verification(seal.code, is_agreed_file_given=agreed is not None)
    if agreed is not None:
        found.agreement = read_agreement(agreed)
    try:
        found.version = str(seal.record["version"])
        found.inputs = restored_inputs(seal.record)
        found.differences += [*_changed_text(seal), *_changed_inputs(found.inputs)]
        _check_figures(found, seal)
    except (LookupError, TypeError, ValueError, AttributeError, StopIteration):
        found.differences.append("The data in the report are damaged, and cannot be read.")
    if found.result and (found.version == __version__ or "Warning." not in str(seal.shown.lines)):
        messages = [one.message for one in found.result.findings if one.severity == "warning"]
        text = " ".join(seal.shown.lines)
        found.new_warnings = [message for message in messages if message.replace("`", "") not in text]
    if not seal.is_intact and not found.differences:
        found.differences.append(
            "A drawing, the layout or the stored data were changed, or a browser saved the file anew."
        )
    if not seal.is_intact:
        found.differences.append("The file does not match its check code.")
    found.files = [_match(file, found.inputs) for file in files if found.inputs and not _is_same_file(file, path)]
    result = found.result or found.as_reported
    if witnesses and result:
        trial = with_witnesses(result.trial, witnesses)
        found.witnessed = result._replace(testimony=hear_witnesses(trial, result.answer, answer_of))
    return found


def _evaluated(seal: Seal, without: Sequence[CorrectedResult] = ()) -> Result:
    """The evaluation of a report's data, without these corrections."""
    stored = seal.record

    def read(mistakes: frozenset[Enum]) -> Trial:
        inputs = restored_inputs(stored)._replace(mistakes=mistakes)
        trial = read_trial(next(iter(inputs.files)), stored["overrides"], stored["exclude"], inputs=inputs)
        return replace(trial, agreement=restored_agreement(stored), witnesses=stored_witnesses(inputs))

    return evaluate_for_parties(as_before(without, read), bool(stored["drop_outliers"]))


def _check_figures(found: Verification, seal: Seal) -> None:
    try:
        found.result = _evaluated(seal)
        changed = dict(_changed_figures(seal.shown, found.result))
    except MissingExtraError:
        raise
    except (InputError, EvaluationError) as error:
        found.refusal = str(error)
        changed = {ANSWER: f"The data in the report give no result: {error}"}
    if changed and seal.is_intact and not found.differences:
        _look_for_corrections(found, seal)
    # A correction that moves only a figure beside the answer, such as a choice's effect, leaves the report right.
    if not found.corrections or any(path.startswith(ANSWER) for path in changed):
        found.differences += changed.values()
    result = found.result or found.as_reported
    if result:
        drop_outliers = bool(seal.record["drop_outliers"])
        found.figures = len(seal.shown.figures)
        found.overrides = flags_of(result.trial.origin, drop_outliers)
        found.agreement = found.agreement or result.trial.agreement
        if found.agreement:
            found.departures = found.agreement.departures(stated_with_flags(result.trial, drop_outliers))


def _look_for_corrections(found: Verification, seal: Seal) -> None:
    def explains(corrections: list[CorrectedResult]) -> bool:
        try:
            before = _evaluated(seal, corrections)
        except (InputError, EvaluationError):
            return False
        if any(_changed_figures(seal.shown, before)):
            return False
        found.as_reported = before
        return True

    found.may_be_outdated = bool(corrections_since(found.version))
    found.corrections = corrections_behind(found.version, explains)


def _is_same_file(one: str, other: str) -> bool:
    return os.path.abspath(one) == os.path.abspath(other)


def _seal_of(path: str) -> Seal:
    content = Reader(path).read_bytes(path, most=MOST_REPORT_BYTES)
    seal = read_seal(content.decode("utf-8-sig", "replace"))
    if seal is None:
        remedy = "Name the HTML file that `trialeval run --report` wrote, with version 1.2 or later."
        raise InputError.at(Place(path), "this is no report that holds its data", remedy)
    form = seal.record.get("form") if isinstance(seal.record, dict) else None
    if seal.is_intact and isinstance(form, int) and form > RECORD_FORM:
        raise InputError.at(Place(path), "this report is of a later version", "Upgrade trialeval.")
    return seal


def _changed_text(seal: Seal) -> Iterator[str]:
    written = [str(line) for line in seal.record["text"]]
    for kind, start, end, first, last in difflib.SequenceMatcher(None, written, seal.shown.lines, False).get_opcodes():
        before, after = (
            " ".join(lines).replace(CODE_SLOT, "(code)")[:300]
            for lines in (written[start:end], seal.shown.lines[first:last])
        )
        if kind == "replace":
            yield f"The text '{before}' was changed to '{after}'."
        elif kind != "equal":
            yield f"The text '{before or after}' was {'removed' if before else 'added'}."


def _changed_inputs(inputs: Inputs) -> Iterator[str]:
    for name, (sha256, content) in inputs.files.items():
        if content is not None and hashlib.sha256(content).hexdigest() != sha256:
            yield f"The stored copy of {name} does not have its SHA-256."


def _changed_figures(shown: Shown, result: Result) -> Iterator[tuple[str, str]]:
    """The path of each figure that does not follow from the data, with a sentence on it."""
    values = checkable_values(result)
    for path, text in dict.fromkeys(shown.figures):
        expected = [value for value in values.get(path, ()) if value is not None]
        if not _agrees(_with_sum_in_full(text) if path == f"{ANSWER}.penalty" else text, expected):
            table, row, key = [*path.split(".", 2), "", ""][:3]
            where = f"The answer's {key}" if table == "answer" else f"In the table {table}, row {row}, {key}"
            words = " ± ".join(f"{value:.6g}" if isinstance(value, float) else str(value) for value in expected)
            yield path, f"{where} is shown as '{' '.join(text.split())}', and the data give {words or 'none'}."
    marked = {path for path, _ in shown.figures}
    for key in ("speed_kn", "verdict", "penalty"):
        path = f"{ANSWER}.{key}"
        if values[path][0] and path not in marked:
            yield path, f"The answer's {key} is not shown, and the data give {values[path][0]}."


def _with_sum_in_full(text: str) -> str:
    """Release 1.2 wrote a penalty in the unit of its table, as in `penalty 100 kUSD`."""
    found = re.fullmatch(r"penalty (\d[\d,]*(?:\.\d+)?) (.+)", " ".join(text.split()))
    if found:
        with suppress(InputError):
            scale, currency = scale_and_currency(found[2], Place(""))
            if scale != 1:
                return f"penalty {scale * float(found[1].replace(',', '')):.0f} {currency}"
    return text


def _agrees(text: str, expected: Sequence[Any]) -> bool:
    """Whether the text shows these values, to the digits that it has."""
    if expected and isinstance(expected[0], bool):
        return text.strip() == ("yes" if expected[0] else "no")
    shown = _NUMBER.findall(re.sub(r"(?<=\d),(?=\d{3})", "", text))
    if expected and isinstance(expected[0], str):
        if not shown:
            return text.split() == expected[0].replace("-", " ").split() or text.strip() == expected[0].strip()
        expected = [float(number) for number in _NUMBER.findall(re.sub(r"(?<=\d),(?=\d{3})", "", expected[0]))]
    elif len(expected) == 2 and len(shown) == 2:  # an interval is never shown as zero
        expected = [expected[0], max(expected[1], _last_digit(shown[1]))]
    return len(shown) == len(expected) and all(
        abs(float(number) - value) <= _LAST_DIGIT * _last_digit(number) for number, value in zip(shown, expected)
    )


def _last_digit(number: str) -> float:
    digits, _, exponent = number.partition("e")
    return 10.0 ** min(int(exponent[:5] or 0) - len(digits.partition(".")[2]), 300)


def _match(path: str, inputs: Inputs) -> FileMatch:
    if os.path.isdir(path):
        return FileMatch(path, "unused")
    with Reader(path).opened(path) as stream:
        start = stream.read(MOST_BYTES + 1)
        digest = hashlib.sha256(start)
        while block := stream.read(MOST_BYTES):
            digest.update(block)
    for name, (sha256, content) in inputs.files.items():
        if sha256 == digest.hexdigest():
            return FileMatch(path, "same", name)
        if content and not is_workbook(content) and content.splitlines() == start.splitlines():
            return FileMatch(path, "same", name, "but for its line ends")
    for name, (_, content) in inputs.files.items():
        if posixpath.basename(name).casefold() == os.path.basename(path).casefold():
            is_text = content and not is_workbook(content)
            pairs = enumerate(zip_longest(start.splitlines(), (content or b"").splitlines()), 1)
            line = next((number for number, (own, used) in pairs if own != used), None) if is_text else None
            return FileMatch(path, "differs", name, f"first on line {line}" if line else "")
    return FileMatch(path, "unused")
