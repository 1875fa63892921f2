"""The two solves and the nominal condition, against simulated truth."""

import math
from dataclasses import replace

import numpy as np
import pytest

import trialeval
from trialeval.model.currents import CURRENT_MODELS, CurrentModel

from .. import format_1
from ..simulation.samples import LIGHT_SHIP, POWER
from ..simulation.ship import KNOT, Ship
from ..simulation.trials import Day, clock, sail, shaft_speed_for, steady_run, trial_text
from ..support import codes, column, document, evaluated, finding

SHIP, DAY = Ship(), Day()
TRUTH = SHIP.speed_at(0.75 * SHIP.full_power) / KNOT
EXACT = sail(SHIP, DAY, noise=0)
POLYNOMIAL = {"water": "polynomial"}


@pytest.mark.parametrize(
    "current",
    [
        "tide",
        {"high_tide": clock(DAY.high_tide)},
        {"values": [round(DAY.current(run.hours) / KNOT, 4) for run in EXACT]},
    ],
)
def test_the_tide_and_the_speed_are_found(result_of, current):
    result = result_of(trial_text(SHIP, EXACT, conventions={"current": current, **POLYNOMIAL}))
    assert column(result, "current_kn") == pytest.approx([DAY.current(run.hours) / KNOT for run in EXACT], abs=0.03)
    assert result["contract"]["speed_kn"] == pytest.approx(TRUTH, abs=0.015)
    assert result["contract"]["shaft_speed_rpm"] == pytest.approx(60 * shaft_speed_for(SHIP, 0.75), abs=0.05)


@pytest.mark.parametrize("current", ["none", *({"model": "polynomial", "order": order} for order in range(4))])
def test_slack_water_under_every_other_current(result_of, current):
    runs = sail(SHIP, Day(tide=0, mean_current=0), noise=0)
    result = result_of(trial_text(SHIP, runs, conventions={"current": current, **POLYNOMIAL}))
    assert result["contract"]["speed_kn"] == pytest.approx(TRUTH, abs=0.015)


@pytest.mark.parametrize(("count", "model", "order"), [(4, "polynomial", 0), (6, "polynomial", 1), (8, "tide", None)])
def test_default_current_by_the_runs_in_use(write, count, model, order):
    path = write(trial_text(SHIP, sail(SHIP, Day(tide=0), (0.5, 1, 0.7, 0.8, 0.9), noise=0)))
    current = evaluated(path, exclude=range(count + 1, 11))["conventions"]["current"]
    assert (current["model"], current["order"], current["by_default"]) == (model, order, True)


def test_a_tide_is_carried_over_in_time_course_and_lag(write, result_of):
    write(trial_text(SHIP, EXACT, date="2026-05-12"), "first.yaml")
    # The next day, on the reciprocal course, where the tide arrives half an hour later.
    there = replace(DAY, course=250, mean_current=-DAY.mean_current, tide=-DAY.tide, high_tide=DAY.high_tide - 23.5)
    runs = sail(SHIP, there, noise=0)
    for lag in ("30 min", {"distance": "10 nmi", "speed": "20 kn"}):
        current = {"from": "first.yaml", "lag": lag}
        result = result_of(trial_text(SHIP, runs, date="2026-05-13", conventions={"current": current}))
        assert column(result, "current_kn") == pytest.approx([there.current(r.hours) / KNOT for r in runs], abs=0.03)


@pytest.mark.parametrize("turn", [25, 60, 140])
def test_a_borrowed_current_on_an_oblique_course_is_its_part_along_that_course(write, result_of, turn):
    lender = evaluated(write(trial_text(SHIP, EXACT), "first.yaml"))
    share = math.cos(math.radians(turn))
    there = replace(DAY, course=DAY.course + turn, mean_current=share * DAY.mean_current, tide=share * DAY.tide)
    runs = sail(SHIP, there, noise=0)
    result = result_of(trial_text(SHIP, runs, conventions={"current": {"from": "first.yaml"}}))
    for key, factor in (("current_kn", share), ("current_radius_kn", abs(share))):
        assert column(result, key) == pytest.approx(factor * np.array(column(lender, key)))


def test_the_curve_in_a_named_wind(result_of):
    run = steady_run(SHIP, Day(tide=0, mean_current=0, wind=8, wind_angle=0), 0, 1, shaft_speed_for(SHIP, 0.75))
    text = trial_text(SHIP, EXACT, conventions=POLYNOMIAL, contract={"power": round(run.power / 1e3)})
    in_wind = result_of(text, at_wind={"speed": "8 m/s"})["at_wind"]
    assert in_wind["speed_kn"] == pytest.approx(run.true_speed / KNOT, abs=0.04)


def test_no_answer_in_another_wind_where_the_wind_parameter_is_negative():
    in_wind = evaluated(format_1.PATE, at_wind={"speed": "10 kn"})["at_wind"]
    assert (in_wind["speed_kn"], in_wind["curve"]) == (None, [])


def test_without_wind_data_the_water_alone_is_fitted(result_of):
    result = result_of(trial_text(SHIP, EXACT, columns={"wind_speed": "ignore", "wind_angle": "ignore"}))
    assert result["required"]["parameters"]["wind"] is None
    assert "not reduced for wind" in finding(result, "no-wind-data")["message"]


def test_a_dead_calm_still_gives_c_pv(result_of):
    runs = sail(SHIP, Day(wind=0, tide=0, mean_current=0), noise=0)
    for run in runs:
        run.speed_over_ground = run.wind_ahead = round(run.speed_over_ground, 2)
    text = trial_text(SHIP, runs, conventions={"current": "none"})
    for run in runs:
        text = text.replace(f"{run.speed_over_ground / KNOT:.3f},", f"{run.speed_over_ground} m/s,")
    result = result_of(text)
    speed, power = np.array([[run.speed_over_ground, run.power / 1e6] for run in runs]).T
    assert result["required"]["c_pv"] == pytest.approx(power @ speed**3 / (speed**6).sum(), rel=1e-5)
    assert result["required"]["parameters"]["water"] is None
    assert "wind-not-identified" in codes(result)


@pytest.mark.parametrize("convention", ["axial", "resultant"])
def test_a_fitted_sea_is_taken_out(result_of, convention):
    celerity, heights = 9.81 * 5 / (2 * math.pi), [0.5, 0.5, 2, 2, 0.7, 0.7, 1.8, 1.8, 1, 1]
    runs, sea = [], []
    for calm, height, direction in zip(EXACT, heights, [1, -1] * 5):
        meeting = calm.speed_over_ground + direction * celerity
        drag = 60 * height**2 * meeting * abs(meeting)
        runs.append(steady_run(SHIP, DAY, calm.hours, direction, calm.shaft_speed, drag))
        sea.append({"height": height, "period": 5, "angle": 90 - 90 * direction})
    text = trial_text(SHIP, runs, sea=sea, conventions=POLYNOMIAL)
    assert result_of(text)["contract"]["speed_kn"] < TRUTH - 0.05
    assert result_of(text, **{"conventions.waves": convention})["contract"]["speed_kn"] == pytest.approx(
        TRUTH, abs=0.03
    )


def test_the_nominal_curve_lies_on_the_propeller_line():
    result = evaluated(format_1.ISO)
    supplied = result["supplied"]
    for point in result["nominal"]["curve"]:
        speed, turning, power = point["speed_kn"] * KNOT, point["shaft_speed_rpm"] / 60, point["power_kw"] * 1e3
        assert supplied["p0"] * turning**3 + supplied["p1"] * turning**2 * speed == pytest.approx(power / 1e6)
        assert point["advance_ratio"] == pytest.approx(speed / 9.5 / turning)
        assert point["power_ratio"] == pytest.approx(power / 1024 / 9.5**5 / turning**3)
        assert point["power_coefficient"] == pytest.approx(power / 1024 / 9.5**2 / speed**3)
        assert point["froude_number"] == pytest.approx(speed / math.sqrt(9.81 * 318))


def test_fairing_is_a_cubic_through_the_reduced_runs_less_those_named():
    result = evaluated(format_1.ISO)
    speed, reduced = column(result, "speed_through_water_kn"), column(result, "reduced_power_kw")
    faired = np.polyval(np.polyfit(speed[:7], reduced[:7], 3), speed)
    assert column(result, "nominal_power_kw") == pytest.approx(faired)


@pytest.mark.parametrize(
    ("path", "ship"),
    [(format_1.FOLDER / "simulated_six_runs.yaml", SHIP), (format_1.DEEP, SHIP), (format_1.LIGHT, LIGHT_SHIP)],
)
def test_the_simulated_samples_cover_their_truth(path, ship):
    contract, truth = evaluated(path)["contract"], ship.speed_at(POWER) / KNOT
    assert abs(contract["speed_kn"] - truth) < contract["speed_radius_kn"] < 0.1
    assert f"{truth:.3f} kn" in path.read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("runs", "conventions", "cause"),
    [
        (EXACT[:3], {}, "Too few runs"),
        (EXACT[:4], {"current": "tide"}, "needs at least 5"),
        (EXACT[::2], {}, "one direction"),
        (EXACT[:2] * 4, {}, "rank-deficient"),
        ([replace(r, power=r.power * r.true_speed / r.shaft_speed / 5) for r in EXACT], {}, "p1 clearly below 0"),
        (EXACT[:3], {"current": "none", **POLYNOMIAL}, "cannot determine"),
    ],
)
def test_refusals(result_of, runs, conventions, cause):
    with pytest.raises(trialeval.EvaluationError, match=cause) as caught:
        result_of(trial_text(SHIP, runs, conventions=conventions))
    assert "conventions" in caught.value.remedy


def test_a_new_current_is_a_function_and_a_line(monkeypatch, tmp_path):
    def drift(convention, time, origin):
        return ("", "t"), np.column_stack([np.ones_like(time), (time - origin) / 3600])

    monkeypatch.setitem(CURRENT_MODELS, "drift", CurrentModel(drift))
    result = document(
        "run", format_1.PATE, "--set", "conventions.current=drift", "--full", "--report", tmp_path / "report.html"
    )
    built_in = evaluated(format_1.PATE, conventions={"current": {"order": 1}})
    for key in ("speed_kn", "speed_radius_kn"):
        assert result["trial_condition"][key] == pytest.approx(built_in["trial_condition"][key])
    assert "V_C = current_0 + current_1 t" in (tmp_path / "report.html").read_text(encoding="utf-8")
    assert "drift" in [row["choice"] for row in evaluated(format_1.PATE)["sensitivity"]["other_conventions"]]
