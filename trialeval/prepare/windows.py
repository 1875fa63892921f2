"""The `log` of a file: the record, and which stretches of it are the runs."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from trialeval.core.errors import InputError, Place
from trialeval.core.units import DAY
from trialeval.inputs.columns.options import TableOptions
from trialeval.inputs.columns.times import is_bare, read_instant
from trialeval.inputs.documents import quantity_at, says
from trialeval.inputs.log.sources import log_sources
from trialeval.model.quantities import MOTION
from trialeval.model.record import Record, Windows
from trialeval.model.rules import RULES
from trialeval.parsing.numbers import CellError
from trialeval.parsing.reader import quoted
from trialeval.parsing.section import Section
from trialeval.parsing.stamps import read_stamp
from trialeval.parsing.yaml_tree import Node

from .record import Log, read_log
from .reduction.approaches import Approaches, trace_approaches
from .reduction.legs import FEWEST_SAMPLES, Steadiness

RUN_KEYS = ("windows", *Steadiness._fields)


class LoggedRuns(NamedTuple):
    record: Record
    limits: Steadiness
    windows: Windows | None  # None: to be found
    approaches: Approaches | None  # None where they were not looked at
    elasticity: float | None  # by which the propeller's speed finds the runs; None where only that over ground does


def read_record(root: Section, options: TableOptions) -> Record:
    """The whole record. Its windows and the limits for runs are allowed, and ignored."""
    return read_log(log_sources(root, options, RUN_KEYS)[0], root.reader).record.filled()


def read_logged_runs(root: Section, options: TableOptions, always_traces: bool = False) -> LoggedRuns:
    """The approaches are traced where the trial may use them. Only the format decides how the runs are found."""
    sources, section = log_sources(root, options, RUN_KEYS)
    log = read_log(sources, root.reader, ("heading", *MOTION))
    limits = Steadiness()
    windows = None
    if section is not None:
        limits = Steadiness(*(quantity_at(section, key) or usual for key, usual in limits._asdict().items()))
        windows = read_windows(section, log)
    follows_propeller = RULES[root.reader.format].readings.follows_propeller
    is_wanted = always_traces or follows_propeller or says(root, "conventions", "approaches", "used")
    if root.reader.problems or not is_wanted:
        return LoggedRuns(log.record, limits, windows, None, None)
    approaches = trace_approaches(log.record, limits, says(root, "ship", "pitch", "controllable"))
    return LoggedRuns(log.record, limits, windows, approaches, approaches.elasticity if follows_propeller else None)


def read_windows(section: Section, log: Log) -> Windows | None:
    items = section.items("windows")
    if len(items) == 2 and all(isinstance(item.value, str) for item in items):  # one pair, by itself
        items = [section.members["windows"]]
    found: list[tuple[int, int, Place]] = []
    for item in items:
        with section.reader.gathering():
            found.append((*_window(item, section, log), item.place))
    found.sort()
    for (_, end, _), (start, _, place) in pairwise(found):
        if start < end - 1:
            section.reader.problem(place, "this window overlaps another", "Let every sample belong to one run.")
    # A sample on the border of two windows belongs to the later one.
    starts = [start for start, _, _ in found[1:]] + [len(log.record.time)]
    return (
        Windows.of([(start, min(end, following)) for (start, end, _), following in zip(found, starts)])
        if found
        else None
    )


def _window(item: Node, section: Section, log: Log) -> tuple[int, int]:
    if isinstance(item.value, dict):
        entry = Section(item, section.path("windows"), ("start", "end"), section.reader)
        texts = [entry.text("start"), entry.text("end")]
    else:
        texts = [
            part.value if isinstance(part.value, str) else None for part in item.value or () if isinstance(part, Node)
        ]
    if len(texts) != 2 or not (texts[0] and texts[1]):
        raise InputError.at(item.place, "a window needs its start and its end", "Write `- [08:10, 08:20]`.")
    time = log.record.time
    clock = log.record.clock
    try:
        start, end = _instant(texts[0], log), _instant(texts[1], log)
    except CellError as error:
        raise InputError.at(item.place, error.cause, error.remedy) from None
    first, last = int(np.searchsorted(time, start - 1e-3)), int(np.searchsorted(time, end + 1e-3))
    if last - first < FEWEST_SAMPLES:
        cause = f"the window from {quoted(texts[0])} to {quoted(texts[1])} holds fewer than {FEWEST_SAMPLES} samples"
        remedy = f"Give its start, then its end. The log runs from {clock.moment(time[0])} to {clock.moment(time[-1])}."
        raise InputError.at(item.place, cause, remedy)
    return first, last


def _instant(text: str, log: Log) -> float:
    time = log.record.time
    clock = log.record.clock
    if not is_bare(text) and (stamp := read_stamp(text)).seconds is not None and stamp.days is None:
        if not clock.is_time_of_day or (time[-1] - time[0] > DAY and not clock.days):
            return stamp.seconds  # hours are counted on past 24
        if time[-1] - time[0] > DAY:
            raise CellError(f"{quoted(text)} may be on any day of the log", "Add its date, as in 2013-06-05 13:44.")
    return read_instant(text, clock, (time[0] + time[-1]) / 2, log.bare_unit)
