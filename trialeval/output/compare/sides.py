"""What an evaluation brings to a comparison."""

from ...comparison import Quantity, Side
from ...trial import WAVE_SYSTEMS
from ...units import KNOT
from ..run.view import RunView


def trial_side(view: RunView, label: str) -> Side:
    trial, conventions = view.trial, view.trial.conventions
    quantities = {}
    for name, value, unit, _ in view.parameters:
        if name == "current_0":  # the other coefficients depend on each trial's origin of time
            name = "current_mean"
        if not (name.startswith(("current", "faired")) and name[-1].isdigit()):
            quantities[name] = Quantity(value, unit)
    if view.supplied.convention.values is not None:
        quantities["current_mean"] = Quantity(view.supplied.mean_current / KNOT, "kn")
    choices = {"wind": conventions.wind, **dict.fromkeys(WAVE_SYSTEMS, conventions.waves)}
    return Side(
        origin=trial.origin,
        label=label,
        findings=view.evaluation.findings,
        diameter=trial.ship.propeller_diameter,
        quantities=quantities,
        conventions={name: choice for name, choice in choices.items() if name in quantities},
        curve=view.curve,
        course=trial.conditions.reference_course,
    )
