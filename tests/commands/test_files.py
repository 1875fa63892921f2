"""No output takes the place of a file that is not ours."""

import json
import os
import subprocess

import pytest

from tests.support import LOG, SAMPLES, SHIP_TEST
from trialeval.core.errors import missing_extra

from ..support import PATE, PATE_TEXT, PROGRAM, command

posix = pytest.mark.skipif(os.name == "nt", reason="needs POSIX permissions and descriptors")


@pytest.mark.parametrize("start", [("batch", "--csv"), ("run", "--report")])
def test_a_forgotten_name_costs_no_trial_file(write, start):
    first, second = write(PATE_TEXT, "a.yaml"), write(PATE_TEXT, "b.yaml")
    assert "--force" in command(*start, first, second, exit_code=2).stderr
    assert first.read_text("utf-8") == PATE_TEXT
    command(*start, first, second, "--force")
    assert first.read_text("utf-8") != PATE_TEXT
    assert "is an input" in command(*start, second, second, "--force", exit_code=2).stderr


def test_a_run_table_is_not_taken_for_our_runs(write, tmp_path):
    table = write("\ufeffrun,time,heading,speed_over_ground\r\n", "runs.csv")
    command("run", PATE, "--csv", tmp_path, exit_code=2)
    assert [path.name for path in tmp_path.iterdir()] == [table.name]


def test_earlier_outputs_and_empty_files_are_replaced(write, tmp_path):
    report = write("", "report.html")
    for _ in range(2):
        command("plan", SAMPLES / "simulated_plan.yaml", "--report", report, "--plots", tmp_path)
        command("plan", SAMPLES / "simulated_plan.yaml", "--plots", tmp_path, "--plot-format", "png")
        for name, path in (("run", PATE), ("quasi-steady", SHIP_TEST), ("traditional", PATE), ("reduce", LOG)):
            command(name, path, "--csv", tmp_path)
        command("batch", PATE, "--csv", tmp_path / "rows.csv")
    assert report.stat().st_size


@pytest.mark.parametrize("kind", ["png", "svg"])
def test_somebody_elses_figure_is_not_replaced(tmp_path, kind):
    from matplotlib.figure import Figure

    arguments = ["plan", SAMPLES / "simulated_plan.yaml", "--plots", tmp_path, "--plot-format", kind]
    command(*arguments)
    (path,) = tmp_path.iterdir()
    Figure((7, 3)).savefig(path, dpi=200)
    theirs = path.read_bytes()
    assert "--force" in command(*arguments, exit_code=2).stderr
    assert path.read_bytes() == theirs


def test_a_lack_of_memory_ends_with_a_message(monkeypatch):
    monkeypatch.setattr("trialeval.prepare.trial.read_tree", lambda *_: bytearray(2**60))
    assert "not enough memory" in command("run", PATE, exit_code=2).stderr


@posix
def test_permissions_are_kept_and_respected(write):
    rows = write("", "rows.csv")
    rows.chmod(0o640)
    command("batch", PATE, "--csv", rows)
    assert rows.stat().st_mode & 0o777 == 0o640
    rows.chmod(0o440)
    assert "read-only" in command("batch", PATE, "--csv", rows, "--force", exit_code=2).stderr


def test_a_pdf_is_refused_with_advice(tmp_path):
    assert "print it" in command("run", PATE, "--report", tmp_path / "x.pdf", exit_code=2).stderr


@posix
@pytest.mark.parametrize(("arguments", "descriptor", "exit_code"), [(["run", "-"], 0, 2), (["run", PATE], 1, 0)])
def test_a_closed_stream_gives_no_traceback(arguments, descriptor, exit_code):
    done = subprocess.run([*PROGRAM, *arguments], stderr=subprocess.PIPE, preexec_fn=lambda: os.close(descriptor))
    assert (done.returncode, b"Traceback" in done.stderr) == (exit_code, False)


@posix
def test_a_device_is_written_to(write):
    with open(log := write("before\n", "log.txt"), "ab") as stream:
        subprocess.run([*PROGRAM, "batch", PATE, "--csv", "/dev/stdout"], stdout=stream, check=True)
    assert log.read_text("utf-8").startswith("before\n\ufeffid,")


def test_outputs_are_replaced_all_or_none(tmp_path, monkeypatch):
    command("run", PATE, "--csv", tmp_path)
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    replace = os.replace

    def locked(source, target):
        if source.endswith("findings.csv"):
            raise PermissionError(13, "Access is denied")
        replace(source, target)

    monkeypatch.setattr(os, "replace", locked)
    assert "findings.csv" in command("run", PATE, "--exclude", "5", "--csv", tmp_path, exit_code=2).stderr
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before


def test_a_name_with_brackets_is_no_pattern_and_nothing_is_expanded(write, tmp_path):
    write(PATE.read_bytes() + b"contract_typo: 1\n", "hull1.yaml")
    write(PATE.read_bytes(), "hull[1].yaml")
    for name in ("hull[1].yaml", "hull[?].yaml"):
        words = [*PROGRAM, "run", name, "--json", "--set", "title=$PATH"]
        done = subprocess.run(words, cwd=tmp_path, capture_output=True, text=True)
        assert json.loads(done.stdout)["title"] == "$PATH"
    assert "matches 2 files" in command("run", tmp_path / "hull*.yaml", exit_code=2).stderr


def test_a_library_that_cannot_be_loaded_is_not_called_missing():
    message = str(missing_extra("runs.xls", ImportError("DLL load failed", name="xlrd"), "excel"))
    assert "cannot be loaded: DLL load failed" in message
    assert "not installed" not in message
