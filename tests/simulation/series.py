"""Series of trials in real weather: the trims of one ship on one day, and sister ships on days of their own."""

from dataclasses import dataclass, replace

import numpy as np

from tests.simulation.trials import latest_text

from .ship import Ship
from .weather import SCHEDULES, mixed_ship, random_sea, sail_in


@dataclass(frozen=True)
class Variant(Ship):
    """A ship whose hull needs so many times the force."""

    drag: float = 1.0

    def water_resistance(self, speed):
        return self.drag * super().water_resistance(speed)


def variant(ship, drag, random):
    """Wake, windage, pitch and wave-making differ a little too."""
    wake, windage, pitch, waves = random.normal(0, (0.008, 0.03, 0.004, 0.04))
    return replace(
        Variant(**vars(ship), drag=drag),
        wake=ship.wake + wake,
        windage=ship.windage * (1 + windage),
        pitch_ratio=ship.pitch_ratio * (1 + pitch),
        wave_share=ship.wave_share * (1 + waves),
    )


def member_text(first, ship, runs, waves, **keys):
    contract = {"power": f"{0.75 * first.full_power / 1e3:.0f} kW"}
    return latest_text(ship, runs, **{"contract": contract} | keys, **waves)


def trim_series(seed, trims=(0.0, 1.0, 2.0), settings=(0.65, 0.9)):
    """Ships and trial files, and a function from a trim to the ship. Wake and windage drift with the trim."""
    random = np.random.default_rng([17, seed])
    ship, best, bend = mixed_ship(random), random.uniform(-0.3, 2.3), random.uniform(0.005, 0.03)
    sea, start, drift = random_sea(random, ship), 1.0, random.normal(0, (0.004, 0.02))
    sea = replace(sea, wind_change=sea.wind_change / 2)  # as much over this longer day as over a usual one

    def at(trim):
        drag = 1 + bend * (trim - best) ** 2
        own = Variant(**vars(ship), drag=drag)
        return replace(own, wake=ship.wake + drift[0] * trim, windage=ship.windage * (1 + drift[1] * trim))

    members = []
    for trim in trims:
        # The wind changes about the middle of each call, so it is moved on from one trim to the next.
        runs, waves = sail_in(at(trim), sea, settings, random, start=start)
        draughts = {"draught_aft": round(ship.draught + trim / 2, 2), "draught_fore": round(ship.draught - trim / 2, 2)}
        members.append((at(trim), member_text(ship, at(trim), runs, waves, date="2026-05-12", trial=draughts)))
        sea, start = replace(sea, wind=sea.wind + sea.wind_change * (runs[-1].hours + 1 - start)), runs[-1].hours + 1
    return members, at


def sister_series(seed, count=4, double_runs=3, odd=0.0):
    """Ships and trial files. Their powers spread by about 2 %, and the last one's drag is higher by the share `odd`."""
    random = np.random.default_rng([18, seed])
    first, members = mixed_ship(random), []
    for number in range(count):
        ship = variant(first, (1 + random.normal(0, 0.012)) * (1 + odd * (number == count - 1)), random)
        runs, waves = sail_in(ship, random_sea(random, ship), SCHEDULES[double_runs], random)
        members.append((ship, member_text(first, ship, runs, waves, date=f"2026-{number + 1:02}-15")))
    return members
