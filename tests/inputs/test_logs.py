"""A log in each ordinary form gives the same runs."""

import datetime
import io
import re

import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from trialeval.inputs.log.table import cells
from trialeval.parsing import lines

from ..analysis.plain import HEADER, START, changed, plain_rows, reduced
from ..simulation.logs import as_csv
from ..support import DEEP, codes, column, command, finding
from .test_refusals import MUTATION, mutated

ROWS = plain_rows()
TEXT = as_csv([HEADER, *ROWS])
KEYS = ("elapsed_s", "heading_deg", "speed_over_ground_kn", "shaft_speed_rpm", "shaft_power_kw", "wind_angle_deg")


def means(result):
    return [value for key in KEYS for value in column(result, key)]


def timed(write, header="time"):
    """With each time written from its datetime and its number."""
    rows = changed(ROWS, 0, lambda cell, index: write(datetime.datetime.fromisoformat(cell), index))
    return as_csv([[header, *HEADER[1:]], *rows])


def workbook():
    book, stream = openpyxl.Workbook(), io.BytesIO()
    for row in [HEADER, *([datetime.datetime.fromisoformat(row[0]), *map(float, row[1:])] for row in ROWS)]:
        book.active.append(row)
    book.save(stream)
    return stream.getvalue()


GERMAN = timed(lambda time, _: f"{time:%d#%m#%Y %H:%M:%S}").replace(",", ";").replace(".", ",").replace("#", ".")
FORMS = {
    "utf-16 with tabs": lambda: TEXT.replace(",", "\t").replace("\n", "\r\n").encode("utf-16"),
    "mark and old line ends": lambda: TEXT.replace("\n", "\r").encode("utf-8-sig"),
    "German Excel": lambda: f"sep=;\n{GERMAN}",
    "thousands points": lambda: re.sub(r";([89])(\d{3},)", r";\1.\2", GERMAN),
    "quoted": lambda: as_csv([f'"{cell}"' for cell in row] for row in [HEADER, *ROWS]),
    "titles, units and remarks": lambda: (
        "Hull 1\n\n"
        + as_csv(
            [HEADER, ["", "deg", "kn", "rpm", "kW", "m/s", "deg"], *ROWS[:700], ["# rain"], [], HEADER, *ROWS[700:]]
        )
    ),
    "trailing delimiter": lambda: as_csv([HEADER, *([*row, ""] for row in ROWS)]),
    "other columns": lambda: as_csv([["id", *HEADER, "state"], *(["7", *row, "läuft 船"] for row in ROWS)]),
    "units in cells": lambda: as_csv([HEADER, *changed(ROWS, 2, lambda cell, _: f"{cell} kn")]),
    "blanks": lambda: timed(lambda _, index: str(index), "time[s]").replace(",", "   "),
    "aligned, with stamps": lambda: TEXT.replace(",", "   "),
    "newest first": lambda: as_csv([HEADER, *ROWS[::-1]]),
    "workbook": workbook,
    "date column": lambda: timed(lambda time, _: f"{time:%d.%m.%Y,%H:%M:%S}", "date,time"),
    "zones": lambda: timed(lambda t, i: f"{t + datetime.timedelta(hours=i % 2):%FT%T}+0{i % 2}:00"),
    "fractions": lambda: timed(lambda time, _: f"{time:%F %T}.250"),
    "clock alone": lambda: timed(lambda time, _: f"{time:%T}"),
    "AM and PM": lambda: timed(
        lambda t, _: f"{t.month}/{t.day}/{t.year} {t.hour % 12 or 12}:{t:%M:%S} {'AP'[t.hour > 11]}M"
    ),
    "hhmmss": lambda: timed(lambda time, _: f"{time:%H%M%S}"),
    "mm:ss": lambda: timed(lambda _, index: f"{index // 60:02}:{index % 60:02}", "time [mm:ss]"),
    "bare seconds": lambda: timed(lambda _, index: str(index)),
    "bare hours": lambda: timed(lambda _, index: f"{index / 3600:.9f}"),
    "Unix": lambda: timed(lambda _, index: str(1778544000 + START + index)),
    "Unix milliseconds": lambda: timed(lambda _, index: str((1778544000 + START + index) * 1000)),
    "serial days": lambda: timed(lambda _, index: f"{46154 + (START + index) / 86400:.9f}"),
}


@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_same_runs(monkeypatch, form):
    expected = means(reduced(TEXT))
    monkeypatch.setattr(lines, "CHUNK", 9002)
    result = reduced(FORMS[form]())
    assert means(result) == pytest.approx(expected, rel=1e-7)
    assert ("left-out" in codes(result)) == (form == "newest first")
    if form.startswith(("Unix", "serial", "German", "date", "AM", "zones")):
        assert result["log"]["start"].startswith("2026-05-12 23:50:00")


def test_a_mapping_and_units_are_enough_for_a_loggers_own_names(write):
    header = [
        "TIME_STAMP",
        "SHIP_HEADING",
        "SPEED_VG",
        "ME1_RPM_SHAFT",
        "ME1_SHAFT_POWER",
        "REL_WIND_SPEED",
        "REL_WIND_DIR",
    ]
    text = as_csv([header, *ROWS])
    error = reduced(text, exit_code=2)["error"]
    assert "--set columns.shaft_speed=HEADER" in error
    assert "--set units.wind_speed=kn" in error
    names = {"speed_over_ground": "SPEED_VG", "shaft_speed": "ME1_RPM_SHAFT", "shaft_power": "ME1_SHAFT_POWER"}
    flags = [f"--set=columns.{name}={header}" for name, header in names.items()]
    assert reduced(text, *flags, "--set=units.wind_speed=m/s")["runs"] == reduced(TEXT)["runs"]


REFUSED = {
    "no header with known columns": "",
    "has no rows": as_csv([HEADER]),
    "step back from 23:58:19 to 08:08:20": timed(lambda t, i: f"{t + datetime.timedelta(hours=8.1667 * (i > 499)):%T}"),
    "12-hour clock": timed(lambda time, _: f"{time + datetime.timedelta(hours=1):%I:%M:%S}"),
    "some times have a zone": timed(lambda time, index: f"{time}{'Z' * (index > 900)}"),
    "is not a time": timed(lambda time, _: f"{time:%M:%S}.5"),
    "line 802: a second header": as_csv([HEADER, *ROWS[:800], HEADER[::-1], *ROWS[800:]]),
    "line 2, column 5: shaft_power: 'off'": as_csv([HEADER, *changed(ROWS, 4, lambda *_: "off")]),
    "outside the possible": as_csv([HEADER, *changed(ROWS, 1, lambda *_: "700")]),
    "'power' is empty": as_csv([HEADER, *changed(ROWS, 4, lambda *_: "")]),
    "put them in quotes": TEXT.replace(".", ","),
    "no line ends": "time," * 500_000,
}


@pytest.mark.parametrize("words", REFUSED)
def test_what_cannot_be_read_is_named(words):
    assert words in reduced(REFUSED[words], exit_code=2)["error"]


def test_a_row_of_text_is_reported_in_every_form():
    rows = [HEADER, *ROWS[:200], ["sensor restarted"], *ROWS[200:]]
    assert reduced(as_csv(rows))["log"]["broken_rows"] == 1
    assert "sensor restarted" in finding(reduced(as_csv(rows, "   ")), "skipped-rows")["message"]


def test_a_clock_that_was_set_back_is_warned_of():
    text = timed(lambda _, index: str(index if index < 650 else index - 649.5), "time [s]")
    assert "cover a stretch twice" in finding(reduced(text, exit_code=None), "reading")["message"]


def test_a_log_without_wind_readings_is_read_without_wind():
    assert column(reduced(changed(ROWS, 5, lambda *_: "")), "wind_speed_ms") == [None, None]


@pytest.mark.parametrize(("module", "limit"), [(cells, "MOST_ROWS"), (lines, "MOST_BYTES")])
def test_a_log_past_the_limit_is_refused(monkeypatch, module, limit):
    monkeypatch.setattr(module, limit, 1000)
    assert "passes the limit" in reduced(TEXT, exit_code=2)["error"]


@settings(max_examples=120)
@given(
    mutations=st.lists(MUTATION, min_size=1, max_size=4),
    step=st.sampled_from([10, 60, 300]),
    words=st.sampled_from([("reduce", "-"), ("reduce", "-", "--json"), ("monitor", DEEP, "-")]),
)
def test_a_mutated_log_ends_in_a_result_or_a_clear_error(mutations, step, words):
    result = command(*words, input=mutated(as_csv([HEADER, *ROWS[::step]]), mutations), exit_code=None)
    assert result.exit_code == 0 or (result.exit_code in (1, 2) and result.stderr.startswith("error: "))
