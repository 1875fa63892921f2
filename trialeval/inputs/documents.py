"""What every YAML file of ours has: a format, an identity, a ship, and options for its tables."""

import os
import re
from collections.abc import Collection, Iterable
from contextlib import suppress

from trialeval.core.errors import InputError, Place
from trialeval.core.findings import listing
from trialeval.core.provenance import Origin
from trialeval.core.units import SEA_WATER_DENSITY
from trialeval.model.keys import KEYS, Key, in_own_place, keys_under
from trialeval.model.quantities import MASS, VOLUME
from trialeval.model.rules import RULES
from trialeval.model.trial import Ship
from trialeval.parsing.numbers import CellError
from trialeval.parsing.reader import STANDARD_INPUT, Reader, display_name, quoted, shell_word
from trialeval.parsing.section import Section, plain_number
from trialeval.parsing.stamps import read_stamp
from trialeval.parsing.tables import header_score, is_workbook
from trialeval.parsing.yaml_tree import Node, overridden, parse_yaml

from .columns.headers import ColumnNames
from .columns.options import SHARED_KEYS

FORMATS = {spelling: number for number in RULES for spelling in (f"{number}", f"{number}.0")}
COMMON_KEYS = ("id", "title", "date", "format", "ship", *SHARED_KEYS)
TRIAL_FILE_KEYS = tuple(key for key in keys_under("") if key not in COMMON_KEYS)
TEST_KEYS = ("trial", "log", "test_signal", "current", "calibration", "conventions")  # of a quasi-steady test
TEST_SHIP_KEYS = ("propeller_diameter", "length", "shaft_height", "shafts", "pitch", "shaft_efficiency")
_STATED_ENCODING = re.compile(rb"^encoding:[ \t]*['\"]?([\w-]+)", re.MULTILINE)


def read_tree(path: str, overrides: Iterable[str], reader: Reader, named_at: Place | None = None) -> Node:
    data = reader.read_bytes(path, named_at)
    file = display_name(path)
    if is_workbook(data) or path.lower().endswith((".csv", ".tsv")):
        remedy = f"Write a trial file around it, with `trialeval init --from {shell_word(path)}`."
        raise InputError.at(Place(file), "this is a table, not a trial file", remedy)
    if stated := _STATED_ENCODING.search(data):
        reader.encoding = stated[1].decode()
    # Text pasted from a letter has no-break spaces, which YAML does not take for blanks.
    root = parse_yaml(
        reader.decode(data, file, None, header_score(ColumnNames("runs"))).replace("\xa0", " "), file, reader
    )
    if not isinstance(root.value, dict):
        cause = "the file is empty" if root.value is None else "this is not a trial file: it has no keys"
        raise InputError.at(root.place, cause, "Start from the template that `trialeval init` writes.")
    for setting in overrides:
        root = overridden(root, setting, reader)
    return root


def open_document(tree: Node, keys: Collection[str], reader: Reader) -> Section:
    # A later format may have other keys, so its number is looked at before they are.
    stated = tree.value.get("format") if isinstance(tree.value, dict) else None
    number = "1" if stated is None or stated.value is None else str(stated.value)
    if stated is not None and number not in FORMATS:
        cause = f"format {quoted(number[:20])} is not known to this version, which reads formats {listing(RULES)}"
        raise InputError.at(stated.place, cause, "Upgrade trialeval, or correct the number.")
    reader.format = FORMATS[number]
    return Section(tree, "", (*COMMON_KEYS, *keys), reader)


def default_id(path: str) -> str:
    return "stdin" if path == STANDARD_INPUT else os.path.splitext(os.path.basename(path))[0]


def read_origin(root: Section, path: str, overrides: Iterable[str]) -> Origin:
    """To be called once every file has been read, for the sake of the hash."""
    identity, title, date = (" ".join((root.text(key) or "").split()) for key in ("id", "title", "date"))
    reader = root.reader
    return Origin(
        identity or default_id(path),
        path,
        reader.sha256,
        title,
        date,
        tuple(overrides),
        tuple(reader.digests),
        reader.format,
        reader.inputs,
    )


def key_of(section: Section, name: str) -> Key:
    return KEYS[in_own_place(section.path(name))]


def subsection(parent: Section, name: str) -> Section:
    """The section under this key, with the keys that the table has for it."""
    return parent.section(name, keys_under(in_own_place(parent.path(name))))


def quantity_at(section: Section, name: str, possible: tuple[float, float] | None = None) -> float | None:
    """A key's value in SI, by its kind in the table. `possible` decides what `9,000` means."""
    if name not in section:
        return None
    kind = key_of(section, name).kind
    assert kind is not None
    return section.quantity(name, kind, possible)


def word_at(section: Section, name: str, default: str | None = None) -> str:
    """One of the options that the table has for this key."""
    return section.choice(name, key_of(section, name).options, default)


def read_ship(section: Section) -> Ship:
    section.require("propeller_diameter", "7.05 m")
    shafts = section.integer("shafts", 1, 8) or 1
    section.means("shafts", str(shafts), usual="1")
    return Ship(
        propeller_diameter=quantity_at(section, "propeller_diameter") or 1.0,
        length=quantity_at(section, "length"),
        shaft_height=quantity_at(section, "shaft_height", (0.02, 19)),
        shafts=shafts,
        pitch=word_at(section, "pitch"),
    )


def with_twin_columns(ship: Ship, section: Section) -> Ship:
    if "shafts" in section and ship.shafts != 2:
        section.problem("shafts", "the table has port and starboard columns", "Write `shafts: 2`.")
    return ship._replace(shafts=2)


def note_single_torque(ship: Ship, reader: Reader) -> None:
    read = {reading.quantity for reading in reader.readings}
    if ship.shafts > 1 and "shaft_torque" in read and "shaft_power" not in read:
        message = f"The one torque column was taken for the sum over {ship.shafts} shafts."
        reader.note("reading", message, "If it is one shaft's, give a port and a starboard column.")


def read_density(section: Section) -> float:
    return quantity_at(section, "water_density") or SEA_WATER_DENSITY


def read_displacement(section: Section, key: str, density: float, ship: Ship) -> float | None:
    """The displaced volume, given as that or as a mass. The propeller tells a ship from her model."""
    low, high = ship.propeller_diameter**3, 2e4 * ship.propeller_diameter**3
    if not (section.text(key) or "").lower().endswith(("t", "kg", "ton", "tons", "tonne", "tonnes")):
        return section.quantity(key, VOLUME, (low, high))
    mass = section.quantity(key, MASS._replace(default_unit="t"), (low * density, high * density))
    return None if mass is None else mass / density


def read_share(section: Section, key: str, usual: float = 0.0) -> float | None:
    """A share such as `2 %`. It needs its sign, since 0.5 may mean a half or half a per cent."""
    if not (section.text(key) or "%").endswith("%"):
        section.problem(key, "this is a share, and needs its % sign", "Write it as in `1 %`.")
        return None
    share = quantity_at(section, key)
    if share is not None:
        section.means(key, plain_number(share), plain_number(usual))
    return share


def read_time_zone(section: Section) -> float | None:
    """`trial.time_zone`, in seconds east of UTC."""
    text = section.text("time_zone")
    if text is None:
        return None
    with suppress(CellError):
        zone = read_stamp(f"00:00 {text}").zone
        if zone is not None:
            return zone
    section.problem("time_zone", f"{quoted(text)} is no time zone", 'Write it as in "+08:00", "-03:30" or UTC.')
    return None


def says(root: Section, name: str, key: str, word: str) -> bool:
    """Whether a key has this word, in its own place or its old one. The section's reader reports what is wrong."""
    sections = [root.section(own, None) for own in (name, "traditional") if root.holds_mapping(own)]
    return any((section.text(key) or "").lower() == word for section in sections)
