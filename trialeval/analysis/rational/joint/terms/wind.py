"""The wind: R = ½ ρ_air k D² (C(α) W²/gain² − V²), with C = cos α (1 + s sin² 2α), times k_aft from abaft the beam."""

import math
from collections.abc import Iterator, Mapping
from typing import Any, ClassVar, NamedTuple

import numpy as np

from trialeval.analysis.contract.curves import WindLaw
from trialeval.analysis.rational.wind import RelativeWind, applied_wind
from trialeval.core.uncertain import Uncertain
from trialeval.core.units import DEGREE, HOUR
from trialeval.model.particulars import Particulars
from trialeval.model.trial import Trial
from trialeval.physics.air import STANDARD_AIR_DENSITY
from trialeval.physics.tables import Tabulated
from trialeval.physics.wind import at_reference_height, wind_shapes

from .term import Context, Demand, Equation, Point, Prior, Term, Values, added_power_efficiency

USUAL_WIND_COEFFICIENT = 0.85
SPREAD_WITH_CURVE = 1.28  # the factor within which a stated area and its own coefficients give the drag
WIND_UNEVENNESS = 0.7  # m/s: how far the mean wind of a run usually is from the day's trend
WIND_PROFILE = Prior(1.08, 0.07, "wind", "the true wind at the anemometer over that at 10 m", trims=0.9)
_TREND = np.array([30.0, 1.5])  # the deviations of the true wind, in m/s, and of its change in an hour
_WIND_NOISE = 0.5  # m/s
_ANGLE_NOISE = 4 * DEGREE
_PROFILE_STEP = 0.01


class Loads(NamedTuple):
    """A relative wind as the law needs it."""

    load: Any  # W² C(α)/C(0), with W as the anemometer reads it
    oblique: Any  # sin² 2α
    is_from_aft: Any


class Anemometer(NamedTuple):
    """How the anemometer's reading becomes a load on the ship. The default is a true one, at 10 m."""

    gain: float = 1.0
    profile: float = 1.0  # the true wind at the anemometer over that at 10 m
    curve: Tabulated | None = None  # the ship's own C(α)

    def loads(self, ahead: Any, across: Any, speed: Any) -> Loads:
        """Only the true wind grows with the height, and not that of the ship's own speed."""
        ahead = ahead - (ahead - self.gain * speed) * (1 - 1 / self.profile)
        across = across / self.profile
        loads = Loads(*wind_shapes(ahead, across))
        if self.curve is None:
            return loads
        coefficient = np.interp(np.arctan2(across, ahead), *self.curve, period=2 * np.pi)
        return loads._replace(load=(ahead**2 + across**2) * coefficient / self.curve.y[0])


class Windage(NamedTuple):
    diameter: float
    efficiency: float
    air_density: float = STANDARD_AIR_DENSITY  # of the day. Only ρ A is fitted, so it changes A and no speed

    @property
    def air(self) -> float:
        """½ ρ_air D²/η."""
        return 0.5 * STANDARD_AIR_DENSITY * self.diameter**2 / self.efficiency

    def formula(self, values: Values, has_curve: bool) -> str:
        area = math.exp(values["wind_drag"]) * self.diameter**2 * STANDARD_AIR_DENSITY / self.air_density
        shape = "the ship's own C(α)/C(0)" if has_curve else "cos α"
        return (
            f"R = ½ ρ A (C W² − V²) and P = R V/η, with the drag area A = {area:.0f} m², "
            f"ρ = {self.air_density:.3f} kg/m³ and η = {self.efficiency:.3f}. C is {shape} times "
            f"(1 {values['wind_hump']:+.3f} sin² 2α), and times {values['wind_aft']:.3f} from abaft the beam."
        )


def wind_demand(values: Values, loads: Loads, speed: Any, air: float) -> Demand:
    """The law itself. `air` is ½ ρ_air D²/η. The derivative by the load is given under the name `load`."""
    drag = air * math.exp(values["wind_drag"]) * speed
    gain = values["anemometer_gain"]
    plain = drag / gain**2
    hump = 1 + values["wind_hump"] * loads.oblique
    aft = 1 + (values["wind_aft"] - 1) * loads.is_from_aft
    by_load = plain * hump * aft
    met = by_load * loads.load
    still = drag * speed * speed
    by_parameter = {
        "wind_drag": met - still,
        "wind_hump": plain * loads.load * aft * loads.oblique,
        "wind_aft": plain * loads.load * hump * loads.is_from_aft,
        "anemometer_gain": met * (-2 / gain),
        "load": by_load,
    }
    return Demand({"wind": met - still}, by_parameter, met - 3 * still)


class WindTerm(Term):
    # The windage changes a little with the draught.
    PRIORS: ClassVar = {
        "anemometer_gain": Prior(1.03, 0.08, "wind", "the anemometer's reading over the truth", trims=1.0),
        "wind_drag": Prior.factor(18, 1.57, "wind", "the drag area over D²", sisters=0.95, trims=0.95),
        "wind_hump": Prior(0.4, 0.4, "wind", "more drag in oblique wind", sisters=0.9, trims=0.95),
        "wind_aft": Prior(0.9, 0.2, "wind", "a following wind against a head wind", sisters=0.9, trims=0.95),
    }

    @classmethod
    def priors_for(cls, trial: Trial) -> dict[str, Prior]:
        priors = super().priors_for(trial)
        given = trial.particulars or Particulars()
        if drag := _drag_from_particulars(trial, given):
            priors["wind_drag"] = priors["wind_drag"].like(*map(math.log, drag))
        if not trial.rules.uses_particulars:
            return priors
        if given.wind_coefficients:
            priors["wind_hump"] = priors["wind_hump"].like(0, 0.3)
            priors["wind_aft"] = priors["wind_aft"].like(1, 0.2)
        priors["wind_profile"] = WIND_PROFILE
        if given.anemometer_height:
            profile = 1 / at_reference_height(1.0, given.anemometer_height, given.wind_exponent)
            priors["wind_profile"] = WIND_PROFILE.like(profile, 0.04)
        return priors

    def __init__(self, context: Context) -> None:
        super().__init__(context)
        trial = context.trial
        self.wind = applied_wind(trial)
        if self.wind is None:
            self.priors = {}
            return
        self.windage = Windage(
            trial.ship.equivalent_diameter,
            added_power_efficiency(trial),
            (trial.particulars or Particulars()).air_density,
        )
        gain = self.priors["anemometer_gain"] = _narrowed_gain(trial, self.wind, self.priors["anemometer_gain"])
        read = (self.wind.ahead, self.wind.across, trial.runs.speed_over_ground)
        self.anemometer = Anemometer()
        if profile := context.priors.get("wind_profile"):
            self.priors["wind_profile"] = profile
            self.anemometer = Anemometer(
                gain.mean, profile.mean, (trial.particulars or Particulars()).wind_coefficients
            )
        self._loads = self.anemometer.loads(*read)
        if profile:
            higher = self.anemometer._replace(profile=profile.mean + _PROFILE_STEP).loads(*read)
            self._load_by_profile = (higher.load - self._loads.load) / _PROFILE_STEP
        ahead, across, _ = read
        by_angle = (ahead**2 + across**2) * (_ANGLE_NOISE * across) ** 2
        self._load_variance = (2 * _WIND_NOISE * ahead) ** 2 + by_angle + (_WIND_NOISE * across) ** 2

    def required(self, values: Values, point: Point) -> Demand | None:
        if self.wind is None:
            return None
        loads = self._loads
        if "wind_profile" in values:
            change = self._load_by_profile * (values["wind_profile"] - self.anemometer.profile)
            loads = Loads(loads.load + change, loads.oblique, loads.is_from_aft)
        parts, by_parameter, by_speed, _ = wind_demand(values, loads, point.speed, self.windage.air)
        by_load = by_parameter.pop("load")
        if "wind_profile" in values:
            by_parameter["wind_profile"] = by_load * self._load_by_profile
        drag = self.windage.air * math.exp(values["wind_drag"]) * point.speed
        return Demand(parts, by_parameter, by_speed, drag * drag * self._load_variance)

    def equations(self) -> Iterator[Equation]:
        if self.wind is not None:
            yield "wind", "drag area", "R = ½ ρ_air k D² (C(α) W²/gain² − V²), C = cos α (1 + s sin² 2α)"

    def formulas(self, values: Values) -> Iterator[tuple[str, str]]:
        if self.wind is None:
            return
        reading = (
            f"W and α are of the relative wind. The anemometer's reading is divided by {values['anemometer_gain']:.3f}"
        )
        if "wind_profile" in values:
            reading += f", and the true wind in it by {values['wind_profile']:.3f}, to bring it to 10 m"
        yield "wind", f"{self.windage.formula(values, self.anemometer.curve is not None)} {reading}."

    def law(self, found: Mapping[str, Uncertain], as_measured: bool) -> "JointWindLaw | None":
        """The fitted law for the wind as the anemometer reads it, or else for a true wind at 10 m."""
        if self.wind is None:
            return None
        parameters = {name: found[name] for name in self.PRIORS}
        if as_measured:
            return JointWindLaw(parameters, self.anemometer, self.windage)
        parameters["anemometer_gain"] = Uncertain(1.0)
        return JointWindLaw(parameters, Anemometer(curve=self.anemometer.curve), self.windage)


TERM = WindTerm


class JointWindLaw(WindLaw):
    """The law with its fitted parameters, whose errors it carries by its derivatives."""

    def __init__(self, parameters: Mapping[str, Uncertain], anemometer: Anemometer, windage: Windage) -> None:
        self.parameter = parameters["wind_drag"].exp() * windage.air / parameters["anemometer_gain"] ** 2
        self._parameters = parameters
        self._values = {name: one.value for name, one in parameters.items()}
        self._anemometer = anemometer
        self._windage = windage

    def _demand(self, ahead: Any, across: Any, speed: Any) -> Demand:
        return wind_demand(self._values, self._anemometer.loads(ahead, across, speed), speed, self._windage.air)

    def power(self, ahead: Any, across: Any, speed: Any) -> Uncertain:
        demand = self._demand(ahead, across, speed)
        power = Uncertain(demand.parts["wind"])
        for name, parameter in self._parameters.items():
            power = power + parameter.through(0.0, demand.by_parameter[name])
        return power

    def power_value(self, ahead: Any, across: Any, speed: Any) -> Any:
        return self._demand(ahead, across, speed).parts["wind"]

    def formula(self) -> str:
        return self._windage.formula(self._values, self._anemometer.curve is not None)


def _drag_from_particulars(trial: Trial, given: Particulars) -> tuple[float, float] | None:
    """The drag area C(0) A over D², and the factor within which it is known. None where no particular is to tell it."""
    curve = given.wind_coefficients
    if trial.rules.uses_particulars and given.transverse_area:
        area, spread = given.transverse_area, 1.35
    elif trial.rules.uses_particulars and given.beam:  # her front above the water is about 0.9 of her beam high
        area, spread = 0.9 * given.beam**2, 1.55
    elif trial.conventions.priors.from_particulars and given.transverse_area:
        area, spread = given.transverse_area, (SPREAD_WITH_CURVE if curve else 1.35)
    else:
        return None
    coefficient = curve.y[0] if curve else USUAL_WIND_COEFFICIENT
    return coefficient * area / trial.ship.equivalent_diameter**2, spread


def _narrowed_gain(trial: Trial, wind: RelativeWind, prior: Prior) -> Prior:
    """The prior, narrowed by a fit of W_x = gain V_G + d (w_0 + w_1 t): the true wind does not turn with the ship."""
    used = trial.used
    speed = trial.runs.speed_over_ground[used]
    direction = trial.direction[used]
    hours = (trial.runs.time[used] - trial.mean_time) / HOUR
    design = np.array([speed * prior.deviation, direction * _TREND[0], direction * hours * _TREND[1]])
    target = wind.ahead[used] - prior.mean * speed
    variance = WIND_UNEVENNESS**2
    for _ in range(2):
        covariance = np.linalg.inv(np.eye(3) + design @ design.T / variance)
        found = covariance @ (design @ target) / variance
        misses = target - found @ design
        # The usual unevenness counts as much as four runs.
        variance = (4 * WIND_UNEVENNESS**2 + misses @ misses) / (4 + len(speed) - 3 + covariance.trace())
    return prior.like(prior.mean + found[0] * prior.deviation, covariance[0, 0] ** 0.5 * prior.deviation)
