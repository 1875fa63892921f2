"""What other programs export is read, or refused with what was understood of it."""

import datetime
import re

import pytest
import yaml

import trialeval

from ..support import ROOT, SAMPLES, column, command, evaluated, one_line
from . import sheets
from .test_instruments import HEADER, HEADING, METER, ROWS, SPEED, TIME, TRUTH, table

BALLAST = (SAMPLES / "simulated_ballast.yaml").read_text(encoding="utf-8")


@pytest.fixture
def sheet(write):
    def sheet(content, name="r.csv"):
        write(content, name)
        return write(f"{sheets.TOP}runs: {name}\n")

    return sheet


def refusal(path):
    return one_line(command("run", path, exit_code=2).stderr)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("<!DOCTYPE html>\n<table><tr><td>Time</td><td>RPM</td></tr></table>", "a web page"),
        ('<?xml version="1.0"?>\n<Workbook xmlns="urn:schemas-microsoft-com:office:spreadsheet">', "in XML"),
        ('<?xml version="1.0"?>\n<kml xmlns="x"><Document/></kml>', "a KML track"),
        ('[{"time": "08:00", "rpm": 70}]', "JSON"),
        ("%PDF-1.7\n1 0 obj", "a PDF"),
        ("2026-03-09T07:00:00.000Z,2,127250,7,255,8,00,45,1b,ff,7f,ff,7f,fc\n" * 5, "NMEA 2000"),
        ("(1773039600.0) can0 09F11207#00451BFF7FFF7FFC\n" * 5, "NMEA 2000"),
        ("!Boat,Utc,BSP,SOG\n!boat,0,1,51\n0,46090.3,51,12.1\n", "pairs of a channel's number"),
    ],
)
@pytest.mark.parametrize("key", ["runs", "log"])
def test_a_refusal_says_what_the_file_is(write, key, text, words):
    write(f"{text}\n", "data.xls")
    assert words in refusal(write(f"{sheets.TOP}{key}: data.xls\n"))


@pytest.mark.parametrize(
    "names",
    [
        ("RPM 1", "RPM 2", "Power 1 (kW)", "Power 2 (kW)"),
        ("No.1 shaft rpm", "No.2 shaft rpm", "No.1 shaft power [kW]", "No.2 shaft power [kW]"),
        ("RPM1", "RPM2", "Power1 kW", "Power2 kW"),
    ],
)
def test_numbered_columns_are_two_shafts(sheet, names):
    columns = dict(zip(names, [sheets.RPM, sheets.RPM, sheets.power_in(2), sheets.power_in(2)]))
    result = evaluated(sheet(sheets.as_text(sheets.grid(columns, ("RPM", "Power")))))
    assert result["trial"]["shafts"] == 2 and column(result, "shaft_power_kw") == pytest.approx(sheets.POWER)


def test_numbered_columns_give_way_to_the_whole(sheet):
    columns = {"ME 1 power [kW]": sheets.power_in(1.9), "ME 2 power [kW]": sheets.power_in(1.9), "RPM 2": [""] * 10}
    result = evaluated(sheet(sheets.as_text(sheets.grid(columns))))
    assert result["trial"]["shafts"] == 1 and column(result, "shaft_power_kw") == sheets.POWER


@pytest.mark.parametrize("halves", [("오전 ", "오후 "), ("2026-05-12 上午", "2026-05-12 下午"), ("午前", "午後")])
def test_morning_and_afternoon_in_east_asian_words(sheet, halves):
    times = [f"{halves[int(time[:2]) >= 12]}{(int(time[:2]) - 1) % 12 + 1}{time[2:]}" for time in sheets.TIME]
    result = evaluated(sheet(sheets.as_text(sheets.grid({"Time": times}), "utf-8-sig")))
    assert column(result, "time_h") == column(evaluated(sheet(sheets.as_text(sheets.grid()))), "time_h")


def test_run_before_time_is_two_names_if_the_rows_say_so(sheet):
    rows = "".join(f"{run} {' '.join(map(str, row))}\n" for run, row in enumerate(sheets.grid()[1:], 1))
    text = f"Run Time Heading Speed RPM Power AWS AWA\n[-] [hh:mm] [deg] [kn] [1/min] [kW] [m/s] [deg]\n{rows}"
    assert column(evaluated(sheet(text)), "shaft_power_kw") == sheets.POWER


def test_a_number_that_a_spreadsheet_made_into_a_date_is_named(sheet):
    winds = [datetime.datetime(2026, 9, 14), *sheets.WIND[1:]]
    assert "'2026-09-14' is a date" in refusal(sheet(sheets.as_xlsx(sheets.grid({"AWS (m/s)": winds})), "r.xlsx"))


def logged(write, files):
    for name, text in files.items():
        write(text, name)
    return write(f"{sheets.TOP}sea: {{height: 0}}\nlog: {list(files)}\n")


def test_a_vbox_file_may_have_many_channels(write):
    spare = [f"aux{number}" for number in range(90)]
    head = ["[header]", "time", "velocity kmh", "heading", *spare, "[column names]"]
    head += [" ".join(["time", "velocity", "heading", *spare]), "[data]"]
    rows = [
        f"{row[TIME][11:].replace(':', '')}.00 {float(row[SPEED]) * 1.852:07.3f} {row[HEADING]}{' +0.00' * 90}"
        for row in ROWS
    ]
    path = logged(write, {"gps.vbo": "\n".join([*head, *rows, ""]), "shaft.csv": table((*METER, 5, 6))})
    assert evaluated(path)["contract"]["speed_kn"] == pytest.approx(TRUTH, abs=0.1)


def test_of_two_time_columns_the_stamp_is_taken_and_a_failure_names_it(write):
    def tag_log(header):
        rows = (
            f"{name};{row[TIME]};{cell};{46e9 + n}"
            for n, row in enumerate(ROWS)
            for name, cell in zip(HEADER[1:], row[1:])
        )
        return logged(write, {"tags.csv": "\n".join([f"VarName;{header};VarValue;Time_ms", *rows, ""])})

    assert evaluated(tag_log("TimeString"))["contract"]["speed_kn"] == pytest.approx(TRUTH, abs=0.1)
    assert "time was taken from 'Time_ms'" in one_line(command("run", tag_log("Stempel"), exit_code=1).stderr)


@pytest.mark.parametrize(
    ("unit", "amount", "currency"),
    [("1000 USD", 50, "USD"), ("USD '000", 50, "USD"), ("kEUR", 50, "EUR"), ("万元", 5, "元"), ("KRW", 50000, "KRW")],
)
def test_a_penalty_table_may_be_in_thousands(result_of, unit, amount, currency):
    rows = f"penalty: |\n    shortfall [kn], amount [{unit}]\n    0.4, {amount}\n    0.8, {3 * amount}\n"
    settlement = result_of(re.sub(r"penalty:\n.*\n.*\n", rows, BALLAST))["contract"]["settlement"]
    assert (settlement["penalty"], settlement["currency"]) == (50000, currency)


@pytest.mark.parametrize("path", [SAMPLES / "simulated_ballast.yaml", ROOT / "tests/released/format_2/new_keys.yaml"])
def test_one_rejected_value_brings_no_false_errors(write, path):
    text = path.read_text(encoding="utf-8")
    text = re.sub(r"(\w+\.csv)", lambda name: f"'{path.parent / name[1]}'", text)
    for found in re.finditer(r"(?<!amount): ([\d.]+ ?[\w%/]*)(?=[,}\n])", text):
        with pytest.raises(trialeval.InputError) as caught:
            trialeval.load(write(f"{text[: found.start(1)]}99 foo{text[found.end(1) :]}"))
        assert len(caught.value.problems) == 1, caught.value


def test_a_sheet_with_both_model_tests_gets_a_remedy_that_works(write, refusal_of, result_of):
    head = "Speed [kn],Power ballast [kW],Power design [kW]"
    write(f"{head}\n12,2748,3388\n13,3618,4418\n14,4730,5710\n15,6157,7338\n16,8001,9398\n17,10395,12019\n", "mt.csv")
    message = refusal_of(BALLAST, model_tests={"trial_draught": "mt.csv", "contract_draught": "mt.csv"})
    remedy = re.search(r"`(trial_draught: .*?)`", message)[1].replace("HEADER", '"Power ballast [kW]"')
    other = remedy.replace("trial_", "contract_").replace("ballast", "design")
    result = result_of(BALLAST, model_tests=yaml.safe_load(f"{remedy}\n{other}"))
    assert result["contract"]["speed_kn"] == pytest.approx(14.32, abs=0.01)


@pytest.mark.parametrize(
    ("row", "taken"),
    [
        (["Draft (F/M/A)", "6.10 / 7.05 / 8.00"], {"draught_fore": "6.1 m", "draught_aft": "8 m"}),
        (["Draught aft / mid / fwd [m]", 8.0, 7.05, 6.1], {"draught_fore": "6.1 m", "draught_aft": "8 m"}),
        (["Draft F/A (m)", "6.10/8.00"], {"draught_fore": "6.1 m", "draught_aft": "8 m"}),
        (["Draft fore", 6.1, "mid", 7.05, "aft", 8.0], {"draught_fore": "6.1 m", "draught_aft": "8 m"}),
        (["Draft (F/M/A)", "6.10 / 8.00"], {}),
        (["Summer draft aft", "14.5 m"], {}),
        (["LOA / LBP", "229 / 225.5 m"], {}),
        (["Overall length", "229 m", "Lpp", "225.5 m"], {"length": "225.5 m"}),
        (["Length x breadth", "200 x 32 m"], {}),
        (["Deadweight / displacement", "20100 / 36262 t"], {}),
        (["Water depth", "40 - 60 m"], {}),
    ],
)
def test_init_takes_only_what_is_sure_and_marks_the_rest(write, row, taken):
    text = command("init", "-", "--from", write(sheets.as_xlsx([row, [], *sheets.grid()]), "r.xlsx")).stdout
    written = yaml.safe_load(text)
    values = {**written["ship"], **written["trial"]}
    assert {key: value for key, value in values.items() if value} == taken
    assert all(f"  {key}:  # OPEN" in text for key in values.keys() - taken.keys())
