"""What withholds a verdict, and what must not."""

import re

import pytest

import trialeval

from ..support import SAMPLES, codes, evaluated, finding

LIGHT = SAMPLES / "simulated_trim_light.yaml"
BALLAST = SAMPLES / "simulated_ballast.yaml"


def with_all_runs(**overrides):
    return trialeval.evaluate(
        trialeval.load(LIGHT, overrides={"exclude": "", "conventions": "", **overrides})
    ).to_dict()


def scaled(before, factor, count=0):
    """The sample in ballast, with each number that follows this pattern multiplied."""
    text = BALLAST.read_text("utf-8")
    return re.sub(
        rf"(?m)({before})([\d.]+)", lambda found: f"{found[1]}{factor * float(found[2]):.3f}", text, count=count
    )


@pytest.mark.parametrize("ship", [{}, {"ship.shaft_height": ""}, {"ship.shaft_height": "", "trial": ""}])
def test_a_propeller_that_draws_air_is_named_and_allowed_for(ship):
    result = with_all_runs(**ship)
    found, contract = finding(result, "ventilation"), result["contract"]
    assert (found["severity"], found["runs"]) == ("warning", [3, 5, 7, 9, 11])
    assert contract["speed_kn"] == pytest.approx(15.497, abs=0.05)
    assert (contract["verdict"], contract["settlement"]) == ("undecided", None)


@pytest.mark.parametrize(
    "method",
    [{"conventions.suspects": "kept"}, {"conventions.fit": "traditional"}, {"format": 1, "conventions.fit": "joint"}],
)
def test_no_method_gives_a_verdict_on_runs_that_drew_air(method):
    result = with_all_runs(**method, **{"contract.speed": "13.5 kn"})
    assert "does not allow for that" in finding(result, "ventilation")["message"]
    assert result["contract"]["verdict"] == "undecided"


def test_nor_does_the_answer_without_the_exclusion():
    result = evaluated(LIGHT, **{"contract.speed": "13.5 kn"})
    assert (result["contract"]["verdict"], result["without_choices"]["verdict"]) == ("met", "undecided")


def test_a_deep_propeller_is_not_blamed_for_air():
    assert "ventilation" not in codes(with_all_runs(**{"trial.draught_aft": "11 m"}))


def test_one_mistyped_power_into_the_wind_is_no_ventilation():
    result = evaluated(BALLAST, corrections=[{"run": 9, "shaft_power": "8179 kW", "reason": "a slip"}])
    assert finding(result, "outlier")["runs"] == [9] and "ventilation" not in codes(result)


def test_runs_that_could_not_be_corrected_give_a_speed_and_no_sum():
    result = evaluated(BALLAST, **{"conventions.fit": "traditional"})
    message = finding(result, "weather-left-in")["message"]
    assert all(
        key in message for key in ("ship.wind_coefficients", "ship.transverse_area", "ship.propulsive_efficiency")
    )
    assert result["contract"]["speed_kn"] == pytest.approx(14.05, abs=0.1)
    assert (result["contract"]["verdict"], result["contract"]["settlement"]) == ("undecided", None)
    assert result["eedi"]["speed_kn"] is None


@pytest.mark.parametrize("height, verdict", [("0.2 m", "met"), ("1.5 m", "undecided")])
def test_a_swell_without_a_direction_withholds_the_verdict_if_it_is_high(height, verdict):
    ignored = {"columns": {"wind_speed [m/s]": "ignore", "wind_angle [deg]": "ignore"}}
    result = evaluated(BALLAST, sea="", swell={"height": height}, **ignored, **{"contract.speed": "13 kn"})
    assert result["contract"]["verdict"] == verdict


def test_a_ship_that_is_merely_slow_keeps_her_verdict(result_of):
    result = result_of(scaled(r"^  \d\d:\d\d, \d+, +", 0.946))
    contract = result["contract"]
    assert "may simply be slow" in finding(result, "unlikely")["message"]
    assert contract["speed_kn"] == pytest.approx(13.47, abs=0.01)
    assert (contract["verdict"], contract["settlement"]["may_cancel"]) == ("not-met", True)


def test_one_test_in_effective_power_is_no_slow_ship(result_of):
    result = result_of(scaled(r"^      \d\d, ", 0.7, count=8))
    assert result["contract"]["verdict"] == "undecided"


@pytest.mark.parametrize("draught", ["11 m", "8 m", "design"])
def test_one_test_for_both_draughts_is_named(draught):
    table = "speed [kn],power [kW]\n11,2065\n13,3618\n15,6157\n18,13513\n"
    tests = {"trial_draught": table, "contract_draught": table}
    result = evaluated(BALLAST, model_tests=tests, **{"contract.draught": draught, "contract.speed": 14})
    assert "one test was given for both" in finding(result, "unlikely")["message"]
    assert result["contract"]["verdict"] == "undecided"


def test_a_contradicted_prior_has_no_infinite_effect_where_there_is_no_speed():
    result = evaluated(BALLAST, contract={"power": "30 kW"}, ship={"propeller_diameter": 3}, eedi="")
    assert "prior-contradicted" in codes(result) and "inf kn" not in str(result["findings"])
