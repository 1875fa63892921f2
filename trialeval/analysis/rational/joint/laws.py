"""The two laws for one trial, put together from their terms: how far each run misses them, and the derivatives.

supplied   ln P = the propeller's ln P + δ_p d
required   ln P = ln(the hull's power + that of wind and waves) + δ_h d + ε
"""

from collections.abc import Iterable, Iterator, Sequence
from typing import Any, NamedTuple, TypeVar

import numpy as np

from trialeval.analysis.rational.joint.faults.causes import RunFault
from trialeval.analysis.rational.joint.terms import kinds_of_term
from trialeval.analysis.rational.joint.terms.term import (
    CHANNELS,
    LOG_SHAFT_SPEED,
    SUPPLIED,
    AsRead,
    Demand,
    Equation,
    Middle,
    Term,
    added_power_efficiency,
    middle_of,
)
from trialeval.model.trial import Trial

from .terms.term import SPEED, Context, Point, Prior

MOST_SPEED_SHIFT = 0.05  # of the speed; a run that misses the laws by more has a fault
_ADDED_POWER_NOISE = 0.08  # of what wind and waves add on a run

SomeTerm = TypeVar("SomeTerm", bound=Term)


class Knowledge(NamedTuple):
    """What is assumed before a trial's runs are seen."""

    priors: dict[str, Prior]
    middle: Middle | None = None  # by default, that of the runs
    correlated: Sequence[str] = ()  # the priors that a sister ship's trial has tied to each other
    correlation: np.ndarray | None = None


class State(NamedTuple):
    """The laws at one set of parameters. The last axis is the run, and the one before it the law."""

    residuals: np.ndarray  # in ln P
    jacobian: np.ndarray  # of the fitted ln P, a parameter in each row
    by_speed: np.ndarray  # ∂ ln P/∂V
    by_shaft_speed: np.ndarray  # ∂ ln P/∂ ln N of the power supplied
    weather_noise: np.ndarray  # the variance that unsure wind and waves give the ln P required
    speed: np.ndarray
    parts: dict[str, np.ndarray]  # the nominal power, and what wind, sea and swell add to it

    def of_runs(self, rows: np.ndarray) -> "State":
        return self._replace(**{name: getattr(self, name)[..., rows] for name in self._fields[:-1]})

    def directions(self) -> np.ndarray:
        """How a relative error of each of the faults' `COLUMNS` moves the residuals: (column, law, run)."""
        one = np.ones_like(self.speed)
        zero = np.zeros_like(self.speed)
        return np.array([[one, one], -self.by_speed * self.speed, [-self.by_shaft_speed, zero], [zero, one]])


class Laws:
    """The parameters are mean + root z, with independent z of size one."""

    faults: tuple[RunFault, ...] = ()

    def __init__(
        self, trial: Trial, known: Knowledge, given_current: np.ndarray | None, origin: float | None = None
    ) -> None:
        """Without a given current, one is fitted. Its time counts from `origin`, by default the runs' mean."""
        runs = trial.runs
        self.trial = trial
        self.used = trial.used
        self.given_current = given_current
        self.origin = trial.mean_time if origin is None else origin
        speed = runs.speed_over_ground
        if given_current is not None:
            speed = speed - given_current * trial.direction
        own = middle_of(trial, speed)
        self.middle = known.middle or own
        self.known = known._replace(middle=self.middle)
        power = np.log(runs.shaft_power / self.middle.power)
        self.read = AsRead(power, np.log(runs.shaft_speed / self.middle.shaft_speed), speed)
        share = runs.shaft_power / own.power
        self.power_noise = share**-0.25
        priors = dict(known.priors)
        context = Context(
            trial,
            priors,
            self.middle,
            self.read,
            usual_speed=own.speed * np.clip(share, 0.1, 3) ** 0.3,
            likely_current=speed - own.speed * share**0.3,
            current_origin=self.origin if given_current is None else None,
        )
        self.terms: list[Term] = []
        self.priors: dict[str, Prior] = {}
        for kind in kinds_of_term(trial):
            self.terms.append(kind(context))
            self.priors |= self.terms[-1].priors
            priors |= self.terms[-1].priors
        self.index = {name: index for index, name in enumerate(self.priors)}
        self.mean, self.deviation = np.array([prior[:2] for prior in self.priors.values()]).T
        self.root = self._root()
        self._linear = np.zeros((len(self.index), len(CHANNELS), len(speed)))
        for term in self.terms:
            for name, effects in term.linear.items():
                for channel, effect in effects.items():
                    self._linear[self.index[name], channel] = effect

    def _root(self) -> np.ndarray:
        root = np.diag(self.deviation)
        names, correlation = self.known.correlated, self.known.correlation
        if correlation is not None:
            kept = [row for row, name in enumerate(names) if name in self.index]
            rows = self.rows(names[row] for row in kept)
            root[np.ix_(rows, rows)] = self.deviation[rows, None] * np.linalg.cholesky(correlation[np.ix_(kept, kept)])
        for term in self.terms:
            if term.covariance:
                names, covariance = term.covariance
                rows = self.rows(names)
                root[np.ix_(rows, rows)] = np.linalg.cholesky(covariance)
        return root

    def rows(self, names: Iterable[str]) -> list[int]:
        return [self.index[name] for name in names]

    def term(self, kind: type[SomeTerm]) -> SomeTerm:
        return next(term for term in self.terms if isinstance(term, kind))

    @property
    def has_wind(self) -> bool:
        return self.trial.relative_wind is not None

    def without_errors(self, errors: Iterable[tuple[str, np.ndarray]], read: AsRead | None = None) -> AsRead:
        """The runs with an error taken off the logarithm of each of these columns."""
        power, shaft_speed, speed = read or self.read
        for column, error in errors:
            if column == "shaft_power":
                power = power - error
            elif column == "shaft_speed":
                shaft_speed = shaft_speed - error
            elif column == "speed_over_ground":
                speed = speed + self.trial.runs.speed_over_ground * np.expm1(-error)
        return AsRead(power, shaft_speed, speed)

    def at(self, parameters: np.ndarray, read: AsRead | None = None) -> State:
        """NaN for a run that these parameters leave no speed or no power. `read` stands in for the runs as read."""
        read = read or self.read
        index = self.index
        linear = self._linear
        values = dict(zip(index, parameters.tolist()))
        shifts = (parameters @ linear.reshape(len(index), -1)).reshape(len(CHANNELS), -1)
        speed = read.speed - shifts[SPEED]
        point = Point(speed, np.log(speed / self.middle.speed), read.shaft_speed - shifts[LOG_SHAFT_SPEED], read)
        supply = next(filter(None, (term.supplied(values, point) for term in self.terms)))
        demand = _sum_of([term.required(values, point) for term in self.terms])
        total: Any = sum(demand.parts.values())

        by_speed = np.array([supply.by_speed, demand.by_speed / total]) / speed
        jacobian = linear[:, SUPPLIED:] - linear[:, SPEED, None] * by_speed
        jacobian[:, 0] -= linear[:, LOG_SHAFT_SPEED] * supply.by_shaft_speed
        for name, derivative in supply.by_parameter.items():
            jacobian[index[name], 0] = derivative
        jacobian[self.rows(demand.by_parameter), 1] = np.array(list(demand.by_parameter.values())) / total

        fitted = shifts[SUPPLIED:] + np.array([supply.log_power, np.log(total / self.middle.power)])
        added = total - demand.parts["nominal"]
        noise = (demand.variance + (_ADDED_POWER_NOISE * added) ** 2) / (total * total)
        return State(read.power - fitted, jacobian, by_speed, supply.by_shaft_speed, noise, speed, demand.parts)

    def linearised(self, parameters: np.ndarray) -> State:
        """The laws as the solver takes them.

        The shaft speed is what is set, and a run that is held back has both less speed and more power. Derivatives at
        the measured speed would share that run's error, and so flatten the curve. Where the rules know this, they are
        taken at the speed at which the two laws agree, which is free of that error.
        """
        state = self.at(parameters)
        if not self.trial.rules.speed_is_result:
            return state
        gap = (state.residuals[1] - state.residuals[0]) / (state.by_speed[1] - state.by_speed[0])
        most = MOST_SPEED_SHIFT * state.speed
        agreed = self.at(parameters, self.read._replace(speed=self.read.speed + np.clip(gap, -most, most)))
        return agreed._replace(residuals=state.residuals, speed=state.speed, parts=state.parts)

    def equations(self) -> Iterator[Equation]:
        yield (
            "power required",
            "joint fit",
            f"P = (P₀(V) + ΣR · V/{added_power_efficiency(self.trial):.3g}) exp(δ_h d + ε)",
        )
        for term in self.terms:
            yield from term.equations()


def _sum_of(demands: Iterable[Demand | None]) -> Demand:
    parts: dict[str, Any] = {}
    by_parameter: dict[str, Any] = {}
    by_speed = variance = 0.0
    for demand in filter(None, demands):
        parts |= demand.parts
        by_parameter |= demand.by_parameter
        by_speed = by_speed + demand.by_speed
        variance = variance + demand.variance
    return Demand(parts, by_parameter, by_speed, variance)


def by_point(root: np.ndarray, jacobian: np.ndarray) -> np.ndarray:
    """Derivatives by z, from those by the parameters."""
    return (root.T @ jacobian.reshape(len(jacobian), -1)).reshape(root.shape[1], *jacobian.shape[1:])
