"""A run table as its author sees it."""

import datetime
import io
import math
import zipfile

import openpyxl
import pytest
import xlwt
import yaml
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont
from openpyxl.styles import Font

from ..simulation.ship import KNOT, Ship
from ..simulation.trials import Day, run_table, sail
from ..support import SAMPLES, column, command, document, evaluated

HEADER, *CELLS = (
    [cell.strip() for cell in line.split(",")] for line in run_table(sail(Ship(), Day(), seed=3)).splitlines()
)
RUNS = [[row[0], *map(float, row[1:])] for row in CELLS]
TIME, HEADING, SPEED, RPM, POWER, WIND, ANGLE = range(7)
ABANDONED = ["16:10", 70, 15.1, 94.3, 8000, 15, 5]
PS = 0.73549875


def workbook(rows, edit=lambda sheet: None):
    book, stream = openpyxl.Workbook(), io.BytesIO()
    for row in rows:
        book.active.append(row)
    edit(book.active)
    book.save(stream)
    return stream.getvalue()


def text(rows):
    return "".join(",".join(map(str, row)) + "\n" for row in rows).encode()


def replaced(place, header, change):
    return [[*row[:place], header if row is HEADER else change(row), *row[place + 1 :]] for row in (HEADER, *RUNS)]


def styled(cells, **style):
    return lambda sheet: [setattr(cell, *pair) for row in sheet[cells] for cell in row for pair in style.items()]


@pytest.fixture
def trial(write):
    def trial(content):
        write(content, "runs.dat")
        top = "ship: {propeller_diameter: 6.8}\ncontract: {power: 6500, speed: 14}\nconventions: {fit: joint}\n"
        return write(f"{top}sea: {{height: 0}}\nruns: runs.dat\n")

    return trial


def strict(content):
    stream = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as source, zipfile.ZipFile(stream, "w") as copy:
        for name in source.namelist():
            part = source.read(name)
            for old in (b"spreadsheetml/2006/main", b"officeDocument/2006/relationships"):
                new = b"http://purl.oclc.org/ooxml/" + old.replace(b"2006/", b"")
                part = part.replace(b"http://schemas.openxmlformats.org/" + old, new)
            copy.writestr(name, part)
    return stream.getvalue()


def xls(rows, hidden=()):
    book, stream = xlwt.Workbook(), io.BytesIO()
    sheet = book.add_sheet("Runs")
    for number, row in enumerate(rows):
        sheet.row(number).hidden = number in hidden
        for place, value in enumerate(row):
            if value == "#REF!":
                sheet.row(number).set_cell_error(place, value)
            else:
                form = "hh:mm" if isinstance(value, datetime.time) else "General"
                sheet.write(number, place, value, xlwt.easyxf(num_format_str=form))
    book.save(stream)
    return stream.getvalue()


def with_means(label, is_full=False):
    rows = [[*HEADER, "Remark"]]
    for first, second in zip(RUNS[::2], RUNS[1::2]):
        means = [round((a + b) / 2, 2) for a, b in zip(first[1:], second[1:])]
        rows += [
            [*first, ""],
            [*second, ""],
            [second[0], *means, label] if is_full else ["", "", *means[1:4], "", "", label],
        ]
    return text(rows)


def draft(sheet):
    other = sheet.parent.create_sheet("Draft", 0)
    for row in replaced(POWER, HEADER[POWER], lambda row: 0.9 * row[POWER]):
        other.append(row)
    other.sheet_state = "hidden"
    sheet.parent.active = sheet


def rich(sheet):
    sheet["E3"] = CellRichText(f"{RUNS[1][POWER]:.0f}", TextBlock(InlineFont(vertAlign="superscript"), "2"))
    sheet["E4"] = CellRichText(TextBlock(InlineFont(strike=True), "5000 "), f"{RUNS[2][POWER]}")


def hide(rows=(), columns=()):
    def edit(sheet):
        for dimension in (
            *map(sheet.row_dimensions.__getitem__, rows),
            *map(sheet.column_dimensions.__getitem__, columns),
        ):
            dimension.hidden = True

    return edit


def across(row):
    side = 2 * math.cos(math.radians(row[HEADING] - 70))
    return round(math.hypot(row[SPEED], side), 3), round(row[HEADING] + math.degrees(math.atan2(side, row[SPEED])), 1)


def earlier(row):
    hours, minutes = divmod((int(row[TIME][:2]) * 60 + int(row[TIME][3:]) - FOURTH_RUN) % 1440, 60)
    return datetime.time(hours, minutes)


FOURTH_RUN = int(RUNS[3][TIME][:2]) * 60 + int(RUNS[3][TIME][3:])
TABLE = [HEADER, *RUNS]
# Each with the code of the warning that it gets, if any.
FORMS = {
    "a run struck through": (
        lambda: workbook([*TABLE, ABANDONED], styled("A12:G12", font=Font(strike=True))),
        "unseen",
    ),
    "a hidden run": (lambda: workbook([*TABLE, ABANDONED], hide([12])), "unseen"),
    "a hidden run in xls": (lambda: xls([*TABLE, ABANDONED], [11]), "unseen"),
    "a hidden run, with the runs across": (lambda: workbook(zip(*TABLE, ABANDONED), hide(columns="L")), "unseen"),
    "a hidden column that is needed": (lambda: workbook(TABLE, hide(columns="E")), "unseen"),
    "a hidden column that is not": (
        lambda: workbook([[*HEADER, "Power (kW)"], *([*row, 1000] for row in RUNS)], hide(columns="H")),
        None,
    ),
    "a hidden sheet": (lambda: workbook(TABLE, draft), None),
    "a unit in the number format": (
        lambda: workbook(
            replaced(POWER, "Power", lambda row: row[POWER] / PS), styled("E2:E11", number_format='#,##0\\ "PS"')
        ),
        None,
    ),
    "merged shaft speeds": (
        lambda: workbook(TABLE, lambda sheet: [sheet.merge_cells(f"D{n}:D{n + 1}") for n in range(2, 12, 2)]),
        None,
    ),
    "means with a label at the end": (lambda: with_means("Ave."), None),
    "means with no label that is known": (lambda: with_means("Gemiddeld"), None),
    "means of every column": (lambda: with_means("", is_full=True), None),
    "footnotes and mended cells": (lambda: workbook(TABLE, rich), None),
    "footnotes in text": (lambda: text(replaced(POWER, "Power (kW)¹", lambda row: f"{row[POWER]}²")), None),
    "a stray cell": (lambda: workbook(TABLE, lambda sheet: [sheet.cell(90_000, 3, 1), sheet.cell(4, 9000, "x")]), None),
    "Strict xlsx": (lambda: strict(workbook(TABLE)), None),
    "midnight in xls": (lambda: xls(replaced(TIME, "Time", earlier)), None),
    "a cross current": (
        lambda: text([[*HEADER, "COG"], *([*row[:2], across(row)[0], *row[3:], across(row)[1]] for row in RUNS)]),
        None,
    ),
    "Gyro": (lambda: text(replaced(HEADING, "Gyro", lambda row: row[HEADING])), None),
    "North and South": (
        lambda: text(replaced(HEADING, "Direction", lambda row: "North" if row[HEADING] < 180 else "Southbound")),
        None,
    ),
    "sides in Japanese": (
        lambda: text(replaced(ANGLE, "相対風向", lambda row: f"{'左右'[row[ANGLE] > 0]}{abs(row[ANGLE])}")),
        None,
    ),
    "sides in Korean": (
        lambda: text(replaced(ANGLE, "AWA", lambda row: f"{abs(row[ANGLE])} {'좌우'[row[ANGLE] > 0]}현")),
        None,
    ),
    "a second shaft": (
        lambda: text([[*HEADER[:4], "Power (kW)", *HEADER[5:], "Power 2 (kW)"], *([*row, 5] for row in RUNS)]),
        "unused-columns",
    ),
}


@pytest.mark.parametrize("name", FORMS)
def test_a_table_is_read_as_its_author_sees_it(trial, name):
    content, code = FORMS[name]
    plain, result = evaluated(trial(text(TABLE))), evaluated(trial(content()))
    assert result["contract"]["speed_kn"] == pytest.approx(plain["contract"]["speed_kn"], abs=0.004)
    assert len(result["runs"]) == 10
    assert [one["code"] for one in result["findings"] if one["severity"] == "warning"] == ([code] if code else [])


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (lambda: workbook(TABLE, styled("E3:E3", font=Font(strike=True))), "cell E3: shaft_power: the value is struck"),
        (lambda: xls(replaced(POWER, "Power", lambda row: "#REF!" if row is RUNS[2] else row[POWER])), "'#REF!'"),
    ],
)
def test_a_cell_without_a_value_is_refused(trial, content, words):
    assert words in document("run", trial(content()), exit_code=2)["error"]


@pytest.mark.parametrize(
    ("headers", "cells"),
    [
        (["Duration"], lambda seconds: [datetime.time(*divmod(round(seconds), 60))]),
        (["Mile time (min)", "sec"], lambda seconds: [int(seconds // 60), round(seconds % 60, 1)]),
    ],
)
def test_minutes_and_seconds(trial, headers, cells):
    rows = [[*row[:2], *row[3:], *cells(3600 / row[SPEED])] for row in RUNS]
    result = evaluated(trial(workbook([[*HEADER[:2], *HEADER[3:], *headers], *rows])), **{"trial.run_length": "1 nmi"})
    assert column(result, "speed_over_ground_kn") == pytest.approx([row[SPEED] for row in RUNS], abs=0.04)


@pytest.mark.parametrize(("factor", "unit"), [(KNOT, "m/s"), (1.852, "km/h"), (1, None)])
def test_a_speed_without_a_unit_must_suit_the_ship(trial, factor, unit):
    result = document("run", trial(text(replaced(SPEED, "Speed", lambda row: row[SPEED] * factor))), exit_code=None)
    warnings = [one for one in result["findings"] if (one["code"], one["severity"]) == ("unit-assumed", "warning")]
    assert len(warnings) == bool(unit)
    assert not unit or (unit in warnings[0]["remedy"] and result["contract"]["verdict"] != "met")


def test_init_takes_the_title_block():
    written = yaml.safe_load(command("init", "-", "--from", SAMPLES / "simulated_protocol.xlsx").stdout)
    assert (str(written["date"]), written["contract"]) == ("2026-02-12", None)
    assert written["ship"] == {"hull_number": 1042, "propeller_diameter": "6.8 m", "length": "200 m", "beam": "32 m"}
    day = {
        "displacement": "36262 t",
        "water_depth": "32 m",
        "water_density": "1022 kg/m3",
        "water_temperature": "5 degC",
    }
    assert day.items() <= written["trial"].items()


def test_init_leaves_the_hulls_depth_and_says_so(write, tmp_path):
    table = write(text([["Length overall", "229 m"], ["Depth", "18.5 m"], ["Density", 1.024], *TABLE]), "runs.csv")
    said = command("init", tmp_path / "new.yaml", "--from", table).stderr
    day = yaml.safe_load((tmp_path / "new.yaml").read_text("utf-8"))["trial"]
    assert {key: value for key, value in day.items() if value} == {"water_density": "1024 kg/m3"}
    assert "Not taken from the title block: Depth 18.5 m" in said


def test_init_does_not_take_a_row_of_means_for_the_title_block(tmp_path):
    said = command("init", tmp_path / "new.yaml", "--from", SAMPLES / "simulated_protocol.xlsx").stderr
    assert "water_depth: 32 m" in said
    assert "Mean" not in said


@pytest.mark.parametrize("is_below", [True, False])
def test_a_block_may_be_pasted_beside_the_templates_empty_key(tmp_path, is_below):
    path = tmp_path / "new.yaml"
    command("init", path)
    parts = [path.read_text("utf-8"), "contract: {power: 6500 kW, speed: 14 kn}\n"]
    path.write_text("".join(parts if is_below else parts[::-1]), "utf-8")
    assert document("run", path)["contract"]["verdict"] == "met"
