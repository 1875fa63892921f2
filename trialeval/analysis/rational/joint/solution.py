"""The joint fit as a `Solution`, with its priors and the budget of its answer."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import final

import numpy as np

from trialeval.analysis.contract.curves import WindLaw
from trialeval.analysis.rational.current import Current
from trialeval.analysis.rational.joint.faults.weighing import Weighing
from trialeval.analysis.rational.joint.solver.solving import Posterior
from trialeval.analysis.rational.propeller import PropellerLine
from trialeval.analysis.rational.solution import Parameter, Solution, line_parameters
from trialeval.core.least_squares import Scatter, root_mean_square
from trialeval.core.uncertain import Uncertain
from trialeval.core.units import KNOT
from trialeval.model.priors import ALL_TIDES

from .estimates import Estimates
from .laws import EFFICIENCY, Laws, State
from .parts import JointWindLaw, WakePropeller
from .weather import WindShapes

SCATTER_PRIOR_DOF = 8  # about as many runs as the grid's weights are worth
_SNNM_EQUATION = "R = f (V/V₀)^m (R_SNNM(β) + R_SNNM(0) (4 k_beam u (1 − u) + k_stern (1 − u)²)), u = (1 + cos β)/2"
_WAVES_EQUATION = "R = k ρ g H² D (V/V₀)^m (u² + 4 k_beam u (1 − u) + k_stern (1 − u)²), u = (1 + cos β)/2"


@final
@dataclass(frozen=True, eq=False)
class JointSolution(Solution):
    laws: Laws
    posterior: Posterior
    estimates: Estimates
    weighing: Weighing | None

    @classmethod
    def of(
        cls,
        found: Estimates,
        posterior: Posterior,
        given: Uncertain | None,
        carried: Current | None,
        weighing: Weighing | None = None,
    ) -> "JointSolution":
        laws = found.laws
        trial = weighing.as_measured.laws.trial if weighing else laws.trial
        runs = trial.runs
        convention = trial.conventions.current
        current = carried
        at_runs = given
        if at_runs is None:
            convention = ALL_TIDES
            current = Current(ALL_TIDES, laws.origin, found.all[laws.current_rows])
            at_runs = current.at(runs.time)
        speed = runs.speed_over_ground - at_runs * trial.direction
        if "speed_over_ground_error" in laws.index:
            speed = speed - found["speed_over_ground_error"] * runs.speed_over_ground
        measured = (posterior.state.speed if laws.faults else speed.value)[trial.used].tolist()
        if weighing:
            posterior = posterior._replace(state=_as_measured(weighing, posterior.state))
        supplied, required = -runs.shaft_power * np.expm1(-posterior.state.residuals)
        return cls(
            trial,
            speed,
            convention,
            current,
            at_runs,
            _propeller(laws, found),
            found.curve((min(measured), max(measured))),
            laws.wind,
            _wind_law(laws, found, as_measured=False),
            supplied,
            required,
            laws,
            posterior,
            found,
            weighing,
        )

    @cached_property
    def law_of_measured_wind(self) -> WindLaw | None:
        return _wind_law(self.laws, self.estimates, as_measured=True)

    def required_parameter(self, name: str) -> Uncertain | None:
        law = self.law_of_measured_wind
        return law.parameter if law and name == "wind" else None

    def shaft_speed(self, power: Uncertain, speed: Uncertain) -> Uncertain:
        """With a controllable pitch the shaft speed is chosen, and so is read off the runs."""
        if not self.trial.ship.has_controllable_pitch:
            return self.propeller.shaft_speed(power, speed)
        runs = self.trial.runs
        used = self.trial.used
        order = runs.shaft_power[used].argsort()
        return Uncertain(np.interp(power.value, runs.shaft_power[used][order], runs.shaft_speed[used][order]))

    @property
    def current_by_propeller(self) -> np.ndarray:
        state = self.posterior.state
        return self.current_at_runs.value - self.trial.direction * state.residuals[0] / state.by_speed[0]

    @property
    def budget(self) -> dict[str, float]:
        return self.estimates.budget(self.reference_speed) if self.reference_speed else {}

    @cached_property
    def _scatters(self) -> dict[str, Scatter]:
        mixture = self.posterior.mixture
        used = self.trial.used
        rows = mixture.linear.rows[:-1]
        power = self.trial.runs.shaft_power[used]
        noise = mixture.linear.noise(mixture.noise_variances[None]).deviations[0]
        fitted = np.einsum("pli,pli->li", np.tensordot(mixture.covariance, rows, 1), rows)
        leverages = np.minimum(fitted / noise**2, 0.99)
        residuals = (self.supplied_residuals, self.required_residuals)
        return {
            name: Scatter(
                own[used],
                leverage,
                round((1 - leverage).sum(), 2),
                root_mean_square(own[used]),
                np.nan,
                SCATTER_PRIOR_DOF,
                size,
            )
            for name, own, leverage, size in zip(
                ("supplied", "required"), residuals, leverages, np.sqrt(((noise * power) ** 2).mean(axis=1))
            )
        }

    def scatters(self) -> dict[str, Scatter]:
        return self._scatters

    def power_parts(self) -> dict[str, np.ndarray]:
        parts = dict(self.posterior.state.parts)
        still_air = 0.0
        if self.wind_law:
            still_air = self.wind_law.parameter.value * self.speed_through_water.value**3
            parts["wind"] = parts["wind"] + still_air
        return {"water": parts.pop("nominal") - still_air} | parts

    def reduced_power(self) -> np.ndarray:
        weather = sum(part for name, part in self.posterior.state.parts.items() if name != "nominal")
        return self.trial.runs.shaft_power - weather

    def one_sided_power(self) -> np.ndarray:
        fitted = sum(self.posterior.state.parts.values())
        return fitted * np.expm1(self.estimates["resistance_one_sided"].value * self.trial.direction)

    def parameters(self) -> list[Parameter]:
        rows = [] if self.trial.ship.has_controllable_pitch else line_parameters(self.propeller.line, "derived")
        if self.current is not None:
            origin = "fitted" if self.current_convention.is_fitted else "given"
            rows.append(Parameter("current_0", self.mean_current / KNOT, "kn", origin))
            if amplitude := self.current.amplitude:
                rows.append(Parameter("current_amplitude", amplitude / KNOT, "kn", "derived"))
        shown = [
            name for name in ("propeller_elasticity", "wind_drag", "sea_drag", "sea_factor") if name in self.laws.index
        ]
        return rows + [Parameter(name, self.estimates[name], "", "fitted") for name in shown]

    def method_text(self) -> str:
        current = "" if self.current_convention.is_fitted else f"; current {self.current_convention}"
        return f"joint fit; priors {self.trial.conventions.priors}{current}"

    def method_sentences(self) -> str:
        choice = self.trial.conventions.priors
        known = "the ship's particulars" if choice.from_particulars else "prior ranges for typical ships"
        known = f"the trial of her sister {choice.sister.origin.id}" if choice.sister else known
        current = "" if self.current_convention.is_fitted else f" It takes {self.current_convention.in_words()}."
        weighed = " Each run counts by its chance of being sound." if self.weighing else ""
        return (
            f"Method: the joint fit of Schmiechen's two laws of power, on {self.runs_in_use}. It starts from "
            f"{known}{', and from agreed values' if choice.stated else ''}.{current}{weighed}"
        )

    def equations(self) -> Iterator[tuple[str, str, str]]:
        yield "power supplied", "propeller line", "P = (p0 N³ + p1 N² V) exp(b₁ y + b₂ y² + δ_p d), y = ln(N/N₀)"
        if self.current_convention.is_fitted:
            yield "current", "three tides", "V_C = a mean, and a cosine and a sine at 12.4, 6.2 and 23.9 h"
        else:
            yield "current", str(self.current_convention), "V = V_G − d V_C"
        yield "power required", "joint fit", f"P = (P₀(V) + ΣR · V/{EFFICIENCY}) exp(δ_h d + ε)"
        if self.wind is not None:
            yield "wind", "drag area", "R = ½ ρ_air k D² (C(α) W²/gain² − V²), C = cos α (1 + s sin² 2α)"
        for name, system in self.laws.waves.items():
            yield (
                name,
                "as recorded" if system.is_recorded else "raised by the wind",
                (_SNNM_EQUATION if f"{name}_factor" in self.laws.index else _WAVES_EQUATION),
            )
        yield "nominal curve", "still air", "ln P₀ = c₀ + c₁ x + c₂ x² + c₃ x³ + c₄ x⁴, x = ln(V/V₀)"


def _propeller(laws: Laws, found: Estimates) -> WakePropeller:
    level = found.all[[laws.index[name] for name in laws.levels]].mean().exp() * (laws.power / laws.shaft_speed**3)
    unloading = level * found["propeller_elasticity"]
    line = PropellerLine(level + unloading, unloading * (-laws.shaft_speed / laws.speed), laws.trial.scale)
    return WakePropeller(line, found["wake_slope"], found["wake_bend"], laws.shaft_speed)


def _wind_law(laws: Laws, found: Estimates, as_measured: bool) -> WindLaw | None:
    """The law for the wind as the anemometer reads it, or else for a true wind at 10 m."""
    if laws.wind is None:
        return None
    gain = found["anemometer_gain"] if as_measured else Uncertain(1.0)
    shapes = laws.wind_shapes if as_measured else WindShapes(curve=laws.wind_shapes.curve)
    return JointWindLaw(found["wind_drag"] * laws.air, found["wind_hump"], found["wind_aft"], gain, shapes)


def _as_measured(weighing: Weighing, mended: State) -> State:
    """The laws at the answer, for the runs as they were written down, so that a faulty one stands out."""
    plain = weighing.as_measured.laws
    values = dict(zip(weighing.leading.laws.index, weighing.mean))
    state = plain.at(np.array([values.get(name, prior.mean) for name, prior in plain.priors.items()]))
    # The weather's cost belongs to the speed that she really had.
    return mended._replace(residuals=np.where(np.isfinite(state.residuals), state.residuals, mended.residuals))
