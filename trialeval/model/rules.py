"""The rules of each format of the trial file. Nothing else in the package tells the formats apart.

A released record is never changed, since its files must keep their numbers. New work goes into a new record, and so
stays out of the older ones. The figures rest on judgement and on simulated ships.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import NamedTuple


class ReadingRules(NamedTuple):
    """How a file is read, where the formats differ. The defaults are those of format 1."""

    uses_speed_log: bool = False
    turns_wind_from_stern: bool = False  # where its angles are plainly counted from there; else it only warns
    asks_about_clock_times: bool = False  # where decimal hours look like hh.mm; else it only warns
    contract_takes_reference_displacement: bool = False
    eedi_takes_shaft_efficiency: bool = False  # the ship's, where the EEDI has none of its own
    follows_propeller: bool = False  # a log's runs are steady if the propeller's speed is; else that over ground
    refuses_impossible: bool = False  # particulars; else it only warns, unless the contract names a condition


class Errors(NamedTuple):
    """The 95 % error of each correction, as a share of the correction; and two that hold unless a file states them."""

    depth: float = 0.4  # Raven's formula also leaves out that the propeller is loaded more
    water: float = 0.3
    displacement: float = 0.5
    power_meter: float = 0.0  # as a share of its reading
    model_tests: float = 0.0  # of the ratio between two draughts


class ScatterOdds(NamedTuple):
    """How much the runs may scatter: for each source, its possible deviations, each with its prior weight."""

    power: Mapping[float, float]  # the power meter, as a share of a middling power
    resistance: Mapping[float, float]  # helm, an unfinished approach
    speed: Mapping[float, float]  # the speed over ground and the current's own unevenness, in m/s
    absorbed: Mapping[float, float]  # the power absorbed at a given shaft speed: the tachometer, the wake


class FaultSize(NamedTuple):
    """A normal distribution of a fault's size, and the odds of such a fault in one place."""

    mean: float
    deviation: float
    odds: float


class FaultSearch(NamedTuple):
    """How far the search goes. A set of faults is held against the best so far, by the logarithm of their odds."""

    worth_solving: float = 1.0  # within this it is solved in full
    worth_screening: float = 5.0  # within this it is tried with one more fault
    most_solves: int = 24
    is_thorough: bool = False  # it also solves the near rivals of a likely fault, however unlikely they seem


@dataclass(frozen=True, eq=False)
class Rules:
    format: int
    readings: ReadingRules
    default_fit: str
    default_suspects: str
    default_approaches: str

    # The joint fit.
    terms: tuple[str, ...]  # modules of analysis/rational/joint/terms
    priors: Mapping[str, tuple[float, float]]  # a mean and a deviation, in place of those that the term has
    efficiency: float  # that turns a drag into a power. Its own spread is within the priors of the drags
    takes_ships_efficiency: bool  # in its place, where the file has the propulsive efficiency
    speed_is_result: bool  # of a set shaft speed; else the fit takes it as set too, which flattens a noisy curve
    uses_particulars: bool  # they shape the priors and the wind's law, with no need to ask for it
    resists_slips: bool  # a mistyped run moves neither the middle of the runs nor the current's priors
    names_faults_by_weighing: bool  # else by leaving out one run after another, unless the runs are weighed
    scatter: ScatterOdds
    faults: Mapping[str, tuple[FaultSize, ...]]  # by cause
    search: FaultSearch
    most_radius: float  # as a share of the speed; a wider interval is a warning

    # The contract.
    errors: Errors
    holds_runs_within_tests: bool  # a run beyond the model test counts at its end; else the ratio steps as it drops out
    corrects_by_contract: bool  # else `traditional` corrects to the standard conditions, unless the contract names any
    reports_at_trial_draught: bool  # in the JSON's `contract`, where model tests convert the speed

    warns_of_choices: bool  # that were not agreed, and decide something; else they get a note
    shows_staged_troubles: bool  # as notes, beside the joint fit
    weighing_format: int | None  # that is tried where this one has a suspect run, or gives no answer


GROSS_FAULT = FaultSize(0, 0.5, 0.001)

FORMAT_1 = Rules(
    format=1,
    readings=ReadingRules(),
    default_fit="staged",
    default_suspects="kept",
    default_approaches="unused",
    terms=("propeller", "hull", "wind", "generic_waves", "meters", "current", "sides"),
    priors={},
    efficiency=0.54,
    takes_ships_efficiency=False,
    speed_is_result=False,
    uses_particulars=False,
    resists_slips=False,
    names_faults_by_weighing=False,
    scatter=ScatterOdds(
        power={0.0012: 0.4, 0.003: 0.5, 0.008: 0.1},
        resistance={0.003: 0.45, 0.008: 0.45, 0.025: 0.1},
        speed={0.008: 0.75, 0.025: 0.25},
        absorbed={0.0007: 0.6, 0.004: 0.4},
    ),
    # Helm, a short approach, a squall and a bank all hold a ship back, so those faults lean to one side.
    faults={
        "shaft_power": (FaultSize(0, 0.07, 0.01), GROSS_FAULT),
        "speed_over_ground": (FaultSize(0, 0.07, 0.01), GROSS_FAULT),
        "shaft_speed": (FaultSize(0, 0.07, 0.005), GROSS_FAULT),
        "resistance": (FaultSize(0.08, 0.08, 0.01), FaultSize(0, 0.5, 0.0002)),
        "helm": (FaultSize(0.01, 0.03, 0.05),),
        "pair_power": (FaultSize(0, 0.08, 0.005),),
        "pair_resistance": (FaultSize(0.08, 0.06, 0.005),),
        "current_step": (FaultSize(0, 0.25, 0.004),),  # in m/s
        "torque_drift": (FaultSize(0, 0.03, 0.02),),  # as a share of the top torque
        "ventilation": (FaultSize(-0.1, 0.07, 0.012),),  # at the top power, for each way in which it may set in
        # For a slip, the size only predicts what the edit will do.
        "speeds_exchanged": (FaultSize(1, 0.1, 0.005),),
        "hour_early": (FaultSize(1, 0.3, 0.001),),
        "hour_late": (FaultSize(1, 0.3, 0.001),),
        "other_course": (FaultSize(0, 0, 0.1),),
    },
    search=FaultSearch(),
    most_radius=0.02,
    errors=Errors(),
    holds_runs_within_tests=False,
    corrects_by_contract=False,
    reports_at_trial_draught=True,
    warns_of_choices=False,
    shows_staged_troubles=True,
    weighing_format=2,
)

FORMAT_2 = replace(
    FORMAT_1,
    format=2,
    readings=ReadingRules(
        uses_speed_log=True,
        turns_wind_from_stern=True,
        asks_about_clock_times=True,
        contract_takes_reference_displacement=True,
        eedi_takes_shaft_efficiency=True,
    ),
    default_fit="joint",
    default_suspects="weighed",
    terms=("propeller", "hull", "wind", "snnm_waves", "meters", "current", "sides"),
    # Measured curves have exponents from 3.2 to 5.5, and measured propellers elasticities from 0.66 to 1.6.
    priors={
        "propeller_elasticity": (math.log(0.9), math.log(1.39)),
        "hull_exponent": (3.8, 0.8),
        "hull_2": (0.6, 2.5),
        "hull_3": (0, 6),
        "hull_4": (0, 10),
    },
    uses_particulars=True,
    resists_slips=True,
    names_faults_by_weighing=True,
    most_radius=0.025,  # its intervals are a fifth wider
    corrects_by_contract=True,
    reports_at_trial_draught=False,
    shows_staged_troubles=False,
    weighing_format=None,
)

FORMAT_3 = replace(
    FORMAT_2,
    format=3,
    readings=FORMAT_2.readings._replace(refuses_impossible=True, follows_propeller=True),
    default_approaches="used",
    efficiency=0.7 / 1.2,  # a usual η_D, and a usual load variation of −0.2
    takes_ships_efficiency=True,
    speed_is_result=True,
    scatter=FORMAT_2.scatter._replace(
        resistance={**FORMAT_2.scatter.resistance, 0.06: 0.05},
        speed={**FORMAT_2.scatter.speed, 0.08: 0.06},
    ),
    # Where a set passes a limit, the answer steps. So the limits lie where a set has next to no weight.
    search=FaultSearch(worth_solving=4.0, worth_screening=7.0, most_solves=40, is_thorough=True),
    # Raven and Lackenby differ by more than 40 %, and a rough and a smooth hull by more than 30 %.
    errors=Errors(depth=0.7, water=0.6, power_meter=0.02, model_tests=0.02),
    holds_runs_within_tests=True,
    warns_of_choices=True,
)

RULES = {rules.format: rules for rules in (FORMAT_1, FORMAT_2, FORMAT_3)}
LATEST = FORMAT_3
