"""What many tests need: the samples, the command, and ways into a JSON document."""

import csv
import json
import re
import sys
import tempfile
from pathlib import Path

from click.testing import CliRunner

import trialeval
from trialeval.cli import cli

ROOT = Path(__file__).parents[1]
SAMPLES = ROOT / "sample_trials"
_SCRATCH = tempfile.TemporaryDirectory()
STAGED = Path(_SCRATCH.name, "staged")  # the samples in format 1, whose agreed fit is the staged one
STAGED.mkdir()
for _sample in SAMPLES.iterdir():
    (STAGED / _sample.name).write_bytes(re.sub(rb"(?m)^format: 3\r?\n", b"", _sample.read_bytes()))
JOINT_PATE = Path(_SCRATCH.name, "pate_02.yaml")  # in format 1, with the joint fit
JOINT_PATE.write_bytes((STAGED / "pate_02.yaml").read_bytes() + b"conventions: {fit: joint}\n")
JOINT_PARTICULARS = Path(_SCRATCH.name, "simulated_particulars.yaml")
JOINT_PARTICULARS.write_bytes(
    (STAGED / JOINT_PARTICULARS.name).read_bytes().replace(b"water: polynomial", b"water: polynomial\n  fit: joint")
)
PATE = STAGED / "pate_02.yaml"
ALL_RUNS = STAGED / "pate_02_all_runs.yaml"
AS_PUBLISHED = STAGED / "pate_02_as_published.yaml"
ISO = STAGED / "iso_15016_example.yaml"
DEEP, LIGHT = STAGED / "simulated_trim_deep.yaml", STAGED / "simulated_trim_light.yaml"
LOG, LOGGED = STAGED / "simulated_log.csv", STAGED / "simulated_logged_trial.yaml"
SHIP_TEST, MODEL_TEST = STAGED / "simulated_quasi_steady.yaml", STAGED / "simulated_quasi_steady_model.yaml"
PATE_TEXT = PATE.read_text(encoding="utf-8")
PROGRAM = [sys.executable, "-m", "trialeval"]


def command(*arguments, exit_code=0, **options):
    result = CliRunner().invoke(cli, list(map(str, arguments)), catch_exceptions=False, **options)
    assert exit_code is None or result.exit_code == exit_code, result.output[:3000]
    return result


def document(*arguments, **options):
    return json.loads(command(*arguments, "--json", **options).stdout)


def evaluated(path, exclude=(), **overrides):
    return trialeval.evaluate(trialeval.load(path, overrides=overrides, exclude=exclude)).to_dict()


def column(result, key):
    return [run[key] for run in result["runs"] if run.get("used", True)]


def codes(result):
    return [finding["code"] for finding in result["findings"]]


def finding(result, code):
    (found,) = [finding for finding in result["findings"] if finding["code"] == code]
    return found


def read_csv(path):
    with open(path, encoding="utf-8-sig", newline="") as stream:
        return list(csv.DictReader(stream))


def one_line(text):
    return " ".join(text.split())
