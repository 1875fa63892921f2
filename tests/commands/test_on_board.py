"""`plan` through the day: from an empty sheet to "stop", and `--watch`."""

import json
import re
import subprocess
from functools import partial

import pytest

from trialeval.analysis.planning.pipeline import plan_trial
from trialeval.commands.plan.watch import Watch
from trialeval.inputs.log.following import Follower
from trialeval.prepare.trial import read_trial
from trialeval.render.terminal import Terminal

from ..benchmarks.days import by_advice, figures
from ..inputs.test_instruments import METER, ROWS, TRUTH, table
from ..simulation.nmea import nmea
from ..simulation.samples import SHIP
from ..simulation.trials import Day, run_table, sail
from ..support import PROGRAM, command, document, one_line

TOP = "format: 2\nship: {propeller_diameter: 6.8, length: 200, beam: 32}\nsea: {height: 0.3}\n"
HEADER, *LINES = run_table(sail(SHIP, Day(wind=4), (0.55, 0.78, 0.95, 0.7), seed=1)).splitlines(True)


@pytest.fixture
def sheet(write):
    def sheet(lines, speed=14.0):
        write("".join([HEADER, *lines]), "runs.csv")
        return write(f"{TOP}contract: {{power: 6500, speed: {speed}}}\nruns: runs.csv\n")

    return sheet


def cells(line):
    return [cell.strip() for cell in line.split(",")]


def with_cell(line, place, change):
    return ",".join(str(change(cell)) if own == place else cell for own, cell in enumerate(cells(line))) + "\n"


def test_the_advice_through_a_day(sheet):
    plans = [document("plan", sheet(LINES[:count])) for count in range(7)]
    assert [plan["advice"] for plan in plans] == ["continue", "return"] * 3 + ["stop"]
    for plan, line in zip(plans[1::2], LINES[1::2]):
        assert (plan["next"]["heading_deg"], plan["next"]["shaft_speed_rpm"]) == (250, float(cells(line)[3]))
    turning, power = plans[4]["next"]["shaft_speed_rpm"], plans[4]["next"]["power_kw"]
    assert turning == pytest.approx(60 * SHIP.steady(SHIP.speed_at(1e3 * power))[0], rel=0.01)
    assert (plans[6]["next"], plans[6]["advice_reason"]) == (None, "the verdict is decided: the contract is met")
    assert command("plan", sheet(LINES[:3])).stdout.startswith("Sail the return run: heading 250°, 87.")


def test_after_run_1_the_recorded_weather_counts(sheet):
    assert "a true wind of 3.5 m/s" in one_line(command("plan", sheet(LINES[:1])).stdout)


def test_it_stops_where_more_runs_will_not_decide_and_not_before_the_power_is_enclosed(sheet):
    speed = document("plan", sheet(LINES[:6]))["now"]["speed_kn"]
    assert "unlikely to decide" in document("plan", sheet(LINES[:6], round(speed, 2)))["advice_reason"]
    plan = document("plan", sheet(LINES[:6], 12), "--set=contract.power=8500")
    assert (plan["advice"], plan["next"]["power_kw"] > 8500) == ("continue", True)


def test_rows_filled_in_ahead_are_the_schedule(sheet):
    ahead = [f"15:00,{heading},,{rpm},,,\n" for rpm in (88, 93) for heading in (70, 250)]
    plan = document("plan", sheet([*LINES[:2], *ahead]))
    assert (plan["now"]["runs"], plan["next"]["shaft_speed_rpm"], plan["options"][0]["own"]) == (2, 88, True)
    assert len(plan["options"][0]["added_kw"]) == 2
    assert document("plan", sheet(ahead))["next"]["heading_deg"] == 70
    half = document("plan", sheet([*LINES[:2], LINES[2][:45]]))
    assert (half["now"]["runs"], "not complete" in str(half["findings"])) == (2, True)


def test_a_bad_run_is_repeated_once(sheet):
    lines = [*LINES[:2], with_cell(LINES[2], 4, lambda power: float(power) * 1.08), *LINES[3:6]]
    plan = document("plan", sheet(lines))
    assert (plan["advice"], plan["advice_run"], plan["next"]["heading_deg"]) == ("repeat", 3, 70)
    again = run_table(sail(SHIP, Day(wind=4, start=13), (0.78,), seed=2)).splitlines(True)[1]
    assert document("plan", sheet([*lines, again]))["advice"] == "stop"


@pytest.mark.parametrize(("place", "factor"), [(3, 0.42), (3, 10), (4, 0.1), (4, 10), (2, 0.1)])
@pytest.mark.parametrize("count", [3, 5, 6])
def test_no_order_repeats_a_slip(sheet, count, place, factor):
    slipped = with_cell(LINES[count - 1], place, lambda cell: factor * float(cell))
    order = document("plan", sheet([*LINES[: count - 1], slipped]), "--set=ship.mcr=9000")["next"]
    sailed = cells(LINES[count - 1])
    assert order["shaft_speed_rpm"] == pytest.approx(float(sailed[3]), rel=0.02)
    assert order["power_kw"] == pytest.approx(float(sailed[4]), rel=0.06)


def test_a_mistyped_row_of_the_schedule_is_no_order(sheet):
    ahead = [f"15:00,{heading},,39.4,,,\n" for heading in (70, 250)]
    assert 75 < document("plan", sheet([*LINES[:2], *ahead]))["next"]["shaft_speed_rpm"] < 95


@pytest.mark.parametrize(("mcr", "most"), [(9000, 1.1 * 6500), (6800, 0.99 * 6800)])
def test_a_plan_stays_within_110_per_cent_and_the_rating(sheet, mcr, most):
    options = document("plan", sheet([]), f"--set=ship.mcr={mcr}")["options"]
    assert 0.97 * most < max(max(option["added_kw"]) for option in options) <= most


def test_stopping_early_does_not_flatter_the_ship():
    found = figures([by_advice(seed) for seed in range(16)])
    assert (found["double runs"] < 5, found["interval holds [%]"] > 85, found["wrongly met [%]"]) == (True, True, 0)


def watching(path, save=lambda page: None):
    follower = Follower()
    read = partial(read_trial, str(path), needs_runs=False, follower=follower)
    return Watch(str(path), lambda: plan_trial(read()), save), follower


def screen(watch):
    lines = [line.text for line in watch.screen(Terminal())]
    assert len(lines) < 24
    assert max(map(len, lines)) <= 80
    return one_line(" ".join(lines))


@pytest.mark.parametrize("form", ["table", "NMEA"])
def test_a_replayed_log_is_read_once_and_ends_as_the_whole_one(write, form):
    logs = {"log.csv": table()} if form == "table" else {"b.nmea": nmea(ROWS), "shaft.csv": table(METER)}
    path = write(f"{TOP}contract: {{power: 6500, speed: 14}}\nlog: {list(logs)}\n")
    watch, follower = watching(path)
    screens, costs = [], []
    for step in range(41):
        for name, text in logs.items():
            write(text[: len(text) * step // 40], name)  # it ends within a line
        before = follower.bytes_read
        assert watch.poll()
        screens.append(screen(watch))
        costs.append(follower.bytes_read - before)
    said = " ".join(screens)
    assert "Not up to date" not in said
    assert not any(re.search(r"Repeat run (\d+).*run \1 counts", one) for one in screens)
    assert all(
        words in said for words in ("Begin", "Not steady yet", "hold on", "counts", "Sail the return run", "Stop:")
    )
    assert max(costs[-5:]) < 1.2 * max(costs[20:25])
    speed = watch.plan.so_far.answer.deciding.speed.value * 3600 / 1852
    assert speed == pytest.approx(document("run", path)["contract"]["speed_kn"], abs=1e-6)
    assert speed == pytest.approx(TRUTH, abs=0.1)
    assert watch.plan.trial.origin.sha256 == document("run", path)["input_sha256"]


def test_the_screen_cuts_no_warning(sheet):
    watch, _ = watching(sheet([*LINES[:2], with_cell(LINES[2], 4, lambda power: float(power) * 1.5), *LINES[3:6]]))
    watch.poll()
    (warning,) = [finding for finding in watch.plan.findings if finding.code == "outlier"]
    assert len(warning.message) > 160 and warning.message in screen(watch)


def test_a_file_that_is_being_saved_leaves_the_last_screen_up(sheet, write):
    pages = []
    watch, _ = watching(sheet(LINES[:3]), pages.append)
    watch.poll(), watch.poll()
    assert not watch.poll()
    write(b"PK\x03\x04 half of a workbook", "runs.csv")
    assert watch.poll()
    assert all(words in screen(watch) for words in ("Sail the return run", "Not up to date", "damaged"))
    sheet(LINES[:6])
    watch.poll()
    assert (screen(watch).startswith("Stop"), "Not up to date" in screen(watch), len(pages)) == (True, False, 2)


def test_the_command_follows_a_sheet_and_keeps_its_report_current(sheet, tmp_path):
    report = tmp_path / "plan.html"
    words = [*PROGRAM, "plan", sheet(LINES[:1]), "--watch", "--json", "--report", report]
    with subprocess.Popen(words, stdout=subprocess.PIPE, text=True) as process:
        try:
            assert json.loads(process.stdout.readline())["advice"] == "return"
            sheet(LINES[:6])
            advice = (json.loads(process.stdout.readline()).get("advice") for _ in range(4))
            assert "stop" in advice
            assert "Stop:" in report.read_text(encoding="utf-8")
        finally:
            process.kill()


@pytest.mark.parametrize("runs, verdict", [(2, None), (6, "not-met")])
def test_there_is_no_verdict_or_sum_until_the_runs_enclose_the_contract_power(sheet, runs, verdict):
    arguments = "plan", sheet(LINES[:runs], speed=17.0), "--set=contract.penalty={amount: 10000 USD, per: 0.1 kn}"
    output = command(*arguments, "--strict", exit_code=3 if verdict else 0).stdout
    assert document(*arguments)["now"]["verdict"] == verdict
    assert ("USD" in output, "No verdict yet" in output) == (bool(verdict), not verdict)
