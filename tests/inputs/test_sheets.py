"""Yard sheets: each is read rightly, or refused with a remedy that works."""

import datetime
import re

import numpy as np
import pytest

import trialeval

from ..support import codes, column, command, document, evaluated, finding, one_line
from . import sheets
from .sheets import (
    ANGLE,
    HEADING,
    HP,
    ON_MILE,
    POWER,
    PS,
    RPM,
    SPEED,
    TIME,
    TOP,
    TRUE_FROM,
    TRUE_SPEED,
    WIND,
    as_text,
    as_xlsx,
    grid,
    headed,
    power_in,
)

COUNT = len(TIME)
TRUE_WIND = {"Wind speed (m/s)": TRUE_SPEED}


@pytest.fixture
def trial(write):
    def trial(content, more=""):
        write(content if isinstance(content, bytes) else as_text(content), "runs.dat")
        return write(f"{TOP}{more}\nruns: runs.dat\n")

    return trial


def assert_as_clean(result, rel=1e-3):
    assert column(result, "shaft_power_kw") == pytest.approx(POWER, rel=rel)
    assert column(result, "speed_over_ground_kn") == pytest.approx(SPEED, rel=rel)
    assert column(result, "shaft_speed_rpm") == pytest.approx(RPM, rel=rel)
    assert column(result, "heading_deg") == pytest.approx(HEADING)
    assert column(result, "wind_speed_ms") == pytest.approx(WIND, abs=0.02)
    assert column(result, "wind_angle_deg") == pytest.approx(ANGLE, abs=1)
    hours = [int(time[:2]) + int(time[3:]) / 60 for time in TIME]
    assert column(result, "time_h") == pytest.approx([hour - sum(hours) / COUNT for hour in hours], abs=0.02)


def overnight(date):
    return [f"{date.format(15 + (int(t[:2]) + 13) // 24)} {(int(t[:2]) + 13) % 24:02}{t[2:]}" for t in TIME]


def rows_of_shafts():
    yield ["Shaft", *sheets.COLUMNS]
    for time, heading, speed, rpm, power, *wind in grid()[1:]:
        yield from (["P", time, heading, speed, rpm, power / 2, *wind], ["S", "", "", "", rpm, power / 2, "", ""])


HALF, HALF_IN_PS = power_in(2), power_in(2 * PS)
READ = {
    "units and names in the header's second row": (
        as_xlsx(
            [
                ["Time", "Heading", "Speed", "Shaft", None, "Relative wind"],
                [None, "(deg)", "(kn)", "rpm", "power (PS)", "(m/s)", "direction"],
                *headed("", PS)[1:],
            ]
        ),
        "",
    ),
    "two engines in PS": (
        grid({"ME1 (PS)": HALF_IN_PS, "ME2 (PS)": HALF_IN_PS}, "Power"),
        "columns: {shaft_power: [ME1, ME2]}",
    ),
    "PS beside SB": (grid({"ME (PS)": HALF, "ME (SB)": HALF}, "Power"), "columns: {shaft_power: [ME (PS), ME (SB)]}"),
    "BHP settled": (grid({"Power (BHP)": power_in(HP)}, "Power"), "units: {shaft_power: hp}"),
    "the unit on the total": (
        grid({"Power port": HALF_IN_PS, "Power stbd": HALF_IN_PS, "Total power (PS)": power_in(PS)}, "Power"),
        "",
    ),
    "a total in another unit": (
        grid({"Power port": HALF, "Power stbd": HALF, "Total power (MW)": power_in(1e3)}, "Power"),
        "",
    ),
    "the unit above": (
        as_xlsx(
            [
                ["Time", "Heading", "Speed", "RPM", "Wind (m/s)", None, "Output (PS)"],
                [*[None] * 4, "speed", "direction", "Shaft power", "Brake power"],
                *grid({"shaft": power_in(PS), "brake": power_in(0.99 * PS)}, "Power")[1:],
            ]
        ),
        "",
    ),
    "a load named Max, and rows of means and maxima": (
        [
            *([load, *row] for load, row in zip(["Load", *["part"] * (COUNT - 2), "Max. rating", "Max"], grid())),
            ["Mean", "11:11", sum(HEADING) / COUNT, 14, 80, 6000, 8, 0],
            ["Max", TIME[-1], max(HEADING), 16, 94, 9000, 15, 9],
        ],
        "",
    ),
    "time on the mile beside the start": (grid({"Start time": TIME, "Time": ON_MILE}), ""),
    "speed from the mile": (grid({"Elapsed time": ON_MILE}, "Speed"), "trial: {run_length: 1 nmi}"),
    "COG and counted revolutions": (grid({"COG": [h + 2 for h in HEADING], "Total revs": [400] * COUNT}), ""),
    "degrees true": (grid(TRUE_WIND | {"Wind direction (°T)": TRUE_FROM}, "AW"), ""),
    "true wind under plain headers": (grid(TRUE_WIND | {"Wind direction": TRUE_FROM}, "AW"), ""),
    "relative wind by the compass": (
        grid({"Wind speed (m/s)": WIND, "Wind dir. (°T)": [(a + h) % 360 for a, h in zip(ANGLE, HEADING)]}, "AW"),
        "",
    ),
    "a row for each shaft": (list(rows_of_shafts()), ""),
    "no port shaft": (
        grid(
            {"RPM stbd": RPM, "RPM port": [0] * COUNT, "Power stbd": POWER, "Power port": [0] * COUNT}, ("RPM", "Power")
        ),
        "",
    ),
    "cp949": (
        as_text(headed("시각,침로(deg),대지속력(knots),회전수,축마력(PS),상대풍속(m/s),상대풍향", PS), "cp949"),
        "",
    ),
    "GBK": (as_text(headed("时间 Time,航向,航速(节),转速,轴功率 kW,相对风速(米/秒),相对风向"), "gbk"), ""),
    "cp932": (as_text(headed("時刻,針路,速力,回転数,軸馬力（ＰＳ）,相対風速(m/s),相対風向", PS), "cp932"), ""),
    "year first": (grid({"Time": overnight("24-06-{}")}), ""),
    "year last": (grid({"Time": overnight("{}-06-24")}), ""),
    "the epoch of 1904": (
        as_xlsx(
            grid(
                {
                    "Time": [
                        datetime.datetime(1904, 1, 1, 13) + datetime.timedelta(hours=int(t[:2]), minutes=int(t[3:]))
                        for t in TIME
                    ]
                }
            ),
            epoch=datetime.datetime(1904, 1, 1),
        ),
        "",
    ),
    "formulas that are not needed": (as_xlsx(grid({"Slip": ["=1+1"] * COUNT})), ""),
}


@pytest.mark.parametrize("name", READ)
def test_a_sheet_is_read_as_it_is_meant(trial, name):
    assert_as_clean(evaluated(trial(*READ[name])))


REMEDIED = {
    "BHP on a mapped header": (grid({"Main (BHP)": power_in(PS)}, "Power"), "columns: {shaft_power: Main (BHP)}"),
    "horsepower in Japanese": (grid({"Power (馬力)": power_in(PS)}, "Power"), ""),
    "two headings": (as_xlsx(grid({"HDG [deg]": HEADING, "Gyro heading": HEADING}, "Heading")), ""),
    "one side alone": (grid({"Power stbd [kW]": POWER}, "Power"), ""),
    "no distance": (grid({"Duration": ON_MILE}, "Speed"), ""),
    "brake power": (grid({"Brake power (kW)": power_in(0.99)}, "Power"), ""),
    "a run number twice": (grid({"No. [-]": [1, 1, *range(2, COUNT)]}), ""),
    "no wind unit": (grid({"AWS": [round(wind * 3600 / 1852, 2) for wind in WIND]}, "AWS"), ""),
}


@pytest.mark.parametrize("name", REMEDIED)
def test_the_first_remedy_works_when_it_is_followed(trial, name):
    path = trial(*REMEDIED[name])
    (message,) = command("run", path, exit_code=2).stderr.splitlines()
    key, value = re.search(r"`(\w+): (\{.*?\})`", message).groups()
    (inner, value), *_ = re.findall(r"^\{(.*?): (.*)\}$", value)
    if key == "ship":
        path.write_text(path.read_text("utf-8").replace("ship:\n", f"ship:\n  {inner}: {value}\n"), "utf-8")
    else:
        path.write_text(f"{path.read_text('utf-8')}{key}: {{{inner}: {value}}}\n", "utf-8")
    assert_as_clean(evaluated(path))


@pytest.mark.parametrize("more", ["columns: {coefficient: Drag}\n", ""])
def test_the_header_of_a_table_beside_the_runs_can_be_mapped(trial, more):
    table = f"angle, {'Drag' if more else 'CX'}\n    0, 0.8\n    90, 0\n    180, -0.7"
    assert (
        "is valid" in command("check", trial(grid(), f"{more}traditional:\n  wind_coefficients: |\n    {table}")).stdout
    )


@pytest.mark.parametrize(
    ("content", "more", "words"),
    [
        (as_xlsx(grid({"AWS (m/s)": [f"={wind}*1" for wind in WIND]})), "", "never calculated"),
        (grid({"Time": [time[:-3] for time in ON_MILE]}), "", "not the clock"),
        (grid({"Main (x 1000 kW)": power_in(1e3)}, "Power"), "columns: {shaft_power: Main}", "no known unit"),
        (grid({"RPM": ["n/a"] * COUNT}), "", "Likewise: line 3"),
        (grid(), 'sea: "C:\\Users\\sea.csv"', "single quotes"),
        (grid(), 'sea: "data\\new.csv"', "single quotes"),
    ],
    ids=range(6),
)
def test_one_cause_gives_one_message(trial, content, more, words):
    (message,) = command("run", trial(content, more), exit_code=2).stderr.splitlines()
    assert words in message


@pytest.mark.parametrize(
    ("content", "more", "code"),
    [
        (grid(TRUE_WIND | {"Wind direction": TRUE_FROM}, "AW"), "", "wind-frame"),
        (grid({"AWS (m/s)": TRUE_SPEED, "AWA": TRUE_FROM}), "", "wind-frame"),
        (grid({"Wave height": [1] * COUNT, "Wave direction": [60] * COUNT}), "", "waves-frame"),
        (grid({"Power (kW)": [(POWER[n] + POWER[n ^ 1]) / 2 for n in range(COUNT)]}), "", "pair-means"),
        (grid({"Main (xyz)": POWER}, "Power"), "columns: {shaft_power: Main}", "unit-assumed"),
    ],
    ids=range(5),
)
def test_a_doubtful_sheet_is_warned_of_by_both_methods(trial, content, more, code):
    for name in ("run", "traditional"):
        assert finding(document(name, trial(content, more), exit_code=None), code)["severity"] == "warning"


def test_an_assumed_unit_of_power_is_said(trial):
    assert "no unit, so kW was assumed" in one_line(command("run", trial(grid({"Power": POWER}, "Power"))).stdout)
    assert "unit-assumed" not in codes(evaluated(trial(grid())))


@pytest.mark.parametrize(
    ("columns", "more"),
    [
        ({"Wave height": [1] * COUNT, "Wave direction (°T)": [45] * COUNT}, ""),
        ({"Wave height": [1] * COUNT, "Wave direction": ["NE"] * COUNT}, ""),
        ({"Wave height": [1] * COUNT, "Wave direction": [45] * COUNT}, "units: {sea_angle: °T}"),
        ({}, "sea: {height: 1, angle: 45 °T}"),
    ],
)
def test_waves_by_the_compass(trial, columns, more):
    expected = [(45 - heading + 180) % 360 - 180 for heading in HEADING]
    assert column(evaluated(trial(grid(columns), more)), "sea_angle_deg") == pytest.approx(expected)


def test_beaufort_with_compass_points(trial):
    result = evaluated(trial(grid({"Wind (Bft)": ["ENE 4"] * COUNT}, "AW")))
    assert "beaufort" in codes(result)
    assert column(result, "wind_over_ground_ms") == pytest.approx([6.68] * COUNT, abs=0.02)


def test_labels_are_kept_and_name_runs(trial):
    labels = [f"{n // 2 + 1}{'AB'[n % 2]}" for n in range(COUNT)]
    path = trial(grid({"Run": labels}), "exclude: [{runs: [1A, 1b], reason: helm}]")
    assert column(evaluated(path), "label") == labels[2:]
    assert "5B" in command("run", path).stdout


@pytest.mark.parametrize(
    ("key", "text", "name", "value", "is_guess"),
    [
        ("water_depth", "4.500 m", "water_depth_m", 4.5, True),
        ("water_depth", "4,500 m", "water_depth_m", 4500, True),
        ("displacement", "58.894 m3", "displacement_m3", 58894, True),
        ("draught_aft", "7.420 m", "draught_aft_m", 7.42, False),
    ],
)
def test_a_lone_value(trial, key, text, name, value, is_guess):
    result = evaluated(trial(grid()), **{f"trial.{key}": text})
    assert (result["trial"][name], "reading" in codes(result)) == (value, is_guess)


def test_milliwatts_are_no_megawatts(trial):
    path = trial(grid({"Power (mW)": power_in(1e-6)}, "Power"))
    assert trialeval.load(path).runs.shaft_power / 1e3 == pytest.approx(POWER)


@pytest.mark.parametrize("name", sheets.untidy_workbooks())
def test_an_untidy_workbook_needs_no_edit_but_the_contract(write, tmp_path, name):
    path, report = tmp_path / "hull.yaml", tmp_path / "report.html"
    assert "Open:" not in command("init", path, "--from", write(sheets.untidy_workbooks()[name], name)).stderr
    result = document("run", path, "--set", "contract.power=6500 kW", "--report", report)
    assert_as_clean(result)
    assert [result["trial"][key] for key in ("propeller_diameter_m", "draught_fore_m", "draught_aft_m")] == [
        6.8,
        10.9,
        11.1,
    ]
    assert result["status"] == "ok"
    assert f"{result['contract']['speed_kn']:.2f}" in report.read_text("utf-8")


def test_init_takes_an_encoding_and_marks_what_it_does_not_understand(write, tmp_path):
    sheet = write(as_text(grid({"Мощность": POWER}, "Power"), "cp1251"), "runs.csv")
    text = command("init", "-", "--from", sheet, "--encoding", "cp1251").stdout
    filled = text.replace("  shaft_power:", "  shaft_power: Мощность").replace("diameter:", "diameter: 6.8")
    assert "# OPEN:" in text
    assert "is valid" in command("check", "-", input=filled).stdout


def test_what_release_1_0_read_is_read_with_a_warning(trial):
    hours = [7.35, 8.12, 9.05, 9.48, 10.41, 11.16, 12.07, 12.53, 13.44, 14.29]
    result = evaluated(trial(grid({"Time": hours}), ""))
    assert np.diff(column(result, "time_h")) == pytest.approx(np.diff(hours))
    assert any("hh.mm" in one["message"] for one in result["findings"] if one["severity"] == "warning")
    assert "hh.mm" in command("run", trial(grid({"Time": hours}), "format: 2"), exit_code=2).stderr
    result = evaluated(trial(grid({"Power (BHP)": POWER}, "Power"), "units: {shaft_power: kW}"))
    assert column(result, "shaft_power_kw") == POWER
    assert finding(result, "unit-assumed")["severity"] == "warning"
