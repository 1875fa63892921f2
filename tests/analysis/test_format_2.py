"""The joint fit of format 2: its priors, its further evidence, and what it makes of a bad run."""

import math

import numpy as np
import pytest

from ..benchmarks.accuracy import CASES, after_mishap, answer, figures
from ..simulation.cases import FLAT, truth_of
from ..simulation.ship import KNOT, Ship
from ..simulation.trials import Block, Day, latest_text, sail, size_of
from ..simulation.weather import rough_trial
from ..support import ALL_RUNS, ISO, SAMPLES, codes, column, command, document, evaluated, finding

SHIP = Ship()
TRUTH = truth_of(SHIP)
FORMAT_2 = {"format": 2}


@pytest.fixture
def runs():
    return sail(SHIP, Day(), seed=3)


@pytest.fixture
def of_runs(result_of):
    return lambda runs, **keys: result_of(latest_text(SHIP, runs, **FLAT | keys))


def holds(result, truth=TRUTH):
    return abs(result["contract"]["speed_kn"] - truth) < result["contract"]["speed_radius_kn"]


def radius(result):
    return result["contract"]["speed_radius_kn"]


def warnings(result):
    return [one["code"] for one in result["findings"] if one["severity"] == "warning"]


@pytest.mark.parametrize("case", ["real weather, three to five double runs", "small or fast ships"])
def test_the_interval_holds_in_real_weather(case):
    found = figures([answer(*CASES[case](seed), FORMAT_2) for seed in range(40)])
    assert found["answered [%]"] == 100
    assert found["covered [%]"] >= 87


def test_the_error_is_small_in_fair_weather():
    found = figures([answer(*CASES["fair weather, five double runs"](seed), FORMAT_2) for seed in range(30)])
    assert found["median error [kn]"] < 0.025


@pytest.mark.parametrize("mishap", ["one value mistyped", "pair power off", "speeds exchanged", "heading copied"])
def test_a_mishap_costs_neither_the_answer_nor_its_interval(mishap):
    results, right, wrong = zip(*(after_mishap(mishap, seed) for seed in range(15)))
    assert figures(results)["answered [%]"] == 100
    assert figures(results)["covered [%]"] >= 80
    assert sum(right) >= 8
    assert sum(wrong) <= 2


@pytest.mark.parametrize("factor", [0.1, 0.5, 13.25 / 15.25, 3])
@pytest.mark.parametrize(
    ("name", "words"), [("power", "power"), ("speed_over_ground", "speed"), ("shaft_speed", "shaft speed")]
)
def test_a_mistyped_value_is_named_and_weighed(of_runs, runs, name, words, factor):
    setattr(runs[6], name, getattr(runs[6], name) * factor)
    result = of_runs(runs)
    assert holds(result)
    assert finding(result, "outlier")["runs"] == [7]
    assert [chance > 50 for chance in column(result, "chance_faulty_percent")] == [row == 6 for row in range(10)]
    assert result["runs"][6]["likely_fault"] == words


def test_the_answer_with_all_runs_as_measured_stands_beside_it(of_runs, runs):
    runs[6].speed_over_ground *= 1.06
    weighed, kept = of_runs(runs), of_runs(runs, conventions={"suspects": "kept"})
    assert weighed["joint"]["as_measured"]["speed_kn"] == pytest.approx(kept["contract"]["speed_kn"], abs=1e-3)
    assert abs(weighed["contract"]["speed_kn"] - TRUTH) < abs(kept["contract"]["speed_kn"] - TRUTH)
    assert "outlier" in warnings(weighed)
    assert "does not allow" in finding(kept, "outlier")["message"]


def test_a_fault_that_moves_nothing_is_a_note():
    found = finding(evaluated(ALL_RUNS, format=2), "outlier")
    assert (found["runs"], found["severity"]) == ([1, 2], "note")


def test_a_real_trial_with_three_bad_runs_is_answered():
    assert evaluated(ISO, format=2)["sensitivity"]["reference_speed_radius_kn"] < 0.6


def test_no_run_is_blamed_for_a_step_in_the_current(of_runs, runs):
    for row in range(5, 10):
        runs[row].speed_over_ground += 0.8 * KNOT * (-1) ** row
    result = of_runs(runs)
    assert holds(result)
    assert "before run 6" in finding(result, "current-step")["message"]
    assert max(column(result, "chance_faulty_percent")) < 50


def test_a_drifting_torque_meter_is_named_and_its_zero_taken_off(of_runs, runs):
    sound = of_runs(runs)
    for run in runs:
        run.power += (
            2 * math.pi * run.shaft_speed * 60e3 * (run.hours - runs[0].hours) / (runs[-1].hours - runs[0].hours)
        )
    mended = of_runs(runs, instruments={"torque_zero": {"before": "0 kNm", "after": "60 kNm"}})
    assert mended["contract"]["speed_kn"] == pytest.approx(sound["contract"]["speed_kn"], abs=1e-3)
    assert "torque-drift" not in codes(mended)
    assert "torque-drift" in codes(of_runs(runs))


def test_a_stuck_anemometer_is_named(of_runs, runs):
    for run in runs[1:]:
        run.wind_ahead, run.wind_across = runs[0].wind_ahead, runs[0].wind_across
    assert "anemometer-stuck" in warnings(of_runs(runs))


def test_wind_off_the_stern_is_turned_with_a_warning(of_runs, runs):
    sound = of_runs(runs)
    for run in runs:
        run.wind_ahead, run.wind_across = -run.wind_ahead, -run.wind_across
    guessed, stated = of_runs(runs), of_runs(runs, trial={"wind_angles": "towards"})
    assert (warnings(guessed), warnings(stated)) == (["wind-off-stern"], [])
    assert guessed["contract"] == stated["contract"]
    assert stated["trial_condition"]["speed_kn"] == pytest.approx(sound["trial_condition"]["speed_kn"])


def test_a_sea_that_the_wind_cannot_raise_is_named(of_runs, runs):
    assert "sea-unlike-wind" in warnings(of_runs(runs, sea={"height": "3 m"}))


def test_pair_means_are_seen_although_one_cell_differs(of_runs, runs):
    for first, second in zip(runs[::2], runs[1::2]):
        first.power = second.power = (first.power + second.power) / 2
    runs[3].power += 1e3
    assert "pair-means" in warnings(of_runs(runs))


def test_a_stated_prior_cannot_buy_speed_unseen(of_runs, runs):
    plain, stated = of_runs(runs), of_runs(runs, conventions={"priors": {"wind_drag": "30 ± 1"}})
    assert stated["joint"]["without_stated_priors"]["speed_kn"] == pytest.approx(plain["contract"]["speed_kn"])
    assert "prior-contradicted" in warnings(stated)


def test_without_the_length_the_interval_is_wider_and_asks_for_it(result_of):
    text = rough_trial(3)[2]  # the roughest of the first seeds
    known, unknown = result_of(text(), format=2), result_of(text(), format=2, **{"ship.length": None})
    assert radius(unknown) > 1.1 * radius(known)
    assert "ship.length" in finding(unknown, "particulars-missing")["message"]


def test_a_speed_log_narrows_the_interval_whatever_its_gain(result_of, runs):
    head, table = latest_text(SHIP, runs[:4], **FLAT).split("runs: |\n")
    cells = ["speed_log", *(f"{1.03 * run.true_speed / KNOT:.2f}" for run in runs)]
    logged = result_of(head + "runs: |\n" + "".join(f"{a}, {b}\n" for a, b in zip(table.splitlines(), cells)))
    assert holds(logged)
    assert radius(logged) < 0.97 * radius(result_of(f"{head}runs: |\n{table}"))


def test_the_open_water_curve_gives_the_propellers_slope(of_runs, runs):
    rows = "".join(f"{j:.1f}, {0.0403 - 0.0235 * j - 0.019 * j**2:.5f}\n" for j in np.arange(0.2, 0.9, 0.1))
    plain, known = of_runs(runs[:4]), of_runs(runs[:4], ship=size_of(SHIP) | {"open_water": Block(f"J, KQ\n{rows}")})
    assert holds(known)
    assert radius(known) < radius(plain)


def test_model_tests_give_the_shape_and_never_the_level(of_runs, runs):
    def speed(level):
        rows = "".join(f"{v}, {level * SHIP.steady(v * KNOT)[1] / 1e3:.1f}\n" for v in range(11, 18))
        return of_runs(runs[:2], model_tests={"trial_draught": Block(f"speed, power [kW]\n{rows}")})["contract"]

    assert speed(0.8)["speed_kn"] == pytest.approx(speed(1.0)["speed_kn"], abs=1e-3)
    assert speed(1.0)["speed_radius_kn"] < radius(of_runs(runs[:2]))


def test_a_refused_file_of_format_1_is_told_what_format_2_gives(write, runs):
    runs[6].shaft_speed *= 1.2
    path = write(latest_text(SHIP, runs, **FLAT))
    message = command("run", path, "--set", "format=1", "--set", "conventions.fit=joint", exit_code=1).stderr
    assert f"It gives {document('run', path, '--set=format=2')['contract']['speed_kn']:.2f}" in message


def test_the_other_commands_use_the_same_fit():
    path = SAMPLES / "simulated_on_board.yaml"
    assert document("plan", path)["now"]["speed_kn"] == document("run", path)["contract"]["speed_kn"]
    trims = document("compare", *sorted(SAMPLES.glob("simulated_trims_?.yaml")), "--together")
    assert [trial["format"] for trial in trims["trials"]] == [3, 3, 3]
