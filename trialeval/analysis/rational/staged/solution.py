"""The two solves as a `Solution`, with their own diagnostics."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any, final

import numpy as np

from trialeval.analysis.contract.curves import LoadLaw, load_formula
from trialeval.analysis.rational.result import Borrowed
from trialeval.analysis.rational.solution import Alternative, Parameter, Solution, line_parameters
from trialeval.core.least_squares import Scatter
from trialeval.core.uncertain import Uncertain
from trialeval.core.units import KNOT, MEGAWATT
from trialeval.model.conventions import REQUIRED_PARAMETERS, WAVE_SYSTEMS, WEATHER
from trialeval.model.trial import Trial
from trialeval.physics.wind import LOADS

from .alternatives import OtherConventions
from .required import reduced_power
from .scrutiny import Scrutiny, scrutinise
from .solves import Solves
from .supplied import SuppliedSystem
from .wording import conventions_in_words, conventions_text, equations

PARAMETER_UNITS = {
    "water": "MW/(m/s)^3",
    "water_1": "MW/(m/s)",
    "water_2": "MW/(m/s)^2",
    "water_3": "MW/(m/s)^3",
    "wind": "MW/(m/s)^3",
    **dict.fromkeys(WAVE_SYSTEMS, "MW/(m^5/s^3)"),
}


@final
@dataclass(frozen=True, eq=False)
class StagedSolution(Solution):
    NAME = "Schmiechen's rational evaluation (the staged fit)"

    solves: Solves
    system: SuppliedSystem
    other_conventions: OtherConventions

    @classmethod
    def of(cls, trial: Trial, borrowed: Borrowed, solves: Solves, system: SuppliedSystem) -> "StagedSolution":
        supplied, required, _, curve = solves
        wind = required.parameters.get("wind")
        wind_law = LoadLaw(wind, LOADS[trial.conventions.wind]) if wind and wind.is_surely_positive else None
        return cls(
            trial,
            supplied.speed_through_water,
            supplied.convention,
            supplied.current,
            supplied.current_at_runs,
            supplied.propeller,
            curve,
            required.wind,
            wind_law,
            supplied.residuals,
            required.residuals,
            solves,
            system,
            OtherConventions(trial, borrowed, solves),
        )

    @cached_property
    def scrutiny(self) -> Scrutiny:
        return scrutinise(self.trial, self.system)

    def scatters(self) -> dict[str, Scatter]:
        fits = {"supplied": self.solves.supplied.fit, "required": self.solves.required.fit}
        return {name: one.scatter for name, one in (*fits.items(), ("fairing", self.solves.faired)) if one}

    def power_parts(self) -> dict[str, np.ndarray]:
        required = self.solves.required
        parts = dict[str, Any]()
        for name, term in required.terms.items():
            part = name.partition("_")[0]
            power = required.parameters[name].value * term.load * required.speed**term.exponent
            parts[part] = parts.get(part, 0) + power
        return parts

    def reduced_power(self) -> np.ndarray:
        return reduced_power(self.solves.required, self.speed_through_water).value

    @cached_property
    def added_powers(self) -> dict[str, np.ndarray]:
        """The wind's term is the one that has a part in the nominal curve too."""
        required = self.solves.required
        speed = self.speed_through_water.value
        added = {
            name: required.parameters[name].value * required.terms[name].load * speed
            for name in WEATHER
            if name in required.terms
        }
        if "wind" in added:
            # With `required_power: fitted`, released results count the first solve's residual with the wind.
            residual = self.trial.runs.shaft_power - required.power.value
            added["wind"] = added["wind"] - required.parameters["wind"].value * speed**3 + residual
        return added

    def alternatives(self) -> list[Alternative]:
        return self.other_conventions.all()

    def weather_left_in(self) -> dict[str, list[str]]:
        """With `waves: none`, the parties have agreed that the wind's term carries the waves."""
        if self.trial.conventions.waves == "none":
            return {}
        lacking = {name: self.trial.lacking_of_waves(name) for name in self.trial.waves_met}
        return {name: keys for name, keys in lacking.items() if keys}

    @cached_property
    def working_point(self) -> tuple[Uncertain, Uncertain] | None:
        """Where pn0 + pn1 J = C_PV J³/(ρ D²). With the cubic that holds at every speed, so take V = 1."""
        if (c_pv := self.solves.required.c_pv) is None or self.solves.faired:
            return None
        advance_ratio = self.propeller.shaft_speed(c_pv, Uncertain(1.0)) ** -1 / self.trial.ship.propeller_diameter
        return advance_ratio, self.propeller.power_ratio(advance_ratio)

    def required_parameter(self, name: str) -> Uncertain | None:
        """None for the water's V³ in a dead calm too, where only its sum with the wind's is known."""
        required = self.solves.required
        value = required.c_pv if name == "c_pv" else required.parameters.get(name)
        return None if name in ("water", "water_3") and required.is_calm else value

    def parameters(self) -> list[Parameter]:
        conventions = self.trial.conventions
        current = self.current
        rows = line_parameters(self.propeller.line)
        for index in range(len(current.coefficients.value) if current else 0):
            assert current is not None
            unit = f"kn/h^{index}".removesuffix("^1") if current.convention.order and index else "kn"
            origin = "fitted" if self.current_convention.is_fitted else "given"
            rows.append(Parameter(f"current_{index}", current.coefficients[index] / KNOT, unit, origin))
        if current and (amplitude := current.amplitude):
            rows.append(Parameter("current_amplitude", amplitude / KNOT, "kn", "derived"))
        for name in REQUIRED_PARAMETERS:
            if value := self.required_parameter(name):
                fixed = conventions.fixed.get(name)
                origin = "fitted" if not fixed else f"from {fixed.source.origin.id}" if fixed.source else "fixed"
                choice = conventions.wind if name == "wind" else conventions.waves if name in WAVE_SYSTEMS else None
                rows.append(Parameter(name, value / MEGAWATT, PARAMETER_UNITS[name], origin, choice))
        if c_pv := self.required_parameter("c_pv"):
            rows.append(Parameter("c_pv", c_pv / MEGAWATT, PARAMETER_UNITS["water"], "derived"))
        for exponent in range(4 if self.solves.faired else 0):
            unit = f"MW/(m/s)^{exponent}".removesuffix("^1") if exponent else "MW"
            value = self.solves.curve.coefficients[exponent] / MEGAWATT
            rows.append(Parameter(f"faired_{exponent}", value, unit, "fitted"))
        names = ("working_advance_ratio", "working_power_ratio")
        return rows + [Parameter(name, value, "", "derived") for name, value in zip(names, self.working_point or ())]

    def method_text(self) -> str:
        return conventions_text(self.trial.conventions, self.solves)

    def method_sentences(self) -> str:
        assumed = conventions_in_words(self.trial.conventions, self.solves)
        return f"Method: {self.NAME}, on {self.runs_in_use}. {assumed}"

    def weather_formulas(self) -> Iterator[tuple[str, str]]:
        conventions = self.trial.conventions
        parameters = self.solves.required.parameters
        if "wind" in parameters:
            smoothed = "" if conventions.wind_smoothing is None else " W_x is smoothed in time."
            yield "wind", load_formula(parameters["wind"].value, LOADS[conventions.wind]) + smoothed
        for name in self.removed_waves:
            load = LOADS[conventions.waves].equation.format("U")
            formula = f"P = q H² {load}, with q = {parameters[name].value:.4g} W/(m⁵/s³). "
            yield name, formula + "U is the waves' speed g T/2π, relative to the ship, and U_x its part from ahead."

    def equations(self) -> Iterator[tuple[str, str, str]]:
        return equations(self.trial, self.solves)
