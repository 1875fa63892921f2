"""Two files depart from each other where they mean something else, and only there."""

import shutil

import pytest
import yaml

from ..support import SAMPLES, command, document, one_line

BALLAST = (SAMPLES / "simulated_ballast.yaml").read_text(encoding="utf-8")
LIGHT = (SAMPLES / "simulated_trim_light.yaml").read_text(encoding="utf-8")
DEEP = "simulated_trim_deep.yaml"
BORROWING = LIGHT[LIGHT.index("conventions:") : LIGHT.index("runs: |")]


def with_keys(keys):
    tree = yaml.load(BALLAST, yaml.BaseLoader)
    for name, value in yaml.load(keys or "{}", yaml.BaseLoader).items():
        tree[name] = tree[name] | value if name in tree else value
    return yaml.safe_dump(tree, default_style="'")


@pytest.fixture
def departures(write):
    def departures(agreed, used):
        result = document("run", write(with_keys(used)), "--agreed", write(with_keys(agreed), "agreed.yaml"))
        return [one["key"] for one in result["agreement"]["departures"]]

    return departures


@pytest.mark.parametrize(
    "agreed, used",
    [
        ("", "{exclude: [], corrections: [], confirmed: []}"),
        ("exclude: [{runs: 1-2, reason: helm}]", "exclude: [{runs: [2, 1], reason: helm}]"),
        ("exclude: {runs: '1,2', reason: helm}", "exclude: [{run: 2, reason: helm}, {run: 1, reason: Helm}]"),
        ("conventions: {current: {high_tide: '9:30'}}", "conventions: {current: {model: tide, high_tide: '09:30:00'}}"),
        ("conventions: {fixed: {wind: 0.001 ± 0.0002}}", "conventions: {fixed: {wind: {value: 0.001, radius: 2e-4}}}"),
        ("", "conventions: {current: tide, fairing: false, wind_smoothing: none, priors: generic}"),
        ("", "{ship: {pitch_gyradius: 0.25}, eedi: {mcr: 9 MW, shaft_efficiency: 0.99}}"),
        ("", "{traditional: {uncertainties: {wind_angle: 5 deg}}, instruments: {torque_zero: {before: 0, after: 0}}}"),
    ],
)
def test_another_spelling_or_a_typed_default_is_no_departure(departures, agreed, used):
    assert departures(agreed, used) == departures(used, agreed) == []


@pytest.mark.parametrize(
    "agreed, used, key",
    [
        ("exclude: [{runs: 1-2, reason: helm}]", "exclude: [{runs: 1-4, reason: helm}]", "exclude"),
        (
            "conventions: {current: {high_tide: '10:30'}}",
            "conventions: {current: {high_tide: '10:30:30'}}",
            "conventions.current",
        ),
        ("", "ship: {pitch_gyradius: 0.26}", "ship.pitch_gyradius"),
        ("", "ship: {ship_type: tanker}", "ship.ship_type"),
    ],
)
def test_another_value_is_one(departures, agreed, used, key):
    assert departures(agreed, used) == [key]


@pytest.mark.parametrize(
    "conventions, released_code",
    [
        (f"current: {{from: {DEEP}}}", "60D2-67A5-2C01-9D9C"),
        (f"fixed: {{wind: {DEEP}}}", "4D8D-50B9-29A7-9F0C"),
        (f"priors: {{from: {DEEP}}}", "75A5-A6F6-C881-EAF7"),
    ],
)
@pytest.mark.parametrize("old, new", [("07:", "06:"), ("draught_aft: 11.0 m", "draught_aft: 10.9 m")])
def test_a_changed_lender_is_a_departure(write, tmp_path, conventions, released_code, old, new):
    text = LIGHT.replace(BORROWING, f"conventions: {{{conventions}}}\n").replace("7.2 m", "10.6 m")
    text = text.replace(text[text.index("exclude:") : text.index("conventions:")], "")
    lender = (SAMPLES / DEEP).read_text(encoding="utf-8")
    agreed, trial = write(text, "owner/agreed.yaml"), write(text, "yard/trial.yaml")
    write(lender, f"owner/{DEEP}")
    write(lender.replace("title: ", "title: A copy of the "), f"yard/{DEEP}")
    agreement = document("run", trial, "--agreed", agreed)["agreement"]
    assert (agreement["code"], agreement["departures"]) == (released_code, [])
    assert old in lender
    write(lender.replace(old, new, 1), f"yard/{DEEP}")
    (departure,) = document("run", trial, "--agreed", agreed)["agreement"]["departures"]
    assert agreement["lenders"][0]["code"] in departure["agreed"]


def test_verify_holds_the_lender_against_the_owners_copy(write, tmp_path):
    text = LIGHT.replace(BORROWING, f"conventions: {{current: {{from: {DEEP}}}}}\n")
    agreed, report = write(text, "owner/agreed.yaml"), tmp_path / "report.html"
    write((SAMPLES / DEEP).read_text(encoding="utf-8").replace("07:", "06:", 1), f"yard/{DEEP}")
    command("run", write(text, "yard/trial.yaml"), "--report", report)
    assert "only the name is agreed" in one_line(command("verify", report, "--agreed", agreed).stdout)
    shutil.copy(SAMPLES / DEEP, agreed.parent)
    assert "departs from the agreed file" in one_line(command("verify", report, "--agreed", agreed, exit_code=3).stdout)
