"""The ship against her model tests: her loading, C_P and C_N, and what else comes from the tests."""

import numpy as np
import pytest

from ..simulation.ballast import BallastTrial
from ..support import SAMPLES, codes, command, document, evaluated, finding, read_csv

SAMPLE = SAMPLES / "simulated_ballast.yaml"
TEXT = SAMPLE.read_text(encoding="utf-8")
WITHOUT_DISPLACEMENT = TEXT.replace("    displacement: 35481 m3\n", "")


@pytest.fixture(scope="module")
def sample():
    return evaluated(SAMPLE)


def test_a_light_ship_is_corrected_to_the_displacement_of_the_test(sample):
    light = evaluated(SAMPLE, **{"trial.displacement": "33361 t"})  # 8 % less
    (step,) = [one for one in light["contract"]["steps"] if one["step"] == "displacement"]
    assert step["change_kn"] == pytest.approx(-15.05 * 0.0556 / 3.9, abs=0.02)  # P × 0.92^(−2/3), on P ∝ V^3.9
    assert light["contract"]["speed_kn"] < sample["contract"]["speed_kn"] - 0.2


def test_an_open_displacement_is_said_with_its_worth_and_warns_where_there_is_an_agreement(write):
    path = write(WITHOUT_DISPLACEMENT)
    alone = finding(document("run", path), "displacement-open")
    assert (alone["severity"], alone["value"]) == ("note", pytest.approx(14.3 * 0.00667 / 3.6, abs=0.004))
    assert finding(document("run", path, "--agreed", path), "displacement-open")["severity"] == "warning"


@pytest.mark.parametrize(
    "aft, fore, words",
    [("7.7 m", "6.1 m", "mean draught on trial is 6.90 m"), ("8.5 m", "5.9 m", "trim by the stern is 2.60 m")],
)
def test_another_loading_than_the_tests_is_a_warning(aft, fore, words):
    found = finding(evaluated(SAMPLE, **{"trial.draught_aft": aft, "trial.draught_fore": fore}), "model-test")
    assert words in found["message"] and found["severity"] == "warning"


def test_draughts_within_their_reading_pass():
    assert "model-test" not in codes(
        evaluated(SAMPLE, **{"trial.draught_aft": "8.08 m", "trial.draught_fore": "6.35 m"})
    )


def test_a_test_for_another_draught_than_the_contracts_gives_no_verdict():
    result = evaluated(SAMPLE, **{"contract.draught": "12.5 m"})
    assert "is for 11 m" in finding(result, "model-test")["message"]
    assert result["contract"]["verdict"] == "undecided"


def test_the_eedi_warns_of_what_it_cannot_correct(result_of, sample):
    assert "eedi" not in codes(sample)
    assert "displacement" in finding(result_of(WITHOUT_DISPLACEMENT), "eedi")["message"]
    without_temperature = result_of(TEXT, **{"trial.water_temperature": "", "contract.water_temperature": ""})
    assert "temperature" in finding(without_temperature, "eedi")["message"]


def test_cp_and_cn_find_how_hopeful_the_simulated_tank_was(result_of):
    found = [result_of(BallastTrial(seed).text())["correlation"] for seed in range(8)]
    for name, truth, most in (("cp", 1.03, 0.07), ("cn", 1.01, 0.02)):
        errors = np.array([one[name] - truth for one in found])
        radii = [one[f"{name}_radius"] for one in found]
        assert (np.abs(errors) < radii).sum() >= 7 and np.median(radii) < most


def test_cp_is_against_the_shaft_power_of_the_test(sample):
    as_brake = {f"model_tests.{name}_draught.power_at": "brake" for name in ("trial", "contract")}
    assert evaluated(SAMPLE, **as_brake)["correlation"]["cp"] == pytest.approx(sample["correlation"]["cp"] / 0.99)


def test_the_deciding_curve_is_exported(tmp_path, sample):
    command("run", SAMPLE, "--csv", tmp_path)
    rows = read_csv(tmp_path / "contract_curve.csv")
    speeds, powers = ([float(row[key]) for row in rows] for key in ("speed_kn", "power_kw"))
    contract = sample["contract"]
    assert np.interp(9000 * 0.85 * 0.99 / 1.15, powers, speeds) == pytest.approx(contract["speed_kn"], abs=0.02)
    assert float(read_csv(tmp_path / "answer.csv")[0]["cp"]) == pytest.approx(sample["correlation"]["cp"], abs=1e-4)
