"""The answer to a whole clause, against ships tried in ballast: python -m tests.benchmarks.contract [SHIPS]"""

import sys

import numpy as np

from trialeval.analysis.rational.pipeline import evaluate_trial

from ..simulation.ballast import BallastTrial
from ..simulation.ship import KNOT, random_ship
from .accuracy import loaded
from .tables import print_table, summary


def error_and_radius(seed):
    """The depth is 2.2 to 4.5 times the design draught, and on every other trial it changes between the double runs."""
    random = np.random.default_rng([5, seed])
    design = random_ship(random)
    depths = np.round(design.draught * random.uniform(2.2, 4.5, 4 if seed % 2 else 1))
    trial = BallastTrial(seed, design, tuple(np.resize(depths, 4)), (5, 10)[seed % 2], 1020.0 + seed % 24 / 4)
    speed = evaluate_trial(loaded(trial.text(), {})).answer.deciding.speed
    return speed.value / KNOT - trial.truth, speed.radius / KNOT


def figures(seeds):
    errors, radii = np.array([error_and_radius(seed) for seed in seeds]).T
    return summary(errors) | {
        "median radius [kn]": np.median(radii),
        "covered [%]": 100 * np.mean(np.abs(errors) < radii),
    }


if __name__ == "__main__":
    print_table(
        {"in ballast, in cold and shallow water": figures(range(int(sys.argv[1]) if len(sys.argv) > 1 else 200))}
    )
