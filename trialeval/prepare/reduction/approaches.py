"""The propeller's slope from the approaches: Schmiechen's monitoring of runs.

After a turn the ship regains her speed at a set shaft speed, and the propeller traces a piece of its line:

    K_P = level + slope × J_G + trend × t

The current only shifts the level, and the tide makes the trend. The noise of the GPS, gusts and eddies would flatten a
plain regression, so exp(−t/200 s) is its instrument: only what decays like an approach counts.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from trialeval.core.distributions import DEVIATIONS
from trialeval.model.approaches import USUAL_ELASTICITY, Trace
from trialeval.model.quantities import MOST_PITCH_CHANGE
from trialeval.model.record import Record

from .lag import Lag, find_lag
from .legs import Blocks, Leg, Steadiness, fewest_samples, find_legs, in_blocks

AFTER_TURN = 100.0  # s, until the wake is straight again
LONGEST_APPROACH = 1200.0  # s
DECAY = 200.0  # s
FEWEST_BLOCKS = 12
LEAST_GAIN = 0.015  # of the speed; an approach that gains less shows nothing
LEAST_WANDER = 0.003  # of K_P, by eddies and the wake
WANDER_MEMORY = 300.0  # s
LONGEST_BLOCK = 25.0  # s
MOST_LAG_RADIUS = 22.0  # s. Ten seconds change the slope by about 7 %
MOST_GOVERNING = 0.1  # of the shaft speed for 1 % of speed. A constant power gives about 0.25
ELASTICITIES = (0.25, 2.5)  # that a propeller of fixed pitch can have


class Approaches(NamedTuple):
    traces: Sequence[Trace] = ()  # none, if they cannot be used
    why_unused: str = ""
    lag: Lag | None = None
    elasticity: float | None = None  # by which the propeller shows the speed through water; None where it does not


@np.errstate(all="ignore")
def trace_approaches(record: Record, limits: Steadiness, has_controllable_pitch: bool) -> Approaches:
    limits = limits._replace(shortest_run=min(limits.shortest_run, Steadiness().shortest_run))
    if has_controllable_pitch or _pitch_changes(record):
        return Approaches(why_unused="the propeller's pitch is controllable")
    blocks = in_blocks(record, limits, with_power=True)
    legs = list(find_legs(blocks, limits, fewest_samples(record, limits)))
    lag = find_lag(blocks, legs)
    traces = [trace for leg in legs if (trace := _trace(blocks, leg, lag.seconds if lag else 0.0))]
    if not traces:
        return Approaches(elasticity=USUAL_ELASTICITY)
    elasticity = float(np.median([trace.elasticity for trace in traces]))
    if not ELASTICITIES[0] < elasticity < ELASTICITIES[1]:
        return Approaches(why_unused="the power does not follow the speed in them as a fixed propeller's does")
    why_unused = ""
    if np.median([trace.governing for trace in traces]) > MOST_GOVERNING:
        why_unused = "the shaft speed rises with the speed in them, as if the governor held the power"
    elif lag is None or lag.radius > MOST_LAG_RADIUS or np.median(np.diff(blocks.time)) > LONGEST_BLOCK:
        why_unused = "the turns do not show that the shaft's instruments and the GPS are in step"
    if why_unused:
        return Approaches(why_unused=why_unused, elasticity=USUAL_ELASTICITY)
    return Approaches(traces, "", lag, elasticity)


def _pitch_changes(record: Record) -> bool:
    pitch = record.channels.get("propeller_pitch", np.empty(0))
    pitch = pitch[np.isfinite(pitch)]
    return bool(len(pitch) and np.ptp(np.percentile(pitch, [10, 90])) > MOST_PITCH_CHANGE)


def _trace(blocks: Blocks, leg: Leg, lag: float) -> Trace | None:
    own = slice(leg.first, leg.last)
    time = blocks.time[own]
    absorbed, shaft_speed = (
        np.interp(time + lag, time, values[own], np.nan, np.nan) for values in (blocks.absorbed, blocks.shaft_speed)
    )
    since = time - time[0] - AFTER_TURN
    rows = (since >= 0) & (since <= LONGEST_APPROACH) & np.isfinite(absorbed)
    if rows.sum() < FEWEST_BLOCKS:
        return None
    since, absorbed, shaft_speed, speed = since[rows], absorbed[rows], shaft_speed[rows], blocks.speed[own][rows]
    advance = speed / shaft_speed

    def without_trend(values: np.ndarray) -> np.ndarray:
        return values - np.polyval(np.polyfit(since, values, 1), since)

    instrument = without_trend(np.exp(-since / DECAY))
    gain = -(instrument @ speed) / (instrument @ instrument) / speed.mean()
    if not abs(gain) > LEAST_GAIN:
        return None
    weights = instrument / (instrument @ advance)
    slope = float(weights @ absorbed)
    residuals = without_trend(absorbed - slope * advance)
    radius = DEVIATIONS * _deviation(weights, residuals, since, LEAST_WANDER * absorbed.mean())
    governing = float(instrument @ np.log(shaft_speed) / (instrument @ np.log(speed)))
    tide = np.polyfit(since, absorbed - slope * advance, 1)[0] / slope * (since - since[-1]) if slope else 0.0
    return Trace(float(time[0]), float(time[-1]), slope, radius, advance + tide, absorbed, governing)


def _deviation(weights: np.ndarray, residuals: np.ndarray, time: np.ndarray, least_wander: float) -> float:
    """Of a weighted sum, whose terms have noise of their own and a slow wander. The fit has taken up half of that."""
    noise = np.mean((residuals[2:] - residuals[:-2]) ** 2) / 2
    wander = max(2 * (np.mean(residuals**2) - noise), least_wander**2)
    alike = np.exp(-np.abs(time[:, None] - time) / WANDER_MEMORY)
    return float(np.sqrt(2 * noise * (weights @ weights) + wander * (weights @ alike @ weights)))


def speed_by_propeller(shaft_speed: np.ndarray, absorbed: np.ndarray, usual: float, elasticity: float) -> np.ndarray:
    """The speed through water, but for a factor: V ∝ N (1 − (K_P/K_0 − 1)/e), about a `usual` K_0."""
    return shaft_speed * (1 - (absorbed / usual - 1) / elasticity)
