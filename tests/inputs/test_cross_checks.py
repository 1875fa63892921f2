"""A unit or a clock that the record itself contradicts never changes the answer in silence."""

import math
import re

import numpy as np
import pytest

from trialeval.prepare.clocks import offset_of_wind
from trialeval.prepare.series import Series

from ..simulation.logs import as_csv, stamp
from ..simulation.nmea import nmea, sentence
from ..simulation.ship import KNOT
from ..support import SAMPLES, codes, command, document, evaluated, finding, one_line
from . import sheets
from .test_instruments import (
    ANGLE,
    BRIDGE,
    CALIBRATION,
    HEADER,
    HEADING,
    METER,
    ROWS,
    RPM,
    SHAFT,
    SPEED,
    TIME,
    TRUTH,
    WIND,
    changed,
    later,
    seconds,
    table,
    trial,  # noqa: F401
)


def refusal(*arguments):
    return one_line(command(*arguments, exit_code=2).stderr)


def speed_of(path, **overrides):
    return evaluated(path, **overrides)["contract"]["speed_kn"]


def with_positions(header, factor):
    """Dead reckoning on a sphere, from 50° N."""
    way = np.cumsum([5 * float(row[SPEED]) * KNOT * np.exp(1j * math.radians(float(row[HEADING]))) for row in ROWS])
    places = zip(50 + way.real / 111_229, way.imag / 71_696)
    rows = changed({SPEED: lambda text: f"{factor * float(text):.2f}"})
    head = [*HEADER[:SPEED], header, *HEADER[SPEED + 1 :], "lat", "lon"]
    return as_csv([head, *([*row, f"{north:.6f}", f"{east:.6f}"] for row, (north, east) in zip(rows, places))])


@pytest.mark.parametrize(("unit", "factor"), [("km/h", 1.852), ("mph", 1.15078), ("m/s", KNOT)])
def test_a_speed_without_a_unit_is_held_against_the_positions(trial, unit, factor):  # noqa: F811
    path = trial(with_positions("speed", factor))
    assert f"`units: {{speed_over_ground: {unit}}}`" in refusal("run", path)
    assert speed_of(path, units={"speed_over_ground": unit}) == pytest.approx(TRUTH, abs=0.1)


def test_the_positions_confirm_knots_and_doubt_a_wrong_header(trial):  # noqa: F811
    assert "unit-assumed" not in codes(evaluated(trial(with_positions("speed", 1))))
    result = evaluated(trial(with_positions("SOG [kn]", 1.15078)))
    assert "It may be in mph" in str(result["findings"]) and result["contract"]["verdict"] == "undecided"


@pytest.mark.parametrize(("position", "name"), [(HEADING, "heading"), (ANGLE, "wind_angle")])
def test_an_angle_in_radians_is_asked_about(trial, write, position, name):  # noqa: F811
    rows = changed({position: lambda text: f"{math.radians(float(text)):.4f}"})
    path = trial(as_csv([[name if place == position else text for place, text in enumerate(HEADER)], *rows]))
    assert f"`units: {{{name}: rad}}`" in refusal("run", path)
    assert speed_of(path, units={name: "rad"}) == pytest.approx(TRUTH, abs=0.1)


def test_so_it_is_in_a_sheet_but_not_where_the_wind_is_from_ahead(write):
    path = write(sheets.TOP + "runs: r.csv\n")
    write(sheets.as_text(sheets.grid({"AWA": np.radians(sheets.ANGLE).round(3)})), "r.csv")
    assert "radians" in refusal("run", path)
    calm = {"AWS (m/s)": (np.array(sheets.SPEED) * KNOT).round(1), "AWA": [3, -2, 5, 0, -4, 1, 2, -5, 4, -1]}
    write(sheets.as_text(sheets.grid(calm)), "r.csv")
    command("check", path)


def test_the_clock_of_the_winds_file_is_held_against_the_turns(trial):  # noqa: F811
    ship = table((TIME, HEADING, SPEED, RPM, SHAFT))
    result = evaluated(trial({"ship.csv": ship, "mast.csv": table((TIME, WIND, ANGLE), later(-400))}))
    assert finding(result, "clocks-differ")["value"] == pytest.approx(400, abs=30)
    assert result["contract"]["verdict"] == "undecided"
    assert "clocks-differ" not in codes(evaluated(trial({"ship.csv": ship, "mast.csv": table((TIME, WIND, ANGLE))})))
    hour_late = trial({"ship.csv": ship, "mast.csv": table((TIME, WIND, ANGLE), later(3600))})
    assert re.search(r"clock of mast.csv is about 3[56]\d\d s ahead", refusal("run", hour_late))


def test_so_is_the_clock_of_a_compass(trial):  # noqa: F811
    gps = table((TIME, HEADING, SPEED, RPM, SHAFT)).replace(HEADER[HEADING], "COG", 1)
    found = document("check", trial({"gps.csv": gps, "gyro.csv": table((TIME, HEADING), later(300))}))["files"][0]
    assert finding(found, "clocks-differ")["value"] == pytest.approx(-300, abs=20)


def test_a_twelve_hour_clock_with_dates_is_asked_about(trial):  # noqa: F811
    def on_dial(text):
        time = seconds(text) + 3 * 3600
        return stamp(time - 12 * 3600 * (time >= 13 * 3600))

    assert "12-hour clock" in refusal("run", trial(table(rows=changed({TIME: on_dial}))))


def test_runs_that_only_one_file_has_are_a_warning_and_a_passage_is_none(trial):  # noqa: F811
    short = table(METER, ROWS[: len(ROWS) * 3 // 4])
    assert (
        "shaft's values" in finding(evaluated(trial({"b.csv": table(BRIDGE), "s.csv": short})), "no-overlap")["message"]
    )
    start = seconds(ROWS[0][TIME])
    passage = [[stamp(start - back), "130", *ROWS[0][SPEED:]] for back in range(3600, 0, -5)]
    assert "no-overlap" not in codes(evaluated(trial({"b.csv": table(BRIDGE, passage + ROWS), "s.csv": table(METER)})))


@pytest.fixture
def bare(trial):  # noqa: F811
    return trial(table().replace(HEADER[SPEED], "SOG").replace(HEADER[SHAFT], "power"))


def test_an_assumed_unit_is_said_in_every_command(bare):
    log = bare.parent / "log.csv"
    for words in (["run", "--brief"], ["check"], ["plan"], ["traditional", "--brief"], ["compare", CALIBRATION]):
        assert one_line(command(*words, bare).stdout).count("has no unit") >= 2
    for words in (["reduce", log], ["monitor", CALIBRATION, log], ["monitor", bare, SAMPLES / "simulated_log.csv"]):
        assert one_line(command(*words).stdout).count("has no unit") >= 2
    assert "unit-assumed" in command("batch", bare).stdout


def test_reduce_does_not_write_an_assumed_unit_as_a_fact(bare, write):
    command("reduce", bare, "--out", bare.parent / "runs.csv")
    result = evaluated(write(bare.read_text().replace("log: ['log.csv']", "runs: runs.csv"), "sheet.yaml"))
    assert codes(result).count("unit-assumed") >= 2
    assert result["contract"]["speed_kn"] == pytest.approx(speed_of(bare))


@pytest.mark.parametrize(("header", "first"), [("day", 1), ("time [d]", 0), ("date", 43831), ("time", 0)])
def test_day_numbers_are_not_read_as_seconds(write, header, first):
    random = np.random.default_rng(1)
    steady = [ROWS[end - 20] for end in range(len(ROWS) // 8, len(ROWS), len(ROWS) // 8)]
    rows = [[str(first + day), *steady[random.integers(len(steady))][SPEED:WIND]] for day in range(400)]
    log = write(as_csv([[header, *HEADER[SPEED:WIND]], *rows]), "log.csv")
    if header == "time":
        assert "cannot be seconds" in refusal("monitor", CALIBRATION, log)
    else:
        assert document("monitor", CALIBRATION, log)["samples"][-1]["elapsed_s"] == 399 * 86400


@pytest.mark.parametrize("dead", [range(len(ROWS)), range(len(ROWS) // 2, len(ROWS))])
def test_the_torque_stands_in_where_the_power_reads_zero(trial, dead):  # noqa: F811
    torques = [f"{float(row[SHAFT]) / (2 * math.pi * float(row[RPM]) / 60):.2f}" for row in ROWS]
    rows = [[*row, torque] for row, torque in zip(changed({SHAFT: "0"}, dead), torques)]
    result = evaluated(trial(as_csv([[*HEADER, "torque [kNm]"], *rows])))
    assert "taken from the torque" in str(result["findings"])
    assert result["contract"]["speed_kn"] == pytest.approx(speed_of(trial(table())), abs=0.002)


def test_so_it_does_in_a_sheet(write):
    torques = (np.array(sheets.POWER) / (2 * np.pi * np.array(sheets.RPM) / 60)).round(3)
    write(sheets.as_text(sheets.grid({"Power (kW)": [0] * 10, "Torque (kNm)": torques})), "r.csv")
    result = evaluated(write(sheets.TOP + "runs: r.csv\n"))
    assert [run["shaft_power_kw"] for run in result["runs"]] == pytest.approx(sheets.POWER, rel=1e-5)


def test_a_changing_pitch_in_nmea_is_named_as_the_cause(trial):  # noqa: F811
    def pitch(row):
        return sentence(f"ERRPM,S,0,{row[RPM]},{60 + 10 * (ROWS.index(row) * 4 // len(ROWS))},A")

    bus = "".join(nmea([row]) + pitch(row) for row in ROWS)
    path = trial({"bridge.nmea": bus, "shaft.csv": table(METER)})
    assert "60 to 90 %" in finding(evaluated(path), "pitch-changed")["message"]
    assert "pitch-changed" not in codes(evaluated(path, **{"ship.pitch": "controllable"}))


@pytest.mark.parametrize("minutes", [-45, -22, 52])
def test_a_clock_that_was_set_wrongly_is_named_by_any_amount(minutes):
    time = np.arange(0, 36_000, 10.0)
    turns = np.cumsum([2500, 3900, 3100, 4400, 2800, 3700, 3300, 4100, 2900])
    heading = np.pi * sum(np.clip((time - turn) / 300, 0, 1) for turn in turns)
    speed = 6 + time / 20_000
    relative = 7 * np.exp(1j * (0.4 - heading)) + speed
    wind = {
        "wind_speed": Series(time + 60 * minutes, abs(relative)),
        "wind_angle": Series(time + 60 * minutes, np.angle(relative)),
    }
    bridge = {"heading": Series(time, heading % (2 * np.pi)), "speed_over_ground": Series(time, speed)}
    assert offset_of_wind(wind, bridge) == pytest.approx(-60 * minutes, abs=100)
