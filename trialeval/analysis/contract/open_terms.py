"""What an agreed file leaves open before the trial, and what each such term could be worth."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from trialeval.core.findings import Finding, warning
from trialeval.core.uncertain import Uncertain
from trialeval.core.units import KNOT, SEA_WATER_DENSITY, knots
from trialeval.model.conditions.depth import point_in_deep_water
from trialeval.model.conditions.displacement import DISPLACEMENT_KEY
from trialeval.model.conditions.sea_water import Water, added_resistance, viscosity_at
from trialeval.model.hull import completed_hull, wave_hull
from trialeval.model.particulars import Particulars
from trialeval.model.trial import Trial
from trialeval.physics.water import REFERENCE_DENSITY, REFERENCE_TEMPERATURE
from trialeval.physics.waves import PEAK_OVER_MEAN_PERIOD, quick_snnm

from .curves import USUAL_EXPONENT
from .draught import ModelCurve
from .limits import least_depth
from .loading import OPEN_DISPLACEMENT, needs_displacement

COLD_WATER = 5.0  # °C
BRACKISH_WATER = 1010.0  # kg/m³
SEA = (1.5, 6.0)  # a height in m and a period in s, that many trials have


class OpenTerm(NamedTuple):
    key: str
    example: str  # of what could happen on the day
    worth: float  # what that would add to the speed, or take from it


class _Ship:
    """The ship at the contract's power. Her curve is the model test's, or else a usual one through the guarantee."""

    def __init__(self, trial: Trial) -> None:
        self.power = trial.reference_power
        self.speed = trial.contract.speed or 0.0
        self.slope = USUAL_EXPONENT * self.power / self.speed
        test = (trial.particulars or Particulars()).tests.get("trial")
        if test:
            curve = ModelCurve(test.curve, Uncertain(test.to_shaft))
            tested = curve.speed(self.power)
            if tested and np.isfinite(curve.slope(tested.value)):
                self.speed, self.slope = tested.value, float(curve.slope(tested.value))

    def worth(self, power: float) -> float:
        return abs(float(power)) / self.slope


def open_terms(trial: Trial) -> list[OpenTerm]:
    """Of a file with no runs yet, the largest first."""
    if test := (trial.particulars or Particulars()).tests.get("trial"):
        given = trial.particulars or Particulars()
        trial = replace(trial, particulars=given._replace(draught=given.draught or test.loading.draught))
    ship = _Ship(trial)
    terms = [*_of_loading(trial, ship), *_of_water(trial, ship), *_of_readings(trial, ship)]
    return sorted(terms, key=lambda term: term.worth, reverse=True)


def check_open_terms(trial: Trial, terms: list[OpenTerm]) -> Iterator[Finding]:
    for term in terms:
        if term.key == f"contract.{DISPLACEMENT_KEY}" and needs_displacement(trial):
            message = f"The displacement on trial is left open. Each 1 % that she is lighter adds {knots(term.worth)}."
            remedy = f"Give `displacement` under model_tests.trial_draught, or `{DISPLACEMENT_KEY}` under `contract`."
            yield warning(OPEN_DISPLACEMENT, message, remedy, figure=(term.worth / KNOT, None, "kn"))


def _of_loading(trial: Trial, ship: _Ship) -> Iterator[OpenTerm]:
    if not trial.intended_displacement and DISPLACEMENT_KEY not in trial.contract.named:
        yield OpenTerm(f"contract.{DISPLACEMENT_KEY}", "she is sailed 1 % light", ship.worth(0.02 / 3 * ship.power))


def _of_water(trial: Trial, ship: _Ship) -> Iterator[OpenTerm]:
    known = completed_hull(trial)
    named = trial.contract.named
    if "water_depth" not in named:
        depth = float(least_depth(known.hull.draught, ship.speed))
        deep = point_in_deep_water(ship.speed, ship.power, known, depth, "raven")[1]
        example = f"the water is {depth:.0f} m deep, the least by ISO 15016"
        yield OpenTerm("contract.water_depth", example, ship.worth(ship.power - deep))
    standard = Water(REFERENCE_DENSITY, viscosity_at(REFERENCE_TEMPERATURE, None))
    others = {
        "water_temperature": (f"{COLD_WATER:g} °C", standard._replace(viscosity=viscosity_at(COLD_WATER, None))),
        "water_density": (f"{BRACKISH_WATER:g} kg/m³", standard._replace(density=BRACKISH_WATER)),
    }
    for key, (words, water) in others.items():
        if key not in named:
            resistance = added_resistance(ship.speed, ship.power, known, water, standard)
            power = resistance * ship.speed / known.propulsive_efficiency
            yield OpenTerm(f"contract.{key}", f"the water has {words}", ship.worth(power))


def _of_readings(trial: Trial, ship: _Ship) -> Iterator[OpenTerm]:
    clause = trial.contract.clause
    if clause and not (clause.is_place_stated or clause.share_of_mcr):
        loss = 1 - trial.engine.shaft_share
        yield OpenTerm("contract.power_at", "the power is meant at the brake", ship.worth(loss * ship.power))
    if trial.as_typed("trial.wave_periods") is None:
        height, period = SEA
        periods = np.array([period, period / PEAK_OVER_MEAN_PERIOD] * 2)
        angles = np.array([0, 0, np.pi, np.pi])
        drags = quick_snnm(wave_hull(trial, ship.speed), "sea", np.full(4, ship.speed), periods, angles)
        resistance = SEA_WATER_DENSITY * height**2 * (drags[1::2] - drags[::2]).mean()
        power = resistance * ship.speed / completed_hull(trial).propulsive_efficiency
        example = f"{period:g} s of a {height:g} m sea are a peak period"
        yield OpenTerm("trial.wave_periods", example, ship.worth(power))
