"""The answer of a rational evaluation, in sentences."""

from collections.abc import Iterator

import numpy as np

from trialeval.analysis.contract.figures import Figures
from trialeval.analysis.rational.result import Result
from trialeval.analysis.rational.solution import Solution
from trialeval.commands.choices import agreement_words
from trialeval.commands.contract import correlation_line, eedi_line, power_sum, verdict_lines, where_it_counts
from trialeval.commands.witnesses import witness_lines
from trialeval.core.findings import listing
from trialeval.core.units import DEGREE, KNOT, RPM, kilowatts, knots, power_decimals
from trialeval.model.conventions import METHOD_WORDS
from trialeval.model.trial import Trial
from trialeval.render.page import Line
from trialeval.render.table import with_radius

from .fits import OTHER_SPEEDS

_FAULTS = ("outlier", "current-step", "torque-drift")
LEAST_WEIGHTING = 0.01 * KNOT  # that is worth a line


def whole_answer(result: Result) -> Iterator[Line]:
    solution = result.solution
    yield from answer_lines(solution)
    yield from witness_lines(result)
    yield from (Line(one.message) for one in result.findings if one.is_in_answer)
    yield from _as_measured(result)
    yield from _other_verdicts(result)
    if (change := solution.speed_per_power) is not None:
        yield Line(f"1 % in the power meter is {knots(abs(change) / 100)}; {_meter_words(solution.trial)}.", "quiet")
    yield Line(solution.method_sentences(), "method")
    if solution.trial.agreement:
        yield Line(agreement_words(result), "agreement")
    if solution.trial.contract.power is None:
        yield Line("For your own power and a verdict, add `contract: {power: ..., speed: ...}`.", "hint")


def _meter_words(trial: Trial) -> str:
    error = trial.meter_errors.get("shaft_power")
    if trial.conventions.fit == "traditional":
        return "the interval allows for that"
    if error is None:
        return "the interval does not allow for that"
    if "shaft_power" in trial.instruments:
        return "the interval allows for that"
    return f"the interval allows for a usual {100 * error:g} %"


def _as_measured(result: Result) -> Iterator[Line]:
    """What the weighting of suspect runs has done to the deciding speed, unless a finding has said that."""
    if "as_measured" not in result.agreed.others or any(one.code in _FAULTS for one in result.findings):
        return
    other = result.agreed.others["as_measured"]
    own = result.answer.deciding.reference_speed
    speed = other and other.answer.deciding.reference_speed
    if not (own and speed and abs(own.value - speed.value) < LEAST_WEIGHTING):
        found = f"{with_radius(speed, 'kn', 2)} at {result.answer.where}" if speed else "no answer"
        yield Line(f"{OTHER_SPEEDS['as_measured']}, the fit gives {found}.", "aside")


def _other_verdicts(result: Result) -> Iterator[Line]:
    """The methods that were not agreed, where they decide the contract in another way."""
    for name, attempt in result.attempts.items():
        other = attempt.solution and attempt.solution.answer
        if other and other.verdict and other.verdict != result.answer.verdict:
            speed = other.deciding.reference_speed
            found = f"{with_radius(speed, 'kn', 2)} at {other.where}: " if speed else ""
            verdict = other.verdict.replace("-", " ")
            yield Line(
                f"{METHOD_WORDS[name].capitalize()}, which is not the agreed one, gives {found}{verdict}.", "aside"
            )


def answer_lines(solution: Solution) -> Iterator[Line]:
    answer = solution.answer
    agreed = solution.trial.contract
    yield from power_sum(agreed)
    if agreed.power is None:
        speed = answer.deciding.reference_speed
        found = with_radius(speed, "kn", 2) if speed else "not on the curve"
        power = kilowatts(solution.trial.reference_power)
        yield Line(f"Speed at {power}{where_it_counts(answer)}, near the runs' mean: {found}", "lead")
    yield from _figures(answer.deciding, "lead", where_it_counts(answer))
    yield from verdict_lines(answer)
    if answer.light_running:
        yield Line(
            f"Light running margin at the trial draught: {with_radius(answer.light_running, '%', 1, '+')}", "further"
        )
    if agreed.shaft_speed is not None and (lightness := answer.in_calm_water.shaft_speed_margin):
        yield Line(
            f"Contract shaft speed {agreed.shaft_speed / RPM:.1f} rpm: margin {with_radius(lightness, 'rpm', 1, '+')}",
            "further",
        )
    yield from eedi_line(answer)
    yield from correlation_line(answer)
    if solution.in_named_wind is not None:
        start = f"{'On trial, in' if answer.steps else 'In'} {named_wind(solution)}"
        yield from (
            Line(f"{start}: {line.text[0].lower()}{line.text[1:]}", "further")
            for line in _figures(solution.in_named_wind)
        )
    elif solution.trial.at_wind is not None:
        yield Line(f"In {named_wind(solution)}: no answer, as the wind parameter is not identified", "open")
    has_radii = all(scatter.dof for scatter in solution.scatters().values()) or (
        answer.at_trial.speed and np.isfinite(answer.at_trial.speed.radius)
    )
    radii = "± is the 95 % interval" if has_radii else "the runs are too few to give an interval"
    if not answer.steps:
        yield Line(f"At the trial draught, {calm_words(solution)}; {radii}.")
        return
    lacks_error = answer.conversion and not solution.trial.model_test_error
    text = f"{radii[0].upper()}{radii[1:]}."
    if lacks_error:
        text += " The model tests' own error is not in it."
    if solution.wind is None or not solution.is_free_of_waves:
        text += f" The speed is that {calm_words(solution)}."
    yield Line(text)


def calm_words(solution: Solution) -> str:
    """What has been taken out of the runs, and what is still in the curve."""
    is_gone = {"current": True, "wind": solution.wind is not None, "waves": solution.is_free_of_waves}
    gone, left = ([name for name in is_gone if is_gone[name] == state] for state in (True, False))
    return f"with no {listing(gone, 'or')}" + (f", but in the trial's {listing(left)}" if left else "")


def _figures(figures: Figures, tone: str = "", draught: str = "") -> Iterator[Line]:
    agreed = figures.agreed
    if agreed.power is not None:
        found = with_radius(figures.speed, "kn", 2) if figures.speed else "not on the curve"
        if figures.shaft_speed is not None:
            found += f", at {with_radius(figures.shaft_speed, 'rpm', 1)}"

        yield Line(f"Speed at {kilowatts(agreed.power)}{draught}: {found}", tone)
    if agreed.speed is not None and figures.power is not None:
        power = with_radius(figures.power, "kW", power_decimals(figures.power.value))
        yield Line(f"Power at {knots(agreed.speed)}: {power}", "further" if agreed.power else tone)


def named_wind(solution: Solution) -> str:
    wind = solution.trial.at_wind
    return "" if wind is None else f"a true wind of {wind.speed:.1f} m/s from {wind.angle / DEGREE:.0f}°"
