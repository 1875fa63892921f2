"""Radii, verdicts, and the tables of other conventions."""

import numpy as np
import pytest
from scipy import stats

from trialeval.core.distributions import student_factor
from trialeval.core.least_squares import fit, fit_carrying
from trialeval.core.normal_paper import normality_p_value
from trialeval.core.uncertain import Source, Uncertain

from .. import format_1
from ..benchmarks.accuracy import answer, figures
from ..simulation.cases import fair
from ..simulation.ship import Ship
from ..simulation.trials import Day, sail, trial_text
from ..support import AS_PUBLISHED, column, evaluated, finding


def test_a_fit_agrees_with_a_plain_regression():
    x, y = np.arange(8.0), np.array([0.1, 1.2, 1.9, 3.3, 3.8, 5.2, 5.9, 7.1])
    line, found = stats.linregress(x, y), fit(np.column_stack([np.ones(8), x]), y)
    deviations = np.array([line.intercept_stderr, line.stderr])
    assert found.parameters.value == pytest.approx([line.intercept, line.slope])
    assert found.parameters.radius == pytest.approx(stats.t.ppf(0.975, 6) * deviations)


def test_degrees_of_freedom_combine_by_welch_and_satterthwaite():
    total = Uncertain(0.0, {Source("a", 3): np.array([3.0])}) + Uncertain(0.0, {Source("b", 8): np.array([4.0])})
    assert total.radius == pytest.approx(5 * stats.t.ppf(0.975, 625 / (81 / 3 + 256 / 8)))


def test_students_factor_for_a_long_record():
    dof = np.linspace(1, 300, 1000)
    assert student_factor(dof) == pytest.approx(stats.t.ppf(0.975, dof), rel=1e-4)


def test_the_error_of_the_speed_is_carried_into_the_second_solve():
    speed, power = np.array([5.0, 6, 7, 8]), np.array([130.0, 210, 350, 505])
    shift, source = np.array([1.0, -1, 0.5, 2]) * 1e-6, Source("first", 5)
    carried = fit_carrying(
        speed[:, None] ** 3, 3 * speed[:, None] ** 2, Uncertain(speed, {source: shift[:, None]}), Uncertain(power)
    )
    refitted = fit((speed + shift)[:, None] ** 3, power).parameters.value - carried.parameters.value
    assert carried.parameters.errors[source][0] == pytest.approx(refitted, rel=1e-4)


def test_normal_samples_fail_the_check_as_often_as_it_says():
    samples = np.random.default_rng(0).normal(size=(2000, 10))
    assert np.mean([normality_p_value(sample) < 0.05 for sample in samples]) == pytest.approx(0.05, abs=0.015)


def test_the_staged_fit_on_simulated_ships_in_fair_weather():
    found = figures([answer(*fair(seed), {"conventions.water": "polynomial"}) for seed in range(300)])
    assert found["median error [kn]"] <= 0.02
    assert found["95th percentile [kn]"] <= 0.07
    assert found["median radius [kn]"] <= 0.075
    assert found["covered [%]"] >= 93


@pytest.mark.parametrize(
    ("speed", "verdict"), [(14.5, "met"), (14.6, "undecided"), (15.1, "undecided"), (15.2, "not-met")]
)
def test_the_verdict_needs_the_contract_speed_outside_the_interval(speed, verdict):
    contract = evaluated(format_1.PATE, **{"contract.speed": speed})["contract"]
    assert (contract["verdict"], contract["margin_kn"]) == (verdict, pytest.approx(14.852 - speed, abs=0.001))


def test_no_radius_and_no_verdict_without_degrees_of_freedom(result_of):
    runs = sail(Ship(), Day(tide=0), (0.5, 1), noise=0)
    text = trial_text(Ship(), runs, conventions={"current": {"order": 1}}, contract={"power": 6500, "speed": 12})
    result = result_of(text)
    assert (result["contract"]["speed_radius_kn"], result["contract"]["verdict"]) == (None, "undecided")
    assert column(result, "current_radius_kn") == [None] * 4
    assert "No degrees of freedom" in finding(result, "no-dof")["message"]


def test_a_fixed_parameter_passes_on_its_own_uncertainty():
    def wind_radius(water):
        result = evaluated(AS_PUBLISHED, **{"conventions.fixed.water": water})
        return result["required"]["parameters"]["wind_radius"]

    assert wind_radius("0.018161 ± 0.004") == wind_radius({"value": 0.018161, "radius": 0.004})
    assert wind_radius("0.018161 ± 0.004") > 1.2 * wind_radius(0.018161)


def test_the_other_conventions_are_whole_evaluations():
    result = evaluated(format_1.PATE)
    others = {(row["topic"], row["choice"]): row["speed_kn"] for row in result["sensitivity"]["other_conventions"]}
    for choice, conventions in {
        ("water", "polynomial"): {"water": "polynomial"},
        ("wind", "resultant"): {"wind": "resultant"},
        ("current", "polynomial, order 1"): {"current": {"order": 1}},
    }.items():
        assert others[choice] == evaluated(format_1.PATE, conventions=conventions)["contract"]["speed_kn"]
    speeds = [evaluated(format_1.PATE, exclude=(run, run + 1))["contract"]["speed_kn"] for run in (3, 5, 7, 9, 11)]
    assert [result["sensitivity"][key] for key in ("lowest_speed_kn", "highest_speed_kn")] == [min(speeds), max(speeds)]
