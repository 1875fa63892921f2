"""The two ways in which a command fails: bad input, and data that support no evaluation."""

from __future__ import annotations

import os
from collections.abc import Iterable
from typing import TYPE_CHECKING, NamedTuple

if TYPE_CHECKING:
    from .findings import Finding

MOST_PROBLEMS_SHOWN = 50
EXTRAS = {"report": "matplotlib jinja2", "excel": "openpyxl python-calamine xlrd", "nmea": "pynmea2"}


class Place(NamedTuple):
    """A file, and a line or cell in it."""

    file: str
    spot: str = ""
    line: int = 0  # 0 where the spot is no line of text
    sheet: str = ""  # in words

    @classmethod
    def on_line(cls, file: str, line: int, column: int | None = None) -> Place:
        return cls(file, f"line {line}" if column is None else f"line {line}, column {column}", line)

    @property
    def within_file(self) -> str:
        return ", ".join(filter(None, (self.sheet, self.spot)))

    def __str__(self) -> str:
        return ", ".join(filter(None, (self.file, self.within_file)))


class Problem(NamedTuple):
    place: Place
    cause: str
    remedy: str
    is_misspelt: bool = False  # a key, a choice or the syntax is wrong, whatever the trial
    topic: str = ""  # such as a column. Problems with the same topic and remedy are given in one message

    def __str__(self) -> str:
        return f"{self.place}: {self.cause}. {self.remedy}"


class InputError(Exception):
    """Input that cannot be read. The text has a line for each problem: file, place, cause and remedy."""

    def __init__(self, problems: Iterable[Problem]) -> None:
        self.problems = tuple(dict.fromkeys(problems))
        super().__init__(self.problems)

    @classmethod
    def at(cls, place: Place, cause: str, remedy: str, is_misspelt: bool = False) -> InputError:
        return cls([Problem(place, cause, remedy, is_misspelt)])

    def __str__(self) -> str:
        groups: dict[tuple[str, ...], list[Problem]] = {}
        for problem in self.problems:
            groups.setdefault((problem.place.file, problem.topic or problem.cause, problem.remedy), []).append(problem)
        lines = [_one_message(*group) for group in groups.values()]
        if len(lines) > MOST_PROBLEMS_SHOWN:
            lines[MOST_PROBLEMS_SHOWN:] = [f"... and {len(lines) - MOST_PROBLEMS_SHOWN} more problems."]
        return "\n".join(lines)


def _one_message(first: Problem, *rest: Problem) -> str:
    spots = [problem.place.spot for problem in rest]
    if len(spots) > 4:
        spots[4:] = [f"{len(spots) - 4} more"]
    return f"{first} Likewise: {'; '.join(spots)}." if rest else str(first)


class MissingExtraError(InputError):
    """The input may be sound, and only a library is lacking."""


class EvaluationError(Exception):
    """Data that support no evaluation. `findings` holds what was found before it stopped."""

    def __init__(self, cause: str, remedy: str, findings: Iterable[Finding] = ()) -> None:
        self.cause = cause
        self.remedy = remedy
        self.findings = tuple(findings)
        super().__init__(cause, remedy, self.findings)

    def after(self, findings: Iterable[Finding]) -> EvaluationError:
        return EvaluationError(self.cause, self.remedy, [*findings, *self.findings])

    def __str__(self) -> str:
        return f"{self.cause}. {self.remedy}"


def missing_extra(place: str, error: ImportError, extra: str) -> InputError:
    package = (error.name or extra).partition(".")[0].replace("_", "-")
    if not isinstance(error, ModuleNotFoundError):
        cause = f"a library of trialeval[{extra}] is installed, and cannot be loaded: {error}"
        remedy = (
            f"Run `pip install --force-reinstall {EXTRAS[extra]}`. On Windows, a DLL may need the Microsoft Visual C++ "
            "Redistributable."
        )
        return MissingExtraError.at(Place(place), cause, remedy)
    remedy = (
        f'Install trialeval[{extra}]: run `pip install ".[{extra}]"` in its folder, or `pip install {EXTRAS[extra]}`.'
    )
    return MissingExtraError.at(Place(place), f"this needs {package}, which is not installed", remedy)


def is_locked(error: OSError, path: str) -> bool:
    """Whether another program holds the file open. Windows says no more than that access is denied."""
    return os.name == "nt" and isinstance(error, PermissionError) and os.path.isfile(path)


LOCKED = "another program, such as Excel, has this file open and locks it", "Close it there, and try again."
