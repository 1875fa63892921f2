import re
import sys

import pytest

from trialeval.model.keys import KEYS
from trialeval.parsing.numbers import read_quantity

from ..inputs.forms import HEADER, ROWS, SPEED, WIND, changed, joined
from ..support import ISO, PATE, PATE_TEXT, SAMPLES, column, command, document, one_line


def test_the_template_runs_and_is_never_overwritten(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    command("init")
    assert "simulated" in document("run", "trial.yaml")["title"]
    (tmp_path / "trial.yaml").write_text("mine")
    assert "exists already" in command("init", exit_code=2).stderr
    assert (tmp_path / "trial.yaml").read_text() == "mine"


def test_every_commented_key_of_the_template_is_valid(write):
    text = re.sub(r"(?m)^( *)# ([a-z-])", r"\1\2", command("init", "-").stdout)
    assert "8 runs, 6 in use" in command("check", write(text)).stdout


@pytest.mark.parametrize("name", ["runs.csv", "sub/a #1 [ü].csv"])
def test_a_trial_file_around_a_table(write, tmp_path, name):
    sheet, path = write(joined([HEADER, *ROWS]), name), tmp_path / "new" / "hull.yaml"
    command("init", path, "--from", sheet, "--propeller-diameter", "7050mm")
    result = document("run", path)
    assert (result["trial"]["propeller_diameter_m"], column(result, "shaft_power_kw")[0]) == (7.05, 1666)


def test_init_names_what_is_left_to_fill_in(write, tmp_path):
    sheet = write(joined(changed(SPEED, "Fart", rows=changed(WIND, "Wind speed"))), "runs.csv")
    message = command("init", tmp_path / "hull.yaml", "--from", sheet).stderr
    assert all(words in message for words in ("propeller_diameter is missing", "no column speed_over", "has no unit"))
    filled = ["ship.propeller_diameter=7", "columns.speed_over_ground=Fart", "units.wind_speed=kn"]
    assert "is valid" in command("check", tmp_path / "hull.yaml", *(f"--set={one}" for one in filled)).stdout


def test_check_shows_how_columns_were_understood():
    assert "heading [rad] heading rad header 5.901" in one_line(command("check", ISO).stdout)
    (file,) = document("check", PATE)["files"]
    assert [(found["quantity"], found["unit"]) for found in file["columns"]][5] == ("wind_speed", "kn")


def test_check_goes_on_after_a_bad_file(write):
    result = command("check", write(PATE_TEXT.replace("7.05 m", "")), SAMPLES, exit_code=2)
    assert "propeller_diameter is missing" in result.stderr
    assert one_line(result.stdout).count("is valid") == len(list(SAMPLES.glob("*.yaml")))


def test_without_the_extra_no_half_made_file_is_left(tmp_path, monkeypatch):
    monkeypatch.setitem(sys.modules, "openpyxl", None)
    monkeypatch.delitem(sys.modules, "trialeval.parsing.workbook.xlsx", raising=False)
    result = command("init", tmp_path / "trial.yaml", "--from", SAMPLES / "simulated_protocol.xlsx", exit_code=2)
    assert "trialeval[excel]" in result.stderr
    assert not list(tmp_path.iterdir())


def test_the_templates_keys_and_examples_agree_with_the_table_of_keys():
    parent, found = "", []
    for indent, name, value in re.findall(r"(?m)^( *)(?:# )?([a-z_]+):([^#\n]*)", command("init", "-").stdout):
        parent = parent if indent else name
        found.append(f"{parent}.{name}" if indent else name)
        key = KEYS[found[-1]]
        if key.options and "{" not in value:
            assert value.strip() in key.options
        if key.kind and re.fullmatch(r" [\d.]+ [a-zA-Z/3]+ *", value) and key.kind.dimension != "volume":
            assert key.kind.low <= read_quantity(value.strip(), key.kind) <= key.kind.high
    assert len(found) > 40
