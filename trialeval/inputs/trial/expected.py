"""The `expected` block of a trial file: the weather and the engine's range, for `plan`."""

from trialeval.core.units import HOUR, LENGTH, Kind
from trialeval.model.contract import Contract
from trialeval.model.quantities import BEARING, POWER, WIND_SPEED
from trialeval.model.trial import Expected
from trialeval.parsing.section import Section
from trialeval.parsing.yaml_tree import Node

_HEIGHT = LENGTH._replace(low=0, high=8)
_KINDS = {
    "wind": WIND_SPEED._replace(high=25),
    "wind_angle": BEARING,
    "sea": _HEIGHT,
    "swell": _HEIGHT,
    "swell_angle": BEARING,
    "double_run": Kind("time", "h", 60, 12 * HOUR),
}


def is_plan(tree: Node) -> bool:
    """Whether this is the file of a trial that has not begun."""
    keys = tree.value if isinstance(tree.value, dict) else {}
    return "expected" in keys and not any(key in keys and keys[key].value for key in ("runs", "log"))


def read_expected(root: Section, contract: Contract) -> Expected:
    section = root.section("expected", Expected._fields)
    near = POWER._replace(low=contract.power / 10, high=contract.power * 3) if contract.power else POWER
    values = {key: section.quantity(key, _KINDS.get(key, near)) for key in section.members}
    expected = Expected(**{key: value for key, value in values.items() if value is not None})
    if expected.lowest_power and expected.highest_power and expected.lowest_power >= expected.highest_power:
        section.problem("lowest_power", "it is not below highest_power", "Exchange the two.")
    return expected


def require_guarantee(root: Section) -> None:
    """A trial with no runs is planned around its contract."""
    contract = root.section("contract", None)
    contract.require("power", "6500 kW")
    contract.require("speed", "14.2 kn")


def check_before_runs(root: Section) -> None:
    require_guarantee(root)
    for key in ("sea", "swell", "corrections", "exclude", "reported"):
        if key in root:
            remedy = f"Write `expected: {{{key}: 1 m}}`." if key in Expected._fields else "Remove it until there are."
            root.problem(key, "this belongs to runs, and there are none yet", remedy)
