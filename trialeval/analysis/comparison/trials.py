"""Trials and tests side by side. Every difference is from the first."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from trialeval.analysis.contract.curves import Curve, round_speeds
from trialeval.core.findings import Finding, note, warning, warnings_first
from trialeval.core.provenance import Origin
from trialeval.core.uncertain import Uncertain
from trialeval.core.units import DEGREE, knots
from trialeval.model.stated import Agreement, Stated

MOST_TURN = 30 * DEGREE


class SideQuantity(NamedTuple):
    value: Uncertain  # in its unit
    unit: str = ""


class Side(NamedTuple):
    """One evaluation, as far as it can be compared."""

    origin: Origin
    label: str
    findings: Sequence[Finding]
    diameter: float
    quantities: Mapping[str, SideQuantity]
    conventions: Mapping[str, str] = {}  # on which the parameters of that name depend
    curve: Curve | None = None
    course: float | None = None
    where: str = ""  # the conditions and the draught at which the curve holds
    choices: Mapping[str, Stated] = {}  # that its file makes, by their keys


class ComparedValue(NamedTuple):
    """One side's value in one row."""

    row: str | float  # a quantity's name, or a speed
    unit: str
    side: int
    value: Uncertain | None
    difference: Uncertain | None

    @property
    def is_significant(self) -> bool | None:
        if self.difference is None:
            return None
        size = abs(self.difference.value)
        radius = self.difference.radius
        # One solve seen twice differs by rounding, and by nothing else.
        if self.value is not None and size <= 1e-9 * abs(self.value.value):
            return False
        return bool(size > radius) if np.isfinite(radius) else None


class Comparison(NamedTuple):
    sides: Sequence[Side]
    power: float | None  # at which the speeds are compared
    speeds: list[ComparedValue]
    parameters: list[ComparedValue]
    powers: list[ComparedValue]
    findings: tuple[Finding, ...]


def compare_sides(sides: Sequence[Side], power: float | None, known: Sequence[Finding] = ()) -> Comparison:
    findings = [
        replace(finding, message=f"{side.label}: {finding.message}")
        for side in sides
        for finding in side.findings
        if finding.severity == "warning" or finding.code in ("excluded", "corrected", "unit-assumed")
    ]
    units = {name: quantity.unit for side in sides for name, quantity in side.quantities.items()}
    parameters = [cell for name, unit in units.items() for cell in _parameter(sides, name, unit)]
    speeds: list[ComparedValue] = []
    powers: list[ComparedValue] = []
    if len(curves := [side.curve for side in sides if side.curve]) > 1 and power is not None:
        speeds = _cells("speed", "kn", [side.curve.speed(power) if side.curve else None for side in sides])
        low, high = max(curve.speed_range[0] for curve in curves), min(curve.speed_range[1] for curve in curves)
        for speed in round_speeds(low, high).tolist() if low <= high else ():
            powers += _cells(speed, "kW", [side.curve.power(speed) if side.curve else None for side in sides])
        for side, cell in zip(sides, speeds):
            if side.curve and cell.value and not side.curve.covers(cell.value.value):
                message = f"{side.label}: its speed at the common power, {knots(cell.value.value)}, was not measured."
                findings.append(warning("extrapolated", message, "Compare the powers at common speeds instead."))
        if not powers:
            message = "The trials have no speed in common, so their powers are not compared."
            findings.append(warning("not-comparable", message, "Compare the parameters, or check the units."))
    findings += _caveats(sides)
    return Comparison(sides, power, speeds, parameters, powers, warnings_first([*known, *findings]))


def _cells(row: str | float, unit: str, values: Sequence[Uncertain | None]) -> list[ComparedValue]:
    first = values[0]
    return [
        ComparedValue(row, unit, side, value, value - first if side and value and first else None)
        for side, value in enumerate(values)
    ]


def _parameter(sides: Sequence[Side], name: str, unit: str) -> list[ComparedValue]:
    values = [side.quantities[name].value if name in side.quantities else None for side in sides]
    turns = [_alignment(sides[0], side) for side in sides]
    if name == "current_mean":  # along the first trial's course
        values = [value and value * (np.sign(turn) or 1.0) for value, turn in zip(values, turns)]
    cells = _cells(name, unit, values)
    for index, (side, turn) in enumerate(zip(sides, turns)):
        is_other_current = name.startswith("current") and abs(turn) < np.cos(MOST_TURN)
        if is_other_current or side.conventions.get(name) != sides[0].conventions.get(name):
            cells[index] = cells[index]._replace(difference=None)
    return cells


def _alignment(first: Side, other: Side) -> float:
    return 1.0 if first.course is None or other.course is None else float(np.cos(other.course - first.course))


def _differing_choices(first: Side, other: Side) -> list[str]:
    departures = Agreement(first.choices).departures(other.choices.values())
    return [
        f"{one.key} is {one.in_words[1]} against {one.in_words[0]}"
        for one in departures
        if one.key != "instruments.torque_zero"  # each meter has its own
    ]


def _caveats(sides: Sequence[Side]) -> Iterator[Finding]:
    first = sides[0]
    for side in sides[1:]:
        if abs(side.diameter / first.diameter - 1) > 0.001:
            message = (
                f"{side.label} has a propeller of {side.diameter:g} m, and {first.label} one of {first.diameter:g} m."
            )
            yield note("not-comparable", message, "Go by the quantities without a unit.", is_technical=True)
        if abs(_alignment(first, side)) < np.cos(MOST_TURN):
            message = f"{side.label} was sailed across the course of {first.label}."
            yield note("not-comparable", message, "No difference of the currents is given.", is_technical=True)
        if differing := _differing_choices(first, side):
            message = f"The choices of {side.label} differ from those of {first.label}: {'; '.join(differing)}."
            yield note("not-comparable", message, "`trialeval run` gives the effect of each. Use the same, with --set.")
        if other := [
            name for name, choice in side.conventions.items() if first.conventions.get(name, choice) != choice
        ]:
            message = f"{side.label} has another convention than {first.label} for: {', '.join(other)}."
            yield note(
                "not-comparable", message, "Use the same, with --set, to compare these parameters.", is_technical=True
            )
