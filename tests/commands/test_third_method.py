"""`conventions.fit: traditional`: the chain takes the same way through every command as the rational fits."""

import pytest

from ..render.test_report import Report
from ..support import SAMPLES, codes, command, document, evaluated, finding, read_csv

FULL = SAMPLES / "simulated_particulars.yaml"
TRUE_SPEED = 14.114
FLAG = "--set=conventions.fit=traditional"


@pytest.fixture(scope="module")
def result():
    return document("run", FULL, FLAG)


def test_it_finds_the_true_speed_and_agrees_with_the_traditional_command(result):
    own = result["contract"]
    assert own["speed_kn"] == pytest.approx(TRUE_SPEED, abs=0.03)
    view = document("traditional", FULL)
    assert own["speed_kn"] == pytest.approx(view["contract"]["speed_kn"])
    assert own["speed_radius_kn"] == pytest.approx(view["contract"]["speed_radius_kn"])


def test_it_has_the_same_steps_and_is_priced_as_a_choice(result):
    steps = result["trial_condition"]["steps"]
    assert [step["step"] for step in steps if step["change_kn"]] == ["current", "wind", "sea", "curve"]
    (choice,) = [one for one in result["choices"] if one["key"] == "conventions.fit"]
    by_joint_fit = evaluated(FULL)["contract"]["speed_kn"]
    assert choice["change_kn"] == pytest.approx(result["contract"]["speed_kn"] - by_joint_fit)


def test_its_report_can_be_signed_and_verified(tmp_path):
    command("run", FULL, FLAG, "--report", tmp_path / "report.html")
    signed = Report(tmp_path / "report.html").text.partition("For the yard")[0]
    assert "traditional method" in signed and "No conformity to a standard is claimed" in signed
    assert document("verify", tmp_path / "report.html")["holds"]


@pytest.mark.parametrize(("flags", "deciding"), [([], "The joint fit"), ([FLAG], "The traditional method")])
def test_the_report_shows_both_methods_whichever_decides(tmp_path, result, flags, deciding):
    command("run", FULL, *flags, "--report", tmp_path / "report.html")
    both = Report(tmp_path / "report.html").text.partition(
        "The rational and the traditional method, correction by correction"
    )[2]
    for one in (result, evaluated(FULL)):
        wind = next(step for step in one["trial_condition"]["steps"] if step["step"] == "wind")
        assert f"{wind['change_kn']:+.2f}" in both.partition("Both start")[0]
        assert f"{one['contract']['speed_kn']:.2f} ±" in both
    assert f"{deciding} decides" in both


def test_without_the_particulars_the_report_says_what_the_comparison_needs(tmp_path):
    command("run", SAMPLES / "simulated_ballast.yaml", "--report", tmp_path / "report.html")
    assert "The traditional method needs ship.wind_coefficients" in Report(tmp_path / "report.html").text


def test_batch_and_compare_take_it(tmp_path, result):
    command("batch", FULL, FLAG, "--csv", tmp_path / "all.csv")
    assert float(read_csv(tmp_path / "all.csv")[0]["speed_kn"]) == pytest.approx(result["contract"]["speed_kn"])
    other = tmp_path / "other.yaml"
    other.write_text(FULL.read_text(encoding="utf-8").replace("750 m2", "600 m2"), encoding="utf-8")
    speeds = [one["speed_kn"] for one in document("compare", FULL, other, FLAG)["speeds"]]
    assert speeds[0] == pytest.approx(result["contract"]["speed_kn"]) and speeds[1] < speeds[0] - 0.01


def test_a_misprint_is_named_although_the_method_has_no_test_for_it(write):
    spoilt = write(FULL.read_text(encoding="utf-8").replace("6631.5", "6131.5"))
    assert "outlier" in codes(document("run", spoilt, FLAG))


@pytest.mark.parametrize("height", [1.8, 2.2])
def test_the_chain_has_an_interval_where_a_changed_input_leaves_a_run_no_power(write, height):
    """The runs were sailed in waves of 1 m, so the answer is too high, and the interval has to reach back that far."""
    rough = write(FULL.read_text(encoding="utf-8").replace("\n  1.0, ", f"\n  {height}, "))
    found = document("traditional", rough)["trial_condition"]
    assert 0.15 < found["speed_kn"] - 14.397 < found["speed_radius_kn"] < 1


def test_waves_that_it_cannot_correct_for_are_a_warning_with_their_size():
    without = evaluated(FULL, **{"conventions.fit": "traditional", "ship.beam": None})
    found = finding(without, "weather-left-in")
    sea = next(step for step in evaluated(FULL)["trial_condition"]["steps"] if step["step"] == "sea")
    assert found["severity"] == "warning" and "ship.beam" in found["message"]
    assert found["value"] == pytest.approx(sea["change_kn"], abs=0.02)
