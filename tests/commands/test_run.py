import hashlib
import json
import os
import re
import subprocess
from dataclasses import replace

import pytest

import trialeval

from .. import format_1
from ..simulation.ship import Ship
from ..simulation.trials import Day, sail, trial_text
from ..support import (
    ALL_RUNS,
    DEEP,
    ISO,
    PATE,
    PATE_TEXT,
    PROGRAM,
    command,
    document,
    evaluated,
    one_line,
    read_csv,
)


def keys(value):
    return {key: keys(member) for key, member in value.items()} if isinstance(value, dict) else None


def test_the_page_ends_with_the_warnings_and_then_the_answer():
    text = command("run", format_1.PATE).stdout
    parts = ["Residual summary", "Runs 1 and 2 left out", "warning: low-submergence", "From the GPS", "\nSpeed at"]
    assert (places := [text.index(part) for part in parts]) == sorted(places)
    answer = text[text.index("\nSpeed at") + 1 :].splitlines()
    assert answer[0] == "Speed at 10000 kW: 14.85 ± 0.29 kn, at 96.9 ± 0.3 rpm"
    assert answer[2] == "Contract 14.50 kn: met at the trial draught, margin +0.35 ± 0.29 kn"
    assert "It takes the current as a tide" in one_line(text)
    assert "radius" not in command("run", format_1.PATE, "--full").stdout


def test_no_run_is_cut_to_fit_the_screen(write):
    many = write(trial_text(Ship(), sail(Ship(), Day(interval=0.3), (0.5, 0.6, 0.7, 0.8, 0.9, 1) * 5)))
    rows = re.findall(r"(?m)^ *(\d+)  \d\d:\d\d", command("run", many).stdout)
    assert rows == [str(number) for number in range(1, 61)]


def test_brief_is_the_answer_alone_and_names_the_warnings():
    lines = command("run", format_1.PATE, "--brief").stdout.splitlines()
    assert lines[0].startswith("Speed at 10000 kW: 14.85")
    assert len(lines) < 8
    assert "low-submergence" in " ".join(lines)
    assert "--full" in command("run", format_1.PATE, "--brief", "--full", exit_code=2).stderr


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        (["conventions.fit=joint"], "with no wind and no waves"),
        ([], "with no wind and the trial's waves"),
        (["sea.height=0"], "with no wind and no waves"),
        (
            ["conventions.fit=joint", "columns={wind_speed: ignore, wind_angle: ignore}"],
            "the trial's wind and the trial's waves",
        ),
    ],
)
def test_a_curve_has_no_waves_only_if_they_were_removed(settings, words):
    assert words in command("run", format_1.PATE, "--full", *(f"--set={setting}" for setting in settings)).stdout


def test_without_a_contract_the_speed_is_at_a_named_power():
    answer = command("run", ALL_RUNS).stdout.rpartition("\n\n")[2]
    assert "\nSpeed at 7600 kW, near the runs' mean: " in answer
    assert "add `contract: {power" in answer


@pytest.mark.parametrize("columns", [50, 80])
@pytest.mark.parametrize("path", [PATE, ALL_RUNS, ISO])
def test_the_terminal_fits_and_cuts_no_number(path, columns):
    text = command("run", path, "--full", env={"COLUMNS": str(columns)}).stdout
    assert max(map(len, text.splitlines())) <= columns
    assert "\x1b" not in text
    assert all(f"{run['speed_over_ground_kn']:.3f}" in text for run in evaluated(path)["runs"])


def test_colour_yields_to_no_color():
    assert "\x1b[" in command("run", PATE, env={"FORCE_COLOR": "1", "TERM": "xterm"}).stdout
    assert "\x1b" not in command("run", PATE, env={"FORCE_COLOR": "1", "TERM": "xterm", "NO_COLOR": "1"}).stdout


def test_users_text_stays_text(write, tmp_path):
    path = write(PATE_TEXT.replace("off the propeller line", "'=1+1'").replace("Bulk", '"[bold]\\e[2J :ship:" #'))
    text = command("run", path, "--csv", tmp_path).stdout
    assert "[bold]\ufffd[2J :ship:" in text
    assert read_csv(tmp_path / "changes.csv")[0]["reason"] == "'=1+1"


def test_json_equals_the_python_interface():
    result = document("run", format_1.PATE)
    assert result == evaluated(format_1.PATE)
    assert result["input_sha256"] == hashlib.sha256(format_1.PATE.read_bytes()).hexdigest()
    assert (result["format"], result["status"], result["error"]) == (1, "doubtful", None)
    assert [(run["run"], run["used"]) for run in result["runs"]] == [(run, run > 2) for run in range(1, 13)]


def test_the_public_names():
    assert sorted(trialeval.__all__) == sorted(
        [
            "load",
            "evaluate",
            "evaluate_all",
            "Archive",
            "Trial",
            "Evaluation",
            "Finding",
            "InputError",
            "EvaluationError",
        ]
    )
    assert all(callable(getattr(trialeval, name)) for name in trialeval.__all__)


def test_a_failure_has_the_same_keys_and_keeps_its_findings(tmp_path):
    failed = document("run", format_1.PATE, "--exclude", "3-10", exit_code=1)
    assert (
        keys(failed)
        == keys(document("run", format_1.PATE, "--set=contract.speed="))
        == keys(document("run", tmp_path / "absent", exit_code=2))
    )
    assert (failed["status"], failed["contract"]["speed_kn"]) == ("failed", None)
    assert "Too few runs" in failed["error"]
    assert "low-submergence" in [finding["code"] for finding in failed["findings"]]


def test_csv_tables_equal_the_json(tmp_path):
    result = document("run", PATE, "--csv", tmp_path / "new")
    tables = {"runs": result["runs"], "nominal_curve": result["nominal"]["curve"]}
    for name, rows in (tables | {key: result[key] for key in ("parameters", "residual_summary", "findings")}).items():
        written = read_csv(tmp_path / "new" / f"{name}.csv")
        assert [list(row) for row in written] == [list(row) for row in rows]
        numbers = [
            (float(w[key]), value) for w, r in zip(written, rows) for key, value in r.items() if type(value) is float
        ]
        assert numbers
        assert all(one == other for one, other in numbers)


def test_reasons_are_kept_in_every_output(tmp_path):
    assert "from 11349 kW to 11549 kW: suspected misprint" in one_line(command("run", ISO, "--csv", tmp_path).stdout)
    assert document("run", ISO)["runs"][2]["reason"] == "shaft_power was 11349 kW: suspected misprint"
    assert read_csv(tmp_path / "runs.csv")[2]["reason"] == "shaft_power was 11349 kW: suspected misprint"


def test_set_exclude_and_standard_input():
    changed = document("run", "-", "--set", "conventions.water=polynomial", "--exclude", "3,4", input=PATE_TEXT)
    expected = evaluated(PATE, exclude=(3, 4), conventions={"water": "polynomial"})
    assert changed["contract"] == expected["contract"] != evaluated(PATE)["contract"]


@pytest.mark.parametrize(
    ("arguments", "exit_code"),
    [
        ([PATE, "--strict"], 3),
        ([DEEP, "--strict"], 0),
        ([DEEP, "--strict", "--set", "contract.speed=14.8"], 3),
        ([PATE, "--exclude", "13"], 2),
        ([PATE, "--set", "nonsense"], 2),
        ([PATE, "--wind", "10"], 2),
        ([PATE, "--exclude", "4,5,8,9,12"], 1),
    ],
)
def test_exit_codes(arguments, exit_code):
    result = command("run", *arguments, exit_code=exit_code)
    assert result.stderr.startswith("error: ") == (exit_code in (1, 2))


def test_an_input_is_never_overwritten_and_output_is_all_or_nothing(write, tmp_path):
    table = PATE_TEXT.split("runs: |\n")[1].split("exclude")[0]
    sheet = write(table, "parameters.csv")
    path = write("ship: {propeller_diameter: 7.05}\nruns: parameters.csv\n")
    assert "would be overwritten" in command("run", path, "--csv", tmp_path, exit_code=2).stderr
    assert sheet.read_text() == table
    assert sorted(os.listdir(tmp_path)) == ["parameters.csv", "trial.yaml"]


def test_a_console_without_unicode():
    done = subprocess.run(
        [*PROGRAM, "run", format_1.PATE], capture_output=True, env=os.environ | {"PYTHONIOENCODING": "ascii"}
    )
    assert b"14.85 +/- 0.29 kn" in done.stdout
    assert b"?" not in done.stdout


def test_heavy_libraries_are_loaded_only_where_needed():
    def loaded(*arguments):
        done = subprocess.run(
            [PROGRAM[0], "-X", "importtime", *PROGRAM[1:], *arguments], capture_output=True, text=True
        )
        assert done.returncode == 0
        return {line.split("|")[-1].strip() for line in done.stderr.splitlines()}

    assert not {"numpy", "yaml", "rich"} & loaded("--help")
    in_run = loaded("run", format_1.PATE)
    assert "numpy" in in_run
    assert not [name for name in in_run if name.startswith(("scipy.stats", "scipy.optimize", "matplotlib", "openpyxl"))]


def test_json_has_no_nan_for_a_run_without_values(write):
    text = command("run", write(PATE_TEXT.replace("1666,", "    ,")), "--json").stdout
    assert json.loads(text, parse_constant=pytest.fail)["runs"][0]["power_ratio"] is None


def test_a_contract_speed_far_beyond_the_curve_gets_no_power():
    slow = [
        replace(run, speed_over_ground=run.speed_over_ground / 3000)
        for run in sail(Ship(), Day(tide=0, mean_current=0))
    ]
    text = trial_text(Ship(), slow, contract={"speed": 14}, conventions={"fit": "joint", "priors": {"hull_4": "4 ± 1"}})
    assert (
        "Power at"
        not in command("run", "-", "--set=columns={wind_speed: ignore, wind_angle: ignore}", input=text).stdout
    )


def test_help_lists_the_commands_of_a_delivery_trial_first_and_apart():
    sections = command("--help").stdout.partition("For a delivery trial:\n")[2].split("\n\n")
    assert [line.split()[0] for line in sections[0].splitlines()] == ["init", "check", "plan", "run", "verify"]
    assert "quasi-steady" in sections[-1]
