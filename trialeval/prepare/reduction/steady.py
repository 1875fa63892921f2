"""Finding the steady runs: the part of each leg in which the speed has settled."""

from typing import NamedTuple

from trialeval.core.findings import counted
from trialeval.model.record import Record, Windows

from .legs import Steadiness, fewest_samples, find_legs, in_blocks
from .settling import noise_of, settled

_MOST_SEARCHED_AGAIN = 200_000  # samples


class Found(NamedTuple):
    runs: Windows
    unsettled: Windows  # long enough on one heading and shaft speed, while the speed kept changing


def find_runs(record: Record, limits: Steadiness) -> Found:
    blocks = in_blocks(record, limits)
    starts, ends = blocks.windows
    lengths = blocks.windows.lengths
    fewest = fewest_samples(record, limits)
    noise = noise_of(blocks.speed)
    runs = []
    unsettled = []
    for first, last, latest in find_legs(blocks, limits, fewest):
        kept = settled(blocks.time[first:last], blocks.speed[first:last], noise, latest - first, limits.shortest_run)
        if kept is None or lengths[first + kept[0] : first + kept[1]].sum() < fewest:
            unsettled.append((starts[first], ends[last - 1]))
        else:
            runs.append((starts[first + kept[0]], ends[first + kept[1] - 1]))
    return Found(Windows.of(runs), Windows.of(unsettled))


def shorter_search(record: Record, limits: Steadiness, count: int) -> str:
    """A sentence if a search for shorter runs finds more than `count`. A very long record is spared it."""
    for share in (1 / 2, 1 / 3) if len(record.time) <= _MOST_SEARCHED_AGAIN else ():
        shortest = limits.shortest_run * share
        if (more := len(find_runs(record, limits._replace(shortest_run=shortest)).runs.starts) - count) > 0:
            return f"A shortest run of {shortest:.3g} s would find {counted(more, 'more run' if count else 'run')}."
    return ""
