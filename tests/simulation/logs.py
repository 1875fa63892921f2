"""Simulated loggers' records: a ship that turns, gathers way and meets waves, seen through noisy sensors."""

import datetime
import math
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from scipy.signal import lfilter

from .ship import KNOT
from .trials import FIVE_SETTINGS, HEADER, shaft_speed_for, steady_run

TURN = 420  # s
MIDNIGHT = datetime.datetime(2026, 5, 12)


@dataclass
class Log:
    """A value a second, in SI and degrees."""

    seconds: np.ndarray  # since midnight
    heading: np.ndarray
    speed_over_ground: np.ndarray
    shaft_speed: np.ndarray
    power: np.ndarray
    wind_ahead: np.ndarray
    wind_across: np.ndarray
    true_speed: np.ndarray
    leg: np.ndarray  # counted from 0


def wandering(random, count, memory):
    """Noise of unit deviation that forgets in so many samples."""
    keep = math.exp(-1 / memory)
    return lfilter([math.sqrt(1 - keep**2)], [1, -keep], random.normal(size=count), zi=[keep * random.normal()])[0]


def waves(random, seconds):
    periods, phases = random.uniform(6, 13, 12), random.uniform(0, 2 * np.pi, 12)
    return np.sin(2 * np.pi * seconds[:, None] / periods + phases).sum(axis=1) / math.sqrt(6)


def time_constant(ship):
    """Of the approach to a steady speed, at half power."""
    speed = ship.speed_at(0.5 * ship.full_power)
    shaft_speed = ship.steady(speed)[0]
    faster, slower = (ship.surplus(shaft_speed, v, ship.air_resistance(v)) for v in (speed + 0.05, speed - 0.05))
    return ship.effective_mass * 0.1 / (slower - faster)


class Sea(NamedTuple):
    """What makes a real day less tidy. All sizes are guesses."""

    eddies: float = 0.0  # of the current, in m/s
    wake: float = 0.0  # its wander, as a share of the speed
    wake_in_turn: float = 0.0  # the share by which a full turn slows the water at the propeller


TIDY = Sea()
LIVELY = Sea(eddies=0.02, wake=0.003, wake_in_turn=0.06)


def sail_day(
    ship, day, settings=FIVE_SETTINGS, noise=1.0, seed=0, approach=5.0, gusts=0.6, sea=TIDY, run=600, holds_power=False
):
    """Each leg is a turn, an approach of so many time constants, and so many seconds of run."""
    random, leg_time = np.random.default_rng(seed), TURN + round(approach * time_constant(ship)) + run
    orders = [shaft_speed_for(ship, setting) for setting in settings for _ in range(2)]
    count, start = leg_time * len(orders) + 200, round(day.start * 3600)
    gusts = gusts * noise * wandering(random, count, 30)
    eddies, wake = (wandering(np.random.default_rng([seed, memory]), count, memory) for memory in (500, 150))
    thickened = 0.0
    speed, shaft_speed, rows = 0.8 * ship.speed_at(settings[0] * ship.full_power), 0.9 * orders[0], []
    for second in range(count):
        leg, elapsed = divmod(second, leg_time)
        share = min(elapsed / TURN, 1)
        turn = 180 * (leg - 1 + share - math.sin(2 * math.pi * share) / (2 * math.pi))
        helm = math.sin(math.pi * share) ** 2
        thickened += (sea.wake_in_turn * helm - thickened) / 30
        inflow = speed * (1 - thickened + sea.wake * wake[second])
        order = orders[min(leg, len(orders) - 1)]
        if holds_power:
            wanted = settings[min(leg // 2, len(settings) - 1)] * ship.full_power
            order = shaft_speed * (wanted / ship.power(shaft_speed, inflow)) ** 0.2
        shaft_speed += max(-0.001, min(0.001, order - shaft_speed))
        current = day.current((start + second) / 3600) + sea.eddies * eddies[second]
        over_ground = speed + current * math.cos(math.radians(turn))
        ahead, across = day.relative_wind(over_ground, turn)
        ahead += gusts[second]
        rows.append(
            (day.course + turn, over_ground, shaft_speed, ship.power(shaft_speed, inflow), ahead, across, speed)
        )
        rudder = 1.2 * helm * ship.water_resistance(speed)
        speed += ship.surplus(shaft_speed, speed, ship.air_resistance(ahead, across) + rudder) / ship.effective_mass
    seconds = start + np.arange(count)
    log, swell = Log(seconds, *np.array(rows).T, np.arange(count) // leg_time), waves(random, seconds)
    log.heading += noise * (0.4 * wandering(random, count, 25) + 0.3 * swell)
    log.speed_over_ground += noise * (
        0.02 * random.normal(size=count) + 0.01 * wandering(random, count, 20) + 0.02 * swell
    )
    log.shaft_speed *= 1 + noise * 0.001 * (random.normal(size=count) + swell)
    log.power *= 1 + noise * (0.004 * (random.normal(size=count) - swell) + 0.002 * wandering(random, count, 15))
    log.wind_ahead += noise * 0.4 * random.normal(size=count)
    log.wind_across += noise * (0.4 * random.normal(size=count) + 0.6 * wandering(random, count, 30))
    return log


def with_lag(log, seconds):
    """The shaft's instruments show everything so much later."""
    late = (np.interp(log.seconds - seconds, log.seconds, values) for values in (log.shaft_speed, log.power))
    return replace(log, **dict(zip(("shaft_speed", "power"), late)))


def true_elasticity(ship, setting=0.75):
    """The per cent by which her power falls, at a set shaft speed, when she goes 1 % faster."""
    speed = ship.speed_at(setting * ship.full_power)
    shaft_speed = ship.steady(speed)[0]
    return (1 - ship.power(shaft_speed, speed * 1.001) / ship.power(shaft_speed, speed)) / 0.001


def steady_speed(ship, day, log, seconds, settings=FIVE_SETTINGS):
    """The speed over ground of a ship that had always been on the leg that she is on at this time."""
    leg = log.leg[round(seconds) - log.seconds[0]]
    shaft_speed = shaft_speed_for(ship, settings[leg // 2])
    return steady_run(ship, day, seconds / 3600, 1 - 2 * (leg % 2), shaft_speed).speed_over_ground


def stamp(seconds):
    return (MIDNIGHT + datetime.timedelta(seconds=int(seconds))).isoformat(sep=" ")


def log_rows(log, every=1):
    """The header, and the rows as lists of cells."""
    wind = np.hypot(log.wind_ahead, log.wind_across), np.degrees(np.arctan2(log.wind_across, log.wind_ahead)) % 360
    columns = (log.heading % 360, log.speed_over_ground / KNOT, log.shaft_speed * 60, log.power / 1e3, *wind)
    rows = zip(log.seconds[::every].tolist(), np.array(columns).T[::every].tolist())
    cells = [[stamp(time), *(f"{n:.{places}f}" for n, places in zip(row, (1, 2, 2, 0, 1, 0)))] for time, row in rows]
    return [HEADER.split(", "), *cells]


def as_csv(rows, delimiter=","):
    return "".join(delimiter.join(row) + "\n" for row in rows)
