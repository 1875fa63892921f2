import json
from dataclasses import replace

import numpy as np
import pytest

from tests.simulation.logs import stamp
from trialeval.render import long_tables

from .. import format_1
from ..simulation.logs import as_csv, log_rows, sail_day
from ..simulation.samples import SHIP
from ..simulation.ship import KNOT
from ..simulation.trials import Day
from ..support import DEEP, codes, command, document, evaluated, finding, one_line, read_csv

DAY = Day(start=15.0, tide=1.0 * KNOT, wind=5.0)
SAILED = sail_day(SHIP, DAY, settings=(0.7,), seed=5, approach=12)
HEADER, *ROWS = log_rows(SAILED)


def monitored(rows=ROWS, *flags, trial=format_1.DEEP, header=HEADER, **options):
    return document("monitor", trial, "-", *flags, input=as_csv([header, *rows]), **options)


def series(result, key):
    return np.array([sample[key] for sample in result["samples"]], dtype=float)


def test_each_sample_gives_the_true_speed_within_its_radius():
    result = monitored()
    trusted = series(result, "in_range") == 1
    error = series(result, "speed_through_water_kn") - SAILED.true_speed / KNOT
    radius = series(result, "speed_through_water_radius_kn")
    assert 0.92 < np.mean((abs(error) < radius)[trusted]) < 0.995
    assert not trusted[300:500].any()  # in the first turn
    assert trusted[2000:3000].mean() > 0.9
    assert finding(result, "outside-calibration")["severity"] == "note"


def test_windows_give_the_current_and_the_power_of_the_model():
    result = monitored(ROWS[2100:3900], "--average", "5min")
    current = [DAY.current(hours) / KNOT for hours in (SAILED.seconds[2100] + series(result, "elapsed_s")) / 3600]
    assert series(result, "samples").tolist() == [300] * 6
    assert (abs(series(result, "current_kn") - current) < series(result, "current_radius_kn")).all()
    assert series(result, "current_radius_kn").max() < 0.15
    assert abs(result["summary"]["power_excess_percent"]) < result["summary"]["power_excess_radius_percent"] < 3


def test_a_rougher_hull_shows_as_excess_power():
    ship = replace(SHIP, beam=SHIP.beam * 1.15)
    rows = log_rows(sail_day(ship, Day(wind=0.0, tide=0.0), settings=(0.7,), approach=12), every=5)[5:]
    speed = ship.speed_at(0.7 * ship.full_power)
    truth = 100 * (ship.steady(speed)[1] / SHIP.steady(speed)[1] - 1)
    summary = monitored(rows[500:800])["summary"]
    assert truth > 5
    assert summary["power_excess_percent"] == pytest.approx(truth, abs=summary["power_excess_radius_percent"])


def test_the_runs_of_the_trial_read_back_their_own_speeds():
    runs = [run for run in evaluated(format_1.PATE)["runs"] if run["used"]]
    keys = ("speed_over_ground_kn", "shaft_speed_rpm", "shaft_power_kw")
    rows = [[str(index), *(str(run[key]) for key in keys)] for index, run in enumerate(runs)]
    result = monitored(rows, trial=format_1.PATE, header=["time [s]", *keys])
    p1 = result["calibration"]["p1"] * 1e3
    misses = [run["supplied_residual_kw"] / (p1 * (run["shaft_speed_rpm"] / 60) ** 2) / KNOT for run in runs]
    expected = [run["speed_through_water_kn"] + miss for run, miss in zip(runs, misses)]
    assert series(result, "speed_through_water_kn") == pytest.approx(expected)
    assert {"source-doubtful", "no-wind-data"} <= set(codes(result))


def test_nothing_is_trusted_outside_the_calibration():
    stopped = [[*row[:2], "0", "0", "0", *row[5:]] for row in ROWS[:200]]
    result = monitored([*stopped, *ROWS[300:500]])
    assert result["samples"][0]["speed_through_water_kn"] is None
    assert result["summary"]["speed_through_water_median_kn"] is None
    assert finding(result, "outside-calibration")["severity"] == "warning"


def test_the_power_is_withheld_without_a_wind_parameter():
    result = monitored(ROWS[:100], trial=format_1.PATE)
    assert "wind-not-identified" in codes(result)
    assert np.isnan(series(result, "model_power_kw")).all()


def test_settings_go_to_the_log_or_to_the_trial():
    flags = ("--set", "columns.shaft_power=ME1", "--set", "conventions.water=cubic")
    result = monitored(ROWS[:100], *flags, header=[*HEADER[:4], "ME1", *HEADER[5:]])
    assert result["samples"][0]["shaft_power_kw"] == float(ROWS[0][4])
    assert result["samples"][0]["nominal_power_kw"] != monitored(ROWS[:100])["samples"][0]["nominal_power_kw"]
    assert "fewer than 3 samples" in monitored(ROWS[:100], "--average", "2", exit_code=2)["error"]


def test_a_long_table_is_written_as_a_short_one_is(monkeypatch, tmp_path):
    rows = [[*row[:5], "" if index % 9 == 0 else row[5], row[6]] for index, row in enumerate(ROWS[:700])]
    rows[5][2:5] = "0", "-12.5", "3e9"
    short = monitored(rows, "--csv", tmp_path / "short")
    monkeypatch.setattr(long_tables, "LONG", 10)
    monkeypatch.setattr(long_tables, "_CHUNK", 256)
    long = monitored(rows, "--csv", tmp_path / "long")
    assert long["samples"] != short["samples"]
    for mine, theirs, written in zip(
        long["samples"], short["samples"], read_csv(tmp_path / "long/samples.csv"), strict=True
    ):
        assert mine == pytest.approx(theirs, abs=6e-5)
        assert {key: cell if key == "time" else json.loads(cell or "null") for key, cell in written.items()} == mine


def test_the_terminal_counts_the_spikes_that_json_counts():
    rows = [[*row[:4], "90000", *row[5:]] if index == 2500 else row for index, row in enumerate(ROWS)]
    message = finding(monitored(rows, "--average", "30s"), "left-out")["message"]
    shown = command("monitor", DEEP, "-", "--average", "30s", input=as_csv([HEADER, *rows])).stdout
    assert "spike" in message
    assert message in one_line(shown)


def test_the_terminal_shows_an_overview():
    shown = command("monitor", DEEP, "-", input=as_csv([HEADER, *ROWS])).stdout
    assert "Means over 5 min" in shown
    assert max(map(len, shown.splitlines())) <= 80


def test_without_a_gps_fix_the_propeller_still_gives_the_speed():
    result = monitored([[*row[:2], "102.3", *row[3:]] for row in ROWS])
    assert result["summary"]["current_median_kn"] is None
    assert result["summary"]["speed_through_water_median_kn"] == monitored()["summary"]["speed_through_water_median_kn"]


def voyage(days, step, extra=(), row=lambda hour: ()):
    """A steady passage at the trial's speed, so many days after it."""
    turning, power = SHIP.steady(14 * KNOT)
    rows = [
        [stamp(86_400 * days + step * n), "14", f"{60 * turning:.2f}", f"{power / 1e3 + n % 7:.0f}", *row(n)]
        for n in range(3600)
    ]
    return as_csv([["time", "SOG [kn]", "rpm", "power [kW]", *extra], *rows])


def test_the_interval_grows_with_time_and_with_another_draught(write):
    def radius(days, **columns):
        log = write(voyage(days, 10, **columns), "log.csv")
        return document("monitor", format_1.DEEP, log, "--average", "1h")["samples"][0]["speed_through_water_radius_kn"]

    assert radius(0) < 0.3 < radius(8) < 0.7 < radius(90) < 0.9
    assert radius(90, extra=["draft aft [m]"], row=lambda _: ["11"]) == pytest.approx(radius(90))
    assert radius(90, extra=["draft aft [m]"], row=lambda _: ["7"]) > 1.5


def test_a_speed_log_is_compared_and_months_have_dates(write):
    log = write(voyage(60, 3600, ["STW [kn]"], lambda _: ["14.4"]), "log.csv")
    summary = document("monitor", DEEP, log, "--average", "24h")["summary"]
    assert summary["speed_log_difference_kn"] == pytest.approx(
        summary["speed_through_water_median_kn"] - 14.4, abs=0.01
    )
    assert summary["speed_log_covered_percent"] == 100
    text = command("monitor", DEEP, log).stdout
    assert ("every 1 h" in one_line(text), "2026-09-" in text, "e+0" in text, ":00+" in text) == (
        True,
        True,
        False,
        False,
    )


def test_shafts_that_differ_at_the_berth_blame_no_meter(write):
    def row(n):
        return [stamp(10 * n), *(("0.6", "60", "20", "900", "50") if n > 400 else ("14", "84", "84", "3000", "3000"))]

    header = ["time", "SOG [kn]", "rpm port", "rpm stbd", "power port [kW]", "power stbd [kW]"]
    assert "shafts-differ" not in codes(
        document("monitor", DEEP, write(as_csv([header, *map(row, range(900))]), "log.csv"))
    )
    rows = [[stamp(10 * n), "14", "84", "84", "3000", "2000"] for n in range(900)]
    assert "shafts-differ" in codes(document("monitor", DEEP, write(as_csv([header, *rows]), "log.csv")))


def hourly_rows(count=40):
    """A voyage at changing orders, whose power does not go with them."""
    header = ["time", "heading", "sog [kn]", "rpm", "power [kW]"]
    powers = np.random.default_rng(4).uniform(0.75, 1.25, count)
    orders = np.random.default_rng(3).uniform(55, 95, count)
    rows = [
        [stamp(3600 * hour), "90", f"{n / 6.1:.2f}", f"{n:.1f}", f"{6500 * (n / 86) ** 3 * powers[hour]:.0f}"]
        for hour, n in enumerate(orders)
    ]
    return header, rows


def test_no_speed_is_given_whose_interval_is_wider_than_any_likely_current():
    header, rows = hourly_rows()
    result = monitored(rows, header=header)
    is_given = np.isfinite(series(result, "speed_through_water_kn"))
    assert is_given.mean() < 0.5 and (series(result, "speed_through_water_radius_kn")[is_given] <= 2).all()
    assert np.isnan(series(result, "current_kn")[~is_given]).all()
    assert finding(result, "wide-interval")["severity"] == "warning"
    assert "wide-interval" not in codes(monitored(ROWS[2000:3000]))


def test_in_a_record_of_many_days_a_time_of_the_first_day_has_its_date():
    header, rows = hourly_rows()
    for row in rows[4:9]:
        row[4] = "0"
    assert "From 2026-05-12 04:00:00 to" in finding(monitored(rows, header=header), "sensor-fault")["message"]
