"""`plan`, before a trial and on board."""

import re

import numpy as np
import pytest

from .. import format_1
from ..benchmarks.planning import outcome, ratio_figures
from ..simulation.cases import controllable_pitch
from ..simulation.samples import POWER, SHIP
from ..simulation.ship import KNOT
from ..support import SAMPLES, codes, command, document, one_line, read_csv

TRUE_METER = "--set=instruments.shaft_power=0 %"  # its error is one that no run narrows
BEFORE, ON_BOARD = SAMPLES / "simulated_plan.yaml", SAMPLES / "simulated_on_board.yaml"


def radii(plan, key="options"):
    return [option["speed_radius_kn"] for option in plan[key]]


def test_before_the_trial_each_double_run_narrows_the_interval():
    plan = document("plan", BEFORE)
    assert [(len(option["added_kw"]), option["hours"]) for option in plan["options"]] == [(3, 6), (4, 8), (5, 10)]
    assert radii(plan) == sorted(radii(plan), reverse=True)
    assert plan["now"]["speed_radius_kn"] is None
    for option in plan["options"]:
        assert len(set(option["added_kw"])) >= 3
        assert min(option["added_kw"]) <= 6500 < max(option["added_kw"]) <= 8600


def test_worse_weather_and_an_unrecorded_sea_widen_it():
    usual, windy, rough, unrecorded = (
        radii(document("plan", BEFORE, f"--set=expected.{setting}"))[0]
        for setting in ("sea=0.6", "wind=12 m/s", "sea=1.5", "sea=")
    )
    assert usual < min(windy, rough, unrecorded)


def test_the_best_schedule_beats_the_usual_one_and_is_assessed_alike():
    best = document("plan", BEFORE)["options"][1]
    own = document("plan", BEFORE, "--add", ",".join(f"{power}kW" for power in best["added_kw"]))["options"][0]
    assert own["own"]
    assert own["speed_radius_kn"] == pytest.approx(best["speed_radius_kn"], rel=5e-3)
    assert radii(document("plan", BEFORE, "--add", "4300,5500,7MW,8600"))[0] > best["speed_radius_kn"]


def test_a_radius_gives_the_shortest_schedule_that_reaches_it():
    plan = document("plan", BEFORE, "--radius", "0.12kn", TRUE_METER)
    assert radii(plan)[-1] == plan["shortest"]["speed_radius_kn"] <= 0.12 < radii(plan)[-2]
    assert document("plan", ON_BOARD, "--radius", "0.3kn")["shortest"]["added_kw"] == []


def test_a_radius_out_of_reach_says_what_would_help():
    arguments = "plan", BEFORE, "--set=expected={wind: 10 m/s}", "--radius", "0.1kn", TRUE_METER
    plan = document(*arguments)
    assert plan["shortest"] is None
    assert len(plan["remedies"]) == 4
    assert max(radii(plan, "remedies")) < radii(plan)[-1]
    assert "no schedule of up to 8 double runs reaches ± 0.1 kn. It would take a calmer day" in one_line(
        command(*arguments).stdout
    )


def test_on_board_the_answer_so_far_is_that_of_run():
    plan, result = document("plan", ON_BOARD, "--add", "8000kW,6000kW"), document("run", ON_BOARD)["contract"]
    assert (plan["now"]["speed_kn"], plan["now"]["speed_radius_kn"]) == (result["speed_kn"], result["speed_radius_kn"])
    assert plan["options"][0]["added_kw"] == [8000, 6000]
    assert max(radii(plan)) < result["speed_radius_kn"]


def test_a_verdict_is_likelier_the_further_the_margin_is_from_zero():
    speed = document("plan", ON_BOARD, TRUE_METER)["now"]["speed_kn"]
    close, far, short = (
        document("plan", ON_BOARD, f"--set=contract.speed={speed - margin}", TRUE_METER)["options"][1]
        for margin in (0, 0.1, -0.1)
    )
    assert close["chance_decided_percent"] < 15 < 40 < far["chance_decided_percent"] < 80
    assert far["chance_met_percent"] > 40 > 1 > short["chance_met_percent"]


def test_a_bad_run_is_to_be_repeated():
    slip = "--set=corrections=[{run: 3, shaft_power: 7100, reason: x}]"
    plan = document("plan", SAMPLES / "simulated_six_runs.yaml", slip)
    assert [row["run"] for row in plan["repeat"]] == [3]


def test_the_predicted_radius_and_chances_come_true():
    ratios, chances, decided = np.array([outcome(seed) for seed in range(60)]).T
    found, open_ = ratio_figures(ratios), np.isfinite(chances)
    assert found["median miss [%]"] < 25
    assert found["within a factor of 1.5 [%]"] >= 85
    assert chances[open_].mean() == pytest.approx(decided[open_].mean(), abs=0.13)


@pytest.mark.parametrize("share", [0.1, 0.17, 0.26, 0.335, 0.35, 0.36, 0.41, 0.5])
def test_a_log_that_is_still_growing(write, tmp_path, share):
    """It ends anywhere, also within a line."""
    log = (SAMPLES / "simulated_log.csv").read_bytes()
    (tmp_path / "simulated_log.csv").write_bytes(log[: int(len(log) * share)])
    plan = document("plan", write((SAMPLES / "simulated_logged_trial.yaml").read_text(encoding="utf-8")))
    truth, now = SHIP.speed_at(POWER) / KNOT, plan["now"]
    assert plan["options"]
    assert now["runs"] is None if share < 0.15 else abs(now["speed_kn"] - truth) < now["speed_radius_kn"]


def test_a_sisters_trial_saves_runs():
    first = SAMPLES / "simulated_trim_deep.yaml"
    plan = document("plan", BEFORE, f"--set=conventions.priors.from={first}")
    assert radii(plan, "without_sister")[2:5] == pytest.approx(radii(document("plan", BEFORE)))
    saved = plan["double_runs_saved"]
    assert saved >= 1
    assert radii(plan, "without_sister")[1 + saved] > radii(plan)[0]


def test_other_ships_and_currents_are_planned_too(write):
    for path in (format_1.JOINT_PATE, SAMPLES / "simulated_trim_light.yaml", write(controllable_pitch(0)[0])):
        plan = document("plan", path)
        assert 0 < radii(plan)[-1] < radii(plan)[0] < plan["now"]["speed_radius_kn"]
    assert "plan-assumes" in codes(document("plan", ON_BOARD, "--set=conventions.fit=staged"))


def test_the_tables_and_the_figure_are_written(tmp_path):
    command("plan", ON_BOARD, "--csv", tmp_path, "--plots", tmp_path)
    assert [row["double_runs"] for row in read_csv(tmp_path / "options.csv")] == ["1", "2", "3"]
    assert "further hours of trial" in (tmp_path / "radius_hours.svg").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (["plan", BEFORE, "--add", "8,000kW"], "--add"),
        (["plan", BEFORE, "--radius", "0"], "--radius"),
        (["plan", BEFORE, "--set=contract.speed="], "contract.speed is missing"),
        (["plan", BEFORE, "--set=sea.height=1"], "expected: {sea: 1 m}"),
        (["plan", BEFORE, "--set=expected.wind=12"], "unit"),
        (["run", BEFORE], "trialeval plan"),
    ],
)
def test_bad_input(arguments, words):
    assert words in one_line(command(*arguments, exit_code=2).stderr)


def test_the_shaft_speeds_come_from_the_model_test(write):
    text = re.sub(r"(?m)^(sea|swell|runs):.*\n(  .*\n)*", "", (SAMPLES / "simulated_ballast.yaml").read_text("utf-8"))
    order = document("plan", write(text))["next"]
    tested = np.interp(order["power_kw"], [3618, 4730, 6157, 8001, 10395], [71.5, 77.9, 84.7, 91.9, 99.7])
    assert order["shaft_speed_rpm"] == pytest.approx(tested, abs=0.4)
