"""The joint fit: its laws, its answers on real and simulated trials, and what it refuses."""

import math
from functools import partial

import numpy as np
import pytest

import trialeval
from tests.simulation.cases import FLAT
from tests.simulation.trials import random_trial
from tests.simulation.weather import SCHEDULES, rough_trial
from trialeval.analysis.rational.joint.solver import solving as solver
from trialeval.analysis.rational.pipeline import evaluate_trial
from trialeval.model.double_runs import double_runs

from .. import format_1
from ..benchmarks import accuracy
from ..benchmarks.accuracy import CASES, answer, figures, loaded
from ..simulation.cases import fair
from ..simulation.samples import LIGHT_SHIP, POWER
from ..simulation.ship import KNOT, Ship
from ..simulation.trials import Day, sail, trial_text
from ..support import (
    SAMPLES,
    codes,
    column,
    command,
    document,
    evaluated,
    finding,
    one_line,
)

JOINT = {"conventions.fit": "joint"}
INSTRUMENTS = {"instruments": {"shaft_power": "1 %", "shaft_speed": "0.1 %", "speed_over_ground": "0.2 %"}}


def named_runs(result):
    return {run for finding in result.findings if finding.code == "outlier" for run in finding.runs}


def bad_run(weather, double_runs, overrides, seed):
    """Whether the clean trial raises an alarm, and for each column whether a run 5 % off there is named."""
    if weather == "real":
        _, runs, text = rough_trial(seed, double_runs)
    else:
        ship, runs = random_trial(seed, SCHEDULES[double_runs])
        text = partial(trial_text, ship, runs, **FLAT)
    found, bad = [bool(named_runs(accuracy.evaluated(text(), overrides)))], seed % len(runs)
    for name in ("power", "speed_over_ground", "shaft_speed"):
        sound = getattr(runs[bad], name)
        setattr(runs[bad], name, sound * (1.05 if seed // len(runs) % 2 else 0.95))
        found.append(bad + 1 in named_runs(accuracy.evaluated(text(), overrides)))
        setattr(runs[bad], name, sound)
    return found


def speed_of(result):
    return result["contract"]["speed_kn"], result["contract"]["speed_radius_kn"]


def test_pate_02_agrees_with_its_published_evaluation_whichever_runs_are_taken():
    speed, radius = speed_of(result := evaluated(format_1.JOINT_PATE))
    assert abs(speed - 15.25) < radius < 0.2
    assert finding(result, "one-sided")["runs"] == [4, 5, 8, 9, 12]
    choices = [(), (1, 2), *((1, 2, run, run + 1) for run in (3, 5, 7, 9, 11)), (1, 2, 3, 4, 11, 12), range(1, 7)]
    assert (
        np.ptp(
            [speed_of(evaluated(format_1.ALL_RUNS, runs, contract={"power": 10000}, **JOINT))[0] for runs in choices]
        )
        <= 0.12
    )


def test_the_iso_example_agrees_with_its_reported_results():
    speed, radius = speed_of(evaluated(format_1.ISO, contract={"power": 16000}, **JOINT))
    assert abs(speed - 15.57) < radius < 0.7


@pytest.mark.parametrize(
    ("case", "most_error", "most_radius"),
    [
        ("real weather, three to five double runs", 0.07, 0.2),
        ("fair weather, five double runs", 0.02, 0.085),
        ("wind from any side", 0.03, 0.13),
        ("little wave-making", 0.03, 0.13),
        ("one double run", 0.2, 0.8),
        ("twin screws", 0.08, 0.2),
        ("controllable pitch", 0.12, 0.35),
        ("no wind and no waves recorded", 0.4, 0.8),
    ],
)
def test_simulated_truth(case, most_error, most_radius):
    found = figures([answer(*CASES[case](seed), JOINT) for seed in range(40)])
    assert found["answered [%]"] == 100
    assert found["covered [%]"] >= 87.5  # 92 %, less what chance does to forty
    assert found["median error [kn]"] <= most_error
    assert found["median radius [kn]"] <= most_radius


def test_a_power_five_percent_off_is_named_with_three_double_runs():
    false_alarms, power, *_ = np.mean([bad_run("real", 3, JOINT, seed) for seed in range(34)], axis=0)
    assert false_alarms <= 0.03
    assert power >= 0.9


@pytest.mark.parametrize(("typed", "words"), [("12188", "power"), ("95.26", "shaft speed"), ("13.958", "speed")])
def test_a_gross_misprint_is_named_with_its_cause(write, typed, words):
    text = format_1.PATE_TEXT.replace(typed, str(round(float(typed) * 0.6, 2)))
    result = document("run", write(text), "--set", "conventions.fit=joint", exit_code=None)
    assert f"its {words} is " in finding(result, "outlier")["message"]
    dropped = document("run", write(text), "--set", "conventions.fit=joint", "--drop-outliers")
    assert speed_of(dropped)[0] == pytest.approx(15.35, abs=0.15)


@pytest.mark.parametrize("fit", ["staged", "joint"])
def test_dropping_outliers_gives_the_speed_that_was_announced(write, fit):
    rivals = 0
    for seed in range(16):
        runs = sail(Ship(), Day(), (0.5, 0.65, 0.8, 1.0), noise=0.3, seed=seed)
        runs[seed % 8].power *= 1.06
        arguments = ["run", write(trial_text(Ship(), runs, conventions={"fit": fit, "water": "polynomial"}))]
        named = [one for one in document(*arguments, exit_code=None)["findings"] if one["code"] == "outlier"]
        if len(named) == 1:
            rivals += len(named[0]["runs"]) > 1
            speed = document(*arguments, "--drop-outliers")["sensitivity"]["reference_speed_kn"]
            assert f"{speed:.2f}" in named[0]["message"]
    assert rivals or fit == "joint"


def test_a_slope_of_rounding_is_no_propeller(write):
    rows = "".join(
        f"  {8 + n}:00, {180 * (n % 2)}, {10 + n // 2 + n % 2 * 0.3 * n}, {60 + n // 2 * 10}, "
        f"{(60 + n // 2 * 10) ** 3 / 100}\n"
        for n in range(8)
    )
    path = write(f"ship: {{propeller_diameter: 7}}\nruns: |\n  time, heading, SOG, rpm, power\n{rows}")
    assert "p1" in document("run", path, exit_code=1)["error"]


def test_the_budget_adds_up_and_an_instrument_widens_it():
    plain, wider = evaluated(format_1.JOINT_PATE), evaluated(format_1.JOINT_PATE, instruments={"shaft_power": "2 %"})
    parts = {row["source"]: row["radius_kn"] for row in wider["joint"]["budget"]}
    assert math.hypot(*parts.values()) == pytest.approx(speed_of(wider)[1])
    per_percent = abs(plain["sensitivity"]["speed_change_per_power_percent_kn"])
    assert parts["instruments"] == pytest.approx(2 * per_percent, rel=0.15)


def test_both_fits_are_given_whichever_is_agreed():
    staged, joint = evaluated(format_1.PATE), evaluated(format_1.JOINT_PATE)
    assert staged["fits"] == joint["fits"]
    assert speed_of(staged)[0] == staged["fits"]["staged"]["speed_kn"] == pytest.approx(14.852, abs=0.001)
    assert speed_of(joint)[0] == joint["fits"]["joint"]["speed_kn"]
    assert staged["supplied"] == joint["supplied"]
    assert column(staged, "current_kn") != column(joint, "current_kn")
    assert finding(staged, "fits-differ")["severity"] == "warning"
    assert finding(joint, "wind-not-identified")["severity"] == "note"


def test_where_the_staged_fit_fails_the_error_gives_the_joint_answer():
    arguments = ("run", format_1.PATE, "--exclude", "3-6,9-12")
    joint = document(*arguments, "--set", "conventions.fit=joint")
    assert "staged-failed" in codes(joint)
    assert joint["supplied"] is joint["required"] is None
    message = one_line(command(*arguments, exit_code=1).stderr)
    assert f"{speed_of(joint)[0]:.2f} ±" in message
    assert "fit: joint" in message


def test_a_stated_prior_is_used_and_a_contradicted_one_is_named():
    result = evaluated(format_1.JOINT_PATE, **{"conventions.priors": {"hull_exponent": "2.5 ± 0.3"}})
    (row,) = [row for row in result["joint"]["parameters"] if row["parameter"] == "hull_exponent"]
    assert (row["prior"], row["prior_radius"]) == pytest.approx((2.5, 0.3))
    assert any("hull_exponent" in one["message"] for one in result["findings"] if one["code"] == "prior-contradicted")


def test_particulars_narrow_the_interval():
    path = format_1.FOLDER / "simulated_particulars.yaml"
    known = evaluated(path, **JOINT, **{"conventions.priors": "particulars"})
    assert speed_of(known)[1] < speed_of(evaluated(path, **JOINT))[1]


@pytest.mark.parametrize(
    ("overrides", "words"),
    [
        ({"conventions.priors": "particulars"}, "no particulars"),
        ({"conventions.priors": {"wind_drag": 20}}, "its 95 % interval"),
        ({"conventions.fit": "both"}, "joint"),
        ({"instruments": {"shaft_power": 1}}, "% sign"),
    ],
)
def test_bad_keys(refusal_of, overrides, words):
    assert words in refusal_of(format_1.PATE_TEXT, **overrides)


def test_a_borrowed_current_lets_runs_go_one_way():
    speed, radius = speed_of(evaluated(SAMPLES / "simulated_trim_light.yaml"))
    assert abs(speed - LIGHT_SHIP.speed_at(POWER) / KNOT) < radius < 0.7


def test_runs_that_go_one_way_or_contradict_any_ship_are_refused(result_of):
    with pytest.raises(trialeval.EvaluationError, match="direction"):
        evaluated(format_1.JOINT_PATE, exclude=(4, 5, 8, 9, 12))
    runs = sail(Ship(), Day())
    for run, power in zip(runs, [run.power for run in runs][::-1]):
        run.power = power
    with pytest.raises(trialeval.EvaluationError, match="any ship"):
        result_of(trial_text(Ship(), runs), **JOINT)


def test_an_iteration_that_does_not_settle_is_an_error(monkeypatch):
    monkeypatch.setattr(solver, "SETTLED_MISS", 0.0)
    with pytest.raises(trialeval.EvaluationError, match="does not settle"):
        evaluated(format_1.JOINT_PATE)


def test_an_unrecorded_sea_is_estimated_and_said(result_of):
    recorded, unrecorded = (result_of(fair(3, keys)[0], **JOINT) for keys in ({"sea": {"height": 0}}, {}))
    assert "sea-not-recorded" in set(codes(unrecorded)) - set(codes(recorded))
    assert speed_of(unrecorded)[1] > speed_of(recorded)[1]


def test_among_many_runs_a_double_run_is_left_out_without_a_new_fit():
    runs = sail(Ship(), Day(interval=0.1), (0.5, 0.65, 0.8, 1.0) * 38, noise=1.0, seed=1)
    for run in runs[4:6]:
        run.speed_over_ground *= 1.05
    result = evaluate_trial(loaded(trial_text(Ship(), runs, **FLAT), {"format": 2}))
    agreed = result.solution.reference_speed
    omissions = result.without_each_double_run()
    assert len(result.solution.speeds_without(double_runs(result.trial))) == len(omissions) - 10
    for numbers, speed in omissions[:5]:
        refitted = result.method.without(result.trial, result.borrowed, numbers).curve.speed(
            result.trial.reference_power
        )
        assert speed.value == pytest.approx(refitted.value, abs=0.0015)
        assert speed.radius == pytest.approx(refitted.radius, rel=0.03)
    assert abs(omissions[2].speed.value - agreed.value) > 0.01
