"""Findings where the trial's conditions exceed the limits of the traditional method."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from trialeval.analysis.contract.limits import OUTSIDE_REMEDY, beyond, check_displacement
from trialeval.core.findings import Finding, listing, name_runs, note, warning
from trialeval.core.units import GRAVITY, HOUR, KNOT
from trialeval.model.double_runs import double_runs
from trialeval.model.trial import Trial
from trialeval.physics.waves import is_head_sea, stawave_1

from .chain import Chains
from .corrections import Corrections
from .current import FEWEST_SETTINGS

MOST_CURRENT_CHANGE = 0.5  # kn an hour
LEAST_WAVE_SHARE = 0.01  # of a run's power, if the waves were from ahead; smaller ones are not worth a warning
LONGEST_WAVE = 0.5  # of the ship's length; in longer waves she heaves and pitches
VALIDITY = {
    "stawave_2": {"L": (75, 350), "L/B": (4, 9), "B/T": (2.2, 5.5), "C_B": (0.5, 0.9), "Fn": (0.1, 0.3)},
    "snnm": {"L": (75, 400), "L/B": (5, 8), "B/T": (2, 8), "C_B": (0.52, 0.88), "Fn": (0.09, 0.3)},
}
NAMES = {"stawave_1": "STAwave-1", "stawave_2": "STAwave-2", "snnm": "SNNM"}
_USE_SNNM = "Set traditional.waves to snnm, which takes waves of any length from any side."


def check_limits(chains: Chains) -> Iterator[Finding]:
    """Those of this method alone. `check_conditions` has the limits that every method shares."""
    corrections, settings, chain = chains[:3]
    speed = chain.speed
    is_iterative = chain.method == "iterative"
    trial = corrections.trial
    given = corrections.given
    runs = trial.runs
    groups = (
        [[row] for row in np.flatnonzero(trial.used).tolist()] if is_iterative else list(map(list, double_runs(trial)))
    )
    yield from beyond(trial, "The current's change", _current_change(trial, speed, groups), MOST_CURRENT_CHANGE, "kn/h")
    if not is_iterative and (
        rows := [row for one in settings if one.weights is not None and len(one.rows) < 4 for row in one.rows]
    ):
        yield warning(
            "single-double-run",
            f"Mean of means has a single double run at the setting of {name_runs(runs.number[rows])}. That takes the "
            "current to be steady, and half of its change between the two runs passes for speed.",
            "Sail two double runs at each setting, or eight runs for the iterative method.",
            runs=runs.number[rows],
        )
    if corrections.applies("waves"):
        yield from _check_waves(corrections, speed)
    if corrections.applies("displacement"):
        yield from check_displacement(trial, given.reference_displacement)
    if (count := sum(setting.weights is not None for setting in settings)) < FEWEST_SETTINGS:
        message = f"The power settings are {count} (limit {FEWEST_SETTINGS}), so the curve is taken as P = b V³."
        yield warning("outside-limits", message, OUTSIDE_REMEDY, figure=(count, FEWEST_SETTINGS, ""))


def _current_change(trial: Trial, speed: np.ndarray, groups: list[list[int]]) -> np.ndarray:
    """How fast the current has changed since the group of runs before, in kn/h."""
    current = (trial.runs.speed_over_ground - speed) * trial.direction
    change = np.zeros(len(speed))
    for before, rows in pairwise(sorted(groups, key=lambda rows: trial.runs.time[rows].mean())):
        hours = (trial.runs.time[rows].mean() - trial.runs.time[before].mean()) / HOUR
        change[rows] = abs(current[rows].mean() - current[before].mean()) / KNOT / max(hours, 1e-3)
    return change


def _check_waves(corrections: Corrections, speed: np.ndarray) -> Iterator[Finding]:
    trial = corrections.trial
    given = corrections.given
    method = NAMES[corrections.given.waves]
    length = trial.ship.length or 6 * given.beam
    numbers = trial.runs.number
    for name in corrections.wave_systems if given.waves != "snnm" else ():
        height, period, angle = trial.runs.waves[name]
        ahead = stawave_1(height, 0, given.beam, given.bow_length or given.beam, 1025)
        matters = trial.used & (ahead * speed / given.propulsive_efficiency > LEAST_WAVE_SHARE * trial.runs.shaft_power)
        is_ahead, is_astern = (is_head_sea(np.asarray(angle) + turn) for turn in (0, np.pi))
        if (rows := matters & ~is_ahead & ~is_astern).any():
            message = (
                f"On {name_runs(numbers[rows])} the {name} is more than 45° off the bow, where {method} counts it "
                "as zero. What it cost is still in the speed."
            )
            yield warning("waves-not-corrected", message, _USE_SNNM, runs=numbers[rows])
        if (rows := matters & is_astern).any():
            message = f"On {name_runs(numbers[rows])} the {name} is from astern, where {method} counts it as zero."
            yield note("waves-not-corrected", message, "None is needed, if it cost little.", runs=numbers[rows])
        is_long = name == "swell" if period is None else GRAVITY * period**2 / (2 * np.pi) > LONGEST_WAVE * length
        if given.waves == "stawave_1" and (rows := matters & is_ahead & is_long).any():
            message = (
                f"On {name_runs(numbers[rows])} the {name} is long beside the ship. STAwave-1 leaves out her "
                "heave and pitch."
            )
            yield warning("outside-validity", message, _USE_SNNM, runs=numbers[rows])
    if given.waves in VALIDITY:
        hull = corrections.wave_hull
        froude = speed[trial.used & np.isfinite(speed)] / np.sqrt(GRAVITY * length)
        values = (
            [length],
            [length / hull.beam],
            [hull.beam / hull.draught],
            [hull.block_coefficient],
            [froude.min(), froude.max()],
        )
        if outside := [
            f"{name} is {value:.3g} ({low:g} to {high:g})"
            for (name, (low, high)), own in zip(VALIDITY[given.waves].items(), values)
            for value in own
            if not low <= value <= high
        ]:
            yield warning(
                "outside-validity", f"The ship is outside the range of {method}: {listing(outside)}.", OUTSIDE_REMEDY
            )
