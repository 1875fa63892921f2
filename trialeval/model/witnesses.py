"""A record that someone else kept of the trial, such as a phone's track, reduced to the protocol's runs."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from trialeval.core.units import DEGREE

OTHER_COURSE = 20 * DEGREE  # a current across sets the course over ground off the heading by less


class SteadyLeg(NamedTuple):
    """A stretch of a track with one course and one speed. Its times are on the protocol's clock."""

    start: float
    end: float
    course: float
    speed: float


class Witness(NamedTuple):
    name: str  # of its file
    # A value a run, and NaN for a run that it does not cover. The names are those of a run table's columns, and
    # `course`. The wind is relative, and the waves' angles are off the bow.
    means: Mapping[str, np.ndarray] = {}
    is_on_board: bool = False  # else it is a buoy's record or a hindcast
    has_total_waves: bool = False  # its sea includes the swell
    speed_resolution: float = 0.0
    is_sparse: bool = False  # it has only one or two readings in a run
    unlisted: Sequence[SteadyLeg] = ()
    clock_words: str = ""  # a sentence on how its clock was matched
    remarks: Sequence[str] = ()  # on how it was read
    why_unused: tuple[str, str] | None = None  # the cause and the remedy
    # Times on the protocol's clock and values, for the figures. A report does not store these.
    series: Mapping[str, tuple[np.ndarray, np.ndarray]] = {}
