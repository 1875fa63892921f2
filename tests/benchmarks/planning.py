"""What `plan` predicts, against what then happens: python -m tests.benchmarks.planning [SHIPS]"""

import sys
from itertools import pairwise

import numpy as np

from trialeval.analysis.planning.pipeline import Planner
from trialeval.analysis.rational.pipeline import evaluate_trial

from ..simulation.cases import truth_of
from ..simulation.weather import rough_trial
from .accuracy import loaded
from .tables import print_rows

LATEST = {"format": 3}


def predicted(trial, powers):
    planner = Planner(trial, powers)
    return planner, planner.option(planner.forecast, range(len(planner.powers) - len(powers), len(planner.powers)))


def outcome(seed):
    """After two double runs, the rest are predicted. The contract lies within 0.3 kn of the truth."""
    ship, _, text = rough_trial(seed)
    speed = truth_of(ship) + np.random.default_rng([19, seed]).uniform(-0.3, 0.3)
    whole = loaded(text(), LATEST | {"contract.speed": f"{speed:.3f}"})
    powers = whole.runs.shaft_power[4:].reshape(-1, 2).mean(axis=1).tolist()
    begun = loaded(text(first=4), LATEST | {"contract.speed": f"{speed:.3f}"})
    planner, option = predicted(begun, powers)
    final = evaluate_trial(whole).answer
    chance = option.chance_met + option.chance_not_met if planner.so_far.answer.verdict == "undecided" else np.nan
    return option.radius / final.at_trial.speed.radius, chance, final.verdict != "undecided"


def before(seed):
    """The whole trial is predicted from the day's true weather, and from the ship's contract alone."""
    ship, _, text = rough_trial(seed)
    whole, sea = loaded(text(), LATEST), text.sea
    expected = {
        "wind": f"{abs(sea.wind):.2f} m/s",
        "wind_angle": round(np.degrees(np.angle(sea.wind) - sea.course)) % 360,
        "double_run": f"{2 * np.diff(whole.runs.time).mean():.0f} s",
    }
    if sea.records_waves:
        angle = round(np.degrees(sea.swell[2] - sea.course)) % 360
        expected |= {"sea": f"{sea.sea[0]:.2f}", "swell": f"{sea.swell[0]:.2f}", "swell_angle": angle}
    contract = {"power": f"{whole.contract.power / 1e3:.0f}", "speed": f"{truth_of(ship):.1f}"}
    trial = loaded(text(first=0, expected=expected, contract=contract), LATEST, needs_runs=False)
    _, option = predicted(trial, whole.runs.shaft_power.reshape(-1, 2).mean(axis=1).tolist())
    return option.radius / evaluate_trial(whole).solution.at_trial.speed.radius


def ratio_figures(ratios):
    misses = np.abs(np.log(ratios))
    return {
        "median miss [%]": 100 * np.expm1(np.median(misses)),
        "within a factor of 1.5 [%]": 100 * np.mean(misses < np.log(1.5)),
        "median of predicted over final": np.median(ratios),
    }


if __name__ == "__main__":
    seeds = range(int(sys.argv[1]) if len(sys.argv) > 1 else 600)
    ratios, chances, decided = np.array([outcome(seed) for seed in seeds]).T
    cases = {"before the trial": np.array([before(seed) for seed in seeds]), "after two double runs": ratios}
    print_rows("the final radius, predicted", {name: ratio_figures(own) for name, own in cases.items()})
    bins = {
        f"{low} to {high} %": (100 * chances >= low) & (100 * chances < high)
        for low, high in pairwise((0, 10, 30, 50, 100))
    }
    print_rows(
        "stated chance of a verdict",
        {
            f"{name}: {rows.sum()} trials": {
                "stated [%]": 100 * chances[rows].mean(),
                "came true [%]": 100 * decided[rows].mean(),
            }
            for name, rows in bins.items()
        },
    )
