"""From a yard's workbook to an answer, and a plan that knows what the file has given."""

import openpyxl
import pytest
import yaml

from tests.support import SAMPLES, codes, command, document, evaluated, one_line

BALLAST = SAMPLES / "simulated_ballast.yaml"
HEADER = ["Run", "Time", "Heading [deg]", "SOG [kn]", "Shaft speed [rpm]", "Shaft power [kW]"]
RUNS = [
    [1, "08:00", 70, 11.802, 75.538, 4412.5],
    [2, "08:47", 250, 13.336, 75.538, 4232.1],
    [3, "09:38", 70, 13.316, 83.025, 5885.7],
    [4, "10:24", 250, 13.965, 83.025, 5679.5],
    [5, "11:14", 70, 14.795, 89.251, 7353.6],
    [6, "12:02", 250, 14.337, 89.251, 7124.7],
]
PAIRS = [
    ["Ship name", "Ocean $tar \\1"],
    ["Propeller diameter (m)", 6.8],
    ["Draught aft (m)", 7.4],
    ["Draught fore (m)", 6.1],
    ["Wind wave height [m]", 0.8],
    ["Swell height [m]", 0.5],
    ["Air temperature (°C)", 21],
]


def initialised(tmp_path, title, header=HEADER, runs=RUNS):
    book = openpyxl.Workbook()
    for row in (*title, [], header, *runs):
        book.active.append(row)
    book.save(tmp_path / "protocol.xlsx")
    command("init", tmp_path / "trial.yaml", "--from", tmp_path / "protocol.xlsx")
    return yaml.safe_load((tmp_path / "trial.yaml").read_text(encoding="utf-8"))


@pytest.mark.parametrize(
    "title",
    [
        PAIRS,
        [[*PAIRS[0], None, *PAIRS[1]], [*PAIRS[2], None, *PAIRS[3]], [*PAIRS[4], None, *PAIRS[5]], PAIRS[6]],
        [[f"{label}: {value}"] for label, value in PAIRS],
        [list(row) for row in zip(*PAIRS[:4])] + [[], *PAIRS[4:]],
    ],
    ids=["pairs", "side by side", "in one cell", "labels above"],
)
def test_the_title_block_gives_the_ship_the_draughts_and_the_waves(tmp_path, title):
    file = initialised(tmp_path, title)
    assert file["ship"]["name"] == "Ocean $tar \\1" and file["ship"]["propeller_diameter"] == "6.8 m"
    assert [file["trial"][key] for key in ("draught_aft", "draught_fore")] == ["7.4 m", "6.1 m"]
    assert (file["sea"], file["swell"]) == ({"height": "0.8 m"}, {"height": "0.5 m"})
    assert file["trial"]["air_temperature"] == "21 degC"
    assert document("run", tmp_path / "trial.yaml")["runs"][0]["sea_height_m"] == 0.8


def test_a_column_of_wind_waves_is_the_sea(tmp_path):
    file = initialised(tmp_path, PAIRS, [*HEADER, "Wind wave height [m]"], [[*run, 1.2] for run in RUNS])
    result = document("run", tmp_path / "trial.yaml")
    assert "sea" not in file and result["runs"][0]["sea_height_m"] == 1.2 and "sea-not-recorded" not in codes(result)


def test_an_air_temperature_alone_takes_the_standard_pressure():
    path = SAMPLES / "simulated_particulars.yaml"
    settings = {"conventions.fit": "traditional", "trial.air_temperature": "35 degC"}
    alone = evaluated(path, **settings)
    both = evaluated(path, **settings, **{"trial.air_pressure": "1013.25 hPa"})
    usual = evaluated(path, **{"conventions.fit": "traditional"})
    assert alone["contract"]["speed_kn"] == both["contract"]["speed_kn"] != usual["contract"]["speed_kn"]
    assert any("1013 hPa was taken" in one["message"] for one in alone["findings"])


def test_the_highest_power_may_be_a_share_of_the_mcr():
    in_kilowatts = document("plan", BALLAST, "--set", "expected.highest_power=7128 kW")  # 80 % of 9000 kW, times 0.99
    assert document("plan", BALLAST, "--set", "expected.highest_power=80 %")["options"] == in_kilowatts["options"]
    assert max(in_kilowatts["options"][-1]["added_kw"]) <= 7128
    refusal = command("plan", SAMPLES / "pate_02.yaml", "--set", "expected.highest_power=100 %", exit_code=2)
    assert "needs the engine's MCR" in one_line(refusal.stderr)


def test_plan_asks_only_for_particulars_that_are_lacking():
    def changes(*settings):
        flags = [word for setting in settings for word in ("--set", setting)]
        return " ".join(one["change"] for one in document("plan", BALLAST, "--radius", "0.02kn", *flags)["remedies"])

    assert "ship.transverse_area and ship.wind_coefficients" in changes()
    curve = "ship.wind_coefficients.built_in=handysize_bulk_carrier/ballast_with_cranes"
    assert "ship" not in changes("ship.transverse_area=750 m2", curve)


def test_plan_says_that_a_decided_verdict_leaves_the_sum_open():
    screen = one_line(command("plan", BALLAST).stdout)
    assert "Stop: the verdict is decided" in screen and "The sum is still open. 3 more double runs would" in screen
    assert "still open" not in command("plan", BALLAST, "--set", "contract.speed=13.5 kn").stdout
