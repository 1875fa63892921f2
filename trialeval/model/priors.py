"""The prior ranges for typical ships: what is assumed before a trial's runs are seen.

The figures rest on judgement and on simulated ships. No measured fleet stands behind them.
"""

import math
from typing import NamedTuple

from trialeval.core.distributions import DEVIATIONS
from trialeval.core.units import HOUR, TIDAL_PERIOD

from .currents import CurrentConvention

SOURCES = ("instruments", "current", "wind", "waves", "scatter")


class Prior(NamedTuple):
    """A normal distribution in SI, or that of the logarithm for a factor."""

    mean: float
    deviation: float
    source: str  # of uncertainty, in the answer's budget
    meaning: str
    unit: str = ""
    is_factor: bool = False

    @property
    def value(self) -> float:
        return math.exp(self.mean) if self.is_factor else self.mean

    @property
    def radius(self) -> float:
        return self.value * math.sinh(DEVIATIONS * self.deviation) if self.is_factor else DEVIATIONS * self.deviation

    def stated(self, value: float, radius: float) -> "Prior":
        if self.is_factor:
            return self._replace(mean=math.log(value), deviation=math.asinh(radius / value) / DEVIATIONS)
        return self._replace(mean=value, deviation=radius / DEVIATIONS)


def factor_prior(median: float, spread: float, source: str, meaning: str) -> Prior:
    return Prior(math.log(median), math.log(spread), source, meaning, is_factor=True)


TIDES = {"tide": (TIDAL_PERIOD, 0.3), "overtide": (6.21 * HOUR, 0.03), "daily_tide": (23.93 * HOUR, 0.08)}  # s, m/s
ALL_TIDES = CurrentConvention("tide", periods=tuple(period for period, _ in TIDES.values()))
CURRENT_PRIORS = {
    "current_mean": Prior(0, 0.4, "current", "the mean current", "kn"),
    **{
        f"{name}_{part}": Prior(0, size, "current", f"the {part} part of the {period / HOUR:.1f} h tide", "kn")
        for name, (period, size) in TIDES.items()
        for part in ("cos", "sin")
    },
}
SHIP_PRIORS = {
    "propeller_elasticity": factor_prior(0.82, 1.3, "scatter", "how the propeller unloads with speed"),
    "wake_slope": Prior(0, 0.03, "scatter", "the wake's change with speed"),
    "wake_bend": Prior(0, 0.05, "scatter", "the bend in that change"),
    "hull_exponent": Prior(3.5, 0.45, "scatter", "the n of P ~ V^n"),
    "hull_2": Prior(0.6, 0.8, "scatter", "the curve's second-order term"),
    "hull_3": Prior(0, 1.5, "scatter", "its third-order term"),
    "hull_4": Prior(0, 4, "scatter", "its fourth-order term"),
    "wind_drag": factor_prior(18, 1.57, "wind", "the drag area over D²"),
    "wind_hump": Prior(0.4, 0.4, "wind", "more drag in oblique wind"),
    "wind_aft": Prior(0.9, 0.2, "wind", "a following wind against a head wind"),
    "sea_drag": factor_prior(0.36, 1.8, "waves", "a head sea's drag over ρ g H² D"),
    "swell_drag": factor_prior(0.36, 2.2, "waves", "the same for a swell"),
    "waves_beam": Prior(0.4, 0.2, "waves", "more drag in beam waves"),
    "waves_stern": Prior(0.1, 0.1, "waves", "following against head waves"),
    "waves_exponent": Prior(0.5, 0.4, "waves", "how their drag rises with speed"),
}
DAY_PRIORS = {
    "anemometer_gain": Prior(1.03, 0.08, "wind", "the anemometer's reading over the truth"),
    "sea_growth": factor_prior(0.7, 1.5, "waves", "the unrecorded sea over a full one"),
    # Helm and a short approach only ever hold a ship back, so this leans to one side.
    "shared_error": Prior(0.001, 0.004, "scatter", "what all runs share and the laws lack", "%"),
    # These two are at their widest here. How wide they are taken is a part of the grid of scatter.
    "propeller_one_sided": Prior(0, 0.02, "scatter", "power absorbed, by direction", "%"),
    "resistance_one_sided": Prior(0, 0.06, "scatter", "power required, by direction", "%"),
}
GENERIC = CURRENT_PRIORS | SHIP_PRIORS | DAY_PRIORS
LEVEL = Prior(0, 1, "scatter", "ln P at the middle of the runs; as good as free")
# The user may state these. The last three of the day's are no property of a ship or an instrument.
STATEABLE = (*SHIP_PRIORS, "anemometer_gain", "sea_growth", *CURRENT_PRIORS)
UNKNOWN_WEATHER = Prior(0, 0.065, "wind", "what the unrecorded wind costs on all runs", "%")
# At a low pitch a propeller unloads faster, and is so much less efficient that the curve is flatter.
CONTROLLABLE_PITCH = {
    "propeller_elasticity": GENERIC["propeller_elasticity"]._replace(mean=0.0, deviation=math.log(1.6)),
    "hull_exponent": GENERIC["hull_exponent"]._replace(mean=3.0, deviation=0.9),
    "hull_2": GENERIC["hull_2"]._replace(deviation=1.6),
    # The contract's pitch lies between those that were sailed, and the efficiency changes with it.
    "shared_error": GENERIC["shared_error"]._replace(deviation=0.012),
}
ELASTICITY_BY_PITCH = Prior(-0.5, 0.4, "scatter", "the exponent of the elasticity in the power")


def _changed(name: str, mean: float, deviation: float) -> dict[str, Prior]:
    return {name: GENERIC[name]._replace(mean=mean, deviation=deviation)}


# Format 2. Measured curves have exponents from 3.2 to 5.5, and measured propellers elasticities from 0.66 to 1.6.
WIDER_SHIPS = {
    **_changed("propeller_elasticity", math.log(0.9), math.log(1.39)),
    **_changed("hull_exponent", 3.8, 0.8),
    **_changed("hull_2", 0.6, 2.5),
    **_changed("hull_3", 0, 6),
    **_changed("hull_4", 0, 10),
    "wind_profile": Prior(1.08, 0.07, "wind", "the true wind at the anemometer over that at 10 m"),
}
# Where SNNM gives the waves' drag, these only correct it.
WAVES_BY_SIZE = {
    "sea_factor": factor_prior(1.1, 1.9, "waves", "the sea's drag over SNNM's"),
    "swell_factor": factor_prior(1.1, 2.2, "waves", "the same for a swell"),
    **_changed("waves_beam", 0.03, 0.2),
    **_changed("waves_stern", 0.01, 0.1),
    **_changed("waves_exponent", 0, 0.3),
}
