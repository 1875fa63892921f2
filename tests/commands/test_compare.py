import pytest

from .. import format_1
from ..simulation.samples import LIGHT_SHIP, POWER, SHIP
from ..simulation.ship import KNOT
from ..simulation.trials import Day, sail, trial_text
from ..support import DEEP, ISO, LIGHT, PATE, codes, command, document, evaluated, read_csv


def second(result, parameter):
    return next(row for row in result["parameters"] if (row["parameter"], row["trial"]) == (parameter, 2))


def test_two_trims_differ_as_their_truths_do(tmp_path):
    result = document("compare", DEEP, LIGHT, "--csv", tmp_path)
    speed, truth = result["speeds"][1], (LIGHT_SHIP.speed_at(POWER) - SHIP.speed_at(POWER)) / KNOT
    assert speed["difference_kn"] == pytest.approx(truth, abs=speed["difference_radius_kn"])
    assert speed["significant"] is True
    for row in result["powers"][1::2]:
        truth = LIGHT_SHIP.steady(row["speed_kn"] * KNOT)[1] - SHIP.steady(row["speed_kn"] * KNOT)[1]
        assert row["difference_kw"] == pytest.approx(truth / 1e3, rel=0.05)
    assert len(read_csv(tmp_path / "powers.csv")) == len(result["powers"]) > 10


def test_a_borrowed_parameter_keeps_its_uncertainty_and_does_not_differ():
    own, borrowed = (evaluated(path)["required"]["parameters"] for path in (format_1.DEEP, format_1.LIGHT))
    assert (borrowed["wind"], borrowed["wind_radius"]) == (own["wind"], own["wind_radius"])
    assert second(document("compare", format_1.DEEP, format_1.LIGHT), "wind")["significant"] is False


def test_sisters_seldom_differ_significantly(write):
    def sister(seed):
        return write(
            trial_text(SHIP, sail(SHIP, Day(), seed=seed), conventions={"water": "polynomial"}), f"{seed}.yaml"
        )

    rows = [document("compare", sister(seed), sister(seed + 1))["speeds"][1] for seed in range(0, 60, 2)]
    assert sum(row["significant"] for row in rows) <= 4


def test_two_evaluations_of_one_trial():
    result = document("compare", format_1.PATE, format_1.PATE, "--set", "2:conventions.wind=resultant")
    other = evaluated(format_1.PATE, conventions={"wind": "resultant"})["contract"]["speed_kn"]
    assert [row["speed_kn"] for row in result["speeds"]] == [evaluated(format_1.PATE)["contract"]["speed_kn"], other]
    assert (second(result, "p1")["difference"], second(result, "wind")["difference"]) == (0, None)
    assert "not-comparable" in codes(result)


def test_currents_are_compared_along_one_course():
    result = document("compare", PATE, PATE, "--set", "2:trial.reference_course=70")
    assert second(result, "current_mean")["difference"] == pytest.approx(0, abs=1e-9)


def test_many_trials_fit_the_terminal():
    assert max(map(len, command("compare", DEEP, LIGHT, PATE, ISO).stdout.splitlines())) <= 80


def test_refusals():
    assert "2 to 12" in command("compare", format_1.PATE, exit_code=2).stderr
    failed = document("compare", format_1.DEEP, format_1.PATE, "--set", "2:exclude.1.runs=1-10", exit_code=1)
    assert "pate_02.yaml: Too few runs" in failed["error"]
    assert failed.keys() == document("compare", format_1.DEEP, format_1.PATE).keys()
