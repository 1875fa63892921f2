"""How wide the answer's interval will be after more double runs.

In the linearised joint fit that does not depend on what the runs will read. Each double run adds H Hᵀ to the
precision A of the parameters, and the answer's variance is gᵀ A⁻¹ g, with g its derivatives by them.
"""

import math
from collections.abc import Mapping, Sequence
from copy import copy

import numpy as np

from trialeval.analysis.rational.joint.laws import Knowledge, by_point
from trialeval.analysis.rational.joint.solution import JointSolution
from trialeval.analysis.rational.joint.solver.scatter import SIDES, Noise, mean_scatter, noises_of
from trialeval.analysis.rational.joint.terms.hull import HULL
from trialeval.analysis.rational.joint.terms.term import Middle
from trialeval.analysis.rational.joint.terms.wind import WIND_UNEVENNESS
from trialeval.core.distributions import DEVIATIONS
from trialeval.model.trial import Trial

from .future import Outlook, future_laws

Schedule = Sequence[int]  # for each double run to come, the index of its power


class Forecast:
    """Predicts the interval after up to `count` more double runs, each at one of the `powers`."""

    def __init__(
        self,
        trial: Trial,
        known: Knowledge,
        so_far: JointSolution | None,
        outlook: Outlook,
        powers: np.ndarray,
        count: int,
    ) -> None:
        noises = noises_of(trial.rules)
        if so_far:
            known = known._replace(middle=so_far.laws.middle)
            values = dict(zip(so_far.laws.index, so_far.estimates.all.value))
            weights = so_far.posterior.mixture.weights
            mixture = so_far.posterior.mixture
        else:
            known, values = _around_contract(trial, known)
            weights = np.exp(noises.log_weights[:, None] + SIDES.log_weights)
        future, state = future_laws(trial, known, values, outlook, powers, count)
        self.laws = laws = so_far.laws if so_far else future
        # Every scatter of the grid, and last their mean, which is enough to rank the schedules.
        sides = mixture.linear.sides if so_far else SIDES
        mean_noise, mean_sides = mean_scatter(weights, noises, sides)
        variances = np.vstack([noises.variances, mean_noise])
        self._weights = weights
        self._sides = np.vstack([sides.variances, mean_sides])

        own = len(laws.mean)
        size = own + count * trial.ship.has_controllable_pitch  # each new pitch has a level of its own
        jacobian = np.zeros((own, *state.residuals.shape))
        design = np.zeros((size, *state.residuals.shape))
        for name in laws.index.keys() & future.index.keys():
            jacobian[laws.index[name]] = state.jacobian[future.index[name]]
        design[:own] = by_point(laws.root, jacobian)
        design[own:, 0] = np.eye(count).repeat(2 * len(powers), axis=1)[: size - own]
        rows = Noise.of(variances, state, future.power_noise).whitened(design)
        # The axes become scatter, turn, power, parameter, and the four equations of a double run.
        rows = rows.reshape(len(variances), size, 2, count, len(powers), 2).transpose(0, 3, 4, 1, 2, 5)
        self._rows = rows.reshape(len(variances), count, len(powers), size, 4)
        # The wind that is read on a double run also tells the anemometer's gain.
        self._gain = 2 * (future.middle.speed / WIND_UNEVENNESS) ** 2 * self._of_parameter("anemometer_gain", size)

        self._precision = np.tile(np.eye(size), (len(variances), 1, 1))
        if so_far:
            sailed = mixture.linear.noise(variances).whitened(mixture.linear.rows[:-1])
            self._precision[:, :own, :own] += sailed @ sailed.transpose(0, 2, 1)
        answer = so_far.reference_speed if so_far else None
        speed = answer.value if answer else trial.contract.speed or laws.middle.speed
        terms = math.log(speed / laws.middle.speed) ** np.arange(5)
        hull = [values.get(name, 0.0) for name in HULL]
        exponent = np.arange(1, 5) * hull[1:] @ terms[:-1]
        self._slopes = np.zeros(size)
        self._slopes[:own] = speed / exponent * terms @ laws.root[laws.rows(HULL)]
        # What the grid's points disagree on, and a borrowed current's error, are taken to shrink with the rest.
        self._scale = answer.radius / self._deviation(()) if answer else DEVIATIONS

    def _of_parameter(self, name: str, size: int) -> np.ndarray:
        """The precision that a measurement of this parameter adds, if its variance is one."""
        row = np.zeros(size)
        if name in self.laws.index:
            row[: len(self.laws.mean)] = self.laws.root[self.laws.index[name]]
        return np.outer(row, row)

    def knowing(self, deviations: Mapping[str, float]) -> "Forecast":
        """The forecast if these parameters' priors were so narrow."""
        better = copy(self)
        for name in deviations.keys() & self.laws.index.keys():
            gained = max(deviations[name] ** -2 - self.laws.priors[name].deviation ** -2, 0)
            better._precision = better._precision + gained * self._of_parameter(name, len(self._slopes))
        return better

    def _variances(self, noises: np.ndarray, sides: np.ndarray, schedules: np.ndarray) -> np.ndarray:
        """The three arguments are broadcast against each other, a schedule in each row of the last."""
        count = schedules.shape[1]
        own = len(self.laws.mean)
        rows = self._rows[noises[:, None], np.arange(count), schedules].transpose(0, 2, 1, 3)
        rows = rows.reshape(len(rows), len(self._slopes), 4 * count)
        precision = self._precision[noises] + count * self._gain + rows @ rows.transpose(0, 2, 1)
        precision[:, [own - 2, own - 1], [own - 2, own - 1]] += 1 / self._sides[sides] - 1
        return np.linalg.solve(precision, self._slopes[None, :, None])[..., 0] @ self._slopes

    def ranking(self, schedules: Sequence[Schedule]) -> np.ndarray:
        """A score for each of these equally long schedules. A lower one means a narrower interval."""
        return self._variances(np.array([-1]), np.array([-1]), np.array(schedules))

    def _deviation(self, schedule: Schedule) -> float:
        """The trial will show which scatter holds, so this is a typical outcome, and not the mean variance."""
        noises, sides = np.nonzero(self._weights > 1e-3)
        variances = self._variances(noises, sides, np.array([schedule], dtype=int))
        return math.exp(np.average(np.log(variances), weights=self._weights[noises, sides]) / 2)

    def radius(self, schedule: Schedule) -> float:
        return float(self._scale * self._deviation(schedule))


def _around_contract(trial: Trial, known: Knowledge) -> tuple[Knowledge, dict[str, float]]:
    """The priors' means, with a curve through the contract's point, or else through the first run."""
    contract = trial.contract
    power, speed, shaft_speed = contract.power, contract.speed, contract.shaft_speed
    if not (power and speed):
        power, speed = (
            float(values[trial.used].mean()) for values in (trial.runs.shaft_power, trial.runs.speed_over_ground)
        )
    middle = known.middle or Middle(power, speed, shaft_speed or 1.5)  # only ratios of shaft speeds matter
    values = {name: prior.mean for name, prior in known.priors.items()}
    x = math.log(speed / middle.speed)
    rise = sum(values[name] * x**order for order, name in enumerate(HULL) if order)
    return known._replace(middle=middle), values | {"hull_level": math.log(power / middle.power) - rise}
