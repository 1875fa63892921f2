"""What a term of the joint fit is: its priors, its part in the two laws, and its derivatives.

A term takes part in one of three ways. It may be linear in its parameters, as the current and the meters are. It may
give the power supplied, as the propeller does. Or it may add to the power required, as the hull and the weather do.
"""

import math
from collections.abc import Iterator, Mapping, Sequence
from typing import Any, ClassVar, NamedTuple

import numpy as np

from trialeval.core.distributions import DEVIATIONS
from trialeval.model.trial import Trial

SOURCES = ("instruments", "current", "wind", "waves", "scatter")  # of uncertainty, in the answer's budget
# What a linear term may change. The first two are taken off what was read, and the others are added to the laws' ln P.
SPEED, LOG_SHAFT_SPEED, SUPPLIED, REQUIRED = CHANNELS = range(4)

USUAL_LOAD_VARIATION = -0.2  # ξ_P

Values = Mapping[str, Any]  # of the parameters, by name
Equation = tuple[str, str, str]  # the part of the fit, its convention, and the formula


class Prior(NamedTuple):
    """A normal distribution in SI, or that of the logarithm for a factor.

    `sisters` and `trims` are the parameter's correlations between the trials of two sister ships, and between two
    trims of one day. A correlation ρ leaves a spread between the two of √(1 − ρ) times the deviation. All these
    figures rest on judgement and on simulated ships.
    """

    mean: float
    deviation: float
    source: str
    meaning: str
    unit: str = ""
    is_factor: bool = False
    sisters: float = 0.0
    trims: float = 0.0

    @classmethod
    def factor(cls, median: float, spread: float, source: str, meaning: str, **shared: float) -> "Prior":
        """A positive number that is known within the factor `spread`."""
        return cls(math.log(median), math.log(spread), source, meaning, "", True, **shared)

    @property
    def value(self) -> float:
        return math.exp(self.mean) if self.is_factor else self.mean

    @property
    def radius(self) -> float:
        if self.is_factor:
            return self.value * math.sinh(DEVIATIONS * self.deviation)
        return DEVIATIONS * self.deviation

    def like(self, mean: float, deviation: float) -> "Prior":
        return self._replace(mean=mean, deviation=deviation)

    def stated(self, value: float, radius: float) -> "Prior":
        if self.is_factor:
            return self.like(math.log(value), math.asinh(radius / value) / DEVIATIONS)
        return self.like(value, radius / DEVIATIONS)


LEVEL = Prior(0, 1, "scatter", "ln P at the middle of the runs; as good as free")


class Middle(NamedTuple):
    """P_0, V_0 and N_0, about which the laws are written. Two trials' parameters mean the same only if these do."""

    power: float
    speed: float
    shaft_speed: float


def middle_of(trial: Trial, over_ground: np.ndarray) -> Middle:
    def mean(values: np.ndarray, limit: float) -> float:
        """Rules that resist slips leave out what is more than `limit` times off the median."""
        values = values[trial.used]
        if trial.rules.resists_slips:
            is_near = np.abs(np.log(values / np.median(values))) < np.log(limit)
            if is_near.any():
                values = values[is_near]
        return float(values.mean())

    power = mean(trial.runs.shaft_power, 4.0)
    share = trial.runs.shaft_power / power
    return Middle(power, mean(over_ground * share**-0.3, 1.5), mean(trial.runs.shaft_speed * share**-0.33, 1.3))


def added_power_efficiency(trial: Trial) -> float:
    """The η in ΔP = ΔR V/η: the propulsive efficiency, less what it loses under load. η = η_D/(1 − ξ_P)."""
    given = trial.particulars
    if not (trial.rules.takes_ships_efficiency and given and given.propulsive_efficiency):
        return trial.rules.efficiency
    variation = USUAL_LOAD_VARIATION if given.load_variation_power is None else given.load_variation_power
    return given.propulsive_efficiency / max(1 - variation, 0.5)


class AsRead(NamedTuple):
    """The runs as they were read, about their middle. A current that is given has been taken off the speed."""

    power: np.ndarray  # ln(P/P_0)
    shaft_speed: np.ndarray  # ln(N/N_0)
    speed: np.ndarray  # in m/s


class Context(NamedTuple):
    """What a term is built from."""

    trial: Trial
    priors: Mapping[str, Prior]  # the agreed ones, as far as the terms before this one have narrowed them
    middle: Middle
    read: AsRead
    usual_speed: np.ndarray  # of each run, as its power suggests
    likely_current: np.ndarray  # a first guess at the current along each run
    current_origin: float | None  # the time from which a fitted current counts; None where the current is given


class Point(NamedTuple):
    """The runs at one set of parameters, with the current and the meters' errors taken off."""

    speed: np.ndarray  # through water, in m/s
    x: np.ndarray  # ln(V/V_0)
    y: np.ndarray  # ln(N/N_0)
    read: AsRead


class Supply(NamedTuple):
    """The power supplied, as ln(P/P_0), and its derivatives."""

    log_power: np.ndarray
    by_parameter: dict[str, Any]
    by_speed: np.ndarray  # by ln V
    by_shaft_speed: np.ndarray  # by ln N


class Demand(NamedTuple):
    """A term's parts of the power required, in W, and the derivatives of their sum."""

    parts: dict[str, Any]  # each has a row of its own among the corrections, under this name
    by_parameter: dict[str, Any]
    by_speed: Any  # by ln V
    variance: Any = 0.0  # that the noise of the term's own readings gives a run's power


class Term:
    """A term for one trial. `priors` holds those of its parameters that this trial fits."""

    PRIORS: ClassVar[Mapping[str, Prior]] = {}

    def __init__(self, context: Context) -> None:
        self.priors = {name: context.priors[name] for name in self.PRIORS}
        # For each parameter that enters linearly: what one unit of it does to each channel, on each run.
        self.linear: dict[str, dict[int, Any]] = {}
        # The covariance of those parameters that are known not to be independent.
        self.covariance: tuple[Sequence[str], np.ndarray] | None = None

    @classmethod
    def kind_for(cls, trial: Trial) -> type["Term"]:
        """This kind of term, unless the trial's file asks for another in its place."""
        return cls

    @classmethod
    def priors_for(cls, trial: Trial) -> dict[str, Prior]:
        """The term's priors under the trial's rules. A term adds what the ship's particulars tell of them."""
        priors = dict(cls.PRIORS)
        for name in priors.keys() & trial.rules.priors.keys():
            priors[name] = priors[name].like(*trial.rules.priors[name])
        return priors

    def supplied(self, values: Values, point: Point) -> Supply | None:
        return None

    def required(self, values: Values, point: Point) -> Demand | None:
        return None

    def equations(self) -> Iterator[Equation]:
        return iter(())

    def formulas(self, values: Values) -> Iterator[tuple[str, str]]:
        """For each part of the weather's power that the term gives: its formula, with these values."""
        return iter(())
