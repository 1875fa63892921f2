"""The figures of M. Schmiechen's worksheets, and others recomputed from their data by a separate solver."""

from functools import cache, reduce

import numpy as np
import pytest

import trialeval
from trialeval.analysis.rational.pipeline import evaluate_trial

from . import format_1
from .support import AS_PUBLISHED, ISO, codes, column, evaluated, finding

PUBLISHED, RECOMPUTED = "published", "recomputed"
FIGURES = {
    "pate_02_as_published": [
        ("supplied.p0", 3.832, 0.0006, PUBLISHED),
        ("supplied.p1", -0.307, 0.0006, PUBLISHED),
        ("supplied.pn0", 0.215, 0.0006, PUBLISHED),
        ("supplied.pn1", -0.121, 0.0006, PUBLISHED),
        ("supplied.dof", 3, 0, RECOMPUTED),
        ("current.mean_kn", -0.725, 0.001, PUBLISHED),
        ("current.amplitude_kn", 0.533, 0.001, PUBLISHED),
        ("runs.wind_axial_ms", [7.143, 7.533, 8.911, 5.909, 6.181, 10.273, 10.452, 6.611], 0.001, PUBLISHED),
        ("required.parameters.wind", 0.0026, 6e-05, PUBLISHED),
        ("required.c_pv", 0.02071, 1e-05, PUBLISHED),
        ("nominal.advance_ratio", 0.686, 0.0006, PUBLISHED),
        ("nominal.power_ratio", 0.131, 0.0006, PUBLISHED),
        (
            "runs.speed_through_water_kn",
            [13.143, 13.483, 15.231, 14.527, 15.496, 16.367, 16.806, 15.728],
            0.001,
            PUBLISHED,
        ),
        ("runs.nominal_power_kw", [6402, 6912, 9963, 8644, 10492, 12363, 13386, 10970], 2, PUBLISHED),
        (
            "runs.nominal_shaft_speed_rpm",
            [83.859, 86.028, 97.178, 92.685, 98.869, 104.427, 107.23, 100.347],
            0.005,
            PUBLISHED,
        ),
    ],
    "pate_02": [
        ("supplied.p0", 3.841, 0.0006, PUBLISHED),
        ("supplied.p1", -0.309, 0.0006, PUBLISHED),
        ("supplied.residual_std_kw", 16.85, 0.02, RECOMPUTED),
        (
            "runs.speed_through_water_kn",
            [10.8853, 10.2673, 13.1, 13.5001, 15.2349, 14.535, 15.5083, 16.3563, 16.7992, 15.7197],
            0.001,
            RECOMPUTED,
        ),
        ("required.parameters.water", 0.026071, 2e-06, RECOMPUTED),
        ("required.parameters.wind", -0.003651, 2e-06, RECOMPUTED),
        ("required.c_pv", 0.02242, 2e-06, RECOMPUTED),
        ("contract.speed_kn", 14.852, 0.001, RECOMPUTED),
        ("contract.shaft_speed_rpm", 96.858, 0.005, RECOMPUTED),
    ],
    "pate_02_all_runs": [
        ("supplied.p0", 3.7784, 0.0002, RECOMPUTED),
        ("supplied.p1", -0.2961, 0.0002, RECOMPUTED),
        ("current.mean_kn", -1.0365, 0.001, RECOMPUTED),
    ],
    "iso_15016_example": [
        ("supplied.p0", 20.3462, 0.0002, RECOMPUTED),
        ("supplied.p1", -0.8576, 0.0002, RECOMPUTED),
        ("supplied.residual_std_kw", 39.87, 0.02, RECOMPUTED),
        (
            "runs.current_kn",
            [-0.9627, -0.6372, -0.5454, -0.6199, -0.7615, -0.8906, -0.9572, -0.7591, -0.3494, 0.2456],
            0.001,
            RECOMPUTED,
        ),
        (
            "runs.speed_through_water_kn",
            [9.5331, 10.1725, 12.3057, 13.3408, 14.7922, 14.8195, 15.4022, 15.8686, 16.0509, 15.1536],
            0.001,
            RECOMPUTED,
        ),
        ("required.parameters.wind", 0.00402, 2e-06, RECOMPUTED),
        (
            "runs.reduced_power_kw",
            [3936.1, 4757.1, 8821.1, 10138.4, 13080.6, 12967.9, 15136.5, 12847.4, 13621.3, 14730.3],
            0.5,
            RECOMPUTED,
        ),
    ],
}
sample = cache(evaluated)


@pytest.mark.parametrize(
    ("case", "key", "value", "tolerance"),
    [
        pytest.param(case, key, value, tolerance, id=f"{case}-{key}-{source}")
        for case, figures in FIGURES.items()
        for key, value, tolerance, source in figures
    ],
)
def test_figure(case, key, value, tolerance):
    result, path = sample(format_1.FOLDER / f"{case}.yaml"), key.split(".")
    found = column(result, path[1]) if path[0] == "runs" else reduce(dict.get, path, result)
    assert found == pytest.approx(value, abs=tolerance)


def test_the_first_double_run_of_pate_02_is_the_only_outlier():
    result = sample(format_1.ALL_RUNS)
    assert finding(result, "outlier")["runs"] == [1, 2]
    pairs = sorted((test for test in result["scrutiny"]["tests"] if len(test["runs"]) == 2), key=lambda t: t["p_value"])
    assert pairs[0]["f_ratio"] == pytest.approx(41.8, abs=0.05)
    assert (pairs[0]["dof"], pairs[0]["p_value"]) == (5, pytest.approx(0.00075, abs=5e-6))


def test_pate_02_has_a_shallow_tip_and_no_identified_wind():
    result = sample(format_1.PATE)
    assert finding(result, "low-submergence")["value"] == pytest.approx(0.045)
    assert "wind-not-identified" in codes(result)
    assert "outlier" not in codes(result)


def test_residuals_on_normal_paper_as_published():
    supplied = sample(AS_PUBLISHED)["residual_summary"][0]
    assert supplied["normal_mean_kw"] == pytest.approx(0.104, abs=0.001)
    assert supplied["normal_deviation_kw"] == pytest.approx(14, abs=0.5)


def test_the_data_do_not_single_out_the_corrected_run_of_the_iso_example():
    result = evaluated(format_1.ISO, corrections=[])
    (test,) = [test for test in result["scrutiny"]["tests"] if test["runs"] == [3]]
    assert (test["f_ratio"] ** 0.5, test["dof"]) == (pytest.approx(2.5, abs=0.05), 3)
    assert "outlier" not in codes(result)
    assert sample(format_1.ISO)["required"]["parameters"]["sea"] < 0


def test_the_joint_fits_forces_against_those_of_the_iso_example():
    # In kN, as M. Schmiechen's worksheet of 2001 quotes them. The wind's include the drag of still air.
    wind = np.array([131.5, -10.9, 162.3, -4.5, 181.2, -0.3, -0.1, 192.7, 0, 196.5])
    waves = np.array([31.4, 111.8, 31.4, 106.9, 31.4, 182.6, 180.1, 7.9, 264.7, 7.9])
    solution = evaluate_trial(trialeval.load(ISO, overrides={"format": 3})).solution
    drags = {name: drag / 1e3 for name, drag in solution.weather_drags().items()}
    with_still_air = drags["wind"] * solution.power_parts()["wind"] / solution.added_powers["wind"]
    assert with_still_air == pytest.approx(wind, rel=0.15, abs=2)
    in_head_swell = waves > 100
    assert (drags["sea"] + drags["swell"])[in_head_swell] == pytest.approx(waves[in_head_swell], rel=0.15)
