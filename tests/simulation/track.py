"""The day of a protocol as an owner's phone, AIS or meter would record it. Everything here is simulated."""

import datetime
from typing import NamedTuple

import numpy as np

from trialeval.core.units import DEGREE, HOUR, KNOT

RATE_OF_TURN = 0.6 * DEGREE  # each second
AFTER_RUN = 420  # s from a run's middle to the turn
MIDNIGHT = datetime.datetime(2026, 2, 12)


class Sailed(NamedTuple):
    """A value each second, on the ship's clock."""

    time: np.ndarray
    speed: np.ndarray
    course: np.ndarray
    power: np.ndarray

    def rows(self, chosen):
        return Sailed(*(values[chosen] for values in self))


def _followed(goal, seconds):
    from scipy.signal import lfilter

    return goal[0] + lfilter([1 / seconds], [1, 1 / seconds - 1], goal - goal[0])


def sail_protocol(runs, passage=60 * DEGREE):
    """She comes on a course that is so far off the first run's, and swings out before each turn to regain her line."""
    time = np.arange(runs.time[0] - 1.5 * HOUR, runs.time[-1] + HOUR)
    turns = np.array([runs.time[0] - 0.5 * HOUR, *(runs.time + AFTER_RUN)])
    leg = turns.searchsorted(time, "right")
    courses = [runs.heading[0] + passage, runs.heading[0]]
    for before, after in zip(runs.heading, runs.heading[1:]):
        courses.append(courses[-1] - (before - after) % (2 * np.pi))
    corners, angles = [time[0]], [courses[0]]
    for number, (start, course) in enumerate(zip(turns, [*courses[1:], courses[-1] + passage])):
        corners.append(start)
        angles.append(angles[-1])
        for angle in (
            [angles[-1] + 70 * DEGREE, course - 20 * DEGREE, course] if 0 < number < len(runs.time) else [course]
        ):
            corners.append(corners[-1] + 1 + abs(angle - angles[-1]) / RATE_OF_TURN)
            angles.append(angle)
    course = np.interp(time, corners, angles)
    is_turning = np.abs(np.gradient(course)) > RATE_OF_TURN / 2
    speed = np.array([12 * KNOT, *runs.speed_over_ground, 12 * KNOT])[leg] * np.where(is_turning, 0.75, 1)
    power = np.array([3.6e6, *runs.shaft_power, 3.6e6])[leg] * np.where(is_turning, 1.1, 1)
    return Sailed(time, _followed(speed, 120), course % (2 * np.pi), _followed(power, 90))


def stamps(time, form="%Y-%m-%d %H:%M:%S"):
    return [f"{MIDNIGHT + datetime.timedelta(seconds=one):{form}}" for one in time.tolist()]


def positions(sailed, noise, seed):
    """In degrees, with so many metres of noise in each fix."""
    place = np.cumsum(sailed.speed * np.exp(1j * sailed.course))
    place += noise * np.random.default_rng(seed).standard_normal((len(place), 2)) @ [1, 1j]
    latitude = 34 + place.real / 110_922  # metres in a degree there
    return latitude, 128 + place.imag / (111_436 * np.cos(np.radians(latitude)))


def phone(sailed, step=5, noise=2.0, behind=9 * HOUR, seen=True, seed=0):
    """A GPX track of positions alone, in UTC. `seen` is a mask of the seconds in which the phone was on."""
    chosen = (np.arange(len(sailed.time)) % step == 0) & seen
    latitudes, longitudes = (values[chosen] for values in positions(sailed, noise, seed))
    rows = zip(latitudes, longitudes, stamps(sailed.time[chosen] - behind, "%Y-%m-%dT%H:%M:%SZ"))
    points = "".join(f'<trkpt lat="{a:.6f}" lon="{b:.6f}"><time>{time}</time></trkpt>\n' for a, b, time in rows)
    return (
        '<?xml version="1.0"?>\n<gpx version="1.1" creator="simulated" xmlns="http://www.topografix.com/GPX/1/1">\n'
        f"<trk><name>Simulated data</name><trkseg>\n{points}</trkseg></trk></gpx>\n"
    )


def ais(sailed, step=180, behind=9 * HOUR):
    """Speeds to a tenth of a knot, cut and not rounded, in UTC that is not marked."""
    own = sailed.rows(slice(None, None, step))
    rows = zip(stamps(own.time - behind), np.floor(own.speed / KNOT * 10) / 10, own.course / DEGREE)
    return "Timestamp,SOG,COG\n" + "".join(f"{time},{speed:.1f},{course:.1f}\n" for time, speed, course in rows)


def meter(sailed, step=60, behind=0.0):
    own = sailed.rows(slice(None, None, step))
    powers = own.power * (1 + 0.005 * np.random.default_rng(1).standard_normal(len(own.time)))
    rows = zip(stamps(own.time - behind), powers / 1e3)
    return "time,shaft power [kW]\n" + "".join(f"{time},{power:.0f}\n" for time, power in rows)
