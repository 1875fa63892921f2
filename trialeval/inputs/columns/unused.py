"""Says what a table holds beyond what was read. What could change the answer is a warning."""

import os
import re
from collections.abc import Mapping, Sequence

from trialeval.core.findings import listing
from trialeval.inputs.columns.headers import same_header
from trialeval.inputs.columns.languages import translated
from trialeval.parsing.layout import CellColumn, CellTable
from trialeval.parsing.naming import IGNORE
from trialeval.parsing.numbers import looks_numeric
from trialeval.parsing.reader import Reader, quoted

MOST_LISTED = 30
REMARKS = re.compile(r"(?i)\b(?:remarks?|comments?|notes?|bemerkung\w*|remarques?|observa\w+)\b|备注|備[考註注]|비고")
_SECOND_OF = re.compile(r"(?i)(?:no\.? ?|#)?(?<![\d.])[12](?![\d.])")
_WIND = re.compile(r"(?i)wind|anemo")
_NAME_IT = "If one of them is needed, name it under `columns`. If not, write `columns: {HEADER: ignore}`."


def cut_short(words: Sequence[str], most: int = MOST_LISTED) -> str:
    return listing([*words[:most], f"{len(words) - most} more"] if len(words) > most else words)


def account_for_the_rest(
    table: CellTable, name: str, unread: list[CellColumn], read: Mapping[str, CellColumn], reader: Reader
) -> None:
    reader.notes += [mark for mark in table.marks if mark not in reader.notes]
    # A run's remark is shown beside it, if it is suspect.
    needless = [column for column in unread if not (name == "runs" and REMARKS.search(column.text))]
    if needless:
        names = [quoted(column.text) if column.text else "one without a header" for column in needless]
        message = f"Columns of {name} that are not needed: {cut_short(names)}."
        reader.note(
            "unused-columns",
            message,
            "If one of them is, name it under `columns`.",
            unread=(("column", len(needless)),),
        )
    if doubtful := [quoted(column.text) for column in unread if _could_matter(column, read, name)]:
        message = f"Columns of {name} that were not read, and could change the answer: {cut_short(doubtful)}."
        reader.warn("unused-columns", message, _NAME_IT)
    if skipped := table.skipped:
        shown = cut_short([f"{place.within_file} ({quoted(text)})" for place, text in skipped], 10)
        message = f"Taken for remarks in {os.path.basename(skipped[0][0].file)}: {shown}."
        reader.note(
            "skipped-rows", message, "If one of them is a run, give it its values.", unread=(("row", len(skipped)),)
        )


def _could_matter(column: CellColumn, read: Mapping[str, CellColumn], table_name: str) -> bool:
    """Numbers that look like a second shaft's power, or like the wind of runs that were read without it."""
    is_ignored = column.header and column.header.quantity == IGNORE
    if is_ignored or "shaft_speed" not in " ".join(read) or not any(map(looks_numeric, column.cells[:50])):
        return False
    if (
        table_name == "runs"
        and _WIND.search(translated(column.text))
        and not any("wind_speed" in name for name in read)
    ):
        return True
    power = read.get("shaft_power") or read.get("shaft_torque")
    if power is None or not _SECOND_OF.search(column.text):
        return False
    return same_header(*(_SECOND_OF.sub("", one.text) for one in (column, power)))
