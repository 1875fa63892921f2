"""Everything that the outputs derive from an evaluation, each thing once and only when it is asked for."""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from ...pipeline import Evaluation
from ...rational import nominal
from ...rational.least_squares import Fit
from ...rational.propeller import Scale
from ...rational.required import reduced_power
from ...rational.sensitivity import reference_power
from ...trial import REQUIRED_PARAMETERS, WATER_PARAMETERS, WAVE_SYSTEMS, Trial
from ...uncertain import Uncertain
from ...units import GRAVITY, KNOT, MEGAWATT

PARAMETER_UNITS = {
    "water": "MW/(m/s)^3",
    "water_1": "MW/(m/s)",
    "water_2": "MW/(m/s)^2",
    "water_3": "MW/(m/s)^3",
    "wind": "MW/(m/s)^3",
    **dict.fromkeys(WAVE_SYSTEMS, "MW/(m^5/s^3)"),
}


class Parameter(NamedTuple):
    """A parameter in the unit in which it is quoted."""

    name: str
    value: Uncertain
    unit: str
    origin: str


class CurveView(NamedTuple):
    points: nominal.CurvePoints
    scale: Scale

    @property
    def froude_number(self) -> np.ndarray | None:
        length = self.scale.ship.length
        return None if length is None else self.points.speed / np.sqrt(GRAVITY * length)


class TrialView:
    """What is known of a trial even where it cannot be evaluated."""

    def __init__(self, trial: Trial) -> None:
        self.trial, self.runs = trial, trial.runs
        self.scale = Scale(trial.ship, trial.conditions.water_density)

    @property
    def hours(self) -> np.ndarray | None:
        return self.runs.time - self.trial.mean_time if self.trial.used.any() else None

    @property
    def advance_ratio_over_ground(self) -> np.ndarray:
        return self.scale.advance_ratio(self.runs.speed_over_ground, self.runs.shaft_speed)

    @property
    def power_ratio(self) -> np.ndarray:
        return self.scale.power_ratio(self.runs.shaft_power, self.runs.shaft_speed)

    @property
    def reasons(self) -> list[str | None]:
        reasons: dict[int, list[str]] = {}
        for exclusion in self.trial.exclusions:
            for run in exclusion.runs:
                reasons.setdefault(run, []).append(f"excluded: {exclusion.reason}")
        for change in self.trial.corrections:
            reasons.setdefault(change.run, []).append(f"{change.column} was {change.measured}: {change.reason}")
        return ["; ".join(reasons.get(run, ())) or None for run in self.runs.number.tolist()]

    def waves(self, system: str, part: str) -> np.ndarray | None:
        return getattr(self.runs.waves.get(system), part, None)


class RunView(TrialView):
    def __init__(self, evaluation: Evaluation) -> None:
        super().__init__(evaluation.trial)
        self.evaluation, self.contract = evaluation, evaluation.contract
        self.supplied, self.required, self.faired, self.curve = evaluation.solution
        self.propeller, self.speed = self.supplied.propeller, self.supplied.speed_through_water

    @property
    def advance_ratio(self) -> np.ndarray:
        return self.scale.advance_ratio(self.speed.value, self.runs.shaft_speed)

    @property
    def current_by_propeller(self) -> np.ndarray:
        """The current that would put each run on the propeller line."""
        speed = self.propeller.speed(self.runs.shaft_power, self.runs.shaft_speed).value
        return (self.runs.speed_over_ground - speed) * self.trial.direction

    @cached_property
    def reduced_power(self) -> np.ndarray:
        return reduced_power(self.required, self.speed).value

    @cached_property
    def at_runs(self) -> nominal.CurvePoints:
        return nominal.points(self.curve, self.propeller, self.speed.value)

    def part(self, name: str) -> np.ndarray | None:
        """The share of the fitted power for the water, the wind, the sea or the swell."""
        names = WATER_PARAMETERS[self.trial.conventions.water] if name == "water" else [name]
        parts = [self.required.part(one, self.required.speed) for one in names if one in self.required.parameters]
        return np.sum(parts, axis=0) if parts else None

    def curve_view(self, curve: nominal.Curve) -> CurveView:
        return CurveView(nominal.points(curve, self.propeller, nominal.round_speeds(*curve.speed_range)), self.scale)

    @cached_property
    def reference_power(self) -> float:
        return reference_power(self.trial)

    @property
    def reference_speed(self) -> Uncertain | None:
        return self.contract.speed or self.curve.speed(self.reference_power)

    @cached_property
    def wind_curve(self) -> nominal.Curve | None:
        return nominal.in_wind(self.curve, self.trial, self.required)

    @cached_property
    def wind_contract(self) -> nominal.ContractFigures | None:
        return self.wind_curve and nominal.contract_figures(self.wind_curve, self.propeller, self.trial.contract)

    @cached_property
    def c_pv(self) -> Uncertain | None:
        c_pv = self.required.c_pv
        return None if c_pv is None else c_pv / MEGAWATT

    @cached_property
    def working_point(self) -> tuple[Uncertain | None, Uncertain | None]:
        c_pv = self.required.c_pv
        return (None, None) if c_pv is None or self.faired else nominal.working_point(self.propeller, c_pv)

    @property
    def amplitude(self) -> Uncertain | None:
        return self.supplied.current and self.supplied.current.amplitude

    def required_parameter(self, name: str) -> Uncertain | None:
        """None for the water's V³ in a dead calm too, where only its sum with the wind's is known."""
        is_merged = name in ("water", "water_3") and self.required.is_calm
        value = self.required.parameters.get(name)
        return None if value is None or is_merged else value / MEGAWATT

    @property
    def solves(self) -> list[tuple[str, Fit]]:
        solves = [("supplied", self.supplied.fit), ("required", self.required.fit)]
        return [*solves, ("fairing", self.faired)] if self.faired else solves

    @cached_property
    def parameters(self) -> list[Parameter]:
        propeller, current, fixed = self.propeller, self.supplied.current, self.trial.conventions.fixed
        is_given = self.supplied.convention.model == "given"
        rows: list[tuple[str, Uncertain | None, str, str]] = [
            ("p0", propeller.p0 / MEGAWATT, "MW/Hz^3", "fitted"),
            ("p1", propeller.p1 / MEGAWATT, "MW/(Hz^2 m/s)", "fitted"),
            ("pn0", propeller.pn0, "", "derived"),
            ("pn1", propeller.pn1, "", "derived"),
        ]
        for index in range(len(current.coefficients.value) if current else 0):
            assert current is not None
            per_hour = current.convention.model == "polynomial" and index
            unit = f"kn/h^{index}".removesuffix("^1") if per_hour else "kn"
            rows.append(
                (f"current_{index}", current.coefficients[index] / KNOT, unit, "given" if is_given else "fitted")
            )
        rows.append(("current_amplitude", self.amplitude and self.amplitude / KNOT, "kn", "derived"))
        for name in REQUIRED_PARAMETERS:
            source = fixed[name].source if name in fixed else None
            origin = f"from {source.origin.id}" if source else "fixed" if name in fixed else "fitted"
            rows.append((name, self.required_parameter(name), PARAMETER_UNITS[name], origin))
        rows.append(("c_pv", self.c_pv, PARAMETER_UNITS["water"], "derived"))
        for exponent in range(4 if self.faired else 0):
            unit = f"MW/(m/s)^{exponent}".removesuffix("^1") if exponent else "MW"
            rows.append((f"faired_{exponent}", self.curve.coefficients[exponent] / MEGAWATT, unit, "fitted"))
        rows.append(("working_advance_ratio", self.working_point[0], "", "derived"))
        rows.append(("working_power_ratio", self.working_point[1], "", "derived"))
        return [Parameter(name, value, unit, origin) for name, value, unit, origin in rows if value is not None]
