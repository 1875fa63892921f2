"""Where a result came from: its files, and how their columns were read."""

from enum import Enum
from typing import Any, NamedTuple


class InputFile(NamedTuple):
    sha256: str
    content: bytes | None  # None for a log, which is too long to keep


class Inputs(NamedTuple):
    """All that an evaluation has read. A file's name is its path as seen from the trial file, which comes first."""

    files: dict[str, InputFile]
    run_means: dict[str, dict[str, Any]]  # in place of a log, by the name of the trial file that names it
    is_closed: bool = False  # these are all that may be read, as when a report is checked
    mistakes: frozenset[Enum] = frozenset()  # of the release that wrote that report, where they are to be repeated


class Origin(NamedTuple):
    """What was evaluated, and where it came from."""

    id: str
    file: str
    sha256: str | None = None
    title: str = ""
    date: str = ""
    overrides: tuple[str, ...] = ()
    paths: tuple[str, ...] = ()  # every file that was read
    format: int = 1  # of the trial file
    inputs: Inputs | None = None
    exclude: str = ""  # on the command line


class ColumnReading(NamedTuple):
    """How one column of a table was understood."""

    table: str
    header: str
    quantity: str | None
    unit: str | None
    unit_from: str | None
    first_cell: str
