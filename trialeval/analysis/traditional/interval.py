"""The interval of the traditional speed: each input is moved by its radius, and the chain is run again."""

from contextlib import suppress
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from trialeval.core.distributions import student_factor
from trialeval.core.errors import EvaluationError
from trialeval.core.units import KNOT, UNITS
from trialeval.model.particulars import UNCERTAINTIES
from trialeval.model.trial import Trial
from trialeval.physics.waves import is_head_sea

from .chain import Chain, run_chain
from .corrections import Corrections
from .current import Setting

UNKNOWN_CURRENT = 0.1 * KNOT  # where only one of the two methods for it can be applied
STAWAVE_RADIUS = 1.5  # the true drag of waves can be two or three times what these short formulas give
_STAWAVE = {"wave_method": (100 * STAWAVE_RADIUS, "%")}
# The correction that an input goes into. The others go into the chain always.
_CORRECTIONS = {"wind": "wind", "wave": "waves", "water": "shallow_water", "displacement": "displacement"}


class BudgetPart(NamedTuple):
    source: str
    stated: float | None  # the input's radius, in its unit
    unit: str
    is_default: bool
    radius: float  # of the speed


def budget(
    corrections: Corrections, settings: list[Setting], chain: Chain, other: Chain | None, power: float
) -> list[BudgetPart]:
    """The parts add as squares. A correction that lacks its input is in none of them."""
    if (speed := chain.curve.speed(power)) is None:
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
        changes = [_scatter(chain, radius, speed)] if name == "run_scatter" else []
        # An angle may cross the edge of a method's sector on one side alone.
        for step in () if changes else (radius, -radius) if unit == "deg" else (radius,):
            with suppress(EvaluationError):
                moved = run_chain(
                    Corrections(_moved(trial, corrections.given, name, step)), settings, chain.method, chain.speed
                )
                changes.append(abs((moved.curve.speed(power) or np.nan) - speed))
        parts.append(BudgetPart(name, radius / UNITS[unit].size, unit, is_default, max(changes, default=np.nan)))
    if corrections.applies("waves") and is_stawave:
        with suppress(EvaluationError):
            moved = run_chain(Corrections(_with_all_waves_ahead(trial)), settings, chain.method, chain.speed)
            change = abs((moved.curve.speed(power) or np.nan) - speed) * (1 + stated.get("wave_method", STAWAVE_RADIUS))
            parts.append(BudgetPart("waves_off_the_bow", None, "", True, change))
    rival = other and other.curve.speed(power)
    # Mean of means is the coarser of the two, so most of their difference is its own.
    share = 0.5 if chain.method == "iterative" else 1.5
    return [*parts, BudgetPart("current", None, "", True, share * abs(rival - speed) if rival else UNKNOWN_CURRENT)]


def _scatter(chain: Chain, least: float, speed: float) -> float:
    """The speed's interval from the points' scatter, or from the stated one if that is larger."""
    speeds, powers = chain.points
    misses = powers / chain.curve.power(speeds) - 1
    dof = len(speeds) - (7 if chain.method == "iterative" else 3)
    own = student_factor(dof + 2) * np.sqrt(misses @ misses / dof) if dof > 0 else 0.0
    exponent = np.log(chain.curve.power(speed * 1.001) / chain.curve.power(speed)) / np.log(1.001)
    return float(max(own, least) / np.sqrt(max(len(speeds) / 2, 1)) * speed / exponent)


def _moved(trial: Trial, given: Any, name: str, step: float) -> Trial:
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
    elif name in ("wave_method", "propulsive_efficiency"):
        given = changed(given, "wave_factor" if name == "wave_method" else name)
    else:
        runs = runs._replace(waves={key: changed(one, name.removeprefix("wave_")) for key, one in runs.waves.items()})
    return replace(trial, runs=runs, conditions=conditions, particulars=given)


def _with_all_waves_ahead(trial: Trial) -> Trial:
    """STAwave counts waves over 45° off the bow as zero. They may cost cos(β/2) times what they would from ahead."""
    systems = dict(trial.runs.waves)
    for name, one in systems.items():
        if one.angle is not None:
            share = np.where(is_head_sea(one.angle), 1, np.abs(np.cos(one.angle / 2)))
            systems[name] = one._replace(height=one.height * np.sqrt(share), angle=one.angle * 0)
    return replace(trial, runs=trial.runs._replace(waves=systems))
