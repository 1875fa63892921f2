"""Findings: what the reader of a result has to know about it."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from functools import partial
from typing import Any

from .units import KNOT

Figure = tuple[Any, Any, str]  # a finding's value, its limit and their unit
LEAST_EFFECT = 0.03 * KNOT  # what moves the speed by less is not worth a warning


@dataclass(frozen=True)
class Finding:
    """One observation. `code` is stable; `value` and `limit` are in `unit`, and None where none applies."""

    code: str
    severity: str
    message: str
    remedy: str
    runs: tuple[int, ...] = ()
    value: float | None = None
    limit: float | None = None
    unit: str = ""
    # These are not public.
    is_in_answer: bool = field(default=False, repr=False)  # a note that is given with the answer, and not apart
    is_signed: bool = field(default=False, repr=False)  # a note that stands on the page that is signed
    is_technical: bool = field(default=False, repr=False)  # a note for an expert who looks into the fit
    withholds_verdict: bool = field(default=False, repr=False)
    # Of a note on parts of a table that are not needed, such as `(("column", 3),)`. The screen only counts them.
    unread: tuple[tuple[str, int], ...] = field(default=(), repr=False)


def _finding(
    severity: str,
    code: str,
    message: str,
    remedy: str,
    runs: Iterable[int] = (),
    figure: Figure = (None, None, ""),
    **properties: Any,
) -> Finding:
    value, limit = (None if number is None else float(number) for number in figure[:2])
    return Finding(
        code, severity, message, remedy, tuple(sorted(map(int, runs))), value, limit, figure[2], **properties
    )


note = partial(_finding, "note")
warning = partial(_finding, "warning")


def warnings_first(findings: Iterable[Finding]) -> tuple[Finding, ...]:
    return tuple(sorted(findings, key=lambda finding: finding.severity != "warning"))


def warning_codes(findings: Iterable[Finding]) -> set[str]:
    return {finding.code for finding in findings if finding.severity == "warning"}


def status_of(findings: Iterable[Finding]) -> str:
    return "doubtful" if any(finding.severity == "warning" for finding in findings) else "ok"


def fails_strictly(status: str, verdict: str | None) -> bool:
    return status != "ok" or verdict == "not-met"


def listing(words: Iterable[object], conjunction: str = "and") -> str:
    """`a, b and c`."""
    *first, last = [str(word) for word in words] or [""]
    return f"{', '.join(first)} {conjunction} {last}" if first else last


def name_runs(numbers: Iterable[int], start: str = "run", labels: Mapping[int, str] = {}) -> str:
    """`run 3`, or `runs 1 and 2`; a long list is cut short. A run that has a label is called by it."""
    names = [labels.get(number, str(number)) for number in sorted(numbers)]
    if len(names) > 12:
        names[10:] = [f"{len(names) - 10} more"]
    return f"{start}{'s' if len(names) > 1 else ''} {listing(names)}"


def counted(count: int, noun: str) -> str:
    return f"{count} {noun}{'' if count == 1 else 's'}"
