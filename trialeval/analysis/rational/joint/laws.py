"""The two laws for one trial: how far each run misses them, and how that changes with each parameter.

With x = ln(V/V_0) and y = ln(N/N_0), where P_0, V_0 and N_0 lie in the middle of the runs:

    supplied   P/P_0 = (N/N_0)³ (1 + e − e J/J_0) exp(a + b_1 y + b_2 y² + δ_p d)
    required   P = (P_0 exp(c_0 + c_1 x + … + c_4 x⁴) + (R_wind + R_sea + R_swell) V/η) exp(δ_h d + ε)
    wind       R = ½ ρ_air k D² (C(α) W²/gain² − V²),   C = cos α (1 + s sin² 2α), times k_aft from abaft the beam
    waves      R = k ρ g H² D (V/V_0)^m (u² + 4 k_beam u (1 − u) + k_stern (1 − u)²),   u = (1 + cos β)/2
"""

import math
from collections.abc import Iterable, Sequence
from copy import copy
from typing import Any, NamedTuple

import numpy as np

from trialeval.analysis.rational.joint.faults.causes import RunFault
from trialeval.analysis.rational.wind import applied_wind
from trialeval.core.distributions import DEVIATIONS
from trialeval.core.units import DEGREE
from trialeval.model.double_runs import double_runs
from trialeval.model.priors import ALL_TIDES, CURRENT_PRIORS, ELASTICITY_BY_PITCH, LEVEL, UNKNOWN_WEATHER, Prior
from trialeval.model.trial import Trial
from trialeval.physics.air import STANDARD_AIR_DENSITY

from .middle import Middle, middle_of
from .speed_log import current_by_speed_log
from .weather import WindShapes, anemometer_gain, drag_by_size, generic_drag, wave_systems

# A usual propulsive efficiency, less what it loses under load. Its own spread is within the priors of the k.
EFFICIENCY = 0.54
HULL = ("hull_level", "hull_exponent", "hull_2", "hull_3", "hull_4")
ONE_SIDED = ("propeller_one_sided", "resistance_one_sided")
_POWERS = np.arange(5)[:, None]
USUAL_CURRENT = 0.6  # m/s; where the runs show more, the priors of the current widen with it
_WIND_NOISE = 0.5
_ANGLE_NOISE = 4 * DEGREE
_ADDED_POWER_NOISE = 0.08  # of what wind and waves add on a run


class Knowledge(NamedTuple):
    """What is assumed before a trial's runs are seen."""

    priors: dict[str, Prior]
    middle: Middle | None = None  # by default, that of the runs
    correlated: Sequence[str] = ()  # the priors that a sister ship's trial has tied to each other
    correlation: np.ndarray | None = None


class Laws:
    faults: tuple[RunFault, ...] = ()

    def __init__(
        self, trial: Trial, known: Knowledge, given_current: np.ndarray | None, origin: float | None = None
    ) -> None:
        """Without a given current, one is fitted. Its time counts from `origin`, by default the runs' mean."""
        runs = trial.runs
        used = trial.used
        priors = known.priors
        self.trial = trial
        self.origin = trial.mean_time if origin is None else origin
        self.over_ground: np.ndarray = runs.speed_over_ground
        if given_current is not None:
            self.over_ground = self.over_ground - given_current * trial.direction
        own = middle_of(trial, self.over_ground)
        share = runs.shaft_power / own.power
        self.known = known._replace(middle=known.middle or own)
        self.given_current = given_current
        self.middle = known.middle or own
        self.power, self.speed, self.shaft_speed = self.middle
        self.log_power = np.log(runs.shaft_power / self.power)
        self.y = np.log(runs.shaft_speed / self.shaft_speed)
        self.power_noise = share**-0.25

        names = ("propeller_elasticity", "wake_slope", "wake_bend", *HULL[1:], "shared_error")
        self.priors = {"hull_level": LEVEL} | {name: priors[name] for name in names}
        self._add_levels()
        self._add_weather(priors, own.speed * np.clip(share, 0.1, 3) ** 0.3)
        for name, radius in trial.instruments.items():
            self.priors[f"{name}_error"] = Prior(0, radius / DEVIATIONS, "instruments", "an error of all readings", "%")
        self.along = None
        if given_current is None:
            self.along = ALL_TIDES.basis(runs.time, self.origin).T * trial.direction
            self._add_current(priors, (self.over_ground - own.speed * share**0.3)[used])
        self.current_rows = slice(len(self.priors) - len(CURRENT_PRIORS), len(self.priors))
        self.priors |= {name: priors[name] for name in ONE_SIDED}  # the solver wants these last
        self.index = {name: index for index, name in enumerate(self.priors)}
        self.mean, self.deviation = np.array([prior[:2] for prior in self.priors.values()]).T
        self.root = np.diag(self.deviation)  # the parameters are mean + root z, with independent z of size one
        if known.correlation is not None:
            kept = [row for row, name in enumerate(known.correlated) if name in self.index]
            rows = [self.index[known.correlated[row]] for row in kept]
            factor = np.linalg.cholesky(known.correlation[np.ix_(kept, kept)])
            self.root[np.ix_(rows, rows)] = self.deviation[rows, None] * factor
        if self.along is not None and "speed_log" in runs.optional:
            self._learn_from_speed_log(self.along)
        self._fixed_jacobian = self._fixed_derivatives()

    def by_point(self, jacobian: np.ndarray) -> np.ndarray:
        """Derivatives by z, from those by the parameters."""
        return (self.root.T @ jacobian.reshape(len(jacobian), -1)).reshape(jacobian.shape)

    def _add_levels(self) -> None:
        """A controllable pitch makes the propeller another one at each setting."""
        self.levels = {"propeller_level": np.ones(len(self.y))}
        self.middle_advance = np.zeros(len(self.y))  # ln(J/J_0) about which the line is taken
        if self.trial.ship.has_controllable_pitch:
            pairs = [list(pair) for pair in double_runs(self.trial)]
            alone = set(np.flatnonzero(self.trial.used).tolist()) - {row for pair in pairs for row in pair}
            groups = sorted([*pairs, *([row] for row in alone)], key=lambda rows: self.log_power[rows].mean())
            # A run that is not in use goes with the nearest setting.
            nearest = np.abs(self.log_power - np.array([[self.log_power[g].mean()] for g in groups])).argmin(axis=0)
            for number, group in enumerate(groups):
                nearest[group] = number
            self.levels = {f"propeller_level_{n + 1}": 1.0 * (nearest == n) for n in range(len(groups))}
            advance = np.log(self.over_ground / self.speed) - self.y
            self.middle_advance = np.array([advance[group].mean() for group in groups])[nearest]
            self.priors["elasticity_by_pitch"] = ELASTICITY_BY_PITCH
        self.priors |= dict.fromkeys(self.levels, LEVEL)

    def _add_weather(self, priors: dict[str, Prior], speed: np.ndarray) -> None:
        trial = self.trial
        diameter = self.trial.ship.equivalent_diameter
        gain = priors["anemometer_gain"]
        self.wind = applied_wind(trial)
        self.air = 0.5 * STANDARD_AIR_DENSITY * diameter**2 / EFFICIENCY
        if self.wind is None:
            self.priors["shared_error"] = UNKNOWN_WEATHER
        else:
            gain = self.priors["anemometer_gain"] = anemometer_gain(trial, self.wind, gain)
            self.priors |= {name: priors[name] for name in ("wind_drag", "wind_hump", "wind_aft")}
            ahead, across = self.wind.ahead, self.wind.across
            self.wind_shapes = WindShapes.of(trial, priors, gain.mean)
            own_wind = trial.runs.speed_over_ground
            self.wind_load, self.oblique, self.from_aft = self.wind_shapes.at(ahead, across, own_wind)
            if profile := priors.get("wind_profile"):
                self.priors["wind_profile"] = profile
                higher = self.wind_shapes._replace(profile=profile.mean + 0.01).at(ahead, across, own_wind)[0]
                self.load_by_profile = (higher - self.wind_load) / 0.01
            square = ahead**2 + across**2
            self.wind_noise = (
                (2 * _WIND_NOISE * ahead) ** 2 + square * (_ANGLE_NOISE * across) ** 2 + (_WIND_NOISE * across) ** 2
            )
        profile_mean = priors["wind_profile"].mean if "wind_profile" in priors else 1.0
        self.waves = wave_systems(trial, self.wind, gain.mean, profile_mean)
        self.wave_shapes = {}
        self.wave_sizes = {}  # the parameter that scales each system
        for name, system in self.waves.items():
            size = self.wave_sizes[name] = f"{name}_factor" if f"{name}_factor" in priors else f"{name}_drag"
            shapes = (
                drag_by_size(trial, name, system, speed) if size.endswith("factor") else generic_drag(trial, system)
            )
            self.wave_shapes[name] = shapes * (trial.conditions.water_density / EFFICIENCY * system.height**2)
            self.priors |= {one: priors[one] for one in (size, "waves_beam", "waves_stern", "waves_exponent")}
            if not system.is_recorded:
                self.priors["sea_growth"] = priors["sea_growth"]

    def _add_current(self, priors: dict[str, Prior], surplus: np.ndarray) -> None:
        """`surplus` is a first guess at the current along each run."""
        if self.trial.rules.resists_slips:  # a mistyped speed is no strong current
            surplus = np.minimum(np.abs(surplus), 2.5 * np.median(np.abs(surplus)))
        widening = max(1.0, math.sqrt(surplus @ surplus / len(surplus)) / USUAL_CURRENT)
        for name, generic in CURRENT_PRIORS.items():
            prior = priors[name]
            self.priors[name] = prior._replace(deviation=prior.deviation * widening) if prior is generic else prior

    def _learn_from_speed_log(self, along: np.ndarray) -> None:
        """A speed log tells only the current, so it narrows the current's priors before the laws are fitted."""
        rows = self.current_rows
        shift, covariance = current_by_speed_log(self.trial, along, self.mean[rows], self.deviation[rows])
        self.mean[rows] += shift
        self.root[rows, rows] = np.linalg.cholesky(covariance)
        self.deviation[rows] = np.sqrt(covariance.diagonal())
        for name, mean, deviation in zip(CURRENT_PRIORS, self.mean[rows], self.deviation[rows]):
            self.priors[name] = self.priors[name]._replace(mean=mean, deviation=deviation)

    def _fixed_derivatives(self) -> np.ndarray:
        jacobian = np.zeros((len(self.index), 2, len(self.y)))
        index = self.index
        direction = self.trial.direction
        for name, rows in self.levels.items():
            jacobian[index[name], 0] = rows
        jacobian[index["wake_slope"], 0] = self.y
        jacobian[index["wake_bend"], 0] = self.y**2
        jacobian[index["propeller_one_sided"], 0] = jacobian[index["resistance_one_sided"], 1] = direction
        jacobian[index["shared_error"], 1] = 1
        if "shaft_power_error" in index:
            jacobian[index["shaft_power_error"]] = 1
        return jacobian

    def with_errors(self, errors: Iterable[tuple[str, np.ndarray]]) -> "Laws":
        """The same laws, with an error taken off the logarithm of each of these columns."""
        laws = copy(self)
        for column, error in errors:
            if column == "shaft_power":
                laws.log_power = laws.log_power - error
            elif column == "shaft_speed":
                laws.y = laws.y - error
                laws._fixed_jacobian = laws._fixed_derivatives()
            elif column == "speed_over_ground":
                laws.over_ground = laws.over_ground + self.trial.runs.speed_over_ground * np.expm1(-error)
        return laws

    def at(self, parameters: np.ndarray) -> "State":
        """NaN for a run that these parameters leave no speed or no power."""
        p = dict(zip(self.index, parameters.tolist()))
        index = self.index
        jacobian = self._fixed_jacobian.copy()
        fitted = (parameters @ jacobian.reshape(len(index), -1)).reshape(2, -1)
        speed = self.over_ground
        if "speed_over_ground_error" in p:
            speed = speed - p["speed_over_ground_error"] * self.trial.runs.speed_over_ground
        if self.along is not None:
            speed = speed - parameters[self.current_rows] @ self.along
        x = np.log(speed / self.speed)

        elasticity: Any
        elasticity = math.exp(p["propeller_elasticity"])
        y = self.y - p.get("shaft_speed_error", 0.0)
        if "elasticity_by_pitch" in p:
            elasticity = elasticity * np.exp(p["elasticity_by_pitch"] * self.log_power)
        advance = np.exp(x - y - self.middle_advance)
        line = 1 + elasticity - elasticity * advance
        fitted[0] += 3 * y + np.log(line)
        jacobian[index["propeller_elasticity"], 0] = 1 - 1 / line
        if "elasticity_by_pitch" in p:
            jacobian[index["elasticity_by_pitch"], 0] = (1 - 1 / line) * self.log_power
        elasticity = elasticity * advance / line  # at each run
        if "shaft_speed_error" in p:
            jacobian[index["shaft_speed_error"], 0] = -3 - elasticity

        terms = x**_POWERS
        hull = [p[name] for name in HULL]
        parts = {"nominal": self.power * np.exp(np.dot(hull, terms))}
        rise = parts["nominal"] * ([n * c for n, c in enumerate(hull)][1:] @ terms[:-1])  # dP/dx
        derivatives = {}  # of the power itself
        noise: Any = 0.0
        if self.wind is not None:
            drag = self.air * math.exp(p["wind_drag"]) * speed
            gain = p["anemometer_gain"]
            load = self.wind_load
            if "wind_profile" in p:
                load = load + self.load_by_profile * (p["wind_profile"] - self.wind_shapes.profile)
            plain = drag / gain**2 * load
            hump = 1 + p["wind_hump"] * self.oblique
            aft = 1 + (p["wind_aft"] - 1) * self.from_aft
            met = plain * hump * aft
            still = drag * speed * speed
            parts["wind"] = derivatives["wind_drag"] = met - still
            derivatives["wind_hump"] = plain * aft * self.oblique
            derivatives["wind_aft"] = plain * hump * self.from_aft
            derivatives["anemometer_gain"] = met * (-2 / gain)
            if "wind_profile" in p:
                derivatives["wind_profile"] = drag / gain**2 * self.load_by_profile * hump * aft
            rise += met - 3 * still
            noise = drag * drag * self.wind_noise
        for name, shapes in self.wave_shapes.items():
            growth = 0.0 if self.waves[name].is_recorded else 2 * p["sea_growth"]
            by_shape = shapes * (speed * np.exp(p[self.wave_sizes[name]] + growth + p["waves_exponent"] * x))
            part = parts[name] = derivatives[self.wave_sizes[name]] = [1, p["waves_beam"], p["waves_stern"]] @ by_shape
            if not self.waves[name].is_recorded:
                derivatives["sea_growth"] = 2 * part
            for one, change in (
                ("waves_beam", by_shape[1]),
                ("waves_stern", by_shape[2]),
                ("waves_exponent", part * x),
            ):
                derivatives[one] = derivatives[one] + change if one in derivatives else change
            rise += (1 + p["waves_exponent"]) * part
        total: Any = sum(parts.values())
        jacobian[[index[name] for name in HULL], 1] = terms * (parts["nominal"] / total)
        if derivatives:
            jacobian[[index[name] for name in derivatives], 1] = np.array(list(derivatives.values())) / total
        fitted[1] += np.log(total / self.power)

        by_speed = np.array([-elasticity / speed, rise / (total * speed)])
        if self.along is not None:
            jacobian[self.current_rows] = -self.along[:, None] * by_speed
        if "speed_over_ground_error" in p:
            jacobian[index["speed_over_ground_error"]] = -self.trial.runs.speed_over_ground * by_speed
        noise = (noise + (_ADDED_POWER_NOISE * (total - parts["nominal"])) ** 2) / (total * total)
        return State(self.log_power - fitted, jacobian, by_speed, 3 + elasticity, noise, speed, parts)


class State(NamedTuple):
    """The laws at one set of parameters. The last axis is the run, and the one before it the law."""

    residuals: np.ndarray  # in ln P
    jacobian: np.ndarray  # of the fitted ln P, a parameter in each row
    by_speed: np.ndarray  # ∂ ln P/∂V
    by_shaft_speed: np.ndarray  # ∂ ln P/∂ ln N of the power supplied
    weather_noise: np.ndarray  # the variance that unsure wind and waves give the ln P required
    speed: np.ndarray
    parts: dict[str, np.ndarray]  # the nominal power, and what wind, sea and swell add to it

    def of_runs(self, rows: np.ndarray) -> "State":
        return self._replace(**{name: getattr(self, name)[..., rows] for name in self._fields[:-1]})


def directions(state: State) -> np.ndarray:
    """How a relative error of each of the `COLUMNS` moves the residuals: (column, law, run)."""
    one = np.ones_like(state.speed)
    zero = np.zeros_like(state.speed)
    return np.array([[one, one], -state.by_speed * state.speed, [-state.by_shaft_speed, zero], [zero, one]])
