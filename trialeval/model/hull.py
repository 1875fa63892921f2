"""The particulars that follow from others, and estimates for those that a file lacks."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from trialeval.core.units import GRAVITY
from trialeval.physics import hull_form, water, waves
from trialeval.physics.shallow_water import Hull

from .particulars import Particulars
from .trial import Trial, mean_draught

MIDSHIP_COEFFICIENT = 0.98
BOW_SHARE = 0.85  # of the entrance; a parabolic waterline has 95 % of the beam there
USUAL_ADVANCE_RATIO = 0.75  # by the ship's speed


def with_derived_values(trial: Trial) -> Particulars:
    """The particulars, with what follows from other input."""
    given = trial.particulars or Particulars()
    conditions = trial.conditions
    length = trial.ship.length
    if given.draught is None and conditions.draught_aft and conditions.draught_fore:
        given = given._replace(draught=mean_draught(conditions.draughts))
    if given.block_coefficient is None and conditions.displacement and length and given.beam and given.draught:
        given = given._replace(block_coefficient=conditions.displacement / (length * given.beam * given.draught))
    if given.water_viscosity is None and given.water_temperature is not None:
        temperature = given.water_temperature
        salinity = given.water_salinity
        viscosity = (
            water.viscosity_of_sea_water(temperature) if salinity is None else water.viscosity(temperature, salinity)
        )
        given = given._replace(water_viscosity=viscosity)
    if given.midship_area is None and given.beam and given.draught:
        given = given._replace(midship_area=MIDSHIP_COEFFICIENT * given.beam * given.draught)
    if given.ship_type and given.block_coefficient and length:
        entrance, stern = (length * share for share in waves.waterlines(given.ship_type, given.block_coefficient))
        given = given._replace(
            entrance_length=given.entrance_length or entrance, stern_length=given.stern_length or stern
        )
    return given


def wave_hull(trial: Trial, speed: float) -> waves.WaveHull:
    """The hull for SNNM, as far as it is known. The rest is usual for a ship of her size and speed.

    C_B = 1.08 − 1.9 Fn is Ayre's rule, and the lengths of entrance and run follow the block coefficient.
    """
    given = with_derived_values(trial)
    length = trial.ship.length or (6.2 * given.beam if given.beam else 30 * trial.ship.equivalent_diameter)
    beam = given.beam or length / 6.2
    draught = min(max(trial.conditions.draughts, default=given.draught or beam / 3.6), beam / 2)
    usual = np.clip(1.08 - 1.9 * speed / np.sqrt(GRAVITY * length), 0.55, 0.83)
    block = float(np.clip(given.block_coefficient or usual, 0.45, 0.9))
    entrance = given.entrance_length or length * float(np.clip(0.98 - block, 0.13, 0.44))
    stern = given.stern_length or length * waves.usual_stern(block)
    return waves.WaveHull(length, beam, draught, block, given.pitch_gyradius, entrance, stern)


def usual_waterline(trial: Trial) -> dict[str, float]:
    """The lengths of bow, entrance and run, by their keys, as `wave_hull` estimates them."""
    hull = wave_hull(trial, _usual_speeds(trial)[0])
    return {
        "bow_length": BOW_SHARE * hull.entrance_length,
        "entrance_length": hull.entrance_length,
        "stern_length": hull.stern_length,
    }


class KnownHull(NamedTuple):
    """The hull as the corrections for depth and water need it."""

    hull: Hull
    propulsive_efficiency: float
    midship_area: float
    estimates: Mapping[str, str]  # for each particular that the file lacks: its value in words
    has_roughness: bool = True  # the water's correction has the allowance ΔC_F


def _usual_speeds(trial: Trial) -> tuple[float, float]:
    """The mean speed and the highest shaft speed of the runs. Before the trial they follow from the contract."""
    if trial.used.any():
        runs = trial.runs
        return float(runs.speed_over_ground[trial.used].mean()), float(runs.shaft_speed[trial.used].max())
    speed = trial.contract.speed or 0.0
    return speed, trial.engine.mcr_shaft_speed or speed / (USUAL_ADVANCE_RATIO * trial.ship.propeller_diameter)


def completed_hull(trial: Trial) -> KnownHull:
    given = with_derived_values(trial)
    speed, shaft_speed = _usual_speeds(trial)
    usual = wave_hull(trial, speed)
    length, beam = usual.length, usual.beam
    draught = given.draught or usual.draught
    block = given.block_coefficient or usual.block_coefficient
    wetted = given.wetted_area or hull_form.wetted_area(length, beam, draught, block)
    waterplane = given.waterplane_area or hull_form.waterplane_area(length, beam, block)
    efficiency = given.propulsive_efficiency or hull_form.propulsive_efficiency(length, shaft_speed)
    stated = given._asdict() | {"length": trial.ship.length}
    stated["draught"] = given.draught or trial.conditions.draught_aft or trial.conditions.draught_fore
    words = {
        "length": f"length {length:.0f} m",
        "beam": f"beam {beam:.1f} m",
        "draught": f"draught {draught:.1f} m",
        "block_coefficient": f"block coefficient {block:.2f}",
        "wetted_area": f"wetted area {wetted:.0f} m²",
        "waterplane_area": f"waterplane area {waterplane:.0f} m²",
        "propulsive_efficiency": f"propulsive efficiency {efficiency:.2f}",
    }
    return KnownHull(
        Hull(length, beam, draught, block, wetted, waterplane),
        efficiency,
        given.midship_area or MIDSHIP_COEFFICIENT * beam * draught,
        {name: text for name, text in words.items() if stated[name] is None},
        given.has_roughness,
    )
