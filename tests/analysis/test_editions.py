"""What the traditional method does where its input is thin, and the defaults of an edition."""

import numpy as np
import pytest

from ..ballast import BALLAST, SEA, table
from ..support import codes, column, document, evaluated, finding
from .test_traditional import POWERS, cross_check

WIND = {
    "ship.transverse_area": "750 m2",
    "ship.wind_coefficients": {"built_in": "handysize_bulk_carrier/ballast_with_cranes"},
    "ship.propulsive_efficiency": 0.7,
}
TRUE_SPEED = 14.449
TEST_SPEEDS = np.arange(12.0, 18.0)


def traditional(**settings):
    flags = [f"--set={key}={value}" for key, value in (WIND | settings).items()]
    return document("traditional", BALLAST, *flags)


def sea_from(angle, period=3.6):
    angles = [angle + 180 * (run % 2) for run in range(10)]
    return {"sea": table("height [m],period [s],angle [deg]", SEA[0], [period] * 10, angles), "swell": ""}


@pytest.mark.parametrize("method, lengths", [("stawave_1", ["bow"]), ("snnm", ["entrance", "stern"])])
def test_a_length_that_is_lacking_is_estimated_and_has_its_error(method, lengths):
    result = traditional(**{"traditional.waves": method})
    radii = {part["source"]: part["radius_kn"] for part in result["budget"]}
    said = " ".join(one["message"] for one in result["findings"] if one["code"] == "particulars-estimated")
    assert all(radii[f"{name}_length"] > 0 and f"{name} length" in said for name in lengths)
    assert "weather-left-in" not in codes(result)
    assert abs(result["contract"]["speed_kn"] - TRUE_SPEED) < result["contract"]["speed_radius_kn"]


def test_the_estimated_bow_by_hand():
    # C_B = 35481/(200 × 32 × 7.2) = 0.770, so the bow is 0.85 × (0.98 − 0.770) × 200 = 35.7 m.
    estimated, stated = traditional(), traditional(**{"ship.bow_length": "35.7 m"})
    assert column(estimated, "waves_resistance_kilonewton") == pytest.approx(
        column(stated, "waves_resistance_kilonewton"), rel=1e-3
    )


def test_weather_that_stays_in_the_speed_widens_its_interval():
    result = evaluated(BALLAST, **{"conventions.fit": "traditional"})
    found = result["contract"]
    assert found["verdict"] == "undecided"
    assert 0.3 < TRUE_SPEED - found["speed_kn"] < found["speed_radius_kn"]


def test_the_iterative_method_is_bounded_where_its_free_exponent_fails():
    # The power rises ever more slowly here, which only an exponent below 1 fits.
    speeds = [13.0, 13.7, 14.9, 16.3]
    rows = [
        [run, 180 * (run % 2), speeds[run // 2] + 0.5 * (-1) ** run, 80 + 6 * (run // 2), POWERS[run // 2]]
        for run in range(8)
    ]
    result = cross_check(rows)
    assert (result["current_method"], result["curve"]["exponent"]) == ("iterative", pytest.approx(2.5, abs=1e-3))
    assert "exponent-bounded" in codes(result) and "iterative-failed" not in codes(result)
    assert column(result, "speed_through_water_kn") == pytest.approx(np.repeat(speeds, 2), abs=0.25)


@pytest.mark.parametrize("rate, severity", [(0.0, "note"), (0.3, "warning")])
def test_a_single_double_run_is_a_warning_only_if_the_current_changes(rate, severity):
    speeds = np.repeat([13, 14, 15], 2) + (0.3 + rate * (np.arange(6) - 2.5)) * (-1) ** np.arange(6)
    rows = [[run, 180 * (run % 2), speeds[run], 80 + 6 * (run // 2), POWERS[run // 2]] for run in range(6)]
    found = finding(cross_check(rows), "single-double-run")
    assert (found["severity"], found["value"]) == (severity, pytest.approx(rate / 2, abs=0.06))


@pytest.mark.parametrize("height, severity", [(0.7, "note"), (2.0, "warning")])
def test_waves_from_abeam_are_a_warning_only_if_they_are_worth_it(height, severity):
    result = traditional(sea={"height": height, "period": 4, "angle": 90}, swell="")
    assert finding(result, "waves-not-corrected")["severity"] == severity


@pytest.mark.parametrize(
    "edition, sea, waves, shallow_water",
    [
        (2015, sea_from(0), "stawave_2", "lackenby"),
        (2015, {"sea": {"height": 1, "angle": 0}, "swell": ""}, "stawave_1", "lackenby"),
        (2025, sea_from(10), "stawave_1", "raven"),
        (2025, sea_from(70), "snnm", "raven"),
        (2025, sea_from(10, period=10), "snnm", "raven"),
    ],
)
def test_an_edition_chooses_the_methods(edition, sea, waves, shallow_water):
    result = traditional(**{"traditional.edition": edition}, **sea)
    assert (result["wave_method"], result["shallow_water_method"]) == (waves, shallow_water)


def test_a_single_key_overrides_the_edition_and_counts_as_a_choice():
    settings = {"traditional.edition": 2015, "traditional.shallow_water": "raven", "traditional.waves": "stawave_1"}
    result = traditional(**settings)
    assert (result["wave_method"], result["shallow_water_method"]) == ("stawave_1", "raven")
    choices = evaluated(BALLAST, **WIND, **settings, **{"conventions.fit": "traditional"})["choices"]
    assert abs(next(one["change_kn"] for one in choices if one["key"] == "traditional.shallow_water")) > 0.02


def test_the_edition_of_2015_has_its_wind_profile_and_no_roughness():
    old, new = (traditional(**{"traditional.edition": year, "ship.anemometer_height": 40}) for year in (2015, 2025))
    ratio = np.divide(*(column(result, "true_wind_speed_ms") for result in (old, new)))
    assert ratio == pytest.approx(0.25 ** (1 / 7 - 1 / 9))
    water = [next(one["change_kn"] for one in r["contract"]["steps"] if one["step"] == "water") for r in (old, new)]
    assert water[0] - water[1] == pytest.approx(0.08, abs=0.03)  # 10 °C are worth about so much on a smooth hull


def test_an_edition_leaves_the_joint_fit_alone():
    assert evaluated(BALLAST, **{"traditional.edition": 2015})["contract"] == evaluated(BALLAST)["contract"]


def test_the_curve_is_the_model_tests_shifted_to_the_runs():
    # The test has P = 2.5 V³. The runs lie 2, 4, 6 and 8 % above it, so the ratio is 1.05.
    test = f"--set=model_tests.trial_draught={table('speed,power', TEST_SPEEDS, 2.5 * TEST_SPEEDS**3)}"
    speeds = [13 + run // 2 for run in range(8)]
    rows = [[run, 180 * (run % 2), v, 6 * v, 2.5 * v**3 * (1 + 0.02 * (v - 12))] for run, v in enumerate(speeds)]
    result = cross_check(rows, test, "--set=traditional.edition=2025", "--set=traditional.current=mean_of_means")
    assert result["curve"]["model_test_ratio"] == pytest.approx(1.05)
    assert result["contract"]["speed_kn"] == pytest.approx((9049.381 / 2.5 / 1.05) ** (1 / 3))


def test_the_efficiency_follows_the_model_tests_curve():
    speeds = np.arange(11.0, 19.0)
    test = table("speed,power,eta_D", speeds, 1.8 * speeds**3, 0.8 - 0.02 * (speeds - 11))
    result = traditional(**{"traditional.edition": 2025, "model_tests.trial_draught": test})
    speed, wind, waves, power = (
        np.array(column(result, key))
        for key in (
            "speed_through_water_kn",
            "wind_resistance_kilonewton",
            "waves_resistance_kilonewton",
            "resistance_correction_kw",
        )
    )
    assert -power == pytest.approx((wind + waves) * speed * 1852 / 3600 / (0.8 - 0.02 * (speed - 11)), rel=1e-6)
