"""The values of a trial file that can be held against others, by their keys. In SI units."""

from collections.abc import Mapping

import numpy as np

from trialeval.model.conditions.depth import DEEP
from trialeval.model.particulars import Particulars
from trialeval.model.trial import Trial
from trialeval.physics.tables import Tabulated

Facts = Mapping[str, float]

# These are no keys of the file. The runs have their own checks, so they are never blamed here.
DRAUGHT = "the mean draught"
SPEED, POWER = "the runs' middle speed", "the runs' middle power"
TOP_POWER, TOP_SHAFT_SPEED = "the runs' top power", "the runs' top shaft speed"
FIXED_PITCH = "a fixed pitch"
OWN_POWER = "the ship's own power"  # in calm water, at the speed at which the model tests are read
CONTRACT_POWER = "the contract's power"  # carried to that speed along the model test

DRAUGHT_KEYS = ("ship.draught", "trial.draught_aft", "trial.draught_fore")
TRIAL_TEST, CONTRACT_TEST, EEDI_TEST = (f"model_tests.{name}_draught" for name in ("trial", "contract", "eedi"))
_OF_HULL = (
    *("beam", "draught", "block_coefficient", "wetted_area", "waterplane_area", "midship_area", "transverse_area"),
    *("anemometer_height", "bow_length", "entrance_length", "stern_length"),
)
_OF_DAY = ("water_density", "water_temperature", "water_salinity", "water_viscosity", "air_density")


def _known(values: Mapping[str, float | str | None]) -> dict[str, float]:
    return {name: float(value) for name, value in values.items() if isinstance(value, int | float)}


def with_mean_draught(facts: Facts) -> dict[str, float]:
    """The readings at both ends come first, since a stated mean may be that of another loading."""
    stated, aft, fore = map(facts.get, DRAUGHT_KEYS)
    return {**facts, **_known({DRAUGHT: (aft + fore) / 2 if aft and fore else stated})}


def _of_runs(trial: Trial) -> dict[str, float]:
    """One mistyped run moves none of these far."""
    runs = trial.runs
    if not trial.used.any():
        return {}

    def top(values: np.ndarray) -> float:
        return np.sort(values[trial.used])[-2:][0]

    return {
        SPEED: np.median(runs.speed_over_ground[trial.used]),
        POWER: np.median(runs.shaft_power[trial.used]),
        TOP_POWER: top(runs.shaft_power),
        TOP_SHAFT_SPEED: top(runs.shaft_speed),
    }


def facts_of(trial: Trial) -> dict[str, float]:
    given = trial.particulars or Particulars()
    contract = trial.contract
    conditions = trial.conditions
    clause = contract.clause
    depth = contract.target.get("water_depth")
    return _known(
        {
            "ship.length": trial.ship.length,
            "ship.propeller_diameter": trial.ship.propeller_diameter,
            **{f"ship.{name}": getattr(given, name) for name in _OF_HULL},
            "ship.mcr": trial.engine.mcr,
            "ship.mcr_shaft_speed": trial.engine.mcr_shaft_speed,
            "trial.draught_aft": conditions.draught_aft,
            "trial.draught_fore": conditions.draught_fore,
            "trial.displacement": conditions.displacement,
            "trial.water_depth": conditions.water_depth,
            **{f"trial.{name}": getattr(given, name) for name in _OF_DAY},
            "trial.water_density": conditions.water_density,
            "contract.speed": contract.speed,
            "contract.power": clause.stated if clause and not clause.share_of_mcr else None,
            "contract.shaft_speed": contract.shaft_speed,
            "contract.draught": contract.draught,
            "contract.water_depth": None if depth == DEEP else depth,
            "contract.water_density": contract.target.get("water_density"),
            "contract.allowance": contract.terms.allowance or None,
            "contract.cancellation": contract.terms.cancellation or None,
            FIXED_PITCH: None if trial.ship.has_controllable_pitch else 1.0,
            **_of_runs(trial),
        }
    )


def tests_in_use(trial: Trial) -> dict[str, Tabulated]:
    """The model tests that convert a speed, by their keys."""
    given = trial.particulars or Particulars()
    tests = {}
    if given.contract_draught_test and not trial.contract.is_at_trial_draught:
        tests[CONTRACT_TEST] = given.contract_draught_test
    if given.eedi and given.eedi.test and given.eedi.test is not given.contract_draught_test:
        tests[EEDI_TEST] = given.eedi.test
    return {TRIAL_TEST: given.trial_draught_test, **tests} if tests and given.trial_draught_test else {}


def power_of_test(test: Tabulated, speed: float) -> float:
    """Beyond the tested speeds it goes on by P ∝ V³, so that a table in another unit can still be compared."""
    within = min(max(speed, test.x[0]), test.x[-1])
    return float(np.exp(np.interp(np.log(within), *np.log(test)))) * (speed / within) ** 3


def facts_of_tests(trial: Trial, speed: float, own_power: float | None) -> dict[str, float]:
    """Each model test stands for its power at this speed."""
    tests = tests_in_use(trial)
    contract = trial.contract
    facts = {key: power_of_test(test, speed) for key, test in tests.items()}
    if contract.power and contract.speed and CONTRACT_TEST in tests:
        at_contract_speed = power_of_test(tests[CONTRACT_TEST], contract.speed)
        facts[CONTRACT_POWER] = contract.power * facts[CONTRACT_TEST] / at_contract_speed
    return facts_of(trial) | facts | _known({OWN_POWER: own_power})
