"""The traditional chain as a `Solution`, so that it takes the same way to the contract and the report as the fits."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import final

import numpy as np

from trialeval.analysis.contract.answer import Answer, Fitted
from trialeval.analysis.contract.figures import Figures
from trialeval.analysis.contract.on_trial import Stage
from trialeval.analysis.rational.propeller import PropellerLine
from trialeval.analysis.rational.solution import Parameter, Solution
from trialeval.analysis.rational.wind import applied_wind
from trialeval.analysis.traditional.chain import ShiftedTest
from trialeval.core.least_squares import RankDeficientError, Scatter, fit
from trialeval.core.uncertain import Uncertain
from trialeval.core.units import KILOWATT, KNOT
from trialeval.model.approaches import USUAL_ELASTICITY
from trialeval.model.conventions import WAVE_SYSTEMS
from trialeval.model.currents import CurrentConvention
from trialeval.model.trial import Trial
from trialeval.physics.resistance import ideal_power

from .chain import Chain, ChainCurve, Chains
from .corrections import CoefficientWindLaw, Corrections
from .interval import BudgetPart, budget
from .limits import NAMES

LEFT_IN_RADIUS = 2.0  # times what the joint fit says that such weather costs, which may be half of the truth
CURRENT_NAMES = {"iterative": "the iterative method", "mean_of_means": "mean of means"}
_WAVE_FORMULAS = {
    "stawave_1": "R = ρ g H² B √(B/L_B)/16 within 45° of the bow, and else zero",
    "stawave_2": "R is the mean of its response over the spectrum, within 45° of the bow, and else zero",
    "snnm": "R is the mean of its response over the spectrum, from any direction",
}


@final
@dataclass(frozen=True, eq=False)
class TraditionalSolution(Solution):
    NAME = "the traditional method, by the corrections of ISO 15016 and the ITTC"
    CAVEAT = "No conformity to a standard is claimed."

    chains: Chains
    budget: list[BudgetPart]

    @classmethod
    def of(cls, chains: Chains) -> "TraditionalSolution":
        corrections, _, chain = chains[:3]
        trial = corrections.trial
        runs = trial.runs
        # The interval takes a run of the chain for each input, which a refit can do without.
        parts = [] if trial.is_refit else budget(chains, trial.reference_power)
        radius = math.hypot(*(part.radius for part in parts)) if parts else math.nan
        speed = np.where(np.isfinite(chain.speed), chain.speed, runs.speed_over_ground)
        line = _propeller_line(trial, speed)
        absorbed = (line.p0.value * runs.shaft_speed + line.p1.value * speed) * runs.shaft_speed**2
        has_wind = corrections.applies("wind")
        return cls(
            trial,
            Uncertain(speed),
            CurrentConvention(),
            None,
            Uncertain((runs.speed_over_ground - speed) * trial.direction),
            line,
            ChainCurve(chain, trial.reference_power, radius),
            applied_wind(trial) if has_wind else None,
            CoefficientWindLaw(corrections.given) if has_wind else None,
            runs.shaft_power - absorbed,
            np.nan_to_num(chain.powers.corrected - chain.curve.power(chain.powers.deep_speed)),
            chains,
            parts,
        )

    @property
    def chain(self) -> Chain:
        return self.chains.chain

    @property
    def corrections(self) -> Corrections:
        return self.chains.corrections

    @property
    def speed_by_other_current(self) -> float | None:
        """At the reference power, by the method for the current that does not count."""
        other = self.chains.other
        return other.curve.speed(self.trial.reference_power) if other else None

    @cached_property
    def answer(self) -> Answer:
        speeds, powers = self.chain.points
        fitted = Fitted(
            self.curve,
            speeds,
            self.at_trial.shaft_speed_law,
            point_factors=powers / self.curve.power_value(speeds),
            wind_law=self.wind_law,
            run_speeds=self.speed_through_water.value[self.trial.used],
            doubts=self.doubts,
            is_corrected=not self.trial.corrects_by_contract,
        )
        return Answer(fitted, self.at_trial)

    @cached_property
    def at_trial(self) -> Figures:
        return Figures(self.trial, self.curve, self.shaft_speed if self._shaft_speed_law else None)

    @cached_property
    def _shaft_speed_law(self) -> tuple[float, float] | None:
        """ln N against ln P, through the corrected runs. None without the load variation that corrects N."""
        powers = self.chain.powers
        if powers.shaft_speed is None or self.trial.ship.has_controllable_pitch:
            return None
        rows = self.trial.used & np.isfinite(powers.shaft_speed)
        x, y = np.log(powers.ideal[rows]), np.log(powers.shaft_speed[rows])
        slope = float(np.polyfit(x, y, 1)[0]) if np.ptp(x) > 0.15 else 1 / 3
        return float(np.mean(y - slope * x)), slope

    def shaft_speed(self, power: Uncertain, speed: Uncertain) -> Uncertain:
        level, slope = self._shaft_speed_law or (math.nan, 1.0)
        return Uncertain(math.exp(level) * power.value**slope)

    def scatters(self) -> dict[str, Scatter]:
        used = self.trial.used

        def scatter(residuals: np.ndarray, parameters: int) -> Scatter:
            dof = max(used.sum() - parameters, 0)
            deviation = math.sqrt(residuals[used] @ residuals[used] / dof) if dof else math.nan
            return Scatter(
                residuals[used], np.full(used.sum(), min(parameters / used.sum(), 1)), dof, deviation, math.nan
            )

        of_curve = self.chain.unknowns
        return {"supplied": scatter(self.supplied_residuals, 2), "required": scatter(self.required_residuals, of_curve)}

    @cached_property
    def _powers_in_turn(self) -> dict[str, np.ndarray]:
        """What the direct power method takes off for each resistance, when it is added to those before it."""
        given = self.corrections.given
        speed = self.speed_through_water.value
        left = measured = self.trial.runs.shaft_power
        total = np.zeros(len(speed))
        taken = {}
        for name, drag in self.chain.powers.drags.items():
            total = total + drag
            ideal = ideal_power(measured, total, speed, given.efficiency_at(speed), given.load_variation_power or 0.0)
            taken[name], left = left - ideal, ideal
        return taken

    @cached_property
    def added_powers(self) -> dict[str, np.ndarray]:
        return {name: power for name, power in self._powers_in_turn.items() if name != "water"}

    def weather_drags(self) -> dict[str, np.ndarray]:
        return {name: self.chain.powers.drags[name] for name in self.added_powers}

    def weather_left_in(self) -> dict[str, list[str]]:
        corrections = self.corrections
        lacking = {"wind": corrections.missing_keys("wind")} if self.trial.relative_wind is not None else {}
        for name in self.trial.waves_met:
            own = self.trial.lacking_of_waves(name, corrections.needed_of_waves)
            lacking[name] = own + corrections.missing_keys("waves")
        return {name: keys for name, keys in lacking.items() if keys}

    def with_weather_left_in(self, cost: float) -> "TraditionalSolution":
        if not self.budget:
            return self
        parts = [*self.budget, BudgetPart("weather_left_in", None, "", True, LEFT_IN_RADIUS * abs(cost))]
        curve = ChainCurve(self.chain, self.trial.reference_power, math.hypot(*(part.radius for part in parts)))
        return replace(self, curve=curve, budget=parts)

    def power_parts(self) -> dict[str, np.ndarray]:
        return {"water": self.reduced_power(), **self.added_powers}

    def reduced_power(self) -> np.ndarray:
        return self.chain.powers.corrected

    def stages(self) -> list[Stage]:
        """A file of format 1 that names no condition has each run corrected to the standard ones."""
        powers = self.chain.powers
        speed = self.chain.speed
        stages = [stage if stage.name == "measured" else stage._replace(speed=speed) for stage in super().stages()]
        further = (
            ("water", Stage("water", "In standard water", speed, powers.ideal)),
            ("shallow_water", Stage("water_depth", "In deep water", powers.deep_speed, powers.deep)),
            (
                "displacement",
                Stage("displacement", "At the reference displacement", powers.deep_speed, powers.corrected),
            ),
        )
        return stages + [stage for correction, stage in further if self.corrections.applies(correction)]

    def parameters(self) -> list[Parameter]:
        curve = self.chain.curve
        if isinstance(curve, ShiftedTest):
            return [Parameter("model_test_ratio", Uncertain(curve.ratio), "", "fitted")]
        return [
            Parameter("curve_constant", Uncertain(curve.a / KILOWATT), "kW", "fitted"),
            Parameter("curve_factor", Uncertain(curve.b * (KNOT / curve.scale) ** curve.q / KILOWATT), "kW", "fitted"),
            Parameter("curve_exponent", Uncertain(curve.q), "", "fitted"),
        ]

    def method_text(self) -> str:
        waves = f"; waves: {self.corrections.given.waves}" if self.corrections.applies("waves") else ""
        return f"traditional; current: {self.chain.method}{waves}"

    def method_sentences(self) -> str:
        waves = f", and the waves by {NAMES[self.corrections.given.waves]}" if self.corrections.applies("waves") else ""
        text = (
            f"Method: {self.NAME}, on {self.runs_in_use}. The current is by {CURRENT_NAMES[self.chain.method]}{waves}."
        )
        if self.corrections.given.edition:
            text += f" The defaults are those of the edition of {self.corrections.given.edition}."
        if isinstance(self.chain.curve, ShiftedTest):
            text += " The curve is the model test's, shifted to the runs."
        return f"{text} {self.CAVEAT}"

    @property
    def _efficiency_words(self) -> str:
        given = self.corrections.given
        if given.efficiency_shape is None:
            return f"{given.propulsive_efficiency:.3f}"
        slowest, fastest = (given.efficiency_at(speed) for speed in self.curve.speed_range)
        return f"{slowest:.3f} to {fastest:.3f} by the model test's curve,"

    def weather_formulas(self) -> Iterator[tuple[str, str]]:
        given = self.corrections.given
        if not self.added_powers:
            return
        direct = (
            "The power follows by the direct power method, P' = ½ (P − x + √((P − x)² + 4 P x ξ_P)), with x = V ΣR/η_D "
            f"over this resistance and those before it, η_D = {self._efficiency_words} and "
            f"ξ_P = {given.load_variation_power or 0:.2f}."
        )
        if self.wind_law:
            height = ", at 10 m" if self.corrections.applies("anemometer_height") else ""
            resistance = self.wind_law.formula().replace(" and P = R V/η_D", "")
            yield "wind", f"{resistance} The true wind is the mean of each double run{height}. {direct}"
        for name in WAVE_SYSTEMS:
            if name in self.added_powers:
                yield name, f"{NAMES[given.waves]}: {_WAVE_FORMULAS[given.waves]}. {direct}"

    def equations(self) -> Iterator[tuple[str, str, str]]:
        if self.chain.iteration:
            low, high = self.chain.iteration.exponents
            law = f"P = a + b V^q, with q from {low:g} to {high:g}"
            yield "current", "iterative", f"V = V_G − d (c0 + c1 cos ωt + c2 sin ωt + c3 t), fitted with {law}"
        else:
            yield "current", "mean of means", "V is the binomial mean of V_G over the runs of one setting"
        if isinstance(self.chain.curve, ShiftedTest):
            yield "curve", "model test", "P is the test's power times the mean ratio of the corrected runs to it"
        else:
            yield "curve", "least squares", "P = a + b V^q"


def _propeller_line(trial: Trial, speed: np.ndarray) -> PropellerLine:
    """The method has no use for it, but the figures and `audit` have."""
    used = trial.used
    turning, power = trial.runs.shaft_speed[used], trial.runs.shaft_power[used]
    columns = np.array([turning**3, turning**2 * speed[used]]).T
    try:
        p0, p1 = (fit(columns, power).parameters[index] for index in range(2))
        if p0.value > 0 and (-p1).is_surely_positive:
            return PropellerLine(p0, p1, trial.scale)
    except RankDeficientError:
        pass
    of_level, of_slope = power.sum() / columns.sum(axis=0)
    return PropellerLine(
        Uncertain((1 + USUAL_ELASTICITY) * of_level), Uncertain(-USUAL_ELASTICITY * of_slope), trial.scale
    )
