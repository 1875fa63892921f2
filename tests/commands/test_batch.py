import errno
import json
import os
import shutil
import signal
import subprocess
import sys

import pytest

from trialeval.commands.batch.workers import mapped
from trialeval.core.errors import EvaluationError

from .. import format_1
from ..support import ALL_RUNS, DEEP, PATE, PATE_TEXT, PROGRAM, SAMPLES, command, document, one_line, read_csv

posix = pytest.mark.skipif(sys.platform == "win32", reason="sends POSIX signals")

OLD = "id,title,date,file,speed_radius_kn"


@pytest.fixture
def archive(write, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    unnamed = format_1.PATE_TEXT.replace("id: PATE_02\n", "")
    for name in ("b/hull 10.yaml", "b/hull 9.yml", "a.yaml"):
        write(unnamed.replace("10000 kW", f"{9000 + 10 * len(name)} kW"), f"archive/{name}")
    write("not a trial", "archive/notes.txt")
    return "archive"


def ids(*arguments, **options):
    return [json.loads(line)["id"] for line in command("batch", *arguments, "--jsonl", **options).stdout.splitlines()]


def test_folders_and_patterns_in_a_stable_order(archive):
    assert ids(archive) == ids(archive, "--jobs", 3) == ids("archive/*", "archive/a.yaml") == ["a", "hull 9", "hull 10"]
    assert ids("**/hull*.yaml") == ["hull 10"]
    assert "no trial file" in command("batch", "nothing/*.yaml", exit_code=2).stderr


def test_the_numbers_equal_those_of_run(tmp_path):
    lines = command("batch", PATE, ALL_RUNS, "--jsonl", "--csv", tmp_path / "rows.csv").stdout.splitlines()
    for path, line, row in zip((PATE, ALL_RUNS), lines, read_csv(tmp_path / "rows.csv"), strict=True):
        result = document("run", path)
        result["findings"] = [one for one in result["findings"] if not one["message"].startswith("This file is of")]
        prices = dict.fromkeys(("change_kn", "radius_change_kn"))
        result["choices"] = [choice | prices for choice in result["choices"]]
        result["without_choices"] = dict.fromkeys(result["without_choices"])
        assert json.loads(line) == result
        expected = result["contract"] | result["supplied"] | result["sensitivity"] | result
        shared = [key for key in row if isinstance(expected.get(key), str | float)]
        assert {"reference_speed_radius_kn", "p1", "input_sha256", "status"} <= set(shared)
        assert [row[key] for key in shared] == [str(expected[key]) for key in shared]
        assert row["findings"].split() == [finding["code"] for finding in result["findings"]]


def test_broken_trials_become_failed_rows(archive, write):
    write("ship: [", "archive/broken.yaml")
    write(format_1.PATE_TEXT.replace("[1, 2]", "1-10"), "archive/few.yaml")
    text = command("batch", archive, exit_code=1)
    assert text.stderr.endswith("5 trials: 0 ok, 3 doubtful, 2 failed.\n")
    assert max(map(len, text.stdout.splitlines())) <= 80
    command("batch", archive, "--csv", "rows.csv", "--jobs", 2, exit_code=1)
    rows = read_csv("rows.csv")
    assert [row["status"] for row in rows] == ["doubtful"] * 3 + ["failed"] * 2
    assert "not valid YAML" in rows[3]["error"]
    assert "Too few runs" in rows[4]["error"]


def test_strict_and_a_mistyped_setting():
    command("batch", DEEP, "--strict")
    command("batch", DEEP, PATE, "--strict", exit_code=3)
    assert "Did you mean 'water'" in command("batch", DEEP, PATE, "--set", "conventions.watr=x", exit_code=2).stderr


def test_against_lists_what_changed(archive, write):
    command("batch", archive, "--csv", "old.csv")
    assert "No trial changed" in command("batch", archive, "--against", "old.csv").stderr
    shutil.move(archive, "moved")
    write(
        format_1.PATE_TEXT.replace("id: PATE_02", "id: a").replace("10000 kW", "9060 kW").replace("14.5", "15"),
        "moved/a.yaml",
    )
    os.remove("moved/b/hull 9.yml")
    shutil.copy(format_1.DEEP, "moved")
    text = one_line(command("batch", "moved", "--against", "old.csv", env={"COLUMNS": "100"}).stdout)
    assert "a input, result, verdict 0.000 undecided -> not-met" in text
    assert "simulated_trim_deep new" in text
    assert "hull 9 missing" in text
    assert "hull 10" not in text


def test_against_under_another_convention_and_saved_again_by_excel(tmp_path):
    old, setting = tmp_path / "old.csv", "--set=conventions.water=polynomial"
    command("batch", format_1.PATE, "--csv", old)
    (row,) = read_csv(old)
    cells = [
        f"{float(cell):.9g}".replace(".", ",") if "_kn" in key and cell else f'"{cell}"' for key, cell in row.items()
    ]
    old.write_text(";".join(row) + "\n" + ";".join(cells), encoding="cp1252")
    assert not command("batch", format_1.PATE, "--against", old).stdout
    change = document("run", format_1.PATE, setting)["contract"]["speed_kn"] - float(row["speed_kn"])
    assert f"PATE_02 result {change:.3f}" in one_line(command("batch", format_1.PATE, "--against", old, setting).stdout)
    assert "is an input" in command("batch", format_1.PATE, "--against", old, "--csv", old, exit_code=2).stderr
    assert "no column" in command("batch", format_1.PATE, "--against", format_1.PATE, exit_code=2).stderr


def test_csv_for_excel(write, tmp_path):
    path = write(PATE_TEXT.replace("id: PATE_02", "id: '=cmd()'").replace("Bulk carrier", "海洋"))
    command("batch", path, "--csv", tmp_path / "rows.csv")
    assert (tmp_path / "rows.csv").read_bytes().startswith(b"\xef\xbb\xbfid,")
    (row,) = read_csv(tmp_path / "rows.csv")
    assert (row["id"], row["title"][:2], row["p1"][:2]) == ("'=cmd()", "海洋", "-0")
    assert "is an input" in command("batch", path, "--csv", path, exit_code=2).stderr


def test_spawned_processes(archive):
    script = "import multiprocessing as m; m.set_start_method('spawn'); from trialeval.__main__ import main; main()"
    done = subprocess.run([sys.executable, "-c", script, "batch", archive, "--jsonl", "--jobs=2"], capture_output=True)
    assert done.stdout.decode().splitlines() == command("batch", archive, "--jsonl").stdout.splitlines()


def die_at_b(item):
    return os._exit(9) if item == "b" else item


def test_a_dead_worker_is_an_error_and_no_hang():
    with pytest.raises(EvaluationError, match="died at or before b"), mapped(die_at_b, "abcd", 2) as results:
        list(results)


def test_a_full_disk_leaves_the_old_output(archive, write, monkeypatch):
    def full(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    old = write(OLD, "rows.csv")
    monkeypatch.setattr(os, "fsync", full)
    assert "No space left" in command("batch", archive, "--csv", old, exit_code=2).stderr
    assert (old.read_text(), sorted(os.listdir())) == (OLD, ["archive", "rows.csv"])


@posix
@pytest.mark.parametrize(("ending", "exit_code"), [("interrupt", 130), ("terminate", 130), ("close", 141)])
def test_an_early_end_leaves_the_old_output(archive, write, ending, exit_code):
    for number in range(100):  # more than a pipe holds, so the command cannot finish before it is stopped
        write(PATE_TEXT, f"archive/{number}.yaml")
    old = write(OLD, "rows.csv")
    arguments = [*PROGRAM, "batch", archive, "--jsonl", "--csv", old, "--jobs=2"]
    # A shell starts a job in the background with SIGINT ignored, and the command would inherit that.
    as_in_a_terminal = {"start_new_session": True, "preexec_fn": lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)}
    with subprocess.Popen(arguments, stdout=subprocess.PIPE, stderr=subprocess.PIPE, **as_in_a_terminal) as process:
        process.stdout.readline()
        if ending == "close":
            process.stdout.close()
        else:
            os.killpg(process.pid, signal.SIGINT if ending == "interrupt" else signal.SIGTERM)
            process.stdout.read()
        assert b"Traceback" not in process.stderr.read()
    assert process.returncode == exit_code
    assert (old.read_text(), sorted(os.listdir())) == (OLD, ["archive", "rows.csv"])


@pytest.mark.skipif(sys.platform != "linux", reason="the peak of memory is read as Linux counts it")
def test_a_process_does_not_grow_with_the_archive(write):
    script = "import resource, subprocess, sys; subprocess.run(sys.argv[1:]); print(resource.getrusage(-1).ru_maxrss)"

    def peak(count):
        paths = [write((SAMPLES / "simulated_ballast.yaml").read_bytes(), f"{count}/{n}.yaml") for n in range(count)]
        arguments = [*PROGRAM, "batch", paths[0].parent, "--jobs=1", "--csv", paths[0].with_name("rows.csv")]
        return int(subprocess.run([sys.executable, "-c", script, *arguments], capture_output=True).stdout) / 1000

    assert peak(60) < peak(10) + 40  # MB. Each trial leaves 3 MB of garbage
