"""The check values of the further methods, which come from open implementations; and their use in the chain."""

import numpy as np
import pytest

from trialeval.physics import air, water, waves
from trialeval.physics.shallow_water import deep_water_speed
from trialeval.physics.waves import WATERLINES, WaveHull, quick_snnm, waterlines

from ..simulation.ship import KNOT
from ..support import SAMPLES, column, finding
from .test_traditional import ROWS, cross_check, full

A = waves.WaveHull(200, 32, 10, 0.80, 0.25, 40, 50)
B = waves.WaveHull(200, 32, 8, 0.72, 0.25, 60, 50, np.arctan(3 / 200))
FREQUENCIES = np.array([0.5, 0.8])
SYSTEMS = {"sea": (2, 6), "swell": (1.5, 10)}
SPECTRAL = ("sea={height: 1.5, period: 6, angle: 100 °T}", "traditional.ship_type=bulk_carrier")
JOINT = SAMPLES / "simulated_particulars.yaml"


@pytest.mark.parametrize(("system", "density"), [("sea", 0.443), ("swell", 0.953)])
def test_spectra(system, density):
    frequency = np.linspace(0.1, 12, 5000)
    assert 4 * waves.spectrum(system, 0.8, 6) == pytest.approx(density, abs=0.0006)
    assert 8 * np.sqrt(waves.spectrum(system, frequency, 6).sum() * np.diff(frequency)[0]) == pytest.approx(
        2, abs=0.006
    )


@pytest.mark.parametrize(
    ("response", "hull", "angle", "expected"),
    [
        (waves.stawave_2, A, 0, [299.00, 189.46]),
        (waves.stawave_2, A, 46, [0, 0]),
        (waves.snnm, A, 0, [334.54, 103.84]),
        (waves.snnm, A, 60, [84.99, 199.77]),
        (waves.snnm, A, 90, [30.34, 191.63]),
        (waves.snnm, B, 30, [164.29, 137.41]),
        (waves.snnm, A, 135, [17.35, 0.375]),
        (waves.snnm, A, 180, [28.44, 9.57]),
    ],
)
def test_responses(response, hull, angle, expected):
    assert 1.026 * response(hull, 7.5, FREQUENCIES, np.radians(angle)) == pytest.approx(expected, abs=0.006)


@pytest.mark.parametrize(
    ("method", "system", "angle", "spreads", "expected"),
    [
        ("stawave_2", "sea", 0, False, 90.99),
        ("stawave_2", "swell", 0, False, 64.53),
        ("snnm", "sea", 0, False, 72.95),
        ("snnm", "sea", 60, False, 126.5),
        ("snnm", "sea", 135, False, 11.9),
        ("snnm", "sea", 180, False, 11.04),
        ("snnm", "sea", 0, True, 93.13),
        ("snnm", "sea", 90, True, 79.90),
        ("snnm", "swell", 0, True, 62.8),
    ],
)
def test_resistance_in_a_spectrum(method, system, angle, spreads, expected):
    height, period = SYSTEMS[system]
    found = 1.026 * height**2 * waves.at_speed(method, A, 7.5, system, period, np.radians(angle), spreads)
    assert found == pytest.approx(expected, rel=0.004)


@pytest.mark.parametrize(
    ("ship", "expected"),
    [
        ((300, 3800, 1500, -20, 18, 42, 48, 1100), {0: 0.8657, 45: 0.6719, 135: -0.5788}),
        ((200, 1200, 800, 10, 15, 25, 32, 600), {0: 0.7688, 90: 0.3148, 180: -0.2791}),
    ],
)
def test_fujiwara(ship, expected):
    assert np.interp(np.radians(list(expected)), *air.fujiwara(air.Topsides(*ship))) == pytest.approx(
        list(expected.values()), abs=6e-5
    )


@pytest.mark.parametrize(
    ("temperature", "salinity", "density", "viscosity"),
    [
        (5, 35.165, 1027.72, 1.5762),
        (15, 35.165, 1026.02, 1.1894),
        (20, 35.165, 1024.81, 1.0509),
        (15, 0, 999.11, 1.1388),
    ],
)
def test_water(temperature, salinity, density, viscosity):
    assert water.density(temperature, salinity) == pytest.approx(density, abs=0.006)
    assert water.viscosity(temperature, salinity) * 1e6 == pytest.approx(viscosity, abs=6e-5)
    assert water.salinity_from(temperature, density) == pytest.approx(salinity, abs=0.01)


@pytest.mark.parametrize(
    ("state", "density"), [((101325, 15), 1.2250), ((100500, 30, 0.8), 1.1402), ((100500, 30), 1.1549)]
)
def test_air(state, density):
    assert air.air_density(*state) == pytest.approx(density, abs=6e-5)


def test_lackenby():
    assert deep_water_speed(12 * KNOT, 345, 30) / KNOT == pytest.approx(12.50, abs=0.005)
    deep, shallow = (full("traditional.shallow_water=lackenby", f"trial.water_depth={depth}") for depth in (150, 30))
    assert shallow["contract"]["speed_kn"] / deep["contract"]["speed_kn"] == pytest.approx(1.045, abs=0.01)


def test_the_reference_speed():
    eedi = "traditional.eedi={mcr: 9000 kW, shaft_efficiency: 1, draught: contract}"
    assert full(eedi)["reference_speed_kn"] == pytest.approx(14.277, abs=0.001)
    assert full(eedi, "traditional.eedi.limited_mcr=7000")["eedi_shaft_power_kw"] == pytest.approx(5810)
    result = full("traditional.eedi={power: 6500, shaft_efficiency: 1, draught: trial}")
    assert result["reference_speed_kn"] == result["contract"]["speed_kn"]
    assert "no model test" in full(eedi, "model_tests=", exit_code=2)["error"]
    assert full()["reference_speed_kn"] is None


def test_built_in_curves_and_the_regression_go_into_the_chain():
    def resistance(source):
        return column(full(f"traditional.wind_coefficients={source}"), "wind_resistance_kilonewton")

    def as_table(curve):
        return [{"angle": round(x), "coefficient": y} for x, y in zip(np.degrees(curve.x).tolist(), curve.y.tolist())]

    curves = air.built_in_curves()
    assert len(curves) == 12
    for name in ("tanker_280k_dwt/laden_conventional_bow", "car_carrier/average"):
        assert resistance(f"{{built_in: {name}}}") == pytest.approx(resistance(as_table(curves[name])), rel=1e-6)
    topsides = "length_overall: 200, side_area: 1200, deck_area: 800, centre_height: 15, top_height: 25"
    forward, aft = (resistance(f"{{fujiwara: {{{topsides}, centre_ahead: {x}}}}}")[0] for x in (10, -10))
    assert 1.05 < aft / forward < 1.2  # C(0) is 0.77 and 0.89


def test_a_table_of_the_ittcs_sign_is_turned():
    table = "[{angle: 0, CX: -0.85}, {angle: 90, CX: 0}, {angle: 180, CX: 0.85}]"
    assert column(full(f"traditional.wind_coefficients={table}"), "wind_resistance_kilonewton")[0] > 0


def test_salinity_and_the_airs_state_go_into_the_chain():
    standard = full("trial.water_density=", "traditional.water_salinity=35.165")
    assert max(map(abs, column(standard, "water_resistance_kilonewton"))) < 0.02
    assert max(column(full("trial.water_density=", "traditional.water_salinity=7"), "water_resistance_kilonewton")) < -5
    thin = full("traditional.air_pressure=1005", "traditional.air_temperature=30", "traditional.air_humidity=80 %")
    ratio = column(thin, "wind_resistance_kilonewton")[0] / column(full(), "wind_resistance_kilonewton")[0]
    assert ratio == pytest.approx(1.1402 / 1.225, abs=1e-3)


def test_a_reference_mass_floats_in_the_reference_water():
    result = full("trial.water_density=1005", f"traditional.reference_displacement={56320 * 1.026} t")
    assert column(result, "displacement_correction_kw") == pytest.approx([0] * 10, abs=1e-6)


@pytest.mark.parametrize(
    ("settings", "code"),
    [
        (["sea={height: 1, angle: 116 °T}"], "waves-not-corrected"),
        (["swell={height: 1, period: 11, angle: 70 °T}"], "outside-validity"),
        ([*SPECTRAL, "traditional.waves=stawave_2", "traditional.block_coefficient=0.92"], "outside-validity"),
    ],
)
def test_a_wave_method_outside_its_range_is_warned_of(settings, code):
    assert code in [one["code"] for one in full(*settings)["findings"] if one["severity"] == "warning"]


def test_snnm_has_no_edge_at_45_degrees():
    def speed(method, direction):
        result = full(*SPECTRAL, f"traditional.waves={method}", f"sea.angle={direction} °T")
        return result["contract"]["speed_kn"], result["contract"]["speed_radius_kn"]

    assert speed("snnm", 115)[0] == pytest.approx(speed("snnm", 116)[0], abs=0.01)
    (inside, radius), (outside, _) = speed("stawave_2", 115), speed("stawave_2", 116)
    assert 0.1 < inside - outside < radius
    assert "trim" in full(*SPECTRAL, "traditional.waves=snnm", "trial.draught_fore=4", exit_code=1)["error"]


def test_the_interval_follows_the_stated_uncertainties():
    usual, stated = full(), full("traditional.uncertainties={shaft_power: 3 %}")
    parts = [{row["source"]: row for row in result["budget"]}["shaft_power"] for result in (usual, stated)]
    assert [part["by_default"] for part in parts] == [True, False]
    assert parts[1]["radius_kn"] == pytest.approx(3 * parts[0]["radius_kn"], rel=0.03)
    assert np.hypot.reduce([row["radius_kn"] for row in usual["budget"]]) == pytest.approx(
        usual["contract"]["speed_radius_kn"]
    )


def test_mean_of_means_with_single_double_runs():
    result = cross_check([[row[0] / 4, *row[1:]] for row in ROWS[:6]])
    assert finding(result, "single-double-run")["runs"] == [1, 2, 3, 4, 5, 6]
    assert "current's change" in finding(result, "outside-limits")["message"]


@pytest.mark.parametrize("ship_type", WATERLINES)
def test_a_following_sea_costs_less_than_a_head_sea_at_any_fullness(ship_type):
    for block in np.arange(0.4, 1.001, 0.025):
        hull = WaveHull(220, 36, 9, block, 0.25, *(220 * share for share in waterlines(ship_type, block)))
        ahead, astern = quick_snnm(hull, "sea", np.full(2, 8.0), np.full(2, 4.5), np.array([0, np.pi]))
        assert astern < 0.8 * ahead, block


def test_a_container_ships_stern_is_no_shorter_than_a_usual_one():
    assert waterlines("container_ship", 0.56)[1] == pytest.approx(0.32)
    assert waterlines("container_ship", 0.78)[1] == pytest.approx(1.247 * 0.78 - 0.6726)
