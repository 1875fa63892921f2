"""Simulated speed trials, and their trial files."""

import math
from dataclasses import dataclass

import numpy as np
import yaml
from scipy.optimize import brentq

from .ship import KNOT, random_ship

TIDAL_HOURS = 12.42
FIVE_SETTINGS = (0.5, 0.625, 0.75, 0.875, 1.0)
HEADER = (
    "time, heading [deg], speed_over_ground [kn], shaft_speed [rpm], shaft_power [kW], wind_speed [m/s], "
    "wind_angle [deg]"
)


@dataclass(frozen=True)
class Day:
    """The sea area. The wind comes from `wind_angle` off the bow on the first course."""

    course: float = 70.0
    start: float = 8.0  # hours
    interval: float = 0.8
    mean_current: float = 0.1 * KNOT
    tide: float = 0.7 * KNOT
    high_tide: float = 10.5
    wind: float = 7.0
    wind_angle: float = 10.0

    def current(self, hours):
        return self.mean_current + self.tide * math.sin(2 * math.pi * (hours - self.high_tide) / TIDAL_HOURS)

    def relative_wind(self, speed_over_ground, turn):
        """From ahead and from starboard, for a ship that has turned so many degrees from the first course."""
        angle = math.radians(self.wind_angle - turn)
        return speed_over_ground + self.wind * math.cos(angle), self.wind * math.sin(angle)


@dataclass
class Run:
    hours: float
    heading: float
    speed_over_ground: float
    shaft_speed: float
    power: float
    wind_ahead: float
    wind_across: float
    true_speed: float


def random_day(random, widest_wind_angle=30):
    return Day(
        course=random.uniform(0, 360),
        start=random.uniform(5, 9),
        interval=random.uniform(0.6, 1.1),
        mean_current=random.uniform(-0.3, 0.3) * KNOT,
        tide=random.uniform(0, 1) * KNOT,
        high_tide=random.uniform(0, TIDAL_HOURS),
        wind=random.uniform(3, 10),
        wind_angle=random.uniform(-widest_wind_angle, widest_wind_angle) + 180 * random.integers(2),
    )


def steady_run(ship, day, hours, direction, shaft_speed, added_resistance=0.0):
    current, turn = direction * day.current(hours), 90 - 90 * direction

    def surplus(speed):
        air = ship.air_resistance(*day.relative_wind(speed + current, turn))
        return ship.surplus(shaft_speed, speed, air + added_resistance)

    speed = brentq(surplus, 0.1 * ship.top_speed, 2 * ship.top_speed)
    power, wind = ship.power(shaft_speed, speed), day.relative_wind(speed + current, turn)
    return Run(hours, (day.course + turn) % 360, speed + current, shaft_speed, power, *wind, speed)


def shaft_speed_for(ship, setting):
    return ship.steady(ship.speed_at(setting * ship.full_power))[0]


def sail(ship, day, settings=FIVE_SETTINGS, noise=1.0, seed=0, head_sea_resistance=0.0):
    """A double run a setting. A noise of 1 is 0.2 % in power, 0.01 m/s in speed and 0.5 m/s in wind."""
    random, runs = np.random.default_rng(seed), []
    for setting in settings:
        shaft_speed = shaft_speed_for(ship, setting)
        for direction in (1, -1):
            hours = round((day.start + day.interval * (len(runs) + random.uniform(-0.1, 0.1))) * 60) / 60
            run = steady_run(ship, day, hours, direction, shaft_speed, head_sea_resistance * (direction > 0))
            run.power *= 1 + 0.002 * noise * random.normal()
            run.speed_over_ground += 0.01 * noise * random.normal()
            run.wind_ahead += 0.5 * noise * random.normal()
            run.wind_across += 0.5 * noise * random.normal()
            runs.append(run)
    return runs


def random_trial(seed, settings=FIVE_SETTINGS, noise=1.0, widest_wind_angle=30, **family):
    random = np.random.default_rng([2026, seed])
    ship = random_ship(random, **family)
    return ship, sail(ship, random_day(random, widest_wind_angle), settings, noise, seed)


def clock(hours):
    minutes = round(hours * 60)
    return f"{minutes // 60 % 24:02}:{minutes % 60:02}"


def run_table(runs):
    rows = [HEADER.split(", ")]
    for run in runs:
        wind = math.hypot(run.wind_ahead, run.wind_across), math.degrees(math.atan2(run.wind_across, run.wind_ahead))
        numbers = (run.heading, run.speed_over_ground / KNOT, run.shaft_speed * 60, run.power / 1e3, *wind)
        rows.append([clock(run.hours), *(f"{n:.{decimals}f}" for n, decimals in zip(numbers, (0, 3, 3, 1, 2, 1)))])
    widths = [max(map(len, column)) + 2 for column in zip(*rows)]
    return "".join("".join(f"{cell},".ljust(w) for cell, w in zip(row, widths)).rstrip(", ") + "\n" for row in rows)


class Block(str):
    """A table in a trial file."""


yaml.SafeDumper.add_representer(
    Block, lambda dumper, text: dumper.represent_scalar("tag:yaml.org,2002:str", str(text), "|")
)


def particulars(ship, wind_error=0.0):
    """What perfect model tests would supply for the wind correction, at 75 % power."""
    speed = ship.speed_at(0.75 * ship.full_power)
    resistance = ship.water_resistance(speed) + ship.air_resistance(speed)
    shaft_speed, power = ship.steady(speed)
    loaded = brentq(ship.surplus, shaft_speed, 2 * shaft_speed, (speed, ship.air_resistance(speed) + 0.05 * resistance))
    more_power = ship.power(loaded, speed) / power - 1
    rows = (f"{a}, {ship.air_coefficient(math.radians(a)) * (1 + wind_error):z.3f}\n" for a in range(0, 181, 15))
    return {
        "transverse_area": f"{ship.windage:.0f} m2",
        "wind_coefficients": Block("angle [deg], coefficient\n" + "".join(rows)),
        "propulsive_efficiency": round(ship.efficiency(speed), 3),
        "load_variation": {
            "power": round((1.05 / (1 + more_power) - 1) / 0.05, 3),
            "shaft_speed": round((loaded / shaft_speed - 1) / more_power, 3),
        },
    }


def trial_text(ship, runs, /, **keys):
    """A trial file, with its contract at 75 % power unless `keys` say otherwise."""
    document = {
        "ship": size_of(ship),
        "contract": {"power": f"{0.75 * ship.full_power / 1e3:.1f} kW"},
    } | keys
    return yaml.safe_dump(document | {"runs": Block(run_table(runs))}, sort_keys=False, allow_unicode=True)


def size_of(ship):
    return {
        "propeller_diameter": f"{ship.diameter:.2f} m",
        "length": f"{ship.length:.0f} m",
        "beam": f"{ship.beam:.3g} m",
    }


def latest_text(ship, runs, /, **keys):
    return "format: 3\n" + trial_text(ship, runs, **keys)
