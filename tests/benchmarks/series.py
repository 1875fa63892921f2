"""`compare --together` and a sister's priors on simulated series: python -m tests.benchmarks.series [SERIES]"""

import sys
import tempfile
from pathlib import Path

import numpy as np

from ..simulation.series import sister_series, trim_series
from ..simulation.ship import KNOT
from ..support import document
from .tables import print_rows


def written(folder, members):
    paths = [Path(folder, f"{number}.yaml") for number in range(len(members))]
    for path, (_, text) in zip(paths, members):
        path.write_text(text, encoding="utf-8")
    return paths


def together(members):
    """The section of the JSON, and each trial's true ln P at its speed."""
    with tempfile.TemporaryDirectory() as folder:
        found = document("compare", *written(folder, members), "--together")["together"]
    return found, np.log([ship.steady(found["speed_kn"] * KNOT)[1] for ship, _ in members])


def differences(found, truths):
    """For each difference: its error and radius, and those from separate fits, in %."""
    return [
        (
            *(row["difference_percent"] - truth, row["difference_radius_percent"]),
            *(row["separate_difference_percent"] - truth, row["separate_difference_radius_percent"]),
        )
        for row, truth in zip(found["trials"], 100 * np.expm1(truths))
        if row["difference_percent"] is not None
    ]


def summary(rows, unit="%"):
    error, radius, error_alone, radius_alone = np.abs(np.array(rows)).T
    return {
        "covered [%]": 100 * np.mean(error <= radius),
        f"median error [{unit}]".replace("[%]", "in %"): np.median(error),
        f"median radius [{unit}]".replace("[%]", "in %"): np.median(radius),
        "alone: covered [%]": 100 * np.mean(error_alone <= radius_alone),
        "alone: median error": np.median(error_alone),
        "alone: median radius": np.median(radius_alone),
        "narrower by [%]": 100 * (1 - np.median(radius / radius_alone)),
    }


def trims(seeds, **how):
    rows, covers = [], []
    for seed in seeds:
        members, ship_at = trim_series(seed, **how)
        found, logs = together(members)
        rows += differences(found, logs - logs[0])
        tried = np.linspace(found["trials"][0]["trim_m"], found["trials"][-1]["trim_m"], 41)
        best = tried[np.argmin([ship_at(trim).steady(found["speed_kn"] * KNOT)[1] for trim in tried])]
        covers.append(found["best_trim"]["lowest_m"] - 0.025 <= best <= found["best_trim"]["highest_m"] + 0.025)
    return summary(rows) | {"best trim covered [%]": 100 * np.mean(covers)}


def sisters(seeds, odd=0.0):
    rows, last, others = [], [], []
    for seed in seeds:
        found, logs = together(sister_series(seed, odd=odd))
        rows += differences(found, logs - (logs.sum() - logs) / (len(logs) - 1))
        named = [row["stands_out"] for row in found["trials"]]
        last.append(named[-1])
        others.append(any(named[:-1]))
    return summary(rows) | {"the last stands out [%]": 100 * np.mean(last), "another does [%]": 100 * np.mean(others)}


def next_ship(seeds, double_runs):
    """The second ship's speed, with the first one's trial as her priors and without."""
    rows = []
    for seed in seeds:
        members = [sister_series(seed, 1, 5)[0], sister_series(seed, 2, double_runs)[1]]
        with tempfile.TemporaryDirectory() as folder:
            first, second = written(folder, members)
            answers = [
                document("run", second, *how)["contract"] for how in ([f"--set=conventions.priors.from={first}"], [])
            ]
        truth = members[1][0].speed_at(answers[0]["agreed_power_kw"] * 1e3) / KNOT
        rows.append([value for one in answers for value in (one["speed_kn"] - truth, one["speed_radius_kn"])])
    return summary(rows, "kn")


if __name__ == "__main__":
    seeds = range(int(sys.argv[1]) if len(sys.argv) > 1 else 200)
    print_rows("three trims", {"two double runs each": trims(seeds), "one each": trims(seeds, settings=(0.75,))})
    print_rows("four sisters", {"alike": sisters(seeds), "the last with 8 % more drag": sisters(seeds, 0.08)})
    print_rows("priors from a sister", {f"{count} double runs": next_ship(seeds, count) for count in (2, 3)})
