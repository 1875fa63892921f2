"""The waves as buoys, hindcasts and protocols give them. The right values are those of the sample's own tables."""

import numpy as np
import pytest

import trialeval
from tests.ballast import CLOCK, HEADING, SEA, SWELL, by_compass, runs, table, trial_text
from tests.simulation.track import stamps
from tests.support import LOG, LOGGED, command, document

HOURS = np.array([int(time[:2]) + int(time[3:]) / 60 for time in CLOCK])
STAMPS = [f"2026-02-12 {time}" for time in CLOCK]
ZONE = {"time_zone": "+09:00"}


@pytest.fixture
def load(write):
    def load(files=None, **keys):
        for name, text in (files or {}).items():
            write(text, name)
        return trialeval.load(write(trial_text(**keys)))

    return load


def assert_waves(trial, system, expected):
    height, period, angle = trial.runs.waves[system]
    assert height == pytest.approx(expected[0], abs=0.006)
    assert period == pytest.approx(expected[1], rel=0.004)
    assert np.abs(np.exp(1j * angle) - np.exp(1j * np.radians(expected[2]))).max() < 0.005


def warnings_of(trial):
    return " ".join(one.message for one in trial.notes if one.severity == "warning")


def rising(header, step=3600, days=1, behind=0, form="%Y-%m-%d %H:%M"):
    """A sea from 300° whose height is a twentieth of the hour of the day, in metres."""
    time = np.arange(-(days // 2) * 86400, (days - days // 2) * 86400, step)
    count = len(time)
    return table(header, stamps(time - behind, form), np.round(time % 86400 / 72000, 4), [4] * count, [300] * count)


RISING = (HOURS / 20, [4] * 10, 300 - HEADING)
BOTH = (*by_compass(SEA), *by_compass(SWELL))


@pytest.mark.parametrize(
    "header",
    [
        "Wind wave height (m),Wind wave period,Wind wave direction (°T),Swell height,Swell period,Swell direction (°T)",
        "WWH,WWP,WWD [°T],SwH,SwP,SwD [°T]",
        "wind_wave_height,wind_wave_period,wind_wave_direction (°T),swell_wave_height,swell_wave_period,swell dir (°T)",
    ],
)
def test_each_key_takes_its_own_columns_of_one_table(load, header):
    total = np.hypot(SEA[0], SWELL[0]).round(2)
    trial = load({"w.csv": table(f"Hs,{header}", total, *BOTH)}, sea="w.csv", swell="w.csv")
    assert_waves(trial, "sea", SEA)
    assert_waves(trial, "swell", SWELL)


def test_the_sea_is_the_total_without_the_swell(load):
    text = table("swh,Period,Angle,Swell height,Swell period,Swell angle", np.hypot(SEA[0], SWELL[0]), *SEA[1:], *SWELL)
    assert_waves(load({"w.csv": text}, sea="w.csv", swell="w.csv"), "sea", SEA)


def test_one_height_for_both_systems_is_a_warning(load):
    trial = load({"w.csv": table("Hs,Period,Angle", *SEA)}, sea="w.csv", swell="w.csv")
    assert "count twice" in warnings_of(trial)


@pytest.mark.parametrize("name, factor", [("Tm01", 1), ("Tp", 1.3), ("Peak period (s)", 1.3), ("Tz", 0.92)])
@pytest.mark.parametrize("stated, scale", [({}, 1), ({"wave_periods": "peak"}, 1.3)])
def test_a_header_says_which_period_it_is(load, name, factor, stated, scale):
    trial = load(sea=table(f"Hm0,{name},Angle", SEA[0], SEA[1] * factor, SEA[2]), day=stated)
    assert_waves(trial, "sea", (SEA[0], SEA[1] * scale, SEA[2]))


def test_a_peak_period_has_its_effect_shown(write):
    result = document("run", write(trial_text(sea=table("Hs,Tp,Angle", SEA[0], SEA[1] * 1.3, SEA[2]))))
    (row,) = [one for one in result["choices"] if one["key"] == "sea.period"]
    assert row["value"] == "peak period" and abs(row["change_kn"]) > 0.01


def test_a_buoys_names_in_the_run_table_give_way_to_the_key(load):
    protocol = runs(header="Hm0 [m],Tm01 [s],Mdir [°T]", columns=by_compass(SWELL))
    assert_waves(load(runs=protocol, sea=None), "sea", SWELL)
    assert_waves(load(runs=protocol), "sea", SEA)


@pytest.mark.parametrize("angles, hours", [(SEA[2], 0), (by_compass(SEA)[2], 0), (SEA[2], -9)])
def test_a_row_for_each_run_is_matched_by_its_time(load, angles, hours):
    columns = (stamps((HOURS + hours) * 3600), RISING[0], SEA[1], angles)
    trial = load(sea=table("time,height,period,direction", *(column[::-1] for column in columns)))
    assert_waves(trial, "sea", (RISING[0], *SEA[1:]))
    assert not warnings_of(trial)


@pytest.mark.parametrize("step, days", [(3600, 1), (3 * 3600, 3), (10, 1), (600, 400)])
def test_a_record_at_any_step_and_of_any_length(load, step, days):
    assert_waves(
        load({"w.csv": rising("time,Hs,Period,Direction", step, days, form="%F %T")}, sea="w.csv"), "sea", RISING
    )


@pytest.mark.parametrize("header, form", [("time", "%Y-%m-%dT%H:%MZ"), ("Time (UTC)", "%Y-%m-%d %H:%M")])
def test_a_record_with_a_zone_needs_the_protocols(load, header, form):
    files = {"w.csv": rising(f"{header},Hs,Period,Direction", behind=9 * 3600, form=form)}
    assert_waves(load(files, sea="w.csv", day=ZONE), "sea", RISING)
    with pytest.raises(trialeval.InputError, match="time_zone"):
        load(files, sea="w.csv")


def test_a_buoys_file_with_missing_values_newest_first(load):
    rows = rising("", 1800, 2, 9 * 3600, "%Y %m %d %H %M").replace(",", "  ").splitlines()[:0:-1]
    rows = [
        f"{row[:16]} 99.00 99.0 999 AVERAGE" if index % 3 == 1 else f"{row} STEEP" for index, row in enumerate(rows)
    ]
    head = "#YY  MM DD hh mm WWH WWP WWD STEEPNESS\n#yr  mo dy hr mn m sec degT -\n"
    assert_waves(load({"b.txt": head + "\n".join(rows)}, sea="b.txt", day=ZONE), "sea", RISING)


@pytest.mark.parametrize("rows", [slice(0, 14), slice(0, 11), [*range(10), *range(17, 25)]])
def test_a_record_that_does_not_cover_the_runs_is_refused(load, rows):
    lines = np.array(rising("time,Hs,Period,Direction").splitlines())[rows]
    with pytest.raises(trialeval.InputError, match=r"w\.csv.*does not cover runs"):
        load({"w.csv": "\n".join(lines)}, sea="w.csv")


def test_99_and_999_are_no_values(load):
    trial = load(sea=table("Hs,Period,Angle", SEA[0], ["99.00"] * 10, SEA[2]))
    assert trial.runs.waves["sea"].period is None and "99.00" in warnings_of(trial)
    angles = [*RISING[2][:4], 999, *RISING[2][5:]]
    assert_waves(load(sea=table("Hs,Period,Angle", *RISING[:2], angles)), "sea", RISING)
    with pytest.raises(trialeval.InputError, match="99 stands for a missing value"):
        load(sea=table("Hs,Period,Angle", [99, *SEA[0][1:]], *SEA[1:]))


def test_directions_that_say_where_the_waves_go(load):
    going = by_compass(SEA, 180)
    assert_waves(load(sea=table("Hs,Period,Wave direction towards (°T)", *going)), "sea", SEA)
    assert "against the wind" in warnings_of(load(sea=table("Hs,Period,Direction (°T)", *going)))


def test_the_swells_unit_leaves_the_sea_alone(load):
    trial = load(swell=table("height,period,direction", *by_compass(SWELL)), units={"swell_angle": "°T"})
    assert_waves(trial, "sea", SEA)
    assert_waves(trial, "swell", SWELL)


@pytest.mark.parametrize(
    "text",
    [
        table("Hs,Period,Angle,Steepness", *SEA, ["AVERAGE"] * 10),
        table("Battery (V),Significant Wave Height (m),Mean Period (s),Angle", [4.1] * 10, *SEA).replace(",", "  ,"),
    ],
)
def test_a_buoys_layout(load, text):
    assert_waves(load({"w.csv": text}, sea="w.csv"), "sea", SEA)


def test_a_report_holds_a_long_record_by_its_values_on_the_runs(write, tmp_path):
    record = write(rising("time,Hs,Period,Direction", 600, 60), "w.csv")
    command("run", write(trial_text(sea="w.csv")), "--report", tmp_path / "report.html")
    found = document("verify", tmp_path / "report.html", record)
    assert found["holds"] and found["files"][0]["outcome"] == "same"
    assert [one["is_held"] for one in found["inputs"]] == [True, False]


def test_a_logs_columns_of_waves_count_unless_the_file_gives_the_sea(write):
    remark, header, *rows = LOG.read_text(encoding="utf-8").splitlines()
    write("\n".join([remark, f"{header},Hs [m],height [m]", *(f"{row},0.7,31" for row in rows)]), LOG.name)
    path = write(LOGGED.read_text(encoding="utf-8"))
    assert trialeval.load(path, overrides={"sea": ""}).runs.waves["sea"].height == pytest.approx(0.7)
    assert not trialeval.load(path).runs.waves["sea"].height.any()
