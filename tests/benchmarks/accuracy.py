"""How well both fits find the truth of simulated ships: python -m tests.benchmarks.accuracy [SHIPS]"""

import json
import sys
import tempfile
from functools import partial
from itertools import product
from multiprocessing import Pool
from pathlib import Path

import numpy as np

import trialeval
from trialeval.analysis.rational.pipeline import evaluate_trial
from trialeval.core.findings import status_of
from trialeval.prepare.trial import read_trial

from ..simulation.cases import FLAT, IN_FAIR_WEATHER, IN_REAL_WEATHER, OUTSIDE_THE_PRIORS
from ..simulation.ship import KNOT
from ..simulation.trials import random_trial, trial_text
from ..simulation.weather import SCHEDULES, rough_trial
from .tables import print_rows

CASES = IN_REAL_WEATHER | IN_FAIR_WEATHER | OUTSIDE_THE_PRIORS
FITS = {
    "joint": {"conventions.fit": "joint"},
    "staged": {},
    "staged, with `water: polynomial`": {"conventions.water": "polynomial"},
}
SLIPS = {"shaft_power": "power", "speed_over_ground": "speed_over_ground", "shaft_speed": "shaft_speed"}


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


def answer(text, truth, overrides):
    """The error and the radius in kn, NaN where there is none, and whether the trial has no warning."""
    result = evaluated(text, overrides)
    if isinstance(result, Exception) or (speed := result.solution.at_trial.speed) is None:
        return np.nan, np.nan, False
    return speed.value / KNOT - truth, speed.radius / KNOT, status_of(result.findings) == "ok"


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
        "bias [kn]": of(np.median, error),
        "covered [%]": 100 * np.mean(abs(error) <= radius),
        "median radius [kn]": of(np.median, radius),
        "no warning [%]": 100 * is_quiet.mean(),
        "median error with a warning [kn]": of(np.median, abs(error[is_quiet == 0])),
        "and without [kn]": of(np.median, abs(error[is_quiet == 1])),
    }


def named_runs(result):
    return {run for finding in result.findings if finding.code == "outlier" for run in finding.runs}


def bad_run(weather, double_runs, overrides, seed):
    """Whether the clean trial raises an alarm, and for each column whether a run 5 % off there is named."""
    if weather == "real":
        _, runs, text = rough_trial(seed, double_runs)
    else:
        ship, runs = random_trial(seed, SCHEDULES[double_runs])
        text = partial(trial_text, ship, runs, **FLAT)
    found, bad = [bool(named_runs(evaluated(text(), overrides)))], seed % len(runs)
    for name in SLIPS.values():
        sound = getattr(runs[bad], name)
        setattr(runs[bad], name, sound * (1.05 if seed // len(runs) % 2 else 0.95))
        found.append(bad + 1 in named_runs(evaluated(text(), overrides)))
        setattr(runs[bad], name, sound)
    return found


def main(count):
    with Pool() as pool:
        rows = {
            case: pool.map(partial(answers, case), range(count // 5 if "logged" in case else count)) for case in CASES
        }
        for index, fit in enumerate(FITS):
            shown = CASES if index < 2 else [next(iter(CASES)), *IN_FAIR_WEATHER]
            print_rows(fit, {case: figures([row[index] for row in rows[case]]) for case in shown})
        labels, found = ["false alarms [%]", *(f"{name} named [%]" for name in SLIPS)], {}
        for fit, weather, pairs in product(("joint", "staged"), ("real", "fair"), (3, 5)):
            shares = np.mean(pool.map(partial(bad_run, weather, pairs, FITS[fit]), range(count)), axis=0)
            found[f"{fit}, {weather} weather, {pairs} double runs"] = dict(zip(labels, 100 * shares))
        print_rows("one value 5 % off", found)


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else 300)
