"""From a witness's file to its means on the protocol's runs, and to and from the form that a report stores."""

import os
from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from trialeval.core.provenance import InputFile, Inputs
from trialeval.core.units import KNOT
from trialeval.inputs.columns.wind import RELATIVE, TRUE
from trialeval.inputs.trial.waves import StatedWaves
from trialeval.model.record import interpolated, turned
from trialeval.model.trial import Trial, recorded_depths
from trialeval.model.wave_names import PERIOD_KINDS, period_kind, says_towards
from trialeval.model.witnesses import SteadyLeg, Witness
from trialeval.parsing.reader import Reader
from trialeval.prepare.at_runs import (
    ZONE_REMEDY,
    RunWindows,
    day_shifts,
    likely_zone,
    run_means,
    slow_values,
    stated_zone,
)
from trialeval.prepare.channels import shaft_channels
from trialeval.prepare.reduction.legs import USUAL_RUN
from trialeval.prepare.series import Series
from trialeval.prepare.wave_records import systems_at_runs
from trialeval.prepare.waves import height_without
from trialeval.prepare.wind import wind_off_the_bow

from .files import WitnessFile, read_witness_file
from .track import by_minutes, offset_by_settings, offset_by_turns, unlisted_legs

STORED = "witnesses"  # their key among a report's run means
_NO_RUN = "Check its dates against the trial's `date`, and `trial.time_zone`."


def with_witnesses(trial: Trial, paths: Iterable[str]) -> Trial:
    """Reads these files. They count among the trial's paths and inputs, so that a report holds their SHA-256."""
    files = {path: read_witness_file(path) for path in paths}
    if not files:
        return trial
    assert trial.origin.inputs is not None
    inputs = dict(trial.origin.inputs.files)
    own = {file.sha256 for name, file in inputs.items() if name not in (one.name for one in trial.witnesses)}
    zone = trial.clock.zone
    witnesses = []
    # A track comes first, since its turns may tell the protocol's zone to the others.
    for path, file in sorted(files.items(), key=lambda item: "course" not in item[1].series):
        name = os.path.basename(path)
        while name in inputs and inputs[name].sha256 != file.sha256:
            name = f"other {name}"
        if file.sha256 in own:
            witnesses.append(Witness(name, why_unused=("is one of the trial's own files", "Give another record.")))
            continue
        witness, zone = _witness(name, file, trial, zone)
        witnesses.append(witness)
        inputs[name] = InputFile(file.sha256, None)
    means = trial.origin.inputs.run_means | {STORED: {one.name: _stored(one) for one in witnesses}}
    origin = trial.origin._replace(
        paths=(*trial.origin.paths, *files), inputs=trial.origin.inputs._replace(files=inputs, run_means=means)
    )
    return replace(trial, origin=origin, witnesses=tuple(witnesses))


def _witness(name: str, file: WitnessFile, trial: Trial, zone: float | None) -> tuple[Witness, float | None]:
    """With the zone of the protocol's clock, as far as it is known by now."""
    if file.samples is None:
        remedy = "Give a time in each row, and a speed, a position, a power, the wind or the waves."
        return Witness(name, why_unused=("has no quantity to compare", remedy)), zone
    own_zone = likely_zone(file.samples)
    zones = 0.0 if zone is None or own_zone is None else zone - own_zone
    shifts = day_shifts(file.samples.clock, file.samples.time + zones, trial.clock, trial.mean_time)
    shifts = [zones + shift for shift in shifts]
    if not shifts:
        return Witness(name, why_unused=("has times that cannot be matched with the runs'", _NO_RUN)), zone
    is_known = zone is not None and own_zone is not None
    offset, how = None, ""
    if "course" in file.series:
        offset, how = offset_by_turns(file.series, trial.runs, shifts), "By its turns"
    elif not is_known:
        offset, how = offset_by_settings(file.series, trial.runs, shifts), "By the engine's settings"
    if offset is None and zone is None and stated_zone(file.samples) is not None:
        return Witness(name, why_unused=("cannot be matched: its times have a zone", ZONE_REMEDY)), zone
    if offset is None:
        offset, how = shifts[0], "By the stated zones" if is_known else "It is assumed that"
    ahead = offset - min(shifts, key=lambda shift: abs(shift - offset)) + zones
    if zone is None and own_zone is not None and how.startswith("By"):
        zone = own_zone + round(ahead / 900) * 900
    witness = _at_runs(name, file, offset, trial)
    if not any(np.isfinite(values[trial.used]).any() for values in witness.means.values()):
        span = " to ".join(file.samples.clock.stamp(time) for time in file.samples.time[[0, -1]])
        cause = f"covers no run: it is from {span}" if witness.means else "has no quantity to compare"
        return Witness(name, why_unused=(cause, _NO_RUN)), zone
    return witness._replace(clock_words=_clock_words(name, how, ahead)), zone


def _clock_words(name: str, how: str, ahead: float) -> str:
    hours, minutes = divmod(round(abs(ahead) / 60), 60)
    size = " ".join(f"{count} {unit}" for count, unit in ((hours, "h"), (minutes, "min")) if count)
    relation = f"{size} {'behind' if ahead > 0 else 'ahead of'} the protocol's" if size else "the protocol's"
    return f"{how}{',' * how.startswith('By')} the clock of {name} is {relation}."


@np.errstate(all="ignore")
def _at_runs(name: str, file: WitnessFile, offset: float, trial: Trial) -> Witness:
    windows = RunWindows.of(trial.runs)
    series = {own: Series(time + offset, values) for own, (time, values) in file.series.items()}
    means = shaft_channels({own: run_means(one, windows, own) for own, one in series.items() if "shaft" in own})
    means = {own: np.abs(values) for own, values in means.items()}
    means |= _motion(series, windows) | _wind(file, series, windows, trial) | _depth(series, windows, trial)
    witness = Witness(name, means, file.is_on_board, remarks=file.remarks, series=series)
    if file.waves and file.samples:
        days = file.waves.clock.shift_to(file.samples.clock) or 0.0
        systems = systems_at_runs(file.waves, offset + days, windows, file.is_on_board)
        witness = _with_waves(witness, systems, trial)
    of_motion = [one for own, one in series.items() if own.startswith(("speed_over_ground", "shaft"))]
    witness = witness._replace(is_sparse=any(one.step > USUAL_RUN / 3 for one in of_motion))
    if "speed_over_ground" in series:
        levels = np.diff(np.unique(series["speed_over_ground"].values))
        witness = witness._replace(speed_resolution=float(min(levels.min(initial=np.inf), 0.1 * KNOT)))
    if "speed_over_ground" in series and "course" in series:
        track = by_minutes(series["speed_over_ground"], series["course"])
        witness = witness._replace(unlisted=unlisted_legs(track, trial))
    return witness


def _motion(series: Mapping[str, Series], windows: RunWindows) -> dict[str, np.ndarray]:
    """With a course, the speed is the one made good. Noise in the positions would raise the mean of their speeds."""
    means = {}
    if "course" in series:
        means["course"] = run_means(series["course"], windows, "heading")
    if "speed_over_ground" in series:
        means["speed_over_ground"] = run_means(series["speed_over_ground"], windows, "speed_over_ground")
    if len(means) == 2:
        time, speed = series["speed_over_ground"]
        course = interpolated(*series["course"], time, "heading")
        north, east = (run_means(Series(time, speed * part(course)), windows, "") for part in (np.cos, np.sin))
        made_good = np.hypot(north, east)
        means["speed_over_ground"] = np.where(np.isfinite(means["course"]), made_good, means["speed_over_ground"])
    return means


def _wind(file: WitnessFile, series: Mapping[str, Series], windows: RunWindows, trial: Trial) -> dict[str, np.ndarray]:
    if file.wind is None:
        return {}
    wind = file.wind
    if not file.is_on_board and not wind.is_stated:
        wind = wind._replace(frames=(TRUE,) if file.waves else (TRUE, RELATIVE), is_stated=True)
    is_slow = series[wind.names[0]].step > USUAL_RUN / 2 and wind.frames[0] == TRUE
    values = {own: (slow_values if is_slow else run_means)(series[own], windows, own) for own in wind.names}
    values |= {"heading": trial.runs.heading, "speed_over_ground": trial.runs.speed_over_ground}
    return dict(zip(("wind_speed", "wind_angle"), wind_off_the_bow(wind, values, Reader(""))))


def _depth(series: Mapping[str, Series], windows: RunWindows, trial: Trial) -> dict[str, np.ndarray]:
    found = {own: run_means(series[own], windows, own) for own in ("water_depth", "depth_below_keel") if own in series}
    return {"water_depth": recorded_depths(trial.runs._replace(optional=found), trial.conditions)} if found else {}


def _with_waves(witness: Witness, systems: Mapping[str, StatedWaves], trial: Trial) -> Witness:
    """Its periods are made of the kind that the trial's are."""
    means = dict(witness.means)
    usual = "peak" if trial.particulars and trial.particulars.peak_periods else "mean"
    for system, (values, headers, is_by_compass, _) in systems.items():
        means |= {f"{system}_{part}": own for part, own in values.items()}
        if "period" in values:
            kind = period_kind(headers["period"]) or "mean"
            means[f"{system}_period"] = values["period"] / PERIOD_KINDS[kind] * PERIOD_KINDS[usual]
        if "angle" in values:
            turn = np.pi * says_towards(headers["angle"]) - is_by_compass * trial.runs.heading
            means[f"{system}_angle"] = turned(values["angle"] + turn)
    is_total = "sea" in systems and systems["sea"].is_total
    if is_total and "swell" in systems:
        means["sea_height"] = height_without(means["sea_height"], means["swell_height"])
    return witness._replace(means=means, has_total_waves=is_total and "swell" not in systems)


def _stored(witness: Witness) -> dict[str, Any]:
    """In SI units. Released reports hold this form, so its keys must stay readable."""
    kept = witness._asdict() | {"means": {name: values.tolist() for name, values in witness.means.items()}}
    del kept["series"]
    return kept


def stored_witnesses(inputs: Inputs) -> tuple[Witness, ...]:
    """Those that a report was written with."""
    found = []
    for kept in inputs.run_means.get(STORED, {}).values():
        means = {name: np.array(values, float) for name, values in kept["means"].items()}
        found.append(Witness(**kept | {"means": means, "unlisted": [SteadyLeg(*leg) for leg in kept["unlisted"]]}))
    return tuple(found)
