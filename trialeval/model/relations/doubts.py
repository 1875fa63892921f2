"""From the relations that fail to the one value that is probably wrong, and the slip that would explain it."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import combinations
from typing import NamedTuple

from trialeval.core.findings import Finding, listing, warning
from trialeval.core.units import KNOT, UNITS
from trialeval.model.keys import KEYS
from trialeval.model.trial import Trial

from .facts import (
    CONTRACT_TEST,
    DRAUGHT,
    DRAUGHT_KEYS,
    EEDI_TEST,
    FIXED_PITCH,
    SPEED,
    TOP_SHAFT_SPEED,
    TRIAL_TEST,
    Facts,
    facts_of,
    with_mean_draught,
)
from .table import SHIP_AND_CLAUSE, Relation

UNLIKELY = "unlikely"
_TESTS = (TRIAL_TEST, CONTRACT_TEST, EEDI_TEST)
_TENS = {10.0: "is ten times too large", 0.1: "is ten times too small"}
_HORSEPOWER = {1.36: "is in PS"}
# By the unit of a value: how many times too large it is after each slip.
_SLIPS = {
    "m": _TENS | {3.281: "is in feet"},
    "kn": _TENS | {1.852: "is in km/h", KNOT: "is in m/s"},
    "kW": _TENS | _HORSEPOWER | {1000.0: "is in W", 0.001: "is in MW"},
}
_SLIPS_OF_TESTS = _SLIPS["kW"] | {
    0.7: "is the effective power",
    1.852**-3: "has its speeds in km/h",
    KNOT**-3: "has its speeds in m/s",
}
_MOVE_NO_SPEED = ("ship.mcr_shaft_speed", "contract.shaft_speed", EEDI_TEST)


class Slip(NamedTuple):
    keys: tuple[str, ...]
    words: str
    mended: Facts


class Doubt(NamedTuple):
    """One value that the rest of the file contradicts."""

    key: str
    related: tuple[str, ...]  # the keys that were held against each other, this one among them
    statement: str  # with both values, and without a full stop
    slip: str = ""  # a sentence
    is_impossible: bool = False
    figure: tuple[float | None, float | None, str] = (None, None, "")
    is_far_from_answer: bool = False


def _unit(name: str) -> str:
    if name in KEYS and name not in _TESTS:
        return KEYS[name].unit
    return {DRAUGHT: "m", SPEED: "kn", TOP_SHAFT_SPEED: "rpm"}.get(name, "kW")


def _amount(value: float, unit: str, figures: int = 4) -> str:
    value /= UNITS[unit].size if unit in UNITS else 1
    number = f"{value:.0f}" if abs(value) >= 100 else f"{value:.{figures}g}"
    return f"{number} {unit.replace('m2', 'm²').replace('m3', 'm³')}".removesuffix(" -")


def _keys(relation: Relation, facts: Facts) -> list[str]:
    """Those of the file that the relation rests on."""
    names = [relation.subject, *relation.others]
    names += DRAUGHT_KEYS if DRAUGHT in names else ()
    return [name for name in dict.fromkeys(names) if name in KEYS and name in facts]


def _failing(relations: Sequence[Relation], facts: Facts) -> list[Relation]:
    facts = with_mean_draught(facts)
    ratios = [relation.ratio(facts) for relation in relations]
    return [
        relation
        for relation, ratio in zip(relations, ratios)
        if ratio is not None and not relation.likely[0] <= ratio <= relation.likely[1]
    ]


def _misfit(relations: Sequence[Relation], facts: Facts) -> float:
    """How far the ratios lie from the middle of what is likely, each measured by the width of that."""
    facts = with_mean_draught(facts)
    total = 0.0
    for relation in relations:
        low, high = relation.likely
        ratio = relation.ratio(facts)
        if ratio and low > 0 and high < math.inf:
            total += (math.log(ratio / math.sqrt(low * high)) / math.log(high / low)) ** 2
    return total


def _slips(keys: Sequence[str], facts: Facts) -> Iterator[Slip]:
    for key in keys:
        for factor, words in (_SLIPS_OF_TESTS if key in _TESTS else _SLIPS.get(_unit(key), _TENS)).items():
            yield Slip((key,), f"{key} {words}", {**facts, key: facts[key] / factor})
    for one, other in combinations(keys, 2):
        if _unit(one) == _unit(other):
            yield Slip(
                (one, other), f"{one} and {other} are exchanged", {**facts, one: facts[other], other: facts[one]}
            )


def _likeliest_slip(
    relation: Relation, relations: Sequence[Relation], failing: Sequence[Relation], facts: Facts
) -> Slip | None:
    """It mends this relation and as many others as can be, and breaks none."""
    ranked = []
    keys = _keys(relation, facts)
    if relation.subject in _TESTS:  # the other values have been checked before
        keys = [key for key in keys if key in _TESTS]
    for slip in _slips(keys, facts):
        left = _failing(relations, slip.mended)
        if relation not in left and all(one in failing for one in left):
            ranked.append(((len(left), _misfit(relations, slip.mended)), slip))
    return min(ranked, key=lambda pair: pair[0])[1] if ranked else None


def _statement(relation: Relation, facts: Facts, ratio: float, where: str) -> str:
    """Such as `ship.length is 20 m, where 45 to 530 m is likely with ship.beam of 32 m`."""
    value = facts[relation.subject]
    unit = _unit(relation.subject)
    low, high = (_amount(limit * value / ratio, unit, 3) for limit in relation.likely)
    span = f"{low.split()[0]} to {high}"
    if not relation.likely[0]:
        span = f"at most {high}"
    elif relation.likely[1] == math.inf:
        span = f"at least {low}"
    text = f"{relation.subject} is {_amount(value, unit)}{where}, where {span} is likely"
    others = [f"{name} of {_amount(facts[name], _unit(name))}" for name in relation.others if name != FIXED_PITCH]
    return f"{text} with {listing(others)}" if others else text


def doubts_among(relations: Sequence[Relation], facts: Facts, where: str = "") -> Iterator[Doubt]:
    """One for each wrong value, however many relations it breaks. `where` follows the value in the message."""
    whole = with_mean_draught(facts)

    def is_impossible(relation: Relation) -> bool:
        return not relation.possible[0] <= (relation.ratio(whole) or 1) <= relation.possible[1]

    failing = _failing(relations, facts)
    left = sorted(failing, key=is_impossible, reverse=True)
    while left:
        relation = left[0]
        ratio = relation.ratio(whole) or 1
        slip = _likeliest_slip(relation, relations, failing, facts)
        if slip and relation.hint and relation.subject in slip.keys:
            slip = None
        blamed = slip.keys if slip else (relation.subject,)
        limit = min(max(ratio, relation.likely[0]), relation.likely[1])
        yield Doubt(
            key=blamed[0],
            related=tuple(_keys(relation, facts)),
            statement=_statement(relation, whole, ratio, where),
            slip=f"Perhaps {slip.words}." if slip else relation.hint,
            is_impossible=is_impossible(relation),
            figure=(ratio, limit, ""),
        )
        left = [other for other in left[1:] if not set(blamed) & set(_keys(other, facts))]


def doubts_of_ship_and_clause(trial: Trial) -> list[Doubt]:
    return list(doubts_among(SHIP_AND_CLAUSE, facts_of(trial)))


def _bears_on_verdict(key: str, trial: Trial) -> bool:
    contract = trial.contract
    if key in _MOVE_NO_SPEED:
        return False
    if key == "ship.mcr":
        return bool(contract.clause and contract.clause.share_of_mcr)
    if key.startswith(("contract.", "model_tests.")):
        return True
    fit = trial.conventions.fit
    uses_particulars = fit == "traditional" or (fit == "joint" and trial.rules.uses_particulars)
    return uses_particulars or bool(contract.named) or contract.draught is not None


def is_confirmed(doubt: Doubt, trial: Trial) -> bool:
    return not trial.confirmed.isdisjoint(doubt.related)


def finding_of(doubt: Doubt, trial: Trial) -> Finding:
    message = f"{doubt.statement}. {doubt.slip}".strip()
    remedy = f"Correct it. If both parties have checked that it is right, add `confirmed: [{doubt.key}]`."
    finding = warning(UNLIKELY, message, remedy, figure=doubt.figure)
    if is_confirmed(doubt, trial):
        message = f"{doubt.statement}. The file confirms it."
        return replace(finding, severity="note", message=message, remedy="Both parties should agree.", is_signed=True)
    has_verdict = trial.contract.speed and trial.contract.power
    if has_verdict and not doubt.is_far_from_answer and _bears_on_verdict(doubt.key, trial):
        return replace(finding, message=f"{message} No verdict is given.", withholds_verdict=True)
    return finding
