"""Checks of an answer: whether the runs reach it, and how narrow its margin is."""

from collections.abc import Iterator

import numpy as np

from trialeval.analysis.contract.answer import Answer, verdict_on
from trialeval.analysis.contract.curves import Curve
from trialeval.analysis.contract.draught import check_conversion
from trialeval.core.findings import Finding, note, warning
from trialeval.core.units import KILOWATT, KNOT, kilowatts, knots

LEAST_MARGIN = 0.04  # kn; on simulated trials with next to no scatter, 95 % of the errors are below it


def check_answer(answer: Answer, curve: Curve) -> Iterator[Finding]:
    """`curve` is that at the trial's conditions."""
    if answer.conversion:
        yield from check_conversion(answer.conversion, "rational", answer.at_trial.trial.reference_power)
    yield from _extrapolation(answer, curve)
    yield from _narrow_margin(answer)
    if answer.verdict != (at_trial := verdict_on(answer.at_trial)):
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
    if agreed.speed and not answer.conversion:  # at another draught, the runs need not reach it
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
