"""What worked with a release keeps working."""

import csv
import re
from pathlib import Path

import pytest

import trialeval

from ..support import command, document, read_csv
from .interface import interface, released

FORMAT_1 = Path(__file__).with_name("format_1")
RELEASE_1_1 = Path(__file__).with_name("release_1_1")
FORMAT_2 = Path(__file__).with_name("format_2")
FORMAT_3 = Path(__file__).with_name("format_3")


def test_no_released_name_is_gone():
    today = interface()
    gone = {place: names - today.get(place, set()) for place, names in released().items()}
    assert len(gone) > 50
    assert not {place: names for place, names in gone.items() if names}


@pytest.mark.parametrize("folder", [FORMAT_1, RELEASE_1_1, FORMAT_2, FORMAT_3])
def test_a_stored_result_still_agrees_with_its_trials(monkeypatch, folder):
    monkeypatch.chdir(folder)
    stored = {Path(row["file"]).name: row for row in read_csv("result.csv")}
    rows = list(csv.DictReader(command("batch", ".", "--csv", "-").stdout.lstrip("\ufeff").splitlines()))
    assert len(rows) == len(stored) == 3
    for row in rows:
        old = stored[Path(row["file"]).name]
        numbers = [key for key in old if key.endswith(("_kn", "_kw", "_rpm")) and old[key]]
        assert [float(row[key]) for key in numbers] == pytest.approx([float(old[key]) for key in numbers], rel=1e-6)
        # With model tests, older releases wrongly gave the verdict at the trial draught here.
        assert row["verdict"] == (row["contract_draught_verdict"] or old["verdict"])
    # A later release may warn of more, so the status alone may change.
    assert not re.search(r"\b(input|new|missing)\b|speed \d", command("batch", ".", "--against", "result.csv").stdout)


def test_the_other_files_of_format_1_are_read():
    assert document("audit", FORMAT_1 / "every_key.yaml")["reported"]["speed_difference_kn"] is not None
    assert all(row["applied"] for row in document("traditional", FORMAT_1 / "every_key.yaml")["corrections"])
    assert document("quasi-steady", FORMAT_1 / "saw_tooth.yaml")["steady"]["power_kw"] == pytest.approx(5750, rel=0.02)


def test_the_other_keys_of_release_1_1_are_read():
    assert document("traditional", RELEASE_1_1 / "new_keys.yaml")["reference_speed_kn"] == pytest.approx(
        13.823, abs=1e-3
    )
    assert [option["hours"] for option in document("plan", RELEASE_1_1 / "new_keys.yaml")["options"]][2] == 5
    assert len(document("plan", RELEASE_1_1 / "plan.yaml")["options"]) == 3


def test_the_settlements_of_format_2_stay():
    settlements = [
        document("run", FORMAT_2 / name)["contract"]["settlement"] for name in ("ballast.yaml", "new_keys.yaml")
    ]
    assert [(one["shortfall_kn"], one["penalty"]) for one in settlements] == [(0.58, 100_000), (0.51, 90_000)]


def test_a_report_of_release_1_2_still_holds(tmp_path):
    result = document("verify", FORMAT_2 / "report.html", FORMAT_2 / "ballast.yaml", "--extract", tmp_path / "inputs")
    assert (result["holds"], result["differences"]) == (True, [])
    assert result["check_code"] in (FORMAT_2 / "report.html").read_text(encoding="utf-8")
    assert (tmp_path / "inputs/ballast.yaml").read_bytes() == (FORMAT_2 / "ballast.yaml").read_bytes()


def test_the_reports_of_release_1_3_still_hold():
    result = document(
        "verify", FORMAT_3 / "report.html", FORMAT_3 / "ballast.yaml", "--agreed", FORMAT_3 / "agreed.yaml"
    )
    assert (result["holds"], result["agreement"]["departures"]) == (True, [])
    assert result["agreement"]["code"] in (FORMAT_3 / "report.html").read_text(encoding="utf-8")
    assert document("verify", FORMAT_3 / "logged_report.html", FORMAT_3 / "log.csv")["holds"]


@pytest.mark.parametrize("name", ["release_1_3/workbook_report.html", "release_1_4/witnessed_report.html"])
def test_a_released_report_of_a_workbook_with_labels_and_the_eedi_still_holds(name):
    result = document("verify", FORMAT_3.parent / name)
    assert (result["holds"], result["differences"], result["answer"]["penalty"]) == (True, [], 150_000)


def test_the_other_keys_of_format_3_are_read():
    assert document("audit", FORMAT_3 / "new_keys.yaml")["reported"]["is_speed_within"] is False
    settlement = document("run", FORMAT_3 / "new_keys.yaml")["contract"]["settlement"]
    assert (settlement["shortfall_kn"], settlement["penalty"]) == (0.49, 80_000)


def test_dir_lists_the_public_names():
    assert [name for name in dir(trialeval) if name[0] != "_"] == sorted(trialeval.__all__)
    assert all(getattr(trialeval, name).__name__ == name for name in trialeval.__all__)
