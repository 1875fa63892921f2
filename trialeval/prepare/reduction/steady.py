"""Finding the steady runs: the part of each leg in which the speed has settled."""

from typing import NamedTuple

import numpy as np

from trialeval.core.findings import counted
from trialeval.model.record import Record, Windows

from .approaches import speed_by_propeller
from .legs import USUAL_RUN, Blocks, Leg, Steadiness, fewest_samples, find_legs, in_blocks
from .settling import could_be_tide, noise_of, settled

MOST_WAIT = 3  # blocks, for the later of two speeds to settle
MOST_NOISE = 0.02  # of a block of the speed that the propeller shows
_MOST_SEARCHED_AGAIN = 200_000  # samples


class Found(NamedTuple):
    runs: Windows
    unsettled: Windows  # long enough on one heading and shaft speed, while the speed kept changing


def find_runs(record: Record, limits: Steadiness, elasticity: float | None = None) -> Found:
    """With the propeller's `elasticity`, a change of the speed over ground that the propeller does not show is tide."""
    blocks = in_blocks(record, limits, with_power=elasticity is not None)
    starts, ends = blocks.windows
    lengths = blocks.windows.lengths
    fewest = fewest_samples(record, limits)
    noise = noise_of(blocks.speed)
    runs = []
    unsettled = []
    for leg in find_legs(blocks, limits, fewest):
        first, last, latest = leg
        kept = settled(blocks.time[first:last], blocks.speed[first:last], noise, latest - first, limits.shortest_run)
        if elasticity is not None:
            kept = _by_propeller_too(blocks, leg, kept, elasticity, noise, limits.shortest_run)
        if kept is None or lengths[first + kept[0] : first + kept[1]].sum() < fewest:
            unsettled.append((starts[first], ends[last - 1]))
        else:
            runs.append((starts[first + kept[0]], ends[first + kept[1] - 1]))
    return Found(Windows.of(runs), Windows.of(unsettled))


def _speed_shown(blocks: Blocks, first: int, last: int, elasticity: float) -> np.ndarray | None:
    """None where the power is missing on much of the leg, or too noisy to show anything."""
    time, absorbed = blocks.time[first:last], blocks.absorbed[first:last]
    known = np.isfinite(absorbed)
    if known.mean() < 0.9:
        return None
    absorbed = np.interp(time, time[known], absorbed[known])
    shown = speed_by_propeller(blocks.shaft_speed[first:last], absorbed, float(np.median(absorbed)), elasticity)
    return shown if noise_of(shown) < MOST_NOISE * shown.mean() else None


def _by_propeller_too(
    blocks: Blocks, leg: Leg, over_ground: tuple[int, int] | None, elasticity: float, noise: float, shortest: float
) -> tuple[int, int] | None:
    """The ship's own change of speed shows in both. The tide shows in one, and a change of the wake in the other."""
    shown = _speed_shown(blocks, leg.first, leg.last, elasticity)
    if shown is None:
        return over_ground
    time, speed = blocks.time[leg.first : leg.last], blocks.speed[leg.first : leg.last]
    latest = leg.latest - leg.first
    for_usual_run = min(int(time.searchsorted(time[-1] - USUAL_RUN, "right")) - 1, latest)
    own = settled(time, shown, noise_of(shown), for_usual_run, shortest) if for_usual_run >= 0 else None
    if own:
        latest = for_usual_run
    else:
        own = settled(time, shown, noise_of(shown), latest, shortest)
    if own is None or not could_be_tide(time[slice(*own)], speed[slice(*own)], noise, shortest):
        return over_ground
    other = over_ground or own
    early, late = sorted((own[0], other[0]))
    return min(late, early + MOST_WAIT, latest), max(own[1], other[1])


def shorter_search(record: Record, limits: Steadiness, count: int, elasticity: float | None) -> str:
    """A sentence if a search for shorter runs finds more than `count`. A very long record is spared it."""
    for share in (1 / 2, 1 / 3) if len(record.time) <= _MOST_SEARCHED_AGAIN else ():
        shortest = limits.shortest_run * share
        if (more := len(find_runs(record, limits._replace(shortest_run=shortest), elasticity).runs.starts) - count) > 0:
            return f"A shortest run of {shortest:.3g} s would find {counted(more, 'more run' if count else 'run')}."
    return ""
