"""The tables of `trialeval batch` for people."""

from collections.abc import Mapping, Sequence
from typing import Any

from trialeval.core.findings import counted
from trialeval.render.table import Field, Fields, Table, from_records, tabulate_rows

from .changes import TrialChange
from .rows import ROW_FIELDS

_SHOWN = [
    next(field for field in ROW_FIELDS if field.name == name)
    for name in ("id", "deciding_speed", "reference_power", "verdict", "status")
]
_SHOWN.insert(3, Field("is_corrected", "", "", str))
_CHANGE_FIELDS: Fields[TrialChange] = (
    Field("id", "trial", "", lambda change: change.id),
    Field("changed", "changed", "", lambda change: change.kinds),
    Field("speed_change", "speed by kn", "", lambda change: change.speed_change, 3),
    Field("details", "from and to", "", lambda change: change.details),
)


def shown_part(row: Mapping[str, Any]) -> dict[str, Any]:
    shown = {
        key: row.get(key) for field in _SHOWN for key in (field.key(), *([field.key("radius")] if field.radius else []))
    }
    codes = dict.fromkeys([*row["warnings"], *(code for code in row["findings"] if code == "unit-assumed")])
    return shown | {
        "is_corrected": "*" if row["steps"] else "",
        "status": f"{row['status']}: {', '.join(codes)}".removesuffix(": "),
    }


def trials_table(rows: Sequence[dict[str, Any]]) -> Table:
    note = "The power is the contract's, or else the mean of the runs. ± is the 95 % interval."
    note += " Speeds and verdicts are for the trial's conditions"
    note += ", or with * for the contract's." if any(row["is_corrected"] for row in rows) else "."
    return from_records("trials", "Speed in no wind and slack water", _SHOWN, rows, note)


def changes_table(changes: Sequence[TrialChange], old: str) -> Table:
    return tabulate_rows("changes", f"{counted(len(changes), 'trial')} changed since {old}", _CHANGE_FIELDS, changes)


def summary(statuses: Mapping[str, int]) -> str:
    counts = ", ".join(f"{statuses[status]} {status}" for status in ("ok", "doubtful", "failed"))
    return f"{counted(sum(statuses.values()), 'trial')}: {counts}."


def answer_sheet(rows: Sequence[dict[str, Any]]) -> Table:
    names = "id deciding_speed reference_power agreed_speed verdict shortfall penalty currency status warnings error"
    names += " ship_name hull_number draught"
    return from_records("answers", "", ROW_FIELDS, rows).view(names)
