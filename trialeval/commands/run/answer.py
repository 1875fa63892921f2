"""The answer of a rational evaluation, in sentences."""

from collections.abc import Iterator

import numpy as np

from trialeval.analysis.contract.curves import ContractFigures
from trialeval.analysis.rational.result import AtContractDraught, Result
from trialeval.analysis.rational.solution import Solution
from trialeval.core.findings import listing
from trialeval.core.units import DEGREE, RPM, kilowatts, knots, power_decimals
from trialeval.render.page import Line
from trialeval.render.table import with_radius

VERDICT_TONES = {"met": "good", "not-met": "bad", "undecided": "open"}


def whole_answer(result: Result) -> Iterator[Line]:
    solution = result.solution
    yield from _at_contract_draught(result)
    yield from answer(solution, leads=result.contract_draught is None)
    yield from (Line(one.message) for one in result.findings if (one.code, one.severity) == ("unit-assumed", "note"))
    for name, attempt in result.attempts.items():
        if attempt.solution is not solution:
            speed = attempt.solution and attempt.solution.reference_speed
            found = with_radius(speed, "kn", 2) if speed else "no answer"
            yield Line(f"The {name} fit, which is not the agreed one, gives {found}.", "aside")
    if (change := solution.speed_per_power) is not None:
        allowed = "allows" if "shaft_power" in solution.trial.instruments else "does not allow"
        yield Line(f"1 % in the power meter is {knots(abs(change) / 100)}; the interval {allowed} for that.", "quiet")
    yield Line(solution.method_sentences(), "quiet")
    if solution.trial.contract.power is None:
        yield Line("For your own power and a verdict, add `contract: {power: ..., speed: ...}`.", "hint")


def _verdict_line(speed: float, figures: ContractFigures | AtContractDraught, draught: str, leads: bool) -> Line:
    margin = f"margin {with_radius(figures.margin, 'kn', 2, '+')}" if figures.margin else "no margin can be given"
    verdict = figures.verdict or "undecided"
    text = f"Contract {knots(speed)}: {verdict.replace('-', ' ')} at the {draught} draught, {margin}"
    return Line(text, VERDICT_TONES[verdict] if leads else "")


def _at_contract_draught(result: Result) -> Iterator[Line]:
    if found := result.contract_draught:
        speed = with_radius(found.speed, "kn", 2) if found.speed else "beyond the model tests"
        yield Line(f"Speed at {kilowatts(result.trial.reference_power)} and the contract draught: {speed}", "lead")
        if found.verdict and result.trial.contract.speed:
            yield _verdict_line(result.trial.contract.speed, found, "contract", True)
        yield Line("That rests on the model tests, whose own error is not in the interval.")


def answer(solution: Solution, leads: bool = True) -> Iterator[Line]:
    contract, agreed = solution.contract, solution.contract.agreed
    if agreed.power is None:
        speed = solution.reference_speed
        found = with_radius(speed, "kn", 2) if speed else "not on the curve"
        yield Line(
            f"Speed at {kilowatts(solution.trial.reference_power)}, near the runs' mean: {found}", "lead" * leads
        )
    yield from _figures(contract, "lead" * leads, "" if leads else " and the trial draught")
    if agreed.speed is not None and contract.verdict is not None:
        yield _verdict_line(agreed.speed, contract, "trial", leads)
    if agreed.shaft_speed is not None and (lightness := contract.shaft_speed_margin):
        yield Line(
            f"Contract shaft speed {agreed.shaft_speed / RPM:.1f} rpm: margin {with_radius(lightness, 'rpm', 1, '+')}"
        )
    if solution.wind_contract is not None:
        yield from (
            Line(f"In {named_wind(solution)}: {line.text[0].lower()}{line.text[1:]}")
            for line in _figures(solution.wind_contract)
        )
    elif solution.trial.at_wind is not None:
        yield Line(f"In {named_wind(solution)}: no answer, as the wind parameter is not identified", "open")
    is_gone = {"current": True, "wind": solution.wind is not None, "waves": solution.is_free_of_waves}
    gone, left = ([name for name in is_gone if is_gone[name] == state] for state in (True, False))
    condition = f"At the trial draught, with no {listing(gone, 'or')}" + f", but in the trial's {listing(left)}" * bool(
        left
    )
    has_radii = all(scatter.dof for scatter in solution.scatters().values()) or (
        contract.speed and np.isfinite(contract.speed.radius)
    )
    radii = "± is the 95 % interval" if has_radii else "the runs are too few to give an interval"
    yield Line(f"{condition}; {radii}.")


def _figures(figures: ContractFigures, tone: str = "", draught: str = "") -> Iterator[Line]:
    agreed = figures.agreed
    if agreed.power is not None:
        found = "not on the curve"
        if figures.speed is not None and figures.shaft_speed is not None:
            found = f"{with_radius(figures.speed, 'kn', 2)}, at {with_radius(figures.shaft_speed, 'rpm', 1)}"
        yield Line(f"Speed at {kilowatts(agreed.power)}{draught}: {found}", tone)
    if agreed.speed is not None and figures.power is not None:
        power = with_radius(figures.power, "kW", power_decimals(figures.power.value))
        yield Line(f"Power at {knots(agreed.speed)}: {power}")


def named_wind(solution: Solution) -> str:
    wind = solution.trial.at_wind
    return "" if wind is None else f"a true wind of {wind.speed:.1f} m/s from {wind.angle / DEGREE:.0f}°"
