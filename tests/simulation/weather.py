"""Trials as unkind as the sea: waves from any side, shifting wind, overtides, helm, and instruments that err."""

import math
from dataclasses import dataclass, replace

import numpy as np
from scipy.optimize import brentq

from .ship import KNOT, Ship, random_ship
from .trials import TIDAL_HOURS, Block, Run, shaft_speed_for, trial_text

GRAVITY = 9.81
SCHEDULES = {
    1: (0.75,),
    2: (0.65, 0.9),
    3: (0.65, 0.8, 0.98),
    4: (0.55, 0.7, 0.85, 1.0),
    5: (0.5, 0.625, 0.75, 0.875, 1.0),
}
_FREQUENCIES = np.geomspace(0.45, 6, 60)  # of the peak's
_SPREAD = np.radians(np.arange(-75, 76, 15))[:, None]


def wave_drag(ship, speed, height, period, angle, sharpness):
    """The mean drag in a spectrum of waves from `angle` off the bow, spread as the cosine to the `sharpness`.

    Short waves are reflected by the side that they meet. Those near the ship's length make her pitch.
    """
    frequency = _FREQUENCIES * 2 * math.pi / (1.3 * period)
    spectrum = _FREQUENCIES**-4 * np.exp(-1.25 * _FREQUENCIES**-4)
    weights = np.cos(_SPREAD) ** sharpness
    number, ahead = frequency**2 / GRAVITY, np.cos(angle + _SPREAD)
    froude = speed / math.sqrt(GRAVITY * ship.length)
    bluntness = 0.9 * ship.block**4.5
    facing = np.where(ahead > 0, 0.75 + 0.25 * ahead, 0.75 * (1 + ahead) ** 2.5 + 0.1 * ahead)
    reflected = 0.5 * bluntness * facing * (1 + 5 * froude**0.5 * np.maximum(ahead, -0.1) + 4 * froude)
    reflected = reflected * (1 - np.exp(-2 * number * ship.draught)) ** 2
    tuning = np.sqrt(number * ship.length / (2 * math.pi)) * np.maximum(np.abs(0.78 + 1.2 * froude * ahead), 1e-6)
    pitching = 6 * ship.beam / ship.length * np.exp(-((np.log(tuning) / 0.22) ** 2)) * ((1.4 + ahead) / 2.4) ** 2
    response = (reflected + pitching) * spectrum * weights / (spectrum.sum() * weights.sum())
    return ship.density * GRAVITY * ship.beam * height**2 / 8 * response.sum()


@dataclass(frozen=True)
class Sea:
    """One day in the trial area. Directions are by the compass, in radians."""

    course: float
    tides: list  # each a period in hours, an amplitude and a phase; the first stands still
    wind: complex
    wind_change: complex  # in an hour
    gustiness: float  # of a run's mean
    sea: tuple  # height, period and direction
    swell: tuple
    gain: float  # of the anemometer
    records_waves: bool
    helm: float  # the share of runs that helm or a short approach slows

    def current(self, hours):
        return sum(size * math.cos(2 * math.pi * hours / period + phase) for period, size, phase in self.tides)


def random_sea(random, ship, tide=1.0):
    """Up to the limits that ISO 15016 sets for wind and waves. The course is often, not always, into the wind."""
    speed, direction = min(random.weibull(2.2) * 8.0, 13.5), random.uniform(0, 2 * math.pi)
    limit = 1.5 * math.sqrt(ship.length / 100)
    height = min(0.0214 * speed**2 * random.uniform(0.35, 1.0), 0.9 * limit)
    swell = min(random.uniform(0.4, 1.8), math.sqrt(limit**2 - height**2)) * (random.random() < 0.4)
    amplitude, turn = random.uniform(0, 1.3) * KNOT * tide, 2 * math.pi
    shares = {TIDAL_HOURS: 1, 12.0: random.uniform(0, 0.3), 6.21: random.uniform(0, 0.15), 24.8: random.uniform(0, 0.3)}
    tides = [(math.inf, random.normal(0, 0.3) * KNOT, 0)]
    tides += [(period, amplitude * share, random.uniform(0, turn)) for period, share in shares.items()]
    return Sea(
        course=direction + (random.normal(0, 0.35) if random.random() < 0.55 else random.uniform(0, turn)),
        tides=tides,
        wind=speed * np.exp(1j * direction),
        wind_change=complex(*random.normal(0, 0.3, 2)),
        gustiness=0.2 + 0.05 * speed,
        sea=(height, max(2.0, 3.9 * math.sqrt(height)), direction + random.normal(0, 0.3)),
        swell=(swell, random.uniform(7, 12), random.uniform(0, turn)),
        gain=random.uniform(0.97, 1.2),
        records_waves=random.random() < 0.85,
        helm=0.2,
    )


def sail_in(ship, sea, settings, random, noise=1.0, start=None, shaft_speed=None, crew=None):
    """The runs as they are recorded, and the tables of the sea and the swell as an observer gives them.

    `crew` seeds the instruments and the observer, for a day that is sailed in several calls.
    """
    own = random if crew is None else np.random.default_rng([27, crew])
    hours = random.uniform(5, 11) if start is None else start
    middle, interval = hours + 0.8 * len(settings), random.uniform(0.55, 1.1)
    meter, gps, tachometer = noise * own.uniform(0.5, 1.8, 3) * (0.002, 0.01, 0.0004)
    eye = np.exp(own.normal(0, 0.15, 2))
    runs, tables = [], {"sea": [], "swell": []}
    for setting in settings:
        turning = shaft_speed or shaft_speed_for(ship, setting)
        for direction in (1, -1):
            heading = sea.course + math.pi * (direction < 0) + random.normal(0, 0.02)
            wind = sea.wind + sea.wind_change * (hours - middle) + complex(*random.normal(0, sea.gustiness, 2))
            current = direction * (sea.current(hours) + random.normal(0, 0.01 * noise))
            helm = random.uniform(0.005, 0.04) * (random.random() < sea.helm)
            speed, relative = _steady(ship, sea, turning, heading, wind, current, helm)
            read = sea.gain * relative * np.exp(1j * random.normal(0, 0.05)) + complex(*random.normal(0, 0.4, 2))
            runs.append(
                Run(
                    hours,
                    math.degrees(heading) % 360,
                    speed + current + random.normal(0, gps),
                    turning * (1 + random.normal(0, tachometer)),
                    ship.power(turning, speed) * (1 + random.normal(0, meter)),
                    read.real,
                    read.imag,
                    speed,
                )
            )
            for (name, rows), bias in zip(tables.items(), eye):
                height, period, angle = getattr(sea, name)
                seen = (
                    height * bias * math.exp(random.normal(0, 0.1)),
                    math.degrees(angle - heading) + random.normal(0, 10),
                )
                rows.append(f"{seen[0]:.1f}, {period:.1f}, {(seen[1] + 180) % 360 - 180:z.0f}\n")
            hours = round((hours + interval * random.uniform(0.8, 1.2)) * 60) / 60
    recorded = [name for name in tables if sea.records_waves and (name == "sea" or sea.swell[0])]
    return runs, {name: Block("height [m], period [s], angle [deg]\n" + "".join(tables[name])) for name in recorded}


def _steady(ship, sea, shaft_speed, heading, wind, current, helm):
    def relative(speed):
        return wind * np.exp(-1j * heading) + speed + current

    def surplus(speed):
        waves = sum(
            wave_drag(ship, speed, height, period, direction - heading, sharpness)
            for (height, period, direction), sharpness in ((sea.sea, 2), (sea.swell, 30))
            if height
        )
        air = ship.air_resistance(relative(speed).real, relative(speed).imag)
        return ship.surplus(shaft_speed, speed, air + waves + helm * ship.water_resistance(speed))

    speed = brentq(surplus, 0.1 * ship.top_speed, 2 * ship.top_speed, xtol=1e-6)
    return speed, relative(speed)


def mixed_ship(random):
    """From full, slow hulls with next to no wave-making to fine, fast ones; half of them in ballast."""
    ship = random_ship(random, wave_shares=(0.0, 0.35))
    if random.random() < 0.5:
        draught = ship.draught * random.uniform(0.6, 0.75)
        windage = ship.windage + ship.beam * (ship.draught - draught)
        ship = replace(ship, draught=draught, windage=windage, wake=ship.wake + 0.04, top_speed=1.04 * ship.top_speed)
    return ship


def small_ship(random):
    """From a fast workboat to a coaster, at Froude numbers of 0.24 to 0.38. A sea that a tanker ignores makes her
    pitch.
    """
    length, froude = random.uniform(30, 100), random.uniform(0.24, 0.38)
    beam = length / random.uniform(4.0, 6.2)
    draught = beam / random.uniform(2.6, 3.6)
    return Ship(
        length=length,
        beam=beam,
        draught=draught,
        block=random.uniform(0.48, 0.66),
        diameter=draught * random.uniform(0.6, 0.8),
        pitch_ratio=random.uniform(0.85, 1.15),
        wake=random.uniform(0.08, 0.25),
        thrust_deduction=random.uniform(0.1, 0.2),
        top_speed=froude * math.sqrt(GRAVITY * length),
        wave_share=random.uniform(0.3, 0.65),
        windage=beam**2 * random.uniform(0.6, 1.1),
        air_drag=random.uniform(0.6, 1.0),
    )


def rough_trial(seed, double_runs=None, change=lambda ship: ship, tide=1.0, family=mixed_ship, **keys):
    """A ship, her runs, and a function that gives their trial file."""
    random = np.random.default_rng([13, seed])
    ship = change(family(random))
    sea = random_sea(random, ship, tide)
    runs, waves = sail_in(ship, sea, SCHEDULES[double_runs or 3 + seed % 3], random)

    def text(first=None, **more):
        """Of all runs, or of so many of the first."""
        tables = {name: Block("".join(table.splitlines(True)[: first and first + 1])) for name, table in waves.items()}
        whole = trial_text(ship, runs[:first], **(tables if first != 0 else {}), **keys, **more)
        return whole if first != 0 else whole[: whole.index("runs: |")]

    text.sea = sea
    return ship, runs, text
