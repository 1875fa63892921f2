"""Says how a clause was taken where its words allow another reading, and what that is worth in knots."""

import re
from collections.abc import Iterator

from trialeval.core.findings import Finding, note, warning
from trialeval.core.units import DEGREE, KNOT, RPM, kilowatts, knots, money

from .answer import Answer
from .settlement import is_never_due

_LIKE_A_TRIALS_DRAUGHT = re.compile(r"ballast|light|trial")


def check_clause(answer: Answer) -> Iterator[Finding]:
    yield from _place_of_power(answer)
    yield from _named_draught(answer)
    yield from _head_wind(answer)
    yield from _shaft_speed(answer)
    yield from _no_cap(answer)
    yield from _never_due(answer)


def _place_of_power(answer: Answer) -> Iterator[Finding]:
    trial = answer.trial
    clause = trial.contract.clause
    if clause is None or clause.is_place_stated or trial.engine.mcr is None:
        return
    message = f"The contract's {kilowatts(clause.stated)} were taken at the shaft."
    figures = answer.deciding
    lower = trial.engine.shaft_share * clause.in_calm_water
    speed = figures.curve.speed(lower) if figures.curve else None
    if speed and figures.speed:
        message += f" If they are the engine's, the speed is {knots(figures.speed.value - speed.value)} lower."
    yield note("clause", message, "Say which, with `power_at: shaft` or `power_at: brake`.", is_signed=True)


def _named_draught(answer: Answer) -> Iterator[Finding]:
    name = answer.trial.contract.draught
    change = answer.change_by("draught")
    if not isinstance(name, str) or answer.conversion is None:
        return
    size = "" if change is None else f" That makes {change / KNOT:+.2f} kn."
    message = f"The {name} draught was taken to be that of model_tests.contract_draught, and not the trial's.{size}"
    make = warning if _LIKE_A_TRIALS_DRAUGHT.search(name) else note
    yield make(
        "clause", message, "If the speed counts at the trial's draught, write `draught: trial`. Else give it in m."
    )


def _head_wind(answer: Answer) -> Iterator[Finding]:
    wind = answer.trial.contract.wind
    change = answer.change_by("wind")
    if wind and abs(wind.angle) < DEGREE and change is not None:
        message = (
            f"The contract's wind was taken as a head wind that the ship must overcome, which costs {knots(-change)}. "
            "It was not taken as the worst weather for the trial."
        )
        yield note("clause", message, "If the contract means that, move it under `trial_weather`.", is_signed=True)


def _shaft_speed(answer: Answer) -> Iterator[Finding]:
    contract = answer.trial.contract
    if contract.shaft_speed is None or answer.in_calm_water.shaft_speed_margin is not None:
        return
    if contract.clause is None:
        cause = "the contract names no power"
    elif contract.clause.sea_margin:
        cause = "it holds with the sea margin, and the ship's is known in calm water"
    else:
        cause = "this evaluation gives none at the contract power"
    message = f"The contract's shaft speed of {contract.shaft_speed / RPM:.1f} rpm was not compared: {cause}."
    yield note("clause", message, "Go by the light running margin, if there is one.", is_signed=True)


def _no_cap(answer: Answer) -> Iterator[Finding]:
    settlement = answer.settlement
    if settlement and settlement.at_cancellation is not None:
        message = (
            "The shortfall is beyond the right to cancel, and the file gives no cap. Contracts often stop there, at "
            f"{money(settlement.at_cancellation, settlement.currency)}."
        )
        yield note("clause", message, "If this one does, add `at_most` under contract.penalty.", is_signed=True)


def _never_due(answer: Answer) -> Iterator[Finding]:
    if is_never_due(answer.trial.contract.terms):
        message = "As contract.penalty is written, no shortfall costs anything, however large it is."
        remedy = "Check the amounts. A shortfall under `at_most` is the whole one, and includes the allowance."
        yield warning("clause", message, remedy)
