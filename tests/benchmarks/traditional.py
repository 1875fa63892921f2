"""The traditional method on simulated ships: python -m tests.benchmarks.traditional [SHIPS]"""

import sys

import numpy as np

from trialeval.analysis.traditional.cross_check import cross_check
from trialeval.core.errors import EvaluationError

from ..simulation.cases import truth_of
from ..simulation.ship import KNOT
from ..simulation.trials import particulars, random_trial, trial_text
from ..simulation.weather import rough_trial
from .accuracy import loaded
from .tables import print_rows, summary

METHODS = {
    "exact coefficients": ("iterative", 0.0),
    "wind coefficient 20 % high": ("iterative", 0.2),
    "wind coefficient 20 % low": ("iterative", -0.2),
    "exact, by mean of means": ("mean_of_means", 0.0),
}


def error(seed, current, wind_error):
    ship, runs = random_trial(seed)
    found = cross_check(
        loaded(trial_text(ship, runs, traditional=particulars(ship, wind_error) | {"current": current}), {})
    )
    return found.chain.curve.speed(found.trial.reference_power) / KNOT - truth_of(ship)


def in_real_weather(seed, method):
    """The error and the radius, where the waves were recorded."""
    ship, _, text = rough_trial(seed)
    hull = {"draught": f"{ship.draught:.1f}", "block_coefficient": f"{ship.block:.3f}"}
    bow = {"bow_length": f"{(0.9 - 0.9 * ship.block) * ship.length:.0f}", "ship_type": "tanker", "waves": method}
    if not text.sea.records_waves:
        return None
    try:
        found = cross_check(loaded(text(traditional=particulars(ship) | hull | bow), {})).answer.deciding.speed
    except EvaluationError:
        found = None
    return (found.value / KNOT - truth_of(ship), found.radius / KNOT) if found else (np.nan, np.nan)


def with_interval(rows):
    errors, radii = np.array([row for row in rows if row]).T
    return (
        {"answered [%]": 100 * np.isfinite(errors).mean()}
        | summary(errors)
        | {
            "covered [%]": 100 * np.mean(abs(errors) <= radii),
            "median radius [kn]": np.nanmedian(radii),
        }
    )


if __name__ == "__main__":
    seeds = range(int(sys.argv[1]) if len(sys.argv) > 1 else 300)
    print_rows(
        "fair weather", {name: summary(np.array([error(s, *how) for s in seeds])) for name, how in METHODS.items()}
    )
    methods = ("stawave_1", "stawave_2", "snnm")
    print_rows("real weather", {name: with_interval([in_real_weather(s, name) for s in seeds]) for name in methods})
