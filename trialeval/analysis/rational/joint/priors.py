"""The priors of one trial: those for typical ships, changed by what its file says of this one."""

import math
from collections.abc import Iterator

import numpy as np

from trialeval.core.findings import Finding, note
from trialeval.model.particulars import Particulars
from trialeval.model.priors import CONTROLLABLE_PITCH, GENERIC, WAVES_BY_SIZE, WIDER_SHIPS, Prior, factor_prior
from trialeval.model.trial import Trial
from trialeval.physics.wind import at_reference_height

from .middle import middle_of

USUAL_WIND_COEFFICIENT = 0.85
PARTICULARS_SPREADS = {"wind_drag": 1.28, "sea_drag": 1.65, "swell_drag": 2.0}  # as factors
# By what further factor the waves' drag is unsure where the ship's length or the waves' period has to be guessed.
WITHOUT_LENGTH = 1.9
WITHOUT_PERIOD = {"sea": 1.35, "swell": 1.8}
_OWN_WAVE_LAW = {"sea_drag", "swell_drag", "waves_beam", "waves_stern", "waves_exponent"}


def agreed_priors(trial: Trial) -> dict[str, Prior]:
    choice = trial.conventions.priors
    priors = GENERIC | (WIDER_SHIPS if trial.rules.uses_particulars else {})
    if trial.ship.has_controllable_pitch:
        priors |= CONTROLLABLE_PITCH
    if choice.from_particulars:
        priors |= _from_particulars(trial)
    if trial.rules.uses_particulars:
        given = trial.particulars or Particulars()
        priors |= _wind(trial, given)
        if not choice.stated.keys() & _OWN_WAVE_LAW:  # those are figures of the law of format 1
            priors |= _waves(trial)
        if not trial.ship.has_controllable_pitch:
            priors |= _propeller(trial, given) | _curve(trial, given)
    return priors | {name: priors[name].stated(*stated) for name, stated in choice.stated.items()}


def _from_particulars(trial: Trial) -> dict[str, Prior]:
    """The wind's drag area C(0) A, and 1.2 times the drag of STAwave-1, which reads low in all but short waves."""
    given = trial.particulars or Particulars()
    diameter = trial.ship.equivalent_diameter
    found = {}
    if given.transverse_area:
        curve = given.wind_coefficients
        coefficient, spread = (
            (curve.y[0], PARTICULARS_SPREADS["wind_drag"]) if curve else (USUAL_WIND_COEFFICIENT, 1.35)
        )
        found["wind_drag"] = coefficient * given.transverse_area / diameter**2, spread
    if given.beam and given.bow_length:
        drag = 1.2 * given.beam * math.sqrt(given.beam / given.bow_length) / 16 / diameter
        found |= {name: (drag, PARTICULARS_SPREADS[name]) for name in ("sea_drag", "swell_drag")}
    return {name: factor_prior(*pair, GENERIC[name].source, GENERIC[name].meaning) for name, pair in found.items()}


def _like(name: str, mean: float, deviation: float) -> Prior:
    return (GENERIC | WIDER_SHIPS)[name]._replace(mean=mean, deviation=deviation)


def _wind(trial: Trial, given: Particulars) -> dict[str, Prior]:
    """A ship's front above the water is about as high as 0.9 of her beam. A stated area keeps a wide spread."""
    priors = {}
    curve = given.wind_coefficients
    coefficient = curve.y[0] if curve else USUAL_WIND_COEFFICIENT
    if area := given.transverse_area or (given.beam and 0.9 * given.beam**2):
        drag = coefficient * area / trial.ship.equivalent_diameter**2
        priors["wind_drag"] = _like("wind_drag", math.log(drag), math.log(1.35 if given.transverse_area else 1.55))
    if curve:
        priors |= {"wind_hump": _like("wind_hump", 0, 0.3), "wind_aft": _like("wind_aft", 1, 0.2)}
    if given.anemometer_height:
        profile = 1 / at_reference_height(1.0, given.anemometer_height, given.wind_exponent)
        priors["wind_profile"] = _like("wind_profile", profile, 0.04)
    return priors


def _waves(trial: Trial) -> dict[str, Prior]:
    priors = dict(WAVES_BY_SIZE)
    for system, without_period in WITHOUT_PERIOD.items():
        waves = trial.runs.waves.get(system)
        spreads = [priors[f"{system}_factor"].deviation]
        if not trial.ship.length:
            spreads.append(math.log(WITHOUT_LENGTH))
        if waves is None or waves.period is None:
            spreads.append(math.log(without_period))
        priors[f"{system}_factor"] = priors[f"{system}_factor"]._replace(deviation=math.hypot(*spreads))
    return priors


def _propeller(trial: Trial, given: Particulars) -> dict[str, Prior]:
    """e = −J K_Q′/K_Q, at the J where the open-water curve has the runs' K_Q = K_P/2π."""
    if given.open_water is None or not trial.used.any():
        return {}
    curve = np.polynomial.Polynomial.fit(*given.open_water, 2)
    measured = np.median(trial.power_ratio[trial.used]) / (2 * np.pi)
    ratios = np.linspace(given.open_water.x[0], given.open_water.x[-1], 200)
    if not curve(ratios[-1]) < measured < curve(ratios[0]):
        return {}
    advance = ratios[np.abs(curve(ratios) - measured).argmin()]
    elasticity = -advance * curve.deriv()(advance) / measured
    return (
        {"propeller_elasticity": _like("propeller_elasticity", math.log(elasticity), 0.12)} if elasticity > 0.2 else {}
    )


def _curve(trial: Trial, given: Particulars) -> dict[str, Prior]:
    """The model test gives the curve's shape about the middle of the runs, and never its level."""
    test = given.trial_draught_test
    if test is None or not trial.used.any():
        return {}
    x = np.log(test.x / middle_of(trial, trial.runs.speed_over_ground).speed)
    near = np.abs(x) < 0.25
    if near.sum() < 3 or not x[0] < 0 < x[-1]:
        return {}
    _, exponent, bend = np.polynomial.polynomial.polyfit(x[near], np.log(test.y[near]), 2)
    return {"hull_exponent": _like("hull_exponent", exponent, 0.35), "hull_2": _like("hull_2", bend, 1.5)}


def unused_evidence(trial: Trial) -> Iterator[Finding]:
    given = trial.particulars
    if trial.rules.uses_particulars and given and given.open_water and not _propeller(trial, given):
        message = "The open-water curve does not reach the K_Q of the runs, so it was not used."
        yield note("not-applied", message, "Check the diameter, and whether the table holds K_Q or 10 K_Q.")
