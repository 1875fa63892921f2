"""Each fault is planted in a trial that is otherwise without warnings."""

from dataclasses import replace

import pytest

import trialeval

from .. import format_1
from ..simulation.ship import KNOT, Ship
from ..simulation.trials import Day, sail, trial_text
from ..support import ALL_RUNS, PATE, codes, document, evaluated, finding

SHIP = Ship()
SETTINGS = (0.5, 0.6, 0.7, 0.8, 0.9, 1.0)


@pytest.fixture
def runs():
    return sail(SHIP, Day(), SETTINGS, noise=0.5, seed=5)


@pytest.fixture
def judged(result_of):
    return lambda runs, **keys: result_of(trial_text(SHIP, runs, **{"conventions": {"water": "polynomial"}} | keys))


def slips(result, name):
    return " ".join(row["slips"] or "" for row in result["scrutiny"]["suggestions"] if row["column"] == name)


def test_a_clean_trial_is_ok(judged, runs):
    assert judged(runs, sea={"height": 0})["status"] == "ok"


def test_an_outlier_is_flagged_with_the_value_that_fits_and_is_not_dropped(judged, runs):
    right = runs[4].power
    runs[4].power *= 1.05
    result = judged(runs)
    assert finding(result, "outlier")["runs"] == [5]
    assert "Without it, the speed" in finding(result, "outlier")["message"]
    assert all(run["used"] for run in result["runs"])
    assert result["scrutiny"]["suggestions"][0]["fitting"] == pytest.approx(right / 1e3, rel=0.005)


def test_two_separate_outliers(judged):
    runs = sail(SHIP, Day(interval=0.5), SETTINGS + SETTINGS[:3], seed=6)
    runs[2].power *= 1.06
    runs[9].power *= 0.985
    assert [found["runs"] for found in judged(runs)["findings"] if found["code"] == "outlier"] == [[3], [10]]


def test_drop_outliers_equals_excluding_them():
    dropped = document("run", ALL_RUNS, "--drop-outliers")
    assert dropped["supplied"] == evaluated(PATE)["supplied"]
    assert finding(dropped, "excluded")["runs"] == finding(dropped, "outlier")["runs"] == [1, 2]


@pytest.mark.parametrize(
    ("slip", "name"),
    [
        (lambda t: t[0] + t[2] + t[1] + t[3:], "two digits transposed"),
        (lambda t: t[0] + "6" + t[2:], "one wrong digit"),
    ],
)
def test_a_misprint_is_explained(judged, runs, slip, name):
    right = f"{runs[5].power / 1e3:.1f}"
    runs[5].power = float(slip(right)) * 1e3
    assert f"{name} ({slip(right)} should be {right})" in slips(judged(runs), "shaft_power")


def test_exchanged_values_are_explained(judged, runs):
    runs[6].power, runs[7].power = runs[7].power, runs[6].power
    assert "exchanged with run 8" in slips(judged(runs), "shaft_power")


def test_the_run_that_turns_p1_positive_is_named(judged, runs):
    runs[10].power *= 0.75
    with pytest.raises(trialeval.EvaluationError, match="not physical") as caught:
        judged(runs)
    assert [found.runs for found in caught.value.findings if found.code == "outlier"] == [(11,)]


def test_runs_that_cannot_be_checked(judged, runs):
    assert finding(judged(runs[::2][:3] + runs[1::2][3:], conventions={"current": "tide"}), "unchecked")["value"] == 1
    far = [*runs[:10], *sail(SHIP, Day(start=30), (0.8,), noise=0)[:1]]
    assert 11 in finding(judged(far, conventions={"current": {"order": 3}}), "high-leverage")["runs"]


def test_ventilation_upwind():
    result = document("run", format_1.LIGHT, "--set", "exclude=", exit_code=None)
    assert finding(result, "ventilation")["runs"] == [7, 9, 11]


def test_ventilation_that_leaves_the_line_physical(judged, runs):
    for run in runs[::2]:
        run.power *= 0.97
    assert finding(judged(runs), "ventilation")["runs"] == [1, 3, 5, 7, 9, 11]


def test_courses_that_are_not_reciprocal(judged, runs):
    runs[3].heading += 25
    assert finding(judged(runs), "not-reciprocal")["runs"] == [4]


def test_a_wind_in_knots_under_a_header_in_metres_jumps(judged, runs):
    assert finding(judged([replace(run, wind_ahead=run.wind_ahead / KNOT) for run in runs]), "wind-jumps")["value"] > 10


def test_a_cross_wind_calls_for_the_resultant_convention(judged):
    runs = sail(SHIP, Day(wind=10, wind_angle=65), SETTINGS, noise=0.5, seed=5)
    assert finding(judged(runs), "cross-wind")["value"] > 0.05
    assert "cross-wind" not in codes(judged(runs, conventions={"water": "polynomial", "wind": "resultant"}))


def test_a_short_tide(judged):
    assert finding(judged(sail(SHIP, Day(interval=0.3), SETTINGS, noise=0)), "short-tide")["value"] < 3.4


def test_a_contract_outside_the_measured_range(judged, runs):
    assert finding(judged(runs, contract={"power": 12000}), "extrapolated")["value"] > 16
    assert judged(runs, contract={"power": 1e6, "speed": 14})["contract"]["verdict"] == "undecided"


def test_megawatts_under_a_kilowatt_header(judged, runs):
    result = judged([replace(run, power=run.power / 100) for run in runs], contract={})
    assert "MW under a kW header" in finding(result, "implausible")["remedy"]


def test_lack_of_fit_of_the_cubic(judged, runs):
    assert finding(judged(runs, conventions={}), "lack-of-fit")["value"] < 0.05


def test_waves_that_have_no_effect_are_not_identified(judged, runs):
    sea = [{"height": 1 + index % 3, "period": 6, "angle": 180 * (index % 2)} for index in range(12)]
    assert "waves-not-identified" in codes(judged(runs, sea=sea, conventions={"water": "polynomial", "waves": "axial"}))


def test_a_ship_without_wave_making_does_not_identify_her_propeller(result_of):
    ship = Ship(wave_share=0.05)
    assert "propeller-not-identified" in codes(result_of(trial_text(ship, sail(ship, Day(wind=3), seed=1))))


def test_a_doubtful_or_distant_source(judged, write, runs):
    spoilt = [replace(run, power=run.power * (1.02 if index == 4 else 1)) for index, run in enumerate(runs)]
    write(trial_text(SHIP, spoilt, date="2026-04-09"), "source.yaml")
    result = judged(runs, date="2026-04-24", conventions={"current": {"from": "source.yaml"}})
    assert {"source-doubtful", "current-carried-far"} <= set(codes(result))
