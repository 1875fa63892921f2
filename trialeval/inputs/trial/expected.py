"""The `expected` block of a trial file: the weather and the engine's range, for `plan`."""

from trialeval.core.units import Kind
from trialeval.inputs.documents import quantity_at, subsection
from trialeval.inputs.trial.contract import SHARE_OF_MCR, share_of_mcr
from trialeval.model.contract import Contract, Engine
from trialeval.model.quantities import POWER
from trialeval.model.trial import Expected
from trialeval.parsing.section import Section
from trialeval.parsing.yaml_tree import Node

_POWERS = ("lowest_power", "highest_power")


def is_before_runs(tree: Node) -> bool:
    """Whether this is the file of a trial that has not begun: a plan, or what the parties have agreed."""
    keys = {key for key, node in tree.value.items() if node.value} if isinstance(tree.value, dict) else set()
    return bool(keys & {"expected", "contract", "conventions"}) and not keys & {"runs", "log"}


def read_expected(root: Section, contract: Contract, engine: Engine) -> Expected:
    section = subsection(root, "expected")
    near = POWER._replace(low=contract.power / 10, high=contract.power * 3) if contract.power else POWER
    values = {key: quantity_at(section, key) for key in section.members if key not in _POWERS}
    values |= {key: _shaft_power(section, key, near, engine) for key in _POWERS}
    expected = Expected(**{key: value for key, value in values.items() if value is not None})
    if expected.lowest_power and expected.highest_power and expected.lowest_power >= expected.highest_power:
        section.problem("lowest_power", "it is not below highest_power", "Exchange the two.")
    return expected


def _shaft_power(section: Section, key: str, kind: Kind, engine: Engine) -> float | None:
    """A power, or a share of the MCR. That is a brake power, so the shaft's loss is taken off."""
    text = None if section.holds_mapping(key) else section.text(key)
    found = SHARE_OF_MCR.fullmatch(text or "")
    if not found:
        return section.quantity(key, kind)
    share = share_of_mcr(section, key, found[1], engine)
    if not (share and engine.mcr):
        return None
    return share * engine.mcr * engine.shaft_share


def require_guarantee(root: Section) -> None:
    """A trial with no runs is planned around its contract."""
    contract = root.section("contract", None)
    contract.require("power", "6500 kW")
    contract.require("speed", "14.2 kn")


def check_before_runs(root: Section) -> None:
    for key in ("sea", "swell", "corrections", "exclude", "reported"):
        if key in root:
            remedy = f"Write `expected: {{{key}: 1 m}}`." if key in Expected._fields else "Remove it until there are."
            root.problem(key, "this belongs to runs, and there are none yet", remedy)
