"""The depth of the water. The curve goes to deep water first, and from there to a depth that the contract names."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, Any

import numpy as np

from trialeval.core.units import MEGAWATT
from trialeval.model.quantities import DEPTH
from trialeval.physics.shallow_water import Hull, deep_water_power, deep_water_speed

from .condition import Condition, ConditionKey, CurveChange, Day, PowerAt, Recorded, Refusal, Target, Typed

if TYPE_CHECKING:
    from trialeval.model.hull import KnownHull

DEEP = math.inf
_FORMULAS = {
    "raven": (
        "Raven, as in ITTC 7.5-04-01-01.1: P' = (P − 0.57 R_V (T/h)^1.79 V/η_D)/(1 + s A_W/∇)^(2/3). "
        "R_V is the viscous resistance, and s the added sinkage."
    ),
    "lackenby": "Lackenby: at equal power, V' = V (2 + 0.1242 (A_M/h² − 0.05) − √tanh(g h/V²)).",
}


def point_in_deep_water(speed: Any, power: Any, known: KnownHull, depth: float, method: str) -> tuple[Any, Any]:
    """Lackenby corrects the speed of a point, and Raven its power."""
    if method == "lackenby":
        return deep_water_speed(speed, known.midship_area, depth), power
    return speed, deep_water_power(power, speed, known.hull, depth, known.propulsive_efficiency)


def _power_in_deep_water(day: Day, before: PowerAt, speed: Any, depth: float) -> Any:
    method = day.given.shallow_water
    if method != "lackenby":
        return point_in_deep_water(speed, before(speed), day.known, depth, method)[1]
    slower = speed
    for _ in range(4):  # finds the speed in shallow water that takes the same power
        slower = slower * speed / point_in_deep_water(slower, None, day.known, depth, method)[0]
    return before(slower)


def _to_deep_water(day: Day, _: Target) -> CurveChange | None:
    trial = day.trial
    if trial.water_depths is None:
        return None
    depths = trial.water_depths[trial.used]
    usual = float(np.mean(depths**-2.0) ** -0.5)  # the effect falls with about the square of the depth
    label = f"Deep water, from {usual:g} m"
    formula = f"{_FORMULAS[day.given.shallow_water]} Here h = {usual:.1f} m, {_hull_words(day)}."
    lowest, highest = day.speeds.min(), day.speeds.max()
    trend = None
    if np.ptp(depths):
        label = f"Deep water, from {depths.min():.3g} to {depths.max():.3g} m"
        formula += " What each run's own depth changes is fitted against the speed, and added."
        trend = _trend_with_speed(day, depths, usual)

    def power(before: PowerAt, speed: Any) -> Any:
        deep = _power_in_deep_water(day, before, speed, usual)
        if trend is None:
            return deep
        return deep * np.exp(np.polyval(trend, np.log(np.clip(speed, lowest, highest) / highest)))

    return CurveChange("water_depth", label, power, _error(day), formula, _needs(day))


def _trend_with_speed(day: Day, depths: np.ndarray, usual: float) -> np.ndarray:
    """Where the depth changed between the runs, the curve has taken up the part that goes with the speed."""
    own = [_power_in_deep_water(day, day.power_on_trial, *run) for run in zip(day.speeds, depths)]
    excess = np.log(own / _power_in_deep_water(day, day.power_on_trial, day.speeds, usual))
    excess = np.where(np.isfinite(excess), excess, 0.0)
    steps_in_speed = int((np.diff(np.log(np.sort(day.speeds))) > 0.01).sum())
    order = min(2, steps_in_speed, len(depths) // 2 - 1)
    return np.polyfit(np.log(day.speeds / day.speeds.max()), excess, max(order, 0))


def _to_named_depth(day: Day, target: Target, draught: float | None) -> CurveChange | None:
    depth = target["water_depth"]
    if depth == DEEP:
        return None
    known = day.known
    method = day.given.shallow_water
    if draught:
        length, beam, on_trial, block, wetted, waterplane = known.hull
        hull = Hull(length, beam, draught, block, wetted + 2 * length * (draught - on_trial), waterplane)
        known = known._replace(hull=hull, midship_area=known.midship_area * draught / on_trial)

    def power(before: PowerAt, speed: Any) -> Any:
        deep_speed, at_zero = point_in_deep_water(speed, 0.0, known, depth, method)
        if method == "lackenby":
            return before(deep_speed)
        at_one = point_in_deep_water(speed, MEGAWATT, known, depth, method)[1]
        return (before(speed) - at_zero) / (at_one - at_zero) * MEGAWATT  # Raven's correction is linear in P

    formula = f"The inverse of the correction to deep water, with h = {depth:g} m and T = {known.hull.draught:.2f} m."
    return CurveChange("contract_depth", f"Water {depth:g} m deep", power, _error(day), formula, _needs(day))


def _error(day: Day) -> float:
    return day.error_on_this_hull(day.trial.rules.errors.depth)


def _needs(day: Day) -> tuple[str, ...]:
    if day.given.shallow_water != "lackenby":
        return (*Hull._fields, "propulsive_efficiency")
    return () if day.given.midship_area else ("beam", "draught")


def _hull_words(day: Day) -> str:
    known = day.known
    if day.given.shallow_water == "lackenby":
        return f"A_M = {known.midship_area:.0f} m²"
    length, beam, draught, block, wetted, waterplane = known.hull
    return (
        f"L = {length:.1f} m, B = {beam:.2f} m, T = {draught:.2f} m, C_B = {block:.3f}, S = {wetted:.0f} m², "
        f"A_W = {waterplane:.0f} m² and η_D = {known.propulsive_efficiency:.3f}"
    )


def _clause(target: Target, _: Typed) -> str:
    depth = target["water_depth"]
    return "in deep water" if depth == DEEP else f"in water {depth:g} m deep"


def _refuse(target: Target, recorded: Recorded) -> Refusal | None:
    least = min([target["water_depth"], *recorded.depths])
    if least > recorded.draught:
        return None
    cause = f"a depth of {least:g} m is no more than the draught"
    return Refusal("water_depth", cause, "Give each depth from the surface, and not from the keel.")


CONDITION = Condition(
    keys=(ConditionKey("water_depth", "or `deep`, or `trial`", DEPTH, "water_depth", "60 m", DEEP, {"deep": DEEP}),),
    correct=_to_deep_water,
    clause=_clause,
    refuse=_refuse,
    correct_at_draught=_to_named_depth,
)
