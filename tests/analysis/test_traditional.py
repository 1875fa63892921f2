import re

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from .. import format_1
from ..benchmarks.traditional import error, in_real_weather
from ..render.test_report import Report
from ..simulation.samples import POWER, SHIP
from ..simulation.ship import KNOT
from ..support import PATE, codes, column, command, document, evaluated, finding, one_line, read_csv

FULL = format_1.FOLDER / "simulated_particulars.yaml"
SPEEDS = [13.60000, 12.29725, 14.65951, 13.51388, 15.23104, 15.03683, 15.75463, 16.33733]
POWERS = [5878.771, 7345.406, 9049.381, 11009.409]
ROWS = [[hour, 180 * (hour % 2), SPEEDS[hour], 80 + 6 * (hour // 2), POWERS[hour // 2]] for hour in range(8)]


def cross_check(rows, *flags, **options):
    table = "".join(f"  {', '.join(map(str, row))}\n" for row in rows)
    text = "ship: {propeller_diameter: 7}\ncontract: {power: 9049.381}\nruns: |\n  time, hdg, sog, rpm, power\n" + table
    return document("traditional", "-", *flags, input=text, **options)


def full(*settings, **options):
    return document("traditional", FULL, *(f"--set={setting}" for setting in settings), **options)


@given(order=st.permutations(range(8)))
def test_the_iterative_check_values_in_any_order_of_runs(order):
    result = cross_check([ROWS[index] for index in order])
    assert column(result, "speed_through_water_kn") == pytest.approx([13 + index // 2 for index in order], abs=1e-3)
    assert result["curve"]["exponent"] == pytest.approx(3.1, abs=0.005)
    assert (result["current_method"], result["contract"]["speed_kn"]) == ("iterative", pytest.approx(15, abs=1e-3))


def test_runs_need_not_alternate():
    rows = [list(row) for row in ROWS]
    for row, speed in ((rows[2], 14), (rows[3], 14), (rows[6], 16), (rows[7], 16)):
        row[1:3] = 180 - row[1], round(2 * speed - row[2], 5)
    assert column(cross_check(rows), "speed_through_water_kn") == pytest.approx(
        [13, 13, 14, 14, 15, 15, 16, 16], abs=2e-3
    )


def test_mean_of_means_below_eight_runs_and_over_four_runs_of_one_setting():
    rows = [[hour, 180 * (hour % 2), speed, 92, 9049.381] for hour, speed in enumerate([15.50, 14.25, 15.90, 14.05])]
    result = cross_check([*rows, [4, 0, 16, 98, 11000]])
    assert column(result, "speed_through_water_kn") == [15.0] * 4 + [None]
    assert (result["current_method"], finding(result, "unpaired")["runs"]) == ("mean_of_means", [5])
    assert result["contract"]["speed_kn"] == pytest.approx(15)


def test_the_iterative_method_says_when_it_fails():
    agreed = "--set=traditional.current=iterative"
    assert "underdetermined" in cross_check(ROWS[:6], agreed, exit_code=1)["error"]
    assert "underdetermined" in cross_check([[row[0] % 2, *row[1:]] for row in ROWS], agreed, exit_code=1)["error"]
    falling = [[*row[:4], POWERS[3 - row[0] // 2]] for row in ROWS]
    assert "does not converge" in cross_check(falling, agreed, exit_code=1)["error"]
    assert "Mean of means is used" in finding(cross_check(falling), "iterative-failed")["message"]
    assert "both directions" in cross_check(ROWS[::2], exit_code=1)["error"]


def test_without_particulars_only_the_current_is_corrected():
    result = document("traditional", PATE)
    assert column(result, "corrected_power_kw") == column(result, "shaft_power_kw")
    assert not any(row["applied"] for row in result["corrections"])
    assert "ship.wind_coefficients" in finding(result, "weather-left-in")["message"]
    assert result["rational"]["speed_kn"] == evaluated(PATE)["contract"]["speed_kn"]


def test_the_full_sample_finds_its_truth_at_both_draughts():
    result = full()
    assert all(row["applied"] for row in result["corrections"])
    assert result["contract"]["speed_kn"] == pytest.approx(SHIP.speed_at(POWER) / KNOT, abs=0.03)
    truth = float(re.search(r"contract draught, the true speed is (\S+) kn", FULL.read_text())[1])
    converted = result["side_by_side"][1]
    assert "model tests" in converted["condition"]
    assert [converted["traditional_speed_kn"], converted["rational_speed_kn"]] == pytest.approx([truth] * 2, abs=0.07)
    for run in result["runs"]:
        steps = sum(run[f"{name}_correction_kw"] for name in ("resistance", "shallow_water", "displacement"))
        assert run["shaft_power_kw"] + steps == pytest.approx(run["corrected_power_kw"])


def test_a_correction_without_its_input_is_left_out_and_listed():
    result = full("ship.beam=", "trial.water_density=")
    missing = {row["correction"]: row["missing"] for row in result["corrections"] if not row["applied"]}
    assert (missing["waves"][0], missing["water"]) == ("traditional.beam", ["trial.water_density"])
    assert set(column(result, "waves_resistance_kilonewton")) == {None}


@pytest.mark.parametrize(
    ("setting", "sign"),
    [
        ("traditional.water_temperature=5", 1),
        ("trial.water_depth=40", 1),
        ("traditional.reference_displacement=57000", -1),
        ("traditional.anemometer_height=40", -1),
    ],
)
def test_each_correction_goes_its_way(setting, sign):
    assert sign * (full(setting)["contract"]["speed_kn"] - full()["contract"]["speed_kn"]) > 0.02


@pytest.mark.parametrize(
    ("setting", "words"),
    [
        ("sea={height: 2.2, angle: 90}", "wave height is too large on every run: 2.2 m (limit 2.12 m)"),
        ("trial.water_depth=27", "27 m (limit 27.5 m)"),
        ("trial.run_length=1 nmi", "run is too short"),
        ("traditional.reference_displacement=50000", "displacement's departure"),
        ("traditional.anemometer_height=1", None),
    ],
)
def test_limits(setting, words):
    found = [one["message"] for one in full(setting)["findings"] if one["code"] == "outside-limits"]
    assert any(words in message for message in found) if words else not found


def test_model_tests_are_never_extrapolated():
    result = full("contract.power=30000")
    assert "beyond-model-tests" in codes(result)
    assert result["side_by_side"][1]["traditional_speed_kn"] is None


@pytest.mark.parametrize(
    ("rows", "cause"), [((0, 1, 60, 0.5), "do not go round"), ((0, -1, 90, 0, 180, 1), "positive")]
)
def test_a_faulty_table_of_wind_coefficients(rows, cause):
    table = ", ".join(f"{{angle: {angle}, coefficient: {value}}}" for angle, value in zip(rows[::2], rows[1::2]))
    assert cause in full(f"traditional.wind_coefficients=[{table}]", exit_code=2)["error"]


def test_errors_on_simulated_ships():
    exact, high, low = ([error(seed, "iterative", wind) for seed in range(20)] for wind in (0, 0.2, -0.2))
    assert np.median(np.abs(exact)) < 0.02
    assert np.median(high) > 0 > np.median(low)


def test_outputs(tmp_path):
    text = command("traditional", FULL, "--csv", tmp_path, "--report", tmp_path / "report.html").stdout
    assert re.search("staged fit 14.34 .* joint fit 14.42 .* traditional 14.41", one_line(text.split("\n\n")[-1]))
    assert "no conformity" in one_line(text)
    assert max(map(len, text.splitlines())) <= 80
    assert len(read_csv(tmp_path / "runs.csv")) == 10
    assert Report(tmp_path / "report.html").tags.count("svg") == 4


def test_the_traditional_choices_leave_the_rational_answer_alone():
    plain, changed = evaluated(FULL), evaluated(FULL, **{"traditional.current": "mean_of_means"})
    assert changed["contract"] == plain["contract"]
    assert changed["fits"]["traditional"] != plain["fits"]["traditional"]


def test_the_interval_holds_the_true_speed_of_a_ship_in_real_weather():
    miss, radius = in_real_weather(0, "stawave_1")
    assert abs(miss) < radius < 0.5
