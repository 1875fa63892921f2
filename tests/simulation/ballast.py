"""A ship that is tried in ballast, in cold and shallow water, and sold at her design draught in deep water."""

import math
from dataclasses import replace

import numpy as np

from .ship import KNOT, Ship
from .trials import Block, latest_text, size_of
from .weather import SCHEDULES, random_sea, sail_in

VISCOSITIES = {5: 1.5614e-6, 10: 1.3604e-6, 15: 1.1883e-6}  # of sea water, by °C
MCR = 9000e3
CALM_POWER = 0.85 * MCR * 0.99 / 1.15
CLAUSE = {
    "speed": "14.9 kn",
    "power": "85 %",
    "sea_margin": "15 %",
    "draught": "11 m",
    "water_depth": "deep",
    "water_temperature": "15 degC",
    "water_density": "1026 kg/m3",
    "allowance": "0.3 kn",
    "penalty": {"amount": "50000 USD", "per": "0.1 kn"},
    "cancellation": "1 kn",
}


def in_ballast(design):
    draught = round(0.65 * design.draught, 1)
    windage = design.windage + design.beam * (design.draught - draught)
    faster = {"top_speed": 1.04 * design.top_speed, "wave_share": 1.4 * design.wave_share}
    return replace(
        design, draught=draught, block=design.block - 0.03, windage=windage, wake=design.wake + 0.04, **faster
    )


def model_test(ship, optimism=1.03):
    """Its power is too low by the `optimism`, and its shaft speed by 1 %."""
    speeds = range(math.floor(0.7 * ship.top_speed / KNOT), math.ceil(1.1 * ship.top_speed / KNOT) + 1)
    points = ((speed, *ship.steady(speed * KNOT)) for speed in speeds)
    rows = (f"{speed}, {power / 1e3 / optimism:.0f}, {60 * turning / 1.01:.1f}\n" for speed, turning, power in points)
    return Block("speed [kn], power [kW], shaft_speed [rpm]\n" + "".join(rows))


class BallastTrial:
    """`depths` has one for each double run. The truth is the speed at the clause's power and conditions."""

    def __init__(self, seed, design=None, depths=(32.0,) * 5, temperature=5, density=1022.0):
        self.design = design = design or Ship()
        self.ballast = in_ballast(design)
        self.depths, self.temperature, self.density = depths, temperature, density
        self.mcr = MCR * design.full_power / Ship().full_power
        self.truth = design.speed_at(CALM_POWER * self.mcr / MCR) / KNOT
        afloat = replace(self.ballast, viscosity=VISCOSITIES[temperature], density=density)
        random = np.random.default_rng(seed)
        sea = replace(random_sea(random, afloat), records_waves=True)
        # She sails the same day at each depth, and each double run is taken from its own.
        days = [self._day(replace(afloat, depth=depth), sea, seed) for depth in depths]
        self.runs = [days[row // 2][0][row] for row in range(2 * len(depths))]
        self.waves = days[0][1]

    def _day(self, ship, sea, seed):
        settings = np.multiply(SCHEDULES[len(self.depths)], self.mcr / ship.full_power)
        return sail_in(ship, sea, settings, np.random.default_rng([seed, 1]), start=8.0)

    def text(self, **keys):
        ballast = self.ballast
        rated_speed = 0.965 * self.design.steady(self.design.speed_at(0.99 * self.mcr))[0] * 60
        engine = {
            "mcr": f"{self.mcr / 1e3:.0f} kW",
            "mcr_shaft_speed": f"{rated_speed:.0f} rpm",
            "shaft_efficiency": 0.99,
        }
        document = {
            "ship": keys.pop("ship", {}) | size_of(ballast) | engine,
            "trial": keys.pop("trial", {})
            | {
                "draught_aft": f"{ballast.draught + 0.8:.1f} m",
                "draught_fore": f"{ballast.draught - 0.8:.1f} m",
                "displacement": f"{ballast.volume * self.density / 1e3:.0f} t",
                "water_depth": f"{self.depths[0]:.0f} m",
                "water_temperature": f"{self.temperature} degC",
                "water_density": f"{self.density:.0f} kg/m3",
            },
            "contract": CLAUSE | {"draught": f"{self.design.draught:.3g} m"},
            "model_tests": {
                "trial_draught": {
                    "draught_aft": f"{ballast.draught + 0.8:.1f} m",
                    "draught_fore": f"{ballast.draught - 0.8:.1f} m",
                    "displacement": f"{round(ballast.volume * self.density / 1e3) * 1e3 / self.density:.0f} m3",
                    "table": model_test(ballast),
                },
                "contract_draught": {"draught": f"{self.design.draught:.3g} m", "table": model_test(self.design)},
            },
        }
        document["model_tests"]["radius"] = "2 %"
        head, table = latest_text(ballast, self.runs, **document | self.waves | keys).split("runs: |\n")
        if len(set(self.depths)) > 1:
            cells = ["depth [m]", *np.repeat(self.depths, 2)]
            table = "".join(f"{line}, {cell}\n" for line, cell in zip(table.splitlines(), cells))
        return f"{head}runs: |\n{table}"


SAMPLE_SEED = 7
