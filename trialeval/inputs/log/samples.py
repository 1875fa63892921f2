"""What a log format is given, and what it returns."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from trialeval.core.clock import Clock
from trialeval.inputs.columns.columns import Columns
from trialeval.inputs.columns.options import TableOptions
from trialeval.model.record import Flaws
from trialeval.parsing.reader import Reader

START = 50_000  # characters, from which a format tells how the file is laid out
REPEATED = ", second value"  # ends the name of the source whose readings follow another's at the same time


class LogFile(NamedTuple):
    name: str
    start: str  # its first lines
    texts: Iterator[str]  # all of it, in whole lines
    options: TableOptions
    reader: Reader


class LogSamples(NamedTuple):
    """One table's rows."""

    time: np.ndarray  # rising, in seconds on the clock
    clock: Clock
    values: dict[str, np.ndarray]  # in SI, by names such as shaft_power_port; NaN where a value is missing
    flaws: Flaws
    columns: Columns  # with the first rows alone
    bare_unit: str = "h"  # of a number that stands for one of its times
    source: str = ""  # the talker, device or instance, where a file has several

    @property
    def file(self) -> str:
        return self.columns.table.place.file
