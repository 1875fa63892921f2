"""The steps from the GPS to the verdict: a surveyor with a calculator gets them from the runs."""

import numpy as np
import pytest

from ..support import PATE, SAMPLES, command, document, one_line

BALLAST = SAMPLES / "simulated_ballast.yaml"
STEPS = ["measured", "current", "wind", "sea", "swell", "curve"]


def by_calculator(speeds, powers, contract_power):
    """The sample's settings are its double runs, in the order of their power."""
    return np.interp(contract_power, np.reshape(powers, (-1, 2)).mean(1), np.reshape(speeds, (-1, 2)).mean(1))


@pytest.mark.parametrize("setting", ["format=3", "format=2", "conventions.fit=staged"])
def test_each_step_but_the_last_follows_from_the_runs(setting):
    result = document("run", BALLAST, "--set", setting)
    steps = {step["step"]: step["speed_kn"] for step in result["trial_condition"]["steps"]}
    assert list(steps) == STEPS

    def of_runs(key):
        return np.array([run[key] for run in result["runs"]], float)

    wanted = 0.85 * 9000 * 0.99 / 1.15
    power = of_runs("shaft_power_kw")
    assert steps["measured"] == pytest.approx(by_calculator(of_runs("speed_over_ground_kn"), power, wanted))
    speed = of_runs("speed_through_water_kn")
    assert steps["current"] == pytest.approx(by_calculator(speed, power, wanted))
    for step, key in (("wind", "added_wind_power_kw"), ("sea", "sea_power_kw"), ("swell", "swell_power_kw")):
        power = power - np.nan_to_num(of_runs(key))
        assert steps[step] == pytest.approx(by_calculator(speed, power, wanted))
    assert steps["curve"] == result["trial_condition"]["speed_kn"]


def test_the_changes_add_up_to_the_speed_that_decides():
    result = document("run", BALLAST, "--set", "contract.wind=Bft 2")
    first, *others = result["trial_condition"]["steps"] + result["contract"]["steps"]
    assert first.keys() == others[-1].keys()
    assert first["speed_kn"] + sum(step["change_kn"] for step in others) == pytest.approx(
        result["contract"]["speed_kn"]
    )


def test_beyond_the_highest_setting_the_line_of_the_nearest_two_goes_on():
    result = document("run", BALLAST, "--set", "contract.power=9500 kW", "--set", "contract.sea_margin=0 %")
    lower, upper = ((14.017 + 16.804) / 2, (8055.2 + 7831.8) / 2), ((14.737 + 16.673) / 2, (9179.0 + 8966.9) / 2)
    expected = upper[0] + (9500 - upper[1]) * (upper[0] - lower[0]) / (upper[1] - lower[1])
    assert result["trial_condition"]["steps"][0]["speed_kn"] == pytest.approx(expected)


def test_an_invented_swell_shows_in_its_own_row():
    def swell(*flags):
        steps = document("run", BALLAST, *flags)["trial_condition"]["steps"]
        return next(step for step in steps if step["step"] == "swell")

    invented = swell("--set", "swell={height: 1.5 m, period: 8 s, angle: 0}")
    assert invented["change_kn"] > swell()["change_kn"] + 0.05
    assert "typical ships more than on the runs" in invented["description"]


@pytest.mark.parametrize("path", [BALLAST, PATE])
def test_the_terminal_leads_from_the_gps_to_the_margin(path):
    output = one_line(command("run", path).stdout)
    places = [output.index(row) for row in ("Over ground, as measured", "Wind +", "by the fitted curve", ", margin ")]
    assert places == sorted(places)
