"""Families of simulated trials. Each is a function from a seed to a trial file and the true speed at 75 % power."""

import math
from dataclasses import replace

import numpy as np
from scipy.optimize import brentq

from tests.simulation.weather import small_ship

from .logs import as_csv, log_rows, sail_day
from .ship import KNOT, random_ship
from .trials import Block, random_day, random_trial, trial_text
from .weather import mixed_ship, random_sea, rough_trial, sail_in

FLAT = {"sea": {"height": "0 m"}}


def truth_of(ship):
    return ship.speed_at(0.75 * ship.full_power) / KNOT


def rough(seed, **case):
    ship, _, text = rough_trial(seed, **case)
    return text(), truth_of(ship)


def fair(seed, keys=FLAT, **case):
    ship, runs = random_trial(seed, **case)
    return trial_text(ship, runs, **keys), truth_of(ship)


def logged(seed):
    """Ten runs of ten minutes and more in a steady wind, which leave next to no scatter."""
    random = np.random.default_rng([8, seed])
    ship, day = random_ship(random), random_day(random)
    log = Block(as_csv(log_rows(sail_day(ship, day, seed=seed, gusts=0.0))))
    text = trial_text(ship, [], log=log, **FLAT)
    return text[: text.index("runs: |")], truth_of(ship)


def windy_ship(ship):
    return replace(ship, windage=3 * ship.windage)


def with_stated_windage(seed):
    ship, _, text = rough_trial(seed, change=windy_ship)
    given = {"traditional": {"transverse_area": f"{ship.windage:.0f} m2"}, "conventions": {"priors": "particulars"}}
    return text(**given), truth_of(ship)


def without_wind_data(seed):
    ship, runs, _ = rough_trial(seed)
    head, table = trial_text(ship, runs).split("runs: |")
    return head + "runs: |" + "\n".join(line.rsplit(",", 2)[0] for line in table.split("\n")), truth_of(ship)


def twin_screws(seed):
    """The same disc area and the same advance ratio, in two propellers."""
    ship, runs, text = rough_trial(seed)
    for run in runs:
        run.shaft_speed *= math.sqrt(2)
    return text(ship={"propeller_diameter": f"{ship.diameter / math.sqrt(2):.2f} m", "shafts": 2}), truth_of(ship)


def controllable_pitch(seed):
    """One shaft speed for all runs, and a pitch for each double run. The truth is that of the pitch at 75 %."""
    random = np.random.default_rng([14, seed])
    ship = mixed_ship(random)
    sea, turning = random_sea(random, ship), ship.steady(ship.top_speed)[0]

    def pitched(share):
        speed = share * ship.top_speed
        ratio = brentq(
            lambda p: replace(ship, pitch_ratio=p).surplus(turning, speed, ship.air_resistance(speed)), 0.3, 1.5
        )
        return replace(ship, pitch_ratio=ratio), speed

    runs = []
    for number, share in enumerate((0.85, 0.9, 0.95, 1.0)):
        day = replace(sea, wind=sea.wind + sea.wind_change * 1.6 * (number - 1.5), records_waves=False)
        runs += sail_in(pitched(share)[0], day, [1.0], random, start=8 + 2.2 * number, shaft_speed=turning)[0]
    at_contract, speed = pitched(0.925)
    keys = {
        "ship": {"propeller_diameter": f"{ship.diameter:.2f} m", "pitch": "controllable"},
        "contract": {"power": f"{at_contract.power(turning, speed) / 1e3:.1f} kW"},
        "sea": {"height": f"{sea.sea[0]:.1f} m"},
    }
    return trial_text(ship, runs, **keys), speed / KNOT


IN_REAL_WEATHER = {
    "real weather, three to five double runs": rough,
    "small or fast ships": lambda seed: rough(seed, family=small_ship),
    "two double runs": lambda seed: rough(seed, double_runs=2),
    "one double run": lambda seed: rough(seed, double_runs=1),
    "twin screws": twin_screws,
    "controllable pitch": controllable_pitch,
    "no wind and no waves recorded": without_wind_data,
}
IN_FAIR_WEATHER = {
    "fair weather, five double runs": fair,
    "the same, with the flat sea not recorded": lambda seed: fair(seed, {}),
    "wind from any side": lambda seed: fair(seed, widest_wind_angle=90),
    "little wave-making": lambda seed: fair(seed, wave_shares=(0.0, 0.1)),
    "clean logged runs": logged,
}
OUTSIDE_THE_PRIORS = {
    "three times the windage": lambda seed: rough(seed, change=windy_ship),
    "the same, with its area given": with_stated_windage,
    "60 % wave-making": lambda seed: rough(seed, change=lambda ship: replace(ship, wave_share=0.6)),
    "a propeller a quarter smaller": lambda seed: rough(seed, change=lambda s: replace(s, diameter=0.75 * s.diameter)),
    "tides of up to 4 kn": lambda seed: rough(seed, tide=3.0),
}
