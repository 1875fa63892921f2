"""The joint fit as a `Solution`, with its priors and the budget of its answer."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import final

import numpy as np

from trialeval.analysis.contract.curves import WindLaw
from trialeval.analysis.rational.current import Current
from trialeval.analysis.rational.joint.faults.weighing import Weighing
from trialeval.analysis.rational.joint.solver.solving import Posterior
from trialeval.analysis.rational.joint.terms.current import ALL_TIDES, CurrentTerm
from trialeval.analysis.rational.joint.terms.propeller import PropellerTerm
from trialeval.analysis.rational.joint.terms.term import added_power_efficiency
from trialeval.analysis.rational.joint.terms.waves import WavesTerm
from trialeval.analysis.rational.joint.terms.wind import WindTerm
from trialeval.analysis.rational.solution import Parameter, Solution, line_parameters
from trialeval.core.distributions import DEVIATIONS
from trialeval.core.findings import Finding
from trialeval.core.least_squares import Scatter, root_mean_square
from trialeval.core.uncertain import Uncertain
from trialeval.core.units import KNOT

from .estimates import Estimates
from .faults.ventilation import check_drawn_air
from .laws import Laws, State

MOST_RUNS_REFITTED = 300  # without each double run in turn; the work grows with the square of their number
WORST_PAIRS = 10  # that are refitted all the same
SCATTER_PRIOR_DOF = 8  # about as many runs as the grid's weights are worth


@final
@dataclass(frozen=True, eq=False)
class JointSolution(Solution):
    NAME = "the joint fit of Schmiechen's two laws of power"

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
            current = Current(ALL_TIDES, laws.origin, found.all[laws.rows(CurrentTerm.PRIORS)])
            at_runs = current.at(runs.time)
        speed = runs.speed_over_ground - at_runs * trial.direction
        if "speed_over_ground_error" in laws.index:
            speed = speed - found["speed_over_ground_error"] * runs.speed_over_ground
        mended = posterior.state.speed if laws.faults else speed.value
        measured = mended[trial.used].tolist()
        if weighing:
            posterior = posterior._replace(state=_as_measured(weighing, posterior.state))
        supplied, required = -runs.shaft_power * np.expm1(-posterior.state.residuals)
        propeller = laws.term(PropellerTerm)
        return cls(
            trial,
            speed,
            convention,
            current,
            at_runs,
            propeller.law(found.as_fitted(propeller.priors)),
            found.curve((min(measured), max(measured))),
            laws.term(WindTerm).wind,
            _wind_law(found, as_measured=False),
            supplied,
            required,
            laws,
            posterior,
            found,
            weighing,
        )

    @cached_property
    def law_of_measured_wind(self) -> WindLaw | None:
        return _wind_law(self.estimates, as_measured=True)

    @cached_property
    def drawn_air(self) -> tuple[Finding, ...]:
        """The warning that the propeller has drawn air, if it has."""
        return tuple(check_drawn_air(self.posterior, self.weighing))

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

    @cached_property
    def speed_by_point(self) -> np.ndarray | None:
        """The derivatives of the speed at the reference power by the solver's z."""
        source = self.estimates.source
        parameters = Uncertain.from_source(self.estimates.all.value, source, self.laws.root)
        speed = replace(self.estimates, all=parameters).curve(self.curve.speed_range).speed(self.trial.reference_power)
        return speed.errors[source] if speed else None

    def speeds_without(self, pairs: Sequence[tuple[int, int]]) -> dict[tuple[int, int], Uncertain]:
        """Among very many runs, a pair moves the fit so little that the linearised laws tell by how much.

        That does not hold for the pairs that fit worst, since they change the scatter that the fit finds.
        """
        speed = self.reference_speed
        if speed is None or self.speed_by_point is None or self.trial.used.sum() <= MOST_RUNS_REFITTED:
            return {}
        rows = np.array(pairs, dtype=int).reshape(-1, 2)
        among_used = self.trial.used.cumsum() - 1
        changes, variances = self.posterior.mixture.effect_of_leaving_out(among_used[rows], self.speed_by_point)
        radii = DEVIATIONS * np.sqrt(np.maximum(variances, 0))
        misfits = (self.posterior.state.residuals[:, rows] ** 2).sum(axis=(0, 2))
        return {
            pairs[index]: speed + Uncertain.stated(changes[index], radii[index], "left out")
            for index in misfits.argsort()[:-WORST_PAIRS].tolist()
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

    @property
    def added_powers(self) -> dict[str, np.ndarray]:
        return {name: part for name, part in self.posterior.state.parts.items() if name != "nominal"}

    def reduced_power(self) -> np.ndarray:
        return self.trial.runs.shaft_power - sum(self.added_powers.values())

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
        known = "for typical ships"
        if choice.sister:
            known = f"from the trial of her sister {choice.sister.origin.id}"
        elif choice.from_particulars:
            known = "from the ship's particulars"
        agreed = ", and agreed values" if choice.stated else ""
        current = "" if self.current_convention.is_fitted else f" It takes {self.current_convention.in_words()}."
        weighted = " Each run is weighted by its chance of being sound." if self.weighing else ""
        return f"Method: {self.NAME}, on {self.runs_in_use}, with priors {known}{agreed}.{current}{weighted}"

    def weather_formulas(self) -> Iterator[tuple[str, str]]:
        """With the values of the likeliest set of faults, from which each run's powers come."""
        values = dict(zip(self.laws.index, self.posterior.moments[0].tolist()))
        for term in self.laws.terms:
            yield from term.formulas(values)

    def weather_drags(self) -> dict[str, np.ndarray]:
        by_power = added_power_efficiency(self.trial) / self.speed_through_water.value
        return {name: power * by_power for name, power in self.added_powers.items()}

    def rests_on_priors(self, part: str) -> bool:
        """It does where the runs have not halved the variance of the part's size."""
        name = self.laws.term(WavesTerm).SIZES.get(part)
        if name is None or name not in self.laws.index:
            return False
        left = self.estimates.all[self.laws.index[name]].radius / DEVIATIONS
        return bool(left**2 > self.laws.priors[name].deviation ** 2 / 2)

    def weather_left_in(self) -> dict[str, list[str]]:
        placed = self.laws.term(WavesTerm).systems
        return {name: [f"{name}.angle"] for name in self.trial.waves_met if name not in placed}

    def equations(self) -> Iterator[tuple[str, str, str]]:
        return self.laws.equations()


def _wind_law(found: Estimates, as_measured: bool) -> WindLaw | None:
    term = found.laws.term(WindTerm)
    return term.law(found.as_fitted(term.priors), as_measured)


def _as_measured(weighing: Weighing, mended: State) -> State:
    """The laws at the answer, for the runs as they were written down, so that a faulty one stands out."""
    plain = weighing.as_measured.laws
    values = dict(zip(weighing.leading.laws.index, weighing.mean))
    state = plain.at(np.array([values.get(name, prior.mean) for name, prior in plain.priors.items()]))
    # The weather's cost belongs to the speed that she really had.
    return mended._replace(residuals=np.where(np.isfinite(state.residuals), state.residuals, mended.residuals))
