"""Findings where the trial's conditions exceed the limits of the traditional method."""

from collections.abc import Iterator

import numpy as np

from trialeval.analysis.contract.choices import LEAST_CHANGE
from trialeval.analysis.contract.curves import USUAL_EXPONENT
from trialeval.analysis.contract.limits import OUTSIDE_REMEDY, check_displacement, current_limit
from trialeval.analysis.rational.solution import Solution
from trialeval.analysis.traditional.chain import Chain, ShiftedTest
from trialeval.analysis.traditional.current import means_of
from trialeval.core.findings import LEAST_EFFECT, Finding, listing, note, warning
from trialeval.core.units import GRAVITY, KNOT, knots
from trialeval.model.double_runs import double_runs

from .chain import Chains
from .corrections import Corrections
from .current import FEWEST_SETTINGS

VALIDITY = {
    "stawave_2": {"L": (75, 350), "L/B": (4, 9), "B/T": (2.2, 5.5), "C_B": (0.5, 0.9), "Fn": (0.1, 0.3)},
    "snnm": {"L": (75, 400), "L/B": (5, 8), "B/T": (2, 8), "C_B": (0.52, 0.88), "Fn": (0.09, 0.3)},
}
NAMES = {"stawave_1": "STAwave-1", "stawave_2": "STAwave-2", "snnm": "SNNM"}
_USE_SNNM = "Set traditional.waves to snnm, which takes waves of any length from any side."


def check_limits(chains: Chains, joint: Solution | None) -> Iterator[Finding]:
    """Those of this method alone. `joint` is the joint fit of the same runs, which knows how the current changed."""
    corrections, settings, chain = chains[:3]
    speed = chain.speed
    trial = corrections.trial
    given = corrections.given
    yield from current_limit(trial, speed).findings(trial)
    if chain.method != "iterative":
        yield from _single_double_runs(chains, joint)
    if corrections.applies("waves"):
        yield from _check_waves(corrections, chain)
    if corrections.applies("displacement"):
        yield from check_displacement(trial, given.reference_displacement)
    if (count := sum(setting.weights is not None for setting in settings)) < FEWEST_SETTINGS:
        shape = "the model test's" if isinstance(chain.curve, ShiftedTest) else "P = b V³"
        message = f"The power settings are {count} (limit {FEWEST_SETTINGS}), so the curve is taken as {shape}."
        yield warning("outside-limits", message, OUTSIDE_REMEDY, figure=(count, FEWEST_SETTINGS, ""))


def _by_size(code: str, message: str, remedy: str, runs: np.ndarray, effect: float | None) -> Finding:
    """A warning if the effect on the speed is large or not known, and else a note."""
    if effect is None:
        return warning(code, message, remedy, runs=runs)
    make = warning if effect >= LEAST_CHANGE else note
    message += f" That may be worth {knots(effect)}."
    figure = (effect / KNOT, LEAST_CHANGE / KNOT, "kn")
    return make(code, message, remedy, runs=runs, figure=figure, is_technical=effect < LEAST_EFFECT)


def _single_double_runs(chains: Chains, joint: Solution | None) -> Iterator[Finding]:
    trial = chains.corrections.trial
    complete = [setting for setting in chains.settings if setting.weights is not None]
    rows = [row for setting in complete if len(setting.rows) < 4 for row in setting.rows]
    if not rows:
        return
    effect = None
    if joint and len(double_runs(trial)) > 1:
        gained = joint.current_at_runs.value * trial.direction
        errors, powers = means_of(complete, gained, trial.runs.shaft_power)
        order = powers.argsort()
        effect = abs(float(np.interp(trial.reference_power, powers[order], errors[order])))
    numbers = trial.runs.number[rows]
    message = (
        f"Mean of means has a single double run at the setting of {trial.name_runs(numbers)}. Half of the current's "
        "change between the two runs then passes for speed."
    )
    remedy = "Sail two double runs at each setting, or eight runs for the iterative method."
    yield _by_size("single-double-run", message, remedy, numbers, effect)


def _check_waves(corrections: Corrections, chain: Chain) -> Iterator[Finding]:
    trial = corrections.trial
    given = corrections.given
    method = NAMES[corrections.given.waves]
    length = trial.ship.length or 6 * given.beam
    numbers = trial.runs.number
    speed = chain.speed

    def effect(shares: np.ndarray) -> float:
        """On the speed, of these shares of each run's power."""
        return float(np.mean((shares * trial.runs.speed_over_ground)[trial.used])) / USUAL_EXPONENT

    for name in corrections.wave_systems if given.waves != "snnm" else ():
        sectors = corrections.wave_sectors(name)
        from_ahead = corrections.head_sea_share(name)
        off_the_bow = from_ahead * np.cos(np.asarray(trial.runs.waves[name].angle) / 2) ** 2
        if (rows := sectors.oblique | sectors.astern).any():
            message = (
                f"On {trial.name_runs(numbers[rows])} the {name} is over 45° off the bow, where {method} counts it as "
                "zero."
            )
            yield _by_size("waves-not-corrected", message, _USE_SNNM, numbers[rows], effect(off_the_bow * rows))
        if given.waves == "stawave_1" and (rows := sectors.long).any():
            message = (
                f"On {trial.name_runs(numbers[rows])} the {name} is long beside the ship. STAwave-1 leaves out her "
                "heave and pitch."
            )
            yield _by_size("outside-validity", message, _USE_SNNM, numbers[rows], effect(from_ahead * rows))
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
