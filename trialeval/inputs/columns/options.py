"""What a trial file says about its tables: `columns`, `units` and the like."""

from collections.abc import Callable, Mapping
from typing import NamedTuple

from trialeval.core.errors import InputError, Place
from trialeval.core.units import LARGEST, POSITIVE
from trialeval.model.quantities import TWIN_QUANTITIES, VOCABULARIES
from trialeval.parsing.naming import IGNORE
from trialeval.parsing.reader import nearest, quoted
from trialeval.parsing.section import Section
from trialeval.parsing.stamps import DATE_ORDERS
from trialeval.parsing.unit_names import unit_size
from trialeval.parsing.yaml_tree import Node

from .headers import ColumnNames, recognise

SHARED_KEYS = ("columns", "units", "encoding", "decimal", "date_order", "sources")
SOURCE_KEYS = (
    "speed_over_ground",
    "heading",
    "wind",
    "shaft_speed",
    "shaft_power",
    "shaft_torque",
    "speed_log",
    "water_depth",
)
TABLE_KEYS = ("file", "sheet", *SHARED_KEYS)


class TableOptions(NamedTuple):
    """What the user says about a table, beyond what it says itself."""

    naming: ColumnNames
    units: Mapping[str, Node] = {}
    mapped_at: Place | None = None
    sheet: str | None = None
    encoding: str | None = None
    decimal: str | None = None
    date_order: str | None = None
    wind_angles: str | None = None  # `from` or `towards`; None where the file does not say
    sources: Mapping[str, Node] = {}  # by quantity, where a log has several
    other_mappings: tuple[tuple[str, str], ...] = ()  # header and quantity, for the tables beside the runs
    pick_sheet: Callable[[Mapping[str, str]], str | None] | None = None
    name: str = "log"  # of a record by time, in messages
    has_waves: bool = False  # a log's columns of waves will be read apart

    def for_other_table(self, vocabulary: str) -> "TableOptions":
        mapping = tuple(pair for pair in self.other_mappings if pair[1] in VOCABULARIES[vocabulary])
        return self._replace(naming=ColumnNames(vocabulary, mapping), mapped_at=None)


def read_options(section: Section, inherited: TableOptions) -> TableOptions:
    """The options in a section, over those from further out."""
    options = inherited
    problems = len(section.reader.problems)
    if "columns" in section:
        mapping = _read_mapping(section.section("columns", None), inherited.naming.vocabulary)
        own = tuple(
            pair for pair in mapping if pair[1] == IGNORE or ColumnNames(inherited.naming.vocabulary).recognise(pair[1])
        )
        naming = inherited.naming._replace(mapping=own + inherited.naming.mapping)
        others = tuple(pair for pair in mapping if pair not in own)
        options = options._replace(naming=naming, mapped_at=section.place_of("columns"), other_mappings=others)
    if "units" in section:
        units = section.section("units", None)
        stated = {key: units.members[key] for key in units.members if units.text(key) is not None}
        options = options._replace(units={**inherited.units, **stated})
    if "sources" in section:
        options = options._replace(sources={**inherited.sources, **section.section("sources", SOURCE_KEYS).members})
    if "decimal" in section:
        options = options._replace(decimal={"point": ".", "comma": ","}[section.choice("decimal", ("point", "comma"))])
    if section.holds_mapping("trial") and "wind_angles" in (trial := section.section("trial", None)):
        options = options._replace(wind_angles=trial.choice("wind_angles", ("from", "towards")))
    if "date_order" in section:
        options = options._replace(date_order=section.choice("date_order", DATE_ORDERS))
    if len(section.reader.problems) > problems:  # the tables would be misread, and give false errors
        section.reader.stop_on_problems()
    return options._replace(sheet=section.text("sheet"), encoding=section.text("encoding") or inherited.encoding)


def _read_mapping(section: Section, vocabulary: str) -> tuple[tuple[str, str], ...]:
    """`quantity: header`, `header: quantity`, `header: ignore`, or `quantity: [port, starboard]`."""
    naming = ColumnNames(vocabulary)
    pairs = []
    for key in section.members:
        if section.holds_mapping(key) and key in VOCABULARIES[vocabulary]:
            pairs += _scaled(section.section(key, ("header", "scale", "full_scale")), key, vocabulary)
            continue
        headers = [item.value.strip() for item in section.items(key) if isinstance(item.value, str)]
        quantity = naming.recognise(key)
        other = recognise(headers[0], naming) if len(headers) == 1 else None
        key_is_ours = quantity is not None and (key.startswith(quantity.quantity) or other is None)
        if headers == [IGNORE]:
            pairs.append((key, IGNORE))
        elif quantity and len(headers) == 2 and quantity.name in TWIN_QUANTITIES:
            pairs += [(headers[0], f"{quantity.name}_port"), (headers[1], f"{quantity.name}_starboard")]
        elif len(headers) != 1:
            section.problem(key, "one header is expected here", "Give one; with brackets or commas, in quotes.")
        elif key_is_ours:
            pairs.append((headers[0], key))
        elif other:
            pairs.append((key, headers[0]))
        elif vocabulary in ("runs", "log") and any(key in names for names in VOCABULARIES.values()):
            pairs.append((headers[0], key))
        else:
            cause = f"neither {quoted(key)} nor {quoted(headers[0])} is a known quantity"
            section.problem(key, cause, nearest(key if key.islower() else headers[0], VOCABULARIES[vocabulary]))
    return tuple(pairs)


def _scaled(section: Section, quantity: str, vocabulary: str) -> list[tuple[str, str]]:
    """`scale` is what a reading of 1 stands for, and `full_scale` what one of 100 does."""
    section.require("header", "Load")
    if "scale" in section and "full_scale" in section:
        section.problem("scale", "one of scale and full_scale is expected", "Write, say, `full_scale: 9000 kW`.")
    header = section.text("header")
    if header and "scale" not in section and "full_scale" not in section:
        return [(header, quantity)]
    entry = VOCABULARIES[vocabulary][quantity]
    kind = entry.kind._replace(low=POSITIVE, high=LARGEST, default_unit=None)
    size = section.quantity("scale", kind) or (section.quantity("full_scale", kind) or 0.0) / 100
    size /= unit_size(entry.unit, kind.dimension) or 1.0
    return [(header, f"{quantity} [{size:.10g} × {entry.unit}]")] if header and size else []


def table_source(
    parent: Section, key: str, options: TableOptions, more_keys: tuple[str, ...] = ()
) -> tuple[Node, TableOptions, Section | None]:
    """The table itself, and its options where it is given as `{file: ..., sheet: ...}`."""
    if not parent.holds_mapping(key):
        return parent.members[key], options, None
    section = parent.section(key, (*TABLE_KEYS, *more_keys))
    if "table" in section and "file" in section:
        section.problem("table", "the file is named too", "Keep one of the two.")
    if "file" not in section and "table" not in section:
        remedy = "Give the table as a block after `|`, as a list of mappings, or as `file: runs.csv`."
        raise InputError.at(section.place, f"{section.name} names no table", remedy)
    return section.members.get("file") or section.members["table"], read_options(section, options), section
