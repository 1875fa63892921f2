"""Residuals on normal paper."""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from .distributions import normal_quantile, normal_share

FEWEST_FOR_TEST = 5


class NormalPaper(NamedTuple):
    """Sorted values against the normal quantiles of i/(n+1), and the line through them."""

    quantiles: np.ndarray
    values: np.ndarray
    mean: float
    deviation: float


def normal_paper(values: np.ndarray) -> NormalPaper:
    quantiles = _quantiles(len(values), 0.0)
    ordered = np.sort(values)
    slope = float(quantiles @ ordered / (quantiles @ quantiles)) if len(values) > 1 else math.nan
    return NormalPaper(quantiles, ordered, float(ordered.mean()), slope)


def normality_p_value(values: np.ndarray) -> float:
    """Shapiro and Francia's test of the straightness, in Royston's (1993) approximation; NaN for too few."""
    count = len(values)
    if count < FEWEST_FOR_TEST:
        return math.nan
    scores = _quantiles(count, 0.375)
    ordered = np.sort(values) - values.sum() / count
    spread = float(ordered @ ordered)
    if not spread > 0:
        return math.nan
    bend = max(1 - float(scores @ ordered) ** 2 / (float(scores @ scores) * spread), 1e-300)
    u = math.log(count)
    v = math.log(u)
    return normal_share(-(math.log(bend) + 1.2725 - 1.0521 * (v - u)) / (1.0308 - 0.26758 * (v + 2 / u)))


@lru_cache(maxsize=32)
def _quantiles(count: int, offset: float) -> np.ndarray:
    return np.array([normal_quantile((rank - offset) / (count + 1 - 2 * offset)) for rank in range(1, count + 1)])
