"""Names the keys of a file that the agreed method makes no use of, so that none is ignored in silence."""

from collections.abc import Iterator

from trialeval.core.findings import Finding, listing, note
from trialeval.model.conventions import CHOICES, METHOD_WORDS
from trialeval.model.keys import in_own_place
from trialeval.model.particulars import Particulars
from trialeval.model.trial import Trial

NOT_USED = "not-used"

_OF_STAGED = (
    *(f"conventions.{name}" for name in (*CHOICES, "wind_smoothing", "fixed", "fairing")),
    *("conventions.current.high_tide", "conventions.current.order"),
)
_OF_JOINT = ("conventions.suspects", "conventions.priors", "ship.open_water")
_OF_RATIONAL = ("conventions.current", "conventions.approaches", "instruments.shaft_speed")
_OF_TRADITIONAL = (
    *(f"traditional.{name}" for name in ("edition", "current", "waves", "spreading", "uncertainties")),
    *(f"trial.air_{name}" for name in ("density", "pressure", "temperature", "humidity")),
    "ship.load_variation.shaft_speed",
)
_OF_WEATHER = (
    *(f"ship.{name}" for name in ("transverse_area", "wind_coefficients", "entrance_length", "stern_length")),
    *("ship.ship_type", "ship.pitch_gyradius", "trial.wave_periods"),
)
_UNUSED = {
    "joint": (*_OF_STAGED, *_OF_TRADITIONAL),
    "staged": (*_OF_JOINT, *_OF_TRADITIONAL, *_OF_WEATHER, "ship.bow_length"),
    "traditional": (*_OF_STAGED, *_OF_JOINT, *_OF_RATIONAL),
}


def check_unused_keys(trial: Trial) -> Iterator[Finding]:
    """One note for all that the method has no use for, and one for each key that another key overrules."""
    fit = trial.conventions.fit
    stated = _stated_keys(trial)
    unused = _unused_by(trial)
    if trial.has_own_eedi_method:
        unused = [name for name in unused if name in _unused_by(trial.with_fit("traditional"))]
    found = [name for name in unused if any(f"{key}.".startswith(f"{name}.") for key in stated)]
    if found:
        message = f"{METHOD_WORDS[fit].capitalize()} does not use {listing(dict.fromkeys(found), 'or')}."
        remedy = "None is needed. Another method, beside the agreed one, may use that."
        is_of_ship_or_day = all(name.startswith(("ship.", "trial.")) for name in found)
        yield note(NOT_USED, message, remedy, is_technical=is_of_ship_or_day)
    if "eedi.method" in stated and not (trial.particulars and trial.particulars.eedi):
        message = "eedi.method is not used, since the file names no draught for the EEDI."
        yield note(NOT_USED, message, "For the reference speed, give eedi.draught.", is_technical=True)
    for key in ("eedi.mcr", "eedi.limited_mcr") if "eedi.power" in stated else ():
        if key in stated:
            message = f"{key} is not used, since eedi.power states P_ME itself."
            yield note(NOT_USED, message, "Keep one of the two.", is_signed=True)


def _unused_by(trial: Trial) -> list[str]:
    return [*_UNUSED[trial.conventions.fit], *_unused_in_this_file(trial)]


def _stated_keys(trial: Trial) -> list[str]:
    keys = [in_own_place(one.key) for one in trial.variants.stated if not one.is_usual]
    current = trial.conventions.current
    if current.high_tide is not None:
        keys.append("conventions.current.high_tide")
    if current.order is not None:
        keys.append("conventions.current.order")
    return keys


def _unused_in_this_file(trial: Trial) -> Iterator[str]:
    given = trial.particulars or Particulars()
    fit = trial.conventions.fit
    yield "ship.waterplane_area" if given.shallow_water == "lackenby" else "ship.midship_area"
    if given.eedi is None or given.eedi.draught != "eedi":
        yield "model_tests.eedi_draught"
    if trial.runs.approaches is None:
        yield "conventions.approaches"
    if fit == "joint" and not trial.conventions.priors.from_particulars:
        yield "ship.bow_length"
        if not trial.rules.uses_particulars:
            yield from (*_OF_WEATHER, "ship.open_water")
    if fit == "staged" and trial.conventions.waves == "none":
        yield "trial.wave_angles"
    if fit == "staged" and trial.contract.trial_weather.wind is None:
        yield from ("ship.anemometer_height", "traditional.wind_exponent")
    if fit == "traditional" and trial.corrects_by_contract:  # those corrections then have errors of their own
        yield from ("traditional.uncertainties.water_depth", "traditional.uncertainties.displacement")
    if given.edition and "waves" not in given.stated_choices:  # the waves then choose their method
        return
    if fit == "traditional" and given.waves == "stawave_1":
        yield from ("ship.entrance_length", "ship.stern_length", "ship.ship_type", "ship.pitch_gyradius")
        yield from ("traditional.spreading", "trial.wave_periods", "traditional.uncertainties.wave_period")
    elif fit == "traditional":
        yield "ship.bow_length"
