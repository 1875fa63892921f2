"""Checks of an answer: whether the runs reach it, and how narrow its margin is."""

from collections.abc import Iterator

import numpy as np

from trialeval.analysis.contract.answer import Answer, verdict_on
from trialeval.analysis.contract.conditions import MAIN_DIMENSIONS, ChangedCurve
from trialeval.analysis.contract.curves import Curve
from trialeval.analysis.contract.draught import check_conversion
from trialeval.core.findings import LEAST_EFFECT, Finding, listing, note, warning
from trialeval.core.units import KILOWATT, KNOT, kilowatts, knots
from trialeval.model.conditions import CONDITIONS, standard_at

from .clause import check_clause
from .eedi import check_eedi
from .loading import check_loading

LEAST_MARGIN = 0.04  # kn; on simulated trials with next to no scatter, 95 % of the errors are below it
_ESTIMATED_BY = (
    "The estimates are usual proportions, and the formulas of Ayre, Denny and Mumford, Schneekluth and Emerson."
)


def check_answer(answer: Answer, curve: Curve) -> Iterator[Finding]:
    """`curve` is that at the trial's conditions."""
    if answer.conversion:
        yield from check_conversion(answer.conversion, "rational", answer.at_trial.trial.reference_power)
    yield from answer.doubts_of_model_tests
    yield from check_loading(answer)
    yield from _extrapolation(answer, curve)
    yield from check_steps(answer)
    yield from check_eedi(answer)
    yield from check_clause(answer)
    yield from _narrow_margin(answer)
    at_trial = verdict_on(answer.at_trial)
    if answer.verdict != at_trial and not answer.is_withheld:
        words = f"'{at_trial}'".replace("-", " ")
        message = f"At the trial's own conditions the verdict would be {words}. That does not count."
        yield note("verdicts-differ", message, "None is needed: this is usual for a ballast trial.", is_technical=True)


def _extrapolation(answer: Answer, curve: Curve) -> Iterator[Finding]:
    figures = answer.at_trial
    agreed = figures.agreed
    slowest, fastest = curve.speed_range
    measured = f"the measured {slowest / KNOT:.2f} to {knots(fastest)}"
    remedy = "Check the contract's figures and units, or add a double run at that power."
    speeds = {}
    if agreed.speed and not answer.steps:  # in other conditions, the runs need not reach it
        speeds["The contract speed"] = agreed.speed
    if figures.speed is not None:
        speeds["The speed at the contract power"] = figures.speed.value
    elif agreed.power is not None:
        powers = curve.power_value(np.array([slowest, fastest]))
        yield warning(
            "extrapolated",
            f"The nominal curve reaches {kilowatts(agreed.power)} nowhere near {measured}.",
            remedy,
            figure=(agreed.power / KILOWATT, np.clip(agreed.power, *powers) / KILOWATT, "kW"),
        )
    for name, speed in speeds.items():
        if not curve.covers(speed):
            yield warning(
                "extrapolated",
                f"{name}, {knots(speed)}, is outside {measured}, so it rests on the assumed shape of the curve.",
                remedy,
                figure=(speed / KNOT, min(max(speed, slowest), fastest) / KNOT, "kn"),
            )


def _narrow_margin(answer: Answer) -> Iterator[Finding]:
    """Long runs in calm weather leave so little scatter that the interval falls below the conventions' own error."""
    if answer.deciding.margin is None or answer.verdict == "undecided":
        return
    if (margin := abs(answer.deciding.margin.value) / KNOT) < LEAST_MARGIN:
        yield warning(
            "narrow-margin",
            f"The verdict rests on a margin of {margin:.3f} kn (limit {LEAST_MARGIN} kn). The conventions themselves "
            "may err by that much, and the interval does not allow for it.",
            "See whether the other conventions give the same verdict.",
            figure=(margin, LEAST_MARGIN, "kn"),
        )


def check_steps(answer: Answer) -> Iterator[Finding]:
    if not answer.fitted.is_corrected:
        yield from _unnamed_conditions(answer)
    needed = {name for change in answer.changes for name in change.needs}
    if needed and (estimates := {k: v for k, v in answer.corrector.known.estimates.items() if k in needed}):
        size = sum(abs(step.change or 0) for step in answer.steps if step.name not in ("draught", "wind")) / KNOT
        make = warning if estimates.keys() & MAIN_DIMENSIONS and size >= LEAST_EFFECT / KNOT else note
        message = f"Estimated for the corrections: {listing(estimates.values())}."
        yield make(
            "particulars-estimated", message, f"Give {listing(f'ship.{name}' for name in estimates)}. {_ESTIMATED_BY}"
        )
    lost = next((step for step in answer.steps if step.before and step.before.speed and not step.speed), None)
    if lost and lost.name == "wind" and answer.fitted.wind_law is None:
        message = "The contract names a wind, and this trial does not tell what wind costs. No speed can be given."
        yield warning("step-failed", message, "Add the wind to the runs, or remove contract.wind.")
    elif lost and lost.name != "draught":
        message = f"No speed can be given after the correction '{lost.label}'."
        yield warning("step-failed", message, "Check the conditions and their units.")


def _unnamed_conditions(answer: Answer) -> Iterator[Finding]:
    """What the standard conditions would change, where the contract is silent on them."""
    trial = answer.trial
    before = answer.in_calm_water
    if before.curve is None or before.reference_speed is None:
        return
    standard = standard_at(_intended_displacement(answer))
    for condition in CONDITIONS:
        keys = [key for key in condition.keys if key.name in standard and key.name not in trial.contract.named]
        for change in answer.corrector.changes({key.name: standard[key.name] for key in keys}):
            speed = ChangedCurve(before.curve, change).speed(trial.reference_power)
            size = (speed.value - before.reference_speed.value) / KNOT if speed else 0.0
            if abs(size) < LEAST_EFFECT / KNOT:
                continue
            make = warning if trial.contract.power else note
            yield make(
                "condition-not-named",
                f"The contract does not name the {change.name.replace('_', ' ')}, so the speed is not corrected "
                f"for it. That would add {size:+.2f} kn ({change.label[0].lower()}{change.label[1:]}).",
                f"Add {listing(f'`{key.typed(standard[key.name])}`' for key in keys)} under `contract`. "
                "To keep the trial's, give the value `trial`.",
                figure=(abs(size), LEAST_EFFECT / KNOT, "kn"),
            )


def _intended_displacement(answer: Answer) -> float | None:
    given = answer.corrector.given
    draught = answer.trial.contract.draught
    on_trial = answer.trial.conditions.displacement
    if answer.trial.contract.is_at_trial_draught and isinstance(draught, float) and given.draught and on_trial:
        return on_trial * draught / given.draught
    return given.reference_displacement
