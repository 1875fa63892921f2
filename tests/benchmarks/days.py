"""Whole days that follow the advice of `plan`: python -m tests.benchmarks.days [DAYS]"""

import math
import sys
from concurrent.futures import ProcessPoolExecutor
from dataclasses import replace

import numpy as np

from trialeval.analysis.planning.pipeline import plan_trial
from trialeval.analysis.rational.pipeline import evaluate_trial
from trialeval.core.errors import EvaluationError

from ..simulation.mishaps import one_value_mistyped, still_accelerating
from ..simulation.ship import KNOT
from ..simulation.trials import Block, latest_text, shaft_speed_for
from ..simulation.weather import SCHEDULES, mixed_ship, random_sea, sail_in, small_ship
from .accuracy import loaded
from .tables import print_table

MOST_RUNS = 20
MISHAP = 0.06  # the chance on each run


class Day:
    """A ship, her weather, and a contract within `spread` knots of her true speed."""

    def __init__(self, seed, spread):
        self.random = random = np.random.default_rng([26, seed])
        self.seed = seed
        self.ship = ship = (small_ship if seed % 5 == 0 else mixed_ship)(random)
        self.sea = random_sea(random, ship)
        self.truth = ship.speed_at(0.75 * ship.full_power) / KNOT
        self.guarantee = round(self.truth + random.uniform(-spread, spread), 3)
        self.start, self.interval = random.uniform(5, 9), random.uniform(0.55, 1.1)
        self.runs, self.waves = [], {}

    def sail(self, heading, shaft_speed):
        hours = round((self.start + self.interval * len(self.runs)) * 60) / 60
        sea = replace(self.sea, wind=self.sea.wind + self.sea.wind_change * (hours - self.start - 3))
        if math.cos(heading - sea.course) < 0:
            tides = [(period, -size, phase) for period, size, phase in sea.tides]
            sea = replace(sea, course=sea.course + math.pi, tides=tides)
        # The instruments and the observer's eye are the same all day.
        runs, waves = sail_in(self.ship, sea, [1], self.random, start=hours, shaft_speed=shaft_speed, crew=self.seed)
        self.runs.append(runs[0])
        if self.random.random() < MISHAP:
            (one_value_mistyped, still_accelerating)[self.random.integers(2)](self.runs[-1:], self.random)
        for name, table in waves.items():
            header, row, _ = table.splitlines(True)
            self.waves[name] = Block(self.waves.get(name, header) + row)

    def trial(self):
        power = self.ship.full_power / 1e3
        contract = {"power": f"{0.75 * power:.1f} kW", "speed": f"{self.guarantee:.3f} kn"}
        keys = {"contract": contract, "expected": {"highest_power": f"{power:.1f} kW"}}
        keys["trial"] = {"reference_course": round(math.degrees(self.sea.course) % 360)}
        return loaded(latest_text(self.ship, self.runs, **keys, **self.waves), {}, needs_runs=False)

    def outcome(self):
        """The double runs, whether the interval holds, and whether the verdict is decided, wrong or wrongly `met`."""
        try:
            answer = evaluate_trial(self.trial()).answer
        except EvaluationError:
            return len(self.runs) / 2, False, False, False, False, np.nan
        if (speed := answer.deciding.speed) is None:
            return len(self.runs) / 2, False, False, False, False, np.nan
        is_wrong = answer.verdict == ("not-met" if self.truth >= self.guarantee else "met")
        error = speed.value / KNOT - self.truth
        holds = abs(error) < speed.radius / KNOT
        return (
            len(self.runs) / 2,
            holds,
            answer.verdict != "undecided",
            is_wrong,
            is_wrong and answer.verdict == "met",
            error,
        )


def by_advice(seed, spread=0.3):
    day = Day(seed, spread)
    while len(day.runs) < MOST_RUNS and (advice := plan_trial(day.trial()).advice).action != "stop":
        heading, shaft_speed, power = advice.next
        day.sail(heading, shaft_speed or shaft_speed_for(day.ship, power / day.ship.full_power))
    return day.outcome()


def five_double_runs(seed, spread=0.3):
    day = Day(seed, spread)
    for setting in SCHEDULES[5]:
        for turn in (0, math.pi):
            day.sail(day.sea.course + turn, shaft_speed_for(day.ship, setting))
    return day.outcome()


def figures(outcomes):
    double_runs, *shares, errors = np.array(outcomes, float).T
    names = ("interval holds [%]", "verdict decided [%]", "verdict wrong [%]", "wrongly met [%]")
    found = {"double runs": double_runs.mean()} | {name: 100 * own.mean() for name, own in zip(names, shares)}
    return found | {"median error [kn]": np.nanmedian(np.abs(errors)), "bias [kn]": np.nanmedian(errors)}


if __name__ == "__main__":
    seeds = range(int(sys.argv[1]) if len(sys.argv) > 1 else 400)
    cases = {
        "by the advice": (by_advice, 0.3),
        "five double runs": (five_double_runs, 0.3),
        "by the advice, contract within 0.1 kn": (by_advice, 0.1),
    }
    with ProcessPoolExecutor() as pool:
        print_table(
            {
                name: figures(list(pool.map(sail, seeds, [spread] * len(seeds))))
                for name, (sail, spread) in cases.items()
            }
        )
