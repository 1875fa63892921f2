"""Quasi-steady tests of simulated ships: python -m tests.benchmarks.quasi_steady [SHIPS]"""

import sys
import tempfile
from dataclasses import replace
from pathlib import Path

import numpy as np

from ..simulation.quasi_steady import Test, file_text, log_text, model_of, sail_test
from ..simulation.ship import KNOT, random_ship
from ..support import document
from .tables import print_table

CASES = {
    "triangle": lambda test: test,
    "steep saw": lambda test: replace(test, shape="saw"),
    "twice the noise": lambda test: replace(test, noise=2.0),
    "model": lambda test: replace(test, ship=model_of(test.ship), period=30.0),
}


def evaluated(folder, test, record=None, *flags, exit_code=0, **keys):
    log = log_text(record or sail_test(test), is_model=test.ship.diameter < 1)
    (folder / "log.csv").write_text(log, encoding="utf-8")
    (folder / "test.yaml").write_text(file_text(test, "log.csv", **keys), encoding="utf-8")
    return document("quasi-steady", folder / "test.yaml", *flags, exit_code=exit_code)


def plain_fit(record):
    """The propeller's slope and the storage term, from the samples as they are."""
    n, power, v = record["shaft_speed"], record["power"], record["speed"]
    line = np.linalg.lstsq(np.array([n**3, n**2 * v]).T, power, rcond=None)[0]
    balance = np.linalg.lstsq(np.array([v * np.gradient(v, record["time"]), v**2, v**3]).T, power, rcond=None)[0]
    speed = v.mean()
    return line[1], balance[0], balance[1] * speed**2 + balance[2] * speed**3


def errors(folder, test):
    """Of one test, in per cent but for the wake and the thrust deduction; NaN where there is no solution."""
    ship, record = test.ship, sail_test(test)
    result = evaluated(folder, test, record)
    steady = {key: np.nan if value is None else value for key, value in result["steady"].items()}
    speed = steady["speed_kn"] * KNOT
    power, resistance = ship.steady(speed)[1], ship.water_resistance(speed) + ship.air_resistance(speed)
    # The lines are conventions, so their truth is what a plain fit finds without any noise.
    slope, storage, _ = plain_fit(sail_test(replace(test, noise=0.0)))
    plain = plain_fit(record)
    return {
        "power": 100 * (steady["power_kw"] * 1e3 / power - 1),
        "radius": 100 * steady["power_radius_kw"] * 1e3 / power,
        "resistance": 100 * (steady["resistance_n"] / resistance - 1),
        "wake": steady["wake_fraction"] - ship.wake,
        "deduction": steady["thrust_deduction"] - ship.thrust_deduction,
        "slope": 100 * (result["supplied"]["p1"] * 1e6 / slope - 1),
        "storage": 100 * (result["required"]["storage_kg"] / storage - 1),
        "plain slope": 100 * (plain[0] / slope - 1),
        "plain storage": 100 * (plain[1] / storage - 1),
        "plain power": 100 * (plain[2] / power - 1),
    }


def measure(folder, ships, case):
    tests = [case(Test(random_ship(np.random.default_rng([9, seed])), seed=seed)) for seed in range(ships)]
    rows = [errors(folder, test) for test in tests]
    found = {key: np.array([row[key] for row in rows]) for key in rows[0]}
    return {
        "steady power: median error [%]": np.median(abs(found["power"])),
        "steady power: largest error [%]": abs(found["power"]).max(),
        "steady power: median radius [%]": np.median(found["radius"]),
        "steady power: intervals that cover the truth [%]": 100 * np.mean(abs(found["power"]) <= found["radius"]),
        "resistance: median error [%]": np.nanmedian(abs(found["resistance"])),
        "resistance: bias [%]": np.nanmedian(found["resistance"]),
        "wake fraction: bias": np.nanmedian(found["wake"]),
        "wake fraction: largest error": np.nanmax(abs(found["wake"])),
        "thrust deduction: bias": np.nanmedian(found["deduction"]),
        "no solution for the wake [%]": 100 * np.mean(np.isnan(found["wake"])),
        "slope p1: bias [%]": np.median(found["slope"]),
        "slope p1: bias of a plain fit [%]": np.median(found["plain slope"]),
        "storage term: bias [%]": np.median(found["storage"]),
        "storage term: bias of a plain fit [%]": np.median(found["plain storage"]),
        "steady power: bias [%]": np.median(found["power"]),
        "steady power: bias of a plain fit [%]": np.median(found["plain power"]),
    }


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        count = int(sys.argv[1]) if len(sys.argv) > 1 else 200
        print_table({name: measure(Path(scratch), count, case) for name, case in CASES.items()})
