"""How much later the shaft's instruments show a change than the GPS and the compass.

An approach alone cannot tell: a later decay is only a larger one. A turn can, because the speed falls and rises again:

    K_P(t + lag) = a + b J_G + c J_G² + w × the rate of turn + the current along the heading

The rate of turn stands for the wake, which a turn thickens, and which follows with a memory of its own.
"""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from trialeval.core.distributions import student_factor
from trialeval.core.units import DEGREE

from .legs import Blocks, Leg

LAGS = np.arange(-90.0, 91.0)  # s
WAKE_MEMORIES = np.array([5.0, 15.0, 25.0, 40.0, 60.0, 90.0])  # s
FITTED_BEFORE, FITTED_AFTER = 150.0, 300.0  # s, of the legs beside a turn
LEAST_TURN = 60 * DEGREE
LONGEST_TURN = 1800.0  # s
MOST_TURNS = 20  # more add time, and no certainty that matters
MOST_UNEXPLAINED = 0.3  # of the variance of K_P in the turns
LEAST_RADIUS = 8.0  # s. The turns are alike, so the jackknife does not see what errs in all of them
_REMEMBERED = 0.9  # from one block to the next


class Lag(NamedTuple):
    seconds: float  # zero where it lies within its radius, since most loggers have one clock
    radius: float


def find_lag(blocks: Blocks, legs: Sequence[Leg]) -> Lag | None:
    """None where the record has no two whole turns, or the propeller does not follow the speed in them."""
    products = []
    for turn in _turns(blocks, legs):
        products.append(_products(blocks, turn))
        if len(products) == MOST_TURNS:
            break
    if len(products) < 2:
        return None
    total = np.sum(products, axis=0)
    seconds, unexplained = _best_lag(total)
    if unexplained > MOST_UNEXPLAINED or abs(seconds) > LAGS[-1] - LEAST_RADIUS:
        return None
    # The jackknife: how far the lag moves without each turn.
    others = [_best_lag(total - one)[0] for one in products]
    dof = len(others) - 1
    radius = float(np.hypot(student_factor(dof + 1) * np.std(others) * dof**0.5, LEAST_RADIUS))
    return Lag(seconds if abs(seconds) > radius else 0.0, radius)


def _turns(blocks: Blocks, legs: Sequence[Leg]) -> Iterator[slice]:
    """Each turn that was logged without a gap, with some of the legs to both sides."""
    time = blocks.time
    for before, after in pairwise(legs):
        start, end = time[before.last - 1], time[after.first]
        if (
            abs(blocks.heading[after.first] - blocks.heading[before.last - 1]) < LEAST_TURN
            or end - start > LONGEST_TURN
        ):
            continue
        first = max(int(time.searchsorted(start - FITTED_BEFORE - LAGS[-1])), before.first)
        last = min(int(time.searchsorted(end + FITTED_AFTER + LAGS[-1])), after.last)
        steps = np.diff(time[first:last])
        if steps.max() < 3 * np.median(steps) and np.isfinite(blocks.absorbed[first:last]).all():
            yield slice(first, last)


def _products(blocks: Blocks, turn: slice) -> np.ndarray:
    """The sums of products of the three columns and K_P, with the current taken out: (lag, memory, 4, 4)."""
    time, heading = blocks.time[turn], blocks.heading[turn]
    inner = time[(time >= time[0] + LAGS[-1]) & (time <= time[-1] - LAGS[-1])]
    shifted = inner + LAGS[:, None]
    seconds = np.arange(time[0], time[-1])
    # A straight line between the blocks would halve the noise midway, and so favour a lag of half a block.
    kernel = np.exp(-0.5 * ((seconds[:, None] - time) / np.median(np.diff(time))) ** 2)
    kernel /= kernel.sum(axis=1, keepdims=True)

    def smooth(values: np.ndarray, at: np.ndarray = inner) -> np.ndarray:
        return np.interp(at, seconds, kernel @ values)

    advance = smooth(blocks.speed[turn]) / smooth(blocks.shaft_speed[turn], shifted)
    columns = np.empty((len(LAGS), len(WAKE_MEMORIES), 4, len(inner)))
    columns[:, :, 0] = advance[:, None]
    columns[:, :, 1] = advance[:, None] ** 2
    columns[:, :, 2] = [smooth(_rate_of_turn(time, heading, memory)) for memory in WAKE_MEMORIES]
    columns[:, :, 3] = smooth(blocks.absorbed[turn], shifted)[:, None]
    columns = _without_wander(columns)
    current = _without_wander(np.array([np.ones(len(inner)), smooth(np.cos(heading))]))
    basis = np.linalg.qr(current.T)[0]
    columns -= columns @ basis @ basis.T
    return columns @ columns.swapaxes(-1, -2)


def _without_wander(values: np.ndarray) -> np.ndarray:
    """Eddies and the wake wander slowly. What is new in each block tells the lag best."""
    return values[..., 1:] - _REMEMBERED * values[..., :-1]


def _rate_of_turn(time: np.ndarray, heading: np.ndarray, memory: float) -> np.ndarray:
    """To either side, as something with this memory follows it."""
    faded = np.exp(-np.maximum(time[:, None] - time, 0) / memory)
    return np.diff(faded, axis=1) @ np.abs(np.diff(heading) / np.diff(time))


def _best_lag(products: np.ndarray) -> tuple[float, float]:
    """The lag, and the share of the variance of K_P that is left with it."""
    sizes = np.sqrt(np.maximum(products.diagonal(axis1=-2, axis2=-1), 1e-30))
    scaled = products / sizes[..., None] / sizes[..., None, :]
    with_power = scaled[..., :3, 3:]
    factors = np.linalg.solve(scaled[..., :3, :3] + 1e-9 * np.eye(3), with_power)
    shares = (1 - (factors * with_power).sum(axis=(-1, -2))).min(axis=1)
    best = (shares * products[:, 0, 3, 3]).argmin()
    return float(LAGS[best]), float(shares[best])
