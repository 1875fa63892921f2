"""What one more fault would do to a fit, for all possible faults at once, in the linearised laws.

A fault moves the whitened residuals by θ u, with θ ~ N(μ, s²). With a = uᵀ S⁻¹ y and b = uᵀ S⁻¹ u, where S is the
residuals' covariance, θ has the posterior precision q = b + 1/s² and the mean t = (a + μ/s²)/q. The fault's Bayes
factor is exp((q t² − μ²/s²)/2)/√(q s²).
"""

from functools import cache

import numpy as np

from trialeval.analysis.rational.joint.solver.scatter import Noise
from trialeval.analysis.rational.joint.solver.solving import Mixture
from trialeval.core.distributions import log_sum
from trialeval.model.rules import FaultSize, Rules

from .causes import RunFault

# A fault favours a small scatter, which the fit without it may have ruled out. So these grid points are always tried.
_USUAL_NOISES = 6


class Screen:
    """The axes of its arrays are the fault's size, the grid point, and the fault."""

    def __init__(self, mixture: Mixture, faults: list[RunFault]) -> None:
        self.faults = faults
        linear = mixture.linear
        self._sizes = _two_sizes(linear.laws.trial.rules)
        usual = np.argsort(-linear.noises.log_weights)[:_USUAL_NOISES]
        indices = np.union1d(mixture.kept_indices, usual * mixture.weights.shape[1])
        self._points = points = mixture.points(indices)
        patterns = np.array([fault.pattern for fault in faults])[:, linear.laws.trial.used]
        by_column = linear.state.directions()
        moves = np.array([fault.direction(by_column) for fault in faults]) * patterns[:, None]
        noises, rows = np.unique(points.noises, return_inverse=True)
        moves = Noise(*(part[noises] for part in mixture.noise)).whitened(moves)
        products = (moves @ mixture.rows[noises].transpose(0, 2, 1))[rows]
        followed = products[..., :-1]
        self._pulls = followed @ points.covariances  # how the parameters follow each fault
        a = products[..., -1] - (followed @ points.means[..., None])[..., 0]
        b = np.einsum("gfe,gfe->gf", moves, moves)[rows] - np.einsum("gfp,gfp->gf", followed, self._pulls)
        mean, deviation, odds = np.array([self._sizes[fault.cause] for fault in faults]).T[:, :, None]
        self._precision = np.maximum(b, 0) + deviation**-2
        self._error = (a + mean / deviation**2) / self._precision
        factors = self._precision * self._error**2 - (mean / deviation) ** 2 - np.log(self._precision * deviation**2)
        favours = np.array([fault.log_favour for fault in faults])
        self._log_weights = mixture.log_weights.ravel()[indices, None] + factors / 2 + np.log(odds) + favours
        self._by_size = log_sum(self._log_weights, axis=1)
        self.log_weights = log_sum(self._by_size, axis=0)  # of each fault, on the scale of the mixture's own

    def at_likeliest_size(self, index: int) -> RunFault:
        """The fault with one size, which takes on the odds of the other size too."""
        size = int(self._by_size[:, index].argmax())
        fault = self.faults[index]
        more = self.log_weights[index] - self._by_size[size, index]
        return fault._replace(size=self._sizes[fault.cause][size], log_favour=fault.log_favour + more)

    def moments(self, shares: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Σ w z and Σ w z zᵀ of the parameters, over the faults with these shares w."""
        weights = np.exp(self._log_weights - self.log_weights) * shares
        total = weights.sum(axis=(0, 2))
        means = self._points.means
        shifts = -((weights * self._error).sum(axis=0)[:, None] @ self._pulls)[:, 0]
        spread = (weights * (self._error**2 + 1 / self._precision)).sum(axis=0)
        pulls = self._pulls.reshape(-1, means.shape[1])
        second = (pulls.T * spread.ravel()) @ pulls + np.tensordot(total, self._points.covariances, 1)
        second += (means.T * total) @ means + means.T @ shifts + shifts.T @ means
        return total @ means + shifts.sum(axis=0), second


@cache
def _two_sizes(rules: Rules) -> dict[str, tuple[FaultSize, FaultSize]]:
    """Two sizes for each cause. A cause with a single size gets it again, with odds that are as good as zero."""
    pairs = {}
    for cause, (first, *others) in rules.faults.items():
        second = others[0] if others else first._replace(odds=1e-30)
        pairs[cause] = (first, second)
    return pairs
