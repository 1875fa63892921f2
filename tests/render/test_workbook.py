"""`--xlsx`."""

import subprocess
import sys

import openpyxl
import pytest

from ..support import LOG, PATE, PROGRAM, SAMPLES, command, document

BALLAST = SAMPLES / "simulated_ballast.yaml"


def test_the_answer_comes_first_with_real_numbers_and_units(tmp_path):
    formula = "=1+1"
    settings = [f"--set=id={formula}", f"--set=exclude=[{{runs: [1], reason: '{formula}'}}]"]
    result = document("run", BALLAST, *settings, "--xlsx", tmp_path / "out.xlsx")
    book = openpyxl.load_workbook(tmp_path / "out.xlsx")
    rows = {row[0]: row[1:] for row in book.worksheets[0].values}
    assert rows["speed"] == (result["contract"]["speed_kn"], result["contract"]["speed_radius_kn"], "kn")
    assert rows["verdict"][0] == result["contract"]["verdict"]
    header, *runs = book["runs"].values
    assert [run[header.index("shaft power [kW]")] for run in runs] == [run["shaft_power_kw"] for run in result["runs"]]
    cells = [cell for sheet in book for row in sheet for cell in row if str(cell.value).startswith(formula)]
    assert [cell.data_type for cell in cells] == ["s", "s"]
    assert book["findings"].column_dimensions["D"].width > 40


@pytest.mark.parametrize("words", [["batch", BALLAST], ["reduce", LOG], ["plan", BALLAST], ["traditional", BALLAST]])
def test_every_command_replaces_its_own_workbook_and_no_other(tmp_path, words):
    for _ in range(2):
        command(*words, "--xlsx", tmp_path / "out.xlsx")
    assert openpyxl.load_workbook(tmp_path / "out.xlsx").sheetnames[0].startswith("answer")
    openpyxl.Workbook().save(tmp_path / "theirs.xlsx")
    assert "--force" in command(*words, "--xlsx", tmp_path / "theirs.xlsx", exit_code=2).stderr
    assert "--xlsx" in command(*words, "--csv", tmp_path / "b.xlsx", exit_code=2).stderr
    assert not (tmp_path / "b.xlsx").exists()


@pytest.mark.skipif(sys.platform != "linux", reason="a limit on the size of files stands for a full disk")
def test_a_full_disk_is_not_blamed_on_standard_output(tmp_path):
    arguments = [*PROGRAM, "run", PATE, "--xlsx", tmp_path / "result.xlsx"]
    done = subprocess.run(["sh", "-c", 'ulimit -f 4; exec "$@"', "sh", *arguments], capture_output=True, text=True)
    assert (done.returncode, done.stderr.count("\n"), list(tmp_path.iterdir())) == (2, 1, [])
    assert done.stderr.startswith("error: --xlsx: the workbook cannot be put together")
