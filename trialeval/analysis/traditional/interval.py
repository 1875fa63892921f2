"""The interval of the traditional speed: each input is moved by its radius, and the chain is run again."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from trialeval.core.distributions import student_factor
from trialeval.core.errors import EvaluationError
from trialeval.core.units import KNOT, UNITS
from trialeval.model.particulars import UNCERTAINTIES
from trialeval.model.trial import Trial
from trialeval.physics.waves import is_head_sea

from .chain import Chain, Chains, run_chain
from .corrections import Corrections

UNKNOWN_CURRENT = 0.1 * KNOT  # where only one of the two methods for it can be applied
STAWAVE_RADIUS = 1.5  # the true drag of waves can be two or three times what these short formulas give
LENGTH_RADIUS = 0.4  # of a length of the bow or the stern that had to be estimated
_SHARES_OF_STEP = (1, 0.5, 0.2, 0.05, -0.2)
_STAWAVE = {"wave_method": (100 * STAWAVE_RADIUS, "%")}
# The correction that an input goes into. The others go into the chain always.
_CORRECTIONS = {"wind": "wind", "wave": "waves", "water": "shallow_water", "displacement": "displacement"}


class BudgetPart(NamedTuple):
    source: str
    stated: float | None  # the input's radius, in its unit
    unit: str
    is_default: bool
    radius: float  # of the speed


def budget(chains: Chains, power: float) -> list[BudgetPart]:
    """The parts add as squares. A correction that lacks its input is in none of them."""
    corrections, _, chain, other = chains[:4]
    speed = chain.curve.speed(power)
    if speed is None:
        return []
    trial = corrections.trial
    parts = []
    stated = {**trial.meter_errors, **corrections.given.uncertainties}
    is_stawave = corrections.given.waves != "snnm"
    for name, (default, unit) in (UNCERTAINTIES | (_STAWAVE if is_stawave else {})).items():
        correction = _CORRECTIONS.get(name.partition("_")[0])
        radius = stated.get(name, default * UNITS[unit].size)
        is_default = name not in corrections.given.uncertainties and not trial.instruments.get(name)
        if correction and not corrections.applies(correction):
            continue
        if name == "run_scatter":
            change = _scatter(chain, radius, speed)
        else:  # an angle may cross the edge of a method's sector on one side alone
            steps = (radius, -radius) if unit == "deg" else (radius,)
            change = max(
                _change(chains, power, partial(_moved, trial, corrections.given, name, step)) for step in steps
            )
        parts.append(BudgetPart(name, radius / UNITS[unit].size, unit, is_default, change))
    for name in corrections.estimated if corrections.applies("waves") else ():
        change = _change(chains, power, partial(_moved, trial, corrections.given, name, -LENGTH_RADIUS))
        parts.append(BudgetPart(name, 100 * LENGTH_RADIUS, "%", True, change))
    if corrections.applies("waves") and is_stawave:
        change = _change(chains, power, partial(_with_all_waves_ahead, trial))
        parts.append(
            BudgetPart("waves_off_the_bow", None, "", True, change * (1 + stated.get("wave_method", STAWAVE_RADIUS)))
        )
    rival = other and other.curve.speed(power)
    # Mean of means is the coarser of the two, so most of their difference is its own.
    share = 0.5 if chain.method == "iterative" else 1.5
    return [*parts, BudgetPart("current", None, "", True, share * abs(rival - speed) if rival else UNKNOWN_CURRENT)]


def _change(chains: Chains, power: float, moved_by: Callable[[float], Trial]) -> float:
    """How far the speed moves with an input. `moved_by` takes the share of that input's step.

    Where the whole step leaves a run no power, or the curve no speed, a part of it is taken and scaled up. If none
    gives a speed, the answer stands on the edge of what the method can do, and is known no better than the runs' range.
    """
    chain = chains.chain
    speed = chain.curve.speed(power) or 0.0
    for share in _SHARES_OF_STEP:
        with suppress(EvaluationError):
            moved = run_chain(Corrections(moved_by(share)), chains.settings, chain.method, chain).curve.speed(power)
            if moved is not None and np.isfinite(moved):
                return abs((moved - speed) / share)
    return max(float(np.ptp(chain.points[0])), UNKNOWN_CURRENT)


def _scatter(chain: Chain, least: float, speed: float) -> float:
    """The speed's interval from the points' scatter, or from the stated one if that is larger."""
    speeds, powers = chain.points
    misses = powers / chain.curve.power(speeds) - 1
    dof = len(speeds) - chain.unknowns
    own = student_factor(dof + 2) * np.sqrt(misses @ misses / dof) if dof > 0 else 0.0
    exponent = np.log(chain.curve.power(speed * 1.001) / chain.curve.power(speed)) / np.log(1.001)
    return float(max(own, least) / np.sqrt(max(len(speeds) / 2, 1)) * speed / exponent)


def _moved(trial: Trial, given: Any, name: str, whole_step: float, share: float) -> Trial:
    step = share * whole_step

    def change(value: Any) -> Any:
        return None if value is None else value + step if name.endswith("angle") else value * (1 + step)

    def changed(record: Any, field: str) -> Any:
        return record._replace(**{field: change(getattr(record, field))})

    runs = trial.runs
    conditions = trial.conditions
    if name in runs._fields:
        runs = changed(runs, name)
    elif name in conditions._fields:
        conditions = changed(conditions, name)
    elif name == "wind_coefficients":
        given = changed(given, "transverse_area")
    elif name == "wave_method":
        given = changed(given, "wave_factor")
    elif name in given._fields:
        given = changed(given, name)
    else:
        runs = runs._replace(waves={key: changed(one, name.removeprefix("wave_")) for key, one in runs.waves.items()})
    return replace(trial, runs=runs, conditions=conditions, particulars=given)


def _with_all_waves_ahead(trial: Trial, part: float) -> Trial:
    """STAwave counts waves over 45° off the bow as zero. They may cost cos(β/2) times what they would from ahead."""
    systems = dict(trial.runs.waves)
    for name, one in systems.items():
        if one.angle is not None:
            share = np.where(is_head_sea(one.angle), 1, abs(part) * np.abs(np.cos(one.angle / 2)))
            systems[name] = one._replace(height=one.height * np.sqrt(share), angle=one.angle * 0)
    return replace(trial, runs=trial.runs._replace(waves=systems))
