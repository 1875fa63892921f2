"""`--xlsx`."""

import openpyxl
import pytest

from ..support import LOG, SAMPLES, command, document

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
