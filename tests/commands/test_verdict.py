"""One verdict, in every command and output."""

import pytest

from .. import format_1
from ..support import command, document, evaluated, finding, one_line, read_csv

BALLAST = format_1.JOINT_PARTICULARS  # she makes 14.4 kn on trial, and 14.1 at the contract draught
BETWEEN = ["--set", "contract.speed=14.28kn", "--set", "contract.power=6400kW"]


def test_the_contract_draught_decides_in_every_output(tmp_path):
    result = document("run", BALLAST, *BETWEEN, "--csv", tmp_path)
    converted = result["contract_draught"]
    assert result["contract"]["verdict"] == converted["verdict"] == "not-met"
    assert result["contract"]["margin_kn"] > 0 > converted["margin_kn"] == pytest.approx(converted["speed_kn"] - 14.28)
    (answer,) = read_csv(tmp_path / "answer.csv")
    assert (answer["verdict"], float(answer["speed_kn"])) == ("not-met", converted["speed_kn"])
    command("batch", BALLAST, *BETWEEN, "--csv", tmp_path / "rows.csv")
    assert read_csv(tmp_path / "rows.csv")[0]["verdict"] == "not-met"
    assert document("traditional", BALLAST, *BETWEEN)["contract"]["verdict"] == "not-met"
    text = one_line(command("run", BALLAST, *BETWEEN).stdout)
    assert text.count("Contract 14.28 kn:") == 1
    assert "not met at the contract draught, margin -" in text


@pytest.mark.parametrize("words", [["run"], ["batch"], ["traditional"], ["plan"], ["compare", BALLAST]])
def test_strict_goes_by_the_contract_draught(words):
    command(*words, BALLAST, "--set", "contract.speed=13.8", "--strict")
    command(*words, BALLAST, *BETWEEN, "--strict", exit_code=3)


def test_another_verdict_at_the_trial_draught_is_no_doubt():
    result = evaluated(BALLAST)
    assert (result["status"], finding(result, "verdicts-differ")["severity"]) == ("ok", "note")
    assert (
        result["contract_draught"]["speed_kn"] == document("traditional", BALLAST)["side_by_side"][1]["joint_speed_kn"]
    )
    assert "6500 * " in one_line(command("batch", BALLAST).stdout)
    assert evaluated(format_1.PATE)["contract_draught"] is None


def test_a_narrow_margin_is_that_at_the_contract_draught():
    sure = {"conventions.fit": "staged"}
    converted = evaluated(BALLAST, **sure)["contract_draught"]
    speed = converted["speed_kn"] - (converted["speed_radius_kn"] + 0.04) / 2
    result = evaluated(BALLAST, **sure, **{"contract.speed": speed})
    assert finding(result, "narrow-margin")["value"] == pytest.approx(converted["speed_kn"] - speed)
