"""Logs as ships record them: several files, NMEA, clocks that differ, and dead sensors."""

import gzip

import numpy as np
import pytest

from ..simulation.logs import MIDNIGHT, as_csv, log_rows, sail_day, stamp
from ..simulation.nmea import nmea, sentence
from ..simulation.quasi_steady import Test, log_text, sail_test
from ..simulation.samples import POWER, SHIP
from ..simulation.ship import KNOT
from ..simulation.trials import Day
from ..support import SAMPLES, codes, column, command, document, evaluated, finding, read_csv
from . import sheets

DAY = sail_day(SHIP, Day(), (0.5, 0.7, 0.85, 1.0), seed=2)
HEADER, *ROWS = log_rows(DAY, 5)
EVERY_SECOND = log_rows(DAY)[1:]
TIME, HEADING, SPEED, RPM, SHAFT, WIND, ANGLE = range(7)
BRIDGE, METER = (TIME, HEADING, SPEED, WIND, ANGLE), (TIME, RPM, SHAFT)
LEG = len(ROWS) // 8
FIFTH_RUN = range(4 * LEG + 90, 5 * LEG)
TRUTH = SHIP.speed_at(POWER) / KNOT
CALIBRATION = SAMPLES / "simulated_trim_deep.yaml"


def table(positions=range(7), rows=ROWS):
    return as_csv([[row[position] for position in positions] for row in (HEADER, *rows)])


def changed(changes, rows=None):
    """`changes` has a function or a text for some positions."""

    def cell(position, text):
        change = changes.get(position, text)
        return change if isinstance(change, str) else str(change(text))

    return [[cell(*one) for one in enumerate(row)] if rows is None or n in rows else row for n, row in enumerate(ROWS)]


def seconds(text):
    return (np.datetime64(text) - np.datetime64(MIDNIGHT)) / np.timedelta64(1, "s")


def later(offset):
    return changed({TIME: lambda text: stamp(seconds(text) + offset)})


def twin(port_rpm=1.0, port_power=1.0):
    rows = [
        [
            *row[:3],
            f"{float(row[RPM]) * port_rpm:g}",
            row[RPM],
            f"{float(row[SHAFT]) / 2 * port_power:g}",
            f"{float(row[SHAFT]) / 2:g}",
            *row[5:],
        ]
        for row in ROWS
    ]
    return as_csv([[*HEADER[:3], "rpm port", "rpm stbd", "power port [kW]", "power stbd [kW]", *HEADER[5:]], *rows])


@pytest.fixture
def trial(write):
    def trial(files, log=None):
        files = files if isinstance(files, dict) else {"log.csv": files}
        for name, content in files.items():
            write(content, name)
        top = "ship: {propeller_diameter: 6.8}\nsea: {height: 0}\nconventions: {fit: joint}\n"
        return write(f"{top}contract: {{power: {POWER / 1e3}, speed: 14}}\nlog: {log or list(files)}\n")

    return trial


def own_rows(*lags):
    lines = [HEADER]
    for row in ROWS:
        for kept, lag in zip(((HEADING, SPEED), (RPM, SHAFT), (WIND, ANGLE)), lags):
            lines.append([row[TIME] + lag, *(row[n] if n in kept else "" for n in range(1, 7))])
    return as_csv(lines)


def unix(text):
    return int(seconds(text)) + 1_778_544_000


TOA5 = '"TOA5","ship","CR1000"\n"TIMESTAMP","RECORD","Heading","SOG_Avg","RPM","Power","WindSpeed","WindDir"\n'
TOA5 += '"TS","RN","Deg","knots","rpm","kW","meters/second","Deg"\n"","","Smp","Avg","Smp","Smp","Smp","Smp"\n'
FORMS = {
    "a file for each instrument": lambda: {"b.csv": table(BRIDGE), "a.csv": table(METER, EVERY_SECOND[1::2])},
    "a slow GPS": lambda: {"b.csv": table(BRIDGE, ROWS[::4]), "a.csv": table(METER, EVERY_SECOND)},
    "and for each hour": lambda: {
        f"{name}_{hour}.csv": table(kept, [row for row in ROWS if row[TIME][11:13] == hour])
        for name, kept in (("bridge", BRIDGE), ("shaft", METER))
        for hour in sorted({row[TIME][11:13] for row in ROWS}, reverse=True)
    },
    "one without dates": lambda: {
        "b.csv": table(BRIDGE),
        "a.csv": table(METER, changed({TIME: lambda text: text[11:]})),
    },
    "a row for each instrument": lambda: own_rows("", ".3", ".6"),
    "and all with one stamp": lambda: own_rows("", "", ""),
    "NMEA": lambda: {"bridge.nmea": nmea(ROWS), "shaft.csv": table(METER)},
    "stamped NMEA": lambda: {
        "b.txt": nmea(ROWS, ("VTG", "HDT", "MWV", "RPM"), lambda time: f"{time} "),
        "shaft.csv": table(METER),
    },
    "NMEA with tag blocks": lambda: {
        "b.txt": nmea(ROWS, ("VTG", "MWV"), lambda time: f"\\s:gp,c:{unix(time)}*00\\"),
        "s.csv": table(METER),
    },
    "NMEA with positions alone": lambda: {"b.txt": nmea(ROWS, ("GGA", "ZDA", "HDT", "MWV")), "shaft.csv": table(METER)},
    "tags": lambda: (
        "time;tag;value\n" + "".join(f"{row[0]};{HEADER[n]};{row[n]}\n" for n in range(1, 7) for row in ROWS)
    ),
    "TOA5": lambda: TOA5 + "".join(f'"{row[0]}",{n},{",".join(row[1:])}\n' for n, row in enumerate(ROWS)),
    "gzip": lambda: {"log.csv.gz": gzip.compress(table().encode())},
    "fourteen digits": lambda: table(rows=changed({TIME: lambda text: "".join(filter(str.isdigit, text))})),
    "Unix milliseconds": lambda: table(rows=changed({TIME: lambda text: unix(text) * 10**3})),
    "Unix nanoseconds": lambda: table(rows=changed({TIME: lambda text: unix(text) * 10**9})),
    "a shaft that counts negative": lambda: twin(port_rpm=-1),
    "no fix for two minutes": lambda: table(rows=changed({SPEED: "102.3"}, FIFTH_RUN[-90:-66])),
    "zero for two minutes": lambda: table(rows=changed({SPEED: "0"}, FIFTH_RUN[-90:-66])),
}


@pytest.mark.parametrize("name", FORMS)
def test_a_log_in_any_form_gives_the_true_speed(trial, name):
    result = evaluated(trial(FORMS[name]()))
    assert (len(column(result, "run")), result["status"]) == (8, "ok"), result["findings"]
    assert result["contract"]["speed_kn"] == pytest.approx(TRUTH, abs=0.05)


@pytest.mark.parametrize("name", ["a slow GPS", "a row for each instrument", "NMEA"])
def test_monitor_reads_them_too(trial, tmp_path, name):
    trial(files := FORMS[name]())
    names = files if isinstance(files, dict) else ["log.csv"]
    result = document("monitor", CALIBRATION, *(tmp_path / one for one in names))
    assert abs(result["summary"]["power_excess_percent"]) < 3
    assert np.mean([row["current_kn"] is not None for row in result["samples"]]) > 0.99


def test_a_pattern_and_any_order_give_the_same(trial, tmp_path):
    path = trial(files := FORMS["and for each hour"](), '"*_??.csv"')
    named = document("reduce", *(tmp_path / name for name in files))
    assert document("reduce", tmp_path / "*.csv")["runs"] == document("reduce", path)["runs"] == named["runs"]
    assert "no file matches" in command("reduce", tmp_path / "*.dat", exit_code=2).stderr


def test_bad_sentences_are_counted_and_left_out(trial):
    lines = nmea(ROWS).splitlines(True)
    lines[400] = lines[400].replace(",A,", ",A,1")
    lines[404] = sentence(lines[404][1:-5].replace(",A,", ",V,"))
    lines[409] = lines[409][:12] + "\n"
    counts = document("reduce", trial({"b.nmea": "".join(lines), "shaft.csv": table(METER)}))["log"]
    assert (counts["bad_checksums"], counts["void_fixes"]) == (2, 1)


def test_a_bare_time_at_fifty_hertz_is_seconds(write):
    rows = [[f"{n / 50:.2f}", *row[1:]] for n, row in enumerate(ROWS)]
    assert document("monitor", CALIBRATION, write(table(rows=rows), "log.csv"))["log"]["step_s"] == pytest.approx(0.02)


@pytest.mark.parametrize(("offset", "bridge"), [(16, BRIDGE), (-45, (*BRIDGE, RPM)), (3600, BRIDGE)])
def test_an_offset_is_estimated_and_can_be_given(trial, tmp_path, offset, bridge):
    files = {"bridge.csv": table(bridge), "shaft.csv": table(METER, later(offset))}
    warned = finding(document("reduce", trial(files), exit_code=None), "clocks-differ")
    assert warned["value"] == pytest.approx(-offset, abs=4)
    mended = document("reduce", trial(files, f"[bridge.csv, {{file: shaft.csv, offset: {-offset} s}}]"))
    by_flag = document("reduce", *(tmp_path / name for name in files), "--offset", f"shaft.csv={-offset}s")
    assert (mended["status"], mended["runs"]) == ("ok", by_flag["runs"])


@pytest.mark.parametrize("offset", [0, 16])
def test_an_offset_shows_in_a_saw_tooth(write, offset):
    header, *rows = [line.split(",") for line in log_text(sail_test(Test(SHIP))).splitlines()]
    own = [n for n, name in enumerate(header) if n and "speed_over" not in name and "wind" not in name]
    rest = [n for n in range(len(header)) if n not in own or "rpm" in header[n]]
    shaft = [[header[0], *(header[n] for n in own)], *([f"{float(r[0]) + offset}", *(r[n] for n in own)] for r in rows)]
    files = (
        write(as_csv([[row[n] for n in rest] for row in (header, *rows)]), "gps.csv"),
        write(as_csv(shaft), "shaft.csv"),
    )
    found = [
        one["value"] for one in document("monitor", CALIBRATION, *files)["findings"] if one["code"] == "clocks-differ"
    ]
    assert found == pytest.approx([-offset] * bool(offset), abs=4)


def test_files_with_no_time_in_common_are_refused(trial):
    path = trial({"bridge.csv": table(BRIDGE), "shaft.csv": table(METER, later(9 * 3600))})
    assert "no time in common" in command("run", path, exit_code=2).stderr


@pytest.mark.parametrize("jump", [3600, -3600])
def test_a_jump_of_an_hour_is_named(trial, jump):
    path = trial(table(rows=ROWS[: 4 * LEG + 20] + later(jump)[4 * LEG + 20 :]))
    assert finding(document("reduce", path), "clock-jump")["value"] == jump / 3600


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({WIND: "0", ANGLE: "0"}, "anemometer reads zero"),
        ({SPEED: "14.37"}, "GPS speed is frozen"),
        ({SHAFT: "0"}, "power meter"),
    ],
)
def test_a_run_that_a_dead_instrument_spoils_is_set_aside(trial, changes, words):
    result = evaluated(path := trial(table(rows=changed(changes, FIFTH_RUN))))
    fault = finding(result, "sensor-fault")
    assert (words in fault["message"], fault["severity"], fault["runs"]) == (True, "warning", [5])
    assert column(result, "run") == [1, 2, 3, 4, 6, 7, 8]
    assert result["contract"]["speed_kn"] == pytest.approx(TRUTH, abs=0.06)
    assert words in finding(document("monitor", CALIBRATION, path), "sensor-fault")["message"]


@pytest.mark.parametrize(("share", "verdict"), [(0, "undecided"), (0.5, "undecided"), (42 / 58, "met")])
def test_shafts_that_differ_warn_and_a_dead_one_gives_no_verdict(trial, write, share, verdict):
    half = sheets.power_in(2)
    write(
        sheets.as_text(sheets.grid({"Power port": [p * share for p in half], "Power stbd": half}, "Power")), "runs.csv"
    )
    logged = trial(twin(port_power=share))
    for path in (logged, write(f"{sheets.TOP}runs: runs.csv", "typed.yaml")):
        result = evaluated(path, **{"contract.speed": 14})
        assert "port power meter" in finding(result, "shafts-differ")["message"]
        assert result["contract"]["verdict"] == verdict
        assert share or result["contract"]["speed_kn"] == pytest.approx(TRUTH, abs=0.1)
    assert "shafts-differ" in codes(document("monitor", CALIBRATION, logged))


def test_a_shaft_of_zeros_means_the_same_in_a_sheet_and_in_a_log(trial, write):
    zeros = [0] * len(sheets.RPM)
    sides = {"RPM port": zeros, "RPM stbd": sheets.RPM, "Power port": zeros, "Power stbd": sheets.power_in(2)}
    write(sheets.as_text(sheets.grid(sides, ("Power", "RPM"))), "runs.csv")
    for path in (trial(twin(0, 0)), write(f"{sheets.TOP}runs: runs.csv", "typed.yaml")):
        result = evaluated(path, contract={"power": 3250, "speed": 14})
        assert (result["contract"]["verdict"], result["trial"]["shafts"]) == ("met", 1)
        assert "port shaft has no values" in command("run", path, "--set", "ship.shafts=2", exit_code=2).stderr


@pytest.mark.parametrize(
    ("changes", "code"),
    [
        ({SPEED: lambda text: float(text) * 1.852}, "implausible"),
        ({WIND: lambda text: float(text) / KNOT}, "wind-jumps"),
    ],
)
def test_monitor_checks_the_current_and_the_wind(write, changes, code):
    assert code in codes(document("monitor", CALIBRATION, write(table(rows=changed(changes)), "log.csv")))


def test_a_passage_is_set_aside_and_keeps_its_number(trial, write, tmp_path):
    steady = changed({HEADING: lambda text: float(text) + 60, TIME: lambda text: stamp(seconds(text) - 3 * LEG * 5)})
    path = trial(table(rows=steady[2 * LEG + 150 : 3 * LEG - 20] + ROWS))
    result = evaluated(path)
    assert (finding(result, "passage")["runs"], result["status"]) == ([1], "ok")
    assert column(result, "run") == column(evaluated(path, exclude=[1]), "run") == list(range(2, 10))
    command("reduce", path, "--out", tmp_path / "runs.csv")
    assert len(read_csv(tmp_path / "runs.csv")) == 9
    assert column(evaluated(write(f"{sheets.TOP}runs: runs.csv", "typed.yaml")), "run") == list(range(2, 10))
    command("run", path, "--plots", tmp_path)
    assert "runs not in use" in (tmp_path / "record.svg").read_text("utf-8")
