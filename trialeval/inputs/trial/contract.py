"""The `contract` of a trial file: its power, and the conditions that it names."""

import re

import numpy as np

from trialeval.core.findings import listing
from trialeval.core.units import Kind
from trialeval.inputs.columns.options import TableOptions
from trialeval.inputs.documents import quantity_at, read_displacement, read_share, subsection, word_at
from trialeval.inputs.trial.runs import RunTable
from trialeval.inputs.trial.terms import read_terms
from trialeval.model.conditions import CONDITION_KEYS, CONDITIONS
from trialeval.model.conditions.condition import Recorded, Target
from trialeval.model.conditions.displacement import DISPLACEMENT_KEY
from trialeval.model.contract import Contract, Engine, PowerClause
from trialeval.model.model_tests import SAME_DRAUGHT
from trialeval.model.particulars import Particulars
from trialeval.model.quantities import (
    POWER,
    SHAFT_SPEED,
    VOLUME,
)
from trialeval.model.rules import RULES
from trialeval.model.trial import Conditions, Ship, mean_draught, recorded_depths
from trialeval.parsing.numbers import CellError, looks_numeric, read_quantity
from trialeval.parsing.reader import Reader, quoted
from trialeval.parsing.section import Section, plain_number
from trialeval.parsing.unit_names import plain_text
from trialeval.parsing.yaml_tree import Node

from .model_tests import TestContext
from .weather import read_trial_weather, read_wind

AS_ON_TRIAL = "trial"
SHARE_OF_MCR = re.compile(r"(?i)(.*%)\s*(?:of\s+)?(?:the\s+)?(?:(?:contract(?:ed)?\s+)?[cs]?m\.?c\.?r\.?)?")
_SERVICE_RATING = re.compile(r"(?i)(?:.*%\s*(?:of\s+)?)?(?:the\s+)?(n\.?c\.?r|c\.?s\.?r|n\.?s\.?r|nco|cso)\.?")
_SEVERAL_ENGINES = re.compile(r"([1-8]) ?[x×*] ?(\d.*)", re.IGNORECASE)


def read_engine(ship: Section, table: RunTable | None) -> Engine:
    return Engine(
        _power_of_all(ship, "mcr", table),
        quantity_at(ship, "mcr_shaft_speed", _near_measured(table, "shaft_speed", SHAFT_SPEED)),
        quantity_at(ship, "shaft_efficiency"),
    )


def context_of_tests(root: Section, ship: Ship, engine: Engine, conditions: Conditions) -> TestContext:
    """The tests are read before the contract. Its own reader reports what is wrong in it."""
    contract = Section(root.members.get("contract") or Node(None, ""), "contract", None, Reader(""))
    draughts = {"trial": mean_draught(conditions.draughts), "contract": quantity_at(contract, "draught")}
    return TestContext(ship, engine, draughts, quantity_at(contract, "water_density") or conditions.water_density)


def read_contract(
    root: Section,
    table: RunTable | None,
    options: TableOptions,
    ship: Ship,
    engine: Engine,
    conditions: Conditions,
    given: Particulars,
) -> Contract:
    section = subsection(root, "contract")
    target = _target(section, conditions, ship)
    named = {key.name for key in CONDITION_KEYS if key.name in section}
    takes_reference = RULES[root.reader.format].readings.contract_takes_reference_displacement
    if takes_reference and DISPLACEMENT_KEY not in named and given.reference_displacement:
        target[DISPLACEMENT_KEY] = given.reference_displacement  # from its place in format 1
        named.add(DISPLACEMENT_KEY)
    tested = given.tests["trial"].loading.displacement if "trial" in given.tests else None
    if tested and DISPLACEMENT_KEY not in named:
        target[DISPLACEMENT_KEY] = tested
        named.add(DISPLACEMENT_KEY)
    if table is not None:
        _hold_against_day(section, target, _recorded(table, conditions, given))
    draught = _draught(section)
    return Contract(
        clause=_power(section, table, engine),
        speed=quantity_at(section, "speed"),
        shaft_speed=quantity_at(section, "shaft_speed", _near_measured(table, "shaft_speed", SHAFT_SPEED)),
        draught=draught,
        is_at_trial_draught=draught is not None and _is_trial_draught(section, draught, conditions, given, table),
        target=target,
        named=frozenset(named),
        wind=read_wind(section),
        terms=read_terms(section, options),
        trial_weather=read_trial_weather(section),
    )


def _near_measured(table: RunTable | None, name: str, kind: Kind) -> tuple[float, float]:
    """The range that decides what `9,000 kW` means."""
    values = [] if table is None else [value for value in getattr(table.runs, name).tolist() if value > 0]
    return (max(values) / 30, max(values) * 30) if values else (kind.low, kind.high)


def _power_of_all(section: Section, key: str, table: RunTable | None) -> float | None:
    """Also as in `2 x 3825 kW`."""
    possible = _near_measured(table, "shaft_power", POWER)
    several = _SEVERAL_ENGINES.fullmatch(plain_text(section.text(key) or ""))
    if several is None:
        return quantity_at(section, key, possible)
    try:
        power = int(several[1]) * read_quantity(several[2], POWER, possible)
    except CellError as error:
        section.problem(key, error.cause, error.remedy)
        return None
    section.means(key, plain_number(power))
    return power


def _power(section: Section, table: RunTable | None, engine: Engine) -> PowerClause | None:
    sea_margin = read_share(section, "sea_margin") or 0.0
    found = SHARE_OF_MCR.fullmatch(plain_text(section.text("power") or ""))
    place = word_at(section, "power_at", "brake" if found else None)
    if "power" not in section:
        for key in ("power_at", "sea_margin"):
            if key in section:
                section.problem(key, "contract.power is missing", "Add it, as in `power: 85 %` or `power: 7650 kW`.")
        return None
    if rating := _SERVICE_RATING.fullmatch(plain_text(section.text("power") or "")):
        remedy = (
            "Give its figure from the contract, as in `power: 85 %` of the MCR, or `7650 kW` with `power_at: brake`."
        )
        section.problem("power", f"the {rating[1].upper()} differs from ship to ship", remedy)
        return None
    share = None
    if found:
        share = share_of_mcr(section, "power", found[1], engine)
        section.means("power", f"{plain_number(share or 0)} of the MCR")
        if "power_at" in section and place != "brake":
            section.problem("power_at", "a share of the MCR is a brake power", "Remove it, or give the power in kW.")
        place = "brake"
        stated = (share or 0) * (engine.mcr or 0)
    else:
        stated = _power_of_all(section, "power", table) or 0
    if place == "shaft":
        return PowerClause(stated, sea_margin=sea_margin, is_place_stated="power_at" in section) if stated else None
    if engine.shaft_efficiency is None:
        cause = f"this is a {place} power, and the runs have the shaft's. The loss between the two is not stated"
        remedy = "Add `shaft_efficiency` under `ship`: 0.99 is usual, or 0.97 with a gearbox."
        section.lacks("power", ["shaft_efficiency"], cause, remedy)
    return PowerClause(stated, share, place, engine.shaft_efficiency or 1.0, sea_margin) if stated else None


def share_of_mcr(section: Section, key: str, text: str, engine: Engine) -> float | None:
    if engine.mcr is None:
        section.lacks(key, ["mcr"], "a share needs the engine's MCR", "Add it under `ship`, as in `mcr: 9000 kW`.")
    try:
        return read_quantity(text, Kind("number", "%", 0.1, 1.2))
    except CellError as error:
        section.problem(key, error.cause, error.remedy)
        return None


def _word(section: Section, key: str) -> str:
    return (section.text(key) or "").lower().removesuffix(" water").strip()


def _target(section: Section, conditions: Conditions, ship: Ship) -> dict[str, float]:
    """The conditions that the contract names, but for those that it leaves as they were on trial."""
    target: dict[str, float] = {}
    for key in CONDITION_KEYS:
        word = _word(section, key.name)
        value = None
        if word in key.words:
            section.means(key.name, word)
            value = key.words[word]
        elif word in ("", AS_ON_TRIAL):
            continue
        elif key.kind is VOLUME:  # a mass floats in the contract's water
            value = read_displacement(section, key.name, target.get("water_density", conditions.water_density), ship)
        elif re.search(r"\d", word):
            value = quantity_at(section, key.name)
        else:
            words = listing((f"`{own}`" for own in (*key.words, AS_ON_TRIAL)), "or")
            section.problem(
                key.name, f"{quoted(word)} is not understood", f"Give a number with its unit, or write {words}."
            )
        if value is not None:
            target[key.name] = value
    return target


def _recorded(table: RunTable, conditions: Conditions, given: Particulars) -> Recorded:
    depths = recorded_depths(table.runs, conditions)[table.used]
    depths = np.append(depths[np.isfinite(depths)], conditions.water_depth or [])
    values = {
        "water_depth": depths[0] if len(depths) else None,
        "water_temperature": given.water_viscosity or given.water_temperature,  # either will do
        "water_density": given.water_density,
        "displacement": conditions.displacement,
        **conditions.further,
    }
    draught = given.draught or mean_draught(conditions.draughts) or 0.0
    return Recorded({key: value for key, value in values.items() if value is not None}, depths, draught)


def _hold_against_day(section: Section, target: Target, recorded: Recorded) -> None:
    """A correction leads from a condition on trial, so that must have been recorded."""
    for key in CONDITION_KEYS:
        if key.name in target and key.name in section and key.day_key not in recorded.values:
            cause = f"the {key.day_key.replace('_', ' ')} on trial is not given"
            remedy = (
                f"Add it under `trial`, as in `{key.day_key}: {key.example}`. To correct nothing, write "
                f"`{key.name}: trial`."
            )
            section.lacks(key.name, [key.day_key], cause, remedy)
    for condition in CONDITIONS:
        refusal = condition.refuse(target, recorded) if condition.is_in(target) else None
        if refusal:
            section.problem(*refusal)


def _draught(section: Section) -> float | str | None:
    text = section.text("draught")
    if text and not looks_numeric(text):
        name = re.sub(r"\s*dra(ugh|f)t$", "", text.lower())
        section.means("draught", name)
        return name
    return quantity_at(section, "draught")


def _is_trial_draught(
    section: Section, draught: float | str, conditions: Conditions, given: Particulars, table: RunTable | None
) -> bool:
    on_trial = given.draught or mean_draught(conditions.draughts)
    has_tests = given.contract_draught_test is not None
    if isinstance(draught, str):
        is_same = draught == AS_ON_TRIAL
        cause = f"the {quoted(draught)} draught needs model tests, unless the trial was sailed at it"
    elif on_trial is None and table is None and not has_tests:  # she has not sailed yet
        return True
    elif on_trial is None:
        is_same = False
        cause = "the trial's draughts are not given, so this may be another one"
    else:
        is_same = abs(draught / on_trial - 1) <= SAME_DRAUGHT
        cause = f"{draught:g} m is not the trial's {on_trial:.2f} m, and there are no model tests to convert with"
    if not is_same and not has_tests:
        remedy = (
            "Add `model_tests` with `trial_draught` and `contract_draught`. "
            "If the speed counts at the trial's draught, write `draught: trial`."
        )
        section.lacks("draught", ["contract_draught", "draught", "draught_aft", "draught_fore"], cause, remedy)
    if is_same and has_tests:
        message = "The contract draught is the trial's, so the model tests were not used to convert the speed."
        section.reader.note("reading", message, "If the speed counts at another draught, correct contract.draught.")
    return is_same


def note_on_shaft_efficiency(engine: Engine, contract: Contract, reader: Reader) -> None:
    """Says so where the efficiency was expected to convert a power, and has not."""
    has_brake_column = any((one.quantity or "").startswith("brake_power") for one in reader.readings)
    is_at_shaft = contract.clause is None or contract.clause.place == "shaft"
    if has_brake_column and contract.clause and is_at_shaft:
        message = "The runs have the brake power, and the contract's power was taken as the shaft's."
        reader.note("reading", message, "If the contract names a brake power, add `power_at: brake`.")
    elif engine.shaft_efficiency is not None and engine.mcr is None and is_at_shaft and not has_brake_column:
        message = "ship.shaft_efficiency was not applied: every power was read as that of the shaft."
        remedy = "For the engine's power, write `columns: {brake_power: HEADER}` or `contract: {power_at: brake}`."
        reader.note("reading", message, remedy)
