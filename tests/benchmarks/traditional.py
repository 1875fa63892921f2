"""The traditional method on simulated ships in fair weather: python -m tests.benchmarks.traditional [SHIPS]"""

import sys

import numpy as np

from trialeval.analysis.traditional.pipeline import cross_check

from ..simulation.cases import truth_of
from ..simulation.ship import KNOT
from ..simulation.trials import particulars, random_trial, trial_text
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
    return found.chain.curve.speed(found.power) / KNOT - truth_of(ship)


if __name__ == "__main__":
    seeds = range(int(sys.argv[1]) if len(sys.argv) > 1 else 300)
    print_rows(
        "fair weather", {name: summary(np.array([error(s, *how) for s in seeds])) for name, how in METHODS.items()}
    )
