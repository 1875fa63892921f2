"""Spoils trial files and logs at random, and runs the commands on them: python -m tests.benchmarks.mutation [COUNT]

Whatever the input, a command must end with one of its exit codes, in time, with no traceback and no NaN.
"""

import faulthandler
import json
import multiprocessing
import os
import random
import re
import sys
import tempfile
import traceback
import warnings
from collections import Counter
from functools import cache
from pathlib import Path

from ..simulation.logs import as_csv, log_rows, sail_day
from ..simulation.nmea import nmea
from ..simulation.ship import Ship
from ..simulation.trials import Day
from ..support import ROOT, SAMPLES, command

MOST_SECONDS = 60  # a case takes a thousandth of that
_NUMBER = re.compile(r"-?\d+(?:\.\d+)?")
_VALUES = (
    *("", "0", "-1", "1e-9", "1e9", "1e308", "1e999", "-0", "nan", "inf", "-inf", "999999", "0.0001", "1,5", "1.2.3"),
    *("12:61", "24:00", "2026-02-30", "n/a", "#DIV/0!", "~", "[]", "{}", "[1, 2]", "{a: b}", "true", "'", '"', "*x"),
    *("5 kn", "5 %", "5 ± 1", "5 ± 0", "٣", "１２", "\0", "\t", "馬力", "-", "102.3", "360"),
)
_WORDS = ("kn", "m/s", "kW", "MW", "PS", "rpm", "Hz", "deg", "rad", "°T", "m", "t", "joint", "staged", "snnm", "tide")
_SETTINGS = (
    *("conventions.fit=joint", "conventions.fit=staged", "ship.pitch=controllable", "ship.shafts=2", "contract="),
    *("conventions.current=none", "instruments.shaft_power=1 %", "conventions.priors.from=simulated_sisters_1.yaml"),
    *("traditional.waves=snnm", "conventions.priors=particulars", "sea=", "at_wind.speed=8 m/s"),
)
TRIALS = {
    "pate_02.yaml": ("run", "check", "plan", "traditional"),
    "pate_02_as_published.yaml": ("run", "audit"),
    "iso_15016_example.yaml": ("run", "audit", "batch"),
    "simulated_particulars.yaml": ("run", "traditional", "plan"),
    "simulated_six_runs.yaml": ("run", "plan"),
    "simulated_trim_light.yaml": ("run", "check"),
    "simulated_plan.yaml": ("plan",),
    "simulated_on_board.yaml": ("plan", "run"),
    "simulated_trims_2.yaml": ("compare simulated_trims_1.yaml simulated_trims_3.yaml --together",),
    "simulated_sisters_2.yaml": ("compare simulated_sisters_1.yaml --together", "run"),
    "every_key.yaml": ("run", "traditional", "audit"),
    "new_keys.yaml": ("run", "traditional", "plan"),
    "saw_tooth.yaml": ("quasi-steady",),
    "logged.yaml": ("run",),
}
LOGS = {
    "log.csv": ("reduce", "monitor simulated_trim_deep.yaml"),
    "shaft.csv": ("reduce", "reduce bridge.nmea"),
    "bridge.nmea": ("reduce shaft.csv", "monitor simulated_trim_deep.yaml shaft.csv"),
}


@cache
def originals():
    """A folder with every file as it should be."""
    folder = tempfile.TemporaryDirectory()
    for path in (*SAMPLES.glob("*.yaml"), *ROOT.glob("tests/released/*/*.*")):
        Path(folder.name, path.name).write_bytes(path.read_bytes())
    rows = log_rows(sail_day(Ship(), Day(), (0.5, 0.9)), every=30)
    Path(folder.name, "bridge.nmea").write_text(nmea(rows[1:]), encoding="ascii")
    Path(folder.name, "shaft.csv").write_text(as_csv(rows), encoding="ascii")
    return folder


def _changed_number(text, chance):
    factor = chance.choice((0, -1, 0.001, 0.1, 0.5, 0.9, 1.05, 2, 10, 1000))
    return chance.choice((f"{float(text) * factor:.6g}", chance.choice(_VALUES)))


def _replace_one(pattern, text, chance, new):
    found = chance.choice(list(re.finditer(pattern, text)) or [None])
    return text if found is None else text[: found.start()] + new(found[0]) + text[found.end() :]


def _column(lines, chance):
    """One column of a table's rows is scaled, or made constant, from some row on."""
    column, factor, value = chance.randrange(8), chance.choice((0, -1, 0.001, 0.514, 60, 1000)), chance.choice(_VALUES)
    is_constant, first = chance.random() < 0.4, chance.choice((0, chance.randrange(len(lines))))
    for row in range(first, len(lines)):
        if len(cells := lines[row].split(",")) > max(column, 4) and _NUMBER.fullmatch(cell := cells[column].strip()):
            cells[column] = cells[column].replace(cell, value if is_constant else f"{float(cell) * factor:.6g}")
            lines[row] = ",".join(cells)


def mutated(text, chance):
    lines, kind = text.split("\n"), chance.random()
    one, other = sorted(chance.randrange(len(lines)) for _ in range(2))
    if kind < 0.45:
        return _replace_one(_NUMBER, text, chance, lambda number: _changed_number(number, chance))
    if kind < 0.53:
        return _replace_one(r"[A-Za-z_/]+", text, chance, lambda _: chance.choice(_WORDS))
    if kind < 0.6:
        return _replace_one(r"(?<=: ).+", text, chance, lambda _: chance.choice(_VALUES))
    if kind < 0.66:
        return _replace_one(r"(?s).", text, chance, lambda _: chance.choice(("", *',;:.- \n"[{#é')))
    if kind < 0.69:
        return text[: chance.randrange(len(text) + 1)]
    if kind < 0.81:
        _column(lines, chance)
    elif kind < 0.93:
        del lines[one : other + 1 if chance.random() < 0.3 else one + 1]
    elif kind < 0.97:
        lines.insert(one, lines[chance.choice((one, other))])
    else:
        lines[one], lines[other] = lines[other], lines[one]
    return "\n".join(lines)


def case(seed):
    """The spoilt file's name and text, and the command's words."""
    chance = random.Random(seed)
    name, jobs = chance.choice(list((LOGS if chance.random() < 0.2 else TRIALS).items()))
    text = Path(originals().name, name).read_text(encoding="utf-8")
    for _ in range(chance.choice((1, 1, 2, 3))):
        text = mutated(text, chance)
    words = [*chance.choice(jobs).split(), spoilt := f"spoilt{Path(name).suffix}"]
    if name in TRIALS and chance.random() < 0.3:
        words.append(f"--set={chance.choice(_SETTINGS)}")
    styles = {"batch": ("--jsonl", "--strict"), "check": ("--json", "--strict")}
    return spoilt, text, [*words, chance.choice(styles.get(words[0], ("--json", "--full", "--strict")))]


def outcome(seed):
    """The exit code, or else what went wrong."""
    name, text, words = case(seed)
    before = os.getcwd()
    os.chdir(originals().name)
    try:
        Path(name).write_text(text, encoding="utf-8")
        with warnings.catch_warnings(action="error", category=RuntimeWarning):
            result = command(*words, exit_code=None)
        if "--json" in words and result.stdout:
            json.loads(result.stdout, parse_constant=lambda constant: 1 / 0)
    except Exception as error:
        place = traceback.extract_tb(error.__traceback__)
        last = [frame for frame in place if "site-packages" not in frame.filename][-1]
        return f"{type(error).__name__} in {Path(last.filename).name}:{last.lineno}"
    finally:
        os.chdir(before)
    # A message may quote what was typed.
    if not re.search(r"(?i)\b(nan|inf)\b", text) and (found := re.search(r"(?i).{0,30}\b(nan|inf)\b", result.output)):
        return f"printed {_NUMBER.sub('9', found[0])!r}"
    return "internal error" if "Internal error" in result.output else result.exit_code


def _watched(seed):
    faulthandler.dump_traceback_later(MOST_SECONDS, exit=True, file=sys.__stderr__)
    return outcome(seed)


if __name__ == "__main__":
    seeds, counts, first = range(int(sys.argv[1]) if len(sys.argv) > 1 else 100_000), Counter(), {}
    with multiprocessing.Pool() as pool:
        outcomes = pool.imap(_watched, seeds)
        for seed in seeds:
            counts[found := outcomes.next(2 * MOST_SECONDS)] += 1
            if first.setdefault(found, seed) == seed and found not in range(4):
                print(f"seed {seed}: {found}", flush=True)
    print({found: counts[found] for found in sorted(counts, key=str)})
    sys.exit(not counts.keys() <= set(range(4)))
