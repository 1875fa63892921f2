"""How well the runs of simulated days are found: python -m tests.benchmarks.logs [DAYS]

With --speed instead: long logs, against numpy.loadtxt.
"""

import statistics
import sys
import tempfile
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ..simulation.cases import FLAT
from ..simulation.logs import LIVELY, as_csv, log_rows, sail_day, stamp, steady_speed, true_elasticity, with_lag
from ..simulation.nmea import nmea
from ..simulation.samples import SHIP
from ..simulation.ship import KNOT, random_ship
from ..simulation.trials import Day, random_day, trial_text
from ..support import PROGRAM, SAMPLES, column, document
from .processes import measured
from .tables import print_table, summary

LONG_LEGS = {"sea": LIVELY, "run": 1100}
CASES = {
    "steady wind": {"gusts": 0.0},
    "gusts": {},
    "gusts, a sample in 10 s": {"every": 10},
    "eddies and a wandering wake too, long legs": LONG_LEGS,
    "the same, with a lag of 40 s": LONG_LEGS | {"lag": 40},
}
SIZES = (1_000_000, 4_000_000)
LOADTXT = "import numpy, sys; numpy.loadtxt(sys.argv[1], delimiter=',', skiprows=1, usecols=range(1, 7))"


def write_long_log(path, count):
    """One simulated day at 1 Hz, again and again."""
    header, *rows = log_rows(sail_day(SHIP, Day()))
    tails = [",".join(row[1:]) for row in rows]
    with open(path, "w", encoding="utf-8") as stream:
        stream.write(as_csv([header]))
        stream.writelines(f"{stamp(second)},{tails[second % len(tails)]}\n" for second in range(count))


def write_day_of_nmea(folder):
    """A day at 1 Hz with five sentences a second, beside the shaft meter's file."""
    rows = log_rows(sail_day(SHIP, Day()))
    day = [[stamp(second), *rows[1 + second % (len(rows) - 1)][1:]] for second in range(86_400)]
    (folder / "bridge.nmea").write_text(nmea(day, ("RMC", "VTG", "HDT", "MWV")), encoding="utf-8")
    (folder / "shaft.csv").write_text(as_csv([[row[0], row[3], row[4]] for row in (rows[0], *day)]), encoding="utf-8")
    return folder / "bridge.nmea", folder / "shaft.csv"


def speed(folder):
    path, trial = folder / "log.csv", SAMPLES / "simulated_trim_deep.yaml"
    commands = {
        "`reduce --out`": ["reduce", path, "--out", folder / "runs.csv"],
        "`monitor --average 10min --csv`": ["monitor", trial, path, "--average", "10min", "--csv", folder],
    }
    baseline = [sys.executable, "-c", LOADTXT, path]
    every_sample = {"`monitor --csv`, every sample": ["monitor", trial, path, "--csv", folder]}
    print("| command | rows | time | × loadtxt | memory |\n| --- | --- | --- | --- | --- |")
    for count in SIZES:
        write_long_log(path, count)
        for name, arguments in (commands | every_sample if count == SIZES[0] else commands).items():
            turns = [(measured(baseline).seconds, *measured([*PROGRAM, *arguments])) for _ in range(5)]
            floor, seconds, memory = map(statistics.median, zip(*turns))
            print(f"| {name} | {count:,} | {seconds:.1f} s | {seconds / floor:.1f} | {memory:.0f} MB |", flush=True)
    seconds, memory = measured([*PROGRAM, "reduce", *write_day_of_nmea(folder)])
    print(f"| `reduce` of a day of NMEA | 432,000 sentences | {seconds:.1f} s | | {memory:.0f} MB |")


class Outcome(NamedTuple):
    runs: np.ndarray  # the error of each run's speed over ground, in kn
    error: float  # of the speed at 75 % power, in kn
    radius: float
    shortest: float  # run, in s
    is_ok: bool
    slope_error: float  # of the elasticity from the approaches, as a share; NaN where they were not used
    slope_radius: float


def write_day(folder, ship, log, every=1):
    (folder / "log.csv").write_text(as_csv(log_rows(log, every)), encoding="utf-8")
    trial = trial_text(ship, [], format=3, **FLAT)
    (folder / "trial.yaml").write_text(trial[: trial.index("runs: |")] + "log: log.csv\n", encoding="utf-8")
    return folder / "trial.yaml"


def errors_of_day(folder, seed, every=1, lag=0, **case):
    random = np.random.default_rng([8, seed])
    ship, day = random_ship(random), random_day(random)
    log = with_lag(sail_day(ship, day, seed=seed, **case), lag)
    path = write_day(folder, ship, log, every)
    found, result = document("reduce", path), document("run", path, exit_code=None)
    truths = [steady_speed(ship, day, log, log.seconds[0] + elapsed) / KNOT for elapsed in column(found, "elapsed_s")]
    speed, radius = (result["contract"][key] or np.nan for key in ("speed_kn", "speed_radius_kn"))
    slope = result["approaches"] or {"elasticity": np.nan, "elasticity_radius": np.nan}
    return Outcome(
        np.array(column(found, "speed_over_ground_kn")) - truths,
        speed - ship.speed_at(0.75 * ship.full_power) / KNOT,
        radius,
        min(column(found, "duration_s")),
        result["status"] == "ok",
        slope["elasticity"] / true_elasticity(ship) - 1,
        slope["elasticity_radius"] / true_elasticity(ship),
    )


def accuracy(folder, days, **case):
    runs, *figures = zip(*(errors_of_day(folder, seed, **case) for seed in range(days)))
    errors, radii, shortest, is_ok, slope_errors, slope_radii = map(np.array, figures)
    off = np.abs(np.concatenate(runs))
    has_slope = np.isfinite(slope_errors)
    return {
        "days with all ten runs found [%]": 100 * np.mean([len(day) == 10 for day in runs]),
        "days whose runs all last ten minutes [%]": 100 * np.mean(shortest >= 600),
        "days with no warning [%]": 100 * is_ok.mean(),
        "runs within 0.02 kn [%]": 100 * np.mean(off < 0.02),
        "largest error of a run [kn]": off.max(),
        **{f"at 75 % power: {name}": value for name, value in summary(errors).items()},
        "at 75 % power: median radius [kn]": np.nanmedian(radii),
        "intervals that cover the truth [%]": 100 * np.mean(np.abs(errors) <= radii),
        "days whose approaches were used [%]": 100 * has_slope.mean(),
        "of those, elasticity within 12 % [%]": 100 * np.mean(np.abs(slope_errors[has_slope]) < 0.12),
        "of those, elasticity covered [%]": 100 * np.mean((np.abs(slope_errors) <= slope_radii)[has_slope]),
    }


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as scratch:
        if "--speed" in sys.argv:
            speed(Path(scratch))
        else:
            count = int(sys.argv[1]) if len(sys.argv) > 1 else 100
            print_table({name: accuracy(Path(scratch), count, **case) for name, case in CASES.items()})
