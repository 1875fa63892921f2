"""The file that the parties agreed on before the trial: its code, and departures from it."""

import re

import pytest

from ..support import ROOT, SAMPLES, codes, command, document, one_line

BALLAST = SAMPLES / "simulated_ballast.yaml"
TEXT = BALLAST.read_text(encoding="utf-8")
LACKENBY = "traditional: {shallow_water: lackenby}\n"


def without_records(text):
    return re.sub(r"(?m)^(trial|sea|swell|runs):.*\n(  .*\n)*", "", text)


AGREED = without_records(TEXT)


@pytest.fixture
def agreed(write):
    return write(AGREED, "agreed.yaml")


def code_of(path):
    return re.search(r"\w{4}(-\w{4}){3}", command("check", path).stdout)[0]


def departures(*arguments, **options):
    return {one["key"]: one for one in document(*arguments, **options)["agreement"]["departures"]}


def test_check_prints_what_is_agreed_and_the_code_that_the_report_will_show(agreed, tmp_path):
    output = one_line(command("check", agreed).stdout)
    assert "contract.allowance 0.3 kn" in output and "model_tests.radius 2 %" in output
    result = document("run", BALLAST, "--agreed", agreed, "--report", tmp_path / "report.html")
    assert result["agreement"] == {"code": code_of(agreed), "departures": [], "lenders": []}
    assert all(one["is_agreed"] for one in result["choices"]) and result["status"] == "ok"
    assert code_of(agreed) in (tmp_path / "report.html").read_text(encoding="utf-8").partition("For the yard")[0]


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("mcr: 9000 kW", "mcr: 9 MW"),
        ("length: 200 m", "length: 200.0"),
        ("amount: 50000 USD", "amount: USD 50,000"),
        ("14, 5710", "14.0,   5710.0"),
        ("format: 3", "format: 3  # a remark\nconventions: {suspects: weighed}"),
        ("\n", "\r\n"),
    ],
)
def test_another_spelling_is_the_same_agreement(write, agreed, old, new):
    assert old in AGREED
    assert code_of(write(AGREED.replace(old, new), "respelt.yaml")) == code_of(agreed)


@pytest.mark.parametrize(
    ("old", "new", "key"),
    [
        ("allowance: 0.3 kn", "allowance: 0.4 kn", "contract.allowance"),
        ("14, 5710", "14, 5700", "model_tests.contract_draught"),
        ("beam: 32 m", "beam: 32.2 m", "ship.beam"),
        ("  sea_margin: 15 %\n", "", "contract.sea_margin"),
        ("format: 3\n", f"format: 3\n{LACKENBY}", "traditional.shallow_water"),
    ],
)
def test_a_change_to_the_file_is_a_departure_and_a_warning(write, agreed, old, new, key):
    arguments = ["run", write(TEXT.replace(old, new)), "--agreed", agreed, "--strict"]
    assert list(departures(*arguments, exit_code=3)) == [key]
    assert code_of(write(AGREED.replace(old, new), "changed.yaml")) != code_of(agreed)


def test_a_flag_is_a_departure_too(agreed):
    flags = ["--set", "model_tests.radius=10 %", "--exclude", "1,2", "--drop-outliers"]
    found = departures("run", BALLAST, "--agreed", agreed, *flags)
    assert set(found) == {"model_tests.radius", "--exclude", "--drop-outliers"}
    assert (found["model_tests.radius"]["agreed"], found["model_tests.radius"]["used"]) == ("2 %", "10 %")


def test_the_records_of_the_day_may_change(write):
    expected = write(AGREED + "trial: {water_depth: 60 m, place: elsewhere}\nexpected: {sea: 1 m}\n", "agreed.yaml")
    assert departures("run", BALLAST, "--agreed", expected) == {}


def test_a_choice_that_was_agreed_keeps_its_price_and_is_no_warning(write):
    result = document("run", write(TEXT + LACKENBY), "--agreed", write(AGREED + LACKENBY, "agreed.yaml"))
    assert result["choices"][-1]["change_kn"] > 0.05 and "choices-not-agreed" not in codes(result)


def test_verify_names_the_overrides_and_fails_on_a_departure(agreed, tmp_path):
    report = tmp_path / "report.html"
    command("run", BALLAST, "--set", "traditional.shallow_water=lackenby", "--report", report)
    assert document("verify", report, BALLAST)["overrides"] == ["traditional.shallow_water=lackenby"]
    assert "traditional.shallow_water=lackenby" in command("verify", report, BALLAST).stdout
    assert list(departures("verify", report, "--agreed", agreed, exit_code=3)) == ["traditional.shallow_water"]


def test_verify_finds_a_report_that_was_made_with_another_agreed_file(write, agreed, tmp_path):
    report = tmp_path / "report.html"
    command("run", write(TEXT + LACKENBY), "--agreed", write(AGREED + LACKENBY, "forged.yaml"), "--report", report)
    assert document("verify", report)["holds"]
    command("verify", report, "--agreed", agreed, exit_code=3)


def test_a_report_of_release_1_2_can_be_held_against_an_agreed_file(write):
    report = ROOT / "tests/released/format_2/report.html"
    text = (report.parent / "ballast.yaml").read_text(encoding="utf-8")
    command("verify", report, "--agreed", write(without_records(text), "agreed.yaml"))
    assert "format" in departures("verify", report, "--agreed", write(AGREED, "newer.yaml"), exit_code=3)
