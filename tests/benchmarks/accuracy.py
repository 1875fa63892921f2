"""How well the fits find the truth of simulated ships: python -m tests.benchmarks.accuracy [SHIPS]"""

import json
import sys
import tempfile
from functools import partial
from multiprocessing import Pool
from pathlib import Path

import numpy as np

import trialeval
from tests.simulation.cases import truth_of
from tests.simulation.mishaps import MISHAPS
from trialeval.analysis.rational.pipeline import evaluate_trial
from trialeval.core.findings import status_of
from trialeval.prepare.trial import read_trial

from ..simulation.cases import IN_FAIR_WEATHER, IN_REAL_WEATHER, OUTSIDE_THE_PRIORS
from ..simulation.ship import KNOT
from ..simulation.weather import rough_trial
from .tables import print_rows

CASES = IN_REAL_WEATHER | IN_FAIR_WEATHER | OUTSIDE_THE_PRIORS
FITS = {"format 3": {"format": 3}, "format 1, joint": {"conventions.fit": "joint"}, "format 1, staged": {}}


def loaded(text, overrides, needs_runs=True):
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder, "trial.yaml")).write_text(text, encoding="utf-8")
        return read_trial(str(path), [f"{key}={json.dumps(value)}" for key, value in overrides.items()], "", needs_runs)


def evaluated(text, overrides):
    """The result, or the error of a trial that was refused. Both have findings."""
    try:
        return evaluate_trial(loaded(text, overrides))
    except trialeval.EvaluationError as error:
        return error


def answer_of(result, truth):
    """The error and the radius in kn, NaN where there is none, and whether the trial has no warning."""
    if isinstance(result, Exception) or (speed := result.solution.at_trial.speed) is None:
        return np.nan, np.nan, False
    return speed.value / KNOT - truth, speed.radius / KNOT, status_of(result.findings) == "ok"


def answer(text, truth, overrides):
    return answer_of(evaluated(text, overrides), truth)


def answers(case, seed):
    text, truth = CASES[case](seed)
    return [answer(text, truth, overrides) for overrides in FITS.values()]


def figures(rows):
    """Errors are of the trials that were answered, and shares are of all."""
    error, radius, is_quiet = np.array(rows, dtype=float).T

    def of(statistic, values):
        return statistic(values[np.isfinite(values)]) if np.isfinite(values).any() else np.nan

    return {
        "answered [%]": 100 * np.isfinite(error).mean(),
        "median error [kn]": of(np.median, abs(error)),
        "95th percentile [kn]": of(partial(np.percentile, q=95), abs(error)),
        "covered [%]": 100 * np.mean(abs(error) <= radius),
        "median radius [kn]": of(np.median, radius),
        "no warning [%]": 100 * is_quiet.mean(),
    }


def after_mishap(name, seed):
    """The answer, whether a spoilt run is named, and whether a sound one is."""
    ship, runs, text = rough_trial(seed)
    spoilt = {row + 1 for row in MISHAPS[name](runs, np.random.default_rng([22, seed]))}
    result = evaluated(text(), {"format": 3})
    named = set() if isinstance(result, Exception) else set(result.agreed.suspects)
    return answer_of(result, truth_of(ship)), bool(named & spoilt), bool(named - spoilt)


def main(count):
    with Pool() as pool:
        rows = {
            case: pool.map(partial(answers, case), range(count // 5 if "logged" in case else count)) for case in CASES
        }
        for index, fit in enumerate(FITS):
            shown = CASES if index == 0 else [*list(IN_REAL_WEATHER)[:2], next(iter(IN_FAIR_WEATHER))]
            print_rows(fit, {case: figures([row[index] for row in rows[case]]) for case in shown})
        found = {}
        for name in MISHAPS:
            results, right, wrong = zip(*pool.map(partial(after_mishap, name), range(count)))
            found[name] = figures(results) | {
                "bad run named [%]": 100 * np.mean(right),
                "sound run named [%]": 100 * np.mean(wrong),
            }
        print_rows("format 3, after a mishap", found)


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else 300)
