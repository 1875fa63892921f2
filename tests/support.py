"""What many tests need: the samples, the command, and ways into a JSON document."""

import csv
import json
import sys
from pathlib import Path

from click.testing import CliRunner

import trialeval
from trialeval.cli import cli

ROOT = Path(__file__).parents[1]
SAMPLES = ROOT / "sample_trials"
PATE = SAMPLES / "pate_02.yaml"
ALL_RUNS = SAMPLES / "pate_02_all_runs.yaml"
AS_PUBLISHED = SAMPLES / "pate_02_as_published.yaml"
ISO = SAMPLES / "iso_15016_example.yaml"
DEEP, LIGHT = SAMPLES / "simulated_trim_deep.yaml", SAMPLES / "simulated_trim_light.yaml"
LOG, LOGGED = SAMPLES / "simulated_log.csv", SAMPLES / "simulated_logged_trial.yaml"
SHIP_TEST, MODEL_TEST = SAMPLES / "simulated_quasi_steady.yaml", SAMPLES / "simulated_quasi_steady_model.yaml"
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
