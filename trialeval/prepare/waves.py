"""The sea and the swell on each run, from any of their sources, with one kind of period and angles off the bow."""

from collections.abc import Iterator, Mapping
from dataclasses import asdict
from typing import Any

import numpy as np

from trialeval.core.errors import InputError
from trialeval.core.findings import Finding, warning
from trialeval.inputs.columns.columns import Columns
from trialeval.inputs.columns.options import TableOptions, table_source
from trialeval.inputs.documents import says
from trialeval.inputs.log.date_parts import has_date_parts
from trialeval.inputs.log.sources import LogSource
from trialeval.inputs.trial.runs import RunTable
from trialeval.inputs.trial.side_tables import open_whole_table, whole_table
from trialeval.inputs.trial.waves import StatedWaves, wave_options, waves_in_mapping, waves_in_rows, waves_in_runs
from trialeval.model.conventions import WAVE_SYSTEMS
from trialeval.model.mistakes import Mistake
from trialeval.model.record import interpolated, turned
from trialeval.model.trial import Runs, Waves
from trialeval.model.wave_names import PERIOD_KINDS, period_kind, says_towards
from trialeval.parsing.reader import Reader, TooLongError
from trialeval.parsing.section import Section
from trialeval.parsing.tables import is_path, read_table
from trialeval.physics.wind import true_wind

from .wave_records import keeps_still, read_wave_samples, restored, stored, waves_by_time

LEAST_WIND = 4.0  # m/s; a lighter wind raises no sea that shows its direction
LEAST_SEA = 0.4  # m


def read_waves(root: Section, table: RunTable, options: TableOptions) -> dict[str, Waves]:
    """Each system that has a height. A log's own columns count only where the file names neither system."""
    stated = {}
    for system in WAVE_SYSTEMS:
        own = waves_in_runs(table, system, system in root)
        if system in root:
            with root.reader.gathering():
                by_key = _under_key(root, system, table, options)
                for part in sorted(by_key.values.keys() & own.values.keys())[:1]:
                    root.problem(system, f"the {part} is in the run table too", "Keep one of the two.")
                own = own.joined(by_key)
        if "height" in own.values:
            stated[system] = own
        elif own.values:
            place = table.columns.table.place if table.columns and system not in root else root.place_of(system)
            root.reader.problem(place, f"the {system} has no height", "Add it, or remove its other values.")
    stated |= _of_log(root, table)
    systems = {system: _as_used(system, own, root, table) for system, own in stated.items()}
    if len(systems) == len(WAVE_SYSTEMS) and stated["sea"].is_total:
        systems["sea"] = systems["sea"]._replace(height=height_without(systems["sea"].height, systems["swell"].height))
        message = "The record has the total height and the swell's. The sea's was found as √(total² − swell²)."
        root.reader.note("reading", message, "If that column is the wind sea's, name it under `columns`.")
    elif len(systems) == len(WAVE_SYSTEMS) and _are_same(*stated.values()):
        message = "The sea and the swell were read from the same values, so the waves count twice."
        root.reader.warn("reading", message, "Give a total height under `sea` alone, or name each system's columns.")
    root.reader.notes += _check_directions(systems, stated, table)
    return systems


def _are_same(sea: StatedWaves, swell: StatedWaves) -> bool:
    if not sea.headers or sea.headers != swell.headers or not np.nansum(sea.values["height"]):
        return False
    return all(np.array_equal(values, swell.values[part], equal_nan=True) for part, values in sea.values.items())


def height_without(total: np.ndarray, swell: np.ndarray) -> np.ndarray:
    """The wind sea's height. The energies of two systems add, and so do the squares of their heights."""
    return np.sqrt(np.maximum(total**2 - swell**2, 0))


def _of_log(root: Section, table: RunTable) -> dict[str, StatedWaves]:
    found = {system: restored(kept) for system, kept in table.logged_waves.items()}
    for system, own in found.items():
        lacking = table.used & np.isnan(own.values["height"])
        if lacking.any():
            cause = f"its record of the {system} does not cover {table.runs.name_runs(table.runs.number[lacking])}"
            root.problem("log", cause, f"Give the waves under `{system}`, or exclude those runs.")
    return found


def _under_key(root: Section, system: str, table: RunTable, options: TableOptions) -> StatedWaves:
    reader = root.reader
    members = root.members[system].value
    if isinstance(members, dict) and "file" not in members:
        return waves_in_mapping(root, system, len(table.used))
    if reader.repeats(Mistake.WAVES_MISREAD):
        return waves_in_rows(open_whole_table(root, system, options.for_other_table("plain_waves")), system, table)
    node, options, _ = table_source(root, system, options.for_other_table("waves"))
    options = wave_options(options, system)
    path = reader.resolve(str(node.value)) if is_path(node) and not str(node.value).endswith("\n") else None
    source = LogSource(node, path, options)
    name = ", ".join(filter(None, (reader.name, reader.log_variant, system)))
    if reader.inputs.is_closed and name in reader.inputs.run_means:
        return _as_stored(reader.inputs.run_means[name], reader)
    try:
        cells = read_table(node, options, reader)
    except TooLongError:
        return _from_long_record(source, name, table, reader)
    quantities = {column.header.quantity for column in cells.columns if column.header and any(column.cells)}
    has_times = bool(quantities & {"time", "date"}) or has_date_parts([column.text for column in cells.columns])
    if has_times and "run" not in quantities:
        stated = _from_short_record(source, table, reader, may_be_in_order=cells.length == len(table.used))
        if stated:
            return stated
    return waves_in_rows(whole_table(Columns(cells, system, options, reader)), system, table)


def _from_short_record(source: LogSource, table: RunTable, reader: Reader, may_be_in_order: bool) -> StatedWaves | None:
    """None for a table with a row for each run whose times cannot be used. Its file stays among the inputs."""
    files = dict(reader.inputs.files)
    problems = len(reader.problems)
    try:
        samples = read_wave_samples(source, reader)
    except InputError:
        if not may_be_in_order:
            raise
        del reader.problems[problems:]
        samples = None
    finally:
        reader.inputs.files.update(files)
    if samples is None or (may_be_in_order and len(samples.time) < len(table.used)):
        message = f"The {source.options.name} has no time of its own in each row, so its rows were taken in order."
        reader.note("reading", message, "Check that they are in the runs' order, or add a run column.")
        return None
    return waves_by_time(samples, source.options.name, table)


def _from_long_record(source: LogSource, name: str, table: RunTable, reader: Reader) -> StatedWaves:
    """Like a log, it is read once, and a report holds only its values on the runs."""
    first_note = len(reader.notes)
    stated = waves_by_time(read_wave_samples(source, reader), source.options.name, table)
    reader.inputs.run_means[name] = stored(stated) | {"findings": list(map(asdict, reader.notes[first_note:]))}
    return stated


def _as_stored(kept: Mapping[str, Any], reader: Reader) -> StatedWaves:
    reader.notes += [Finding(**one | {"runs": tuple(one["runs"])}) for one in kept["findings"]]
    return restored(kept)


def _as_used(system: str, stated: StatedWaves, root: Section, table: RunTable) -> Waves:
    """With the periods of the kind that `trial.wave_periods` names, and the angles from which the waves come."""
    reader = root.reader
    headers = {} if reader.repeats(Mistake.WAVES_MISREAD) else stated.headers
    period = _filled(stated.values.get("period"), table, "period")
    angle = _filled(stated.values.get("angle"), table, "angle", stated.is_by_compass)
    kind = period_kind(headers.get("period", ""))
    usual = "peak" if says(root, "trial", "wave_periods", "peak") else "mean"
    if period is not None and kind and kind != usual and reader.takes_reading(f"{system}.period", f"{kind} period"):
        period = period / PERIOD_KINDS[kind] * PERIOD_KINDS[usual]
    if angle is None:
        return Waves(stated.values["height"], period, None)
    if stated.is_by_compass:
        angle = turned(angle - table.runs.heading)
    is_towards = says(root, "trial", "wave_angles", "towards")
    if not is_towards and says_towards(headers.get("angle", "")):
        is_towards = reader.takes_reading(f"{system}.angle", "towards")
    return Waves(stated.values["height"], period, angle % (2 * np.pi) - np.pi if is_towards else angle)


def _filled(values: np.ndarray | None, table: RunTable, part: str, is_by_compass: bool = True) -> np.ndarray | None:
    """A run in use that lacks a value takes it from the runs before and after. None if no run has one."""
    if values is None or np.isfinite(values[table.used]).all():
        return values
    time = table.runs.time
    turn = np.zeros(len(time)) if is_by_compass else table.runs.heading
    known = np.flatnonzero(np.isfinite(values + time + turn))
    if not len(known):
        return None
    known = known[np.argsort(time[known])]
    between = interpolated(time[known], (values + turn)[known], time, part) - turn
    return np.where(np.isnan(values), between if is_by_compass else turned(between), values)


def _check_directions(systems: dict[str, Waves], stated: dict[str, StatedWaves], table: RunTable) -> Iterator[Finding]:
    runs, used = table.runs, table.used
    for system, waves in systems.items():
        if waves.angle is None or not waves.height[used].any():
            continue
        if keeps_still(waves.angle[used], runs.heading[used]):
            yield _frame_warning(system, stated[system].is_by_compass)
        elif system == "sea" and _runs_against_wind(waves, runs, used):
            message = "The sea runs against the wind, so its directions seem to say towards where the waves go."
            remedy = "If so, write `trial: {wave_angles: towards}`, or head the column `wave direction towards`."
            yield warning("waves-frame", f"{message} They were read as where the waves come from.", remedy)


def _frame_warning(system: str, is_by_compass: bool) -> Finding:
    if is_by_compass:
        message = f"The {system}'s direction turns with the ship, yet it was read as a compass direction."
        return warning("waves-frame", message, "If it is off the bow, head its column `relative wave direction`.")
    return warning(
        "waves-frame",
        f"The {system}'s angle does not turn with the ship, so it looks like a compass direction. It was read as "
        "off the bow.",
        f"If it is by the compass, mark it °T: `{system}: {{angle: 70 °T}}`, or `units: {{{system}_angle: °T}}`. "
        "Else give it run by run, negative from port.",
    )


def _runs_against_wind(sea: Waves, runs: Runs, used: np.ndarray) -> bool:
    if runs.wind_speed is None or runs.wind_angle is None or sea.angle is None:
        return False
    wind = true_wind(runs.wind_speed * np.exp(1j * runs.wind_angle), runs.heading, runs.speed_over_ground)[used]
    with_sea = float(np.mean(wind * np.exp(-1j * (sea.angle + runs.heading)[used])).real)
    is_telling = abs(wind.mean()) > LEAST_WIND and sea.height[used].mean() > LEAST_SEA
    return bool(is_telling and with_sea < -0.6 * np.abs(wind).mean())
