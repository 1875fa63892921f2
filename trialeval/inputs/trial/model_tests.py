"""`model_tests`: each test with its loading and its kind of power."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from trialeval.core.errors import InputError, Place
from trialeval.core.units import Kind
from trialeval.inputs.columns.columns import Columns
from trialeval.inputs.columns.options import TableOptions, table_source
from trialeval.inputs.documents import read_displacement
from trialeval.model.contract import POWER_PLACES, USUAL_SHAFT_EFFICIENCY, Engine, shaft_power_per
from trialeval.model.mistakes import Mistake
from trialeval.model.model_tests import MODEL_TEST, SAME_DRAUGHT, TEST_DRAUGHTS, Loading, ModelTest
from trialeval.model.quantities import DRAUGHT
from trialeval.model.trial import Ship
from trialeval.parsing.reader import quoted
from trialeval.parsing.section import Section
from trialeval.parsing.tables import read_table
from trialeval.parsing.yaml_tree import Node
from trialeval.physics.tables import Tabulated

from .side_tables import rows_in_words
from .tank_tables import own_columns, own_rows
from .tank_words import Wanted, displacement_in, draught_in, kind_of_power, margin_in

_KEYS = ("table", "draught", "draught_aft", "draught_fore", "displacement", "power_at", "sea_margin")
_MARGIN = Kind("number", "%", 0, 0.6)
_EFFECTIVE = (
    "Give the delivered, shaft or brake power. The effective power lacks the propeller's efficiency, which differs "
    "between the draughts."
)


class TestContext(NamedTuple):
    """What the rest of the file says, for the reading of its tests."""

    ship: Ship
    engine: Engine
    draughts: Mapping[str, float | None]  # at which the tests for the trial and the contract are needed
    density: float  # in which a mass floats


class _ReadTest(NamedTuple):
    test: ModelTest  # with the powers of its table
    kind: str | None  # of those powers, as far as it is stated
    margin_in_title: float | None  # that no key states
    place: Place


def read_model_tests(section: Section, options: TableOptions, context: TestContext) -> dict[str, ModelTest]:
    """By their draught. A test that has a problem is left out."""
    reader = section.reader
    found = {}
    for name in TEST_DRAUGHTS:
        if f"{name}_draught" in section:
            before = len(reader.problems)
            with reader.gathering():
                found[name] = _read_test(section, name, options, context)
            if len(reader.problems) > before:
                reader.rejected.add(f"{name}_draught")
                found.pop(name, None)
    if "trial" not in found or reader.repeats(Mistake.TESTS_AS_BARE_COLUMNS):
        return {name: one.test._replace(in_title=Loading()) for name, one in found.items()}
    _ask_about_margins(section, found)
    return {name: _in_kind_of_trial_test(section, name, one, found["trial"], context) for name, one in found.items()}


def _read_test(parent: Section, name: str, options: TableOptions, context: TestContext) -> _ReadTest:
    reader = parent.reader
    key = f"{name}_draught"
    node, options, section = table_source(parent, key, options.for_other_table("model_test"), _KEYS)
    section = section or Section(Node(None, node.file), parent.path(key), None, reader)
    loading = _loading(section, context)
    wanted = Wanted(name, loading.draught or context.draughts.get(name))
    table = read_table(node, options._replace(pick_sheet=wanted.pick), reader)
    title = own_columns(table, wanted, parent.path(key), reader)
    columns = Columns(table, parent.path(key), options, reader)
    _require_columns(columns)
    title.append(columns.by_name["power"].text)
    in_column = own_rows(columns, wanted)
    curve = _curve(parent, key, columns)
    kind = _kind(section, columns)
    margin = _sea_margin(section)
    test = ModelTest(
        Tabulated(curve.x, curve.y / (1 + (margin or 0))),
        loading._replace(draught=loading.draught or in_column),
        Loading(draught_in("; ".join(title)), None, displacement_in("; ".join(title), context.density)),
        sea_margin=margin or 0.0,
        # With a margin, the table's shaft speed is not that of the calm water either.
        shaft_speed=None if margin else _beside_power(columns, "shaft_speed"),
        propulsive_efficiency=_beside_power(columns, "propulsive_efficiency"),
    )
    columns.finish()
    stated = [f"{own} {reader.values[section.path(own)]}" for own in _KEYS if section.path(own) in reader.values]
    parent.means(key, [*rows_in_words(curve, columns), *stated])
    return _ReadTest(test, kind, margin_in(title) if margin is None else None, table.place)


def _loading(section: Section, context: TestContext) -> Loading:
    mean, aft, fore = (section.quantity(key, DRAUGHT) for key in ("draught", "draught_aft", "draught_fore"))
    displacement = read_displacement(section, "displacement", context.density, context.ship)
    if ("draught_aft" in section) != ("draught_fore" in section):
        section.require("draught_aft", "8 m")
        section.require("draught_fore", "6.4 m")
    if aft and fore and mean and abs((aft + fore) / 2 / mean - 1) > SAME_DRAUGHT:
        section.problem("draught", "it is not the mean of draught_aft and draught_fore", "Keep those two alone.")
    if aft and fore:
        return Loading((aft + fore) / 2, aft - fore, displacement)
    return Loading(mean, None, displacement)


def _sea_margin(section: Section) -> float | None:
    if not (section.text("sea_margin") or "%").endswith("%"):
        section.problem("sea_margin", "this is a share, and needs its % sign", "Write it as in `15 %`.")
    return section.quantity("sea_margin", _MARGIN)


def _require_columns(columns: Columns) -> None:
    table, reader = columns.table, columns.reader
    before = len(reader.problems)
    reader.problems += table.row_problems.values()
    effective = [one for one in table.columns if kind_of_power(one.text) == "effective"]
    is_taken = "power" not in columns or columns.by_name["power"] in effective
    if effective and is_taken and not reader.repeats(Mistake.TESTS_AS_BARE_COLUMNS):
        reader.problem(
            effective[0].place, f"{columns.name}: {quoted(effective[0].text)} is an effective power", _EFFECTIVE
        )
    else:
        for name in ("speed", "power"):
            if name not in columns:
                columns.missing(name)
    if len(reader.problems) > before:
        raise InputError(reader.problems[before:])


def _curve(parent: Section, key: str, columns: Columns) -> Tabulated:
    before = len(parent.reader.problems)
    speeds, powers = columns.values("speed"), columns.values("power")
    order = np.argsort(speeds, kind="stable")
    curve = Tabulated(speeds[order], powers[order])
    if len(parent.reader.problems) > before:
        return curve
    if len(set(speeds.tolist())) < len(speeds) - 1:
        remedy = "Give each test a table of its own, or add a column `draught [m]`."
        parent.problem(key, "the speeds come twice, so the table seems to hold several tests", remedy)
    elif len(speeds) < 3 or (np.diff(curve) <= 0).any():
        parent.problem(key, "this is no curve", "Give three or more different speeds, with rising power.")
    return curve


def _beside_power(columns: Columns, name: str) -> Tabulated | None:
    """A further column against the speed, as far as it can be read. No fault in it stops an evaluation."""
    if name not in columns or not columns.has_known_unit(name):
        return None
    optional = np.zeros(columns.table.length, dtype=bool)
    speeds, values = columns.values("speed", optional), columns.values(name, optional)
    rows = [row for row in np.argsort(speeds).tolist() if np.isfinite(speeds[row] + values[row])]
    is_curve = len(rows) > 2 and (name != "shaft_speed" or (np.diff(values[rows]) > 0).all())
    if not is_curve:
        message = f"The column {name} of {columns.name} gives no curve, and was not used."
        columns.reader.note("reading", message, "Give it at three or more speeds.")
    return Tabulated(speeds[rows], values[rows]) if is_curve else None


def _kind(section: Section, columns: Columns) -> str | None:
    header = columns.by_name["power"].text
    in_header = kind_of_power(header)
    if (section.text("power_at") or "").lower() == "effective":
        section.problem("power_at", "an effective power cannot be used", _EFFECTIVE)
        return None
    if "power_at" not in section:
        return None if in_header == "effective" else in_header
    kind = section.choice("power_at", POWER_PLACES)
    if in_header not in (None, kind):
        message = f"{section.path('power_at')} says {kind}, and the header {quoted(header)} says {in_header}."
        section.reader.warn(MODEL_TEST, f"{message} The key was followed.", "Correct one of the two.")
    return kind


def _ask_about_margins(section: Section, found: Mapping[str, _ReadTest]) -> None:
    """A margin that all tests have cancels in the conversion, so such a file has always been read rightly."""
    margins = {one.margin_in_title for one in found.values()}
    for name, one in found.items():
        if one.margin_in_title is None:
            continue
        share = f"{100 * one.margin_in_title:g} %"
        cause = f"{section.path(f'{name}_draught')}: its title states a sea margin or service allowance of {share}"
        remedy = f"If the powers include it, add `sea_margin: {share}` beside `file` or `table`. If not, write `0 %`."
        if len(margins) > 1:
            section.reader.problem(one.place, cause, remedy)
        else:
            section.reader.warn(MODEL_TEST, f"{cause}. That does not move the speed, but C_P is too low.", remedy)


def _in_kind_of_trial_test(
    section: Section, name: str, own: _ReadTest, first: _ReadTest, context: TestContext
) -> ModelTest:
    """A power that names no kind is taken to be of the other test's kind."""
    reader = section.reader
    key = f"{name}_draught"
    efficiency = context.engine.shaft_efficiency
    kind = first.kind or "shaft"
    test = own.test._replace(power_at=kind, to_shaft=shaft_power_per(kind, efficiency or USUAL_SHAFT_EFFICIENCY))
    kinds = f"{section.path(key)} has {_power_words(own.kind)}, and trial_draught has {_power_words(first.kind)}"
    if (own.kind or "shaft") == kind:
        return test
    if own.kind is None or first.kind is None:
        message = f"{kinds}. They were taken to be of one kind. A difference of 1 % is worth about 0.04 kn."
        reader.warn(MODEL_TEST, message, "Give each its `power_at`: shaft, brake or delivered.")
        return test
    if efficiency is None:
        remedy = "Add `shaft_efficiency` under `ship`: 0.99 is usual, or 0.97 with a gearbox."
        reader.problem(own.place, f"{kinds}. The loss between the two is not stated", remedy)
        return test
    factor = shaft_power_per(own.kind, efficiency) / test.to_shaft
    reader.note("reading", f"{kinds}. Its powers were multiplied by {factor:.4g}.", "None is needed.", is_signed=True)
    reader.meanings[section.path(key)] = [*reader.values[section.path(key)], f"times {factor:.4g}"]
    return test._replace(curve=Tabulated(test.curve.x, factor * test.curve.y))


def _power_words(kind: str | None) -> str:
    return f"the {kind} power" if kind else "a power of no stated kind"
