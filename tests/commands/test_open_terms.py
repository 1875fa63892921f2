"""The doors that an agreement closes: what it leaves open, the page to sign, and the ways of reading."""

import re

import pytest

from ..support import LOG, LOGGED, codes, command, document, evaluated, finding
from .test_agreed import AGREED, BALLAST, TEXT, code_of, departures

OPEN = re.sub(r"(?m)^ +(displacement|water_depth): .*\n", "", AGREED)


def effects(result):
    return {one["key"]: one["change_kn"] for one in result["choices"]}


def speed(result):
    return result["contract"]["speed_kn"]


def test_check_lists_what_is_open_with_what_the_evaluation_later_finds(write):
    (checked,) = document("check", write(OPEN))["files"]
    worth = {one["key"]: one["worth_kn"] for one in checked["open"]}
    assert worth.keys() == {"contract.trial_displacement", "contract.water_depth", "trial.wave_periods"}
    assert finding(checked, "displacement-open")["severity"] == "warning"
    changed = evaluated(BALLAST, **{"trial.displacement": "35899 t", "trial.water_depth": "18 m"})
    steps = {one["step"]: one["change_kn"] for one in changed["contract"]["steps"]}
    assert worth["contract.trial_displacement"] == pytest.approx(-steps["displacement"], rel=0.25)
    assert worth["contract.water_depth"] == pytest.approx(steps["water_depth"], rel=0.25)


def test_a_whole_agreement_has_no_warning(write):
    command("check", write(AGREED), "--strict")


def test_the_agreement_is_a_page_to_sign(write, tmp_path):
    path = write(OPEN.replace("name: ", "name: <b>"))
    command("check", path, "--report", tmp_path / "agreement.html")
    first, rest = (tmp_path / "agreement.html").read_text(encoding="utf-8").split("For the owner")
    assert code_of(path) in first and "50,000 USD" in first and "1 % light" in first and "<b>Sim" not in first
    assert "ship.mcr" in first and "7338" in rest
    assert "one file" in command("check", path, BALLAST, "--report", tmp_path / "two.html", exit_code=2).output


def test_each_way_of_reading_has_its_row_and_no_warning(result_of):
    plain = evaluated(BALLAST)
    for text, keys, key in (
        (TEXT, {"trial.wave_periods": "peak"}, "trial.wave_periods"),
        (TEXT.replace("shaft_power [kW]", "Brake Power [kW]"), {}, "runs.brake_power"),
        (TEXT.replace("sea: |\n  height [m]", "sea: |\n  height [1.5 × m]"), {}, "sea.height.scale"),
    ):
        result = result_of(text, **keys)
        assert (
            effects(result)[key] == pytest.approx(speed(result) - speed(plain), abs=1e-5)
            and effects(result)[key] > 0.02
        )
        assert "choices-not-agreed" not in codes(result)
        assert result["without_choices"]["speed_kn"] == pytest.approx(speed(result), abs=0.005)


def test_a_horsepower_is_priced_against_the_other(result_of):
    text = TEXT.replace("shaft_power [kW]", "shaft_power [bhp]")
    metric, british = (result_of(text, **{"units.shaft_power": unit}) for unit in ("PS", "hp"))
    assert effects(metric)["units.shaft_power"] == pytest.approx(speed(metric) - speed(british), abs=1e-5)


def test_a_factor_in_a_log_is_priced_and_its_report_verifies(write, tmp_path):
    write(LOG.read_text(encoding="utf-8").replace("[kW]", "[0.97 × kW]"), LOG.name)
    result = document("run", write(LOGGED.read_text(encoding="utf-8")), "--report", tmp_path / "report.html")
    assert effects(result)["log.shaft_power.scale"] == pytest.approx(0.12, abs=0.03)
    command("verify", tmp_path / "report.html")


@pytest.mark.parametrize(
    "agreed, used, departs",
    [
        ("", "wave_periods=peak", False),
        ("wave_periods: peak", "wave_periods=peak", False),
        ("wave_periods: mean", "wave_periods=peak", True),
        ("wave_periods: peak", "wave_periods=", True),
        ("run_length: 1 nmi", "run_length=1852 m", False),
        ("run_length: 1 nmi", "run_length=1870 m", True),
    ],
)
def test_a_way_of_reading_departs_only_from_what_was_stated(write, agreed, used, departs):
    path = write(f"{AGREED}trial: {{{agreed}}}\n", "agreed.yaml")
    assert code_of(path) == code_of(write(AGREED, "silent.yaml"))
    assert bool(departures("run", BALLAST, "--agreed", path, "--set", f"trial.{used}")) == departs
