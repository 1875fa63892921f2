"""The EEDI's own method, its sheet, and the table of the trial's conditions."""

import re

import pytest
import yaml

from ..analysis.test_editions import WIND
from ..ballast import BALLAST, trial_text
from ..support import PATE, codes, command, document, evaluated, finding, one_line

OWN = WIND | {"eedi.method": "traditional"}
FLAGS = [f"--set={key}={value}" for key, value in OWN.items()]


def test_the_joint_fit_settles_and_the_traditional_method_gives_the_reference_speed():
    both, joint = evaluated(BALLAST, **OWN), evaluated(BALLAST, **WIND)
    traditional = evaluated(BALLAST, **WIND, **{"conventions.fit": "traditional"})
    assert both["contract"] == joint["contract"]
    assert both["eedi"]["speed_kn"] == traditional["eedi"]["speed_kn"] != joint["eedi"]["speed_kn"]
    assert (both["eedi"]["method"], joint["eedi"]["method"]) == ("traditional", "agreed")


def test_the_corrections_add_up_from_the_gps_to_the_reference_speed():
    eedi = evaluated(BALLAST, **OWN)["eedi"]
    first, *steps = eedi["steps"]
    assert [step["step"] for step in steps[:2]] == ["current", "wind"]
    assert first["speed_kn"] + sum(step["change_kn"] for step in steps) == pytest.approx(eedi["speed_kn"])


def test_it_is_no_departure(write):
    agreed = write(trial_text(runs=None, sea=None, swell=None), "agreed.yaml")
    result = document("run", BALLAST, "--agreed", agreed, "--set=eedi.method=traditional")
    assert result["agreement"]["departures"] == []


def test_without_wind_coefficients_only_the_reference_speed_is_withheld():
    result = evaluated(BALLAST, **{"eedi.method": "traditional"})
    assert (result["eedi"]["speed_kn"], result["contract"]["verdict"]) == (None, "not-met")
    assert "ship.wind_coefficients" in finding(result, "eedi")["remedy"]


def test_init_writes_it_and_its_file_still_runs(tmp_path):
    path = tmp_path / "trial.yaml"
    command("init", path)
    assert yaml.safe_load(path.read_text("utf-8"))["eedi"] == {"method": "traditional"}
    result = document("run", path)
    assert result["eedi"] is None and "eedi" not in codes(result)


def test_the_conditions_by_hand():
    found = {one.pop("condition"): one for one in evaluated(BALLAST, **{"trial.draught_fore": "6.0 m"})["conditions"]}
    assert found["waves"] == {
        "value": pytest.approx(1.2806, abs=1e-4),
        "limit": pytest.approx(2.1213, abs=1e-4),
        "unit": "m",
        "holds": True,
    }
    assert (found["trim"]["value"], found["trim"]["limit"], found["trim"]["holds"]) == (pytest.approx(0.4), 0.2, False)
    assert (found["lowest_power"]["value"], found["lowest_power"]["holds"]) == (52, False)  # 4608/(9000 × 0.99)
    assert (found["double_runs"]["value"], found["duration"]["holds"]) == (5, None)
    assert {one["condition"]: one["holds"] for one in evaluated(PATE)["conditions"]}["displacement"] is None


def test_the_sheet_stands_alone_and_its_figures_are_checked(tmp_path):
    path = tmp_path / "report.html"
    result = document("run", BALLAST, *FLAGS, "--report", path)
    html = path.read_text("utf-8")
    sheet = html[html.index('<section class="sheet">') : html.index("<pre hidden")]
    text = one_line(re.sub("<[^>]+>", " ", sheet))
    for words in (
        "Simulated Carrier",
        "75 % of the MCR of 9000 kW",
        "11.00 m",
        "shaft generator",
        "no conformity",
        "For the verifier",
    ):
        assert words in text
    assert f"{result['eedi']['speed_kn']:.2f} ±" in text and "<svg" in sheet
    cells = [float(cell) for cell in re.findall(r'"eedi_runs\.1\.\w+_kw">([^<]+)', sheet)]
    assert sum(cells[:-1]) == pytest.approx(cells[-1], abs=3)
    command("verify", path)


def audited(reported, exit_code=0):
    return document("audit", BALLAST, *FLAGS[:-1], f"--set=reported={reported}", exit_code=exit_code)


def test_a_claim_within_our_interval_that_saves_money_is_a_warning():
    result = audited("{speed: 14.51 kn}")
    assert (result["reported"]["is_speed_within"], result["reported"]["penalty"]) == (True, 0)
    assert "the penalty from 100,000 USD to 0 USD" in finding(result, "reported-differs")["message"]
    assert "reported-differs" not in codes(audited("{speed: 14.38 kn}"))
    assert "the verdict from 'not met' to 'met'" in str(audited("{speed: 14.9 kn}")["findings"])


def test_their_corrections_stand_beside_both_of_our_methods():
    claim = "{speed: 14.6 kn, steps: {current: -0.3 kn, wind: 0.45 kn, waves: 0.1 kn}}"
    steps = {one["step"]: one for one in audited(claim)["reported"]["steps"]}
    ours = {one["step"]: one["change_kn"] for one in evaluated(BALLAST, **WIND)["trial_condition"]["steps"]}
    assert steps["wind"]["difference_kn"] == pytest.approx(0.45 - ours["wind"])
    assert steps["waves"]["joint_change_kn"] == pytest.approx(ours["sea"] + ours["swell"])
    assert steps["draught"]["reported_change_kn"] is None and steps["draught"]["traditional_change_kn"] < -0.5
    assert "for the wind differs most" in one_line(command("audit", BALLAST, f"--set=reported={claim}").stdout)
    assert "wind" in audited("{steps: {wnd: 0.1 kn}}", exit_code=2)["error"]
