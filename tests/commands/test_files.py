"""No output takes the place of a file that is not ours."""

import os
import subprocess

import pytest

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
    for name in ("run", "run", "traditional", "run"):
        command(name, PATE, "--csv", tmp_path, *["--report", report, "--plots", tmp_path] * (name == "run"))
        command("batch", PATE, "--csv", tmp_path / "rows.csv")
    assert report.stat().st_size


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
