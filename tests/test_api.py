"""The Python interface."""

import csv
import re
import warnings

import numpy as np
import pytest
import yaml

import trialeval

from .support import ROOT, SAMPLES, document, evaluated

BALLAST = SAMPLES / "simulated_ballast.yaml"
MAPPING = yaml.safe_load(BALLAST.read_text(encoding="utf-8"))
HEADER, *CELLS = csv.reader(MAPPING["runs"].splitlines(), skipinitialspace=True)
ROWS = [[row[0], *map(float, row[1:])] for row in CELLS]
COLUMNS = dict(zip(HEADER, map(np.array, zip(*ROWS))))


class Frame:
    """As much of a DataFrame as is used."""

    columns = (*HEADER, "remark")

    def __getitem__(self, name):
        return COLUMNS.get(name, ["calm, so far", *[float("nan")] * 9])


@pytest.mark.parametrize(
    "table",
    [
        [HEADER, *ROWS],
        [dict(zip(HEADER, row)) for row in ROWS],
        COLUMNS,
        Frame(),
        np.rec.fromrecords(ROWS, names=HEADER),
    ],
)
def test_a_mapping_gives_what_its_file_gives(table):
    found = trialeval.evaluate(trialeval.load(MAPPING | {"runs": table}))
    contract = evaluated(BALLAST)["contract"]
    assert (found.speed_kn, found.speed_radius_kn) == (contract["speed_kn"], contract["speed_radius_kn"])
    assert found.verdict == "not-met"


def test_a_fault_in_a_mapping_has_its_place():
    rows = [list(row) for row in ROWS]
    rows[2][3] = "fast"
    with pytest.raises(trialeval.InputError, match=r"the mapping, runs, row 3: shaft_speed"):
        trialeval.load(MAPPING | {"runs": [HEADER, *rows]})


def test_an_evaluation_prints_its_answer_gives_its_curve_and_writes_its_report(tmp_path):
    mapping = MAPPING | {"runs": COLUMNS, "exclude": [{"runs": [1, 2], "reason": "a test"}]}
    found = trialeval.evaluate(trialeval.load(mapping))
    assert f"{found.speed_kn:.2f} ± {found.speed_radius_kn:.2f} kn" in str(found)
    at_answer, far = found.curve([found.speed_kn, 25])
    assert at_answer["power_kw"] == pytest.approx(found.to_dict()["contract"]["agreed_power_kw"])
    assert (at_answer["extrapolated"], far["extrapolated"], far["power_kw"]) == (False, True, None)
    found.write_report(tmp_path / "report.html")
    assert document("verify", tmp_path / "report.html")["answer"]["speed_kn"] == found.speed_kn


def test_only_the_rules_tell_the_formats_apart():
    comparing = re.compile(r"\.format\b *(==|!=|<|>|in )")
    sources = (ROOT / "trialeval").rglob("*.py")
    assert [path.name for path in sources if comparing.search(path.read_text(encoding="utf-8"))] == []
    assert comparing.search("if trial.format > 1:")


def test_no_warning_of_numpy_reaches_the_caller():
    overrides = {"ship.load_variation.power": -1, "ship.propulsive_efficiency": 0.7, "contract.speed": "8 kn"}
    with warnings.catch_warnings():
        warnings.simplefilter("error")
        evaluation = trialeval.evaluate(trialeval.load(SAMPLES / "simulated_ballast.yaml", overrides=overrides))
        assert "Speed at 6586 kW" in repr(evaluation)
        assert evaluation.to_dict()["contract"]["speed_kn"] == evaluation.speed_kn
