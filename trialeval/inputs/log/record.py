"""From a log in any format to a `Record`."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from trialeval.inputs.columns.channels import derive_channels, is_twin
from trialeval.inputs.columns.options import TableOptions
from trialeval.model.record import Record
from trialeval.parsing.lines import CHUNK
from trialeval.parsing.reader import Reader
from trialeval.parsing.tables import is_path
from trialeval.parsing.yaml_tree import Node

from .samples import LogFile, LogSamples
from .table.read import read_inline_table, read_table_file

MOTION = ("speed_over_ground", "shaft_speed", "shaft_power")
# Each format is asked in turn, and returns None for a file that is not its own. Whatever is left is a table.
FORMATS: list[Callable[[LogFile], LogSamples | None]] = []


class Log(NamedTuple):
    record: Record
    bare_unit: str


def read_log(node: Node, options: TableOptions, reader: Reader, required: tuple[str, ...] = MOTION) -> Log:
    samples = _samples(node, options, reader, required)
    channels = derive_channels(samples.values, samples.wind, reader)
    if "wind_speed" in channels:
        speed, angle = channels.pop("wind_speed"), channels.pop("wind_angle")
        angle = np.where(speed == 0, 0.0, angle)  # a calm has no direction
        channels["wind_ahead"], channels["wind_across"] = speed * np.cos(angle), speed * np.sin(angle)
    return Log(Record(samples.time, samples.clock, channels, samples.flaws, is_twin(samples.values)), samples.bare_unit)


def _samples(node: Node, options: TableOptions, reader: Reader, required: tuple[str, ...]) -> LogSamples:
    if node.value != reader.path and (not is_path(node) or str(node.value).endswith("\n")):
        return read_inline_table(node, options, reader, required)
    path, named_at = str(node.value), None
    if node.line or path != reader.path:  # else the command line names the log itself
        path, named_at = reader.resolve(path), node.place
    with reader.opened(path, named_at) as stream:
        file = LogFile(path, stream, stream.read(CHUNK), options, reader, required)
        return next(filter(None, (read(file) for read in FORMATS)), None) or read_table_file(file)
