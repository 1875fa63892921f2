"""What a log format is given, and what it returns."""

from typing import BinaryIO, NamedTuple

import numpy as np

from trialeval.core.clock import Clock
from trialeval.inputs.columns.options import TableOptions
from trialeval.inputs.columns.wind import WindColumns
from trialeval.model.record import Flaws
from trialeval.parsing.reader import Reader


class LogFile(NamedTuple):
    path: str
    stream: BinaryIO
    start: bytes  # what has been read from the stream already
    options: TableOptions
    reader: Reader
    required: tuple[str, ...]  # quantities


class LogSamples(NamedTuple):
    time: np.ndarray  # rising, in seconds on the clock
    clock: Clock
    values: dict[str, np.ndarray]  # in SI, by names such as shaft_power_port; NaN where a value is missing
    flaws: Flaws
    wind: WindColumns | None
    bare_unit: str = "h"  # of a number that stands for one of its times
