"""The distributions that the evaluation needs. scipy.special is far quicker to import than scipy.stats."""

import math
from statistics import NormalDist
from typing import Any

import numpy as np
from scipy import special

DEVIATIONS = 1.959964  # of a normal distribution, in half of its 95 % interval

_ENDLESS = 1e10  # degrees of freedom; older versions of scipy give no t for infinitely many


def student_factor(dof: Any) -> Any:
    """Student's t for a two-sided 95 % interval; NaN with less than one degree of freedom."""
    if np.size(dof) > 500:  # a long record needs one for each sample, and t is smooth in 1/dof
        inverse = np.linspace(1e-9, 1, 400)
        return np.interp(1 / dof, inverse, student_factor(1 / inverse))
    return special.stdtrit(np.where(dof > 0.999, np.minimum(dof, _ENDLESS), np.nan), 0.975)


def normal_share(deviations: float) -> float:
    """The share of a normal distribution that lies below so many deviations."""
    return math.erfc(-deviations / math.sqrt(2)) / 2


def normal_quantile(share: float) -> float:
    return NormalDist().inv_cdf(share)


def f_tail(count: int, dof: int, ratio: Any) -> Any:
    """The chance that Fisher's F with these degrees of freedom exceeds the ratio."""
    return special.fdtrc(count, dof, ratio)


def chi_square_quantile(dof: int, share: float) -> float:
    """The χ² that is exceeded with this chance."""
    return float(special.chdtri(dof, share))


def log_sum(logarithms: np.ndarray, axis: int | None = None) -> Any:
    """ln Σ exp, without overflow."""
    top = logarithms.max(axis=axis, keepdims=True)
    return np.log(np.exp(logarithms - top).sum(axis=axis)) + top.squeeze(axis)
