"""Three statistical functions that every evaluation needs. Importing them from scipy would double its time."""

import math
from statistics import NormalDist
from typing import Any

import numpy as np

DEVIATIONS = 1.959964  # of a normal distribution, in half of its 95 % interval
# Chebyshev coefficients of ln t against 2/dof − 1, interpolated from scipy's `stdtrit`. They are good to 1e-10.
_LOG_STUDENT = (
    *(1.53387418316556, 0.940108009482262, 0.0741487520323935, -0.00571947508138465, -0.00050494953068804),
    *(1.98209478142e-4, -1.0444575413e-5, -4.693300024e-6, 7.67906702e-7, 1.23501563e-7, -4.7320902e-8),
    *(-3.589356e-9, 5.159138e-9, -1.441397e-9, 1.53748e-10, 4.3633e-11, -3.4826e-11, 1.5861e-11),
)


def student_factor(dof: Any) -> Any:
    """Student's t for a two-sided 95 % interval; NaN with less than one degree of freedom."""
    if np.size(dof) > 500:  # a long record needs one for each sample, and t is smooth in 1/dof
        inverse = np.linspace(1e-9, 1, 400)
        return np.interp(1 / dof, inverse, student_factor(1 / inverse))
    if np.ndim(dof):
        return np.exp(_log_student(2 / np.where(dof > 0.999, dof, np.nan) - 1))
    return math.exp(_log_student(2 / float(dof) - 1)) if dof > 0.999 else math.nan


def _log_student(x: Any) -> Any:
    """Clenshaw's sum. numpy's `chebval` takes ten times as long for one number."""
    last = before = 0.0
    for coefficient in _LOG_STUDENT[:0:-1]:
        last, before = coefficient + 2 * x * last - before, last
    return _LOG_STUDENT[0] + x * last - before


def normal_share(deviations: float) -> float:
    """The share of a normal distribution that lies below so many deviations."""
    return math.erfc(-deviations / math.sqrt(2)) / 2


def normal_quantile(share: float) -> float:
    return NormalDist().inv_cdf(share)


def f_tail(count: int, dof: int, ratio: Any) -> Any:
    """The chance that Fisher's F with these degrees of freedom exceeds the ratio."""
    x = dof / (dof + count * np.asarray(ratio))
    if count == 2:
        return x ** (dof / 2)
    return np.reshape([_incomplete_beta(dof / 2, count / 2, one) for one in x.ravel().tolist()], x.shape)


def _incomplete_beta(a: float, b: float, x: float) -> float:
    """The regularised I_x(a, b), by its hypergeometric series (Abramowitz and Stegun, 26.5.4)."""
    if not 0 < x < 1:
        return x
    if x > (a + 1) / (a + b + 2):  # the series is quick only below the mean
        return 1 - _incomplete_beta(b, a, 1 - x)
    total = term = 1.0
    n = 0
    while term > 1e-15 * total:
        term *= x * (a + b + n) / (a + 1 + n)
        total += term
        n += 1
    log_beta = math.lgamma(a) + math.lgamma(b) - math.lgamma(a + b)
    return total * math.exp(a * math.log(x) + b * math.log1p(-x) - log_beta) / a


def log_sum(logarithms: np.ndarray, axis: int | None = None) -> Any:
    """ln Σ exp, without overflow."""
    top = logarithms.max(axis=axis, keepdims=True)
    return np.log(np.exp(logarithms - top).sum(axis=axis)) + top.squeeze(axis)
