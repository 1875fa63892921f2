"""Solves the two laws: linearise, average over the grid of scatter, and repeat until nothing moves.

Parameters are counted in their priors' deviations from their priors' means, so every prior is N(0, 1). With the
whitened Jacobian H and data y, a grid point's posterior has the precision A = I + H Hᵀ and the mean A⁻¹ H y. The
Cholesky factor of A, bordered by y, gives that point's likelihood. Nothing is random.
"""

from collections.abc import Callable
from functools import cached_property
from typing import NamedTuple, TypeVar

import numpy as np

from trialeval.analysis.rational.joint.laws import Laws, State, by_point
from trialeval.core.errors import EvaluationError

from .scatter import SIDES, SIDES_WITHOUT_WIND, Noise, ScatterGrid, mean_scatter, noises_of

MOST_ROUNDS = 60
SETTLED = 0.15  # the largest step of a parameter, in deviations of its prior
SETTLED_MISS = 3e-4  # the most by which a step may change ln P otherwise than the linearised laws predict
NEGLIGIBLE = 0.01  # the weight of all the grid points that are dropped
# Even the widest scatter leaves a χ² of about one an equation. No sound trial comes near this many.
MOST_MISFIT = 6.0
_FULL_STEPS = 6  # rounds
_WARM_UP = 3  # rounds at most with one usual scatter, which cost a tenth of the others


class UnsettledError(EvaluationError):
    def __init__(self) -> None:
        super().__init__(
            "The joint fit does not settle: the runs contradict the laws that hold for any ship",
            "Check the units and the order of the columns, and look for a misprinted run.",
        )


class Linear:
    """The laws, linearised at one point, for the runs in use."""

    def __init__(self, laws: Laws, point: np.ndarray) -> None:
        self.laws = laws
        self.point = point
        self.whole = laws.linearised(laws.mean + laws.root @ point)
        self.state = self.whole
        self.power_noise = laws.power_noise
        if not laws.used.all():
            self.state = self.whole.of_runs(laws.used)
            self.power_noise = laws.power_noise[laws.used]
        self.rows = np.empty((len(point) + 1, *self.state.residuals.shape))  # H, and then y
        self.rows[:-1] = by_point(laws.root, self.state.jacobian)
        self.rows[-1] = self.state.residuals + self.change(point)

    @property
    def noises(self) -> ScatterGrid:
        return noises_of(self.laws.trial.rules)

    @property
    def sides(self) -> ScatterGrid:
        return SIDES if self.laws.has_wind else SIDES_WITHOUT_WIND

    @property
    def is_finite(self) -> bool:
        return bool(np.isfinite(self.rows[-1]).all())

    @property
    def log_jacobian(self) -> float:
        """From the density of the two residuals to that of the power and the speed, which are what is observed."""
        if not self.laws.trial.rules.speed_is_result:
            return 0.0
        supplied, required = self.state.by_speed * self.state.speed
        return float(np.log(np.abs(required - supplied)).sum())

    def change(self, step: np.ndarray) -> np.ndarray:
        """The change in fitted ln P that a step in the parameters causes."""
        return (step @ self.rows[:-1].reshape(len(step), -1)).reshape(2, -1)

    def noise(self, variances: np.ndarray) -> Noise:
        return Noise.of(variances, self.state, self.power_noise)

    def towards(self, target: np.ndarray) -> "Linear":
        """The laws at the target, or as near to it as leaves every run a speed and a power."""
        for _ in range(8):
            moved = Linear(self.laws, target)
            if moved.is_finite:
                return moved
            target = (target + self.point) / 2
        raise UnsettledError

    def predicts(self, moved: "Linear") -> bool:
        step = moved.point - self.point
        if np.abs(step).max() > SETTLED:
            return False
        miss = moved.state.residuals - self.state.residuals + self.change(step)
        return bool(np.abs(miss).max() < SETTLED_MISS)


class OneScatter:
    """The posterior of the linearised laws where the scatter is taken as known.

    `noise` has the four variances, or these for each run. `prior_precisions` are those of the z.
    """

    def __init__(self, linear: Linear, noise: np.ndarray, prior_precisions: np.ndarray) -> None:
        self.linear = linear
        rows = linear.noise(noise[None]).whitened(linear.rows)[0]
        products = rows[:-1] @ rows.T
        self.precision = products[:, :-1] + np.diag(prior_precisions)
        self.mean = np.linalg.solve(self.precision, products[:, -1])


class Points:
    """Grid points, each with its posterior."""

    def __init__(self, weights: np.ndarray, noises: np.ndarray, products: np.ndarray) -> None:
        self.weights = weights / (weights.sum() or 1)
        self.noises = noises
        self._precisions = products[:, :-1, :-1]
        self.means = np.linalg.solve(self._precisions, products[:, :-1, -1:])[..., 0]

    @cached_property
    def covariances(self) -> np.ndarray:
        """These cost more than all the rest, and only the last round needs them."""
        return np.linalg.inv(self._precisions)


class Mixture:
    """The posterior of the linearised laws, over the whole grid."""

    def __init__(self, linear: Linear) -> None:
        self.linear = linear
        self.noise = linear.noise(linear.noises.variances)
        sides = linear.sides
        self.rows = self.noise.whitened(linear.rows)
        self.products = self.rows @ self.rows.transpose(0, 2, 1)
        diagonal = np.arange(len(linear.rows))
        self.products[:, diagonal, diagonal] += 1
        # The one-sided effects and y come last, so their priors change only the last 3 × 3 block of the factor.
        self.added = np.zeros((len(sides.variances), 3, 3))
        self.added[:, [0, 1], [0, 1]] = 1 / sides.variances - 1
        try:
            factor = np.linalg.cholesky(self.products)
            corner = factor[:, -3:, -3:]
            last = np.linalg.cholesky((corner @ corner.transpose(0, 2, 1))[:, None] + self.added).diagonal(0, 2, 3)
        except np.linalg.LinAlgError:
            raise UnsettledError from None
        size = self.noise.log_size + np.log(factor.diagonal(0, 1, 2)[:, :-3]).sum(axis=1)
        self.misfits = last[..., 2] ** 2 - 1  # χ², with as many degrees of freedom as equations
        own = sides.log_weights - np.log(sides.variances).sum(axis=1) / 2 - np.log(last[..., 0] * last[..., 1])
        self.log_weights = (linear.noises.log_weights - size)[:, None] + own - self.misfits / 2 + linear.log_jacobian
        weights = np.exp(self.log_weights - self.log_weights.max())
        self.weights = weights / weights.sum()  # a row for each noise, and a column for each pair of sides

    def points(self, indices: np.ndarray) -> Points:
        """`indices` count through the whole grid."""
        noises, sides = np.divmod(indices, len(self.added))
        products = self.products[noises]
        weights = self.weights.ravel()[indices]
        products[:, -3:, -3:] += self.added[sides]
        return Points(weights, noises, products)

    @cached_property
    def kept_indices(self) -> np.ndarray:
        order = self.weights.argsort(axis=None)
        return order[self.weights.ravel()[order].cumsum() > NEGLIGIBLE]

    @cached_property
    def kept(self) -> Points:
        return self.points(self.kept_indices)

    @property
    def misfit(self) -> float:
        """χ² for each equation."""
        return float((self.weights * self.misfits).sum()) / (2 * len(self.linear.power_noise) + 4)

    @cached_property
    def mean(self) -> np.ndarray:
        return self.kept.weights @ self.kept.means

    @cached_property
    def covariance(self) -> np.ndarray:
        weights = self.kept.weights
        spread = self.kept.means - self.mean
        return np.einsum("g,gij->ij", weights, self.kept.covariances) + (spread.T * weights) @ spread

    @property
    def noise_variances(self) -> np.ndarray:
        """The scatter that the runs point to."""
        return np.exp(self.weights.sum(axis=1) @ np.log(self.linear.noises.variances))

    @property
    def mean_scatter(self) -> tuple[np.ndarray, np.ndarray]:
        return mean_scatter(self.weights, self.linear.noises, self.linear.sides)

    def effect_of_leaving_out(self, groups: np.ndarray, slopes: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """What leaving out each row of runs adds to a result with these derivatives by z, and to its variance."""
        whitened = self.linear.noise(self.noise_variances[None]).whitened(self.linear.rows)[0]
        equations = np.hstack([groups, groups + len(self.linear.power_noise)])
        design = whitened[:-1].T[equations]
        misses = whitened[-1][equations] - design @ self.mean
        slack = np.eye(equations.shape[1]) - design @ self.covariance @ design.transpose(0, 2, 1)
        followed = design @ self.covariance @ slopes
        gains = np.linalg.solve(slack, followed[..., None])[..., 0]
        return -(gains * misses).sum(axis=1), (gains * followed).sum(axis=1)

    def response(self, shifts: np.ndarray) -> np.ndarray:
        """How the mean follows shifts of the residuals: from (shift, law, run) to (shift, parameter)."""
        weights = self.kept.weights
        noises = self.kept.noises
        covariances = self.kept.covariances
        moved = self.noise.whitened(shifts)[noises] @ self.rows[noises, :-1].transpose(0, 2, 1)
        return np.einsum("g,gsp->sp", weights, moved @ covariances)


class Posterior(NamedTuple):
    mixture: Mixture
    state: State  # of all runs, at the mixture's mean

    @property
    def moments(self) -> tuple[np.ndarray, np.ndarray]:
        """The parameters' mean and covariance."""
        laws = self.mixture.linear.laws
        return laws.mean + laws.root @ self.mixture.mean, laws.root @ self.mixture.covariance @ laws.root.T


def start(laws: Laws) -> Linear:
    """The laws at the priors' means."""
    linear = Linear(laws, np.zeros(laws.root.shape[1]))
    if not linear.is_finite:
        raise UnsettledError
    return linear


Found = TypeVar("Found", Mixture, OneScatter)


def iterate(linear: Linear, posterior_of: Callable[[Linear], Found], most_step: float = SETTLED) -> tuple[Found, State]:
    """Linearises again at the posterior's mean, until that stays. Gives the last posterior, and the laws there."""
    last = np.inf
    for rounds in range(MOST_ROUNDS):
        found = posterior_of(linear)
        moved = linear.towards(found.mean)
        # Steps that shrink slowly add up to far more than the last of them.
        step = np.abs(found.mean - linear.point).max()
        is_near = step <= most_step and step < max(last / 2, SETTLED / 10)
        last = step
        if is_near and moved.point is found.mean and linear.predicts(moved):
            return found, moved.whole
        if rounds >= _FULL_STEPS:  # half steps end a see-saw between two grid points
            moved = linear.towards((linear.point + moved.point) / 2)
        linear = moved
    raise UnsettledError


def solve(laws: Laws) -> Posterior:
    linear = start(laws)
    usual_noise = linear.noises.usual
    narrow_sides = np.append(np.ones(len(linear.point) - 2), 1 / linear.sides.variances[0])
    for _ in range(_WARM_UP):
        before = linear
        linear = linear.towards(OneScatter(linear, usual_noise, narrow_sides).mean)
        if before.predicts(linear):
            break
    return Posterior(*iterate(linear, Mixture))


def solve_near(laws: Laws, known: Posterior) -> Posterior:
    """For laws that are nearly those of a known solution. It starts from that solution's parameters."""
    before = known.mixture.linear.laws
    point = dict(zip(before.index, known.mixture.mean))
    linear = Linear(laws, np.array([point.get(name, 0.0) for name in laws.index]))
    if not linear.is_finite:
        raise UnsettledError
    return Posterior(*iterate(linear, Mixture))


def solve_soundly(laws: Laws) -> Posterior:
    """Raises EvaluationError where the laws cannot be made to fit the runs."""
    posterior = solve(laws)
    misfit = posterior.mixture.misfit
    if misfit > MOST_MISFIT:
        raise EvaluationError(
            "The runs contradict the laws that hold for any ship: power, shaft speed and speed do not rise together "
            f"as they must, and miss by {misfit**0.5:.1f} times the widest scatter (limit {MOST_MISFIT**0.5:.1f})",
            "Check the units and the order of the columns, and look for a misprinted run. If the pitch was changed "
            "between runs, write `ship.pitch: controllable`.",
        )
    return posterior
