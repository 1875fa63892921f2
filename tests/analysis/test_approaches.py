"""The propeller's slope from the approaches, and steadiness by the propeller's speed, against simulated truth."""

import re
from dataclasses import replace

import numpy as np
import pytest

from ..benchmarks.logs import write_day
from ..render.test_report import Report
from ..simulation.logs import LIVELY, TURN, sail_day, true_elasticity, with_lag
from ..simulation.samples import SHIP
from ..simulation.ship import KNOT
from ..simulation.trials import Day
from ..support import codes, column, command, document, evaluated, finding, read_csv

SETTINGS = (0.6, 0.75, 0.9)
TRUE = true_elasticity(SHIP)
TRUE_SPEED = SHIP.speed_at(0.75 * SHIP.full_power) / KNOT
STRONG_TIDE = Day(tide=2.0 * KNOT)


def sailed(**case):
    return sail_day(SHIP, STRONG_TIDE, SETTINGS, **{"seed": 1, "sea": LIVELY, "run": 1100} | case)


LOG = sailed()


@pytest.fixture
def trial_of(tmp_path):
    return lambda log: write_day(tmp_path, SHIP, log, every=2)


def line_slope(result):
    """Its share of the radius, for the staged fit."""
    return result["supplied"]["p1_radius"] / -result["supplied"]["p1"]


def joint_elasticity(result):
    (found,) = [one for one in result["joint"]["parameters"] if one["parameter"] == "propeller_elasticity"]
    return found


def test_the_approaches_give_the_true_slope_and_both_fits_use_it(trial_of):
    path = trial_of(LOG)
    used, unused = evaluated(path), evaluated(path, **{"conventions.approaches": "unused"})
    found = used["approaches"]
    assert abs(found["elasticity"] - TRUE) < found["elasticity_radius"] < 0.2 * TRUE
    assert unused["approaches"] is None and "approaches" not in codes(unused)
    assert joint_elasticity(used)["value_radius"] < 0.75 * joint_elasticity(unused)["value_radius"]
    assert line_slope(used) < 0.75 * line_slope(unused)
    assert abs(used["contract"]["speed_kn"] - TRUE_SPEED) < used["contract"]["speed_radius_kn"]
    change = used["contract"]["speed_kn"] - unused["contract"]["speed_kn"]
    assert finding(used, "approaches")["value"] == pytest.approx(change, abs=1e-6)


def test_older_formats_use_them_only_if_they_say_so(trial_of):
    path = trial_of(LOG)
    assert evaluated(path, format=2)["approaches"] is None
    assert evaluated(path, format=2, **{"conventions.approaches": "used"})["approaches"]["legs"] >= 5


@pytest.mark.parametrize("seconds", [45, -45])
def test_a_lag_of_the_shafts_instruments_is_found_and_removed(trial_of, seconds):
    """Left in, this lag would change the slope by a quarter or more."""
    result = evaluated(trial_of(with_lag(LOG, seconds)))
    assert finding(result, "lag")["value"] == pytest.approx(seconds, abs=15)
    assert result["approaches"]["elasticity"] == pytest.approx(TRUE, rel=0.12)


def without_turns(log):
    kept = (log.seconds - log.seconds[0]) % np.bincount(log.leg)[0] > TURN
    return replace(log, **{name: values[kept] for name, values in vars(log).items()})


@pytest.mark.parametrize(
    ("log", "keys", "words"),
    [
        (lambda: with_lag(LOG, 150), {}, "in step|does not follow"),
        (lambda: without_turns(LOG), {}, "in step"),
        (lambda: LOG, {"ship.pitch": "controllable"}, "controllable"),
        (lambda: sailed(holds_power=True), {}, "governor"),
    ],
)
def test_approaches_that_cannot_be_trusted_are_not_used(trial_of, log, keys, words):
    result = evaluated(trial_of(log()), **keys)
    assert result["approaches"] is None
    assert re.search(words, finding(result, "approaches-unused")["message"])


def table_trial(path, edit=lambda rows: rows):
    """The same trial, from the table that `reduce` writes."""
    table = path.with_name("runs.csv")
    command("reduce", path.with_name("log.csv"), "--set=format=3", "--out", table)
    rows = edit(read_csv(table))
    table.write_text("\n".join(",".join(cells) for cells in (rows[0], *(row.values() for row in rows))), "utf-8")
    path.write_text(path.read_text("utf-8").replace("log: log.csv", "runs: runs.csv"), "utf-8")
    return path


def test_the_run_table_carries_the_slope_and_both_reports_hold(trial_of, tmp_path):
    path = trial_of(LOG)
    by_log = document("run", path, "--report", tmp_path / "log.html")
    by_table = document("run", table_trial(path), "--report", tmp_path / "table.html")
    assert by_table["approaches"] == pytest.approx(by_log["approaches"])
    assert by_table["contract"]["speed_kn"] == pytest.approx(by_log["contract"]["speed_kn"])
    assert all(document("verify", tmp_path / name)["holds"] for name in ("log.html", "table.html"))
    assert "The propeller in the approaches" in Report(tmp_path / "log.html").text
    assert "unused-columns" not in codes(evaluated(path, format=2))


def test_a_bare_log_keeps_the_windows_of_the_older_formats_and_still_gives_the_slope(trial_of):
    path = trial_of(LOG)
    bare = document("reduce", path.with_name("log.csv"))
    assert column(bare, "speed_over_ground_kn") == pytest.approx(
        column(evaluated(path, format=2), "speed_over_ground_kn")
    )
    assert np.nanmedian(np.array(column(bare, "approach_elasticity"), float)) == pytest.approx(TRUE, rel=0.15)


def scaled(factor, runs):
    def edit(rows):
        for row in rows:
            if row["approach_elasticity"] and int(row["run"]) in runs:
                row["approach_elasticity"] = str(float(row["approach_elasticity"]) * factor)
        return rows

    return edit


def test_an_approach_whose_cell_cannot_be_read_is_left_out_with_a_note(trial_of):
    def spoil(rows):
        rows[2]["approach_elasticity_radius"] = "n/a"
        return rows

    path = trial_of(LOG)
    legs = evaluated(path)["approaches"]["legs"]
    result = evaluated(table_trial(path, spoil))
    assert result["approaches"]["legs"] == legs - 1 and "approach of run 3" in finding(result, "reading")["message"]


def test_a_leg_that_disagrees_is_named_and_goes_with_its_run(trial_of):
    path = table_trial(trial_of(LOG), scaled(2.5, [4]))
    assert finding(evaluated(path), "approaches-differ")["runs"] == [4]
    assert "approaches-differ" not in codes(evaluated(path, exclude=[4]))


def test_approaches_that_disagree_with_the_run_means_are_a_warning(trial_of):
    result = evaluated(table_trial(trial_of(LOG), scaled(2.5, range(7))))
    assert any("the runs' means give" in one["message"] for one in result["findings"] if one["severity"] == "warning")


def test_a_tide_is_no_drift_and_the_whole_steady_part_is_kept(trial_of):
    path = trial_of(LOG)
    result = document("reduce", path)
    assert "drift" in codes(evaluated(path, format=2)) and "drift" not in codes(result) + codes(evaluated(path))
    assert len(result["runs"]) == 6 and min(column(result, "duration_s")) > 900
    for middle, duration in zip(column(result, "elapsed_s"), column(result, "duration_s")):
        speeds = LOG.true_speed[round(middle - duration / 2) : round(middle + duration / 2)]
        assert abs(speeds[:60].mean() / speeds.mean() - 1) < 0.01


@pytest.mark.parametrize("keys", [[], ["--set=ship.pitch=controllable"]])
def test_a_ship_that_is_still_accelerating_is_warned_of(trial_of, keys):
    start = LOG.seconds[np.bincount(LOG.leg)[0] * 2] + TURN + 30
    window = [f"{second // 3600:02}:{second // 60 % 60:02}" for second in (start, start + 600)]
    result = document("reduce", trial_of(LOG), "--window", *window, *keys)
    assert "drift" in codes(result) and result["status"] == "doubtful"


def test_a_power_that_does_not_follow_the_speed_cannot_hide_an_approach(trial_of):
    """As with a controllable pitch under load control, of which the file says nothing."""
    held = replace(LOG, power=np.array([np.median(LOG.power[LOG.leg == leg]) for leg in range(7)])[LOG.leg])
    held.power *= 1 + 0.004 * np.random.default_rng(0).normal(size=len(held.power))
    path = trial_of(held)
    result = document("reduce", path)
    assert result["search"]["steadiness"] == "over_ground"
    assert column(result, "start") == column(document("reduce", path, "--set=format=2"), "start")
