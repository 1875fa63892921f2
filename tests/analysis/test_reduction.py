import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from trialeval.model.record import Windows
from trialeval.prepare.reduction.means import Averager

from .. import format_1
from ..benchmarks.logs import errors_of_day
from ..simulation.logs import as_csv, wandering
from ..support import LOG, LOGGED, codes, column, command, document, evaluated, finding, one_line, read_csv
from .plain import HEADER, changed, plain_rows, reduced

ROWS = plain_rows()


@pytest.mark.parametrize("seed", range(3))
def test_a_simulated_day_goes_from_log_to_contract_speed(tmp_path, seed):
    runs, error, *_ = errors_of_day(tmp_path, seed, gusts=0.0)
    assert len(runs) == 10
    assert np.abs(runs).max() < 0.02
    assert abs(error) < 0.05


def test_the_written_table_gives_what_the_named_log_gives(write, tmp_path):
    command("reduce", LOG, "--out", tmp_path / "runs.csv")
    by_table = evaluated(write(format_1.LOGGED.read_text().replace("log: simulated_log.csv", "runs: runs.csv")))
    by_log = evaluated(format_1.LOGGED)
    for key in ("speed_kn", "speed_radius_kn", "shaft_speed_rpm"):
        assert by_table["contract"][key] == pytest.approx(by_log["contract"][key], rel=1e-6)
    assert codes(by_table) == codes(by_log) == ["within-means", "outside-limits", "choices-not-agreed"]
    assert column(by_log, "supplied_allowance_kw") == pytest.approx(column(by_table, "supplied_allowance_kw"))
    assert command("reduce", LOG, "--out", "-").stdout_bytes == (tmp_path / "runs.csv").read_bytes()


def test_a_verdict_by_a_few_hundredths_of_a_knot_is_warned_of():
    contract = evaluated(format_1.LOGGED)["contract"]
    for margin, is_warned in ((0.035, True), (-0.035, True), (0.05, False), (0.001, False)):
        result = evaluated(format_1.LOGGED, **{"contract.speed": contract["speed_kn"] - margin})
        assert ("narrow-margin" in codes(result)) == is_warned


def test_logged_runs_can_be_excluded_and_corrected():
    result = evaluated(LOGGED, exclude=[1], corrections=[{"run": 4, "shaft_power": "5500 kW", "reason": "test"}])
    assert column(result, "run") == list(range(2, 11))
    assert result["runs"][3]["shaft_power_kw"] == 5500
    assert 4 in finding(result, "beyond-means")["runs"]


@settings(max_examples=12)
@given(course=st.sampled_from([0.0, 180.0, 359.7]) | st.floats(0, 360))
def test_angles_are_averaged_as_angles(course):
    result = reduced(plain_rows(course))
    off = (np.array(column(result, "heading_deg")) - [course, course + 180] + 180) % 360 - 180
    assert off == pytest.approx([0, 0], abs=0.15)
    assert column(result, "wind_angle_deg") == pytest.approx([0, 0], abs=1)
    assert column(result, "speed_over_ground_kn") == pytest.approx([14, 15], abs=0.006)
    assert all(0 <= heading < 360 for heading in column(result, "heading_deg"))


def test_the_wind_is_averaged_as_a_vector():
    rows = changed(changed(ROWS, 5, lambda *_: "10"), 6, lambda _, index: ("60", "300")[index % 2])
    (run,) = reduced(rows, "--window", "23:50:00", "23:54:59")["runs"]
    assert (run["wind_speed_ms"], run["wind_angle_deg"]) == pytest.approx((5, 0), abs=1e-9)


def test_flaws_are_left_out_and_counted():
    rows = changed(ROWS, 4, lambda *_: "90000", slice(100, 103))
    rows = changed(rows, 2, lambda *_: "", slice(200, 210))
    rows = changed(rows, 3, lambda *_: "n/a", slice(220, 222))
    rows = changed(rows, 1, lambda *_: "-999", slice(230, 231))
    rows = changed(rows, 0, lambda *_: "1970-01-01 00:00:00", slice(240, 241))
    rows[250] = rows[250][:3]
    rows[260], rows[261] = rows[261], rows[260]
    result = reduced([*rows[:300], *rows[296:300], *rows[340:]])
    expected = {"rows": 1064, "samples": 1058, "gaps": 1, "broken_rows": 1, "rows_without_time": 1, "spikes": 3}
    expected |= {"repeated_stamps": 4, "rows_out_of_order": 2, "empty_cells": 10, "unreadable_cells": 3}
    assert {key: result["log"][key] for key in expected} == expected
    assert column(result, "shaft_power_kw") == pytest.approx([9000, 9000], abs=6)
    assert "4 rows with a repeated stamp, 10 empty cells" in finding(result, "left-out")["message"]


def test_placeholders_are_counted_throughout_a_log():
    rows = changed(changed(ROWS, 3, lambda *_: "n/a", slice(5, None, 50)), 4, lambda *_: "n/a", slice(5, None, 50))
    result = reduced(changed(rows, 6, lambda *_: "---", slice(7, None, 100)))
    assert (result["log"]["unreadable_cells"], result["log"]["empty_cells"]) == (22 + 22 + 11, 0)


def test_a_log_that_lost_its_seconds_is_warned_of():
    result = reduced(changed(plain_rows(count=450), 0, lambda cell, _: cell[:-3]))
    assert finding(result, "left-out")["severity"] == "warning"


def test_a_ramp_of_speed_on_a_steady_heading_is_an_approach():
    rows = changed(ROWS, 2, lambda cell, index: f"{float(cell) - max(0, 150 - index) / 100:.3f}")
    run = reduced(rows)["runs"][0]
    assert "23:52:15" <= run["start"][-8:] <= "23:53:00"
    assert run["speed_over_ground_kn"] == pytest.approx(14, abs=0.006)


@pytest.mark.parametrize(
    ("position", "value", "reason"),
    [(1, lambda i: i * 0.3, "never"), (3, lambda i: 0, "never"), (2, lambda i: 10 + i / 200, "does not settle")],
)
def test_a_record_with_no_steady_run_is_told_so(write, position, value, reason):
    rows = changed(ROWS, position, lambda _, index: f"{value(index):.3f}")
    result = reduced(rows, exit_code=1)
    assert result["runs"] == []
    assert "No steady run" in result["error"]
    assert reason in result["error"]
    write(as_csv([HEADER, *rows]), "log.csv")
    trial = write("ship: {propeller_diameter: 7}\nlog: log.csv\n")
    assert "No steady run" in command("run", trial, exit_code=1).stderr
    assert "No steady run" in command("check", trial, exit_code=2).stderr


@pytest.mark.parametrize("seed", range(3))
def test_wandering_noise_neither_loses_a_run_nor_splits_one(seed):
    random, second = np.random.default_rng(seed), np.arange(5300)
    turns = second // 540 + np.clip((second % 540 - 420) / 120, 0, 1)
    heading = (180 * turns + 2 * wandering(random, len(second), 8)) % 360
    speed = 14 - 3 * np.sin(np.pi * turns) ** 2 + 0.06 * wandering(random, len(second), 10)
    rows = "".join(f"{t},{h:.1f},{v:.3f},90,9000\n" for t, h, v in zip(second, heading, speed))
    result = reduced("time [s],heading,sog,rpm,power\n" + rows)
    assert column(result, "speed_over_ground_kn") == pytest.approx([14] * 10, abs=0.045)


def test_a_stretch_that_does_not_settle_is_named():
    result = reduced(changed(ROWS, 2, lambda _, index: f"{10 + index / 150:.3f}", slice(450)))
    assert len(result["runs"]) == 1
    assert "from 23:50:00" in finding(result, "not-settled")["message"]


def test_given_windows_are_taken_as_they_are(write):
    result = reduced(ROWS, "--window", "00:02", "00:07", "--window", "2026-05-12 23:51", "23:56:00")
    assert column(result, "samples") == [301, 301]
    assert column(result, "time") == ["2026-05-12 23:53:30", "2026-05-13 00:04:30"]
    assert result["runs"][0]["shaft_power_kw"] == pytest.approx(np.mean([float(row[4]) for row in ROWS[60:361]]))
    write(as_csv([HEADER, *ROWS]), "log.csv")
    file = write("log:\n  file: log.csv\n  windows:\n  - [23:51, 23:56]\n  - {start: 00:02, end: 00:07}\n")
    assert document("reduce", file)["runs"] == result["runs"]


@pytest.mark.parametrize(
    ("windows", "words"),
    [("23:55 23:51", "fewer than 5 samples"), ("23:51 soon", "not a time"), ("23:51 23:55 23:53 23:57", "overlaps")],
)
def test_bad_windows_are_refused(windows, words):
    times = windows.split()
    flags = [word for pair in zip(times[::2], times[1::2]) for word in ("--window", *pair)]
    error = reduced(ROWS, *flags, exit_code=2)["error"]
    assert error.startswith("--window: ")
    assert words in error


@pytest.mark.parametrize(
    ("code", "position", "change"),
    [
        ("drift", 4, lambda value, index: value + index),
        ("samples-not-normal", 4, lambda value, index: 9000 + np.random.default_rng(index).exponential(30)),
        ("constant", 3, lambda value, index: 90),
        ("few-samples", 4, lambda value, index: value if index % 200 == 0 else np.nan),
        ("unsteady", 1, lambda value, index: value + index / 10),
        ("unsteady", 4, lambda value, index: value * (2 if index % 7 == 0 else 1)),
    ],
)
def test_the_checks_of_a_mean(code, position, change):
    window = ("--window", "23:50", "23:57")
    window += ("--set", "units.shaft_power=kW", "--set", "units.speed_over_ground=kn")
    assert codes(reduced(ROWS, *window)) == []
    result = reduced(changed(ROWS, position, lambda cell, index: f"{change(float(cell), index):.3f}"), *window)
    assert finding(result, code)["runs"] == [1]


@pytest.mark.parametrize(("memory", "least"), [(0.01, 0.95), (5, 0.95), (20, 0.93), (60, 0.85)])
def test_the_radius_of_a_mean_allows_for_autocorrelation(memory, least):
    time = np.arange(600_000.0)
    noise = wandering(np.random.default_rng(1), len(time), memory)
    means = Averager(time, Windows.every(600, time)).means(noise)
    assert least <= np.mean(np.abs(means.value) < means.radius) <= 0.99
    assert np.mean(np.abs(means.drift) < means.drift_radius) >= least
    assert 0.5 < np.median(means.effective_samples) * means.value.var() < 1.5


def test_torque_and_twin_shafts():
    header = ["time", "heading", "sog", "rpm port", "rpm stbd", "torque port", "torque stbd"]
    result = reduced(as_csv([header, *([*row[:3], "89", "91", "400", "500"] for row in ROWS)]))
    assert column(result, "shaft_power_kw") == pytest.approx([2 * np.pi * (89 * 400 + 91 * 500) / 60] * 2)
    assert column(result, "wind_speed_ms") == [None, None]
    assert "shafts: 2" in finding(result, "reading")["remedy"]


def test_the_outputs(tmp_path):
    shown = command("reduce", LOG, "--csv", tmp_path).stdout
    assert "10 steady runs" in one_line(shown)
    assert max(map(len, shown.splitlines())) <= 80
    assert len(read_csv(tmp_path / "runs.csv")) == len(read_csv(tmp_path / "means.csv")) == 10
    assert "is an input" in command("reduce", LOG, "--out", LOG, exit_code=2).stderr
