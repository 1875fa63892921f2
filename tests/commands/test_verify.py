"""`trialeval verify`: a report holds its data, and a change to either is named."""

import base64
import hashlib
import json
import re
import shutil

import pytest

from tests.support import ROOT
from trialeval.render.report import seal

from ..support import ALL_RUNS, ISO, LOGGED, SAMPLES, command, document, one_line

BALLAST = SAMPLES / "simulated_ballast.yaml"


def report_of(folder, *arguments):
    command("run", *arguments, "--report", folder / "report.html")
    return folder / "report.html"


@pytest.fixture(scope="module")
def page(tmp_path_factory):
    return report_of(tmp_path_factory.mktemp("verify"), BALLAST).read_text(encoding="utf-8")


def resealed(page, change=lambda record: None):
    """What a forger would do: the stored text and the check code agree with the page again."""
    found = seal.read_seal(page)
    record = {key: value for key, value in found.record.items() if key != "text"}
    change(record)
    start, end = page.index('id="trialeval-record">') + 22, page.rindex("</pre>")
    return seal.sealed((page[:start] + seal.RECORD_SLOT + page[end:]).replace(found.code, seal.CODE_SLOT), record)


def differences(write, page):
    return " ".join(document("verify", write(page, "changed.html"), exit_code=3)["differences"])


@pytest.mark.parametrize(
    "arguments",
    [
        [ISO, "--wind", "5m/s", "--exclude", "3"],
        [ALL_RUNS, "--drop-outliers", "--full"],
        [LOGGED],
        [SAMPLES / "simulated_trim_light.yaml"],
        [SAMPLES / "pate_02_as_published.yaml", "--set", "contract="],
    ],
)
def test_a_report_holds_with_nothing_beside_it(tmp_path, monkeypatch, arguments):
    folder = shutil.copytree(arguments[0].parent, tmp_path / "inputs")
    report = report_of(tmp_path, folder / arguments[0].name, *arguments[1:])
    shutil.rmtree(folder)
    found = document("verify", report)
    assert (found["holds"], found["warnings_not_shown"]) == (True, [])
    assert found["figures_compared"] > 100


def test_other_line_ends_and_a_new_seal_change_nothing(write, page):
    assert "no digital signature" in one_line(
        command("verify", write("\ufeff" + page.replace("\n", "\r\n"), "a.html")).stdout
    )
    assert resealed(page) == page


def test_a_changed_word_is_named(write, page):
    assert "changed to 'Yard Another yard'" in differences(write, page.replace(">Simulated yard<", ">Another yard<"))
    assert "does not match its check code" in differences(write, page.replace("font-weight: bold", "display: none"))


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        (">not met<", ">met<", "verdict is shown as 'met'"),
        (">penalty 100,000 USD<", ">penalty 50,000 USD<", "penalty is shown"),
        (">13.360<", ">13.460<", "table protocol, row 1"),
        (' data-figure="answer.1.speed_kn"', "", "speed_kn is not shown"),
    ],
)
def test_a_forged_figure_does_not_follow_from_the_data(write, page, old, new, words):
    assert old in page
    assert words in differences(write, resealed(page.replace(old, new)))


def test_the_last_digit_of_the_speed_counts(write, page):
    speed = document("run", BALLAST)["contract"]["speed_kn"]
    forged = resealed(page.replace(f"{speed:.2f} ±", f"{speed + 0.01:.2f} ±"))
    assert "The answer's speed_kn is shown" in differences(write, forged)


def with_trial_text(text):
    def change(record):
        content = text.encode()
        record["files"][0] |= {
            "content": base64.b64encode(content).decode(),
            "sha256": hashlib.sha256(content).hexdigest(),
        }

    return change


def test_changed_data_are_found(write, page):
    text = BALLAST.read_text(encoding="utf-8").replace("sea_margin: 15 %", "sea_margin: 10 %")
    assert "speed_kn is shown" in differences(write, resealed(page, with_trial_text(text)))
    assert "damaged" in differences(write, page.replace('"files"', '"file"'))
    assert "damaged" in differences(write, page[:-2000])


def test_no_file_that_a_report_names_is_read(write, page):
    table = write(BALLAST.read_text(encoding="utf-8").partition("runs: |\n")[2], "runs.csv")
    for key in ("runs", "log"):
        text = f"ship: {{propeller_diameter: 6.8}}\n{key}: {json.dumps(str(table))}\n"
        assert "does not hold" in differences(write, resealed(page, with_trial_text(text)))


def test_it_says_which_files_were_used(write, page):
    report, text = write(page, "report.html"), BALLAST.read_bytes()
    copy, other, changed = write(text, "copy.yaml"), write("x", "other.txt"), write(text + b"#\n", BALLAST.name)
    assert [row["outcome"] for row in document("verify", report, copy, other)["files"]] == ["same", "unused"]
    assert "differs from" in command("verify", report, copy, changed, exit_code=3).stdout
    command("verify", report, other, exit_code=3)
    assert "no report that holds" in command("verify", copy, exit_code=2).stderr


def test_the_inputs_are_written_out_and_give_the_same_result(write, tmp_path):
    head, _, table = BALLAST.read_text(encoding="utf-8").partition("runs: |\n")
    write(table, "tables/runs.csv")
    path = write(head + "runs: ../tables/runs.csv\n", "files/hull.yaml")
    report = report_of(tmp_path, path)
    first, _ = document("verify", report, "--extract", tmp_path / "out")["extracted"]
    assert document("run", first)["input_sha256"] == document("run", path)["input_sha256"]
    assert "no empty folder" in command("verify", report, "--extract", tmp_path / "out", exit_code=2).stderr


def test_no_name_leads_out_of_the_folder(write, page, tmp_path):
    def change(record):
        names = ["../../a", "x/../../../b", str(tmp_path / "c"), "..\\d", "C:\\e", "..", "nul"]
        record["files"] += [record["files"][0] | {"name": name} for name in names]

    report = write(resealed(page, change), "deep/report.html")
    command("verify", report, "--extract", tmp_path / "deep" / "out")
    written = [path for path in tmp_path.rglob("*") if path.is_file() and path != report]
    assert len(written) == 8
    assert all(path.is_relative_to(tmp_path / "deep" / "out") for path in written)


def test_an_older_report_that_a_correction_has_changed_is_not_taken_for_an_altered_one(write):
    report = ROOT / "tests/released/format_2/corrected/container_ship.html"
    result = document("verify", report, exit_code=3)
    assert "too short a stern" in result["corrections"][0]["description"]
    before, now = (result[key]["speed_kn"] for key in ("reported_answer", "answer"))
    output = one_line(command("verify", report, exit_code=3).stdout)
    assert before - now > 0.03 and f"{before:.2f} ±" in output and f"{now:.2f} ±" in output
    assert "is intact" in output and not re.search("changed|altered|damaged|is shown as", output)
    forged = resealed(report.read_text(encoding="utf-8").replace(f"{before:.2f} ±", "15.99 ±"))
    assert document("verify", write(forged, "forged.html"), exit_code=3)["corrections"] == []
