"""The contract's clause on speed: the power, the conditions, and what a shortfall costs. In SI units."""

from collections.abc import Mapping
from typing import NamedTuple

from trialeval.physics.wind import Wind

USUAL_SHAFT_EFFICIENCY = 0.99  # of a shaft with no gearbox, by ITTC 7.5-04-01-01.1
POWER_PLACES = ("shaft", "brake", "delivered")
DOUBT_GOES_TO = ("middle", "yard", "owner")
FRACTIONS = ("whole", "started", "pro_rata")  # of a step of the penalty: they count not at all, in full, or in part


def shaft_power_per(place: str, shaft_efficiency: float) -> float:
    """The shaft's power over that at the brake, at the shaft or at the propeller."""
    return {"shaft": 1.0, "brake": shaft_efficiency, "delivered": 1 / shaft_efficiency}[place]


class PowerClause(NamedTuple):
    """The power as the contract words it."""

    stated: float
    share_of_mcr: float | None = None
    place: str = "shaft"
    shaft_efficiency: float = 1.0  # between that place and the power meter
    sea_margin: float = 0.0
    is_place_stated: bool = True  # else it is only the default

    @property
    def at_shaft(self) -> float:
        """What the power meter would show, with the sea margin still in it."""
        return self.stated * shaft_power_per(self.place, self.shaft_efficiency)

    @property
    def in_calm_water(self) -> float:
        return self.at_shaft / (1 + self.sea_margin)


class Terms(NamedTuple):
    """What a shortfall of speed costs."""

    allowance: float | None = None
    cancellation: float | None = None
    step: float | None = None  # each step beyond the allowance costs `amount`
    amount: float = 0.0
    table: tuple[tuple[float, float], ...] = ()  # instead: each shortfall with its amount, rising
    currency: str | None = None
    doubt_goes_to: str = "middle"
    fractions: str = "whole"
    most_amount: float | None = None
    most_shortfall: float | None = None  # instead: the sum for this shortfall is the most

    @property
    def has_penalty(self) -> bool:
        return bool(self.step or self.table)


class TrialWeather(NamedTuple):
    """The worst in which the trial counts. These are limits, and make no step."""

    wind: float | None = None  # true
    wave_height: float | None = None


class Contract(NamedTuple):
    clause: PowerClause | None = None
    speed: float | None = None
    shaft_speed: float | None = None
    draught: float | str | None = None  # a length, or a name such as `design`
    is_at_trial_draught: bool = False  # the contract says so; else model tests convert, if there are any
    target: Mapping[str, float] = {}  # the conditions that the curve is corrected to, by their keys
    named: frozenset[str] = frozenset()  # the keys of all the conditions that it names, also as those on trial
    wind: Wind | None = None
    terms: Terms = Terms()
    trial_weather: TrialWeather = TrialWeather()

    @property
    def power(self) -> float | None:
        """The shaft power at which the speed counts."""
        return self.clause.in_calm_water if self.clause else None


class Engine(NamedTuple):
    """The main engines' maximum continuous rating, of all shafts together."""

    mcr: float | None = None  # a brake power
    mcr_shaft_speed: float | None = None
    shaft_efficiency: float | None = None

    @property
    def shaft_share(self) -> float:
        """The share of the brake power that reaches the shaft: as stated, or else the usual one."""
        return self.shaft_efficiency or USUAL_SHAFT_EFFICIENCY
