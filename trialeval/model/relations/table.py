"""The relations between the values of a trial file, each with what is likely and what can be at all.

The limits rest on judgement. They are meant to pass every real displacement vessel: tugs, barges, river ships and
catamarans too, whose beam may be that over all or that of one hull.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

from trialeval.core.units import SEA_WATER_DENSITY
from trialeval.physics import water
from trialeval.physics.hull_form import wetted_area

from .facts import (
    CONTRACT_POWER,
    CONTRACT_TEST,
    DRAUGHT,
    EEDI_TEST,
    FIXED_PITCH,
    OWN_POWER,
    POWER,
    SPEED,
    TOP_POWER,
    TOP_SHAFT_SPEED,
    TRIAL_TEST,
    Facts,
)

LENGTH, BEAM, DIAMETER = "ship.length", "ship.beam", "ship.propeller_diameter"
AFT, FORE, DISPLACEMENT = "trial.draught_aft", "trial.draught_fore", "trial.displacement"
MCR, TEMPERATURE = "ship.mcr", "trial.water_temperature"
ANY = (0.0, math.inf)
LEAST_MONOHULL = 4.5  # length over beam; a broader ship may have two hulls, and then fills little of her box
FROM_SURFACE = "Give the depth from the surface, and not from the keel."
BEHIND_GEAR = "Give the propeller's shaft speed, and not the engine's before a gear."


def _itself(value: float) -> float:
    return value


class Relation(NamedTuple):
    """The ratio of one value to a reference that follows from others."""

    subject: str
    others: tuple[str, ...]
    likely: tuple[float, float]
    possible: tuple[float, float] = ANY
    reference: Callable[..., float] = _itself
    applies: Callable[[Facts], bool] = bool
    hint: str = ""  # the usual slip, where that is no factor

    def ratio(self, facts: Facts) -> float | None:
        """None where the file lacks one of the values."""
        if not all(name in facts for name in (self.subject, *self.others)) or not self.applies(facts):
            return None
        return facts[self.subject] / self.reference(*(facts[name] for name in self.others))


def _product(*values: float) -> float:
    return math.prod(values)


def _is_monohull(facts: Facts) -> bool:
    return facts[LENGTH] / facts[BEAM] > LEAST_MONOHULL


def _wetted_area(length: float, beam: float, draught: float, volume: float) -> float:
    return wetted_area(length, beam, draught, volume / (length * beam * draught))


def _length_by_power(power: float, speed: float) -> float:
    """For P = 0.0004 ρ L² V³, which is usual for a cargo ship."""
    return math.sqrt(power / (0.0004 * SEA_WATER_DENSITY * speed**3))


def _volume_by_power(power: float, speed: float) -> float:
    """For P = 0.02 ρ ∇^(2/3) V³, which is usual for a cargo ship."""
    return (power / (0.02 * SEA_WATER_DENSITY * speed**3)) ** 1.5


def _on_propeller_curve(rating: float, power: float, shaft_speed: float, _: float) -> float:
    return shaft_speed * (rating / power) ** (1 / 3)


_BOX = (LENGTH, BEAM, DRAUGHT)
_DENSITIES = (990 / SEA_WATER_DENSITY, 1040 / SEA_WATER_DENSITY)  # from a warm river to the Gulf

SHIP_AND_CLAUSE = (
    Relation(LENGTH, (BEAM,), (1.4, 16.5), (1, 60)),
    Relation(LENGTH, (DIAMETER,), (6, 160), (3, 1000)),
    Relation(LENGTH, (POWER, SPEED), (0.085, 2.6), ANY, _length_by_power),
    Relation(BEAM, (DIAMETER,), (1.5, 40), (0.7, 300)),
    Relation(BEAM, (DRAUGHT,), (1.0, 30)),
    Relation(AFT, (DIAMETER,), (0.4, 7)),
    Relation(FORE, (AFT,), (0.15, 2)),
    Relation(
        "ship.draught",
        (AFT, FORE),
        (0.9, 1.1),
        reference=lambda aft, fore: (aft + fore) / 2,
        hint="It is the mean draught on trial. The design draught belongs under `contract`.",
    ),
    Relation(DISPLACEMENT, _BOX, (0.28, 1.02), (0, 1.2), _product, _is_monohull),
    Relation(DISPLACEMENT, _BOX, (0.08, 1.02), (0, 1.2), _product),
    Relation(DISPLACEMENT, (POWER, SPEED), (0.008, 9), ANY, _volume_by_power),
    Relation(
        "ship.block_coefficient",
        (DISPLACEMENT, *_BOX),
        (0.8, 1.25),
        reference=lambda volume, *box: volume / math.prod(box),
        applies=_is_monohull,
    ),
    Relation("ship.wetted_area", (*_BOX, DISPLACEMENT), (0.6, 2.4), ANY, _wetted_area),
    Relation("ship.wetted_area", (LENGTH, BEAM), (0.25, 3.5), ANY, _product),
    Relation("ship.waterplane_area", (LENGTH, BEAM), (0.12, 1.08), (0, 1.3), _product),
    Relation("ship.midship_area", (BEAM, DRAUGHT), (0.12, 1.1), ANY, _product),
    Relation("ship.transverse_area", (BEAM,), (0.12, 3.5), ANY, lambda beam: beam**2),
    Relation("ship.anemometer_height", (BEAM,), (0.22, 5)),
    Relation("ship.bow_length", (LENGTH,), (0.025, 0.65), (0, 1)),
    Relation("ship.entrance_length", (LENGTH,), (0.035, 0.7), (0, 1)),
    Relation("ship.stern_length", (LENGTH,), (0.035, 0.7), (0, 1)),
    Relation("trial.water_depth", (DRAUGHT,), (1.05, math.inf), (1, math.inf), hint=FROM_SURFACE),
    Relation("trial.water_density", (), _DENSITIES, ANY, lambda: SEA_WATER_DENSITY),
    Relation(
        "trial.water_density",
        (TEMPERATURE, "trial.water_salinity"),
        (0.995, 1.005),
        reference=water.density,
    ),
    Relation(
        "trial.water_viscosity",
        (TEMPERATURE,),
        (0.88, 1.08),
        reference=water.viscosity_of_sea_water,
    ),
    Relation(MCR, (TOP_POWER,), (0.8, 6.5)),
    Relation(
        "ship.mcr_shaft_speed",
        (MCR, TOP_POWER, TOP_SHAFT_SPEED, FIXED_PITCH),
        (0.75, 1.33),
        reference=_on_propeller_curve,
        hint=BEHIND_GEAR,
    ),
    Relation("ship.mcr_shaft_speed", (TOP_SHAFT_SPEED,), (0.75, 2), hint=BEHIND_GEAR),
    Relation("contract.shaft_speed", (TOP_SHAFT_SPEED,), (0.55, 2), hint=BEHIND_GEAR),
    Relation("contract.power", (TOP_POWER,), (0.2, 5)),
    Relation("contract.power", (MCR,), (0.2, 1.2)),
    Relation("contract.speed", (SPEED,), (0.5, 1.65)),
    Relation("contract.draught", (DRAUGHT,), (0.35, 8)),
    Relation("contract.water_depth", ("contract.draught",), (1.05, math.inf), (1, math.inf), hint=FROM_SURFACE),
    Relation("contract.water_density", (), _DENSITIES, ANY, lambda: SEA_WATER_DENSITY),
    Relation("contract.allowance", ("contract.cancellation",), (0, 1)),
)


def draught_growth(facts: Facts) -> float | None:
    """How many times deeper she lies at the contract draught."""
    return facts["contract.draught"] / facts[DRAUGHT] if {"contract.draught", DRAUGHT} <= facts.keys() else None


def _by_draughts(exponent: float) -> Callable[[float, float, float], float]:
    return lambda power, contract_draught, draught: power * (contract_draught / draught) ** exponent


def _is_far_below_contract(facts: Facts) -> bool:
    """A yard guarantees a little less than its model test promises, and not a knot less."""
    return facts[CONTRACT_TEST] < 0.8 * facts.get(CONTRACT_POWER, 0) and (draught_growth(facts) or 0) > 1


def _is_far_above_contract(facts: Facts) -> bool:
    """Nor does it guarantee much more."""
    return facts[CONTRACT_TEST] > 1.2 * facts.get(CONTRACT_POWER, math.inf) and (draught_growth(facts) or 0) > 1


def _is_deeper(facts: Facts) -> bool:
    return (draught_growth(facts) or math.inf) > 1


# The power grows with the draught, with an exponent of 0.2 to 1, or of zero if a bulb leaves the water. That range
# hides a factor such as 1.36 for PS, so it is narrowed where the contract's own point speaks for such a factor.
_AT_BOTH_DRAUGHTS = (TRIAL_TEST, "contract.draught", DRAUGHT)
MODEL_TESTS = (
    Relation(TRIAL_TEST, (OWN_POWER,), (0.77, 1.18)),
    Relation(CONTRACT_TEST, (TRIAL_TEST,), (0.97, 2.6), applies=_is_deeper),
    Relation(CONTRACT_TEST, (TRIAL_TEST,), (0.4, 1.03), applies=lambda facts: not _is_deeper(facts)),
    Relation(
        CONTRACT_TEST,
        _AT_BOTH_DRAUGHTS,
        (0, 1.15),
        reference=_by_draughts(1.0),
        applies=_is_deeper,
    ),
    Relation(
        CONTRACT_TEST,
        _AT_BOTH_DRAUGHTS,
        (1, math.inf),
        reference=_by_draughts(0.4),
        applies=_is_far_below_contract,
    ),
    Relation(CONTRACT_TEST, _AT_BOTH_DRAUGHTS, (0, 1.36), ANY, _by_draughts(0.35), _is_far_above_contract),
    Relation(EEDI_TEST, (TRIAL_TEST,), (0.95, 2.8)),
)
