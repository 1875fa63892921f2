"""How a table's headers are understood. The caller supplies the meanings."""

from collections.abc import Collection
from typing import NamedTuple, Protocol

IGNORE = "ignore"

HEADER_DEPTH = 400  # how far down, or to the right, a header is looked for


class Header(NamedTuple):
    quantity: str
    side: str | None = None
    unit: str | None = None
    implied_unit: str | None = None
    mapped: bool = False
    is_vague: bool = False  # it gives way to a column that names the quantity more exactly
    is_last_resort: bool = False  # it gives way to a vague one too
    is_numbered: bool = False  # its side stands for a number, as in `RPM 1`
    remark: str | None = None  # what stands in a mapped header's brackets, and is no unit

    @property
    def name(self) -> str:
        return f"{self.quantity}_{self.side}" if self.side else self.quantity


class Naming(Protocol):
    @property
    def quantities(self) -> Collection[str]: ...

    def recognise(self, text: str) -> Header | None: ...

    def measures(self, header: Header, unit: str) -> bool: ...
