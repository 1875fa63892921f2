"""What a command has to say, in the form that every output format takes."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

from trialeval import __version__
from trialeval.core.errors import EvaluationError
from trialeval.core.findings import Finding, status_of
from trialeval.core.provenance import Origin

from .table import Field, Fields, Table, tabulate_rows

if TYPE_CHECKING:
    from .report.canvas import Plot

FINDING_FIELDS: Fields[Finding] = (
    Field("code", "code", "", lambda finding: finding.code),
    Field("severity", "severity", "", lambda finding: finding.severity),
    Field("runs", "runs", "", lambda finding: list(finding.runs)),
    Field("message", "message", "", lambda finding: finding.message),
    Field("value", "value", "", lambda finding: finding.value),
    Field("limit", "limit", "", lambda finding: finding.limit),
    Field("unit", "unit", "", lambda finding: finding.unit or None),
    Field("remedy", "remedy", "", lambda finding: finding.remedy),
)


class Line(NamedTuple):
    text: str
    # lead, good, bad or open. What is `further` follows the page that is signed.
    # --brief leaves out an `aside`, the `method`, what is `quiet`, and a `hint` on the use of the program,
    # which has no place in a report either.
    tone: str = ""


class Bars(NamedTuple):
    """A table whose columns after the first are drawn as small bars too."""

    table: Table


class Signed(NamedTuple):
    """The page that is signed, and what lets a report be checked."""

    name: str  # of the ship
    answer: Sequence[Line]
    findings: Sequence[Finding]
    marks: Mapping[str, str]  # the key figures as the answer has them, by their paths
    tables: Sequence[Table]  # in place of the page's way
    runs: Table  # beside them, if there is room
    next_page: Sequence[Table]  # they come before the figures, and the appendix's blocks after them
    record: dict[str, Any]  # from which the evaluation can be repeated


class Sheet(NamedTuple):
    """A part of a report that stands alone. It starts on a new page, and is signed by itself."""

    subject: str
    particulars: Sequence[tuple[str, str]]
    statements: Sequence[tuple[str, str]]
    answer: Sequence[Line]
    blocks: Sequence[Table | Plot]
    parties: Sequence[str]


class Appendix(NamedTuple):
    """What only the report shows."""

    plots: list[Plot]
    particulars: Sequence[tuple[str, str]] = ()
    blocks: Sequence[Table] | None = None  # in place of the page's
    front: Plot | None = None  # for the first page
    signed: Signed | None = None
    full_blocks: Sequence[Table] = ()  # these two are for --full
    full_plots: Sequence[Plot] = ()
    statements: Sequence[tuple[str, str]] = ()  # such as the clause, each with its heading
    parties: Sequence[str] = ()  # who sign the first page
    sheets: Sequence[Sheet] = ()
    after_plots: Sequence[Table] = ()  # long tables of a page that is not signed

    @property
    def all_plots(self) -> list[Plot]:
        of_sheets = [block for sheet in self.sheets for block in sheet.blocks if not isinstance(block, Table)]
        return [*filter(None, [self.front]), *self.plots, *self.full_plots, *of_sheets]


class Page(NamedTuple):
    subject: str  # such as "Speed trial"
    origins: list[Origin]
    answer: list[Line]
    findings: Sequence[Finding]
    blocks: Sequence[Table | Bars]  # for people
    files: Sequence[Table]  # for --csv, besides the findings
    document: dict[str, Any]  # for --json
    appendix: Callable[[], Appendix]
    verdict: str | None = None
    full: Sequence[Table | Bars] | None = None  # in place of the blocks, for --full and the report
    run_labels: Mapping[int, str] = {}  # by which people call the runs; the files keep the numbers
    way: Sequence[Table] = ()  # what leads to the answer, shown just before it
    leads_with_answer: bool = False  # for a short page that starts with an instruction
    has_status: bool = True  # else its answer counts the warnings itself

    @property
    def title(self) -> str:
        if len(self.origins) > 1:
            return f"{self.subject}: {', '.join(origin.id for origin in self.origins)}"
        origin = self.origins[0]
        return f"{origin.id}: {origin.title}" if origin.title else origin.id

    @property
    def warnings(self) -> list[Finding]:
        return [finding for finding in self.findings if finding.severity == "warning"]

    def status(self, where: str) -> Line:
        if count := len(self.warnings):
            them = "warning" if count == 1 else f"{count} warnings"
            return Line(f"Doubtful: read the {them} {where} before relying on this.", "open")
        return Line("No warnings.", "quiet")


def findings_table(findings: Iterable[Finding]) -> Table:
    return tabulate_rows("findings", "Findings", FINDING_FIELDS, findings)


def envelope(origin: Origin, findings: Sequence[Finding], error: Exception | None = None) -> dict[str, Any]:
    """The keys that every JSON document starts with."""
    if isinstance(error, EvaluationError):
        findings = error.findings
    return {
        "format": origin.format,
        "id": origin.id,
        "title": origin.title or None,
        "date": origin.date or None,
        "file": origin.file,
        "version": __version__,
        "input_sha256": origin.sha256,
        "overrides": list(origin.overrides),
        "status": status_of(findings) if error is None else "failed",
        "error": None if error is None else str(error),
        "findings": findings_table(findings),
    }
