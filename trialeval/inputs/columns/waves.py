"""Which of a table's columns hold the wind sea, and which the swell. One table may have both, and their total."""

from collections.abc import Mapping

from trialeval.model.conventions import WAVE_SYSTEMS
from trialeval.model.quantities import WAVE_KINDS, WAVE_QUANTITIES
from trialeval.model.wave_names import NAMED_SYSTEMS
from trialeval.parsing.layout import CellColumn, CellTable

from .headers import ColumnNames

# The starts of the quantities' names, the most exact first.
_OWN = {"sea": ("wind_wave_", "sea_"), "swell": ("swell_", "swell_wave_")}
_UNNAMED = ("", "combined_wave_")


def tell_total_from_swell(table: CellTable) -> None:
    """The NDBC's SwH is the swell's height, and the ECMWF's swh that of all waves."""
    for column in table.columns:
        header = column.header
        if header and header.quantity == "swell_wave_height" and column.text[:3] in ("swh", "SWH"):
            column.header = header._replace(quantity="combined_wave_height")


def _parts(columns: Mapping[str, CellColumn], starts: tuple[str, ...]) -> dict[str, str]:
    """For each part, the first of these quantities that has a column. One that the user has named comes first."""
    found = {}
    for part in WAVE_KINDS:
        names = [start + part for start in starts if start + part in columns]
        names.sort(key=lambda name: not _is_mapped(columns[name]))
        if names:
            found[part] = names[0]
    return found


def _is_mapped(column: CellColumn) -> bool:
    return bool(column.header and column.header.mapped)


def own_columns(columns: Mapping[str, CellColumn], system: str) -> dict[str, str]:
    """The names of the columns whose headers name this system, by their parts."""
    return _parts(columns, _OWN[system])


def unnamed_columns(columns: Mapping[str, CellColumn]) -> dict[str, str]:
    """Those of the columns that name no system. They hold the total, unless the table is one system's."""
    return _parts(columns, _UNNAMED)


def columns_of_system(columns: Mapping[str, CellColumn], system: str) -> dict[str, str]:
    """The names of the columns to read where a table is given for this system, by their parts."""
    own, unnamed = own_columns(columns, system), unnamed_columns(columns)
    other = own_columns(columns, next(name for name in WAVE_SYSTEMS if name != system))
    mapped = {part: name for part, name in unnamed.items() if _is_mapped(columns[name])}
    if "height" in own and ("height" in unnamed or "height" in other):
        return own | mapped
    if "height" in own or "height" in unnamed:
        return unnamed | own | mapped
    return other | unnamed | own


def is_total(columns: Mapping[str, CellColumn], system: str) -> bool:
    """Whether the sea's height has to be found from the total's and the swell's."""
    name = columns_of_system(columns, system).get("height")
    if system != "sea" or name is None or _is_mapped(columns[name]):
        return False
    return name == unnamed_columns(columns).get("height") and "height" in own_columns(columns, "swell")


def settle_waves_of_runs(columns: dict[str, CellColumn], knows_names: bool) -> None:
    """Gives a run table's columns of waves the names `sea_…` and `swell_…`, and sets the rest aside."""
    for system in WAVE_SYSTEMS if knows_names else ():
        starts: tuple[str, ...] = _OWN[system]
        if system == "sea" and "wind_wave_height" not in columns:
            starts = ("sea_", "wind_wave_", "combined_wave_")
        chosen = _parts(columns, starts)
        for part, name in chosen.items() if "height" in chosen else ():
            column = columns[f"{system}_{part}"] = columns[name]
            column.is_stand_in = name.startswith(NAMED_SYSTEMS)
            column.header = column.header and column.header._replace(quantity=f"{system}_{part}")
    for name in [name for name in columns if name.startswith(NAMED_SYSTEMS)]:
        del columns[name]


def names_waves(header: str) -> bool:
    """Whether a header can only mean waves. A ship's log may have a `height` or a `direction` of something else."""
    found = ColumnNames("waves").recognise(header)
    if found is None or found.quantity not in WAVE_QUANTITIES:
        return False
    return not (found.is_vague and found.quantity in WAVE_KINDS)
