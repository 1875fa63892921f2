"""How well the evaluation finds the truth of simulated ships: python -m tests.benchmarks.accuracy [SHIPS]"""

import sys
import tempfile
from pathlib import Path

import numpy as np

import trialeval
from trialeval.analysis.rational.pipeline import evaluate_trial
from trialeval.analysis.rational.result import Result
from trialeval.analysis.traditional.pipeline import cross_check
from trialeval.core.findings import status_of

from ..simulation.ship import KNOT
from ..simulation.trials import FIVE_SETTINGS, particulars, random_trial, trial_text

CASES = {
    "five double runs": {},
    "three double runs": {"settings": (0.5, 0.75, 1.0)},
    "twice the noise": {"noise": 2.0},
    "wind from any side": {"widest_wind_angle": 90},
    "little wave-making": {"wave_shares": (0.0, 0.1)},
}


def evaluated(path, text, **overrides):
    """The evaluation, or the findings of one that was refused."""
    path.write_text(text, encoding="utf-8")
    try:
        return evaluate_trial(trialeval.load(path, overrides=overrides))
    except trialeval.EvaluationError as error:
        return error


def outliers(evaluation):
    return {run for finding in evaluation.findings if finding.code == "outlier" for run in finding.runs}


def measure(ships, path, settings=FIVE_SETTINGS, **case):
    """Errors and radii of the speed at 75 % power in kn, NaN where there is none, and how scrutiny fares."""
    rows = {"cubic": [], "polynomial": []}
    alarms, found, alone = [], [], []
    for seed in range(ships):
        ship, runs = random_trial(seed, settings, **case)
        truth = ship.speed_at(0.75 * ship.full_power)
        for water, results in rows.items():
            evaluation = evaluated(path, trial_text(ship, runs, conventions={"water": water}))
            speed = evaluation.solution.contract.speed if isinstance(evaluation, Result) else None
            answer = (np.nan, np.nan) if speed is None else ((speed.value - truth) / KNOT, speed.radius / KNOT)
            results.append((*answer, speed is not None and status_of(evaluation.findings) == "ok"))
        alarms.append(bool(outliers(evaluation)))

        # The same ship with one double run more, and one power 5 % off.
        ship, runs = random_trial(seed, np.linspace(0.5, 1, len(settings) + 1), **case)
        bad = seed % len(runs)
        runs[bad].power *= 1.05 if seed // len(runs) % 2 else 0.95
        named = outliers(evaluated(path, trial_text(ship, runs)))
        found.append(bad + 1 in named)
        alone.append(named == {bad + 1})
    figures = {}
    for water, results in rows.items():
        error, radius, unwarned = np.array(results).T
        figures |= {f"{water}: {name}": value for name, value in summary(error).items()}
        figures |= {
            f"{water}: median radius [kn]": np.nanmedian(radius),
            f"{water}: intervals that cover the truth [%]": 100 * np.mean((abs(error) <= radius)[np.isfinite(error)]),
            f"{water}: truth outside, and no warning [%]": 100 * np.mean((abs(error) > radius) * unwarned),
            f"{water}: no answer [%]": 100 * np.mean(np.isnan(error)),
        }
    return figures | {
        "a 5 % power error is found [%]": 100 * np.mean(found),
        "and no other run is named [%]": 100 * np.mean(alone),
        "clean trials with an `outlier` warning [%]": 100 * np.mean(alarms),
    }


def measure_methods(ships, path):
    """Both methods on the ships of the first case, with errors in kn."""
    methods = {
        "traditional, exact coefficients": ("iterative", 0.0),
        "wind coefficient 20 % high": ("iterative", 0.2),
        "wind coefficient 20 % low": ("iterative", -0.2),
        "exact, by mean of means": ("mean_of_means", 0.0),
    }
    errors = {name: [] for name in ("rational, polynomial", *methods)}
    for seed in range(ships):
        ship, runs = random_trial(seed)
        truth = ship.speed_at(0.75 * ship.full_power)
        for name, (current, wind_error) in methods.items():
            block = particulars(ship, wind_error) | ({"current": current} if current != "iterative" else {})
            path.write_text(trial_text(ship, runs, conventions={"water": "polynomial"}, traditional=block), "utf-8")
            found = cross_check(trialeval.load(path))
            errors[name].append((found.chain.curve.speed(found.power) - truth) / KNOT)
        errors["rational, polynomial"].append(
            (found.rational.solution.contract.speed.value - truth) / KNOT if found.rational else np.nan
        )
    return {name: summary(np.array(values)) for name, values in errors.items()}


def summary(error):
    return {
        "median error [kn]": np.nanmedian(np.abs(error)),
        "95th percentile of the error [kn]": np.nanpercentile(np.abs(error), 95),
        "bias [kn]": np.nanmedian(error),
    }


def print_table(columns):
    print(f"| figure | {' | '.join(columns)} |\n|{' --- |' * (len(columns) + 1)}")
    for name in next(iter(columns.values())):
        cells = [f"{figures[name]:z.{1 if '%]' in name else 3}f}" for figures in columns.values()]
        print(f"| {name} | {' | '.join(cells)} |")


if __name__ == "__main__":
    count = int(sys.argv[1]) if len(sys.argv) > 1 else 1000
    with tempfile.TemporaryDirectory() as folder:
        print_table({name: measure(count, Path(folder, "trial.yaml"), **case) for name, case in CASES.items()})
        print()
        print_table(measure_methods(count, Path(folder, "trial.yaml")))
