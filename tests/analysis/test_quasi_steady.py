from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.integrate import solve_ivp
from scipy.optimize import brentq

from trialeval.analysis.quasi_steady.thrust import wake_factor

from .. import format_1
from ..benchmarks.quasi_steady import CASES, evaluated, measure
from ..simulation.logs import as_csv
from ..simulation.quasi_steady import SHAPES, Test, sail_test
from ..simulation.samples import SHIP
from ..simulation.ship import KNOT
from ..support import MODEL_TEST, PATE, SHIP_TEST, codes, command, document, finding, one_line, read_csv

TEST = Test(SHIP)
DIAMETER, DENSITY, MASS = 7.0, 1025.0, 6e7
P0, P1, T0, T1 = 4.8e6, -0.44e6, 8.5e5, -8.8e4


@cache
def _sailed(test):
    return sail_test(test)


def sailed(test=TEST, **changes):
    return {name: changes.get(name, lambda values: values)(values.copy()) for name, values in _sailed(test).items()}


def true_power(result):
    return SHIP.steady(result["steady"]["speed_kn"] * KNOT)[1] / 1e3


def jet_efficiency(thrust, speed, factor):
    """As the convention is written, and not as trialeval solves it."""

    def imbalance(eta):
        loading = 2 * thrust / (DENSITY * np.pi / 4 * DIAMETER**2 * (speed * (1 - factor * eta)) ** 2)
        return eta - 2 / (1 + np.sqrt(1 + loading))

    return brentq(imbalance, 1e-9, min(1, 1 / factor) - 1e-9, xtol=1e-14)


def slope_of_hydraulic_efficiency(factor, n, speed, t1=T1):
    def efficiency(v):
        thrust = T0 * n**2 + t1 * n * v
        eta = jet_efficiency(thrust, v, factor)
        return thrust * v * (1 - factor * eta) / ((P0 * n**3 + P1 * n**2 * v) * eta)

    return efficiency(speed * 1.0001) - efficiency(speed * 0.9999)


def from_conventions(acceleration):
    """The periodic record of a ship that obeys this law exactly, and its evaluation."""

    def shaft_speed(time):
        return 1.4 * (1 + 0.1 * SHAPES["triangle"](time / 300))

    time = np.arange(3000.0, 4200)
    solution = solve_ivp(
        lambda t, v: [acceleration(shaft_speed(t), v[0])], (0, 4200), [7.2], t_eval=time, max_step=5, rtol=1e-8
    )
    n, v = shaft_speed(time), solution.y[0]
    rows = np.array([time, n, P0 * n**3 + P1 * n**2 * v, v + 0.3, T0 * n**2 + T1 * n * v]).T.astype(str).tolist()
    log = as_csv(
        [["  time [s]", "n [Hz]", "power [W]", "sog [m/s]", "thrust [N]"], *(["  " + r[0], *r[1:]] for r in rows)]
    )
    head = f"ship: {{propeller_diameter: {DIAMETER}, effective_mass: {MASS} kg}}\ntest_signal: {{period: 5 min}}\n"
    return document("quasi-steady", "-", input=f"{head}current: 0.3 m/s\nlog: |\n{log}"), v.mean()


def test_data_from_the_balance_of_power_return_its_parameters():
    result, speed = from_conventions(lambda n, v: (P0 * n**3 + P1 * n**2 * v - 18_000 * v**3) / (1.1e8 * v))
    assert result["steady"]["speed_kn"] == pytest.approx(speed / KNOT, rel=1e-6)
    assert result["steady"]["power_kw"] == pytest.approx(18 * speed**3, rel=1e-4)
    assert result["required"]["storage_kg"] == pytest.approx(1.1e8, rel=1e-3)
    assert result["required"]["bend"] < 1e-3
    assert (result["supplied"]["p0"], result["supplied"]["p1"]) == pytest.approx((P0 / 1e6, P1 / 1e6))


def test_data_from_the_conventions_for_thrust_return_their_parameters():
    speed = 7.2
    for _ in range(2):  # the wake belongs to the mean speed, which hangs on it a little
        factor = brentq(slope_of_hydraulic_efficiency, 0.01, 1.0, (1.4, speed))

        def acceleration(n, v, factor=factor):
            thrust = T0 * n**2 + T1 * n * v
            return (thrust * (1 - 0.25 * jet_efficiency(thrust, v, factor)) - 12_000 * v**2) / MASS

        result, speed = from_conventions(acceleration)
    steady = result["steady"]
    assert result["thrust"]["wake_factor"] == pytest.approx(factor, abs=1e-3)
    assert result["thrust"]["deduction_factor"] == pytest.approx(0.25, abs=1e-3)
    assert steady["resistance_n"] == pytest.approx(12_000 * speed**2, rel=1e-3)
    eta = jet_efficiency(steady["thrust_n"], speed, factor)
    assert (steady["wake_fraction"], steady["thrust_deduction"]) == pytest.approx((factor * eta, 0.25 * eta), abs=1e-3)
    product = steady["jet_efficiency"] * steady["hydraulic_efficiency"] * steady["hull_efficiency"]
    assert steady["propulsive_efficiency"] == pytest.approx(product, rel=5e-3)


@given(t1=st.floats(-1.1e5, -5e4), speed=st.floats(5, 8))
def test_the_wake_is_the_root_that_a_search_finds(t1, speed):
    grid = np.linspace(0.002, 3, 150)
    signs = np.sign([slope_of_hydraulic_efficiency(factor, 1.4, speed, t1) for factor in grid])
    roots = grid[1:][signs[1:] != signs[:-1]]
    thrust = T0 * 1.4**2 + t1 * 1.4 * speed
    loading = 2 * thrust / (DENSITY * np.pi / 4 * DIAMETER**2 * speed**2)
    found = wake_factor(loading, t1 * 1.4 * speed / thrust, P1 * speed / (P0 * 1.4 + P1 * speed))
    assert [found] * bool(0.002 < found < 3) == pytest.approx(list(roots - 0.01), abs=0.011)


@pytest.mark.parametrize("case", ["triangle", "steep saw", "model"])
def test_simulated_ships_and_models(tmp_path, case):
    figures = measure(tmp_path, 5, CASES[case])
    assert figures["steady power: largest error [%]"] < 1
    assert figures["resistance: median error [%]"] < 8
    assert abs(figures["storage term: bias [%]"]) < 5 < 50 < -figures["storage term: bias of a plain fit [%]"]


def test_the_correlation_removes_the_bias_that_the_governor_causes(tmp_path):
    figures = measure(tmp_path, 8, CASES["twice the noise"])
    assert abs(figures["slope p1: bias [%]"]) < 2 < 4 < -figures["slope p1: bias of a plain fit [%]"]


def test_a_calibrated_propeller_gives_the_current_and_the_trial_the_wind(tmp_path):
    test = replace(TEST, current=-0.8 * KNOT, wind=(6.0, 6.0))
    result = evaluated(tmp_path, test, None, current=None, calibration=str(format_1.DEEP))
    assert result["current"]["mean_kn"] == pytest.approx(-0.8, abs=result["current"]["mean_radius_kn"])
    assert result["current"]["mean_radius_kn"] < 0.2
    assert result["steady"]["power_kw"] == pytest.approx(true_power(result), abs=result["steady"]["power_radius_kw"])
    assert result["steady"]["power_in_wind_kw"] > 1.08 * result["steady"]["power_kw"]
    assert codes(result) == ["conventional"]


def test_the_wind_is_reduced_for_only_where_the_record_allows_it(tmp_path):
    steady = evaluated(tmp_path, replace(TEST, wind=(6.0, 6.0)))
    assert finding(steady, "wind-not-identified")["severity"] == "warning"
    assert steady["steady"]["power_kw"] > 1.08 * true_power(steady)
    rising = evaluated(tmp_path, replace(TEST, wind=(-4.0, 12.0), noise=0.5))
    fixed = evaluated(tmp_path, replace(TEST, wind=(6.0, 6.0)), conventions={"fixed": {"wind": 0.0007}})
    for result, origin in ((rising, "fitted"), (fixed, "fixed")):
        speed = result["steady"]["speed_kn"] * KNOT
        assert result["required"]["wind_origin"] == origin
        assert result["steady"]["power_kw"] == pytest.approx(true_power(result), rel=0.015)
        assert result["steady"]["resistance_n"] == pytest.approx(
            SHIP.water_resistance(speed) + SHIP.air_resistance(speed), rel=0.1
        )


def test_the_doubt_of_a_stated_current_widens_the_radius(tmp_path):
    steady = evaluated(tmp_path, TEST, sailed(), current="0 ± 0.2 kn")["steady"]
    assert steady["power_radius_kw"] / steady["power_kw"] == pytest.approx(3.3 * 0.2 / steady["speed_kn"], rel=0.3)


@pytest.mark.parametrize(
    ("changes", "setting", "absent", "present"),
    [
        ({"thrust": lambda thrust: thrust + 4e5}, "title=", "wake_fraction", "thrust_n"),
        ({}, "ship.effective_mass=", "resistance_n", "wake_fraction"),
    ],
)
def test_without_a_solution_the_rest_is_given(tmp_path, changes, setting, absent, present):
    result = evaluated(tmp_path, TEST, sailed(**changes), "--set", setting)
    assert result["steady"][absent] is None
    assert result["steady"][present] > 0
    assert result["steady"]["power_kw"] == pytest.approx(true_power(result), rel=0.01)
    assert finding(result, "no-solution")["severity"] == "warning"


def test_without_thrust_there_is_the_power_alone(tmp_path):
    result = evaluated(tmp_path, TEST, sailed(), columns={"thrust": "ignore"})
    assert result["steady"]["power_kw"] == evaluated(tmp_path, TEST, sailed())["steady"]["power_kw"]
    assert result["steady"]["resistance_n"] is None
    assert result["status"] == "ok"


def test_spikes_and_gaps_hardly_move_the_result(tmp_path):
    index = np.arange(1200)
    record = sailed(power=lambda power: power * np.where(index % 97 == 50, 3, 1))
    result = evaluated(tmp_path, TEST, {name: np.delete(values, slice(500, 530)) for name, values in record.items()})
    assert result["steady"]["power_kw"] == pytest.approx(true_power(result), rel=0.01)
    assert "12 spikes" in finding(result, "left-out")["message"]


@pytest.mark.parametrize(
    ("test", "changes", "setting", "words"),
    [
        (replace(TEST, periods=2.5), {}, "title=", "Too few periods"),
        (TEST, {}, "log.windows=[0, 700]", "Too few periods"),
        (replace(TEST, amplitude=0.005), {}, "title=", "Too little excitation"),
        (TEST, {}, "test_signal.period=220", "strongest period is about 300 s"),
        (TEST, {}, "test_signal.period=5", "Too few samples"),
        (TEST, {"speed": lambda speed: speed * 0 + 7}, "title=", "does not follow"),
        (TEST, {"speed": lambda speed: 14 - speed}, "title=", "does not follow"),
        (TEST, {}, "current=20", "no speed through water"),
    ],
)
def test_a_record_that_holds_no_test_is_refused(tmp_path, test, changes, setting, words):
    result = evaluated(tmp_path, test, sailed(test, **changes), "--set", setting, exit_code=1)
    assert words in result["error"]
    assert result["steady"]["power_kw"] is None


@pytest.mark.parametrize(
    ("test", "changes", "code"),
    [(replace(TEST, amplitude=0.04), {}, "test-signal"), (TEST, {"power": lambda power: power * 30}, "implausible")],
)
def test_a_doubtful_record_is_warned_of(tmp_path, test, changes, code):
    assert code in codes(evaluated(tmp_path, test, sailed(test, **changes)))


@pytest.mark.parametrize(
    ("setting", "words"),
    [
        ("current=1", "either a current or a calibration"),
        pytest.param(f"calibration={PATE}", "is not this one", id="another propeller"),
        ("test_signal.period=", "test_signal.period is missing"),
        ("ship.effective_mass=5", "unit is not stated"),
    ],
)
def test_a_bad_file_is_refused(setting, words):
    assert words in command("quasi-steady", SHIP_TEST, "--set", setting, exit_code=2).stderr


@pytest.mark.parametrize("mass", ["61251", "61251000"])
def test_a_bare_mass_is_read_in_the_unit_that_can_be_meant(mass):
    result = document("quasi-steady", SHIP_TEST, "--set", f"ship.effective_mass={mass}")
    assert result["steady"] == document("quasi-steady", SHIP_TEST)["steady"]


def test_a_model_is_shown_in_watts_and_newtons(tmp_path):
    shown = command("quasi-steady", MODEL_TEST, "--csv", tmp_path, "--strict").stdout
    (steady,) = read_csv(tmp_path / "steady.csv")
    assert f"m/s: {float(steady['power_kw']) * 1e3:.2f} ± " in shown
    assert f"Resistance {float(steady['resistance_n']):.2f} ± " in one_line(shown)
    assert max(map(len, shown.splitlines())) <= 80


def test_compare_shows_the_scale_effects():
    rows = {
        row["parameter"]: row for row in document("compare", SHIP_TEST, MODEL_TEST)["parameters"] if row["trial"] == 2
    }
    for name in ("wake_fraction", "resistance_coefficient"):
        assert rows[name]["difference"] > rows[name]["difference_radius"]
    assert not rows["thrust_deduction"]["significant"]
