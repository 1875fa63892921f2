"""Finding the steady runs: one heading, one shaft speed, and a speed that has settled.

The search works on the means of short blocks, which waves and spikes hardly move.
"""

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ..units import DEGREE
from .record import Record, Windows

BLOCKS_IN_SHORTEST_RUN = 12
FEWEST_SAMPLES = 5
LONGEST_EXCURSION = 2  # blocks
SETTLED = 0.001  # of the speed: an approach ends where so little of it is left
NEARLY_SETTLED = 0.003  # accepted where the run would otherwise be too short
LEAST_SLOWING = 0.02  # at the end of a stretch; less may be a gust
MOST_TREND = 0.01  # of the speed, in the time of the shortest run; a tide of 5 kn stays below it
LEAST_SPEED = 0.15  # of the record's top speed, and likewise of its shaft speed
_TAIL = 0.06  # of the speed
_APPROACH_BLOCKS = 240  # how far into a stretch an approach is looked for


class Steadiness(NamedTuple):
    shortest_run: float = 180.0
    heading_tolerance: float = 3 * DEGREE
    shaft_speed_tolerance: float = 0.015


class Found(NamedTuple):
    runs: Windows
    unsettled: Windows  # long enough on one heading and shaft speed, while the speed kept changing


class Blocks(NamedTuple):
    windows: Windows
    follows_gap: np.ndarray
    time: np.ndarray
    heading: np.ndarray  # without the jump at 360°
    shaft_speed: np.ndarray
    speed: np.ndarray


def find_runs(record: Record, limits: Steadiness) -> Found:
    blocks = in_blocks(record, limits)
    starts, ends = blocks.windows
    samples = np.append(0, blocks.windows.lengths.cumsum())
    fewest = max(FEWEST_SAMPLES, round(limits.shortest_run / record.step))
    runs, unsettled = [], []
    for first, last in _stretches(blocks, limits):
        if samples[last] - samples[first] < fewest:
            continue
        first, last = _without_edges(blocks, first, last, limits)
        latest = int(np.searchsorted(samples, samples[last] - fewest, "right")) - 1  # start that is long enough
        if latest < first:
            continue
        kept = _settled(blocks.time[first:last], blocks.speed[first:last], latest - first, limits)
        if kept is None or samples[first + kept[1]] - samples[first + kept[0]] < fewest:
            unsettled.append((starts[first], ends[last - 1]))
        else:
            runs.append((starts[first + kept[0]], ends[first + kept[1] - 1]))
    return Found(Windows.of(runs), Windows.of(unsettled))


def in_blocks(record: Record, limits: Steadiness) -> Blocks:
    """Blocks in which a channel has no value are left out."""
    size = max(1, round(limits.shortest_run / BLOCKS_IN_SHORTEST_RUN / record.step))
    longest_gap = max(2 * limits.shortest_run, 3 * record.step)  # too short to turn in, and to come back
    edges = [0, *(np.flatnonzero(np.diff(record.time) > longest_gap) + 1).tolist(), len(record.time)]
    starts = np.concatenate([np.arange(start, end, size) for start, end in pairwise(edges)])
    ends = np.append(starts[1:], len(record.time))
    rows = starts[:, None] + np.arange(min(size, int((ends - starts).max())))
    outside, rows = rows >= ends[:, None], np.minimum(rows, len(record.time) - 1)

    def typical(values: np.ndarray) -> np.ndarray:
        """The mean of each block's middle half."""
        ordered = np.sort(np.where(outside, np.nan, values[rows]))
        count, rank = np.isfinite(ordered).sum(axis=1, keepdims=True), np.arange(rows.shape[1])
        middle = (rank >= (count + 1) // 4) & (rank < count - (count + 1) // 4)
        with np.errstate(invalid="ignore"):
            return np.where(middle, ordered, 0).sum(axis=1) / middle.sum(axis=1)

    heading = record.channels["heading"].astype(np.float32)  # precise enough, and its sine is several times quicker
    heading = np.arctan2(typical(np.sin(heading)), typical(np.cos(heading)))
    shaft_speed, speed = typical(record.channels["shaft_speed"]), typical(record.channels["speed_over_ground"])
    kept = np.isfinite(heading + shaft_speed + speed)
    starts, ends = starts[kept], ends[kept]
    follows_gap = record.time[starts] - np.append(-np.inf, record.time[ends - 1])[:-1] > longest_gap
    smooth = [_median_of_three(values) for values in (np.unwrap(heading[kept]), shaft_speed[kept], speed[kept])]
    return Blocks(Windows(starts, ends), follows_gap, (record.time[starts] + record.time[ends - 1]) / 2, *smooth)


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
            count, heading, shaft_speed = 1, headings[first], shaft_speeds[first]
            for block in range(last, len(gaps)):
                if gaps[block] or block - last > LONGEST_EXCURSION:
                    break
                turn, change = headings[block] - heading, shaft_speeds[block] - shaft_speed
                is_near = (
                    abs(turn) < limits.heading_tolerance and abs(change) < limits.shaft_speed_tolerance * shaft_speed
                )
                if is_near and is_moving[block]:
                    last, count = block + 1, count + 1
                    heading, shaft_speed = heading + turn / count, shaft_speed + change / count
            yield first, last
        first = last


def _without_edges(blocks: Blocks, first: int, last: int, limits: Steadiness) -> tuple[int, int]:
    """Without the end of one manoeuvre and the start of the next, which the tolerances let in."""
    is_usual = np.ones(last - first, dtype=bool)
    tolerances = limits.heading_tolerance, limits.shaft_speed_tolerance * blocks.shaft_speed[first]
    for values, tolerance in zip((blocks.heading[first:last], blocks.shaft_speed[first:last]), tolerances):
        off = np.abs(values - np.sort(values)[len(values) // 2])
        is_usual &= off <= max(5 * np.sort(off)[len(off) // 2], tolerance / 5)
    start, end = first + int(is_usual.argmax()), last - int(is_usual[::-1].argmax())
    opens = start == first and blocks.follows_gap[first]
    closes = end == last and (last == len(blocks.time) or blocks.follows_gap[last])
    return start + (not opens), end - (not closes)


def _settled(time: np.ndarray, speed: np.ndarray, latest: int, limits: Steadiness) -> tuple[int, int] | None:
    """The blocks after the approach and before any slowing down; None where the speed does not settle in time."""
    left = _approach(time, speed)
    start = int((left > SETTLED).sum())
    if start > latest:
        if left[latest] > NEARLY_SETTLED:
            return None
        start = latest
    leaving = _approach(-time[start:][::-1], speed[start:][::-1])
    end = len(time) - (int((leaving > SETTLED).sum()) if leaving[0] > LEAST_SLOWING else 0)
    if end < start + 2:
        return None
    elapsed = time[start:end] - time[start:end].mean()
    trend = elapsed @ speed[start:end] / (elapsed @ elapsed) * limits.shortest_run
    return (start, end) if abs(trend) < MOST_TREND * speed[start:end].mean() else None


def _approach(time: np.ndarray, speed: np.ndarray) -> np.ndarray:
    """The share of the speed by which each block still differs from the line that the speed settles on."""
    left, start = np.zeros(len(time)), 0
    # No one curve fits a long approach from its very start, so its tail is fitted again by itself.
    while (fitted := _transient(time[start:][:_APPROACH_BLOCKS], speed[start:][:_APPROACH_BLOCKS])) is not None:
        left[:start], left[start:] = np.inf, 0
        left[start : start + len(fitted)] = fitted
        steep = int((fitted > _TAIL).sum())
        if fitted[0] < 2 * _TAIL or steep < 2:
            break
        start += steep
    return left


def _transient(time: np.ndarray, speed: np.ndarray) -> np.ndarray | None:
    """Fits a line, for the tide, and a decay or a ramp. None where that does not stand out of the scatter."""
    if len(time) < 6:
        return None
    share = (time - time[0]) / (time[-1] - time[0])
    ramps = np.maximum(1 - share / np.linspace(0.02, 0.8, 40)[:, None], 0)
    shapes = np.concatenate([np.exp(-share / np.geomspace(0.01, 0.35, 50)[:, None]), ramps, ramps**2])
    slope = share - share.mean()
    line = np.array([np.full(len(time), len(time) ** -0.5), slope / np.sqrt(slope @ slope)])
    relative = speed / speed[-1]
    apart, rest = shapes - shapes @ line.T @ line, relative - line @ relative @ line
    overlaps = apart @ rest
    sizes = overlaps / np.maximum((apart * apart).sum(axis=1), 1e-12)
    best = int((sizes * overlaps).argmax())
    misfit = rest - sizes[best] * apart[best]
    scatter = np.sqrt(misfit @ misfit / (len(time) - 4))
    stands_out = abs(sizes[best]) > max(2 * NEARLY_SETTLED, 5 * scatter) and rest @ rest > 1.5 * (misfit @ misfit)
    return abs(sizes[best]) * shapes[best] if stands_out else None
