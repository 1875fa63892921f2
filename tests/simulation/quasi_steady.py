"""Simulated quasi-steady tests: a ship's surge, her shaft's inertia, and a governor that answers its sensor's noise."""

import math
from dataclasses import dataclass, replace

import numpy as np
import yaml

from .logs import as_csv, wandering, waves
from .ship import KNOT, Ship

STEPS = 4  # of the integration, to a sample
SAMPLES = 300  # to a period
SHAPES = {
    "triangle": lambda phase: 1 - 4 * abs((phase + 0.25) % 1 - 0.5),
    "saw": lambda phase: np.interp((phase + 0.45) % 1, [0, 0.9, 1], [-1, 1, -1]),
}


def model_of(ship, diameter=0.2):
    """In fresh water, at the same Froude number. Its friction follows from its size, and its wake is fuller."""
    scale = diameter / ship.diameter
    lengths = {name: getattr(ship, name) * scale for name in ("length", "beam", "draught", "diameter")}
    return replace(
        ship, **lengths, top_speed=ship.top_speed * scale**0.5, windage=0.0, density=1000.0, wake=ship.wake + 0.08
    )


@dataclass(frozen=True)
class Test:
    __test__ = False
    ship: Ship
    period: float = 300.0
    periods: float = 4.0
    amplitude: float = 0.1
    shape: str = "triangle"
    current: float = 0.0
    wind: tuple = (0.0, 0.0)  # the true head wind at the start and at the end
    noise: float = 1.0
    seed: int = 0


def sail_test(test):
    """The record, in SI. A noise of 1 is 0.5 % in shaft speed, power and thrust, and 0.25 % in speed."""
    ship, random = test.ship, np.random.default_rng([9, test.seed])
    count, step = round(test.periods * SAMPLES * STEPS), test.period / SAMPLES / STEPS
    speed = ship.speed_at(0.7 * ship.full_power)
    ordered, power = ship.steady(speed)
    shaft_speed, integral, rated = ordered, power / (2 * math.pi * ordered), power / (2 * math.pi * ordered)
    inertia = 3 * SAMPLES**-1 * test.period * rated / ordered  # the shaft would stop in three samples
    time = np.arange(count) * step
    orders = ordered * (1 + test.amplitude * SHAPES[test.shape](time / test.period))
    misreading = 0.005 * test.noise * ordered * wandering(random, count, 3 * STEPS)
    inflow = 1 + 0.01 * test.noise * waves(random, time / test.period * SAMPLES)
    true_wind, rows = np.linspace(*test.wind, count), []
    for index in range(count):
        torque, thrust = (
            ship.torque(shaft_speed, speed * inflow[index]),
            ship.thrust(shaft_speed, speed * inflow[index]),
        )
        measured, ahead = shaft_speed + misreading[index], speed + test.current + true_wind[index]
        rows.append((measured, 2 * math.pi * measured * torque, speed + test.current, thrust, ahead))
        error = (orders[index] - measured) / ordered * rated
        integral += 1.5 * error / STEPS
        shaft_speed += (integral + 4 * error - torque) / inertia * step
        force = thrust * (1 - ship.thrust_deduction) - ship.water_resistance(speed) - ship.air_resistance(ahead)
        speed += force / ship.effective_mass * step
    record = dict(zip(("shaft_speed", "power", "speed", "thrust", "wind"), np.array(rows)[::STEPS].T))
    for name, share in {"power": 0.005, "thrust": 0.005, "speed": 0.0025, "wind": 0.04}.items():
        record[name] *= 1 + share * test.noise * random.normal(size=len(record[name]))
    return {"time": time[::STEPS], **record}


def log_text(record, is_model=False, every=1):
    columns = {"time [s]": (record["time"], 2), "shaft_speed [rpm]": (record["shaft_speed"] * 60, 2)}
    if is_model:
        columns |= {"shaft_power [W]": (record["power"], 3), "speed_over_ground [m/s]": (record["speed"], 4)}
        columns |= {"thrust [N]": (record["thrust"], 3)}
    else:
        columns |= {
            "shaft_power [kW]": (record["power"] / 1e3, 0),
            "speed_over_ground [kn]": (record["speed"] / KNOT, 3),
        }
        columns |= {"thrust [kN]": (record["thrust"] / 1e3, 1), "wind_speed [m/s]": (abs(record["wind"]), 1)}
        columns |= {"wind_angle [deg]": (180.0 * (record["wind"] < 0), 0)}
    cells = [[f"{value:.{places}f}" for value in values[::every]] for values, places in columns.values()]
    return as_csv([list(columns), *zip(*cells)])


def file_text(test, log, /, **keys):
    ship = test.ship
    mass = f"{ship.effective_mass:.0f} kg" if ship.diameter < 1 else f"{ship.effective_mass / 1e3:.0f} t"
    document = {
        "ship": {
            "propeller_diameter": f"{ship.diameter:.3f} m",
            "length": f"{ship.length:.2f} m",
            "effective_mass": mass,
        },
        "trial": {"water_density": f"{ship.density:.0f} kg/m3"},
        "test_signal": {"period": f"{test.period:g} s"},
        "current": f"{test.current / KNOT:g} kn",
        "log": log,
    } | keys
    return yaml.safe_dump({key: value for key, value in document.items() if value is not None}, sort_keys=False)
