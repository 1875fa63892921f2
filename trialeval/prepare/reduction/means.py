"""The mean of a channel in each of many windows, with a radius that allows for autocorrelation.

The variance of a mean is the spectrum at zero frequency. It is estimated from the slowest cosine waves in the
window, after the drift is taken out. Noise that wanders makes these fall off as 1/(1 + (ωτ)²), so they are
carried back to zero under each of several τ, and weighted by how well that τ fits.
"""

from typing import NamedTuple

import numpy as np

from trialeval.core.distributions import student_factor
from trialeval.model.record import Windows

SPIKE = 6.0  # robust deviations from the window's median
_BINS = 48
_WAVES = np.arange(2, 18)  # half periods in the window; the first is the drift
_COSINES = np.cos(np.pi * np.outer(np.arange(_BINS) + 0.5, _WAVES) / _BINS)
_MEMORIES = np.array([0, 0.005, 0.01, 0.02, 0.035, 0.06, 0.1, 0.16])  # τ, as shares of the window
_FALLS = 1 + (np.pi * np.outer(_WAVES, _MEMORIES)) ** 2


class Means(NamedTuple):
    """A value a window; NaN where it has too few samples, and no radius where they are all the same."""

    value: np.ndarray
    radius: np.ndarray
    deviation: np.ndarray  # of the samples about the drift
    samples: np.ndarray
    effective_samples: np.ndarray  # so many independent samples would give the same variance
    drift: np.ndarray  # from the window's start to its end
    drift_radius: np.ndarray
    residuals: np.ndarray  # of all windows in a row; NaN where there is no sample


class Averager:
    """Lays out the windows once, for all channels."""

    def __init__(self, time: np.ndarray, windows: Windows) -> None:
        self.lengths = lengths = windows.lengths
        self.offsets = lengths.cumsum() - lengths
        within = np.arange(lengths.sum()) - self.spread(self.offsets)
        self.rows = within + self.spread(windows.starts)
        self.elapsed = time[self.rows] - self.spread(time[windows.starts])
        self.durations = time[windows.ends - 1] - time[windows.starts]
        bins = (2 * within + 1) * _BINS // self.spread(2 * lengths)
        self.bins = bins + self.spread(np.arange(len(lengths)) * _BINS)

    def spread(self, values: np.ndarray) -> np.ndarray:
        """Repeats each window's value for every sample in that window."""
        return np.repeat(values, self.lengths)

    def sums(self, values: np.ndarray) -> np.ndarray:
        return np.add.reduceat(values, self.offsets)

    def plain_means(self, values: np.ndarray) -> np.ndarray:
        known = np.isfinite(values)
        with np.errstate(invalid="ignore"):
            return self.sums(np.where(known, values, 0)) / self.sums(known.astype(int))

    def quantile(self, values: np.ndarray, share: float) -> np.ndarray:
        """The quantile of the known values in each window. Windows of one length are sorted together."""
        found = np.empty(len(self.lengths))
        for length in np.unique(self.lengths).tolist():
            chosen = np.flatnonzero(self.lengths == length)
            ordered = np.sort(values[self.offsets[chosen, None] + np.arange(length)])
            found[chosen] = ordered[np.arange(len(chosen)), (np.isfinite(ordered).sum(axis=1) * share).astype(int)]
        return found

    def spikes(self, values: np.ndarray, least: float, least_share: float) -> np.ndarray:
        """Which samples are spikes. One must exceed the least size too, so that one step of a coarse sensor is none."""
        median = self.quantile(values, 0.5)
        off = np.abs(values - self.spread(median))
        deviation = self.quantile(off, 0.8) / 1.2816
        return off > self.spread(np.maximum(SPIKE * deviation, least + least_share * np.abs(median)))

    @np.errstate(all="ignore")
    def means(self, values: np.ndarray) -> Means:
        """The mean in each window, of `values`: the samples at `rows`."""
        known = np.isfinite(values)
        count = self.sums(known.astype(int))
        filled = np.where(known, values, 0)
        mean = self.sums(filled) / count
        elapsed = (self.elapsed - self.spread(self.sums(self.elapsed * known) / np.maximum(count, 1))) * known
        residuals = np.where(known, values - self.spread(mean), 0)
        slope = np.nan_to_num(self.sums(elapsed * residuals) / self.sums(elapsed * elapsed))
        residuals -= self.spread(slope) * elapsed
        deviation = np.sqrt(self.sums(residuals * residuals) / (count - 2))
        deviation[count < 3] = np.nan
        binned = np.bincount(self.bins, residuals, len(count) * _BINS).reshape(-1, _BINS)
        variance, dof, first_fall = _variance_of_sum(binned, count)
        variance = np.where(deviation > 1e-9 * np.abs(mean), variance / count**2, np.nan)
        radius = student_factor(dof) * np.sqrt(variance)
        residuals[~known] = np.nan
        return Means(
            value=mean,
            radius=radius,
            deviation=deviation,
            samples=count,
            effective_samples=np.clip(deviation**2 / variance, 1, count),
            drift=np.where(count > 1, slope * self.durations, np.nan),
            drift_radius=radius * np.sqrt(12 / first_fall),
            residuals=residuals,
        )


def _variance_of_sum(binned: np.ndarray, count: np.ndarray) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """The variance of each window's sum, its degrees of freedom, and the spectrum's fall at the drift's frequency."""
    resolved = count[:, None] > _WAVES
    dof = np.maximum(resolved.sum(axis=1, keepdims=True), 1)
    variances = 2 * ((binned @ _COSINES) ** 2 * resolved) @ _FALLS / dof
    likelihood = (resolved @ np.log(_FALLS) - dof * np.log(variances)) / 2
    weights = np.exp(likelihood - likelihood.max(axis=1, keepdims=True))
    weights /= weights.sum(axis=1, keepdims=True)
    return (weights * np.sqrt(variances)).sum(axis=1) ** 2, dof[:, 0], weights @ (1 + (np.pi * _MEMORIES) ** 2)
