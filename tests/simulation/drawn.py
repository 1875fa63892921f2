"""Trials drawn from the joint fit's own model: a ship from its priors, and her runs from its laws at set shaft speeds.

Unlike the other simulated ships, these obey the fit's laws exactly. So they show whether its intervals mean what they
say. The laws and priors are written out here from the manual, and take no code from the product.
"""

import numpy as np
from scipy.optimize import brentq

from .ship import KNOT

POWER, SPEED, SHAFT_SPEED, DIAMETER = 8000e3, 15 * KNOT, 85.0, 7.2
SETTINGS = {1: (1.0, 1.0, 1.0), 4: (0.89, 0.97, 1.03, 1.09)}  # the shaft speed of each double run, as a share
SCATTERS = {  # the deviations that the fit allows for, with their weights
    "power": {0.0012: 0.4, 0.003: 0.5, 0.008: 0.1},
    "resistance": {0.003: 0.45, 0.008: 0.45, 0.025: 0.1, 0.06: 0.05},
    "speed": {0.008: 0.75, 0.025: 0.25, 0.08: 0.06},
    "absorbed": {0.0007: 0.6, 0.004: 0.4},
}
TIDES = {12.417: 0.3, 6.21: 0.03, 23.93: 0.08}  # h, m/s


class DrawnShip:
    def __init__(self, random):
        self.elasticity = 0.9 * 1.39 ** random.normal()
        self.wake = random.normal(0, (0.03, 0.05))
        self.hull = np.polynomial.Polynomial([0, *random.normal((3.8, 0.6, 0, 0), (0.8, 2.5, 6, 10))])
        self.air = 0.5 * 1.225 * 18 * 1.57 ** random.normal() * DIAMETER**2 / (0.7 / 1.2)

    def supplied(self, share, speed):
        line = 1 + self.elasticity * (1 - speed / SPEED / share)
        return POWER * share**3 * line * np.exp(self.wake @ np.log(share) ** np.array([1, 2]))

    def required(self, speed, over_ground):
        return POWER * np.exp(self.hull(np.log(speed / SPEED))) + self.air * (over_ground**2 - speed**2) * speed

    def steady(self, share, current, absorbed, resistance):
        def surplus(speed):
            return self.supplied(share, speed) * absorbed - self.required(speed, speed + current) * resistance

        return brentq(surplus, 0.75 * SPEED, 1.25 * SPEED)


def drawn_trial(seed, settings, **fixed_scatter):
    """The text of a trial on a calm day, and the ship. Her speed at 8000 kW is 15 kn."""
    random = np.random.default_rng([31, settings, seed])
    ship = DrawnShip(random)
    while ship.hull.deriv()(np.linspace(-0.3, 0.25, 12)).min() < 0.5:  # no ship's curve falls
        ship = DrawnShip(random)
    odds = {name: np.array(list(sizes.values())) for name, sizes in SCATTERS.items()}
    scatter = {
        name: random.choice(list(SCATTERS[name]), p=own / own.sum()) for name, own in odds.items()
    } | fixed_scatter
    meter, shared, mean = random.normal((0, 0.001, 0), (0.02 / 1.96, 0.004, 0.4))
    tides = {period: random.normal(0, size, 2) for period, size in TIDES.items()}
    rows = []
    for hour, share in enumerate(np.repeat(SETTINGS[settings], 2)):
        errors = {name: random.normal(0, size) for name, size in scatter.items()}
        phases = {period: 2 * np.pi * hour / period for period in TIDES}
        stream = mean + sum(own @ [np.cos(phases[one]), np.sin(phases[one])] for one, own in tides.items())
        current = stream * (-1) ** hour
        absorbed = np.exp(errors["absorbed"])
        speed = ship.steady(share, current, absorbed, np.exp(shared + errors["resistance"]))
        power = ship.supplied(share, speed) * absorbed * np.exp(meter + errors["power"]) / 1e3
        over_ground = (speed + current + errors["speed"]) / KNOT
        wind = (speed + current + random.normal(0, 0.5)) * 1.03
        cells = f"{over_ground:.3f}, {share * SHAFT_SPEED}, {power:.1f}, {wind:.2f}"
        rows.append(f"  {6 + hour}:00, {180 * (hour % 2)}, {cells}, 0\n")
    head = (
        f"ship: {{propeller_diameter: {DIAMETER} m}}\ncontract: {{power: 8000 kW}}\nsea: {{height: 0 m}}\n"
        "conventions: {suspects: kept}\n"
        "runs: |\n  time, heading, SOG [kn], rpm, power [kW], wind speed [m/s], relative wind angle\n"
    )
    return head + "".join(rows), ship
