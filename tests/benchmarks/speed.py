"""Whole-process times as ratios to the time of the imports: python -m tests.benchmarks.speed [--quick]

--quick leaves out the 20,000 trials.
"""

import statistics
import sys
import tempfile
from pathlib import Path

import numpy as np

from tests.simulation.ballast import BallastTrial
from tests.simulation.ship import random_ship
from tests.simulation.trials import particulars

from .. import format_1
from ..simulation.trials import random_trial, trial_text
from ..support import PROGRAM, SAMPLES
from .processes import measured

FLOOR = [sys.executable, "-c", "import numpy, yaml, click, rich.console, rich.table, scipy.special"]


def write_archive(folder, seeds):
    folder.mkdir(parents=True)
    for seed in seeds:
        (folder / f"trial_{seed}.yaml").write_text(trial_text(*random_trial(seed)), encoding="utf-8")


def write_whole_files(folder, seeds):
    """As a design office has them: with a clause, model tests, particulars and the meter's error."""
    folder.mkdir(parents=True)
    for seed in seeds:
        trial = BallastTrial(seed, random_ship(np.random.default_rng(seed)), depths=(70.0,) * 5)
        text = trial.text(ship=particulars(trial.ballast), instruments={"shaft_power": "1 %"})
        (folder / f"trial_{seed}.yaml").write_text(text, encoding="utf-8")


def medians(commands, repeats):
    """Taken in turns, so that a busy moment slows all alike."""
    times = [[measured(command).seconds for command in commands] for _ in range(repeats + 1)]
    return [statistics.median(column) for column in zip(*times[1:])]


def main(folder, quick):
    single = {
        "`--help`": ["--help"],
        "`run` of `pate_02.yaml`, in format 1 with the joint fit": ["run", format_1.JOINT_PATE],
        "the same in format 3": ["run", SAMPLES / "pate_02.yaml"],
        "`run` of `simulated_ballast.yaml`, with a whole clause": ["run", SAMPLES / "simulated_ballast.yaml"],
        "`plan` on board": ["plan", SAMPLES / "simulated_on_board.yaml"],
        "`plan` for a `--radius` out of reach": ["plan", SAMPLES / "simulated_plan.yaml", "--radius", "0.02kn"],
    }
    floor, *times = medians([FLOOR, *([*PROGRAM, *arguments] for arguments in single.values())], 21)
    print(f"| work | time | ratio |\n| --- | --- | --- |\n| floor | {floor:.2f} s | |")
    for name, seconds in zip(single, times):
        print(f"| {name} | {seconds:.2f} s | {seconds / floor:.2f} × floor |")
    batch = [*PROGRAM, "batch", "--jobs", "2", "--csv", folder / "rows.csv"]
    write_whole_files(folder / "whole", range(200))
    floor, whole = medians([FLOOR, [*batch, folder / "whole"]], 3)
    print(f"| `batch` of 200 whole trial files, two cores | {whole:.1f} s | {whole / floor:.1f} × floor |", flush=True)
    write_archive(folder / "archive" / "first", range(2000))
    in_format_1 = [*batch, folder / "archive"]
    later = [[*in_format_1, "--set", f"format={number}"] for number in (2, 3)]
    floor, small, *times = medians([FLOOR, in_format_1, *later], 3)
    print(f"| `batch` of 2,000 trials in format 1, two cores | {small:.1f} s | {small / floor:.1f} × floor |")
    for number, seconds in zip((2, 3), times):
        print(f"| the same in format {number} | {seconds:.1f} s | {seconds / floor:.1f} × floor |", flush=True)
    if not quick:
        write_archive(folder / "archive" / "more", range(2000, 20_000))
        seconds, memory = measured(in_format_1)
        print(f"| 20,000 trials | {seconds:.0f} s | {seconds / small:.1f} × 2,000; {memory:.0f} MB a process |")


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        main(Path(scratch), "--quick" in sys.argv)
