"""The owner's own records against an honest protocol, and against altered ones."""

import numpy as np
import pytest

import trialeval
from tests.ballast import BALLAST, HEADING, POWER, SEA, SPEED, SWELL, WIND_SPEED, by_compass, runs, table, trial_text
from tests.simulation.track import ais, meter, phone, sail_protocol, stamps
from tests.support import SAMPLES, command, document, one_line
from trialeval.commands.witnesses import witness_section
from trialeval.render.table import plain

RUNS = trialeval.load(BALLAST).runs
DAY = sail_protocol(RUNS)
HONEST = trialeval.evaluate(BALLAST).speed_kn
ZONE = {"time_zone": "+09:00"}
TRACK = SAMPLES / "simulated_track.gpx"


def hindcast(factor=1.0):
    time = np.arange(24) * 3600.0
    nearest = np.abs(time[:, None] - RUNS.time).argmin(axis=1)
    columns = [part[nearest] for system in (SEA, SWELL) for part in by_compass(system * [[factor], [1], [1]])]
    names = [f"{system}_wave_{part}" for system in ("wind", "swell") for part in ("height", "period", "direction")]
    return table(",".join(["time", *names]), stamps(time - 9 * 3600, "%Y-%m-%dT%H:%MZ"), *columns)


@pytest.fixture
def heard(write):
    """The JSON of a protocol with these witnesses, and the codes of their warnings."""

    def heard(*records, **keys):
        paths = [write(text, f"witness_{number}.txt") for number, text in enumerate(records, 1)]
        result = trialeval.evaluate(write(trial_text(**{"day": ZONE} | keys)), witnesses=paths)
        codes = {one.code for one in result.findings if one.severity == "warning"}
        return result, codes & {"witness-differs", "run-not-listed", "witness-unused"}

    return heard


def witness(result):
    return plain(witness_section(result._result))


def comparison(result, quantity):
    (found,) = [one for one in witness(result)["comparisons"] if one["quantity"] == quantity]
    return found


@pytest.mark.parametrize(
    "record",
    [
        lambda: phone(DAY, noise=4),
        lambda: phone(DAY, step=60),
        lambda: phone(sail_protocol(RUNS, passage=0)),
        lambda: phone(sail_protocol(RUNS, passage=np.pi)),
        lambda: ais(DAY),
        lambda: meter(DAY),
        lambda: meter(DAY, step=300, behind=9 * 3600),
        lambda: hindcast(1.15),
        lambda: hindcast(0.8),
    ],
)
def test_an_honest_record_draws_no_warning(heard, record):
    result, codes = heard(record())
    assert not codes and result.speed_kn == HONEST
    assert all(one["agrees"] and len(one["runs"]) == 10 for one in witness(result)["comparisons"])
    assert witness(result)["speed_kn"] == pytest.approx(HONEST, abs=0.07)


@pytest.mark.parametrize("hours", [(10.2, 12.2), (9.6, 11.6), (0, 12.8), (13.8, 24)])
def test_a_gap_confirms_nothing_and_hides_nothing(heard, hours):
    is_off = (DAY.time > hours[0] * 3600) & (DAY.time < hours[1] * 3600)
    result, codes = heard(phone(DAY, seen=~is_off), day={})
    covered = [number for number, time in zip(RUNS.number, RUNS.time / 3600) if not hours[0] < time < hours[1]]
    assert not codes and comparison(result, "speed_over_ground")["runs"] == covered


@pytest.mark.parametrize("behind, words", [(9 * 3600, "is 9 h behind"), (-5.5 * 3600, "is 5 h 30 min ahead of")])
def test_a_tracks_clock_is_found_from_its_turns(heard, behind, words):
    result, codes = heard(phone(DAY, behind=behind), day={})
    assert not codes and f"By its turns, the clock of witness_1.txt {words} the protocol's." in str(result.findings)


def test_a_clock_that_is_23_minutes_wrong_is_found_too(heard):
    result, codes = heard(phone(DAY, behind=9 * 3600 + 23 * 60))
    assert not codes and witness(result)["speed_kn"] == pytest.approx(HONEST, abs=0.02)


def test_a_track_tells_the_zone_to_a_hindcast(heard):
    assert not heard(hindcast(), phone(DAY), day={})[1]
    result, codes = heard(hindcast(), day={})
    assert codes == {"witness-unused"} and "time_zone" in str(result.findings)


@pytest.mark.parametrize(
    "keys, record, quantity, difference",
    [
        ({"runs": runs(speed=SPEED + 0.15)}, lambda: phone(DAY), "speed_over_ground", -0.15),
        ({"runs": runs(speed=SPEED * 1.01)}, lambda: phone(DAY), "speed_over_ground", -0.146),
        (
            {"runs": runs(speed=SPEED + np.isin(range(10), (4, 5)) * 0.25)},
            lambda: phone(DAY),
            "speed_over_ground",
            -0.05,
        ),
        ({"runs": runs(power=POWER * 0.97)}, lambda: meter(DAY), "shaft_power", 3.09),
        ({"runs": runs(power=POWER * 0.88)}, lambda: meter(DAY), "shaft_power", 13.6),
        ({"swell": table("height,period,angle", [1.9] * 10, [8] * 10, [0, 180] * 5)}, hindcast, "swell", -1.19),
    ],
)
def test_an_alteration_is_named_and_undone(heard, keys, record, quantity, difference):
    result, codes = heard(record(), **keys)
    found = comparison(result, quantity)
    assert codes == {"witness-differs"} and found["agrees"] is False
    assert found["mean_difference"] == pytest.approx(difference, rel=0.1, abs=0.01)
    assert witness(result)["speed_kn"] == pytest.approx(HONEST, abs=0.02)
    assert found["change_kn"] == pytest.approx(HONEST - result.speed_kn, abs=0.03)


def test_depth_and_wind_are_held_against_the_bridges_log(heard):
    time = (RUNS.time[:, None] + np.arange(-300, 301, 60)).ravel()
    columns = (np.repeat(values, 11) for values in (HEADING, SPEED, WIND_SPEED, np.degrees(RUNS.wind_angle), [60] * 10))
    result, codes = heard(table("time,heading,SOG [kn],AWS [m/s],AWA,water depth", stamps(time), *columns))
    assert codes == {"witness-differs"} and comparison(result, "wind")["agrees"]
    depth = comparison(result, "water_depth")
    assert depth["mean_difference"] == 28 and depth["change_kn"] < -0.1


def test_a_buoys_total_is_held_against_sea_and_swell_together(heard):
    time = np.arange(48) * 1800.0
    result, codes = heard(table("time,lat,lon,Hs", stamps(time), [34] * 48, [128] * 48, [1.15] * 48))
    assert not codes and [one["quantity"] for one in witness(result)["comparisons"]] == ["sea", "swell"]
    assert witness(result)["speed_kn"] == pytest.approx(HONEST, abs=0.02)


@pytest.mark.parametrize("deleted", [(0, 1), (4, 5), (8, 9)])
def test_a_deleted_double_run_is_named(heard, deleted):
    rows = np.delete(range(10), deleted)
    waves = {name: table("height,period,angle", *own[:, rows]) for name, own in (("sea", SEA), ("swell", SWELL))}
    result, codes = heard(phone(DAY), runs=runs(rows=rows), **waves)
    speeds = [leg["speed_over_ground_kn"] for leg in witness(result)["unlisted_runs"]]
    assert codes == {"run-not-listed"} and speeds == pytest.approx(SPEED[list(deleted)], abs=0.1)


def test_an_excluded_run_is_listed(heard):
    result, codes = heard(phone(DAY), exclude=[{"runs": "5, 6", "reason": "helm"}])
    assert not codes and len(comparison(result, "course")["runs"]) == 8


@pytest.mark.parametrize("record", [lambda: phone(DAY, behind=-3 * 86400), lambda: "time,battery\n8:00,4\n9:00,3\n"])
def test_a_witness_of_nothing_says_so(heard, record):
    result, codes = heard(record())
    assert codes == {"witness-unused"} and witness(result)["speed_kn"] is None


def test_the_trials_own_file_is_no_witness(heard, write):
    write(hindcast(), "waves.csv")
    assert heard(hindcast(), sea="waves.csv", swell="waves.csv")[1] == {"witness-unused"}


def test_the_report_says_what_was_witnessed_and_still_holds(tmp_path, write):
    report = tmp_path / "report.html"
    half = write(meter(DAY.rows(DAY.time < 11.5 * 3600)), "meter.csv")
    command("run", BALLAST, "--witness", TRACK, "--witness", half, "--report", report)
    text = one_line(report.read_text(encoding="utf-8"))
    assert "simulated_track.gpx agrees in the speed and course, on all 10 runs." in text
    assert "On the protocol alone: power on runs 5, 6, 7, 8, 9 and 10; shaft speed; wind; depth; sea; swell." in text
    assert "The track of simulated_track.gpx" in text and "The run means of meter.csv" in text
    found = document("verify", report, TRACK)
    assert found["holds"] and not found["warnings_not_shown"] and found["files"][0]["outcome"] == "same"
    assert document("verify", report, "--witness", TRACK)["holds"]


def test_verify_gives_3_if_a_witness_contradicts_the_report(tmp_path, write):
    report = tmp_path / "report.html"
    command("run", write(trial_text(runs=runs(speed=SPEED + 0.15))), "--report", report)
    assert "All records rest on the protocol alone" in report.read_text(encoding="utf-8")
    output = one_line(command("verify", report, "--witness", TRACK, exit_code=3).stdout)
    assert "a witness contradicts its protocol" in output
    found = document("verify", report, "--witness", TRACK, exit_code=3)
    assert found["witness"]["speed_kn"] == pytest.approx(HONEST, abs=0.02)
