"""Reads a witness's file as a ship's log and as a record of waves, with whatever quantities it has."""

import hashlib
from typing import Any, NamedTuple, cast

import numpy as np

from trialeval.core.errors import InputError
from trialeval.core.units import KNOT
from trialeval.inputs.columns.headers import ColumnNames
from trialeval.inputs.columns.options import TableOptions
from trialeval.inputs.columns.wind import WindColumns, wind_columns
from trialeval.inputs.log.samples import LogSamples
from trialeval.inputs.log.sources import LogSource
from trialeval.inputs.log.table.read import NoQuantityError
from trialeval.parsing.reader import Reader
from trialeval.parsing.tables import NoHeaderError
from trialeval.parsing.yaml_tree import Node
from trialeval.prepare.merging import parts_on_one_clock
from trialeval.prepare.record import read_samples
from trialeval.prepare.series import Series
from trialeval.prepare.sources import joined, with_shafts_apart
from trialeval.prepare.wave_records import filled_columns, read_wave_samples

LEAST_SHIP_SPEED = 2 * KNOT  # a buoy has positions too
_OF_PLACE = ("speed_over_ground", "course", "water_depth", "depth_below_keel")


class WitnessFile(NamedTuple):
    series: dict[str, Series]  # by the names of a log's columns, and `course`
    wind: WindColumns | None
    waves: LogSamples | None
    samples: LogSamples | None  # for the clock; None if nothing could be read
    remarks: list[str]
    sha256: str

    @property
    def is_on_board(self) -> bool:
        return any(name.startswith(("speed_over_ground", "shaft")) for name in self.series)


def read_witness_file(path: str) -> WitnessFile:
    """Raises InputError for a file that cannot be read. One without a quantity has no `samples`."""
    reader = Reader(path)
    with reader.opened(path) as stream:
        sha256 = hashlib.file_digest(cast(Any, stream), "sha256").hexdigest()
    source = LogSource(Node(path, path), path, TableOptions(ColumnNames("log"), has_waves=True), is_argument=True)
    failure = None
    found = WitnessFile({}, None, None, None, [], sha256)
    try:
        found = _as_log(source, reader, found)
    except (NoHeaderError, NoQuantityError):
        pass
    except InputError as error:
        failure = error
    if not found.is_on_board or any(one.quantity == "waves" for one in reader.readings):
        found = _with_waves(source, found)
    if failure and not found.waves:
        raise failure
    if failure:
        found.remarks.append(f"Only its waves were read: {failure.problems[0].cause}.")
    return found


def _as_log(source: LogSource, reader: Reader, found: WitnessFile) -> WitnessFile:
    parts = read_samples(source, reader)
    reader.stop_on_problems()
    parts, clock = parts_on_one_clock(with_shafts_apart(parts))
    names = dict.fromkeys(name for part in parts for name in part.values)
    series = {name: own for name in names if len((own := joined(parts, name, reader)).time) > 2}
    heading = series.pop("heading", None)
    course = series.pop("course_over_ground", heading)
    if course:
        series["course"] = course
    speed = series.get("speed_over_ground")
    if speed and np.quantile(speed.values, 0.99) < LEAST_SHIP_SPEED:
        series = {name: own for name, own in series.items() if name not in _OF_PLACE}
    winds = (wind_columns(part.columns) for part in parts)
    wind = next((one for one in winds if one and all(name in series for name in one.names)), None)
    remarks = [one.message for one in reader.notes if one.severity == "warning" or one.code == "unit-assumed"]
    return found._replace(series=series, wind=wind, samples=parts[0]._replace(clock=clock), remarks=remarks)


def _with_waves(source: LogSource, found: WitnessFile) -> WitnessFile:
    options = TableOptions(ColumnNames("waves"), name="witness")
    try:
        waves = read_wave_samples(source._replace(options=options), Reader(str(source.path)))
    except InputError:
        return found
    if not any(name.endswith("height") for name in filled_columns(waves, found.is_on_board)):
        return found
    series = {name: own for name, own in found.series.items() if found.is_on_board or name not in _OF_PLACE}
    return found._replace(series=series, waves=waves, samples=found.samples or waves)
