"""Every ordinary form of a run table gives the result of the clean file."""

import datetime
import math

import openpyxl
import pytest

from .. import format_1
from ..support import PATE, PATE_TEXT, column, evaluated, finding
from .forms import (
    ANGLE,
    HEADER,
    HEADING,
    POWER,
    ROWS,
    SPEED,
    TIME,
    TURNING,
    WIND,
    around,
    changed,
    figures,
    joined,
    later,
    minutes,
    scaled,
    widened,
)

CLEAN = [HEADER, *ROWS]
EXPECTED = pytest.approx(figures(evaluated(PATE)), rel=1e-7)
# The staged fit of format 1 knows neither the side that the wind is from nor the number of shafts.
IN_FORMAT_1 = pytest.approx(figures(evaluated(format_1.PATE)), rel=1e-7)
NAMES = ["Time", "HDG", "SOG", "RPM", "Power", "Rel. wind speed (kts)", "Rel. wind dir."]
UNITS = ["hh:mm", "deg", "kn", "1/min", "kW", "kn", "°"]
NUMBERED = [["Run", *HEADER], *([str(number), *row] for number, row in enumerate(ROWS, 1))]
GERMAN = [[cell.replace(".", ",") for cell in row] for row in CLEAN]


def aligned(rows, justify=str.rjust):
    widths = [max(map(len, cells)) + 2 for cells in zip(*rows)]
    return joined([[justify(cell, width) for cell, width in zip(row, widths)] for row in rows], "")


def true_wind():
    rows = [[*HEADER[:WIND], "True wind speed [kn]", "True wind direction"]]
    for row in ROWS:
        angle, speed = math.radians(float(row[ANGLE])), float(row[WIND])
        ahead, across = speed * math.cos(angle) - float(row[SPEED]), speed * math.sin(angle)
        direction = (float(row[HEADING]) + math.degrees(math.atan2(across, ahead))) % 360
        rows.append([*row[:WIND], repr(math.hypot(ahead, across)), repr(direction)])
    return rows


def overnight(date_format):
    def stamp(text):
        moment = datetime.datetime(2013, 6, 12, 9) + datetime.timedelta(minutes=minutes(text))
        return moment.strftime(date_format)

    return changed(TIME, cell=stamp)


TEXTS = {
    "tabs": joined(CLEAN, "\t"),
    "semicolons and decimal commas": joined(GERMAN, ";"),
    "quoted decimal commas": joined([[f'"{cell}"' for cell in row] for row in GERMAN]),
    "sep line": "sep=;\n" + joined(CLEAN, ";"),
    "right-aligned": aligned(CLEAN),
    "left-aligned with a row of units": aligned([[*NAMES[:5], "Wind speed", "Wind angle"], UNITS, *ROWS], str.ljust),
    "single blanks": joined([[name.replace(" ", "") for name in HEADER], *ROWS], " "),
    "titles, gaps and remarks": "Hull 7, sea trial\n\n" + joined([HEADER, *ROWS[:4], [], ["Lunch"], *ROWS[4:]]),
    "empty columns": joined([["", *row[:3], "", *row[3:], ""] for row in CLEAN]),
    "a row of means": joined([*NUMBERED, ["Mean", "", "", "13.5", "84.2", "7500", "18", "38"]]),
    "a row of units": joined([[*NAMES[:5], "Wind speed", NAMES[6]], UNITS, *ROWS]),
    "runs across": joined(list(zip(*NUMBERED)), ";"),
    "out of time order": joined([NUMBERED[0], *NUMBERED[:0:-1]]),
    "usual names": joined([NAMES, *ROWS]),
    "capitals and suffixes": joined(
        [["TIME", "COURSE_DEG", "GPS speed kn", "SHAFT_RPM", "power_kW", "WIND_SPEED_KT", "WIND_ANGLE"], *ROWS]
    ),
    "units in cells": joined(changed(WIND, "wind speed", lambda text: f"{text} kn")),
    "PS": joined(changed(POWER, "Power (PS)", scaled(1000 / 735.49875))),
    "torque": joined(
        [
            row[:POWER] + row[WIND:]
            for row in widened(
                "Torque [Nm]", [repr(float(r[POWER]) * 30_000 / math.pi / float(r[TURNING])) for r in ROWS]
            )
        ]
    ),
    "true wind": joined(true_wind()),
    "thousands commas": joined(changed(POWER, cell=lambda text: f"{int(text):,}"), ";"),
    "thousands points": joined(changed(POWER, cell=lambda text: f"{int(text):,}".replace(",", "."), rows=GERMAN), ";"),
    "thousands blanks": joined(changed(POWER, cell=lambda text: f"{int(text):,}".replace(",", "\u202f"))),
    "trailing points": joined(changed(POWER, cell=lambda text: f"{text}.")),
    "padded headings": joined(changed(HEADING, cell=lambda text: text.zfill(3))),
    "typographic minus": joined(changed(ANGLE, cell=lambda text: f"−{text}")),
    "angles to 360": joined(changed(ANGLE, cell=lambda text: str(360 - int(text)))),
    "sides": aligned(changed(ANGLE, cell=lambda text: f"S {text}" if text == "40" else f"P{text}")),
    "seconds": joined(changed(TIME, cell=lambda text: f"{text}:00")),
    "AM and PM": joined(changed(TIME, cell=lambda t: f"{datetime.time.fromisoformat(later(t, -3)):%I:%M %p}")),
    "past midnight": joined(changed(TIME, cell=lambda text: later(text, 9))),
    "zones": joined(
        changed(TIME, cell=lambda t: f"2013-06-05T{t}+02:00" if t < "15" else f"2013-06-05T{later(t, -2)}Z")
    ),
    "day first": joined(overnight("%d/%m/%Y %H:%M")),
    "month first": joined(overnight("%m/%d/%Y %H:%M")),
    "month by name": joined(overnight("%d-%b-%y %H:%M")),
    "one day of either order": joined(changed(TIME, cell=lambda text: f"05/06/2013 {text}")),
    "a date column": joined(changed(TIME, "Date,Time", rows=overnight("%d.%m.%Y,%H:%M"))),
    "serial days": joined(changed(TIME, cell=lambda text: repr(41430 + minutes(text) / 1440))),
    "fractions of a day": joined(changed(TIME, cell=lambda text: repr(minutes(text) / 1440))),
    "hours": joined(changed(TIME, cell=lambda text: repr(minutes(text) / 60))),
    "hhmm": joined(changed(TIME, cell=lambda text: text.replace(":", ""))),
}


@pytest.mark.parametrize("name", TEXTS)
def test_form(write, result_of, name):
    write(TEXTS[name], "runs.csv")
    if name in ("typographic minus", "angles to 360", "sides"):  # these put the wind on the other side
        assert figures(result_of(around("runs.csv"), format=1)) == IN_FORMAT_1
    else:
        assert figures(result_of(around("runs.csv"))) == EXPECTED


@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252"])
def test_encodings_and_line_ends(write, result_of, encoding, line_end):
    write(TEXTS["a row of units"].replace("\n", line_end).encode(encoding), "runs.csv")
    text = around("runs.csv").replace("Bulk carrier", "Müller").replace("\n", line_end)
    result = result_of(text.encode(encoding))
    assert (figures(result), result["title"][:6]) == (EXPECTED, "Müller")


def test_a_stated_code_page(result_of):
    text = "encoding: cp949\n" + PATE_TEXT.replace("Bulk carrier", "한라")
    assert result_of(text.encode("cp949"))["title"].startswith("한라")


def test_no_break_spaces_in_a_pasted_file(result_of):
    assert figures(result_of(PATE_TEXT.replace(" ", "\xa0"))) == EXPECTED


def test_a_list_of_mappings_keeps_clock_times_and_leading_zeros(result_of):
    keys = [name.split()[0] for name in HEADER]
    rows = changed(HEADING, cell=lambda text: text.zfill(3))[1:]
    items = "".join("\n  - {" + ", ".join(map(": ".join, zip(keys, row))) + "}" for row in rows)
    result = result_of(around(items, "units: {wind_speed: kn}"))
    assert (figures(result), result["runs"][0]["heading_deg"]) == (EXPECTED, 74)


def test_a_mapping_covers_other_headers_and_unused_columns_are_listed(write, result_of):
    write(joined(widened("Rudder", "0" * 12, changed(SPEED, "Fart"))), "runs.csv")
    result = result_of(around("runs.csv", "columns: {speed_over_ground: Fart}"))
    assert figures(result) == EXPECTED
    assert "'Rudder'" in finding(result, "unused-columns")["message"]


def test_twin_screws(write, result_of):
    rows = changed(TURNING, "RPM port", scaled(1.01), changed(POWER, "Power port [kW]", scaled(0.4)))
    rows = widened("RPM stbd", [scaled(0.99)(row[TURNING]) for row in ROWS], rows)
    write(joined(widened("Power stbd [kW]", [scaled(0.6)(row[POWER]) for row in ROWS], rows)), "runs.csv")
    result = result_of(around("runs.csv"), format=1)
    assert figures(result) == IN_FORMAT_1
    assert column(result, "power_ratio") == pytest.approx(
        [k / 2 for k in column(evaluated(format_1.PATE), "power_ratio")]
    )


def test_waves_in_the_run_table(write, result_of):
    write(joined(widened("Swell height [ft]", ["10"] * 12)), "runs.csv")
    assert column(result_of(around("runs.csv")), "swell_height_m") == pytest.approx([3.048] * 10)


def test_a_workbook_and_its_sheets(tmp_path, result_of, refusal_of):
    book = openpyxl.Workbook()
    book.active.append(["Notes"])
    for name, factor in (("Ballast", 1), ("Laden", 1.1)):
        sheet = book.create_sheet(name)
        sheet.append(["Sea trial"])
        sheet.append([None, *HEADER])
        for row in ROWS:
            sheet.append([None, datetime.time.fromisoformat(row[0]), *(float(cell) * factor for cell in row[1:])])
    book["Laden"]["F7"] = "n/a"
    book.save(tmp_path / "runs.xlsx")
    assert figures(result_of(around("{file: runs.xlsx, sheet: Ballast}"))) == EXPECTED
    assert "'Ballast', 'Laden' each hold a table" in refusal_of(around("runs.xlsx"))
    assert "sheet 'Laden', cell F7" in refusal_of(around("{file: runs.xlsx, sheet: Laden}"))
