"""The legs of a record: its stretches of one heading and one shaft speed.

The search works on the means of short blocks, which waves and spikes hardly move.
"""

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from trialeval.core.units import DEGREE
from trialeval.model.quantities import MOTION
from trialeval.model.record import Record, Windows

BLOCKS_IN_SHORTEST_RUN = 12
FEWEST_SAMPLES = 5
USUAL_RUN = 600  # s
LONGEST_EXCURSION = 2  # blocks
LONGEST_YAW = 6  # blocks within twice the tolerances
LEAST_SPEED = 0.15  # of the record's top speed, and likewise of its shaft speed


class Steadiness(NamedTuple):
    shortest_run: float = 180.0
    heading_tolerance: float = 3 * DEGREE
    shaft_speed_tolerance: float = 0.015


class Blocks(NamedTuple):
    windows: Windows
    follows_gap: np.ndarray
    time: np.ndarray
    heading: np.ndarray  # without the jump at 360°
    shaft_speed: np.ndarray
    speed: np.ndarray
    absorbed: np.ndarray  # P/N³, which is K_P but for a factor. NaN where it is not known, or was not asked for


class Leg(NamedTuple):
    """Its first block, and the block after its last."""

    first: int
    last: int
    latest: int  # start that leaves room for the shortest run


def fewest_samples(record: Record, limits: Steadiness) -> int:
    return max(FEWEST_SAMPLES, round(limits.shortest_run / record.step))


def find_legs(blocks: Blocks, limits: Steadiness, fewest: int) -> Iterator[Leg]:
    """Those that have so many samples."""
    samples = np.append(0, blocks.windows.lengths.cumsum())
    for first, last in _stretches(blocks, limits):
        if samples[last] - samples[first] < fewest:
            continue
        first, last = _without_edges(blocks, first, last, limits)
        latest = int(np.searchsorted(samples, samples[last] - fewest, "right")) - 1
        if latest >= first:
            yield Leg(first, last, latest)


def in_blocks(record: Record, limits: Steadiness, with_power: bool = False) -> Blocks:
    """The record as means of short blocks. Those in which a channel has no value are left out."""
    size = max(1, round(limits.shortest_run / BLOCKS_IN_SHORTEST_RUN / record.step))
    longest_gap = max(2 * limits.shortest_run, 3 * record.step)  # too short to turn in, and to come back
    edges = [0, *(np.flatnonzero(np.diff(record.time) > longest_gap) + 1).tolist(), len(record.time)]
    starts = np.concatenate([np.arange(start, end, size) for start, end in pairwise(edges)])
    ends = np.append(starts[1:], len(record.time))
    rows = starts[:, None] + np.arange(min(size, int((ends - starts).max())))
    outside = rows >= ends[:, None]
    rows = np.minimum(rows, len(record.time) - 1)

    def typical(values: np.ndarray) -> np.ndarray:
        """The mean of each block's middle half."""
        ordered = np.sort(np.where(outside, np.nan, values[rows]))
        count = np.isfinite(ordered).sum(axis=1, keepdims=True)
        rank = np.arange(rows.shape[1])
        middle = (rank >= (count + 1) // 4) & (rank < count - (count + 1) // 4)
        with np.errstate(invalid="ignore"):
            return np.where(middle, ordered, 0).sum(axis=1) / middle.sum(axis=1)

    def channel(name: str) -> np.ndarray:
        """A run is found, and keeps its number, even where an instrument is slow or dead."""
        return record.bridged(name, size * record.step, over_faults=True)

    heading = channel("heading").astype(np.float32)  # precise enough, and its sine is several times quicker
    heading = np.arctan2(typical(np.sin(heading)), typical(np.cos(heading)))
    shaft_speed = typical(channel("shaft_speed"))
    speed = typical(channel("speed_over_ground"))
    kept = np.isfinite(heading + shaft_speed + speed)
    starts = starts[kept]
    ends = ends[kept]
    follows_gap = record.time[starts] - np.append(-np.inf, record.time[ends - 1])[:-1] > longest_gap
    smooth = [_median_of_three(values) for values in (np.unwrap(heading[kept]), shaft_speed[kept], speed[kept])]
    absorbed = np.full(len(starts), np.nan)
    if with_power:
        power = np.where(_is_spoilt(record), np.nan, record.bridged("shaft_power", size * record.step))
        with np.errstate(all="ignore"):
            absorbed = _median_of_three(np.where(shaft_speed > 0, typical(power) / shaft_speed**3, np.nan)[kept])
    time = (record.time[starts] + record.time[ends - 1]) / 2
    heading, shaft_speed, speed = smooth
    return Blocks(Windows(starts, ends), follows_gap, time, heading, shaft_speed, speed, absorbed)


def _is_spoilt(record: Record) -> np.ndarray:
    """The rows in which the speed, the shaft speed or the power cannot be believed."""
    spoilt = np.zeros(len(record.time), dtype=bool)
    for fault in record.faults:
        spoilt[slice(*record.rows_of(fault))] |= fault.is_left_out and fault.channel in MOTION
    return spoilt


def _median_of_three(values: np.ndarray) -> np.ndarray:
    """Removes a single stray value, and leaves a step or a ramp as it is."""
    if len(values) < 3:
        return values
    inner = np.clip(values[1:-1], np.minimum(values[:-2], values[2:]), np.maximum(values[:-2], values[2:]))
    return np.concatenate([values[:1], inner, values[-1:]])


def _stretches(blocks: Blocks, limits: Steadiness) -> Iterator[tuple[int, int]]:
    """Blocks in a row that stay within the tolerances of their mean, but for short excursions."""
    moving = np.ones(len(blocks.time), dtype=bool)
    for values in (blocks.speed, blocks.shaft_speed) if len(moving) else ():
        moving &= values > max(0, LEAST_SPEED * np.percentile(values, 99))
    headings, shaft_speeds, gaps, is_moving = (
        values.tolist() for values in (blocks.heading, blocks.shaft_speed, blocks.follows_gap, moving)
    )
    first = 0
    while first < len(gaps):
        last = first + 1
        if is_moving[first]:
            count = 1
            heading = headings[first]
            shaft_speed = shaft_speeds[first]
            for block in range(last, len(gaps)):
                turn = headings[block] - heading
                change = shaft_speeds[block] - shaft_speed
                off = max(
                    abs(turn) / limits.heading_tolerance, abs(change) / limits.shaft_speed_tolerance / shaft_speed
                )
                if gaps[block] or block - last > (LONGEST_YAW if off < 2 else LONGEST_EXCURSION):
                    break
                if off < 1 and is_moving[block]:
                    last = block + 1
                    count = count + 1
                    heading = heading + turn / count
                    shaft_speed = shaft_speed + change / count
            yield first, last
        first = last


def _without_edges(blocks: Blocks, first: int, last: int, limits: Steadiness) -> tuple[int, int]:
    """A stretch without the end of one manoeuvre and the start of the next, which the tolerances let in."""
    is_usual = np.ones(last - first, dtype=bool)
    tolerances = limits.heading_tolerance, limits.shaft_speed_tolerance * blocks.shaft_speed[first]
    for values, tolerance in zip((blocks.heading[first:last], blocks.shaft_speed[first:last]), tolerances):
        off = np.abs(values - np.sort(values)[len(values) // 2])
        is_usual &= off <= max(5 * np.sort(off)[len(off) // 2], tolerance / 5)
    start, end = first + int(is_usual.argmax()), last - int(is_usual[::-1].argmax())
    opens = start == first and blocks.follows_gap[first]
    closes = end == last and (last == len(blocks.time) or blocks.follows_gap[last])
    return start + (not opens), end - (not closes)
