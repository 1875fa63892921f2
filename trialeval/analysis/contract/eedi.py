"""What can make the reference speed for the EEDI or the EEXI wrong. We know the rules from secondary sources."""

from collections.abc import Iterator

from trialeval.core.findings import Finding, counted, warning
from trialeval.core.units import KNOT, kilowatts, knots
from trialeval.model.double_runs import power_settings
from trialeval.model.hull import with_derived_values
from trialeval.model.trial import Trial

from .answer import Answer
from .curves import is_covered
from .draught import check_conversion
from .limits import FEWEST_SETTINGS
from .loading import is_displacement_held, speed_per_displacement

BALLAST_TRIM = 0.12  # of the mean draught; a laden ship is tried on a nearly even keel
DEEPER = 1.05


def check_eedi(answer: Answer) -> Iterator[Finding]:
    eedi = answer.eedi
    if eedi is None or not eedi.steps or answer.fitted.eedi:
        return
    trial = answer.trial
    if eedi.conversion:
        yield from check_conversion(eedi.conversion, "EEDI", eedi.shaft_power)
    elif evidence := _signs_of_ballast(trial):
        message = f"The EEDI's speed is asked at the trial's draught, and that seems to be in ballast: {evidence}."
        change = answer.change_by("draught")
        if change:
            message += (
                f" At the contract's draught she is {abs(change) / KNOT:.2f} kn {'slower' if change < 0 else 'faster'}."
            )
        yield warning("eedi", message, "Give model_tests.eedi_draught, and write `eedi: {draught: eedi}`.")
    powers = answer.fitted.curve.power_value(answer.fitted.speeds) * answer.fitted.point_factors
    if not is_covered(eedi.shaft_power, powers.min(), powers.max()):
        message = f"The EEDI's shaft power, {kilowatts(eedi.shaft_power)}, is outside the corrected powers of the runs."
        yield warning("extrapolated", message, "The rules ask for settings on both sides of it.")
    if trial.water_depths is None:
        message = (
            "The EEDI's speed holds for deep water, and no depth was recorded. Shallow water would make it too low."
        )
        yield warning("eedi", message, "Give trial.water_depth.")
    given = with_derived_values(trial)
    if given.water_viscosity is None:
        message = "The EEDI's speed holds for water of 15 °C, and the water's temperature was not recorded."
        yield warning("eedi", message, "Give trial.water_temperature.")
    if not is_displacement_held(trial):
        per_cent = speed_per_displacement(answer)
        message = "The EEDI's speed is not corrected for her displacement on trial."
        if per_cent:
            message += f" If she was 1 % light, it is {knots(per_cent)} too high."
        remedy = (
            "Give `displacement` under `trial`, and under model_tests.trial_draught or as contract.trial_displacement."
        )
        yield warning("eedi", message, remedy)
    settings = len(power_settings(trial))
    if settings < FEWEST_SETTINGS:
        message = f"The EEDI's speed rests on {counted(settings, 'power setting')}, where the rules ask for three."
        yield warning("eedi", message, "Sail a further setting.", figure=(settings, FEWEST_SETTINGS, ""))


def _signs_of_ballast(trial: Trial) -> str | None:
    given = with_derived_values(trial)
    named = trial.contract.draught
    aft, fore = trial.conditions.draught_aft, trial.conditions.draught_fore
    if isinstance(named, float) and given.draught:
        if named > DEEPER * given.draught:
            return f"it is {given.draught:.1f} m, and the contract's is {named:g} m"
    elif given.contract_draught_test and not trial.contract.is_at_trial_draught:
        return "the model tests convert it to another"
    if aft and fore and aft - fore > BALLAST_TRIM * (aft + fore) / 2:
        return f"she has {aft:g} m aft and {fore:g} m forward"
    return None
