"""`compare --together`, and priors from a sister ship."""

import json

import pytest

from .. import format_1
from ..benchmarks.series import next_ship, sisters, trims
from ..simulation.samples import LIGHT_SHIP, POWER
from ..simulation.series import sister_series
from ..simulation.ship import KNOT
from ..support import SAMPLES, SHIP_TEST, codes, command, document, evaluated, finding, one_line

TRIMS, SISTERS = (sorted(SAMPLES.glob(f"simulated_{name}_?.yaml")) for name in ("trims", "sisters"))


def test_trims_share_their_errors_and_keep_their_curves():
    found = trims(range(15))
    assert min(found["covered [%]"], found["best trim covered [%]"]) >= 92
    assert found["narrower by [%]"] > 25
    assert found["median error in %"] < 1.6


def test_a_sister_with_more_drag_stands_out():
    found = sisters(range(10), odd=0.15)
    assert found["covered [%]"] >= 92
    assert found["the last stands out [%]"] >= 80
    assert found["another does [%]"] <= 10
    result = document("compare", *SISTERS, "--together")
    assert [row["stands_out"] for row in result["together"]["trials"]] == [False, False, True]
    assert "simulated_sisters_3 is 0.7" in finding(result, "stands-out")["message"]


def test_the_order_of_the_trials_hardly_matters():
    forward, backward = (
        document("compare", *paths, "--together", "--set=contract.power=9500")["speeds"]
        for paths in (TRIMS, TRIMS[::-1])
    )
    assert [row["speed_kn"] for row in forward] == pytest.approx([row["speed_kn"] for row in backward][::-1], abs=0.05)


def test_trims_have_one_current_whatever_their_clocks_and_courses():
    plain, turned = (
        document("compare", *TRIMS, "--together", *how)
        for how in (
            [],
            [f"--set=2:trial.reference_course={evaluated(TRIMS[1])['trial']['reference_course_deg'] - 180}"],
        )
    )
    assert len({row["value"] for row in plain["parameters"] if row["parameter"] == "current_mean"}) == 1
    assert [row["speed_kn"] for row in turned["speeds"]] == pytest.approx([row["speed_kn"] for row in plain["speeds"]])


def test_a_trim_that_borrows_the_current_takes_the_shared_one():
    paths = [SAMPLES / f"simulated_trim_{name}.yaml" for name in ("deep", "light")]
    light = document("compare", *paths, "--together")["speeds"][1]
    assert abs(light["speed_kn"] - LIGHT_SHIP.speed_at(POWER) / KNOT) < light["speed_radius_kn"] < 0.4


def test_no_best_trim_is_given_across_displacements():
    result = document("compare", *TRIMS, "--together", "--set=3:trial={draught_aft: 4, draught_fore: 2}")
    assert result["together"]["best_trim"] is None
    assert "no-best-trim" in codes(result)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ([SISTERS[0], format_1.JOINT_PATE], "another propeller"),
        ([*TRIMS, "--set=3:date=2026-05-20"], "another day"),
        ([*SISTERS, "--as", "trims"], "another day"),
        ([*TRIMS, "--as", "sisters", "--set=3:trial.draught_fore=5"], "another draught"),
        ([*TRIMS, "--set=2:trial.reference_course=7", "--as", "trims"], "another course"),
        ([*TRIMS[:2], "--set=date=", "--set=trial="], "--as trims or --as sisters"),
        ([SISTERS[0], SISTERS[0]], "count twice"),
        ([SISTERS[0], SHIP_TEST], "quasi-steady"),
    ],
)
def test_trials_that_do_not_belong_together_are_refused(arguments, words):
    assert words in one_line(command("compare", *arguments, "--together", exit_code=2).stderr)


def test_a_sisters_trial_narrows_the_interval_and_covers_the_truth():
    found = next_ship(range(25), 2)
    assert found["covered [%]"] >= 92
    assert found["narrower by [%]"] > 5


def test_priors_from_a_sister_agree_with_the_fit_of_both():
    carried = evaluated(SISTERS[1], **{"conventions.priors.from": str(SISTERS[0])})
    both = document("compare", SISTERS[1], SISTERS[0], "--together")["speeds"][0]
    assert carried["conventions"]["priors"] == "from simulated_sisters_1"
    assert carried["contract"]["speed_kn"] == pytest.approx(both["speed_kn"], abs=0.02)
    assert carried["contract"]["speed_radius_kn"] == pytest.approx(both["speed_radius_kn"], rel=0.15)


def test_a_slow_ship_is_not_flattered_by_her_sister():
    alone, helped = (
        evaluated(SISTERS[2], **how)["contract"] for how in ({}, {"conventions.priors.from": str(SISTERS[0])})
    )
    assert abs(helped["speed_kn"] - alone["speed_kn"]) < alone["speed_radius_kn"] / 2


def test_another_ship_is_no_sister():
    result = command("run", SISTERS[0], f"--set=conventions.priors.from={format_1.JOINT_PATE}", exit_code=2)
    assert "PATE_02 has another propeller" in one_line(result.stderr)


def test_a_sister_whose_faults_are_in_doubt_keeps_that_doubt(write):
    members = sister_series(3, count=3)
    paths = [write(text, f"{number}.yaml") for number, (_, text) in enumerate(members)]
    exchanged = [
        {"run": run, "speed_over_ground": speed, "reason": "a slip"} for run, speed in ((3, 18.08), (4, 19.78))
    ]
    alone = evaluated(paths[2], corrections=exchanged)["contract"]
    together = document("compare", *paths, "--together", f"--set=3:corrections={json.dumps(exchanged)}")["speeds"][2]
    truth = members[2][0].speed_at(1e3 * alone["agreed_power_kw"]) / KNOT
    assert abs(together["speed_kn"] - truth) < together["speed_radius_kn"]
    assert together["speed_radius_kn"] > 0.85 * alone["speed_radius_kn"]
