"""The displacement at which the trial was to be sailed."""

from typing import Any

from trialeval.model.quantities import VOLUME
from trialeval.physics.resistance import at_displacement

from .condition import Condition, ConditionKey, CurveChange, Day, PowerAt, Recorded, Refusal, Target, Typed

DISPLACEMENT_KEY = "trial_displacement"
MOST_CORRECTED = 0.2  # as a share; more is another draught


def _to_displacement(day: Day, target: Target) -> CurveChange | None:
    wanted = target[DISPLACEMENT_KEY]
    on_trial = day.trial.conditions.displacement
    if not on_trial:
        return None

    def power(before: PowerAt, speed: Any) -> Any:
        return at_displacement(before(speed), on_trial, wanted)

    label = f"Displacement {wanted:.0f} m³, from {on_trial:.0f} m³"
    formula = f"Admiralty formula: P × ({wanted:.0f}/{on_trial:.0f})^(2/3)."
    return CurveChange("displacement", label, power, day.trial.rules.errors.displacement, formula)


def _clause(target: Target, typed: Typed) -> str:
    return f"from a trial at {typed(DISPLACEMENT_KEY, target[DISPLACEMENT_KEY], 'm³')}"


def _refuse(target: Target, recorded: Recorded) -> Refusal | None:
    on_trial = recorded.values.get("displacement")
    if on_trial is None or abs(on_trial / target[DISPLACEMENT_KEY] - 1) <= MOST_CORRECTED:
        return None
    remedy = "Give the displacement at which the trial was to be sailed. Another draught needs model tests."
    cause = f"{target[DISPLACEMENT_KEY]:.0f} m³ is over {100 * MOST_CORRECTED:.0f} % from that on trial"
    return Refusal(DISPLACEMENT_KEY, cause, remedy)


CONDITION = Condition(
    keys=(
        ConditionKey(
            DISPLACEMENT_KEY, "at which the trial was to be sailed; or `trial`", VOLUME, "displacement", "32000 t"
        ),
    ),
    correct=_to_displacement,
    clause=_clause,
    refuse=_refuse,
)
