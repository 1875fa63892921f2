"""Where a result came from: its files, and how their columns were read."""

from typing import NamedTuple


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


class ColumnReading(NamedTuple):
    """How one column of a table was understood."""

    table: str
    header: str
    quantity: str | None
    unit: str | None
    unit_from: str | None
    first_cell: str
