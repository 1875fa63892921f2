"""The sea and the swell from a record by time: a buoy's, a hindcast, or the columns of a ship's log."""

import os
from collections.abc import Mapping
from typing import Any

import numpy as np

from trialeval.core.clock import Clock
from trialeval.core.errors import InputError
from trialeval.core.units import DAY
from trialeval.inputs.columns.waves import columns_of_system, is_total, names_waves, own_columns, unnamed_columns
from trialeval.inputs.log.samples import LogSamples
from trialeval.inputs.log.sources import LogSource
from trialeval.inputs.trial.runs import RunTable
from trialeval.inputs.trial.waves import StatedWaves
from trialeval.model.conventions import WAVE_SYSTEMS
from trialeval.model.wave_names import says_off_the_bow
from trialeval.parsing.layout import CellColumn
from trialeval.parsing.reader import Reader

from .at_runs import ZONE_REMEDY, RunWindows, day_shifts, likely_zone, slow_values, stated_zone
from .record import read_samples
from .series import Series, series_of

_MOST = {"height": 25.0, "period": 40.0}  # in m and s. More is a code for "missing", such as 99 ft


def read_wave_samples(source: LogSource, reader: Reader) -> LogSamples:
    """With NaN in place of the codes for a missing value."""
    samples = read_samples(source, reader)[0]
    for name, values in samples.values.items():
        values[values > _MOST.get(name.rpartition("_")[2], np.inf)] = np.nan
    return samples


def filled_columns(samples: LogSamples, is_of_ship: bool = False) -> dict[str, CellColumn]:
    """The columns of waves that have values. In a ship's log, only those whose names can mean nothing else."""
    columns = {name: samples.columns.by_name[name] for name, one in samples.values.items() if np.isfinite(one).any()}
    return {name: column for name, column in columns.items() if names_waves(column.text) or not is_of_ship}


def waves_at_runs(samples: LogSamples, names: dict[str, str], shift: float, windows: RunWindows) -> StatedWaves:
    """`shift` puts the record on the protocol's clock. Its directions are by the compass, unless a header says not."""
    values = {}
    for part, name in names.items():
        time, known = series_of(samples, name)
        values[part] = slow_values(Series(time + shift, known), windows, part)
    headers = {part: samples.columns.by_name[name].text for part, name in names.items()}
    return StatedWaves(values, headers, not says_off_the_bow(headers.get("angle", "")))


def waves_by_time(samples: LogSamples, system: str, table: RunTable) -> StatedWaves:
    """From a table with times. Raises InputError if it does not cover the runs in use."""
    columns = filled_columns(samples)
    names = columns_of_system(columns, system)
    if "height" not in names:
        remedy = "Give it, or name its column under `columns`."
        raise InputError.at(samples.columns.table.place, f"the {system} has no height", remedy)
    if _has_row_for_each_run(samples.time, table.runs.time):
        stated = _by_order_in_time(samples, names, table)
    else:
        stated = waves_at_runs(samples, names, _shift(samples, system, table), RunWindows.of(table.runs))
    lacking = table.used & np.isnan(stated.values["height"])
    if lacking.any():
        span = " to ".join(samples.clock.stamp(time) for time in samples.time[[0, -1]])
        cause = (
            f"the record of the {system}, from {span}, does not cover "
            f"{table.runs.name_runs(table.runs.number[lacking])} "
            f"(from {table.clock.stamp(table.runs.time[lacking].min())})"
        )
        remedy = "Give a record that covers the runs, or check the trial's `date` and `trial.time_zone`."
        raise InputError.at(samples.columns.table.place, cause, remedy)
    return stated._replace(is_total=is_total(columns, system))


def _has_row_for_each_run(time: np.ndarray, run_times: np.ndarray) -> bool:
    """Whether the rows keep step with the runs. They may be on another clock, unless they come at a fixed step."""
    if len(time) != len(run_times) or not np.isfinite(run_times).all():
        return False
    lags = time - np.sort(run_times)
    spacing = float(np.median(np.diff(np.sort(run_times))))
    is_irregular = np.ptp(np.diff(time)) > 1
    is_exact = np.ptp(lags) < 60 and abs(float(lags[0] + DAY / 2) % DAY - DAY / 2) < spacing / 2
    return bool(is_exact or (is_irregular and np.ptp(lags) < spacing))


def _by_order_in_time(samples: LogSamples, names: dict[str, str], table: RunTable) -> StatedWaves:
    """Such a table is part of the protocol. So its angles are off the bow, unless they are marked, or cannot be."""
    ranks = np.argsort(np.argsort(table.runs.time, kind="stable"))
    values = {part: samples.values[name][ranks] for part, name in names.items()}
    headers = {part: samples.columns.by_name[name].text for part, name in names.items()}
    is_by_compass = "angle" in names and (
        samples.columns.is_by_compass(names["angle"]) or keeps_still(values["angle"], table.runs.heading)
    )
    return StatedWaves(values, headers, is_by_compass)


def keeps_still(angle: np.ndarray, heading: np.ndarray) -> bool:
    """Whether an angle stays while the ship turns. Waves from ahead on one course come from astern on the other."""
    known = np.isfinite(angle + heading)
    if known.sum() < 2:
        return False
    steady, steady_if_turned = (abs(np.exp(1j * values[known]).mean()) for values in (angle, angle + heading))
    return bool(steady > 0.9 and steady_if_turned < 0.5)


def _shift(samples: LogSamples, system: str, table: RunTable) -> float:
    """What to add to the record's times to get them on the protocol's clock. It asks where that is not known."""
    place = samples.columns.table.place
    own, zone = table.clock.zone, likely_zone(samples)
    if own is None and stated_zone(samples) is not None:
        cause = f"the times of the {system} have a zone, and those of the runs have none"
        raise InputError.at(place, cause, ZONE_REMEDY)
    if own is None and zone is not None:
        message = f"{os.path.basename(place.file)} seems to be in UTC. Its times were taken for the protocol's own."
        samples.columns.reader.warn("clocks-differ", message, ZONE_REMEDY)
    zones = 0.0 if own is None or zone is None else own - zone
    time = samples.time + zones
    shifts = day_shifts(samples.clock, time, table.clock, float(np.nanmean(table.runs.time)))
    if not shifts:
        cause = f"the times of the {system} cannot be matched: only they, or only the runs', are times of day"
        raise InputError.at(place, cause, "Give both as times of day, or give a row for each run.")
    if len(shifts) > 1 and time[-1] - time[0] > DAY:
        cause = f"the record of the {system} covers several days, and it is not known which is the trial's"
        raise InputError.at(place, cause, "Give the trial's `date`, and dates in the record.")
    return zones + shifts[0]


def waves_of_log(parts: list[LogSamples], windows: RunWindows, clock: Clock) -> dict[str, StatedWaves]:
    """The systems that these tables of a ship's log have, on the runs that were found on this clock."""
    found: dict[str, StatedWaves] = {}
    for samples in parts:
        zones = 0.0 if clock.zone is None or samples.clock.zone is None else clock.zone - samples.clock.zone
        shift = zones + day_shifts(samples.clock, samples.time + zones, clock, float(windows.middle.mean()))[0]
        for system, stated in systems_at_runs(samples, shift, windows, is_of_ship=True).items():
            before = found.setdefault(system, stated).values
            for part in before.keys() & stated.values.keys():
                before[part] = np.where(np.isnan(before[part]), stated.values[part], before[part])
    return found


def systems_at_runs(samples: LogSamples, shift: float, windows: RunWindows, is_of_ship: bool) -> dict[str, StatedWaves]:
    """Each system that a record has. Columns that name no system count as the sea's, and as the total."""
    columns = filled_columns(samples, is_of_ship)
    named = [system for system in WAVE_SYSTEMS if "height" in own_columns(columns, system)]
    found = {}
    for system in WAVE_SYSTEMS:
        if system in named or (system == "sea" and "height" in unnamed_columns(columns)):
            stated = waves_at_runs(samples, columns_of_system(columns, system), shift, windows)
            found[system] = stated._replace(is_total=system not in named)
    return found


def stored(stated: StatedWaves) -> dict[str, Any]:
    """As a report keeps it, in place of a long record. Released reports hold this form."""
    return stated._asdict() | {"values": {part: values.tolist() for part, values in stated.values.items()}}


def restored(kept: Mapping[str, Any]) -> StatedWaves:
    """The reverse of `stored`."""
    values = {part: np.array(numbers, float) for part, numbers in kept["values"].items()}
    return StatedWaves(values, kept["headers"], kept["is_by_compass"], kept["is_total"])
