"""What withholds a verdict, and what must not."""

import pytest

import trialeval

from ..support import SAMPLES, codes, evaluated, finding

LIGHT = SAMPLES / "simulated_trim_light.yaml"
BALLAST = SAMPLES / "simulated_ballast.yaml"


def with_all_runs(**overrides):
    return trialeval.evaluate(
        trialeval.load(LIGHT, overrides={"exclude": "", "conventions": "", **overrides})
    ).to_dict()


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
