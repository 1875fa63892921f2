"""A logger's own verdict on its values: a column of quality, status or validity."""

import re
from collections.abc import Iterable
from typing import NamedTuple

from trialeval.inputs.columns.headers import ColumnNames
from trialeval.inputs.columns.unused import cut_short
from trialeval.parsing.reader import Reader, quoted

_HEADER = re.compile(
    r"(?i)(.*?)[\s_.-]*(quality|qual|status|valid(?:ity)?|fix|flag|qc)(?:[\s_.-]*(?:flag|code|quality))?"
)
_BAD = re.compile(r"(?i)bad|uncertain|invalid|void|question|suspect|fail|err|fault|stale|no.?fix|not |false|(v|n|no)$")
_GOOD = re.compile(r"(?i)good|ok|valid|true|normal|(a|y|yes|)$")
_OPC_GOOD = 192
_INSTRUMENTS = {
    "gps": "speed_over_ground",
    "gnss": "speed_over_ground",
    "wind": "wind_speed",
    "anemometer": "wind_speed",
}


class Quality(NamedTuple):
    subject: str  # the rest of its header, such as `SOG`; empty where it is of the whole row
    least_good: float | None  # where it has numbers

    def is_bad(self, cell: str) -> bool:
        cell = cell.strip(' "')
        if cell.isascii() and cell.isdigit():
            return self.least_good is not None and int(cell) < self.least_good
        return bool(_BAD.match(cell))

    def quantity(self, naming: ColumnNames) -> str | None:
        header = naming.recognise(self.subject)
        return header.name if header else _INSTRUMENTS.get(self.subject.lower())


def quality_in(header: str, cells: Iterable[str], reader: Reader) -> Quality | None:
    """None for another kind of column, and for one whose codes are not known."""
    found = _HEADER.fullmatch(header.strip())
    if found is None:
        return None
    codes = {cell.strip() for cell in cells}
    subject = "gps" if found[2].lower() == "fix" and not found[1] else found[1]
    if not all(code.isascii() and code.isdigit() for code in codes - {""}):
        is_known = any(_BAD.match(code) or _GOOD.match(code) for code in codes - {""})
        return Quality(subject, None) if is_known else None
    if str(_OPC_GOOD) in codes:
        return Quality(subject, _OPC_GOOD)
    if re.search("(?i)valid|fix|gps|gnss", header):
        return Quality(subject, 1)
    if len(codes - {""}) > 1:
        message = (
            f"The column {quoted(header)} has the codes {cut_short(sorted(codes), 6)}, whose meaning is not known."
        )
        reader.warn("unused-columns", f"{message} No value was left out for them.", "Remove the rows that are bad.")
    return None
